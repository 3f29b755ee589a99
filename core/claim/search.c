/* A text matches in full if it has the stem of every word and the letters of every phrase. It
 * matches in part if it has the phrases and some of the words, as a reworded claim would. */
#include <string.h>

#include "claim/candidates.h"

/* A match in part holds this share of the query's weight. */
#define LEAST_COVERED 0.15
/* A query of this many words or fewer is a name or a keyword, and a part of it is no match. */
#define KEYWORDS 2.0

enum {
    MOST_PHRASES = 16,
    /* A phrase of this many words is known by its letters alone, so it may begin or end inside a
     * word. A shorter one may not, or "cat" would be found in "education". */
    TELLING_PHRASE = 3
};

struct hw_search {
    hw_analyzer *analyzer;
    const hw_corpus *corpus;
    hw_wording wording;
    hw_text phrases[MOST_PHRASES]; /* their letters */
    size_t phrase_count;
    uint64_t terms[HW_MOST_TERMS];
    size_t term_count;
    /* Sets of the wording's words: those of a full match, those of short phrases, and the parts of
     * compounds. */
    uint64_t needed, quoted, parts;
};

/* The length of the straight or curly double quote that starts `text`, or 0. */
static size_t quote_length(hw_text text) {
    static const char *const quotes[] = {"\"", "“", "”", "„"};
    for (size_t i = 0; i < sizeof quotes / sizeof *quotes; i++)
        if (text.length >= strlen(quotes[i]) && !memcmp(text.data, quotes[i], strlen(quotes[i])))
            return strlen(quotes[i]);
    return 0;
}

/* Takes the text up to the next quote, and steps past that. */
static hw_text take_piece(hw_text *query) {
    size_t length = 0, quote = 0;
    while (length < query->length &&
           !(quote = quote_length((hw_text){query->data + length, query->length - length})))
        length++;
    hw_text piece = {query->data, length};
    *query = (hw_text){query->data + length + quote, query->length - length - quote};
    return piece;
}

typedef struct query_words {
    hw_word items[4 * HW_MOST_TERMS];
    bool quoted[4 * HW_MOST_TERMS]; /* in a short phrase */
    size_t count;
    bool telling; /* some word is not common */
    hw_buffer letters;
} query_words;

static hw_status read_piece(hw_context *ctx, hw_search *search, hw_text piece, bool phrase,
                            query_words *all) {
    hw_words words;
    HW_TRY(hw_analyze(ctx, search->analyzer, piece, &words));
    hw_buffer_append(&all->letters, words.letters.data, words.letters.length);
    for (size_t i = 0; i < words.count && all->count < sizeof all->quoted; i++) {
        hw_word *word = &all->items[all->count];
        *word = words.items[i];
        word->common = word->common && !phrase;
        all->telling |= !word->common;
        all->quoted[all->count++] = phrase && words.count < TELLING_PHRASE && !word->part;
    }
    if (!phrase || !words.count || search->phrase_count == MOST_PHRASES)
        return HW_OK;
    char *letters = hw_scratch(ctx, words.letters.length, 1);
    if (!letters)
        return HW_ERR_MEMORY;
    search->phrases[search->phrase_count++] =
        (hw_text){memcpy(letters, words.letters.data, words.letters.length), words.letters.length};
    return HW_OK;
}

static hw_status read_query(hw_context *ctx, hw_search *search, hw_text query, query_words *all) {
    for (bool phrase = false; query.length; phrase = !phrase)
        HW_TRY(read_piece(ctx, search, take_piece(&query), phrase, all));
    if (all->letters.failed)
        return HW_ERR_MEMORY;
    for (size_t i = 0; i < all->count && !all->telling; i++)
        all->items[i].common = false;
    hw_words words = {all->items, all->count, {all->letters.data, all->letters.length}};
    return all->count ? hw_wording_read(ctx, search->corpus, &words, &search->wording) : HW_OK;
}

hw_status hw_search_open(hw_context *ctx, hw_analyzer *analyzer, const hw_corpus *corpus,
                         hw_text query, hw_search **search) {
    hw_search *made = *search = hw_scratch_zero(ctx, 1, sizeof *made);
    if (!made)
        return HW_ERR_MEMORY;
    made->analyzer = analyzer;
    made->corpus = corpus;
    query_words all = {.letters = {.ctx = ctx}};
    hw_status status = read_query(ctx, made, query, &all);
    hw_free(all.letters.data);
    for (uint32_t i = 0; i < made->wording.count; i++) {
        const hw_word *word = &made->wording.words[i].word;
        if (word->common)
            continue;
        *(word->part ? &made->parts : &made->needed) |= UINT64_C(1) << i;
        if (!word->part)
            made->terms[made->term_count++] = word->stem;
        for (size_t k = 0; k < all.count; k++)
            if (all.quoted[k] && all.items[k].stem == word->stem)
                made->quoted |= UINT64_C(1) << i;
    }
    return status;
}

const uint64_t *hw_search_terms(const hw_search *search, size_t *count) {
    *count = search->term_count;
    return search->terms;
}

hw_status hw_search_propose(hw_context *ctx, const hw_search *search, hw_texts *texts) {
    bool cut;
    return hw_candidate_texts(ctx, search->corpus, &search->wording, texts, &cut);
}

static bool matches_in_part(const hw_search *search, const hw_words *words, hw_overlap overlap) {
    const hw_wording *wording = &search->wording;
    if (search->quoted & ~overlap.stems)
        return false;
    if (search->phrase_count)
        return true;
    if (wording->size > KEYWORDS)
        return overlap.weight >= LEAST_COVERED * wording->weight;
    /* This finds "Koch Farms" for #KochFarms. */
    return search->parts && !(search->parts & ~overlap.stems) &&
           hw_letters_hold(words->letters, wording->letters);
}

hw_status hw_search_judge(hw_context *ctx, const hw_search *search, hw_text text,
                          hw_search_score *score) {
    hw_words words;
    *score = (hw_search_score){0};
    HW_TRY(hw_check(ctx));
    HW_TRY(hw_analyze(ctx, search->analyzer, text, &words));
    for (size_t i = 0; i < search->phrase_count; i++)
        if (!hw_letters_hold(words.letters, search->phrases[i]))
            return HW_OK;
    hw_overlap overlap = hw_wording_overlap(&search->wording, &words);
    score->full = !(search->needed & ~overlap.stems);
    /* The query's words in the query's order count double. */
    if (score->full || matches_in_part(search, &words, overlap))
        score->score =
            overlap.score * (hw_letters_hold(words.letters, search->wording.letters) ? 2 : 1);
    return HW_OK;
}

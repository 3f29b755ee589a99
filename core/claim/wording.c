/* The score is BM25 (Robertson and Zaragoza 2009) with each word counted once. Of N texts, let n(t)
 * hold the term t. Then
 *
 *     idf(t) = (ln((N + 20) / (n(t) + 1/2)) / ln(2 (N + 20)))^1.3,
 *     score  = Σ size(w) idf(w) / (1 - b + b length / 14),
 *
 * over the claim's words w that a passage holds, where `length` counts its telling words. The idf
 * is scaled so that a word which no text holds weighs 1 in a collection of any size. A word whose
 * root alone is held gains a share of the root's idf. */
#include "claim/wording.h"

#include <math.h>
#include <string.h>

/* Texts that are imagined beside the real ones. Without them, the words that all three posts of a
 * small file share would weigh nothing. */
#define IMAGINED_TEXTS 20.0
/* These three were chosen by the rank of the right post, on pheme and on checkthat's `train`.
 * Values near them do as well. */
#define ROOT_SHARE 0.8
#define RARITY_POWER 1.3
#define LENGTH_SHARE 0.25 /* b above */
#define USUAL_LENGTH 14.0 /* of a tweet */
/* A compound and its parts tell the same thing twice. A Chinese word has about 1.6 characters. */
#define COMPOUND_SIZE 0.5
#define CHARACTER_SIZE 0.6
#define FRAMING_SIZE 0.4
#define COMMON_SIZE 0.15
#define COMMON_IDF 0.5
/* Posts are often collected by a claim's own keywords, which are then in most of them. Such a word
 * does not tell the posts apart, but it still shows that they are about the claim. */
#define LEAST_IMPORT 0.5

enum {
    /* A long post holds many words by chance, so only this much of it is scored: two sentences or
     * so, or more for a long claim. */
    LEAST_PASSAGE = 60
};

static double size_of(const hw_word *word) {
    if (word->common)
        return COMMON_SIZE;
    if (word->framing)
        return FRAMING_SIZE;
    if (word->kind == HW_WORD_PAIR)
        return CHARACTER_SIZE;
    return word->kind == HW_WORD_COMPOUND || word->part ? COMPOUND_SIZE : 1;
}

static struct hw_word_bits *bits_of(hw_wording *wording, uint64_t term) {
    return &wording->bits[hw_map_add(&wording->places, term, (uint32_t)wording->places.count)];
}

static void choose_words(hw_wording *wording, const hw_words *words) {
    size_t at = 0;
    for (; at < words->count && wording->count < HW_MOST_TERMS; at++) {
        const hw_word *word = &words->items[at];
        if (bits_of(wording, word->stem)->stems)
            continue;
        uint64_t bit = UINT64_C(1) << wording->count;
        bits_of(wording, word->stem)->stems |= bit;
        bits_of(wording, word->root)->roots |= bit;
        wording->words[wording->count++] = (hw_weighted_word){*word, .size = size_of(word)};
        wording->telling += !word->common;
    }
    wording->passage = 2 * at > LEAST_PASSAGE ? 2 * at : LEAST_PASSAGE;
}

static double idf(double texts, double holders) {
    double all = texts + IMAGINED_TEXTS;
    return pow(log(all / (fmin(holders, texts) + 0.5)) / log(2 * all), RARITY_POWER);
}

static void weigh_word(hw_weighted_word *one, double texts) {
    /* A pair of characters that no text has most likely straddles two words. */
    bool straddles = one->word.kind == HW_WORD_PAIR && one->stem_holders == 0;
    double of_root = one->size * idf(texts, one->root_holders);
    one->weight = straddles ? of_root : one->size * idf(texts, one->stem_holders);
    one->root_weight = ROOT_SHARE * fmin(of_root, one->weight);
}

static hw_status weigh(hw_context *ctx, const hw_corpus *corpus, hw_wording *wording) {
    uint64_t terms[2 * HW_MOST_TERMS] = {0};
    double holders[2 * HW_MOST_TERMS];
    size_t count = 0;
    hw_weighted_word *end = wording->words + wording->count;
    for (const hw_weighted_word *one = wording->words; one < end; one++) {
        if (one->word.common)
            continue;
        terms[count++] = one->word.stem;
        if (one->word.root != one->word.stem)
            terms[count++] = one->word.root;
    }
    HW_TRY(corpus->count(ctx, corpus->state, terms, count, holders));
    const double *next = holders;
    for (hw_weighted_word *one = wording->words; one < end; one++) {
        if (one->word.common) {
            one->weight = COMMON_SIZE * COMMON_IDF;
        } else {
            one->stem_holders = *next++;
            one->root_holders = one->word.root != one->word.stem ? *next++ : one->stem_holders;
            weigh_word(one, corpus->size);
        }
        one->import = one->word.common ? one->weight : fmax(one->weight, LEAST_IMPORT * one->size);
        wording->import += one->import;
        wording->size += one->size;
        wording->weight += one->weight;
    }
    return HW_OK;
}

hw_status hw_wording_read(hw_context *ctx, const hw_corpus *corpus, const hw_words *words,
                          hw_wording *wording) {
    *wording = (hw_wording){0};
    char *letters = hw_scratch(ctx, words->letters.length + 1, 1);
    if (!letters)
        return HW_ERR_MEMORY;
    wording->letters = (hw_text){memcpy(letters, words->letters.data, words->letters.length),
                                 words->letters.length};
    HW_TRY(hw_map_scratch(ctx, sizeof wording->bits / sizeof *wording->bits, &wording->places));
    choose_words(wording, words);
    if (!wording->telling)
        wording->count = 0;
    return wording->telling ? weigh(ctx, corpus, wording) : HW_OK;
}

typedef struct passage {
    uint64_t stems, roots; /* the claim's words that it holds */
    double length;
    bool has_numbers;
} passage;

static void hold_term(const hw_wording *wording, uint64_t term, passage *held) {
    uint32_t place = hw_map_get(&wording->places, term);
    if (place == HW_MAP_ABSENT)
        return;
    held->stems |= wording->bits[place].stems;
    held->roots |= wording->bits[place].roots;
}

static passage read_passage(const hw_wording *wording, const hw_word *word, const hw_word *end) {
    passage held = {0};
    for (; word < end; word++) {
        hold_term(wording, word->stem, &held);
        hold_term(wording, word->root, &held);
        held.length += word->common ? 0 : size_of(word);
        held.has_numbers |= word->kind == HW_WORD_NUMBER && !word->part;
    }
    return held;
}

static hw_overlap measure(const hw_wording *wording, passage held) {
    hw_overlap overlap = {.every_word = true};
    uint32_t numbers = 0, numbers_held = 0;
    for (uint32_t i = 0; i < wording->count; i++) {
        const hw_weighted_word *one = &wording->words[i];
        bool stem = held.stems >> i & 1, root = held.roots >> i & 1;
        double gained = stem ? one->weight : root ? one->root_weight : 0;
        overlap.weight += gained;
        overlap.import += one->import * gained / one->weight;
        overlap.size += one->size * gained / one->weight;
        overlap.every_word &= one->word.common || stem || (root && one->word.kind != HW_WORD_PAIR);
        overlap.rarest = fmax(overlap.rarest, gained);
        overlap.missing_names += one->word.capital && !stem && !root ? one->weight : 0;
        numbers += one->word.kind == HW_WORD_NUMBER;
        numbers_held += one->word.kind == HW_WORD_NUMBER && stem;
    }
    overlap.all_numbers = numbers && numbers_held == numbers;
    overlap.other_numbers = numbers && !numbers_held && held.has_numbers;
    overlap.score = overlap.weight / (1 - LENGTH_SHARE + LENGTH_SHARE * held.length / USUAL_LENGTH);
    return overlap;
}

/* Each passage overlaps the one before it by half. */
hw_overlap hw_wording_overlap(const hw_wording *wording, const hw_words *words) {
    hw_overlap best = {0};
    uint64_t stems = 0;
    for (size_t from = 0, to = 0; to < words->count; from += wording->passage / 2) {
        to = from + wording->passage < words->count ? from + wording->passage : words->count;
        passage held = read_passage(wording, words->items + from, words->items + to);
        hw_overlap overlap = measure(wording, held);
        stems |= held.stems;
        if (overlap.weight > best.weight)
            best = overlap;
    }
    best.stems = stems;
    return best;
}

bool hw_letters_hold(hw_text text, hw_text phrase) {
    return memmem(text.data, text.length, phrase.data, phrase.length) != NULL;
}

#include "claim/shortlist.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

#include "claim/candidates.h"
#include "claim/first.h"
#include "text/copies.h"

/* A claim of fewer telling words than this occurs word for word by chance. */
#define LEAST_QUOTED 3.0
/* A near-copy is word for word from this containment on. Below it, it may only share a formula. */
#define LEAST_VERBATIM 0.9
/* Nine in ten of pheme's claims have fewer telling words. A longer claim's weights are scaled down
 * to this length, or the words that two long texts share by chance would add up to a match. */
#define LONGEST_CLAIM 10.0

enum {
    MOST_POSTS = 10000,
    POSTS_OF_A_POOR_TEXT = 20,
    COMPARED_WORDS = 120 /* of a text, for HW_CLAIM_LIKE_BEST */
};

double hw_shortlist_chance(const hw_shortlist *self, hw_claim_part part, const double *signals) {
    double logit = 0;
    for (size_t i = 0; i < HW_CLAIM_SIGNALS; i++)
        logit += self->fit->coefficients[part][i] * signals[i];
    return 1 / (1 + exp(-logit));
}

static hw_status sketch(hw_context *ctx, hw_text text, hw_text *made) {
    char *room = hw_scratch(ctx, HW_SKETCH_BYTES, 1);
    if (!room)
        return HW_ERR_MEMORY;
    *made = hw_sketch_of(text, room);
    return HW_OK;
}

static int compare_terms(const void *left, const void *right) {
    uint64_t one = *(const uint64_t *)left, other = *(const uint64_t *)right;
    return (one > other) - (one < other);
}

static hw_status keep_other_words(hw_context *ctx, const hw_shortlist *self, const hw_words *words,
                                  hw_scored_text *text) {
    size_t most = words->count < COMPARED_WORDS ? words->count : COMPARED_WORDS, count = 0;
    text->others = hw_scratch(ctx, most, sizeof *text->others);
    if (!text->others)
        return HW_ERR_MEMORY;
    for (const hw_word *word = words->items; word < words->items + most; word++)
        if (!word->common && word->kind != HW_WORD_COMPOUND &&
            hw_map_get(&self->wording.places, word->stem) == HW_MAP_ABSENT)
            text->others[count++] = word->stem;
    qsort(text->others, count, sizeof *text->others, compare_terms);
    for (size_t i = 0; i < count; i++)
        if (i == 0 || text->others[i] != text->others[i - 1])
            text->others[text->other_count++] = text->others[i];
    return HW_OK;
}

static void set_own_signals(const hw_wording *wording, hw_scored_text *text) {
    const hw_overlap *overlap = &text->overlap;
    double *signals = text->signals;
    signals[HW_CLAIM_ONE] = 1;
    if (!wording->count)
        return;
    signals[HW_CLAIM_WORDS] = overlap->size / wording->size;
    signals[HW_CLAIM_LOG_WORDS] = log(fmax(signals[HW_CLAIM_WORDS], 1.0 / HW_MOST_TERMS));
    double scale = fmin(LONGEST_CLAIM / wording->size, 1);
    signals[HW_CLAIM_HELD] = log1p(scale * overlap->import);
    signals[HW_CLAIM_MISSED] = log1p(scale * fmax(wording->import - overlap->import, 0));
    signals[HW_CLAIM_WEIGHT] = log1p(scale * overlap->weight);
    signals[HW_CLAIM_EVERY_WORD] = overlap->every_word && wording->telling > 1;
    signals[HW_CLAIM_RAREST] = overlap->rarest;
    signals[HW_CLAIM_NAMES_MISSED] = overlap->missing_names / wording->weight;
    signals[HW_CLAIM_ALL_NUMBERS] = overlap->all_numbers;
    signals[HW_CLAIM_OTHER_NUMBERS] = overlap->other_numbers;
}

static hw_status score_text(hw_context *ctx, const hw_shortlist *self, hw_analyzer *analyzer,
                            hw_scored_text *text) {
    hw_words words;
    HW_TRY(hw_check(ctx));
    HW_TRY(hw_analyze(ctx, analyzer, text->text, &words));
    HW_TRY(sketch(ctx, text->text, &text->sketch));
    text->letters = words.count ? XXH3_64bits(words.letters.data, words.letters.length)
                                : (uint64_t)text->number;
    text->overlap = hw_wording_overlap(&self->wording, &words);
    hw_likeness likeness = hw_sketches_compare(self->sketch, text->sketch);
    bool holds = hw_letters_hold(words.letters, self->wording.letters);
    text->quotes = self->wording.size >= LEAST_QUOTED && (holds || likeness.alike);
    text->verbatim = text->quotes && (holds || likeness.containment >= LEAST_VERBATIM);
    set_own_signals(&self->wording, text);
    /* Two posts are not alike for having one footer. */
    hw_text body = hw_text_without_footer(text->text);
    if (body.length < text->text.length)
        HW_TRY(hw_analyze(ctx, analyzer, body, &words));
    return keep_other_words(ctx, self, &words, text);
}

static int compare_scores(const void *left, const void *right) {
    const hw_scored_text *one = left, *other = right;
    if (one->overlap.score != other->overlap.score)
        return one->overlap.score > other->overlap.score ? -1 : 1;
    return hw_text_compare(one->text, other->text);
}

/* A channel's footer would match all its other posts. A last line with no Markdown link, such as
 * "@mayor has resigned", is kept, since it may be the claim itself. */
static hw_text words_of_claim(hw_text text) {
    hw_text body = hw_text_without_footer(text);
    size_t rest = text.length - body.length;
    return rest && memmem(text.data + body.length, rest, "](", 2) ? body : text;
}

/* Posts with no text, which only a standing brings here, have the empty text number 0. */
static hw_status score_texts(hw_context *ctx, hw_shortlist *self, hw_analyzer *analyzer) {
    const hw_claim *claim = self->claim;
    hw_words words;
    hw_texts found = {0};
    hw_text said = words_of_claim(claim->text);
    HW_TRY(hw_analyze(ctx, analyzer, said, &words));
    HW_TRY(hw_wording_read(ctx, self->corpus, &words, &self->wording));
    HW_TRY(sketch(ctx, claim->text, &self->sketch));
    for (size_t i = 0; i < claim->known_count; i++)
        HW_TRY(hw_texts_add(ctx, &found, claim->known[i].text_number, claim->known[i].text));
    HW_TRY(hw_candidate_texts(ctx, self->corpus, &self->wording, &found, &self->cut));
    HW_TRY(hw_map_scratch(ctx, found.count, &self->text_places));
    self->texts = hw_scratch_zero(ctx, found.count, sizeof *self->texts);
    if (!self->texts)
        return HW_ERR_MEMORY;
    for (size_t i = 0; i < found.count; i++) {
        uint32_t next = self->text_count;
        if (hw_map_add(&self->text_places, (uint64_t)found.items[i].number, next) != next)
            continue;
        hw_scored_text *text = &self->texts[self->text_count++];
        *text = (hw_scored_text){found.items[i].number, .text = found.items[i].text};
        HW_TRY(score_text(ctx, self, analyzer, text));
    }
    qsort(self->texts, self->text_count, sizeof *self->texts, compare_scores);
    hw_map_empty(&self->text_places);
    for (uint32_t i = 0; i < self->text_count; i++)
        hw_map_add(&self->text_places, (uint64_t)self->texts[i].number, i);
    return HW_OK;
}

/* A text joins the wording of a better one that has its letters, or a key of its sketch and is
 * alike. So wordings are numbered from the best. */
static hw_status join_copies(hw_context *ctx, hw_shortlist *self) {
    hw_map holders;
    HW_TRY(hw_map_scratch(ctx, (size_t)self->text_count * (HW_SKETCH_KEYS + 1), &holders));
    for (uint32_t i = 0; i < self->text_count; i++) {
        hw_scored_text *text = &self->texts[i];
        int64_t keys[HW_SKETCH_KEYS];
        size_t count = hw_sketch_keys(text->sketch, keys);
        uint32_t like = hw_map_add(&holders, text->letters, i);
        for (size_t k = 0; k < count; k++) {
            uint32_t other = hw_map_add(&holders, (uint64_t)keys[k], i);
            if (other < like && hw_sketches_alike(text->sketch, self->texts[other].sketch))
                like = other;
        }
        text->wording = like < i ? self->texts[like].wording : self->group_count++;
    }
    self->groups = hw_scratch_zero(ctx, self->group_count, sizeof *self->groups);
    return self->groups ? HW_OK : HW_ERR_MEMORY;
}

hw_scored_text *hw_shortlist_text(const hw_shortlist *self, const hw_claim_post *post) {
    return &self->texts[hw_map_get(&self->text_places, (uint64_t)post->text_number)];
}

double hw_shortlist_alone(const hw_shortlist *self, const hw_scored_text *text) {
    bool plain = text->signals[HW_CLAIM_EVERY_WORD] > 0 && !self->claim->is_post;
    return fmax(hw_shortlist_chance(self, HW_CLAIM_ALONE, text->signals),
                plain ? hw_shortlist_chance(self, HW_CLAIM_PLAINLY, text->signals) : 0);
}

/* How many of a text's posts are worth reading. */
static size_t posts_wanted(const hw_shortlist *self, const hw_scored_text *text) {
    if (!text->number)
        return 0;
    if (self->groups[text->wording].included)
        return MOST_POSTS;
    if (text->overlap.score <= 0)
        return 0;
    if (text->quotes || text->wording < HW_LEADING_WORDINGS ||
        hw_shortlist_alone(self, text) >= HW_LIKELY_MATCH)
        return MOST_POSTS;
    return text->wording < HW_WORDINGS_SHOWN + self->claim->known_count ? POSTS_OF_A_POOR_TEXT : 0;
}

static hw_status read_posts(hw_context *ctx, hw_shortlist *self) {
    const hw_claim *claim = self->claim;
    hw_claim_posts read = {0};
    for (const hw_claim_post *post = claim->known; post < claim->known + claim->known_count;
         post++) {
        HW_TRY(hw_claim_posts_add(ctx, &read, *post));
        /* Two posts that say "wow" are not one claim because one of them is. */
        const hw_scored_text *text = hw_shortlist_text(self, post);
        int64_t keys[HW_SKETCH_KEYS];
        if (post->standing == HW_STANDING_INCLUDED && hw_sketch_keys(text->sketch, keys))
            self->groups[text->wording].included = true;
    }
    for (const hw_scored_text *text = self->texts; text < self->texts + self->text_count; text++) {
        size_t wanted = posts_wanted(self, text), before = read.count;
        size_t left = before < MOST_POSTS ? MOST_POSTS - before : 1;
        size_t most = wanted < left ? wanted : left;
        if (most)
            HW_TRY(self->corpus->posts(ctx, self->corpus->state, text->number, most, &read));
        self->cut |= wanted == MOST_POSTS && read.count - before == most;
    }
    hw_map seen;
    HW_TRY(hw_map_scratch(ctx, read.count, &seen));
    self->posts = (hw_claim_posts){read.items, 0, read.capacity};
    for (uint32_t i = 0; i < read.count; i++)
        if (hw_map_add(&seen, (uint64_t)read.items[i].number, i) == i)
            self->posts.items[self->posts.count++] = read.items[i];
    if (self->posts.count)
        qsort(self->posts.items, self->posts.count, sizeof *read.items, hw_claim_posts_compare);
    return HW_OK;
}

/* An excluded post bears on no other, as if the collection lacked it. */
static void describe_groups(hw_shortlist *self) {
    for (uint32_t i = 0; i < self->group_count; i++)
        self->groups[i].time = NAN;
    for (hw_claim_post *post = self->posts.items; post < self->posts.items + self->posts.count;
         post++) {
        hw_scored_text *text = hw_shortlist_text(self, post);
        hw_copy_group *group = &self->groups[text->wording];
        post->wording = text->wording;
        post->signals = text->signals;
        if (post->standing == HW_STANDING_EXCLUDED)
            continue;
        group->time = fmin(group->time, post->time);
        if (text->overlap.score > 0 && (!group->best || text < group->best))
            group->best = text;
    }
}

hw_status hw_shortlist_make(hw_context *ctx, const hw_corpus *corpus, const hw_claim *claim,
                            hw_shortlist *self) {
    *self = (hw_shortlist){corpus, claim, .fit = claim->fit ? claim->fit : &hw_claim_public_fit};
    hw_analyzer *analyzer;
    HW_TRY(hw_analyzer_create(ctx, &analyzer));
    hw_status status = score_texts(ctx, self, analyzer);
    hw_analyzer_free(analyzer);
    HW_TRY(status);
    HW_TRY(join_copies(ctx, self));
    HW_TRY(read_posts(ctx, self));
    if (self->posts.count)
        describe_groups(self);
    return HW_OK;
}

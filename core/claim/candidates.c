/* Texts come from two sides. The lists of the rarest terms are read whole, as far as a budget goes,
 * and the texts with the most weight in them are taken. A term that is too common for that is only
 * asked for together with others, which an index answers without reading all of each list. */
#include "claim/candidates.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_LISTED = 6000, /* entries of the index that are read for one claim */
    WANTED = 120,       /* texts from those lists; four times as many as an answer shows */
    MOST_TOGETHER = 12, /* terms in one question to the index */
    MOST_LOOSELY = 4,   /* of those, when a text need not hold all the words */
    FIRST_ROOM = 64
};

/* Makes room for one more item in an array that lies in scratch. */
static hw_status grow(hw_context *ctx, void **items, size_t count, size_t *capacity, size_t size) {
    if (count < *capacity)
        return HW_OK;
    size_t room = count ? 2 * count : FIRST_ROOM;
    void *larger = hw_scratch(ctx, room, size);
    if (!larger)
        return HW_ERR_MEMORY;
    *items = count ? memcpy(larger, *items, count * size) : larger;
    *capacity = room;
    return HW_OK;
}

hw_status hw_claim_posts_add(hw_context *ctx, hw_claim_posts *posts, hw_claim_post post) {
    void *items = posts->items;
    HW_TRY(grow(ctx, &items, posts->count, &posts->capacity, sizeof post));
    posts->items = items;
    posts->items[posts->count++] = post;
    return HW_OK;
}

hw_status hw_texts_add(hw_context *ctx, hw_texts *texts, int64_t number, hw_text text) {
    void *items = texts->items;
    HW_TRY(grow(ctx, &items, texts->count, &texts->capacity, sizeof *texts->items));
    texts->items = items;
    texts->items[texts->count++] = (hw_numbered_text){number, text};
    return HW_OK;
}

typedef struct term {
    uint64_t hash;
    double holders, gain;
} term;

static int compare_rarity(const void *left, const void *right) {
    const term *one = left, *other = right;
    if (one->holders != other->holders)
        return one->holders < other->holders ? -1 : 1;
    return (one->hash > other->hash) - (one->hash < other->hash);
}

/* The terms that some text holds, rarest first. With `roots`, those that add texts are listed too.
 * A text with the stem has the root as well, so the root then gains half as much. */
static size_t list_terms(const hw_wording *wording, bool roots, term *terms) {
    size_t count = 0;
    for (const hw_weighted_word *one = wording->words; one < wording->words + wording->count;
         one++) {
        bool both = roots && one->word.root != one->word.stem && one->root_holders > 0 &&
                    one->root_holders != one->stem_holders;
        if (both)
            terms[count++] = (term){one->word.root, one->root_holders, one->root_weight / 2};
        if (one->stem_holders > 0)
            terms[count++] = (term){one->word.stem, one->stem_holders,
                                    one->weight - (both ? one->root_weight / 2 : 0)};
    }
    qsort(terms, count, sizeof *terms, compare_rarity);
    return count;
}

typedef struct tally {
    int64_t number;
    double gain;
} tally;

static int compare_gains(const void *left, const void *right) {
    const tally *one = left, *other = right;
    if (one->gain != other->gain)
        return one->gain > other->gain ? -1 : 1;
    return (one->number > other->number) - (one->number < other->number);
}

/* The numbers of the texts that hold any of the terms, those that gain most first. */
static hw_status rank_holders(hw_context *ctx, const hw_corpus *corpus, const term *terms,
                              size_t count, hw_texts *ranked) {
    uint64_t hashes[2 * HW_MOST_TERMS];
    hw_texts lists[2 * HW_MOST_TERMS] = {0};
    for (size_t i = 0; i < count; i++)
        hashes[i] = terms[i].hash;
    HW_TRY(corpus->holders(ctx, corpus->state, hashes, count, lists));
    size_t entries = 0;
    for (size_t i = 0; i < count; i++)
        entries += lists[i].count;
    hw_map places;
    HW_TRY(hw_map_scratch(ctx, entries, &places));
    tally *tallies = hw_scratch_zero(ctx, entries, sizeof *tallies);
    if (!tallies)
        return HW_ERR_MEMORY;
    for (size_t i = 0; i < count; i++) {
        for (size_t k = 0; k < lists[i].count; k++) {
            int64_t number = lists[i].items[k].number;
            tally *own = &tallies[hw_map_add(&places, (uint64_t)number, (uint32_t)places.count)];
            *own = (tally){number, own->gain + terms[i].gain};
        }
    }
    qsort(tallies, places.count, sizeof *tallies, compare_gains);
    for (size_t i = 0; i < places.count; i++)
        HW_TRY(hw_texts_add(ctx, ranked, tallies[i].number, (hw_text){0}));
    return HW_OK;
}

/* `*commonest` becomes the number of holders of the commonest term whose list was read. */
static hw_status take_by_rare_terms(hw_context *ctx, const hw_corpus *corpus,
                                    const hw_wording *wording, hw_texts *texts, double *commonest) {
    term terms[2 * HW_MOST_TERMS];
    size_t count = list_terms(wording, true, terms), taken = 0;
    for (double listed = 0; taken < count && (listed += terms[taken].holders) <= MOST_LISTED;)
        taken++;
    *commonest = taken ? terms[taken - 1].holders : 0;
    hw_texts ranked = {0};
    if (taken)
        HW_TRY(rank_holders(ctx, corpus, terms, taken, &ranked));
    /* Many may lie outside the period that was asked for, so each round asks for twice as many. */
    size_t enough = texts->count + WANTED / 2;
    for (size_t from = 0, round = WANTED; from < ranked.count && texts->count < enough;
         from += round, round *= 2) {
        size_t left = ranked.count - from;
        HW_TRY(corpus->texts(ctx, corpus->state, ranked.items + from, round < left ? round : left,
                             texts));
    }
    return HW_OK;
}

/* Asks for all the stems together, and then for ever fewer of the rarest. */
static hw_status take_by_common_terms(hw_context *ctx, const hw_corpus *corpus,
                                      const hw_wording *wording, double commonest_read,
                                      hw_texts *texts, bool *cut) {
    term terms[HW_MOST_TERMS];
    uint64_t hashes[MOST_TOGETHER];
    size_t held = list_terms(wording, false, terms), before = texts->count;
    size_t count = held < MOST_TOGETHER ? held : MOST_TOGETHER;
    if (!count)
        return HW_OK;
    for (size_t i = 0; i < count; i++)
        hashes[i] = terms[i].hash;
    size_t most = held == wording->telling ? HW_MOST_CLAIM_TEXTS : WANTED;
    HW_TRY(corpus->holding_all(ctx, corpus->state, hashes, count, most, texts));
    *cut = texts->count - before >= HW_MOST_CLAIM_TEXTS;
    for (count = count > MOST_LOOSELY ? MOST_LOOSELY : count - 1;
         count && terms[count - 1].holders > commonest_read && texts->count - before < WANTED / 4;
         count--)
        HW_TRY(corpus->holding_all(ctx, corpus->state, hashes, count, WANTED, texts));
    return HW_OK;
}

hw_status hw_candidate_texts(hw_context *ctx, const hw_corpus *corpus, const hw_wording *wording,
                             hw_texts *texts, bool *cut) {
    hw_texts found = {0};
    double commonest_read;
    *cut = false;
    HW_TRY(take_by_rare_terms(ctx, corpus, wording, &found, &commonest_read));
    HW_TRY(take_by_common_terms(ctx, corpus, wording, commonest_read, &found, cut));
    hw_map seen;
    HW_TRY(hw_map_scratch(ctx, found.count, &seen));
    for (uint32_t i = 0; i < found.count; i++)
        if (hw_map_add(&seen, (uint64_t)found.items[i].number, i) == i)
            HW_TRY(hw_texts_add(ctx, texts, found.items[i].number, found.items[i].text));
    return HW_OK;
}

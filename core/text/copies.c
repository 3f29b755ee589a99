/* Messages are disjoint sets (Tarjan 1975), which the posts join in order of time.
 *
 * Stories must not be chained together. So a post is grouped by one link alone, and never by a
 * footer. By its text it joins one earlier post at most, and only if it is still related to the
 * first text of that post's line of copies, so that small edits cannot add up to another text. And
 * text never joins two links' messages. */
#include "text/copies.h"

#include <math.h>
#include <stdlib.h>
#include <xxhash.h>

#include "base/map.h"
#include "text/link.h"

enum {
    /* A link is a footer, such as "subscribe here", if it mostly comes with other links, and with
     * this many different ones. A story's own mirror or source does not change. */
    FOOTER_COMPANIONS = 3,
    /* A post with this many links is a digest. It tells none of their stories alone. */
    DIGEST_LINKS = 6,
    /* A post is compared with this many of the latest under each of its keys, which bounds its
     * cost however common a phrase is. */
    MOST_COMPARED = 12,
    /* "Worth reading" and "Have you seen this" are shorter, and say nothing of their own. */
    STATEMENT_LETTERS = 20,
    /* A text that comes again after this many seconds tells of another event. A news cycle with a
     * weekend in it is shorter. */
    TEXT_SILENCE = 3 * 24 * 3600,
    /* After this many, a page that may have changed is taken to have. */
    PAGE_SILENCE = 3 * 3600
};

/* Containments. Two texts on one matter share a name or two, which is about a fifth of a short one.
 * A copy of a copy still has the larger part of the first text. */
static const double SAME_MATTER = 0.2, SAME_TEXT = 0.5;
/* Texts that resemble each other less than this are no copies if one account wrote both, or if what
 * they share is boilerplate. */
static const double CLOSE_RESEMBLANCE = 0.8;
/* Chance runs make overlaps with one notice differ by about a tenth. */
static const double AS_MUCH = 0.87;

#define NONE HW_MAP_ABSENT

typedef struct link_use {
    uint32_t posts, accompanied;
    uint32_t companions[FOOTER_COMPANIONS], companion_count;
    uint32_t first;  /* the earliest post that has it */
    uint32_t latest; /* the latest so far that is grouped by it */
} link_use;

/* Posts go by their ranks in time here. */
typedef struct grouper {
    hw_context *ctx;
    hw_copy **posts;
    uint32_t count;
    uint32_t *message, *family; /* sets: an earlier member, or the post itself if it is the first */
    bool *linked; /* for a message's first post, whether a link holds the message together */
    hw_map links; /* from hashes to places in `uses` */
    link_use *uses;
} grouper;

static uint32_t find(uint32_t *set, uint32_t post) {
    while (set[post] != post) {
        set[post] = set[set[post]];
        post = set[post];
    }
    return post;
}

static uint32_t unite(uint32_t *set, uint32_t one, uint32_t other) {
    one = find(set, one);
    other = find(set, other);
    return set[one] = set[other] = one < other ? one : other;
}

/* Posts with no time come last. */
static int compare_posts(const void *left, const void *right) {
    const hw_copy *one = *(hw_copy *const *)left, *other = *(hw_copy *const *)right;
    double time = isnan(one->time) ? INFINITY : one->time;
    double other_time = isnan(other->time) ? INFINITY : other->time;
    if (time != other_time)
        return time < other_time ? -1 : 1;
    return (one->name > other->name) - (one->name < other->name);
}

static bool have_one_author(const hw_copy *one, const hw_copy *other) {
    return one->account && one->account == other->account;
}

/* All of a digest's links together count as one. */
static uint32_t links_of(const hw_copy *post) {
    return post->link_count < DIGEST_LINKS ? post->link_count : 1;
}

static uint32_t number_link(grouper *work, const hw_copy *post, uint32_t link) {
    uint64_t hash = 0;
    for (uint32_t i = 0; i < post->link_count; i++)
        if (i == link || post->link_count >= DIGEST_LINKS)
            hash = XXH3_64bits_withSeed(post->links[i].data, post->links[i].length, hash);
    return hw_map_add(&work->links, hash, (uint32_t)work->links.count);
}

static void count_links(grouper *work, uint32_t rank) {
    const hw_copy *post = work->posts[rank];
    for (uint32_t i = 0; i < links_of(post); i++) {
        link_use *use = &work->uses[number_link(work, post, i)];
        if (!use->posts++)
            *use = (link_use){.posts = 1, .first = rank, .latest = NONE};
        /* On X each picture has a shortened link of its own, which is no other story. */
        if (links_of(post) == 1 ||
            (hw_link_steadiness_of(post->links[i == 0]) == HW_LINK_SHORTENED &&
             !have_one_author(post, work->posts[use->first])))
            continue;
        use->accompanied++;
        uint32_t companion = number_link(work, post, i == 0), known = 0;
        while (known < use->companion_count && use->companions[known] != companion)
            known++;
        if (known == use->companion_count && known < FOOTER_COMPANIONS)
            use->companions[use->companion_count++] = companion;
    }
}

static bool is_footer(const link_use *use) {
    return use->companion_count == FOOTER_COMPANIONS && 2 * use->accompanied > use->posts;
}

/* Chooses the first link that others have too, footers aside, or else the first. */
static link_use *choose_link(grouper *work, uint32_t rank) {
    hw_copy *post = work->posts[rank];
    link_use *chosen = NULL;
    for (uint32_t i = 0; i < links_of(post); i++) {
        link_use *use = &work->uses[number_link(work, post, i)];
        if (is_footer(use))
            continue;
        unite(work->family, use->first, rank);
        if (!chosen || (chosen->posts == 1 && use->posts > 1)) {
            chosen = use;
            post->link = i;
        }
    }
    return chosen;
}

static bool makes_statement(const hw_copy *post) {
    return hw_sketch_letters(post->sketch) >= STATEMENT_LETTERS;
}

/* The earlier post under the same link whose message this one joins, or NONE. `earlier` leads from
 * each post to the one before it under its link. People put their own words round an article's
 * link, so texts count only where the page itself may have changed. */
static uint32_t follow_link(const grouper *work, uint32_t rank, const uint32_t *earlier) {
    const hw_copy *post = work->posts[rank];
    uint32_t latest = earlier[rank];
    if (latest == NONE || !makes_statement(post))
        return latest;
    hw_link_steadiness steadiness = hw_link_steadiness_of(post->links[post->link]);
    if (steadiness == HW_LINK_STEADY)
        return latest;
    uint32_t best = NONE, stated = NONE;
    double most = SAME_MATTER;
    for (uint32_t other = latest, seen = 0; other != NONE && seen < MOST_COMPARED;
         other = earlier[other], seen++) {
        if (!makes_statement(work->posts[other]))
            continue;
        stated = stated == NONE ? other : stated;
        double shared = hw_sketches_compare(post->sketch, work->posts[other]->sketch).containment;
        if (shared > most) {
            most = shared;
            best = other;
        }
    }
    if (best != NONE)
        return best;
    bool changed = stated != NONE &&
                   (steadiness == HW_LINK_LIVE || have_one_author(post, work->posts[stated]) ||
                    post->time - work->posts[latest]->time > PAGE_SILENCE);
    return changed ? NONE : latest;
}

static hw_status join_by_links(grouper *work) {
    size_t total = 0;
    for (uint32_t rank = 0; rank < work->count; rank++)
        total += work->posts[rank]->link_count;
    if (!total)
        return HW_OK;
    uint32_t *earlier = hw_scratch(work->ctx, work->count, sizeof *earlier);
    work->uses = hw_scratch_zero(work->ctx, total, sizeof *work->uses);
    if (!earlier || !work->uses)
        return HW_ERR_MEMORY;
    HW_TRY(hw_map_scratch(work->ctx, total, &work->links));
    for (uint32_t rank = 0; rank < work->count; rank++)
        count_links(work, rank);
    for (uint32_t rank = 0; rank < work->count; rank++) {
        link_use *use = choose_link(work, rank);
        if (!use)
            continue;
        earlier[rank] = use->latest;
        use->latest = rank;
        uint32_t followed = follow_link(work, rank, earlier);
        if (followed != NONE)
            work->linked[unite(work->message, followed, rank)] = true;
        HW_TRY(hw_check(work->ctx));
    }
    return HW_OK;
}

/* For each key, its posts from the latest back. */
typedef struct text_index {
    hw_map latest; /* from keys to places in `entries` */
    struct entry {
        uint32_t post, earlier;
    } * entries;
    uint32_t entry_count;
    uint32_t *compared; /* for each post, 1 + the latest that was compared with it */
    uint32_t *first;    /* for each post, the first of its line of copies */
} text_index;

/* The earlier posts that a post is compared with. */
typedef struct candidates {
    size_t count;
    struct candidate {
        uint32_t post;
        hw_likeness likeness;
        double shared; /* about how many letters */
    } items[HW_SKETCH_KEYS * MOST_COMPARED];
} candidates;

static struct candidate compare(const grouper *work, uint32_t rank, uint32_t other) {
    hw_text own = work->posts[rank]->sketch, earlier = work->posts[other]->sketch;
    hw_likeness found = hw_text_compare(own, earlier) == 0 ? (hw_likeness){1, 1, false, true}
                                                           : hw_sketches_compare(own, earlier);
    double letters = fmin((double)hw_sketch_letters(own), (double)hw_sketch_letters(earlier));
    return (struct candidate){other, found, found.containment * letters};
}

/* Enters the post under its keys, and compares it with the latest others there. */
static void find_candidates(const grouper *work, text_index *index, uint32_t rank,
                            candidates *found) {
    const hw_copy *post = work->posts[rank];
    int64_t keys[HW_SKETCH_KEYS];
    found->count = 0;
    for (size_t i = 0, count = hw_sketch_keys(post->sketch, keys); i < count; i++) {
        uint32_t own = index->entry_count++;
        uint32_t at = hw_map_add(&index->latest, (uint64_t)keys[i], own);
        hw_map_probe(&index->latest, (uint64_t)keys[i])->value = own;
        index->entries[own] = (struct entry){rank, at == own ? NONE : at};
        at = index->entries[own].earlier;
        for (size_t seen = 0; at != NONE && seen < MOST_COMPARED; seen++) {
            uint32_t other = index->entries[at].post;
            if (post->time - work->posts[other]->time > TEXT_SILENCE)
                break;
            if (other != rank && index->compared[other] != rank + 1)
                found->items[found->count++] = compare(work, rank, other);
            index->compared[other] = rank + 1;
            at = index->entries[at].earlier;
        }
    }
}

/* Whether what the post shares with an earlier one is boilerplate, such as a legal notice: two
 * other texts by either author have about as much of it. One might be a report of the same event.
 */
static bool is_boilerplate(const grouper *work, uint32_t rank, const candidates *found,
                           const struct candidate *earlier) {
    const hw_copy *other = work->posts[earlier->post], *witness = NULL;
    for (const struct candidate *one = found->items; one < found->items + found->count; one++) {
        const hw_copy *post = work->posts[one->post];
        if (one->likeness.resemblance >= CLOSE_RESEMBLANCE ||
            one->shared < AS_MUCH * earlier->shared ||
            !(have_one_author(post, work->posts[rank]) || have_one_author(post, other)) ||
            hw_text_compare(post->sketch, other->sketch) == 0)
            continue;
        if (witness && hw_text_compare(post->sketch, witness->sketch) != 0)
            return true;
        witness = post;
    }
    return false;
}

static bool is_copy_of(const grouper *work, const text_index *index, uint32_t rank,
                       const candidates *found, const struct candidate *earlier) {
    if (earlier->likeness.resemblance < CLOSE_RESEMBLANCE &&
        is_boilerplate(work, rank, found, earlier))
        return false;
    uint32_t first = index->first[earlier->post];
    if (first == earlier->post || earlier->likeness.resemblance == 1)
        return true;
    hw_likeness far = compare(work, rank, first).likeness;
    return far.containment >= SAME_TEXT && !far.numbers_differ;
}

/* The earlier post of which this one is the closest copy, the latest of equals; or NONE. */
static uint32_t find_original(const grouper *work, text_index *index, uint32_t rank) {
    candidates found;
    find_candidates(work, index, rank, &found);
    uint32_t best = NONE;
    double most = -1;
    for (const struct candidate *one = found.items; one < found.items + found.count; one++) {
        double resemblance = one->likeness.resemblance;
        if (!one->likeness.alike || (resemblance < CLOSE_RESEMBLANCE &&
                                     have_one_author(work->posts[rank], work->posts[one->post])))
            continue;
        unite(work->family, one->post, rank);
        bool closer = resemblance > most || (resemblance == most && one->post > best);
        if (closer && is_copy_of(work, index, rank, &found, one)) {
            best = one->post;
            most = resemblance;
        }
    }
    return best;
}

static hw_status join_by_texts(const grouper *work) {
    size_t total = 0;
    int64_t keys[HW_SKETCH_KEYS];
    for (uint32_t rank = 0; rank < work->count; rank++)
        total += work->posts[rank]->by_text ? hw_sketch_keys(work->posts[rank]->sketch, keys) : 0;
    if (!total)
        return HW_OK;
    text_index index = {.entries = hw_scratch(work->ctx, total, sizeof *index.entries),
                        .compared = hw_scratch_zero(work->ctx, work->count, sizeof(uint32_t)),
                        .first = hw_scratch(work->ctx, work->count, sizeof(uint32_t))};
    if (!index.entries || !index.compared || !index.first)
        return HW_ERR_MEMORY;
    HW_TRY(hw_map_scratch(work->ctx, total, &index.latest));
    for (uint32_t rank = 0; rank < work->count; rank++) {
        uint32_t copied = work->posts[rank]->by_text ? find_original(work, &index, rank) : NONE;
        index.first[rank] = copied == NONE ? rank : index.first[copied];
        HW_TRY(hw_check(work->ctx));
        if (copied == NONE)
            continue;
        bool linked = work->linked[find(work->message, copied)];
        bool own_linked = work->linked[find(work->message, rank)];
        if (!linked || !own_linked)
            work->linked[unite(work->message, copied, rank)] = linked || own_linked;
    }
    return HW_OK;
}

static hw_status group(hw_context *ctx, hw_copy *posts, uint32_t count) {
    grouper work = {.ctx = ctx,
                    .posts = hw_scratch(ctx, count, sizeof(hw_copy *)),
                    .count = count,
                    .message = hw_scratch(ctx, count, sizeof *work.message),
                    .family = hw_scratch(ctx, count, sizeof *work.family),
                    .linked = hw_scratch_zero(ctx, count, sizeof *work.linked)};
    if (!work.posts || !work.message || !work.family || !work.linked)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < count; i++) {
        work.posts[i] = &posts[i];
        work.message[i] = work.family[i] = i;
        posts[i].link = HW_NO_LINK;
    }
    qsort(work.posts, count, sizeof(hw_copy *), compare_posts);
    hw_mark mark = hw_scratch_mark(ctx);
    HW_TRY(join_by_links(&work));
    hw_scratch_release(ctx, mark);
    HW_TRY(join_by_texts(&work));
    for (uint32_t rank = 0; rank < count; rank++) {
        work.posts[rank]->leader = (uint32_t)(work.posts[find(work.message, rank)] - posts);
        work.posts[rank]->family = (uint32_t)(work.posts[find(work.family, rank)] - posts);
    }
    return HW_OK;
}

hw_status hw_copies_group(hw_context *ctx, hw_copy *posts, uint32_t count) {
    hw_mark mark = hw_scratch_mark(ctx);
    hw_status status = group(ctx, posts, count);
    hw_scratch_release(ctx, mark);
    return status;
}

bool hw_link_may_change(hw_text link) {
    return hw_link_steadiness_of(link) != HW_LINK_STEADY;
}

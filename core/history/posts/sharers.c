/* Each message's sharers. An account counts once, by its earliest post. A post with no time is no
 * later than its first reshare, so an author who reshares their own missing post stays first. */
#include <math.h>
#include <stdlib.h>

#include "history/posts/grouping.h"

/* It has what is needed of its post, as the posts of a message lie far apart. */
typedef struct entry {
    double latest; /* its time, or that of its first reshare, or INFINITY */
    uint32_t post, account;
    uint32_t via; /* as hw_draft_share's */
    uint32_t tie; /* from its key, so that the order of rows counts only if there are no times */
    uint64_t rank;
    float span;
    bool timed, reshare, zoneless, listed;
} entry;

typedef struct lister {
    hw_grouping *grouping;
    uint32_t *seen; /* for each account, 1 + the last message that it was in */
} lister;

static int compare_entries(const void *left, const void *right) {
    const entry *one = left, *other = right;
    if (one->latest != other->latest)
        return one->latest < other->latest ? -1 : 1;
    if (one->timed != other->timed)
        return one->timed ? -1 : 1;
    if (one->reshare != other->reshare)
        return other->reshare ? -1 : 1;
    if (one->tie != other->tie)
        return one->tie < other->tie ? -1 : 1;
    return one->rank < other->rank ? -1 : 1;
}

/* Most messages are small, and for those qsort's set-up costs more than sorting by insertion. */
static void sort_entries(entry *entries, uint32_t count) {
    enum {
        MOST_INSERTED = 12
    };
    if (count > MOST_INSERTED)
        qsort(entries, count, sizeof *entries, compare_entries);
    for (uint32_t i = 1; count <= MOST_INSERTED && i < count; i++) {
        entry moved = entries[i];
        uint32_t at = i;
        for (; at && compare_entries(&entries[at - 1], &moved) > 0; at--)
            entries[at] = entries[at - 1];
        entries[at] = moved;
    }
}

/* An original by someone unknown at an unknown time, which only its reshares can place. */
static bool is_lost(const hw_grouping *grouping, uint32_t post) {
    return grouping->account[post] == HW_UNKNOWN_PERSON && isnan(grouping->time[post]) &&
           grouping->parent[post] == HW_NO_NODE;
}

static uint32_t via_of(const hw_grouping *grouping, uint32_t post) {
    uint32_t parent = grouping->parent[post];
    if (parent == HW_NO_NODE)
        return HW_NO_NODE;
    bool placed = grouping->account[parent] == HW_UNKNOWN_PERSON && !is_lost(grouping, parent);
    return placed ? HW_NO_NODE : grouping->account[parent];
}

/* Puts the posts of message m at start[m] to start[m + 1]. */
static hw_status deal_entries(hw_context *ctx, const hw_grouping *grouping, uint32_t *start,
                              entry *entries) {
    double *latest = hw_scratch(ctx, grouping->posts->count, sizeof *latest);
    if (!latest)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < grouping->order_count; i++) {
        uint32_t post = grouping->order[i];
        latest[post] = isnan(grouping->time[post]) ? INFINITY : grouping->time[post];
        start[grouping->message[post]]++;
    }
    for (uint32_t message = 0; message < grouping->message_count; message++)
        start[message + 1] += start[message];
    for (uint32_t i = grouping->order_count; i-- > 0;) {
        uint32_t post = grouping->order[i], parent = grouping->parent[post];
        bool reshare = parent != HW_NO_NODE;
        if (reshare && latest[post] < latest[parent])
            latest[parent] = latest[post];
        const hw_post *record = &grouping->posts->items[post];
        const hw_post *dated = &grouping->posts->items[grouping->dated[post]];
        bool timed = !isnan(grouping->time[post]);
        entries[--start[grouping->message[post]]] =
            (entry){.latest = latest[post],
                    .post = post,
                    .account = grouping->account[post],
                    .via = via_of(grouping, post),
                    .tie = isinf(latest[post]) ? 0 : (uint32_t)record->key,
                    .rank = hw_post_rank(record),
                    .span = timed ? dated->span : 0,
                    .timed = timed,
                    .reshare = reshare,
                    .zoneless = timed && dated->flags & HW_POST_ZONELESS};
    }
    return HW_OK;
}

/* Marks each account's first post, and tells whether there are `least` sharers. */
static bool mark_shares(const lister *work, uint32_t message, entry *entries, uint32_t count,
                        uint32_t least) {
    uint32_t named = 0, unknown = 0;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t account = entries[i].account;
        if (account == HW_UNKNOWN_PERSON) {
            unknown++;
        } else if (work->seen[account] != message + 1) {
            work->seen[account] = message + 1;
            entries[i].listed = true;
            named++;
        }
    }
    return named && named + unknown >= least;
}

static hw_status add_cascade(hw_context *ctx, const lister *work, const entry *entries,
                             uint32_t count, uint32_t *cascade) {
    hw_grouping *grouping = work->grouping;
    uint32_t originals = 0, roots = 0;
    bool unplaced = false;
    HW_TRY(hw_draft_open(ctx, grouping->draft, cascade));
    for (uint32_t i = 0; i < count; i++) {
        const entry *post = &entries[i];
        bool unknown = post->account == HW_UNKNOWN_PERSON;
        roots += !post->reshare;
        if (!unknown && !post->listed)
            continue;
        if (!post->reshare) {
            originals++;
            unplaced |= isinf(post->latest);
        }
        if (unknown && is_lost(grouping, post->post))
            continue;
        hw_draft_share share =
            hw_draft_share_of(*cascade, post->account, post->timed ? post->latest : NAN, false);
        share.span = post->span;
        share.zoneless = post->zoneless;
        share.via = post->via;
        share.reshare = post->reshare;
        HW_TRY(hw_draft_add(ctx, grouping->draft, share));
    }
    grouping->draft->cascades[*cascade].unsure = originals > 1 && unplaced;
    grouping->draft->cascades[*cascade].origin =
        roots == 1 ? HW_ORIGIN_RECORDED : HW_ORIGIN_GROUPED;
    return HW_OK;
}

static hw_text text_of(const hw_grouping *grouping, uint32_t post) {
    const hw_posts *posts = grouping->posts;
    return hw_posts_spell(&posts->texts, posts->items[hw_grouping_worded(grouping, post)].words);
}

/* The link that a post was grouped by, as it is compared. */
static hw_text link_of(const hw_grouping *grouping, uint32_t post) {
    hw_text rest = hw_grouping_links(grouping, post, true), given, link = {"", 0};
    for (uint32_t i = 0; i < grouping->link[post]; i++)
        hw_post_next_link(&rest, &given, &link);
    return link;
}

static hw_message_posts choose_posts(const hw_grouping *grouping, const entry *entries,
                                     uint32_t count) {
    hw_message_posts chosen = {.first = entries[0].post, .link = {"", 0}};
    while (grouping->parent[chosen.first] != HW_NO_NODE)
        chosen.first = grouping->parent[chosen.first];
    chosen.text = text_of(grouping, chosen.first);
    for (uint32_t i = 0; i < count; i++) {
        if (!chosen.text.length)
            chosen.text = text_of(grouping, entries[i].post);
        if (!chosen.link.length && !entries[i].reshare)
            chosen.link = link_of(grouping, entries[i].post);
    }
    return chosen;
}

hw_status hw_grouping_list(hw_context *ctx, hw_grouping *grouping, uint32_t least,
                           hw_listing *listing) {
    uint32_t messages = grouping->message_count;
    listing->cascade = hw_scratch(ctx, messages, sizeof *listing->cascade);
    listing->posts = hw_scratch(ctx, messages, sizeof *listing->posts);
    hw_mark mark = hw_scratch_mark(ctx);
    lister work = {grouping,
                   hw_scratch_zero(ctx, grouping->draft->accounts.count, sizeof *work.seen)};
    uint32_t *start = hw_scratch_zero(ctx, (size_t)messages + 1, sizeof *start);
    entry *entries = hw_scratch(ctx, grouping->order_count, sizeof *entries);
    if (!listing->cascade || !listing->posts || !work.seen || !start || !entries)
        return HW_ERR_MEMORY;
    HW_TRY(deal_entries(ctx, grouping, start, entries));
    for (uint32_t message = 0; message < messages; message++) {
        entry *own = entries + start[message];
        uint32_t count = start[message + 1] - start[message], *cascade = &listing->cascade[message];
        *cascade = HW_NO_NODE;
        sort_entries(own, count);
        if (count < least || !mark_shares(&work, message, own, count, least))
            continue;
        HW_TRY(add_cascade(ctx, &work, own, count, cascade));
        listing->posts[*cascade] = choose_posts(grouping, own, count);
    }
    hw_scratch_release(ctx, mark);
    return HW_OK;
}

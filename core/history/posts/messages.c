/* Which posts are one message: a union of disjoint sets over reshares, the cascades that a file
 * states, and the copies that text/copies.h finds by link and wording.
 *
 * Stories must not be chained together, so only a post that reshares nothing counts as a copy. */
#include "base/random.h"
#include "history/posts/grouping.h"

typedef struct gatherer {
    hw_grouping *grouping;
    uint32_t *sets;
    bool *reshared;
} gatherer;

hw_text hw_posts_sketch(const hw_posts *posts, uint32_t record, char room[HW_SKETCH_BYTES]) {
    hw_text kept = hw_posts_strings(posts, record).sketch;
    uint32_t words = posts->items[record].words;
    if (kept.length || words == HW_NO_NODE)
        return kept;
    return hw_sketch_of(hw_ids_text(&posts->texts, words), room);
}

static void join_parents(const gatherer *work) {
    const hw_grouping *grouping = work->grouping;
    for (uint32_t i = 0; i < grouping->order_count; i++) {
        uint32_t post = grouping->order[i], parent = grouping->parent[post];
        uint32_t stated = hw_grouping_stated(grouping, post);
        if (parent != HW_NO_NODE && stated != HW_NO_NODE) {
            uint32_t its = hw_grouping_stated(grouping, parent);
            if (its != HW_NO_NODE && its != stated)
                parent = grouping->parent[post] = HW_NO_NODE;
        }
        work->sets[post] = parent == HW_NO_NODE ? post : work->sets[parent];
        if (parent != HW_NO_NODE)
            work->reshared[parent] = true;
    }
}

static hw_status join_stated(hw_context *ctx, const gatherer *work) {
    const hw_grouping *grouping = work->grouping;
    const hw_posts *posts = grouping->posts;
    /* For each topic, 1 + its first record and 1 + its first post. */
    uint32_t(*first)[2] = hw_scratch_zero(ctx, posts->topics.count, sizeof *first);
    if (!first)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < posts->count; i++) {
        uint32_t topic = posts->items[i].cascade, post = grouping->main[i];
        if (topic == HW_NO_NODE || post == HW_NO_NODE)
            continue;
        first[topic][0] = first[topic][0] ? first[topic][0] : i + 1;
        hw_sets_join(grouping->cluster, first[topic][0] - 1, i);
        if (topic != hw_grouping_stated(grouping, post) ||
            (posts->items[post].flags & HW_POST_ASIDE && !work->reshared[post]))
            continue;
        first[topic][1] = first[topic][1] ? first[topic][1] : post + 1;
        hw_sets_join(work->sets, first[topic][1] - 1, post);
    }
    return HW_OK;
}

/* What format 2 had joined stays joined, since it kept too little text to judge that again. */
static hw_status join_bonds(hw_context *ctx, const gatherer *work) {
    const hw_grouping *grouping = work->grouping;
    const hw_posts *posts = grouping->posts;
    hw_map bonds = {0};
    for (uint32_t i = 0; i < posts->count; i++) {
        if (!(posts->items[i].flags & HW_POST_FORMAT_2) || grouping->main[i] == HW_NO_NODE)
            continue;
        hw_text bond = hw_posts_strings(posts, i).bond;
        if (!bond.length)
            continue;
        if (!bonds.room)
            HW_TRY(hw_map_scratch(ctx, posts->count, &bonds));
        uint32_t first = hw_map_add(&bonds, hw_post_hash(bond, 0), grouping->main[i]);
        hw_sets_join(work->sets, first, grouping->main[i]);
        hw_sets_join(grouping->cluster, first, i);
    }
    return HW_OK;
}

static bool may_be_copy(const gatherer *work, uint32_t post) {
    const hw_grouping *grouping = work->grouping;
    if (grouping->parent[post] != HW_NO_NODE || hw_grouping_stated(grouping, post) != HW_NO_NODE)
        return false;
    return work->reshared[post] || !(grouping->posts->items[post].flags & HW_POST_ASIDE);
}

/* Small pieces of scratch, which has too coarse a grain to give them out itself. */
typedef struct shelf {
    char *next;
    size_t left;
} shelf;

static void *keep(hw_context *ctx, shelf *room, const void *data, size_t bytes) {
    enum {
        SHELF_BYTES = 1 << 16
    };
    size_t taken = (bytes + 7) / 8 * 8;
    if (!room->next || room->left < taken)
        *room = (shelf){hw_scratch(ctx, SHELF_BYTES, 1), SHELF_BYTES};
    char *place = room->next;
    if (!place)
        return NULL;
    *room = (shelf){place + taken, room->left - taken};
    return bytes ? memcpy(place, data, bytes) : place;
}

static hw_status describe_copy(hw_context *ctx, const hw_grouping *grouping, uint32_t post,
                               shelf *room, hw_copy *copy) {
    enum {
        MOST_LINKS = 16
    };
    const hw_posts *posts = grouping->posts;
    uint32_t account = grouping->account[post];
    *copy = (hw_copy){.name = hw_mix(posts->items[post].key + hw_post_rank(&posts->items[post])),
                      .account = account == HW_UNKNOWN_PERSON ? 0 : (uint64_t)account + 1,
                      .time = grouping->time[post],
                      .by_text = grouping->by_text};
    hw_text rest = hw_grouping_links(grouping, post, true), given, links[MOST_LINKS];
    bool needs_sketch = grouping->by_text;
    while (copy->link_count < MOST_LINKS &&
           hw_post_next_link(&rest, &given, &links[copy->link_count]))
        needs_sketch |= hw_link_may_change(links[copy->link_count++]);
    char sketch[HW_SKETCH_BYTES];
    if (needs_sketch)
        copy->sketch = hw_posts_sketch(posts, hw_grouping_worded(grouping, post), sketch);
    copy->sketch.data = keep(ctx, room, copy->sketch.data, copy->sketch.length);
    copy->links = keep(ctx, room, links, copy->link_count * sizeof *links);
    return copy->sketch.data && copy->links ? hw_check(ctx) : HW_ERR_MEMORY;
}

static hw_status join_copies(hw_context *ctx, const gatherer *work) {
    hw_grouping *grouping = work->grouping;
    uint32_t most = 0, count = 0;
    for (uint32_t i = 0; i < grouping->order_count; i++)
        most += may_be_copy(work, grouping->order[i]);
    hw_copy *copies = hw_scratch(ctx, most, sizeof *copies);
    uint32_t *owners = hw_scratch(ctx, most, sizeof *owners);
    if (!copies || !owners)
        return HW_ERR_MEMORY;
    shelf room = {0};
    for (uint32_t i = 0; i < grouping->order_count; i++) {
        if (!may_be_copy(work, grouping->order[i]))
            continue;
        owners[count] = grouping->order[i];
        HW_TRY(describe_copy(ctx, grouping, owners[count], &room, &copies[count]));
        count += copies[count].link_count || copies[count].sketch.length;
    }
    hw_map families;
    HW_TRY(hw_copies_group(ctx, copies, count));
    HW_TRY(hw_map_scratch(ctx, count, &families));
    for (uint32_t i = 0; i < count; i++) {
        uint32_t post = owners[i], leader = owners[copies[i].leader];
        hw_sets_join(work->sets, leader, post);
        hw_sets_join(grouping->cluster, leader, post);
        hw_sets_join(grouping->cluster, hw_map_add(&families, copies[i].family, post), post);
        grouping->link[post] = copies[i].link == HW_NO_LINK ? 0 : (uint8_t)(copies[i].link + 1);
    }
    return HW_OK;
}

hw_status hw_grouping_gather(hw_context *ctx, hw_grouping *grouping) {
    uint32_t count = grouping->posts->count;
    grouping->message = hw_scratch(ctx, count, sizeof *grouping->message);
    grouping->link = hw_scratch_zero(ctx, count, sizeof *grouping->link);
    hw_mark mark = hw_scratch_mark(ctx);
    gatherer work = {grouping, hw_scratch(ctx, count, sizeof *work.sets),
                     hw_scratch_zero(ctx, count, sizeof *work.reshared)};
    if (!grouping->message || !grouping->link || !work.sets || !work.reshared)
        return HW_ERR_MEMORY;
    join_parents(&work);
    HW_TRY(join_stated(ctx, &work));
    HW_TRY(join_bonds(ctx, &work));
    HW_TRY(join_copies(ctx, &work));
    memset(grouping->message, 0xFF, count * sizeof *grouping->message);
    for (uint32_t i = 0; i < grouping->order_count; i++) {
        uint32_t post = grouping->order[i], leader = hw_set_of(work.sets, post);
        if (grouping->message[leader] == HW_NO_NODE)
            grouping->message[leader] = grouping->message_count++;
        grouping->message[post] = grouping->message[leader];
    }
    hw_scratch_release(ctx, mark);
    return hw_check(ctx);
}

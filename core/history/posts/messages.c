/* Which posts are one message: a union of disjoint sets (Tarjan 1975) over reshares, the cascades
 * that a file states, links and texts.
 *
 * Stories must not be chained together. So only a post that reshares nothing is grouped by its link
 * or text, it is grouped by one link alone, and text never joins two different links' groups. */
#include "history/posts/grouping.h"

enum {
    /* A link is a footer, such as "subscribe here", if it mostly comes with other links and those
     * have changed this often. A story's own mirror or source does not change. */
    FOOTER_COMPANIONS = 3
};

typedef struct topic_use {
    uint32_t posts, accompanied;
    uint32_t companion, companions; /* the latest link that came with it, and how many have */
    uint32_t first;                 /* 1 + the first post that was grouped by it, or 0 */
} topic_use;

typedef struct gatherer {
    hw_grouping *grouping;
    uint32_t *set;    /* for each post, another of its set, or itself if it leads the set */
    uint32_t *shared; /* for a leading post, the link that several of its set have */
    topic_use *uses;
} gatherer;

static uint32_t find_set(const gatherer *work, uint32_t post) {
    uint32_t *set = work->set;
    while (set[post] != post) {
        set[post] = set[set[post]];
        post = set[post];
    }
    return post;
}

static uint32_t unite(const gatherer *work, uint32_t kept, uint32_t joined) {
    kept = find_set(work, kept);
    joined = find_set(work, joined);
    work->set[joined] = kept;
    if (work->shared[kept] == HW_NO_NODE)
        work->shared[kept] = work->shared[joined];
    return kept;
}

static void join_parents(const gatherer *work) {
    const hw_grouping *grouping = work->grouping;
    const hw_post *items = grouping->posts->items;
    for (uint32_t i = 0; i < grouping->order_count; i++) {
        uint32_t post = grouping->order[i], parent = grouping->parent[post];
        uint32_t stated = items[post].cascade;
        bool parted = parent != HW_NO_NODE && stated != HW_NO_NODE &&
                      items[parent].cascade != HW_NO_NODE && items[parent].cascade != stated;
        if (parted)
            grouping->parent[post] = HW_NO_NODE;
        work->set[post] = parent == HW_NO_NODE || parted ? post : work->set[parent];
        work->shared[post] = HW_NO_NODE;
        grouping->link[post] = HW_NO_NODE;
    }
}

static void join_topic(const gatherer *work, uint32_t post, uint32_t topic) {
    topic_use *use = &work->uses[topic];
    work->grouping->link[post] = topic;
    if (use->first)
        work->shared[unite(work, use->first - 1, post)] = topic;
    else
        use->first = post + 1;
}

/* The post of a record, if it reshares nothing; otherwise HW_NO_NODE. */
static uint32_t original_of(const hw_grouping *grouping, uint32_t record) {
    uint32_t post = grouping->main[record];
    return post != HW_NO_NODE && grouping->parent[post] == HW_NO_NODE ? post : HW_NO_NODE;
}

static void count_links(const gatherer *work, const uint32_t *links) {
    for (size_t i = 0; i < HW_POST_LINKS && links[i] != HW_NO_NODE; i++) {
        topic_use *use = &work->uses[links[i]];
        uint32_t companion = links[i == 0 ? 1 : 0];
        use->posts++;
        if (companion == HW_NO_NODE)
            continue;
        use->companions += !use->accompanied++ || use->companion != companion;
        use->companion = companion;
    }
}

static bool is_footer(const topic_use *use) {
    return use->companions >= FOOTER_COMPANIONS && 2 * use->accompanied > use->posts;
}

/* The first link that others share too, footers aside; else the first. */
static uint32_t choose_link(const gatherer *work, const uint32_t *links) {
    uint32_t chosen = HW_NO_NODE;
    for (size_t i = 0; i < HW_POST_LINKS && links[i] != HW_NO_NODE; i++) {
        const topic_use *use = &work->uses[links[i]];
        if (is_footer(use))
            continue;
        if (use->posts > 1)
            return links[i];
        if (chosen == HW_NO_NODE)
            chosen = links[i];
    }
    return chosen;
}

static void join_topics(const gatherer *work) {
    const hw_grouping *grouping = work->grouping;
    const hw_posts *posts = grouping->posts;
    for (uint32_t i = 0; i < posts->count; i++) {
        uint32_t post = grouping->main[i], stated = posts->items[i].cascade;
        if (post != HW_NO_NODE && stated != HW_NO_NODE && grouping->link[post] == HW_NO_NODE)
            join_topic(work, post, stated);
        if (original_of(grouping, i) != HW_NO_NODE)
            count_links(work, posts->items[i].links);
    }
    for (uint32_t i = 0; i < posts->count; i++) {
        uint32_t post = original_of(grouping, i);
        if (post == HW_NO_NODE || grouping->link[post] != HW_NO_NODE)
            continue;
        uint32_t link = choose_link(work, posts->items[i].links);
        if (link != HW_NO_NODE)
            join_topic(work, post, link);
    }
}

static hw_status join_texts(hw_context *ctx, const gatherer *work) {
    const hw_posts *posts = work->grouping->posts;
    uint32_t most = posts->signature_count, count = 0;
    const hw_signature **signatures = hw_scratch(ctx, most, sizeof(const hw_signature *));
    uint32_t *owners = hw_scratch(ctx, most, sizeof *owners);
    uint32_t *leaders = hw_scratch(ctx, most, sizeof *leaders);
    if (!signatures || !owners || !leaders)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < posts->count && count < most; i++) {
        uint32_t post = original_of(work->grouping, i);
        if (post == HW_NO_NODE || posts->items[i].signature == HW_NO_NODE)
            continue;
        signatures[count] = &posts->signatures[posts->items[i].signature];
        owners[count++] = post;
    }
    HW_TRY(hw_signatures_cluster(ctx, signatures, count, leaders));
    for (uint32_t i = 0; i < count; i++) {
        uint32_t one = work->shared[find_set(work, owners[leaders[i]])];
        uint32_t other = work->shared[find_set(work, owners[i])];
        if (one == HW_NO_NODE || other == HW_NO_NODE)
            unite(work, owners[leaders[i]], owners[i]);
    }
    return HW_OK;
}

hw_status hw_grouping_gather(hw_context *ctx, hw_grouping *grouping) {
    uint32_t count = grouping->posts->count;
    grouping->message = hw_scratch(ctx, count, sizeof *grouping->message);
    grouping->link = hw_scratch(ctx, count, sizeof *grouping->link);
    hw_mark mark = hw_scratch_mark(ctx);
    gatherer work = {grouping, hw_scratch(ctx, count, sizeof *work.set),
                     hw_scratch(ctx, count, sizeof *work.shared),
                     hw_scratch_zero(ctx, grouping->posts->topics.count, sizeof *work.uses)};
    if (!grouping->message || !grouping->link || !work.set || !work.shared || !work.uses)
        return HW_ERR_MEMORY;
    join_parents(&work);
    join_topics(&work);
    HW_TRY(join_texts(ctx, &work));
    memset(grouping->message, 0xFF, count * sizeof *grouping->message);
    for (uint32_t i = 0; i < grouping->order_count; i++) {
        uint32_t post = grouping->order[i], leader = find_set(&work, post);
        if (grouping->message[leader] == HW_NO_NODE)
            grouping->message[leader] = grouping->message_count++;
        grouping->message[post] = grouping->message[leader];
    }
    hw_scratch_release(ctx, mark);
    return hw_check(ctx);
}

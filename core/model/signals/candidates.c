#include "model/signals/candidates.h"

#include <assert.h>
#include <string.h>

#include "base/map.h"
#include "evidence/among.h"
#include "graph/spelling.h"
#include "model/activity.h"
#include "model/forest/forest.h"

/* An account that the graph has goes by its node, and any other by its number in the history. */
static uint64_t key_of(uint32_t node, uint32_t account) {
    return node != HW_NO_NODE ? node : (uint64_t)1 << 32 | account;
}

static uint32_t account_of(const hw_candidates *candidates, hw_text id) {
    return candidates->activity ? hw_ids_find(&candidates->activity->history->accounts, id)
                                : HW_NO_NODE;
}

void hw_candidates_add(hw_candidates *candidates, uint32_t node, uint32_t account) {
    assert(node != HW_NO_NODE || account != HW_NO_NODE);
    const hw_case *inquiry = candidates->inquiry;
    bool in_graph = node != HW_NO_NODE;
    hw_text id = in_graph ? hw_ids_text(&inquiry->graph->ids, node)
                          : hw_ids_text(&candidates->activity->history->accounts, account);
    uint32_t next = candidates->count;
    if (next - candidates->sharers == HW_MOST_UNLISTED || hw_id_is_placeholder(id) ||
        hw_case_find(inquiry, id) != HW_NO_NODE)
        return;
    if (!in_graph)
        node = hw_ids_find(&inquiry->graph->ids, id);
    if (hw_map_add(candidates->seen, key_of(node, account), next) != next)
        return;
    candidates->id[next] = id;
    candidates->node[next] = node;
    candidates->account[next] = in_graph ? account_of(candidates, id) : account;
    candidates->count++;
}

uint32_t hw_candidates_place(const hw_candidates *candidates, hw_text id) {
    uint32_t sharer = hw_case_find(candidates->inquiry, id);
    if (sharer != HW_NO_NODE)
        return sharer;
    uint32_t node = hw_ids_find(&candidates->inquiry->graph->ids, id);
    uint32_t place = hw_map_get(candidates->seen, key_of(node, account_of(candidates, id)));
    return place == HW_MAP_ABSENT ? HW_NO_NODE : place;
}

static bool is_stranger(const hw_candidates *candidates, uint32_t node, uint32_t account) {
    return node == HW_NO_NODE &&
           !(candidates->activity && hw_activity_seen_elsewhere(candidates->activity, account,
                                                                candidates->inquiry->cascade));
}

bool hw_candidates_is_stranger(const hw_candidates *candidates, uint32_t candidate) {
    return is_stranger(candidates, candidates->node[candidate], candidates->account[candidate]);
}

hw_status hw_candidates_drop_strangers(hw_context *ctx, hw_candidates *candidates) {
    const hw_case *whole = candidates->inquiry;
    const hw_order *order = candidates->order;
    const hw_evidence *evidence = &whole->evidence;
    bool *dropped = hw_scratch_zero(ctx, evidence->count, sizeof *dropped);
    hw_case *inquiry = hw_scratch(ctx, 1, sizeof *inquiry);
    hw_order *narrow = hw_scratch(ctx, 1, sizeof *narrow);
    if (!dropped || !inquiry || !narrow)
        return HW_ERR_MEMORY;
    uint32_t count = 0;
    for (uint32_t i = evidence->known; i < evidence->count; i++) {
        bool connected = order->via && (order->via[i] != HW_NO_NODE || order->descendants[i]);
        dropped[i] = !connected &&
                     is_stranger(candidates, HW_NO_NODE, account_of(candidates, evidence->id[i]));
        count += dropped[i];
        candidates->strangers_first += dropped[i] ? order->first[i] : 0;
    }
    if (!count)
        return HW_OK;
    candidates->dropped = dropped;
    candidates->forest = NULL;
    candidates->order = NULL;
    if (count == evidence->count)
        return HW_OK;
    HW_TRY(hw_case_narrow(ctx, whole, dropped, inquiry));
    HW_TRY(hw_order_find(ctx, inquiry, narrow, &(hw_warnings){0}));
    candidates->inquiry = inquiry;
    candidates->order = narrow;
    return HW_OK;
}

hw_status hw_candidates_begin(hw_context *ctx, hw_candidates *candidates) {
    assert(!candidates->activity == !candidates->edges);
    candidates->has = candidates->order->timed ? HW_HAS_TIMES : HW_HAS_NO_TIMES;
    candidates->has |= candidates->inquiry->query->ongoing ? HW_HAS_ONGOING : HW_HAS_FINISHED;
    candidates->has |= candidates->activity ? HW_HAS_HISTORY : 0;
    const hw_evidence *evidence = &candidates->inquiry->evidence;
    uint32_t count = candidates->count = candidates->sharers = evidence->count;
    size_t room = (size_t)count + HW_MOST_UNLISTED;
    candidates->id = hw_scratch(ctx, room, sizeof *candidates->id);
    candidates->node = hw_scratch(ctx, room, sizeof *candidates->node);
    candidates->account = hw_scratch(ctx, room, sizeof *candidates->account);
    candidates->seen = hw_scratch(ctx, 1, sizeof *candidates->seen);
    if (!candidates->id || !candidates->node || !candidates->account || !candidates->seen)
        return HW_ERR_MEMORY;
    memcpy(candidates->id, evidence->id, count * sizeof *candidates->id);
    memcpy(candidates->node, evidence->node, count * sizeof *candidates->node);
    memset(candidates->account, 0xFF, count * sizeof *candidates->account);
    if (candidates->activity)
        hw_ids_find_many(&candidates->activity->history->accounts, evidence->id,
                         sizeof *evidence->id, count, candidates->account);
    return hw_map_scratch(ctx, HW_MOST_UNLISTED, candidates->seen);
}

hw_status hw_candidates_link(hw_context *ctx, hw_candidates *candidates) {
    return hw_case_subgraph(ctx, candidates->inquiry, candidates->node, candidates->count,
                            &candidates->graph);
}

hw_status hw_candidates_grow_forest(hw_context *ctx, hw_candidates *candidates) {
    if (candidates->forest)
        return HW_OK;
    hw_forest *forest = hw_scratch(ctx, 1, sizeof *forest);
    if (!forest)
        return HW_ERR_MEMORY;
    candidates->forest = forest;
    return hw_forest_score(ctx, candidates->inquiry, candidates->order, forest);
}

/* Two rules of thumb: the account with the most followers, in the whole graph or among the sharers.
 * If the source is said to be unlisted, they choose among the others whom some sharer follows. */
#include "base/map.h"
#include "methods/scorers.h"

/* Scores each unlisted account that a sharer follows by how many do, or by all its followers. */
static hw_status score_followed(hw_context *ctx, const hw_case *inquiry, bool among_sharers,
                                hw_scores *scores) {
    const hw_graph *graph = inquiry->graph;
    const hw_evidence *evidence = &inquiry->evidence;
    const uint32_t listed = HW_MAP_ABSENT - 1;
    size_t room = evidence->known;
    for (uint32_t i = 0; i < evidence->known; i++)
        room += hw_in_degree(graph, evidence->node[i]);
    room = room < graph->ids.count ? room : graph->ids.count;
    hw_map places;
    HW_TRY(hw_map_scratch(ctx, room, &places));
    HW_TRY(hw_scores_unlisted(ctx, room, scores));
    for (uint32_t i = 0; i < evidence->known; i++)
        hw_map_add(&places, evidence->node[i], listed);
    for (uint32_t i = 0; i < evidence->known; i++) {
        uint32_t sharer = evidence->node[i];
        for (uint32_t edge = graph->in_start[sharer]; edge < graph->in_start[sharer + 1]; edge++) {
            uint32_t node = graph->in_source[edge];
            uint32_t place = hw_map_add(&places, node, scores->count);
            if (place == scores->count)
                scores->id[scores->count++] = hw_ids_text(&graph->ids, node);
            if (place != listed)
                scores->score[place] =
                    among_sharers ? scores->score[place] + 1 : hw_out_degree(graph, node);
        }
        HW_TRY(hw_check(ctx));
    }
    return HW_OK;
}

hw_status hw_rule_most_followers(hw_context *ctx, const hw_case *inquiry, hw_scores *scores) {
    if (inquiry->query->source_listed == 0)
        return score_followed(ctx, inquiry, false, scores);
    for (uint32_t i = 0; i < scores->count; i++)
        scores->score[i] = hw_out_degree(inquiry->graph, inquiry->evidence.node[i]);
    return HW_OK;
}

hw_status hw_rule_most_followers_among_sharers(hw_context *ctx, const hw_case *inquiry,
                                               hw_scores *scores) {
    if (inquiry->query->source_listed == 0)
        return score_followed(ctx, inquiry, true, scores);
    for (uint32_t i = 0; i < scores->count; i++)
        scores->score[i] = inquiry->active.start[i + 1] - inquiry->active.start[i];
    return HW_OK;
}

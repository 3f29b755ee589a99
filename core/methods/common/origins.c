/* The groups that nothing else explains. A sharer that several of them reach falls to the nearest,
 * so that the groups' sizes add up to the number of sharers. */
#include <stdlib.h>

#include "methods/common/method.h"

typedef struct group {
    uint32_t size, leader;
    bool led_from_root;
} group;

/* Each node's nearest root component, by a breadth-first search from all of them at once. */
static uint32_t *assign_groups(hw_context *ctx, const hw_digraph *graph,
                               const hw_components *components) {
    uint32_t *group_of = hw_scratch(ctx, graph->count, sizeof *group_of);
    uint32_t *queue = hw_scratch(ctx, graph->count, sizeof *queue), queued = 0;
    if (!group_of || !queue)
        return NULL;
    for (uint32_t node = 0; node < graph->count; node++) {
        bool root = !components->entered[components->of[node]];
        group_of[node] = root ? components->of[node] : HW_NO_NODE;
        if (root)
            queue[queued++] = node;
    }
    for (uint32_t at = 0; at < queued; at++) {
        for (uint32_t edge = graph->start[queue[at]]; edge < graph->start[queue[at] + 1]; edge++) {
            if (group_of[graph->target[edge]] == HW_NO_NODE) {
                group_of[graph->target[edge]] = group_of[queue[at]];
                queue[queued++] = graph->target[edge];
            }
        }
    }
    return group_of;
}

/* One step of the chain from equal scores: weight out over weight in. */
static double *guess_scores(hw_context *ctx, const hw_digraph *graph,
                            const hw_components *components) {
    double *score = hw_digraph_in_weights(ctx, graph);
    for (uint32_t node = 0; score && node < graph->count; node++) {
        double out = 0;
        for (uint32_t edge = graph->start[node]; edge < graph->start[node + 1]; edge++)
            if (components->of[graph->target[edge]] == components->of[node])
                out += graph->weight[edge];
        score[node] = out > 0 ? out / (out + score[node]) : 0;
    }
    return score;
}

static bool outranks(const hw_evidence *evidence, const double *score, uint32_t one,
                     uint32_t other) {
    if (score[one] < score[other] * HW_TIE_RATIO || score[other] < score[one] * HW_TIE_RATIO)
        return score[one] > score[other];
    return hw_text_compare(evidence->id[one], evidence->id[other]) < 0;
}

static int compare_origins(const void *left, const void *right) {
    const hw_origin *one = left, *other = right;
    if (one->size != other->size)
        return one->size > other->size ? -1 : 1;
    return hw_text_compare(one->id, other->id);
}

hw_status hw_origins_find(hw_context *ctx, const hw_digraph *graph, const hw_components *components,
                          const hw_evidence *evidence, const double *score, hw_answer *answer) {
    hw_origin *origins = hw_scratch(ctx, components->roots, sizeof *origins);
    hw_mark mark = hw_scratch_mark(ctx);
    group *groups = hw_scratch_zero(ctx, components->count, sizeof *groups);
    const uint32_t *group_of = assign_groups(ctx, graph, components);
    score = score ? score : guess_scores(ctx, graph, components);
    if (!origins || !groups || !group_of || !score)
        return HW_ERR_MEMORY;
    for (uint32_t sharer = 0; sharer < evidence->count; sharer++) {
        group *own = &groups[group_of[sharer]];
        bool root = components->of[sharer] == group_of[sharer];
        own->size++;
        if (own->size == 1 || root > own->led_from_root ||
            (root == own->led_from_root && outranks(evidence, score, sharer, own->leader))) {
            own->leader = sharer;
            own->led_from_root = root;
        }
    }
    uint32_t count = 0;
    for (const group *own = groups; own < groups + components->count; own++)
        if (own->size)
            origins[count++] = (hw_origin){evidence->id[own->leader],
                                           (double)own->size / evidence->count, own->size};
    qsort(origins, count, sizeof *origins, compare_origins);
    answer->origins = origins;
    answer->origin_count = count;
    hw_scratch_release(ctx, mark);
    return HW_OK;
}

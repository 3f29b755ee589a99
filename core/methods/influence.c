/* The mean size of a cascade from each candidate. One draw of the live edges serves them all. When
 * a search finds many nodes, whoever reaches its start reaches those too and need not walk them
 * again, which keeps a draw with a giant component close to linear. */
#include <string.h>

#include "methods/common/live.h"
#include "methods/scorers.h"

enum {
    DRAWS = 1000, /* a mean is then within about 3% of its deviation */
    MANY = 256 /* a smaller search is cheaper to repeat than to share; scores do not depend on it */
};

typedef struct counter {
    hw_live live;
    hw_live back;     /* the same live edges turned round, filled in only when they are needed */
    uint32_t *turned; /* each edge's index in back.graph */
    bool *behind;     /* reached from the start of a large search */
    uint32_t *counted, back_draw; /* the last draw that each node, and `back`, took part in */
    uint32_t draw;
    double *total;
} counter;

static hw_status create_counter(hw_context *ctx, const hw_digraph *graph, uint64_t seed,
                                counter *work) {
    HW_TRY(hw_live_create(ctx, graph, seed, &work->live));
    work->counted = hw_scratch_zero(ctx, graph->count, sizeof *work->counted);
    return work->counted ? HW_OK : HW_ERR_MEMORY;
}

static hw_status create_back(hw_context *ctx, counter *work) {
    const hw_digraph *graph = &work->live.graph;
    uint32_t edges = graph->start[graph->count], *origin;
    hw_digraph reversed;
    HW_TRY(hw_digraph_reverse(ctx, graph, &reversed, &origin));
    HW_TRY(hw_live_create(ctx, &reversed, 0, &work->back));
    work->behind = hw_scratch_zero(ctx, graph->count, sizeof *work->behind);
    work->turned = hw_scratch(ctx, edges, sizeof *work->turned);
    if (!work->behind || !work->turned)
        return HW_ERR_MEMORY;
    for (uint32_t edge = 0; edge < edges; edge++)
        work->turned[origin[edge]] = edge;
    return HW_OK;
}

static hw_status turn_round(hw_context *ctx, counter *work) {
    const hw_live *live = &work->live;
    hw_live *back = &work->back;
    if (!work->turned)
        HW_TRY(create_back(ctx, work));
    memset(back->degree, 0, live->graph.count * sizeof *back->degree);
    for (uint32_t node = 0; node < live->graph.count; node++) {
        for (uint32_t i = 0; i < live->degree[node]; i++) {
            uint32_t edge = live->edge[live->graph.start[node] + i];
            uint32_t target = live->graph.target[edge];
            back->edge[back->graph.start[target] + back->degree[target]] = work->turned[edge];
            back->degree[target]++;
        }
    }
    work->back_draw = work->draw;
    return HW_OK;
}

/* Counts for all who reach `pivot`, from which the latest search started. */
static hw_status count_ancestors(hw_context *ctx, counter *work, uint32_t pivot) {
    hw_live *live = &work->live;
    if (work->back_draw != work->draw)
        HW_TRY(turn_round(ctx, work));
    uint32_t shared = live->found_count;
    for (uint32_t i = 0; i < shared; i++)
        work->behind[live->found[i]] = true;
    hw_live_search(&work->back, pivot, NULL, false);
    for (uint32_t i = 0; i < work->back.found_count; i++) {
        uint32_t node = work->back.found[i];
        if (work->counted[node] == work->draw)
            continue;
        work->counted[node] = work->draw;
        work->total[node] += shared;
        if (work->behind[node])
            continue;
        hw_live_search(live, node, work->behind, false);
        work->total[node] += live->found_count;
        HW_TRY(hw_live_check(ctx, live));
    }
    hw_live_search(live, pivot, NULL, false);
    for (uint32_t i = 0; i < shared; i++)
        work->behind[live->found[i]] = false;
    return HW_OK;
}

static hw_status count_draw(hw_context *ctx, counter *work) {
    hw_live *live = &work->live;
    for (uint32_t node = 0; node < live->graph.count; node++)
        hw_live_draw(live, node, 1);
    for (uint32_t node = 0; node < live->graph.count; node++) {
        if (live->degree[node] == 0) {
            work->total[node]++;
        } else if (work->counted[node] != work->draw) {
            hw_live_search(live, node, NULL, false);
            work->counted[node] = work->draw;
            work->total[node] += live->found_count;
            if (live->found_count >= MANY)
                HW_TRY(count_ancestors(ctx, work, node));
        }
        HW_TRY(hw_live_check(ctx, live));
    }
    return HW_OK;
}

hw_status hw_score_influence(hw_context *ctx, const hw_digraph *graph, const hw_query *query,
                             hw_scores *scores, hw_answer *answer) {
    (void)answer;
    counter work = {.total = scores->score};
    HW_TRY(create_counter(ctx, graph, query->seed, &work));
    for (work.draw = 1; work.draw <= DRAWS; work.draw++)
        HW_TRY(count_draw(ctx, &work));
    return HW_OK;
}

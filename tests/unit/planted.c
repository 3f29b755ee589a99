#include "planted.h"

#include <gsl/gsl_randist.h>
#include <math.h>

#include "base/sort.h"

planted planted_begin(hw_context *ctx, uint32_t count, uint64_t seed) {
    planted plan = {.ctx = ctx, .count = count, .rng = hw_random_create(ctx, seed, 2)};
    plan.answer = hw_scratch(ctx, count, sizeof *plan.answer);
    assert_true(plan.rng && plan.answer);
    for (uint32_t node = 0; node < count; node++)
        plan.answer[node] = 0.1 + gsl_rng_uniform(plan.rng);
    return plan;
}

void plant_cycle(planted *plan, const uint32_t *nodes, uint32_t length, double weight) {
    weight *= 0.5 + gsl_rng_uniform(plan->rng);
    weight *= pow(10, -plan->decades * gsl_rng_uniform(plan->rng));
    assert_ok(plan->ctx, hw_reserve(plan->ctx, &plan->flows, &plan->capacity,
                                    plan->flow_count + length, sizeof *plan->flows));
    for (uint32_t i = 0; i < length; i++)
        if (nodes[i] != nodes[(i + 1) % length])
            plan->flows[plan->flow_count++] =
                (test_edge){nodes[i], nodes[(i + 1) % length], weight};
}

void plant_link(planted *plan, uint32_t one, uint32_t other, double weight) {
    plant_cycle(plan, (uint32_t[]){one, other}, 2, weight);
}

void plant_cluster(planted *plan, uint32_t first, uint32_t count, uint32_t degree) {
    uint32_t *order = hw_scratch(plan->ctx, count, sizeof *order);
    assert_non_null(order);
    for (uint32_t i = 0; i < count; i++)
        order[i] = first + i;
    for (uint32_t cycle = 0; cycle < degree; cycle++) {
        gsl_ran_shuffle(plan->rng, order, count, sizeof *order);
        plant_cycle(plan, order, count, 1);
    }
}

void plant_lattice(planted *plan, uint32_t width) {
    for (uint64_t step = 1; step < plan->count; step *= width)
        for (uint32_t node = 0; node + step < plan->count; node++)
            if (node / step % width + 1 < width)
                plant_link(plan, node, node + (uint32_t)step, 1);
}

hw_digraph planted_finish(planted *plan) {
    hw_context *ctx = plan->ctx;
    uint32_t flows = (uint32_t)plan->flow_count, made = 0;
    hw_digraph graph;
    assert_ok(ctx, hw_digraph_create(ctx, plan->count, flows, &graph));
    hw_keyed *order = hw_scratch(ctx, flows, sizeof *order);
    assert_non_null(order);
    for (uint32_t i = 0; i < flows; i++)
        order[i] = (hw_keyed){plan->flows[i].target, i};
    assert_ok(ctx, hw_sort_keyed(ctx, order, flows));
    for (uint32_t i = 0; i < flows; i++)
        order[i].key = plan->flows[order[i].value].source;
    assert_ok(ctx, hw_sort_keyed(ctx, order, flows));
    double total = 0;
    for (uint32_t node = 0, at = 0; node < plan->count; node++) {
        for (; at < flows && order[at].key == node; at++) {
            test_edge flow = plan->flows[order[at].value];
            if (made == graph.start[node] || graph.target[made - 1] != flow.target) {
                graph.target[made] = flow.target;
                graph.weight[made++] = 0;
            }
            graph.weight[made - 1] += flow.weight / plan->answer[flow.target];
        }
        graph.start[node + 1] = made;
        total += plan->answer[node];
    }
    for (uint32_t node = 0; node < plan->count; node++)
        plan->answer[node] /= total;
    hw_free(plan->flows);
    plan->flows = NULL;
    return graph;
}

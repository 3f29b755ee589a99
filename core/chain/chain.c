/* The order in which the solvers are tried, cheapest first, and the check on what they give. */
#include "chain/chain.h"

#include <assert.h>

#include "base/parallel.h"
#include "base/shares.h"
#include "chain/reduce.h"
#include "chain/solvers.h"

#define MOST_RESIDUAL 1e-9      /* far above what a solver that vouches for its answer leaves */
#define LAST_RESORT_BUDGET 1e10 /* nanoseconds: a third of the default deadline */

/* These choose among solvers by their cost. They change an answer's rounding and no more. */
enum {
    TINY_STATES = 40,       /* no sparse step pays on so few */
    SMALL_STATES = 160,     /* nor one that adds moves */
    WELL_LINKED = 5,        /* moves a state, from which sweeps are tried before any elimination */
    FIRST_SWEEPS = 60,      /* three times what a random graph needs */
    CORE_SWEEPS = 400,      /* then aggregation is cheaper */
    MULTILEVEL_COST = 3000, /* nanoseconds for each move */
    MOST_DIRECT_MOVES = 1500000,
    STATES_PER_PART = 1 << 14 /* of the last check, for one thread */
};

static hw_status solve_core(hw_context *ctx, const hw_rates *core, hw_wide *mass,
                            hw_solver_report *report) {
    HW_TRY(hw_solve_narrowed(ctx, core, (hw_effort){CORE_SWEEPS, SMALL_STATES}, mass, report));
    double moves = core->start[core->count];
    if (!report->name && moves <= MOST_DIRECT_MOVES)
        HW_TRY(hw_solve_direct(ctx, core, MULTILEVEL_COST * moves, mass, report));
    if (!report->name)
        HW_TRY(hw_solve_multilevel(ctx, core, mass, report));
    if (!report->name)
        HW_TRY(hw_solve_direct(ctx, core, LAST_RESORT_BUDGET, mass, report));
    return HW_OK;
}

static hw_status solve_by_reduction(hw_context *ctx, const hw_digraph *graph, double *gamma,
                                    hw_solver_report *report) {
    hw_wide *mass = hw_scratch(ctx, graph->count, sizeof *mass), most = HW_WIDE_NOTHING;
    if (!mass)
        return HW_ERR_MEMORY;
    hw_rates rates;
    hw_reduction reduced;
    HW_TRY(hw_rates_widen(ctx, graph, &rates));
    HW_TRY(hw_reduce(ctx, &rates, HW_REDUCE_CHEAP, INFINITY, &reduced));
    HW_TRY(solve_core(ctx, &reduced.core, reduced.core_mass, report));
    if (!report->name)
        return HW_OK;
    hw_reduction_expand(&reduced, mass);
    for (uint32_t state = 0; state < graph->count; state++)
        most = hw_wide_less(most, mass[state]) ? mass[state] : most;
    for (uint32_t state = 0; state < graph->count; state++)
        gamma[state] = hw_wide_ratio(mass[state], most);
    return HW_OK;
}

/* Some nodes' flow in, and how far that is from their flow out. */
typedef struct balance {
    double flow, excess;
} balance;

typedef struct balance_check {
    const hw_digraph *graph;
    const double *leaving, *gamma;
    balance *parts;
} balance_check;

static hw_status check_part(hw_context *ctx, void *state, void *workspace, size_t part) {
    (void)ctx, (void)workspace;
    const balance_check *self = state;
    const hw_digraph graph = *self->graph;
    const double *gamma = self->gamma;
    size_t first = part * STATES_PER_PART;
    size_t end = first + STATES_PER_PART < graph.count ? first + STATES_PER_PART : graph.count;
    bool fetch = graph.start[graph.count] - graph.start[end] >= HW_EDGES_AHEAD;
    balance sum = {0};
    for (size_t node = first; node < end; node++) {
        double inflow = 0;
        for (size_t edge = graph.start[node]; edge < graph.start[node + 1]; edge++) {
            if (fetch)
                __builtin_prefetch(&gamma[graph.target[edge + HW_EDGES_AHEAD]]);
            inflow += graph.weight[edge] * gamma[graph.target[edge]];
        }
        sum.flow += inflow;
        sum.excess += fabs(inflow - gamma[node] * self->leaving[node]);
    }
    self->parts[part] = sum;
    return HW_OK;
}

/* Scales gamma to sum to 1, and finds the share of the flow that is out of balance. */
static hw_status check(hw_context *ctx, const hw_digraph *graph, const double *leaving,
                       double *gamma, double *residual) {
    size_t parts = graph->count / STATES_PER_PART + 1;
    balance_check self = {graph, leaving, gamma, hw_scratch(ctx, parts, sizeof(balance))};
    if (!self.parts)
        return HW_ERR_MEMORY;
    double flow = HW_LEAST_FLOW, excess = 0;
    hw_scale_to_one(gamma, graph->count);
    HW_TRY(hw_parallel_for(ctx, &(hw_loop){.count = parts, .state = &self, .step = check_part}));
    for (size_t part = 0; part < parts; part++) {
        flow += self.parts[part].flow;
        excess += self.parts[part].excess;
    }
    *residual = excess / flow;
    return HW_OK;
}

static hw_status solve(hw_context *ctx, const hw_digraph *graph, const double *leaving,
                       double *gamma, hw_solver_report *report) {
    bool well_linked = graph->start[graph->count] / WELL_LINKED >= graph->count;
    if (well_linked || graph->count <= TINY_STATES) {
        hw_effort effort = {FIRST_SWEEPS, 2 * TINY_STATES};
        HW_TRY(hw_solve_doubles(ctx, graph, leaving, effort, gamma, report));
    }
    if (!report->name)
        HW_TRY(solve_by_reduction(ctx, graph, gamma, report));
    if (report->name)
        HW_TRY(check(ctx, graph, leaving, gamma, &report->residual));
    if (report->residual <= MOST_RESIDUAL)
        return HW_OK;
    return hw_fail(ctx, HW_ERR_UNPROCESSABLE, "not_converged",
                   "The scores of these %u candidates could not be computed accurately: there are "
                   "too many to solve exactly, and they are too weakly linked for iteration. Ask "
                   "about fewer sharers, or remove edges of negligible weight from the graph.",
                   graph->count);
}

hw_status hw_chain_solve_given(hw_context *ctx, const hw_digraph *graph, const double *in_weights,
                               double *gamma, hw_solver_report *report) {
    assert(graph->count > 0);
    *report = (hw_solver_report){.residual = NAN};
    hw_mark mark = hw_scratch_mark(ctx);
    hw_status status = solve(ctx, graph, in_weights, gamma, report);
    hw_scratch_release(ctx, mark);
    return status;
}

hw_status hw_chain_solve(hw_context *ctx, const hw_digraph *graph, double *gamma,
                         hw_solver_report *report) {
    hw_mark mark = hw_scratch_mark(ctx);
    const double *in_weights = hw_digraph_in_weights(ctx, graph);
    hw_status status =
        in_weights ? hw_chain_solve_given(ctx, graph, in_weights, gamma, report) : HW_ERR_MEMORY;
    hw_scratch_release(ctx, mark);
    return status;
}

/* The order in which the solvers are tried, cheapest first, and the check on what they give. */
#include "chain/chain.h"

#include "chain/reduce.h"
#include "chain/solvers.h"

#define MOST_RESIDUAL 1e-9
#define LAST_RESORT_BUDGET 1e10

enum {
    TINY_STATES = 40,   /* no sparse step pays on so few */
    SMALL_STATES = 160, /* nor one that adds moves */
    WELL_LINKED = 5,    /* moves a state, from which sweeps are tried before any elimination */
    FIRST_SWEEPS = 60,
    CORE_SWEEPS = 400,
    MULTILEVEL_COST = 3000, /* nanoseconds for each move */
    MOST_DIRECT_MOVES = 1500000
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

/* Scales gamma to sum to 1, and returns the share of the flow that is out of balance. */
static double check(const hw_digraph *graph, const double *leaving, double *gamma) {
    double total = 0, flow = HW_LEAST_FLOW, excess = 0;
    for (uint32_t node = 0; node < graph->count; node++)
        total += gamma[node];
    for (uint32_t node = 0; node < graph->count; node++)
        gamma[node] /= total;
    for (uint32_t node = 0; node < graph->count; node++) {
        double inflow = 0;
        for (uint32_t edge = graph->start[node]; edge < graph->start[node + 1]; edge++)
            inflow += graph->weight[edge] * gamma[graph->target[edge]];
        flow += inflow;
        excess += fabs(inflow - gamma[node] * leaving[node]);
    }
    return excess / flow;
}

static hw_status solve(hw_context *ctx, const hw_digraph *graph, double *gamma,
                       hw_solver_report *report) {
    const double *leaving = hw_digraph_in_weights(ctx, graph);
    if (!leaving)
        return HW_ERR_MEMORY;
    bool well_linked = graph->start[graph->count] / WELL_LINKED >= graph->count;
    if (well_linked || graph->count <= TINY_STATES) {
        hw_effort effort = {FIRST_SWEEPS, 2 * TINY_STATES};
        HW_TRY(hw_solve_doubles(ctx, graph, leaving, effort, gamma, report));
    }
    if (!report->name)
        HW_TRY(solve_by_reduction(ctx, graph, gamma, report));
    if (report->name)
        report->residual = check(graph, leaving, gamma);
    if (report->residual <= MOST_RESIDUAL)
        return HW_OK;
    return hw_fail(ctx, HW_ERR_UNPROCESSABLE, "not_converged",
                   "The scores of these %u candidates could not be computed accurately: there are "
                   "too many to solve exactly, and they are too weakly linked for iteration. Ask "
                   "about fewer sharers, or remove edges of negligible weight from the graph.",
                   graph->count);
}

hw_status hw_chain_solve(hw_context *ctx, const hw_digraph *graph, double *gamma,
                         hw_solver_report *report) {
    *report = (hw_solver_report){.residual = NAN};
    hw_mark mark = hw_scratch_mark(ctx);
    hw_status status = solve(ctx, graph, gamma, report);
    hw_scratch_release(ctx, mark);
    return status;
}

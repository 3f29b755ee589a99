/* The choice between the two solvers that work in plain doubles. */
#include "chain/solvers.h"

enum {
    FEWEST_SWEEPS = 24 /* hardly any chain converges in fewer */
};

hw_status hw_solve_doubles(hw_context *ctx, const hw_digraph *graph, const double *leaving,
                           hw_effort effort, double *mass, hw_solver_report *report) {
    double worth =
        hw_dense_cost(graph->count) / hw_sweep_cost(graph->count, graph->start[graph->count]);
    uint32_t sweeps = worth < effort.sweeps ? (uint32_t)worth : effort.sweeps;
    /* A sweep needs a move into every state, which a lone one lacks. */
    if (sweeps >= FEWEST_SWEEPS && graph->count > 1)
        HW_TRY(hw_solve_sweeps(ctx, graph, leaving, sweeps, mass, report));
    if (report->name || graph->count > effort.dense_states)
        return HW_OK;
    return hw_solve_dense(ctx, graph, leaving, hw_vectors_available(), mass, report);
}

hw_status hw_solve_narrowed(hw_context *ctx, const hw_rates *rates, hw_effort effort, hw_wide *mass,
                            hw_solver_report *report) {
    uint32_t count = rates->count, moves = rates->start[count];
    if (count == 1) {
        mass[0] = HW_WIDE_ONE;
        report->name = "gth";
        return HW_OK;
    }
    hw_mark mark = hw_scratch_mark(ctx);
    hw_digraph steps = {count, rates->start, rates->from, hw_scratch(ctx, moves, sizeof(double))};
    double *visits = hw_scratch(ctx, count, sizeof *visits);
    double *ones = hw_scratch(ctx, count, sizeof *ones);
    hw_wide *leaving = hw_scratch(ctx, count, sizeof *leaving);
    if (!steps.weight || !visits || !ones || !leaving)
        return HW_ERR_MEMORY;
    hw_rates_leaving(rates, leaving);
    for (uint32_t move = 0; move < moves; move++)
        steps.weight[move] = hw_wide_ratio(rates->rate[move], leaving[rates->from[move]]);
    for (uint32_t state = 0; state < count; state++)
        ones[state] = 1;
    HW_TRY(hw_solve_doubles(ctx, &steps, ones, effort, visits, report));
    for (uint32_t state = 0; report->name && state < count; state++)
        mass[state] = hw_wide_over(hw_wide_of(visits[state]), leaving[state]);
    hw_scratch_release(ctx, mark);
    return HW_OK;
}

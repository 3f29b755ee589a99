/* Elimination from start to finish, which is accurate whatever the chain. */
#include "chain/reduce.h"
#include "chain/solvers.h"

/* For a core whose flows are too far apart for doubles. */
static hw_status solve_wide(hw_context *ctx, const hw_rates *rates, double budget, hw_wide *mass,
                            hw_solver_report *report) {
    hw_reduction rest;
    HW_TRY(hw_reduce(ctx, rates, HW_REDUCE_COMPLETE, budget, &rest));
    if (rest.core.count == 1) {
        rest.core_mass[0] = HW_WIDE_ONE;
        hw_reduction_expand(&rest, mass);
        report->name = "gth";
    }
    return HW_OK;
}

hw_status hw_solve_direct(hw_context *ctx, const hw_rates *rates, double budget, hw_wide *mass,
                          hw_solver_report *report) {
    hw_mark mark = hw_scratch_mark(ctx);
    hw_reduction reduced;
    HW_TRY(hw_reduce(ctx, rates, HW_REDUCE_THOROUGH, budget, &reduced));
    if (hw_dense_cost(reduced.core.count) <= budget) {
        hw_effort dense = {.dense_states = reduced.core.count};
        HW_TRY(hw_solve_narrowed(ctx, &reduced.core, dense, reduced.core_mass, report));
        if (!report->name)
            HW_TRY(solve_wide(ctx, &reduced.core, budget, reduced.core_mass, report));
    }
    if (report->name)
        hw_reduction_expand(&reduced, mass);
    hw_scratch_release(ctx, mark);
    return HW_OK;
}

/* Dense elimination after Grassmann, Taksar and Heyman. */
#include <math.h>

#include "chain/chain.h"

hw_status hw_chain_solve(hw_context *ctx, const hw_digraph *graph, double *gamma,
                         hw_solver_report *report) {
    size_t count = graph->count;
    hw_mark mark = hw_scratch_mark(ctx);
    double *rate = hw_scratch_zero(ctx, count * count, sizeof *rate), total = 1;
    if (!rate)
        return HW_ERR_MEMORY;
    for (uint32_t node = 0; node < count; node++)
        for (uint32_t edge = graph->start[node]; edge < graph->start[node + 1]; edge++)
            rate[graph->target[edge] * count + node] = graph->weight[edge];
    for (size_t pivot = count - 1; pivot > 0; pivot--) {
        HW_TRY(hw_check(ctx));
        double out = 0;
        for (size_t j = 0; j < pivot; j++)
            out += rate[pivot * count + j];
        for (size_t i = 0; i < pivot; i++) {
            double share = rate[i * count + pivot] /= out;
            for (size_t j = 0; share > 0 && j < pivot; j++)
                rate[i * count + j] += share * rate[pivot * count + j];
        }
    }
    gamma[0] = 1;
    for (size_t j = 1; j < count; j++) {
        gamma[j] = 0;
        for (size_t i = 0; i < j; i++)
            gamma[j] += gamma[i] * rate[i * count + j];
        total += gamma[j];
    }
    for (size_t i = 0; i < count; i++)
        gamma[i] /= total;
    *report = (hw_solver_report){"gth", NAN, 0};
    hw_scratch_release(ctx, mark);
    return HW_OK;
}

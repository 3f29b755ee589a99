#include "chain/rates.h"

hw_status hw_rates_create(hw_context *ctx, uint32_t count, size_t moves, hw_rates *rates) {
    rates->count = count;
    rates->start = hw_scratch(ctx, (size_t)count + 1, sizeof *rates->start);
    rates->from = hw_scratch(ctx, moves, sizeof *rates->from);
    rates->rate = hw_scratch(ctx, moves, sizeof *rates->rate);
    if (!rates->start || !rates->from || !rates->rate)
        return HW_ERR_MEMORY;
    rates->start[0] = 0;
    return HW_OK;
}

hw_status hw_rates_widen(hw_context *ctx, const hw_digraph *graph, hw_rates *rates) {
    uint32_t moves = graph->start[graph->count];
    hw_wide *rate = hw_scratch(ctx, moves, sizeof *rate);
    if (!rate)
        return HW_ERR_MEMORY;
    for (uint32_t move = 0; move < moves; move++)
        rate[move] = hw_wide_of(graph->weight[move]);
    *rates = (hw_rates){graph->count, graph->start, graph->target, rate};
    return HW_OK;
}

void hw_rates_leaving(const hw_rates *rates, hw_wide *leaving) {
    for (uint32_t state = 0; state < rates->count; state++)
        leaving[state] = HW_WIDE_NOTHING;
    for (uint32_t move = 0, end = rates->start[rates->count]; move < end; move++)
        leaving[rates->from[move]] = hw_wide_plus(leaving[rates->from[move]], rates->rate[move]);
}

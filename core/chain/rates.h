/* A chain whose rates may lie outside a double's range, as those left by elimination do. */
#ifndef HW_CHAIN_RATES_H
#define HW_CHAIN_RATES_H

#include <string.h>

#include "chain/wide.h"
#include "graph/digraph.h"

/* Laid out as the graph that it comes from: row u lists the moves into u. All is in scratch. */
typedef struct hw_rates {
    uint32_t count;
    uint32_t *start, *from;
    hw_wide *rate;
} hw_rates;

/* Room for `count` states and `moves` moves; only start[0] is set. */
hw_status hw_rates_create(hw_context *ctx, uint32_t count, size_t moves, hw_rates *rates);
/* The chain of `graph`, whose index arrays it shares. */
hw_status hw_rates_widen(hw_context *ctx, const hw_digraph *graph, hw_rates *rates);
/* The total rate out of each state. */
void hw_rates_leaving(const hw_rates *rates, hw_wide *leaving);

/* The flow along the moves of one row when the states hold `mass`. */
static inline hw_wide hw_rates_inflow(const hw_rates *rates, uint32_t row, const hw_wide *mass) {
    uint32_t move = rates->start[row];
    hw_wide sum = hw_wide_times(rates->rate[move], mass[rates->from[move]]);
    while (++move < rates->start[row + 1])
        sum = hw_wide_plus(sum, hw_wide_times(rates->rate[move], mass[rates->from[move]]));
    return sum;
}

/* Fills a chain row by row, merging moves from the same state and dropping loops. */
typedef struct hw_row_writer {
    hw_rates rates;
    uint32_t *slot; /* for each state, one past where a move from it was last written */
    uint32_t row, first, made;
} hw_row_writer;

/* `slot` is workspace for as many entries as there are states. */
static inline hw_row_writer hw_rates_write(const hw_rates *rates, uint32_t *slot) {
    return (hw_row_writer){.rates = *rates, .slot = memset(slot, 0, rates->count * sizeof *slot)};
}

static inline void hw_row_add(hw_row_writer *writer, uint32_t from, hw_wide rate) {
    uint32_t slot = writer->slot[from];
    if (slot > writer->first) {
        writer->rates.rate[slot - 1] = hw_wide_plus(writer->rates.rate[slot - 1], rate);
    } else if (from != writer->row) {
        writer->rates.from[writer->made] = from;
        writer->rates.rate[writer->made] = rate;
        writer->slot[from] = ++writer->made;
    }
}

static inline void hw_row_end(hw_row_writer *writer) {
    writer->rates.start[++writer->row] = writer->first = writer->made;
}

#endif

/* How a fit by simulation draws its training cases. Requests that look alike are of one kind, and
 * each kind has its own fit, made on first use and kept with the network. */
#ifndef HW_MODEL_RANKER_SCENARIO_H
#define HW_MODEL_RANKER_SCENARIO_H

#include "model/ranker/training.h"
#include "spread/spreader.h"

typedef struct hw_scenario {
    uint32_t kinds; /* at most half of HW_NETWORK_FITS, over both scenarios */
    /* From 0 to kinds - 1. A drawn case that turns out to be of another kind is passed over. */
    uint32_t (*kind_of)(const hw_case *inquiry, const hw_order *order);
    /* Makes a case in scratch that is likely to be of `kind`, and begins late if `late`. The
     * spreader has its graph and rng; its other settings are the scenario's, and last from draw to
     * draw. The result must depend on those alone, and the work be bounded. */
    hw_status (*draw)(hw_context *ctx, hw_spreader *spreader, uint32_t kind, bool late,
                      hw_training_case *drawn);
    /* What measuring a case's signals costs, in about nanoseconds. A fit counts work, not time. */
    double (*cost)(const hw_candidates *candidates);
} hw_scenario;

extern const hw_scenario hw_scenario_finished, hw_scenario_ongoing;
/* The kinds of the first that are worth fitting ahead, commonest first; UINT32_MAX past the last.
 */
uint32_t hw_usual_kind_at(size_t index);

#endif

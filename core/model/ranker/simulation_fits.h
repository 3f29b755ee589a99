/* The ranker as fitted on cascades simulated on the network's own graph. */
#ifndef HW_MODEL_RANKER_SIMULATION_FITS_H
#define HW_MODEL_RANKER_SIMULATION_FITS_H

#include "model/ranker/ranker.h"

/* The fit for cases like this one, which lives as long as the network. The first call for a kind
 * makes it, from a fixed seed and a fixed amount of work. */
hw_status hw_simulation_fit_find(hw_context *ctx, const hw_case *inquiry, const hw_order *order,
                                 bool late, const hw_ranker **ranker);

/* Makes the fits of the usual kinds. */
hw_status hw_simulation_fits_prepare(hw_context *ctx, hw_network *network);

#endif

/* Rehearsals: cascades simulated on the graph, partly hidden, and scored. */
#ifndef HW_MODEL_FOREST_REHEARSE_H
#define HW_MODEL_FOREST_REHEARSE_H

#include "model/forest/forest.h"

typedef struct hw_setting {
    hw_completeness actual; /* how much is left to be seen */
    hw_completeness stated; /* how much the method is told: the same, or NAN */
} hw_setting;

typedef struct hw_rehearsal {
    float *log_score; /* of each candidate, less the best one's; in scratch */
    uint32_t count;
    float source; /* the same for the true source; -INFINITY if it was ruled out */
    bool whole;   /* the gaps went unnoticed, so the scores will not be tempered */
} hw_rehearsal;

/* As many as a fixed amount of work allows, about a quarter of a second's: it may be none. The
 * result, in scratch, depends on the graph and the setting alone. */
hw_status hw_rehearse(hw_context *ctx, hw_network *network, hw_setting setting,
                      hw_rehearsal **rehearsals, uint32_t *count);

#endif

/* Several accounts that started one message independently. */
#ifndef HW_MODEL_STARTERS_STARTERS_H
#define HW_MODEL_STARTERS_STARTERS_H

#include "model/signals/candidates.h"

/* Sets answer->starters as the query's `sources` asks. `probability` is each candidate's chance of
 * being the source if there is just one. Cost follows the sharers' edges. */
hw_status hw_starters_find(hw_context *ctx, const hw_candidates *candidates,
                           const double *probability, hw_answer *answer);

#endif

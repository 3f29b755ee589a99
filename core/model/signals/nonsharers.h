/* What an unlisted source leaves unexplained: its followers who did not share. */
#ifndef HW_MODEL_SIGNALS_NONSHARERS_H
#define HW_MODEL_SIGNALS_NONSHARERS_H

#include "model/signals/candidates.h"

/* Adds to each unlisted candidate s's value the logarithm of
 *
 *     prod over unlisted followers x of (1 - q p(s→x))  /  prod over listed v of (1 - q p(v→s)),
 *
 * where q, below 1, is the chance that a share is noticed. The divisor is there because the sharers
 * that s follows did not fail to pass the message to it, if it had the message first. */
void hw_add_nonsharers(const hw_candidates *candidates, double noticed, double *values);

#endif

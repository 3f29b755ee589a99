/* Expectation-maximisation of the edges into one account. */
#ifndef HW_MODEL_LEARN_EM_H
#define HW_MODEL_LEARN_EM_H

#include "model/learn/exposures.h"

/* The expected counts from which the shared parameters are estimated, summed over receivers. */
typedef struct hw_em_counts {
    hw_delay_counts delays;
    double activations, off_graph; /* shares, and those that came along no uploaded edge */
    double log_likelihood;         /* of each trial, as the others predict it */
} hw_em_counts;

/* Brings the senders' successes and failures to their fixed point, in at most `iterations`. Adds to
 * `counts`, unless that is NULL. An iteration is O(exposures). */
hw_status hw_em_iterate(hw_context *ctx, hw_receiver *receiver, const hw_delay *delay,
                        uint32_t iterations, hw_em_counts *counts);

/* The M-step: the mean of the edge's Beta posterior. */
static inline double hw_sender_probability(const hw_sender *sender, double successes,
                                           double failures) {
    return (successes + sender->prior_trials * sender->prior) /
           (successes + failures + sender->prior_trials);
}

#endif

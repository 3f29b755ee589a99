/* Draws explanations of a list: for every sharer, whom it had the message from. */
#ifndef HW_MODEL_STARTERS_SAMPLER_H
#define HW_MODEL_STARTERS_SAMPLER_H

#include "model/signals/candidates.h"

/* The weight of each way in which a candidate may have come by the message. */
typedef struct hw_causes {
    uint32_t sharers;   /* the nodes from here on are unlisted, and can only have started it */
    hw_digraph parents; /* a node's row holds those who may have passed it the message */
    double *start;      /* it started it */
    double *gap;        /* it had it from someone or by some edge unseen, per unit of gap_rate */
    double gap_rate;    /* the share of the data that is missing, or NAN to infer it */
    uint32_t sources;   /* as in hw_query */
} hw_causes;

/* In scratch. `listed` is the chance beforehand that a starter is on the list. */
hw_status hw_causes_weigh(hw_context *ctx, const hw_candidates *candidates,
                          const double *probability, double listed, hw_causes *causes);

/* A row for each draw, with each node's starter: HW_NO_NODE if it leads back to a gap, or is
 * unlisted and took no part. */
typedef struct hw_draws {
    uint32_t count, nodes;
    uint32_t *starter;
} hw_draws;

/* In scratch. */
hw_status hw_causes_sample(hw_context *ctx, const hw_causes *causes, uint64_t seed,
                           hw_draws *draws);

#endif

/* Builds the learned edges row by row. A row is either learned, or kept from earlier edges. */
#ifndef HW_MODEL_LEARN_ROWS_H
#define HW_MODEL_LEARN_ROWS_H

#include <math.h>

#include "model/learn/exposures.h"

/* The receiver of a kept row is in the same cascades as before. So each cascade that one of its
 * senders has gained or lost is a sure failure more or less, and only the denominator moves. */
typedef struct hw_kept_rows {
    const hw_learned_edges *edges;
    const uint32_t *old_row;    /* for each account; HW_NO_NODE if it is to be learned */
    const uint32_t *renumbered; /* for each old account; HW_NO_NODE if it is gone */
    const float *gained;        /* for each account, the change in its number of cascades */
} hw_kept_rows;

/* The probability of the kept `edge`, once its sender is in `gained` more cascades. */
static inline double hw_kept_probability(const hw_learned_edges *edges, uint32_t edge,
                                         double gained) {
    double before = edges->trials[edge], now = before + gained;
    double probability = edges->senders->value[edge] * (now > 1 ? before / now : before);
    return fmin(fmax(probability, HW_LEAST_PROBABLE), 1);
}

/* Sets `senders` and `trials`, with a row for each account or, if the problem leaves a cascade out,
 * for each of that cascade's shares. With a NULL `kept`, every row is learned. It uses scratch. */
hw_status hw_edges_build(hw_context *ctx, const hw_em_problem *problem, const hw_kept_rows *kept,
                         hw_learned_edges *edges);

#endif

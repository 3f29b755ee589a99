/* Each account's chance of being the source, from an open case. */
#ifndef HW_DETECT_PROBABILITY_H
#define HW_DETECT_PROBABILITY_H

#include "model/ranker/ranker.h"

/* The chance beforehand that the source is listed, if a request gives no hint of it. */
#define HW_USUALLY_LISTED 0.8
/* With this many held-out cascades behind it, a fit on history is believed in full. */
#define HW_ENOUGH_CASCADES 50.0

/* A case, ranked. All of it is in scratch. */
typedef struct hw_ranking {
    hw_candidates candidates; /* all the sharers, and the unlisted accounts that were found */
    double *probability;      /* of each candidate; with `unknown`, they sum to 1 */
    double unknown;
    /* With history, each probability before the request's `prior` is the product of these two. */
    double *pattern, *past;
    /* What the ranker saw, which lacks the strangers. `measured` is NULL if no ranker ran. */
    hw_candidates known;
    hw_measured *measured;
    const hw_ranker *ranker;
} hw_ranking;

/* The chance beforehand that the source is listed, as the query states or implies it. */
double hw_source_listed(const hw_query *query);
/* Whether the paper's model holds as it stands: the evidence is a list with nothing said to be
 * missing, in which some sharer that the prior allows reaches all the others. */
bool hw_is_complete(const hw_case *inquiry);

/* Given the first five fields of its candidates, with a forest, fills in the ranking. `model` may
 * be NULL. Sets the answer's source_listed, credible_basis and learned_from, and may warn. Fails
 * with `all_ruled_out`. */
hw_status hw_ranking_make(hw_context *ctx, const hw_model *model, hw_ranking *ranking,
                          hw_answer *answer);

#endif

/* The scorers and rules that are not Markov chains, each in the file of its name. */
#ifndef HW_METHODS_SCORERS_H
#define HW_METHODS_SCORERS_H

#include "methods/common/method.h"

hw_scorer hw_score_random, hw_score_max_out_degree, hw_score_min_in_degree,
    hw_score_max_degree_ratio, hw_score_influence, hw_score_arborescence, hw_score_mcmc,
    hw_score_exact, hw_score_posterior, hw_score_jordan, hw_score_rumor_centrality;

hw_rule hw_rule_most_followers, hw_rule_most_followers_among_sharers, hw_rule_earliest,
    hw_rule_most_started, hw_rule_lpsi, hw_rule_lisn, hw_rule_netsleuth, hw_rule_pearson;

/* The scores of `netsleuth`, one for each sharer, of which the largest is 1. */
hw_status hw_netsleuth_vector(hw_context *ctx, const hw_case *inquiry, double tolerance,
                              double *vector);

#endif

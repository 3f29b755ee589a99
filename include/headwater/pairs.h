/* Pairs of accounts that shared the same messages within seconds of each other, as CooRTweet counts
 * them (Righetti and Balluff 2025). They are counted facts, and no verdict of coordination. */
#ifndef HEADWATER_PAIRS_H
#define HEADWATER_PAIRS_H

#include "headwater/text.h"

/* The shares to count in. An account may share a message more than once. */
typedef struct hw_pairs hw_pairs;

hw_status hw_pairs_create(hw_context *ctx, hw_pairs **pairs);
/* Accepts NULL. */
void hw_pairs_free(hw_pairs *pairs);
/* Copies the two ids. `time` is a number. */
hw_status hw_pairs_add(hw_context *ctx, hw_pairs *pairs, hw_text message, hw_text account,
                       double time);

typedef struct hw_pair {
    hw_text accounts[2]; /* in byte order; they last as long as the hw_pairs */
    uint32_t messages;
} hw_pair;

typedef struct hw_pair_rule {
    double within; /* seconds, inclusive */
    uint32_t least_messages;
    hw_text account; /* one of the two, however it is spelled; or empty for any */
} hw_pair_rule;

typedef hw_status hw_pair_visitor(hw_context *ctx, void *state, const hw_pair *pair);

/* Visits each pair once, in no order. Memory is O(shares), and time O(shares log shares) plus the
 * number of times that two shares fall within the period. */
hw_status hw_pairs_count(hw_context *ctx, hw_pairs *pairs, const hw_pair_rule *rule,
                         hw_pair_visitor *visit, void *state);

#endif

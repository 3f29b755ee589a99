/* How much each sign of a source counts. A sharer's score is proportional to the exponential of a
 * weighted sum of its signals, with the weights that best foretell held-out cascades. */
#ifndef HW_MODEL_BLEND_H
#define HW_MODEL_BLEND_H

#include "headwater/context.h"

/* All but HW_STRANGER are logarithms, or products of two. A change here needs a new version of the
 * stored model. */
enum {
    /* The spread pattern. */
    HW_UPLOADED_TREES, /* the forest's score on the uploaded graph */
    HW_LEARNED_TREES,  /* the sum over trees on the learned probabilities */
    HW_BRIDGED_TREES,  /* the same, also through the unlisted accounts that the forest found */
    HW_FOLLOWERS,
    HW_FOLLOWERS_BY_SIZE, /* a larger cascade takes more of them to set off */
    HW_FOLLOWED,
    HW_REACH,          /* the weight of its edges out */
    HW_FOLLOWERS_HERE, /* among the sharers */
    /* The account's past. */
    HW_STARTING,
    HW_EARLINESS,
    HW_EARLINESS_BY_SIZE, /* being first takes more in a larger cascade */
    HW_HEAD_TO_HEAD,
    HW_HEAD_TO_HEAD_BY_ACTIVITY,
    HW_RACE, /* see hw_era_race */
    HW_DATED_RACE,
    HW_ACTIVITY,
    HW_STRANGER,
    HW_SIGNALS,
    HW_FIRST_PAST = HW_STARTING
};

enum {
    HW_MOST_EXAMPLES = 1000,
    HW_LONGEST_EXAMPLE = 500 /* of a longer cascade, only so many first sharers are used */
};

typedef struct hw_signals {
    double of[HW_SIGNALS];
} hw_signals;

/* A held-out cascade. */
typedef struct hw_example {
    hw_signals *signals;
    uint32_t count, source;
    bool fragmented;
    double unlisted; /* as in hw_reading */
} hw_example;

typedef struct hw_blend {
    double weight[HW_SIGNALS];
    double fragmented; /* the share of the examples that were */
    double unlisted;   /* how far to believe the forest when it names an unlisted source */
    uint32_t examples;
    double ahead[HW_MOST_EXAMPLES]; /* for each, the score ranked above its source; ascending */
} hw_blend;

/* With no examples the weights are those that the fit is shrunk toward. O(signals given). */
hw_status hw_blend_fit(hw_context *ctx, const hw_example *examples, uint32_t count,
                       hw_blend *blend);

/* The exponential of each weighted sum of the signals `first` to `end`, scaled to sum to 1. */
void hw_blend_apply(const double *weight, int first, int end, const hw_signals *signals,
                    uint32_t count, double *shares);

/* The cumulative score that a set needs in order to have held the source in that share of the
 * examples; never less than `confidence`. */
double hw_blend_level(const hw_blend *blend, double confidence);

#endif

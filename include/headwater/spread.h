/* Simulated spread, and how well the methods find its source. Results are in scratch. */
#ifndef HEADWATER_SPREAD_H
#define HEADWATER_SPREAD_H

#include "headwater/detect.h"

/* The example graph: a few hundred named accounts in communities, the same on every run. */
hw_status hw_graph_demo(hw_context *ctx, hw_graph **graph);

typedef enum hw_spread_model {
    HW_INDEPENDENT_CASCADE,
    HW_LINEAR_THRESHOLD,
    HW_SI,
    HW_SIR
} hw_spread_model;

/* How long a message takes along an edge. Each law has mean 1. */
typedef enum hw_delay_law {
    HW_DELAY_STEP, /* time moves in whole steps */
    HW_DELAY_EXPONENTIAL,
    HW_DELAY_NORMAL,
    HW_DELAY_LOGNORMAL
} hw_delay_law;

typedef struct hw_simulation {
    hw_text source; /* empty for a uniform draw */
    hw_spread_model model;
    hw_delay_law delay;
    double recovery;             /* for SIR: a sharer's chance of stopping in each step, above 0 */
    uint32_t stop_at;            /* the size at which the spread is stopped; 0 for none */
    uint32_t min_size, max_size; /* cascades outside these are drawn again; max_size 0 for none */
    uint64_t seed;
} hw_simulation;

typedef struct hw_cascade {
    hw_text *active; /* in order of sharing: the source is first */
    double *time;    /* of each share, from 0 */
    uint32_t size;
    bool stopped;       /* it reached `stop_at` */
    hw_tree_edge *tree; /* size - 1 edges */
} hw_cascade;

hw_status hw_simulate(hw_context *ctx, const hw_graph *graph, const hw_simulation *simulation,
                      hw_cascade *cascade);

/* A method as evaluation runs it. */
typedef struct hw_contender {
    const hw_method *method;
    uint64_t steps; /* as in hw_query */
} hw_contender;

typedef struct hw_evaluation {
    const hw_contender *contenders;
    size_t contender_count;
    uint32_t trials;
    uint32_t min_size, max_size; /* max_size 0 for none */
    hw_spread_model model;
    hw_delay_law delay;
    double recovery;
    uint32_t stop_at; /* a past cascade is cut there too; the methods are told that it is ongoing */
    bool times;       /* the methods see them */
    bool via;         /* the methods see who reshared whom in a past cascade */
    double source_hidden; /* the chance that the source is left off the list */
    double late_start;    /* the chance that the source and the first tenth of the others are */
    bool untold;          /* the methods are told nothing of what is left out */
    /* Simulated cascades with one candidate are discarded, as in the paper, unless this is set or
     * evidence is hidden. */
    bool keep_certain;
    bool on_history;
    hw_completeness completeness; /* the share of sharers and edges left for methods to see */
    double confidence;
    uint64_t seed;
    double trial_seconds; /* longest for one detection; 0 for no limit */
    /* Optional: told the share of the work that is done, on the evaluating thread. */
    void (*progress)(void *state, double share);
    void *progress_state;
} hw_evaluation;

/* A mean with its 95% confidence interval. It is NAN throughout when there was nothing to average,
 * and the interval alone may be NAN when there was one value. */
typedef struct hw_estimate {
    double mean, low, high;
} hw_estimate;

enum {
    HW_CALIBRATION_BINS = 10
};

/* The trials whose top probability fell in one tenth of the range. */
typedef struct hw_calibration_bin {
    uint32_t trials;
    double claimed, actual; /* their mean top probability, and how often the top was right */
} hw_calibration_bin;

typedef struct hw_accuracy {
    uint32_t answered; /* a trial that the method refused counts as a miss */
    bool mostly_refused;
    hw_estimate top1, top3, top10, reciprocal_rank, hops;
    hw_estimate coverage, credible_size, top_score, milliseconds;
    /* The rest is empty for a method that gives no probabilities. */
    hw_estimate top_probability, credible_probability;
    hw_estimate confident_errors; /* wrong at a probability of 0.9 or more */
    hw_calibration_bin calibration[HW_CALIBRATION_BINS];
} hw_accuracy;

/* What a trial takes for the true source. */
typedef enum hw_truth {
    HW_TRUTH_SIMULATED, /* the account at which the simulation began */
    HW_TRUTH_RECORDED,  /* the author whom all the reshares lead to */
    HW_TRUTH_STATED,    /* the first sharer of an uploaded cascade */
    HW_TRUTH_EARLIEST,  /* the earliest collected post of a link or a wording */
    HW_TRUTHS
} hw_truth;

typedef struct hw_report {
    uint32_t trials, truths[HW_TRUTHS];
    uint64_t too_small, too_large, certain; /* cascades discarded */
    hw_accuracy *accuracy;                  /* one for each contender */
    hw_warnings warnings;
} hw_report;

/* Quick checks of what hw_evaluate would refuse at its start. */
hw_status hw_evaluation_check(hw_context *ctx, const hw_network *network,
                              const hw_evaluation *evaluation);
hw_status hw_evaluate(hw_context *ctx, hw_network *network, const hw_evaluation *evaluation,
                      hw_report *report);

#endif

/* What a method is, and the steps that all methods share. */
#ifndef HW_METHODS_COMMON_METHOD_H
#define HW_METHODS_COMMON_METHOD_H

#include "evidence/case.h"

/* A score ties with a higher one when it is at least this share of it. */
#define HW_TIE_RATIO (1 - 1e-9)

/* The candidates and their scores, in scratch. Optional arrays are NULL when they do not apply. */
typedef struct hw_scores {
    uint32_t count;
    hw_text *id;
    double *score; /* finite, not negative, on any scale; all 0 is a tie */
    double *stationary, *in_weight, *pattern, *past;
    bool *unlisted;
    const hw_digraph *graph; /* the edges among the candidates, from which a tie is explained */
} hw_scores;

/* Fills scores->score, already allocated, for the nodes of `graph`, and may add to the answer's
 * solver report and warnings. */
typedef hw_status hw_scorer(hw_context *ctx, const hw_digraph *graph, const hw_query *query,
                            hw_scores *scores, hw_answer *answer);
/* Scores from the whole case, however incomplete. `scores` comes as the sharers, all at 0, and may
 * be replaced by other candidates. */
typedef hw_status hw_rule(hw_context *ctx, const hw_case *inquiry, hw_scores *scores);
/* Makes the whole answer, which comes initialised, from the query. */
typedef hw_status hw_detector(hw_context *ctx, hw_network *network, const hw_query *query,
                              hw_answer *answer);

/* A row of the table has one of `score`, `rule` and `detect`. */
struct hw_method {
    const char *name, *title;
    hw_scorer *score;
    hw_rule *rule;
    hw_detector *detect;
    /* Its scorer gets the graph of all sharers. Otherwise it gets the candidate set, of two nodes
     * or more, and evidence with unknown ids or no single source is refused. */
    bool tolerant;
    bool walks;         /* it takes the random-walk solver */
    bool probabilistic; /* its scores are the model's probabilities, not just an order */
    bool needs_times, needs_history;
    bool needs_no_graph; /* it answers even if the graph has none of the sharers */
    bool names_unlisted; /* it does when `source_listed` is false */
    bool compared;       /* evaluation runs it by default */
};

/* Answers an open case with a method that has a scorer or a rule. */
hw_status hw_method_run(hw_context *ctx, const hw_method *method, const hw_case *inquiry,
                        hw_answer *answer);

/* Replaces `scores` by none, with room for that many unlisted candidates at 0. */
hw_status hw_scores_unlisted(hw_context *ctx, size_t room, hw_scores *scores);

/* The sharers that have a time, earliest first, in scratch. */
hw_status hw_sharers_by_time(hw_context *ctx, const hw_evidence *evidence, uint32_t **order,
                             uint32_t *count);

/* Multiplies the scores by `odds`, one for each candidate. Fails with `all_ruled_out` when those
 * are all 0; if only the products are, the odds alone decide. */
hw_status hw_prior_apply(hw_context *ctx, const double *odds, hw_scores *scores);

/* Normalises the scores in place and sets the answer's candidates, candidate_count, credible_size
 * (by cumulative score, at `level`, never splitting a tie) and verdict (certain, ranked or tied,
 * with a warning). `best` receives the index of the first. O(count + listed log count). */
hw_status hw_rank(hw_context *ctx, hw_scores *scores, uint32_t top_k, double level,
                  hw_answer *answer, uint32_t *best);

/* The out-tree of greatest product from `root` over all that it reaches, as each node's incoming
 * edge in `graph`; HW_NO_EDGE for the root and for nodes out of its reach. O(edges log nodes). */
hw_status hw_best_tree(hw_context *ctx, const hw_digraph *graph, uint32_t root, uint32_t **edge_in);

/* Sets answer->tree to that tree, with no edge marked inferred; `id` names the graph's nodes. */
hw_status hw_explain(hw_context *ctx, const hw_digraph *graph, const hw_text *id, uint32_t root,
                     hw_answer *answer);

#endif

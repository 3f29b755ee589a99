/* Who started it: a query in, ranked candidates out. */
#ifndef HEADWATER_DETECT_H
#define HEADWATER_DETECT_H

#include "headwater/finding.h"
#include "headwater/network.h"

typedef struct hw_method hw_method;

/* The method of that name, `auto` included, or NULL. */
const hw_method *hw_method_find(hw_text name);
/* The methods in the order of their table; NULL past the last. */
const hw_method *hw_method_at(size_t index);
const char *hw_method_name(const hw_method *method);

/* A method as `GET /v1/methods` describes it. The strings are static. */
typedef struct hw_method_summary {
    const char *title;
    bool needs_complete; /* it refuses unknown ids, and sharers that no one sharer reaches */
    bool needs_edges;    /* it says nothing on a graph with none */
    bool needs_times, needs_history;
    bool walks;         /* it takes the random-walk solver */
    bool probabilistic; /* its scores are chances, not just an order */
    bool compared;      /* evaluation runs it by default */
} hw_method_summary;

hw_method_summary hw_method_summarise(const hw_method *method);

typedef struct hw_sharer {
    hw_text id;    /* trimmed and not empty */
    double time;   /* Unix seconds, or NAN */
    float span;    /* it shared up to this many seconds after `time`: a day for a bare date */
    bool zoneless; /* the time came with no offset, and no `timezone` was given for it */
    bool reshare;  /* it is known to be a reshare, though there may be no `via` to say of whom */
    hw_text via;   /* the account that it reshared, or empty */
} hw_sharer;

typedef struct hw_prior {
    hw_text id;
    double odds; /* finite and not negative */
} hw_prior;

/* The share of each that is known, in (0, 1], or NAN where it is not stated. */
typedef struct hw_completeness {
    double sharers, edges;
} hw_completeness;

enum {
    HW_SOURCES_AUTO = 0,
    HW_MOST_SOURCES = 1000 /* stated or inferred */
};

/* What the server read of a request's `claim`. headwater/claim.h answers those. */
typedef struct hw_claim_request hw_claim_request;

typedef struct hw_query {
    const hw_sharer *active; /* in any order, repeats allowed */
    size_t active_count;
    hw_text cascade; /* the id of a stored cascade, whose shares join `active`; or empty */
    const hw_claim_request *claim; /* or NULL; hw_detect does not heed it */
    const hw_text *inactive;       /* accounts that were checked and did not share */
    size_t inactive_count;
    double source_listed; /* the chance beforehand that the source is listed; NAN if not stated */
    double late_start;    /* the chance that the first sharers are missing too */
    bool ongoing;         /* the message was still spreading when the list was taken */
    uint32_t sources;     /* how many accounts started it, or HW_SOURCES_AUTO */
    const hw_method *method;
    uint64_t steps; /* of the random walk that stands in for the direct solver; 0 for direct */
    uint32_t top_k; /* 0 for all */
    hw_completeness completeness;
    const hw_prior *prior;
    size_t prior_count;
    double confidence; /* in (0, 1) */
    bool explain;
    uint64_t seed;
} hw_query;

/* No sharers, and every option at its default. */
hw_query hw_query_default(void);

typedef enum hw_verdict {
    HW_CERTAIN,
    HW_RANKED,
    HW_TIED,
    HW_FRAGMENTED
} hw_verdict;

/* A fact that a reader can check. */
typedef struct hw_reason {
    const char *code;    /* static */
    const char *message; /* in scratch */
} hw_reason;

/* A number that does not apply is NAN. */
typedef struct hw_candidate {
    hw_text id;
    double score, stationary, in_weight;
    /* With a learned model: the score from the spread pattern alone, and from the account's past
     * alone. Each sums to 1 over all candidates. */
    double pattern, past;
    bool observed;      /* it is among the listed sharers */
    hw_reason *reasons; /* with `explain`; strongest first */
    uint32_t reason_count;
} hw_candidate;

/* The chance that the source is a listed account, an unlisted candidate, or someone whom the
 * evidence cannot name. They sum to 1, or are all NAN for a method that gives no chances. A
 * candidate's `probability` is its score * (1 - unknown). */
typedef struct hw_source_chances {
    double listed, unlisted, unknown;
} hw_source_chances;

/* One of several accounts that started a message independently. */
typedef struct hw_starter {
    hw_text id;
    double probability;
} hw_starter;

/* A group of sharers that nothing else explains. */
typedef struct hw_origin {
    hw_text id;    /* its likeliest starter */
    double share;  /* of the listed sharers that fall to this group; the shares sum to 1 */
    uint32_t size; /* the number of those sharers */
} hw_origin;

typedef struct hw_tree_edge {
    hw_text source, target;
    double weight;
    bool inferred; /* the uploaded graph has no such edge, or an end of it was not listed */
    bool recorded; /* the evidence says so: it is the target's `via` */
} hw_tree_edge;

/* A known account that is one slip from an id that nobody knows. */
typedef struct hw_suggestion {
    hw_text given, did_you_mean;
} hw_suggestion;

typedef struct hw_solver_report {
    const char *name; /* static; NULL when no solver ran */
    double residual;  /* or NAN */
    uint64_t iterations;
} hw_solver_report;

/* Seconds spent in each stage. */
typedef struct hw_timing {
    double lookup, subgraph, solve;
} hw_timing;

/* Its arrays are in scratch, and its ids point into the network and the query. */
typedef struct hw_answer {
    const char *method; /* what ran */
    hw_verdict verdict;
    uint32_t active_count, candidate_count;
    uint32_t leaders; /* how many candidates share the top score */
    /* The lengths of the six arrays that follow. */
    uint32_t listed, starter_count, origin_count, unknown_count, tree_count, suggestion_count;
    hw_candidate *candidates; /* the best, equal scores by id; none if nobody can be named */
    hw_starter *starters;     /* when `sources` is not 1: the likeliest set */
    hw_origin *origins;       /* largest first */
    hw_text *unknown;         /* listed ids that the network lacks, in id order */
    hw_tree_edge *tree;       /* parents before children */
    hw_suggestion *suggestions;
    hw_finding finding; /* from `auto`, `forest` and `learned` */
    hw_source_chances source;
    double source_listed;     /* the chance beforehand that was used, or NAN */
    const hw_sharer *sharers; /* the query's `active` and its `cascade`, less `inactive` */
    size_t sharer_count;
    hw_text label;               /* for the caller to set: that of the query's `cascade` */
    double credible_probability; /* that the source is in the set, with no condition; or NAN */
    const char *credible_basis;  /* such as "model" or "history" */
    uint32_t credible_size;
    bool completeness_estimated;
    hw_completeness completeness; /* what was assumed, or NAN for a method that assumes nothing */
    hw_solver_report solver;
    uint64_t learned_from; /* how many past cascades informed the answer */
    hw_timing timing;
    hw_warnings warnings;
} hw_answer;

/* The answer depends on the network and the query alone, and not on the order of the sharers.
 * After a failure, `origins` and `unknown` are still valid and show what was found. */
hw_status hw_detect(hw_context *ctx, hw_network *network, const hw_query *query, hw_answer *answer);

#endif

/* One request's evidence, arranged for the methods. All of it is in scratch. */
#ifndef HW_EVIDENCE_CASE_H
#define HW_EVIDENCE_CASE_H

#include "graph/csr.h"
#include "graph/digraph.h"
#include "headwater/detect.h"

/* The sharers, each once, in an order that does not depend on the request's: first those in the
 * graph, by node number, then the others, by id. */
typedef struct hw_evidence {
    uint32_t count, known;
    uint32_t *node; /* HW_NO_NODE from `known` on */
    hw_text *id;
    double *time; /* the earliest given, or NAN; NULL when no sharer has one */
    double *odds; /* the request's prior; NULL when it has none */
    bool has_via; /* some sharer has one, or is known to be a reshare */
} hw_evidence;

/* Strongly connected components. Edges between them lead from higher numbers to lower. */
typedef struct hw_components {
    uint32_t count;
    uint32_t *of;   /* each node's component */
    bool *entered;  /* for each component: some edge comes into it */
    uint32_t roots; /* how many are not entered */
} hw_components;

typedef struct hw_case {
    hw_network *network;
    const hw_graph *graph;  /* the one that `evidence` and `active` refer to */
    const hw_query *query;  /* resolved: see resolve.h. Its `inactive` ascend. */
    size_t listed_rows;     /* the later rows of its `active` are accounts that a `via` names */
    uint32_t cascade;       /* the cascade of the model's history that is traced, or HW_NO_NODE */
    bool grouped;           /* it is a stored message that a link or a wording holds together */
    bool narrowed;          /* the evidence lacks some rows of the query: see hw_case_narrow */
    const uint32_t *hidden; /* only in training cases: see hw_case_hide */
    hw_evidence evidence;
    hw_digraph
        active; /* induced by the sharers, numbered as in `evidence`; unknown ones isolated */
    hw_components components; /* of `active` */
} hw_case;

/* Whether a graph's weights were given as probabilities, and so can be simulated. */
static inline bool hw_has_probabilities(const hw_graph *graph) {
    return graph->edge_count &&
           (graph->weighting == HW_WEIGHTS_PROBABILITY || graph->weighting == HW_WEIGHTS_CONSTANT);
}

/* Resolves the query, looks the sharers up in `graph` and fills in the case, and the answer's
 * active_count, unknown and timing. It refuses an empty list, but not unknown ids. Cost follows the
 * sharers' edges. */
hw_status hw_case_open(hw_context *ctx, hw_network *network, const hw_graph *graph,
                       const hw_query *query, hw_case *inquiry, hw_answer *answer);

/* The same, but the accounts in `inactive` stay in the evidence, for a method that conditions on
 * their not being the source. */
hw_status hw_case_open_whole(hw_context *ctx, hw_network *network, const hw_query *query,
                             hw_case *inquiry, hw_answer *answer);

/* The same for a query that is to be taken as it is. */
hw_status hw_case_open_resolved(hw_context *ctx, hw_network *network, const hw_graph *graph,
                                const hw_query *query, hw_case *inquiry, hw_answer *answer);

/* Adds to an open case the accounts that only a `via` names. */
hw_status hw_case_add_named(hw_context *ctx, hw_case *inquiry);
/* The case without the sharers that are marked, all of whom the graph must lack. */
hw_status hw_case_narrow(hw_context *ctx, const hw_case *inquiry, const bool *left_out,
                         hw_case *narrow);

/* The number of the sharer with that id, or HW_NO_NODE. O(log sharers). */
uint32_t hw_case_find(const hw_case *inquiry, hw_text id);
/* Whether the request says that this account did not share. O(log inactive). */
bool hw_case_is_inactive(const hw_case *inquiry, hw_text id);

/* The subgraph of `graph` induced by `nodes`, which ascend, followed by `isolated` further nodes.
 * A node with far more edges than there are `nodes` is searched, not scanned. */
hw_status hw_subgraph_induce(hw_context *ctx, const hw_graph *graph, const uint32_t *nodes,
                             uint32_t count, uint32_t isolated, hw_digraph *subgraph);

/* O(nodes + edges). */
hw_status hw_components_find(hw_context *ctx, const hw_digraph *graph, hw_components *components);

/* The subgraph induced by the components that are not entered, and which nodes of `graph` those
 * are, ascending. It shares the arrays of `graph` when that is all of them. */
hw_status hw_components_roots(hw_context *ctx, const hw_digraph *graph,
                              const hw_components *components, hw_digraph *roots,
                              uint32_t **members);

/* Fails with `unknown_nodes`, suggesting near misses. For a case with known < count. */
hw_status hw_case_refuse_unknown(hw_context *ctx, const hw_case *inquiry);

/* Sets answer->origins from the root components of `graph`, whose first evidence->count nodes are
 * the sharers. Each group is named after its best sharer by `score`, which may be NULL. */
hw_status hw_origins_find(hw_context *ctx, const hw_digraph *graph, const hw_components *components,
                          const hw_evidence *evidence, const double *score, hw_answer *answer);

#endif

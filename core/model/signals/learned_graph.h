/* The learned edges among some accounts, laid over the uploaded ones. */
#ifndef HW_MODEL_SIGNALS_LEARNED_GRAPH_H
#define HW_MODEL_SIGNALS_LEARNED_GRAPH_H

#include "model/signals/candidates.h"

/* In scratch, and numbered as the uploaded edges were. */
typedef struct hw_learned_graph {
    hw_digraph graph;   /* without the edges that the times forbid */
    double *background; /* each node's rate of hearing from some sharer along no known edge */
} hw_learned_graph;

/* The nodes of `uploaded` are the sharers and then others, whose ids are `others`. For candidates
 * with a model. */
hw_status hw_learned_graph_make(hw_context *ctx, const hw_candidates *candidates,
                                const hw_digraph *uploaded, const hw_text *others,
                                hw_learned_graph *learned);

/* The ids of the forest's unlisted nodes, with room for one more; NULL when out of memory. */
hw_text *hw_forest_unlisted_ids(hw_context *ctx, const hw_candidates *candidates);

#endif

/* What is learned from a history. */
#ifndef HW_MODEL_MODEL_H
#define HW_MODEL_MODEL_H

#include "model/learn/edges.h"
#include "model/ranker/history_fits.h"

struct hw_model {
    atomic_size_t references;
    hw_history *history;
    uint32_t graph_nodes, graph_edges; /* of the graph that it was learned on */
    hw_activity activity;
    hw_learned_edges edges;
    hw_history_fits fits;
};

/* A model that retains `history` and has only its activity. Release it after a failure too. */
hw_status hw_model_create(hw_context *ctx, const hw_graph *graph, hw_history *history,
                          hw_model **model);

/* The model of the cascades whose `fold_of` is not `fold`, under the whole's parameters and with no
 * fits. Release it after a failure too. */
hw_status hw_model_without(hw_context *ctx, const hw_graph *graph, const hw_model *whole,
                           const uint32_t *fold_of, uint32_t fold, hw_model **rest);

/* Sets model->fits by cross-validation, given its activity and edges. */
hw_status hw_model_fit_ranker(hw_context *ctx, hw_graph *graph, hw_model *model);

#endif

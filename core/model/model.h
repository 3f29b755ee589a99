/* What is learned from a history, and how it is brought to bear on a case. */
#ifndef HW_MODEL_MODEL_H
#define HW_MODEL_MODEL_H

#include "model/forest/forest.h"
#include "model/learn/edges.h"
#include "model/ranker/history_fits.h"

/* The blend is fitted twice: on held-out cascades as they are, and with this share of their sharers
 * hidden. A history of whole cascades would otherwise make it too sure of a request with gaps. */
#define HW_HIDDEN_SHARE 0.3

struct hw_model {
    hw_history *history;
    uint32_t graph_nodes, graph_edges; /* of the graph that it was learned on */
    union {
        hw_activity activity;
        hw_activity record; /* the former name */
    };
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

/* A case in the light of a model. All of it is in scratch, and numbered as the forest is: the
 * sharers, then the unlisted accounts that may link them. */
typedef struct hw_reading {
    uint32_t *account;         /* each in the history, or HW_NO_NODE */
    double *stray;             /* each one's rate of hearing from a sharer along no known edge */
    hw_digraph graph, sharers; /* the forest's two graphs, with the learned edges */
    hw_components components;  /* of `sharers` */
    double *odds;              /* see hw_times_odds */
    hw_signals *signals;       /* for each sharer */
    double unlisted;           /* the share of the forest's score that is not the sharers' */
} hw_reading;

/* Fills in the reading as far as `components`. Cost follows the edges of the forest's nodes. */
hw_status hw_model_link(hw_context *ctx, const hw_model *model, const hw_case *inquiry,
                        const hw_forest *forest, hw_reading *reading);
/* Fills in the whole reading. It needs nothing of the model's blends. */
hw_status hw_model_read(hw_context *ctx, const hw_model *model, const hw_case *inquiry,
                        const hw_forest *forest, hw_reading *reading, hw_solver_report *solver);

/* Fits the model's two blends by cross-validation, given its activity and edges. */
hw_status hw_model_validate(hw_context *ctx, hw_graph *graph, hw_model *model);

/* What `auto` does on a network with a model. */
hw_detector hw_model_detect;

#endif

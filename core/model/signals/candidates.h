/* The accounts that may have started a message, with all that signals read of them. */
#ifndef HW_MODEL_SIGNALS_CANDIDATES_H
#define HW_MODEL_SIGNALS_CANDIDATES_H

#include "evidence/order.h"

/* What a request and its network bring. A signal or a finder runs when all that it needs is there.
 */
enum {
    HW_HAS_TIMES = 1 << 0,    /* order->timed */
    HW_HAS_NO_TIMES = 1 << 1, /* the opposite */
    HW_HAS_ONGOING = 1 << 2,  /* the query's `ongoing` */
    HW_HAS_FINISHED = 1 << 3, /* the opposite */
    HW_HAS_HISTORY = 1 << 4
};

/* All of it is in scratch. */
typedef struct hw_candidates {
    const hw_case *inquiry;
    const hw_order *order;
    const struct hw_forest *forest;       /* there with HW_HAS_NO_TIMES and HW_HAS_FINISHED */
    const struct hw_activity *activity;   /* the model's; there with HW_HAS_HISTORY */
    const struct hw_learned_edges *edges; /* the model's, less what the case's own cascade taught */
    bool from_history_alone;              /* the graph is to suggest no unlisted candidates */
    unsigned has;
    /* Set by hw_candidates_drop_strangers: the sharers of the whole list that it took out, or NULL,
     * and the chance by the order alone that one of those was first. */
    const bool *dropped;
    double strangers_first;

    /* The first `sharers` are numbered as in the evidence, and the rest are unlisted. */
    uint32_t sharers, count;
    hw_text *id;
    uint32_t *node;    /* in the graph, or HW_NO_NODE */
    uint32_t *account; /* in the history, or HW_NO_NODE */
    hw_digraph graph;  /* the uploaded edges among all of them, whatever the times say */
    struct hw_past_sources *past_sources; /* with HW_HAS_HISTORY */

    /* Private. */
    struct hw_map *seen;
} hw_candidates;

/* Proposes unlisted accounts with hw_candidates_add. It may read all but `graph`, and must not
 * release scratch that was taken before it began. */
typedef hw_status hw_finder(hw_context *ctx, hw_candidates *candidates);

enum {
    HW_MOST_UNLISTED = 512 /* over all finders */
};

/* Adds a node of the graph or else, if `node` is HW_NO_NODE, an account of the history. One that is
 * there already, or finds no room, is passed over. */
void hw_candidates_add(hw_candidates *candidates, uint32_t node, uint32_t account);

/* Whether neither the graph nor any other cascade of the history knows a candidate. */
bool hw_candidates_is_stranger(const hw_candidates *candidates, uint32_t candidate);
/* The candidate with that id, or HW_NO_NODE. */
uint32_t hw_candidates_place(const hw_candidates *candidates, hw_text id);

/* Given the first five fields, takes out of the case the strangers that no `via` connects to
 * anyone. No signal then sees them, so that they cannot speak for or against a known account. If
 * none is left, `order` becomes NULL. */
hw_status hw_candidates_drop_strangers(hw_context *ctx, hw_candidates *candidates);

/* Given the first five fields, sets `has` and makes the sharers the only candidates so far. */
hw_status hw_candidates_begin(hw_context *ctx, hw_candidates *candidates);
/* Sets `graph`, once all candidates have been added. */
hw_status hw_candidates_link(hw_context *ctx, hw_candidates *candidates);
/* Sets `forest`, unless it is there. */
hw_status hw_candidates_grow_forest(hw_context *ctx, hw_candidates *candidates);

#endif

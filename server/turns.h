/* Writes to one graph apply in the order in which they were accepted.
 *
 * A write reads and checks its body first, and only then lines up, so a slow upload holds up
 * nobody. It is in the line before its client gets a 202. While it waits, the pool lends its place
 * in the write lane to another thread, so a long line keeps neither a later 202 nor another graph
 * waiting. Any thread may call any of this, and only hw_turn_await waits. */
#ifndef HW_SERVER_TURNS_H
#define HW_SERVER_TURNS_H

#include <sys/queue.h>

#include "pool.h"

/* A write's place in the line. It starts zeroed. */
typedef struct hw_turn {
    TAILQ_ENTRY(hw_turn) link;
    struct hw_turns *turns; /* NULL while it is in no line */
    const char *graph;
    uv_cond_t called;
} hw_turn;

/* The lines of all graphs. It points into itself, so it must not move. */
typedef struct hw_turns {
    uv_mutex_t lock;
    TAILQ_HEAD(, hw_turn) line;
} hw_turns;

void hw_turns_init(hw_turns *turns);
void hw_turns_destroy(hw_turns *turns);
/* Whether a write to the graph has been accepted and has not ended. Accepts NULL. */
bool hw_turns_pending(hw_turns *turns, const char *graph);

/* `graph` must last until hw_turn_end. */
void hw_turn_line_up(hw_turns *turns, hw_turn *turn, const char *graph);
/* For a thread of the write lane. Returns once every earlier write to the graph has ended, or fails
 * if `ctx` is cancelled. */
hw_status hw_turn_await(hw_context *ctx, hw_pool *pool, hw_turn *turn);
/* Leaves the line, if it is in one. */
void hw_turn_end(hw_turn *turn);

#endif

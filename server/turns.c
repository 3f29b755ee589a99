/* All graphs share one list, which --max-queue keeps short enough to search. */
#include "turns.h"

#include <assert.h>
#include <string.h>

enum {
    CANCEL_CHECK_NANOSECONDS = 200 * 1000 * 1000
};

void hw_turns_init(hw_turns *turns) {
    uv_mutex_init(&turns->lock);
    TAILQ_INIT(&turns->line);
}

void hw_turns_destroy(hw_turns *turns) {
    assert(TAILQ_EMPTY(&turns->line));
    uv_mutex_destroy(&turns->lock);
}

/* Needs the lock. */
static hw_turn *first_for(hw_turns *turns, const char *graph) {
    hw_turn *turn = TAILQ_FIRST(&turns->line);
    while (turn && strcmp(turn->graph, graph) != 0)
        turn = TAILQ_NEXT(turn, link);
    return turn;
}

bool hw_turns_pending(hw_turns *turns, const char *graph) {
    if (!turns)
        return false;
    uv_mutex_lock(&turns->lock);
    bool pending = first_for(turns, graph) != NULL;
    uv_mutex_unlock(&turns->lock);
    return pending;
}

void hw_turn_line_up(hw_turns *turns, hw_turn *turn, const char *graph) {
    assert(!turn->turns);
    *turn = (hw_turn){.turns = turns, .graph = graph};
    uv_cond_init(&turn->called);
    uv_mutex_lock(&turns->lock);
    TAILQ_INSERT_TAIL(&turns->line, turn, link);
    uv_mutex_unlock(&turns->lock);
}

/* Whether the turn has come, or comes within that time. */
static bool comes_within(hw_turn *turn, uint64_t nanoseconds) {
    hw_turns *turns = turn->turns;
    uv_mutex_lock(&turns->lock);
    if (nanoseconds && first_for(turns, turn->graph) != turn)
        (void)uv_cond_timedwait(&turn->called, &turns->lock, nanoseconds);
    bool first = first_for(turns, turn->graph) == turn;
    uv_mutex_unlock(&turns->lock);
    return first;
}

hw_status hw_turn_await(hw_context *ctx, hw_pool *pool, hw_turn *turn) {
    if (comes_within(turn, 0))
        return HW_OK;
    hw_pool_step_aside(pool, HW_LANE_WRITE);
    hw_status status = HW_OK;
    while (status == HW_OK && !comes_within(turn, CANCEL_CHECK_NANOSECONDS))
        status = hw_check(ctx);
    hw_pool_step_back(pool, HW_LANE_WRITE);
    return status;
}

void hw_turn_end(hw_turn *turn) {
    hw_turns *turns = turn->turns;
    if (!turns)
        return;
    uv_mutex_lock(&turns->lock);
    TAILQ_REMOVE(&turns->line, turn, link);
    hw_turn *next = first_for(turns, turn->graph);
    if (next)
        uv_cond_signal(&next->called);
    uv_mutex_unlock(&turns->lock);
    uv_cond_destroy(&turn->called);
    turn->turns = NULL;
}

/* Histories for tests, from text and back. */
#ifndef HW_TESTS_HISTORIES_H
#define HW_TESTS_HISTORIES_H

#include "headwater/history.h"
#include "support.h"

/* The history in a file that must load. */
hw_history *read_history(hw_context *ctx, const char *file);
/* Each of `orders`, such as "a b c", is a cascade with no times, and is repeated `times` times. */
hw_history *repeat_cascades(hw_context *ctx, const char *const *orders, uint32_t times);
/* The graph of an edge list, and the history with its model. The network owns the history. */
void learn_network(hw_context *ctx, const char *edges, hw_history *history, hw_network *network);

#endif

/* What lasting and scratch allocation share. */
#ifndef HW_BASE_MEMORY_H
#define HW_BASE_MEMORY_H

#include "headwater/context.h"

/* Sets `bytes` to count * size, or fails if that is absurd or it is this allocation's turn to. */
bool hw_memory_request(hw_context *ctx, size_t count, size_t size, size_t *bytes);

#endif

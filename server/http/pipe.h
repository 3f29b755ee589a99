/* Carries an upload from the loop, which never waits, to the thread that parses it, which does. */
#ifndef HW_HTTP_PIPE_H
#define HW_HTTP_PIPE_H

#include "headwater/text.h"
#include "pool.h"

typedef struct hw_pipe hw_pipe;

/* `on_room` is posted to the loop when a pipe that was full has room again. NULL when out of
 * memory. */
hw_pipe *hw_pipe_create(hw_context *ctx, hw_pool *pool, hw_task *on_room);
/* Accepts NULL. */
void hw_pipe_destroy(hw_pipe *pipe);

/* Takes what fits and returns how much. After a short write, wait for `on_room`. */
size_t hw_pipe_write(hw_pipe *pipe, const char *data, size_t length);
/* Ends the stream. Unless it is `whole`, the reader fails: half a file is never taken for one. */
void hw_pipe_end(hw_pipe *pipe, bool whole);

hw_source hw_pipe_source(hw_pipe *pipe);

#endif

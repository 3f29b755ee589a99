/* Past cascades, and the model learned from them. Both are immutable and reference-counted. A
 * history names accounts by id, so it outlives any version of its graph. */
#ifndef HEADWATER_HISTORY_H
#define HEADWATER_HISTORY_H

#include "headwater/formats.h"
#include "headwater/network.h"

/* Reads cascades as JSON or CSV. Of the options it heeds skip_rows, delimiter, encoding, gzip and
 * max_bytes. */
hw_status hw_history_read(hw_context *ctx, hw_source source, const hw_read_options *options,
                          hw_history **history, hw_warnings *warnings);
/* `older` (which may be NULL) followed by `added`; a repeated cascade id replaces. */
hw_status hw_history_merge(hw_context *ctx, const hw_history *older, const hw_history *added,
                           hw_history **merged, hw_warnings *warnings);
/* As hw_graph_export. A NULL history exports as empty. */
hw_status hw_history_export(const hw_history *history, hw_export *cursor, size_t bytes,
                            hw_buffer *out);

/* These accept NULL. */
hw_history *hw_history_retain(hw_history *history);
void hw_history_release(hw_history *history);
uint64_t hw_history_count(const hw_history *history);
uint64_t hw_history_bytes(const hw_history *history);

/* The same graph and history always give the same model. It may retain both. */
hw_status hw_model_learn(hw_context *ctx, hw_graph *graph, hw_history *history, hw_model **model);
/* These accept NULL. */
void hw_model_release(hw_model *model);
uint64_t hw_model_bytes(const hw_model *model);

/* As hw_graph_encode and hw_graph_decode. A model that does not decode can be learned again. */
hw_status hw_history_encode(hw_context *ctx, const hw_history *history, hw_sink sink);
hw_status hw_history_decode(hw_context *ctx, hw_source source, hw_history **history);
hw_status hw_model_encode(hw_context *ctx, const hw_model *model, hw_sink sink);
hw_status hw_model_decode(hw_context *ctx, hw_source source, hw_graph *graph, hw_history *history,
                          hw_model **model);

#endif

/* Past cascades, and the model learned from them. Both are immutable and reference-counted. A
 * history names accounts by id, so it outlives any version of its graph. */
#ifndef HEADWATER_HISTORY_H
#define HEADWATER_HISTORY_H

#include "headwater/erased.h"
#include "headwater/formats.h"
#include "headwater/network.h"

/* Reads cascades as JSON or CSV. Of the options it heeds skip_rows, delimiter, encoding, gzip and
 * max_bytes. */
hw_status hw_history_read(hw_context *ctx, hw_source source, const hw_read_options *options,
                          hw_history **history, hw_warnings *warnings);
/* `older` (which may be NULL) followed by `added`; a repeated cascade id replaces. */
hw_status hw_history_merge(hw_context *ctx, const hw_history *older, const hw_history *added,
                           hw_history **merged, hw_warnings *warnings);
/* The history without those accounts. Who reshared one of them then reshared someone unknown. If
 * there is nothing to remove, `*rest` is another reference to `history`, which may be NULL. */
hw_status hw_history_without_accounts(hw_context *ctx, hw_history *history, const hw_erased *erased,
                                      hw_history **rest, uint64_t *changed_cascades);
/* Only the cascades that were sent by hand. `history` may be NULL, and then so is `*rest`. */
hw_status hw_history_without_imports(hw_context *ctx, const hw_history *history, hw_history **rest);
/* As hw_graph_export. A NULL history exports as empty. */
hw_status hw_history_export(const hw_history *history, hw_export *cursor, size_t bytes,
                            hw_buffer *out);

/* These accept NULL. */
hw_history *hw_history_retain(hw_history *history);
void hw_history_release(hw_history *history);
uint64_t hw_history_count(const hw_history *history);
uint64_t hw_history_bytes(const hw_history *history);
/* Warns of `few_known_accounts` if a graph that replaces another names few of the accounts of the
 * history, which may be NULL. O(accounts). */
void hw_history_check_graph(const hw_history *history, const hw_graph *graph,
                            hw_warnings *warnings);

/* An import leaves a history as it was, the base, and adds an increment to it. A model is learned
 * from the base alone. This gives the base, which is the history itself if it has no increment. */
hw_history *hw_history_base(hw_history *history);
/* Whether the increment has grown large enough to be worth folding into the base. */
bool hw_history_is_due(const hw_history *history);
/* The same cascades with no increment. O(shares), unless there was none. */
hw_status hw_history_fold(hw_context *ctx, hw_history *history, hw_history **folded);

/* The same graph and history always give the same model. It may retain both. */
hw_status hw_model_learn(hw_context *ctx, hw_graph *graph, hw_history *history, hw_model **model);
/* These accept NULL. */
hw_model *hw_model_retain(hw_model *model);
void hw_model_release(hw_model *model);
uint64_t hw_model_bytes(const hw_model *model);

/* As hw_graph_encode and hw_graph_decode. A model that does not decode can be learned again. */
hw_status hw_history_encode(hw_context *ctx, const hw_history *history, hw_sink sink);
hw_status hw_history_decode(hw_context *ctx, hw_source source, hw_history **history);
/* The two above heed the base alone. These store its increment. */
hw_status hw_history_encode_recent(hw_context *ctx, const hw_history *history, hw_sink sink);
hw_status hw_history_decode_recent(hw_context *ctx, hw_source source, hw_history *base,
                                   hw_history **history);
hw_status hw_model_encode(hw_context *ctx, const hw_model *model, hw_sink sink);
hw_status hw_model_decode(hw_context *ctx, hw_source source, hw_graph *graph, hw_history *history,
                          hw_model **model);

#endif

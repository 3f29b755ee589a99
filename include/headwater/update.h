/* Learning after a change, at a cost that follows the change. */
#ifndef HEADWATER_UPDATE_H
#define HEADWATER_UPDATE_H

#include "headwater/history.h"

/* As hw_model_learn, given the model of an earlier version (or NULL) and the graph of that version.
 * After a small change only the accounts that it touches are learned again. Once changes add up to
 * a tenth of the history, everything is. The result depends on the old model, so store it. */
hw_status hw_model_update(hw_context *ctx, hw_graph *graph, hw_history *history,
                          const hw_graph *old_graph, const hw_model *old_model, hw_model **model);

#endif

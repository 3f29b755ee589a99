/* Trials on the network's past cascades. */
#include "spread/evaluate/tally.h"

hw_status hw_trials_history_check(hw_context *ctx, const hw_network *network,
                                  const hw_evaluation *evaluation) {
    (void)network, (void)evaluation;
    return hw_fail_field(ctx, HW_ERR_UNPROCESSABLE, "no_history", "on",
                         "The graph has no past cascades to evaluate on. Upload some, or use "
                         "`\"on\": \"simulated\"`.");
}

hw_status hw_trials_history(hw_context *ctx, hw_network *network, const hw_evaluation *evaluation,
                            hw_tally *tally, hw_report *report) {
    (void)tally, (void)report;
    return hw_trials_history_check(ctx, network, evaluation);
}

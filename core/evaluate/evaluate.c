/* How often the methods find the source: checks the request, and joins its trials to a tally. */
#include "evaluate/tally.h"
#include "methods/common/method.h"
#include "spread/spreader.h"

hw_status hw_evaluation_check(hw_context *ctx, const hw_network *network,
                              const hw_evaluation *evaluation) {
    if (!evaluation->contender_count)
        return hw_fail_field(ctx, HW_ERR_INVALID, "invalid_field", "methods",
                             "`methods` is empty. Name at least one, such as `auto`.");
    if (!evaluation->trials)
        return hw_fail_field(ctx, HW_ERR_INVALID, "invalid_field", "trials",
                             "`trials` is 0. Ask for at least 1.");
    if (evaluation->source_hidden + evaluation->late_start > 0 &&
        (evaluation->min_size < 2 || evaluation->stop_at == 1))
        return hw_fail_field(ctx, HW_ERR_INVALID, "invalid_field", "source_listed",
                             "A cascade of one sharer leaves nothing to list once its source is "
                             "left out. Raise min_size and stop_at to 2 or more.");
    for (size_t i = 0; i < evaluation->contender_count; i++) {
        const hw_contender *contender = &evaluation->contenders[i];
        if (contender->steps && !contender->method->walks)
            return hw_fail_field(ctx, HW_ERR_INVALID, "invalid_field", "methods",
                                 "`%s` has no random-walk solver. List it by its name alone.",
                                 contender->method->name);
    }
    return evaluation->on_history ? hw_trials_history_check(ctx, network, evaluation)
                                  : hw_spread_check_sizes(ctx, network->graph, evaluation->min_size,
                                                          evaluation->max_size);
}

hw_status hw_evaluate(hw_context *ctx, hw_network *network, const hw_evaluation *evaluation,
                      hw_report *report) {
    hw_tally *tally;
    hw_trials *trials = evaluation->on_history ? hw_trials_history : hw_trials_simulated;
    HW_TRY(hw_evaluation_check(ctx, network, evaluation));
    HW_TRY(hw_tally_create(ctx, network->graph, evaluation, report, &tally));
    HW_TRY(trials(ctx, network, evaluation, tally, report));
    hw_tally_finish(tally);
    return HW_OK;
}

/* An evaluation's result as JSON. */
#include <math.h>

#include "api/spread.h"

/* NULL when there was nothing to average. */
static json_t *json_of_estimate(hw_estimate estimate) {
    if (!isfinite(estimate.mean))
        return NULL;
    return json_pack("{s:o, s:o*, s:o*}", "mean", hw_json_of_number(estimate.mean), "low",
                     hw_json_of_number(estimate.low), "high", hw_json_of_number(estimate.high));
}

static json_t *json_of_calibration(const hw_calibration_bin *bins) {
    json_t *array = json_array();
    for (size_t i = 0; i < HW_CALIBRATION_BINS; i++)
        if (bins[i].trials)
            json_array_append_new(array,
                                  json_pack("{s:I, s:o, s:o}", "trials", (json_int_t)bins[i].trials,
                                            "claimed", hw_json_of_number(bins[i].claimed), "actual",
                                            hw_json_of_number(bins[i].actual)));
    return json_array_size(array) ? array : NULL;
}

static json_t *json_of_accuracy(hw_contender contender, const hw_accuracy *accuracy) {
    const struct {
        const char *key;
        hw_estimate estimate;
    } figures[] = {{"top1", accuracy->top1},
                   {"top3", accuracy->top3},
                   {"top10", accuracy->top10},
                   {"reciprocal_rank", accuracy->reciprocal_rank},
                   {"hops", accuracy->hops},
                   {"coverage", accuracy->coverage},
                   {"credible_size", accuracy->credible_size},
                   {"top_score", accuracy->top_score},
                   {"top_probability", accuracy->top_probability},
                   {"credible_probability", accuracy->credible_probability},
                   {"confident_errors", accuracy->confident_errors},
                   {"elapsed_ms", accuracy->milliseconds}};
    json_t *object =
        json_pack("{s:s, s:s*, s:o*, s:I, s:b, s:o*}", "method", hw_method_name(contender.method),
                  "solver", contender.steps ? "random-walk" : NULL, "steps",
                  contender.steps ? json_integer((json_int_t)contender.steps) : NULL, "answered",
                  (json_int_t)accuracy->answered, "mostly_refused", accuracy->mostly_refused,
                  "calibration", json_of_calibration(accuracy->calibration));
    for (size_t i = 0; i < sizeof figures / sizeof *figures; i++)
        json_object_set_new(object, figures[i].key, json_of_estimate(figures[i].estimate));
    return object;
}

hw_status hw_report_write(hw_context *ctx, hw_buffer *out, const hw_evaluation *evaluation,
                          const hw_report *report) {
    hw_json_begin(ctx);
    json_t *methods = json_array();
    for (size_t i = 0; i < evaluation->contender_count; i++)
        json_array_append_new(methods,
                              json_of_accuracy(evaluation->contenders[i], &report->accuracy[i]));
    json_t *discarded =
        json_pack("{s:I, s:I, s:I}", "too_small", (json_int_t)report->too_small, "too_large",
                  (json_int_t)report->too_large, "certain", (json_int_t)report->certain);
    json_t *result = json_pack(
        "{s:s, s:I, s:o, s:o, s:o, s:o}", "on", evaluation->on_history ? "history" : "simulated",
        "trials", (json_int_t)report->trials, "confidence",
        hw_json_of_number(evaluation->confidence), "discarded", discarded, "methods", methods,
        "warnings", hw_json_of_warnings(&report->warnings));
    return hw_reply_json(ctx, out, result);
}

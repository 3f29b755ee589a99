/* An evaluation's result as JSON. */
#include <math.h>
#include <stdio.h>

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

static const char *what_was_said(const hw_evaluation *evaluation) {
    if (evaluation->untold)
        return "nothing of what was left out";
    if (evaluation->late_start > 0)
        return "whenever the source and the first sharers were left out";
    if (evaluation->source_hidden == 0)
        return "that the source is on the list";
    return evaluation->source_hidden == 1 ? "that the source was left out"
                                          : "how often the source was left out";
}

static json_t *json_of_told(const hw_evaluation *evaluation) {
    static const char *const shown[2][2] = {
        {"the sharers with no times", "the sharers and who reshared whom, with no times"},
        {"the sharers with their times", "the sharers, their times and who reshared whom"}};
    bool shares = !evaluation->untold &&
                  (evaluation->completeness.sharers < 1 || evaluation->completeness.edges < 1);
    json_t *message =
        json_sprintf("The methods saw %s, and were told %s%s.",
                     shown[evaluation->times][evaluation->via], what_was_said(evaluation),
                     shares ? ", and how much of the list and the graph they had" : "");
    double listed = (1 - evaluation->source_hidden) * (1 - evaluation->late_start);
    return json_pack("{s:o*, s:b, s:b, s:o}", "source_listed",
                     evaluation->untold ? NULL : hw_json_of_number(listed), "times",
                     evaluation->times, "via", evaluation->via, "message", message);
}

static json_t *json_of_truth(const hw_report *report) {
    static const struct {
        const char *key, *meaning;
    } truths[HW_TRUTHS] = {
        {"simulated", "the account at which the simulation began"},
        {"recorded", "the author whom the reshares lead to"},
        {"stated", "the first sharer of the cascade as it was uploaded"},
        {"earliest",
         "only the earliest post that was collected, which may not be the real source"}};
    json_t *object = json_object();
    char message[512] = "";
    size_t length = 0;
    for (size_t i = 0; i < HW_TRUTHS; i++) {
        json_object_set_new(object, truths[i].key, json_integer(report->truths[i]));
        if (report->truths[i])
            length += (size_t)snprintf(message + length, sizeof message - length,
                                       "%sIn %u of the %u trials, the right answer is %s.",
                                       length ? " " : "", report->truths[i], report->trials,
                                       truths[i].meaning);
    }
    json_object_set_new(object, "message", json_string(message));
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
        "{s:s, s:I, s:o, s:o, s:o, s:o, s:o, s:o}", "on",
        evaluation->on_history ? "history" : "simulated", "trials", (json_int_t)report->trials,
        "confidence", hw_json_of_number(evaluation->confidence), "discarded", discarded, "told",
        json_of_told(evaluation), "truth", json_of_truth(report), "methods", methods, "warnings",
        hw_json_of_warnings(&report->warnings));
    return hw_reply_json(ctx, out, result);
}

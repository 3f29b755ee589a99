#include <math.h>

#include "api/spread.h"
#include "http/json.h"

static void write_estimate(hw_buffer *out, const char *key, hw_estimate estimate) {
    if (!isfinite(estimate.mean))
        return;
    hw_json_open(out, key, '{');
    hw_json_number(out, "mean", estimate.mean);
    hw_json_number(out, "low", estimate.low);
    hw_json_number(out, "high", estimate.high);
    hw_json_close(out, '}');
}

static void write_accuracy(hw_buffer *out, hw_contender contender, const hw_accuracy *accuracy) {
    hw_json_open(out, NULL, '{');
    hw_json_string(out, "method", hw_method_name(contender.method));
    if (contender.steps) {
        hw_json_string(out, "solver", "random-walk");
        hw_json_integer(out, "steps", contender.steps);
    }
    hw_json_integer(out, "answered", accuracy->answered);
    write_estimate(out, "top1", accuracy->top1);
    write_estimate(out, "top3", accuracy->top3);
    write_estimate(out, "top10", accuracy->top10);
    write_estimate(out, "reciprocal_rank", accuracy->reciprocal_rank);
    write_estimate(out, "hops", accuracy->hops);
    write_estimate(out, "coverage", accuracy->coverage);
    write_estimate(out, "credible_size", accuracy->credible_size);
    write_estimate(out, "top_score", accuracy->top_score);
    write_estimate(out, "elapsed_ms", accuracy->milliseconds);
    hw_json_close(out, '}');
}

void hw_report_write(hw_buffer *out, const hw_evaluation *evaluation, const hw_report *report) {
    hw_json_open(out, NULL, '{');
    hw_json_string(out, "on", evaluation->on_history ? "history" : "simulated");
    hw_json_integer(out, "trials", report->trials);
    hw_json_number(out, "confidence", evaluation->confidence);
    hw_json_open(out, "discarded", '{');
    hw_json_integer(out, "too_small", report->too_small);
    hw_json_integer(out, "too_large", report->too_large);
    hw_json_integer(out, "certain", report->certain);
    hw_json_close(out, '}');
    hw_json_open(out, "methods", '[');
    for (size_t i = 0; i < evaluation->contender_count; i++)
        write_accuracy(out, evaluation->contenders[i], &report->accuracy[i]);
    hw_json_close(out, ']');
    hw_json_warnings(out, &report->warnings);
    hw_json_close(out, '}');
}

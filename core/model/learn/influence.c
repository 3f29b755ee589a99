#include "model/learn/influence.h"

#include <math.h>
#include <stdlib.h>

#include "model/learn/inbox.h"

/* An edge that the graph lacks is kept once it has passed on this many messages. */
#define LEAST_PASSED 0.5
/* Chances weighed in one pass over a history, beyond the least rounds: some seconds' work. */
#define PASS_WORK 4e8

enum {
    LEAST_ROUNDS = 6,
    MOST_ROUNDS = 60,
    SAMPLE_SHARES = 50000,
    SAMPLE_ROUNDS = 8,
    PASSES_BEFORE = 5, /* the choice of shrinkage */
    PASSES_AFTER = 3
};

/* One pass over accounts spread evenly through the history, which hold about SAMPLE_SHARES. */
static hw_status survey(hw_context *ctx, hw_inbox *inbox, const hw_habits *habits,
                        const hw_delay *delay, hw_inbox_totals *totals) {
    const hw_history *history = inbox->record->history;
    uint32_t stride = history->start[history->count] / SAMPLE_SHARES + 1;
    stride = stride < history->accounts.count ? stride : history->accounts.count;
    *totals = (hw_inbox_totals){0};
    for (uint32_t account = stride / 2; account < history->accounts.count; account += stride) {
        HW_TRY(hw_inbox_fill(ctx, inbox, habits, delay, account));
        HW_TRY(hw_inbox_settle(ctx, inbox, delay, SAMPLE_ROUNDS, totals));
    }
    return HW_OK;
}

static hw_status refit(hw_context *ctx, hw_inbox *inbox, int passes, hw_habits *habits,
                       hw_delay *delay) {
    hw_inbox_totals totals;
    for (int pass = 0; pass < passes; pass++) {
        HW_TRY(survey(ctx, inbox, habits, delay, &totals));
        hw_delay_fit(&totals.delays, delay);
        habits->unlisted = fmin((totals.unlisted + 0.5) / (totals.receipts + 5), 1);
    }
    return HW_OK;
}

/* Another value must beat the present one by a clear margin, which a few cascades cannot give. */
static hw_status choose_trials(hw_context *ctx, hw_inbox *inbox, hw_habits *habits,
                               const hw_delay *delay) {
    static const double choices[] = {1, 3, 10, 30, 100, 300};
    hw_habits tried = *habits;
    hw_inbox_totals totals;
    double usual = habits->trials, best = -INFINITY;
    for (size_t i = 0; i < sizeof choices / sizeof *choices; i++) {
        tried.trials = choices[i];
        HW_TRY(survey(ctx, inbox, &tried, delay, &totals));
        double merit = totals.fit - 2 * fabs(log(choices[i] / usual));
        if (merit > best) {
            best = merit;
            habits->trials = choices[i];
        }
    }
    return HW_OK;
}

hw_status hw_habits_fit(hw_context *ctx, const hw_graph *graph, const hw_activity *record,
                        hw_habits *habits, hw_delay *delay) {
    hw_mark mark = hw_scratch_mark(ctx);
    hw_inbox inbox;
    *habits = (hw_habits){.trials = 10, .unlisted = 0.1};
    hw_status status = hw_inbox_open(ctx, graph, record, &inbox);
    if (status == HW_OK) {
        hw_delay_begin(record->history, inbox.timed, delay);
        status = refit(ctx, &inbox, PASSES_BEFORE, habits, delay);
    }
    if (status == HW_OK)
        status = choose_trials(ctx, &inbox, habits, delay);
    if (status == HW_OK)
        status = refit(ctx, &inbox, PASSES_AFTER, habits, delay);
    hw_free(inbox.chances);
    hw_scratch_release(ctx, mark);
    return status;
}

static int compare_senders(const void *left, const void *right) {
    uint32_t one = ((const hw_sender *)left)->account, other = ((const hw_sender *)right)->account;
    return (one > other) - (one < other);
}

typedef struct rows {
    hw_graph *graph;
    size_t target_capacity, value_capacity;
} rows;

static hw_status add_row(hw_context *ctx, hw_inbox *inbox, uint32_t receiver, rows *into) {
    hw_graph *graph = into->graph;
    size_t most = (size_t)graph->edge_count + inbox->sender_count;
    if (most >= HW_NO_EDGE)
        return hw_fail(ctx, HW_ERR_TOO_LARGE, "graph_too_large",
                       "The history shows more edges than a graph can hold. Send fewer cascades.");
    HW_TRY(
        hw_reserve(ctx, &graph->target, &into->target_capacity, most + 1, sizeof *graph->target));
    HW_TRY(hw_reserve(ctx, &graph->value, &into->value_capacity, most + 1, sizeof *graph->value));
    qsort(inbox->senders, inbox->sender_count, sizeof *inbox->senders, compare_senders);
    for (uint32_t i = 0; i < inbox->sender_count; i++) {
        const hw_sender *sender = &inbox->senders[i];
        if (sender->uploaded ? sender->met : sender->passed >= LEAST_PASSED) {
            double probability = hw_sender_probability(sender, sender->passed, sender->failed);
            graph->target[graph->edge_count] = sender->account;
            graph->value[graph->edge_count++] = fmin(fmax(probability, HW_LEAST_PROBABLE), 1);
        }
    }
    graph->start[receiver + 1] = graph->edge_count;
    return HW_OK;
}

static hw_status learn_rows(hw_context *ctx, hw_inbox *inbox, const hw_habits *habits,
                            const hw_delay *delay, hw_graph *senders) {
    const hw_history *history = inbox->record->history;
    rows into = {.graph = senders};
    senders->ids.count = history->accounts.count;
    senders->start = hw_alloc_zero(ctx, (size_t)senders->ids.count + 1, sizeof *senders->start);
    if (!senders->start)
        return HW_ERR_MEMORY;
    for (uint32_t receiver = 0; receiver < senders->ids.count; receiver++) {
        HW_TRY(hw_inbox_fill(ctx, inbox, habits, delay, receiver));
        double allowed = PASS_WORK * inbox->receipt_count / history->start[history->count];
        double rounds =
            fmin(LEAST_ROUNDS + allowed / (double)(inbox->chance_count + 1), MOST_ROUNDS);
        HW_TRY(hw_inbox_settle(ctx, inbox, delay, (uint32_t)rounds, NULL));
        HW_TRY(add_row(ctx, inbox, receiver, &into));
    }
    return HW_OK;
}

hw_status hw_influence_learn(hw_context *ctx, const hw_graph *graph, const hw_activity *record,
                             const hw_habits *habits, const hw_delay *delay, hw_graph **senders) {
    hw_mark mark = hw_scratch_mark(ctx);
    hw_inbox inbox;
    hw_status status = hw_inbox_open(ctx, graph, record, &inbox);
    *senders = hw_graph_create(ctx);
    if (status == HW_OK)
        status = *senders ? learn_rows(ctx, &inbox, habits, delay, *senders) : HW_ERR_MEMORY;
    hw_free(inbox.chances);
    hw_scratch_release(ctx, mark);
    return status;
}

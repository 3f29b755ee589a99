#include "model/learn/rows.h"

#include <math.h>
#include <stdlib.h>

#include "base/parallel.h"
#include "model/learn/em.h"

/* An edge that the graph lacks is kept once it has more likely than not passed a message on. */
#define LEAST_SUCCESSES 0.5
/* Exposures weighed in one pass over a history, beyond the least iterations: some seconds' work. */
#define PASS_WORK 4e8

enum {
    LEAST_ITERATIONS = 6,
    MOST_ITERATIONS = 60,
    /* A thread takes about a millisecond's accounts at a time. Costs are in kept rows. */
    SHARE_COST = 32,
    BLOCK_COST = 1 << 14
};

typedef struct entry {
    uint32_t sender;
    float trials;
    double probability;
} entry;

/* The rows from `first` to the next block's, end to end. */
typedef struct block {
    uint32_t first;
    entry *entries;
    size_t count, capacity;
} block;

typedef struct build {
    hw_em_problem problem; /* first, for hw_em_workspace_open */
    const hw_kept_rows *kept;
    uint32_t rows;
    const uint32_t *account; /* of each row; NULL if they have the same numbers */
    uint32_t *length;        /* of each row */
    block *blocks;           /* and one more, to end the last */
    size_t block_count;
} build;

static uint32_t account_of(const build *self, uint32_t row) {
    return self->account ? self->account[row] : row;
}

static bool is_kept(const build *self, uint32_t account) {
    return self->kept && self->kept->old_row[account] != HW_NO_NODE;
}

static hw_status make_room(hw_context *ctx, block *into, size_t more) {
    return hw_reserve(ctx, &into->entries, &into->capacity, into->count + more, sizeof(entry));
}

static void append(block *into, uint32_t sender, double probability, double trials) {
    probability = probability > HW_LEAST_PROBABLE ? probability : HW_LEAST_PROBABLE;
    into->entries[into->count++] =
        (entry){sender, trials > 1 ? (float)trials : 1, probability < 1 ? probability : 1};
}

static hw_status learn_row(hw_context *ctx, const hw_em_problem *problem,
                           hw_em_workspace *workspace, uint32_t account, block *into) {
    const hw_history *history = problem->activity->history;
    hw_receiver receiver;
    HW_TRY(hw_receiver_gather(ctx, problem, workspace, account, &receiver));
    double allowed = PASS_WORK * receiver.activation_count / history->start[history->count];
    double iterations =
        fmin(LEAST_ITERATIONS + allowed / (double)(receiver.exposure_count + 1), MOST_ITERATIONS);
    HW_TRY(hw_em_iterate(ctx, &receiver, &problem->parameters->delay, (uint32_t)iterations, NULL));
    HW_TRY(make_room(ctx, into, receiver.sender_count));
    for (uint32_t i = 0; i < receiver.sender_count; i++) {
        const hw_sender *sender = &receiver.senders[i];
        if (sender->uploaded ? sender->met : sender->successes >= LEAST_SUCCESSES)
            append(into, sender->account,
                   hw_sender_probability(sender, sender->successes, sender->failures),
                   sender->successes + sender->failures + sender->prior_trials);
    }
    return HW_OK;
}

static hw_status keep_row(hw_context *ctx, const hw_kept_rows *kept, uint32_t account,
                          block *into) {
    const hw_graph *old = kept->edges->senders;
    uint32_t row = kept->old_row[account];
    HW_TRY(make_room(ctx, into, hw_out_degree(old, row)));
    for (uint32_t edge = old->start[row]; edge < old->start[row + 1]; edge++) {
        uint32_t sender = kept->renumbered[old->target[edge]];
        if (sender == HW_NO_NODE)
            continue;
        double gained = kept->gained[sender];
        append(into, sender, hw_kept_probability(kept->edges, edge, gained),
               kept->edges->trials[edge] + gained);
    }
    return HW_OK;
}

static int compare_entries(const void *left, const void *right) {
    uint32_t one = ((const entry *)left)->sender, other = ((const entry *)right)->sender;
    return (one > other) - (one < other);
}

static void sort_row(block *into, size_t first) {
    size_t sorted = first + 1;
    while (sorted < into->count && into->entries[sorted - 1].sender < into->entries[sorted].sender)
        sorted++;
    if (sorted < into->count)
        qsort(into->entries + first, into->count - first, sizeof(entry), compare_entries);
}

static hw_status fill_block(hw_context *ctx, void *state, void *workspace, size_t index) {
    const build *self = state;
    block *into = &self->blocks[index];
    hw_mark mark = hw_scratch_mark(ctx);
    for (uint32_t row = into->first, end = into[1].first; row < end; row++) {
        uint32_t account = account_of(self, row);
        size_t first = into->count;
        if (is_kept(self, account))
            HW_TRY(keep_row(ctx, self->kept, account, into));
        else
            HW_TRY(learn_row(ctx, &self->problem, workspace, account, into));
        sort_row(into, first);
        self->length[row] = (uint32_t)(into->count - first);
        hw_scratch_release(ctx, mark);
    }
    return HW_OK;
}

static size_t cost_of(const build *self, uint32_t row) {
    uint32_t account = account_of(self, row);
    return is_kept(self, account)
               ? 1
               : SHARE_COST * (size_t)hw_activity_seen(self->problem.activity, account);
}

static hw_status divide_rows(hw_context *ctx, build *self) {
    size_t total = 0;
    for (uint32_t row = 0; row < self->rows; row++)
        total += cost_of(self, row);
    self->blocks = hw_scratch_zero(ctx, total / BLOCK_COST + 2, sizeof *self->blocks);
    self->length = hw_scratch(ctx, self->rows, sizeof *self->length);
    if (!self->blocks || !self->length)
        return HW_ERR_MEMORY;
    size_t cost = 0;
    for (uint32_t row = 0; row < self->rows; row++) {
        cost += cost_of(self, row);
        if (cost >= BLOCK_COST || row + 1 == self->rows) {
            self->blocks[++self->block_count].first = row + 1;
            cost = 0;
        }
    }
    return HW_OK;
}

static hw_status join_blocks(hw_context *ctx, const build *self, hw_learned_edges *edges) {
    size_t total = 0;
    for (size_t i = 0; i < self->block_count; i++)
        total += self->blocks[i].count;
    if (total >= HW_NO_EDGE)
        return hw_fail(ctx, HW_ERR_TOO_LARGE, "graph_too_large",
                       "The history shows more edges than a graph can hold. Send fewer cascades.");
    edges->senders = hw_graph_create(ctx);
    hw_graph *senders = edges->senders;
    if (!senders)
        return HW_ERR_MEMORY;
    senders->ids.count = self->rows;
    senders->start = hw_alloc(ctx, (size_t)self->rows + 1, sizeof *senders->start);
    senders->target = hw_alloc(ctx, total, sizeof *senders->target);
    senders->value = hw_alloc(ctx, total, sizeof *senders->value);
    edges->trials = hw_alloc(ctx, total, sizeof *edges->trials);
    if (!senders->start || !senders->target || !senders->value || !edges->trials)
        return HW_ERR_MEMORY;
    senders->start[0] = 0;
    for (uint32_t row = 0; row < self->rows; row++)
        senders->start[row + 1] = senders->start[row] + self->length[row];
    for (const block *from = self->blocks; from < self->blocks + self->block_count; from++) {
        for (size_t i = 0; i < from->count; i++) {
            uint32_t edge = senders->edge_count++;
            senders->target[edge] = from->entries[i].sender;
            senders->value[edge] = from->entries[i].probability;
            edges->trials[edge] = from->entries[i].trials;
        }
    }
    return HW_OK;
}

hw_status hw_edges_build(hw_context *ctx, const hw_em_problem *problem, const hw_kept_rows *kept,
                         hw_learned_edges *edges) {
    const hw_history *history = problem->activity->history;
    build self = {.problem = *problem, .kept = kept, .rows = history->accounts.count};
    if (problem->left_out != HW_NO_NODE) {
        const uint32_t *start = history->start + problem->left_out;
        self.account = history->account + start[0];
        self.rows = start[1] - start[0];
    }
    HW_TRY(divide_rows(ctx, &self));
    hw_loop loop = {self.block_count, &self, fill_block, hw_em_workspace_open, .reports = true};
    hw_status status = hw_parallel_for(ctx, &loop);
    if (status == HW_OK)
        status = join_blocks(ctx, &self, edges);
    for (size_t i = 0; i < self.block_count; i++)
        hw_free(self.blocks[i].entries);
    return status;
}

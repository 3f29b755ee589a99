/* Learning after a small change. The edges into an account depend on its own cascades, on its
 * uploaded senders, and on how many cascades each sender is in. A hash of the first two finds the
 * rows to learn again, whatever the change was, and the third has a closed form (rows.h).
 *
 * Rows are learned from the data and not from their old values, so errors do not pile up from one
 * update to the next. What ages is the parameters, which describe the whole history; they are
 * fitted afresh once a set part of it has changed. */
#include <assert.h>
#include <math.h>

#include "base/random.h"
#include "model/learn/rows.h"

enum {
    /* A full learning is due when one share in this many has changed. An estimate from nine tenths
     * of the data differs from that on all of it by a third of its standard error. */
    SHARES_PER_CHANGE = 10,
    LEAST_SHARES = 5000 /* a smaller history is always learned in full, which is quick */
};

/* What an account's row depends on, hashed. */
typedef struct inputs {
    uint64_t cascades, senders;
} inputs;

static uint64_t hash_with(uint64_t hash, double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return hw_mix(hash + bits);
}

/* The two below hash one version, with its accounts under their new numbers. */
static void hash_cascades(const hw_history *history, const uint32_t *number, inputs *of) {
    for (uint32_t cascade = 0; cascade < history->count; cascade++) {
        uint32_t first = history->start[cascade], end = history->start[cascade + 1];
        uint64_t hash = history->source[cascade];
        for (uint32_t share = first; share < end; share++) {
            uint64_t own =
                hw_mix((uint64_t)(share - first + 1) << 32 | number[history->account[share]]);
            uint32_t via = hw_history_via(history, share);
            if (via != HW_NO_NODE)
                own = hw_mix(own + (via - first));
            bool timed = history->time && !isnan(history->time[share]);
            hash += timed ? hash_with(own, history->time[share]) : own;
        }
        for (uint32_t share = first; share < end; share++)
            of[history->account[share]].cascades += hash;
    }
}

static hw_status hash_senders(hw_context *ctx, const hw_graph *graph, const hw_history *history,
                              const uint32_t *number, inputs *of) {
    const uint32_t *account_of = hw_em_match_accounts(ctx, graph, &history->accounts);
    if (!account_of)
        return HW_ERR_MEMORY;
    for (uint32_t from = 0; from < graph->ids.count; from++) {
        if (account_of[from] == HW_NO_NODE || number[account_of[from]] == HW_NO_NODE)
            continue;
        uint64_t sender = hw_mix(number[account_of[from]] + UINT64_C(1));
        for (uint32_t edge = graph->start[from]; edge < graph->start[from + 1]; edge++) {
            uint32_t receiver = account_of[graph->target[edge]];
            if (receiver != HW_NO_NODE)
                of[receiver].senders += hash_with(sender, hw_graph_weight(graph, edge));
        }
        HW_TRY(hw_check(ctx));
    }
    return HW_OK;
}

/* A graph and a history, and for each of its accounts the new number and the row's inputs. */
typedef struct version {
    const hw_graph *graph;
    const hw_activity *activity;
    uint32_t *number;
    inputs *of;
} version;

static hw_status hash_version(hw_context *ctx, const hw_ids *new_accounts, bool with_graph,
                              version *self) {
    const hw_history *history = self->activity->history;
    self->number = hw_scratch(ctx, history->accounts.count, sizeof *self->number);
    self->of = hw_scratch_zero(ctx, history->accounts.count, sizeof *self->of);
    if (!self->number || !self->of)
        return HW_ERR_MEMORY;
    for (uint32_t account = 0; account < history->accounts.count; account++) {
        hw_text id = hw_ids_text(&history->accounts, account);
        bool same = account < new_accounts->count &&
                    hw_text_compare(id, hw_ids_text(new_accounts, account)) == 0;
        self->number[account] = same ? account : hw_ids_find(new_accounts, id);
    }
    hash_cascades(history, self->number, self->of);
    return with_graph ? hash_senders(ctx, self->graph, history, self->number, self->of)
                      : hw_check(ctx);
}

/* Fills in the rows that can be kept, and returns how many shares the change touches: those added
 * or removed, and all of an account whose senders changed. */
static uint64_t compare(const version *old, const version *now, uint32_t *old_row, float *gained) {
    uint64_t changes = 0;
    for (uint32_t account = 0; account < now->activity->history->accounts.count; account++) {
        old_row[account] = HW_NO_NODE;
        gained[account] = (float)hw_activity_seen(now->activity, account);
        changes += hw_activity_seen(now->activity, account);
    }
    for (uint32_t row = 0; row < old->activity->history->accounts.count; row++) {
        uint32_t account = old->number[row], before = hw_activity_seen(old->activity, row);
        if (account == HW_NO_NODE) {
            changes += before;
            continue;
        }
        uint32_t seen = hw_activity_seen(now->activity, account);
        gained[account] = (float)((double)seen - before);
        if (old->of[row].senders != now->of[account].senders)
            continue;
        changes -= seen;
        if (old->of[row].cascades == now->of[account].cascades)
            old_row[account] = row;
        else
            changes += (uint64_t)fmax(fabs((double)seen - before), 1);
    }
    return changes;
}

/* Edges that join no two accounts of the history change no row, but the ranker was fitted on the
 * whole graph. So a graph that grows or shrinks by some part counts as that part of the shares. */
static uint64_t weigh_growth(const hw_graph *old, const hw_graph *now, uint32_t shares) {
    double before = old->edge_count, after = now->edge_count;
    return (uint64_t)ceil(shares * fabs(after - before) / (fmax(before, after) + 1));
}

static hw_status update(hw_context *ctx, version *old, version *now,
                        const hw_learned_edges *old_edges, hw_learned_edges *edges) {
    const hw_history *history = now->activity->history;
    uint32_t shares = history->start[history->count];
    if (shares < LEAST_SHARES)
        return HW_OK;
    uint32_t *old_row = hw_scratch(ctx, history->accounts.count, sizeof *old_row);
    float *gained = hw_scratch(ctx, history->accounts.count, sizeof *gained);
    if (!old_row || !gained)
        return HW_ERR_MEMORY;
    HW_TRY(hash_version(ctx, &history->accounts, old->graph != now->graph, old));
    HW_TRY(hash_version(ctx, &history->accounts, old->graph != now->graph, now));
    uint64_t changes = old_edges->changes + compare(old, now, old_row, gained) +
                       weigh_growth(old->graph, now->graph, shares);
    if (changes > shares / SHARES_PER_CHANGE)
        return HW_OK;
    *edges = (hw_learned_edges){.parameters = old_edges->parameters, .changes = changes};
    hw_em_problem problem = hw_em_problem_of(now->graph, now->activity, &edges->parameters);
    hw_delay_extend(history, now->activity->timed, &edges->parameters.delay);
    return hw_edges_build(ctx, &problem, &(hw_kept_rows){old_edges, old_row, old->number, gained},
                          edges);
}

hw_status hw_edges_update(hw_context *ctx, const hw_graph *graph, const hw_activity *activity,
                          const hw_graph *old_graph, const hw_activity *old_activity,
                          const hw_learned_edges *old, hw_learned_edges *edges, bool *updated) {
    assert(old->senders->ids.count == old_activity->history->accounts.count);
    hw_mark mark = hw_scratch_mark(ctx);
    version before = {.graph = old_graph, .activity = old_activity};
    version now = {.graph = graph, .activity = activity};
    *edges = (hw_learned_edges){0};
    hw_status status = update(ctx, &before, &now, old, edges);
    *updated = status == HW_OK && edges->senders;
    hw_scratch_release(ctx, mark);
    return status;
}

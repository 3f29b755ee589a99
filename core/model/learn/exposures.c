#include "model/learn/exposures.h"

#include <assert.h>
#include <math.h>

enum {
    SEARCH_COST = 8 /* of finding one account in a cascade by bisection, in shares scanned */
};

uint32_t *hw_em_match_accounts(hw_context *ctx, const hw_graph *graph, const hw_ids *accounts) {
    uint32_t *account_of = hw_scratch(ctx, graph->ids.count, sizeof *account_of);
    if (!account_of)
        return NULL;
    for (uint32_t node = 0; node < graph->ids.count; node++)
        account_of[node] = HW_NO_NODE;
    for (uint32_t account = 0; account < accounts->count; account++) {
        uint32_t node = hw_ids_find(&graph->ids, hw_ids_text(accounts, account));
        if (node != HW_NO_NODE)
            account_of[node] = account;
    }
    return account_of;
}

hw_em_problem hw_em_problem_of(const hw_graph *graph, const hw_activity *activity,
                               const hw_em_parameters *parameters) {
    return (hw_em_problem){graph, activity, parameters, .left_out = HW_NO_NODE};
}

hw_status hw_em_workspace_open(hw_context *ctx, void *problem, void **workspace) {
    size_t accounts = ((const hw_em_problem *)problem)->activity->history->accounts.count;
    hw_em_workspace *made = hw_scratch(ctx, 1, sizeof *made);
    if (!made)
        return HW_ERR_MEMORY;
    made->slot = hw_scratch_zero(ctx, accounts, sizeof *made->slot);
    made->touched = hw_scratch(ctx, accounts + 1, sizeof *made->touched);
    made->precedence = hw_scratch_zero(ctx, accounts, sizeof *made->precedence);
    *workspace = made;
    return made->slot && made->touched && made->precedence ? HW_OK : HW_ERR_MEMORY;
}

/* One of the receiver's shares, while its exposures are gathered. */
typedef struct share {
    const hw_em_problem *problem;
    const uint32_t *slot;
    hw_appearance own;
    uint32_t first, end; /* of its cascade */
    bool is_trial;       /* the receiver did not start the cascade, and it is not left out */
} share;

static uint32_t lag_bin(const share *self, uint32_t earlier) {
    const hw_em_problem *problem = self->problem;
    return hw_delay_bin(&problem->parameters->delay, problem->activity->history,
                        problem->activity->timed[self->own.cascade], self->first, earlier,
                        self->own.share);
}

/* A sender's share `at` is in the same cascade. If it came later, it was no trial of the edge. */
static void meet(const share *self, uint32_t sender, uint32_t at, hw_receiver *receiver) {
    receiver->senders[sender].sure_failures--;
    receiver->senders[sender].met |= self->own.cascade != self->problem->left_out;
    if (self->is_trial && at < self->own.share)
        receiver->exposures[receiver->exposure_count++] =
            (hw_exposure){.sender = sender, .bin = lag_bin(self, at)};
}

static void meet_senders(const share *self, hw_receiver *receiver) {
    const hw_activity *activity = self->problem->activity;
    if ((self->end - self->first) / SEARCH_COST <= receiver->sender_count) {
        for (uint32_t at = self->first; at < self->end; at++) {
            uint32_t slot = self->slot[activity->history->account[at]];
            if (slot)
                meet(self, slot - 1, at, receiver);
        }
        return;
    }
    for (uint32_t sender = 0; sender < receiver->sender_count; sender++) {
        uint32_t at =
            hw_activity_find(activity, receiver->senders[sender].account, self->own.cascade);
        if (at != HW_NO_NODE)
            meet(self, sender, at, receiver);
    }
}

/* The hazard from those in the share's window who are no senders, each with this probability. */
static double background_hazard(const share *self, double probability) {
    const uint32_t *account = self->problem->activity->history->account;
    uint32_t first = self->first, own = self->own.share;
    double density = 0;
    for (uint32_t at = first; at < own; at = hw_window_next(first, at, own))
        if (!self->slot[account[at]])
            density += self->problem->parameters->delay.exactly[lag_bin(self, at)];
    return -expm1(-probability * density);
}

static void add_activation(const share *self, double background, hw_receiver *receiver) {
    const hw_history *history = self->problem->activity->history;
    uint32_t via = hw_history_via(history, self->own.share);
    hw_activation activation = {.end = receiver->exposure_count, .via = HW_NO_NODE};
    if (via == HW_NO_NODE)
        activation.background = background_hazard(self, background);
    else
        activation.via = self->slot[history->account[via]] - 1;
    assert(via == HW_NO_NODE || activation.via < receiver->sender_count);
    receiver->activations[receiver->activation_count++] = activation;
}

static bool may_have_started(const hw_history *history, hw_appearance own) {
    uint32_t first = history->start[own.cascade];
    if (own.share == first)
        return true;
    return history->time && history->time[own.share] == history->time[first] &&
           history->source[own.cascade] != HW_SOURCE_STATED &&
           hw_history_via(history, own.share) == HW_NO_NODE;
}

static hw_status add_shares(hw_context *ctx, const hw_em_problem *problem, const uint32_t *slot,
                            uint32_t account, hw_receiver *receiver) {
    const hw_activity *activity = problem->activity;
    const hw_history *history = activity->history;
    size_t seen = hw_activity_seen(activity, account), most = 0;
    for (uint32_t i = 0; i < receiver->sender_count; i++) {
        size_t theirs = (size_t)receiver->senders[i].sure_failures;
        most += theirs < seen ? theirs : seen;
    }
    receiver->exposures = hw_scratch(ctx, most, sizeof *receiver->exposures);
    receiver->activations = hw_scratch(ctx, seen, sizeof *receiver->activations);
    if (!receiver->exposures || !receiver->activations)
        return HW_ERR_MEMORY;
    double background = hw_em_background(problem, account);
    for (uint32_t i = activity->start[account]; i < activity->start[account + 1]; i++) {
        hw_appearance own = activity->appearances[i];
        share self = {.problem = problem,
                      .slot = slot,
                      .own = own,
                      .first = history->start[own.cascade],
                      .end = history->start[own.cascade + 1],
                      .is_trial =
                          own.cascade != problem->left_out && !may_have_started(history, own)};
        meet_senders(&self, receiver);
        if (self.is_trial)
            add_activation(&self, background, receiver);
        HW_TRY(hw_check(ctx));
    }
    assert(receiver->exposure_count <= most);
    return HW_OK;
}

hw_status hw_receiver_gather(hw_context *ctx, const hw_em_problem *problem,
                             hw_em_workspace *workspace, uint32_t account, hw_receiver *receiver) {
    assert(problem->left_out == HW_NO_NODE ||
           hw_activity_find(problem->activity, account, problem->left_out) != HW_NO_NODE);
    HW_TRY(hw_receiver_choose_senders(ctx, problem, workspace, account, receiver));
    hw_status status = add_shares(ctx, problem, workspace->slot, account, receiver);
    for (uint32_t i = 0; i < receiver->sender_count; i++) {
        hw_sender *sender = &receiver->senders[i];
        sender->failures = sender->sure_failures;
        workspace->slot[sender->account] = 0;
    }
    return status;
}

/* Who may have passed messages to an account. Its uploaded senders and those that it reshared are
 * candidates. Any other account u is ranked by
 *
 *   precedence(u)^2 / (cascades of u + NEW_EDGE_TRIALS),
 *
 * where each of the receiver's shares with no `via` splits one unit of precedence over its window.
 * That is the edge's rough number of successes times its rough probability. */
#include <math.h>

#include "model/learn/exposures.h"

/* The weight of the prior for an edge that the graph lacks. Its mean is near 0, so the edge is
 * taken to be either absent or about 1 / this strong. Set by hand. */
#define NEW_EDGE_TRIALS 5.0

enum {
    MOST_NEW_SENDERS = 32 /* bounds the cost of an iteration, at this many steps a share */
};

static void add_sender(const hw_em_problem *problem, hw_em_workspace *workspace, hw_sender sender,
                       hw_receiver *receiver) {
    sender.sure_failures = hw_activity_seen(problem->activity, sender.account);
    receiver->senders[receiver->sender_count++] = sender;
    workspace->slot[sender.account] = receiver->sender_count;
}

static void add_uploaded(const hw_em_problem *problem, hw_em_workspace *workspace, uint32_t to,
                         hw_receiver *receiver) {
    const hw_graph *graph = problem->graph;
    for (uint32_t at = graph->in_start[to]; at < graph->in_start[to + 1]; at++) {
        uint32_t from = graph->in_source[at];
        uint32_t account = problem->account_of ? problem->account_of[from]
                                               : hw_ids_find(&problem->activity->history->accounts,
                                                             hw_ids_text(&graph->ids, from));
        if (account == HW_NO_NODE)
            continue;
        hw_sender sender = {.account = account,
                            .uploaded = true,
                            .prior = hw_graph_weight(graph, hw_graph_find_edge(graph, from, to)),
                            .prior_trials = problem->parameters->prior_trials};
        add_sender(problem, workspace, sender, receiver);
    }
}

static hw_sender new_sender(const hw_em_problem *problem, uint32_t from, uint32_t to) {
    return (hw_sender){
        .account = from, .prior = hw_em_background(problem, to), .prior_trials = NEW_EDGE_TRIALS};
}

static void add_reshared(const hw_em_problem *problem, hw_em_workspace *workspace, uint32_t to,
                         hw_receiver *receiver) {
    const hw_activity *activity = problem->activity;
    const hw_history *history = activity->history;
    for (uint32_t i = activity->start[to]; history->via && i < activity->start[to + 1]; i++) {
        uint32_t via = history->via[activity->appearances[i].share];
        if (via != HW_NO_NODE && activity->appearances[i].cascade != problem->left_out &&
            !workspace->slot[history->account[via]])
            add_sender(problem, workspace, new_sender(problem, history->account[via], to),
                       receiver);
    }
}

/* Lists the accounts that have any precedence, and returns how many. */
static uint32_t count_precedence(const hw_em_problem *problem, hw_em_workspace *workspace,
                                 uint32_t receiver) {
    const hw_activity *activity = problem->activity;
    const hw_history *history = activity->history;
    uint32_t touched = 0;
    for (uint32_t i = activity->start[receiver]; i < activity->start[receiver + 1]; i++) {
        hw_appearance own = activity->appearances[i];
        uint32_t first = history->start[own.cascade], before = own.share - first;
        if (!before || own.cascade == problem->left_out ||
            hw_history_via(history, own.share) != HW_NO_NODE)
            continue;
        float part = 1 / fminf((float)before, HW_WINDOW_FIRST + HW_WINDOW_LAST);
        for (uint32_t at = first; at < own.share; at = hw_window_next(first, at, own.share)) {
            uint32_t account = history->account[at];
            workspace->touched[touched] = account;
            touched += workspace->precedence[account] == 0;
            workspace->precedence[account] += part;
        }
    }
    return touched;
}

typedef struct ranked {
    double merit;
    uint32_t account;
} ranked;

static void add_new(const hw_em_problem *problem, hw_em_workspace *workspace, uint32_t to,
                    hw_receiver *receiver) {
    ranked best[MOST_NEW_SENDERS + 1];
    uint32_t kept = 0, touched = count_precedence(problem, workspace, to);
    for (uint32_t i = 0; i < touched; i++) {
        uint32_t account = workspace->touched[i], place = kept;
        double precedence = workspace->precedence[account];
        workspace->precedence[account] = 0;
        if (workspace->slot[account])
            continue;
        double merit = precedence * precedence / (hw_em_seen(problem, account) + NEW_EDGE_TRIALS);
        for (; place && best[place - 1].merit < merit; place--)
            best[place] = best[place - 1];
        best[place] = (ranked){merit, account};
        kept += kept < MOST_NEW_SENDERS;
    }
    for (uint32_t i = 0; i < kept; i++)
        add_sender(problem, workspace, new_sender(problem, best[i].account, to), receiver);
}

hw_status hw_receiver_choose_senders(hw_context *ctx, const hw_em_problem *problem,
                                     hw_em_workspace *workspace, uint32_t account,
                                     hw_receiver *receiver) {
    const hw_graph *graph = problem->graph;
    uint32_t node =
        hw_ids_find(&graph->ids, hw_ids_text(&problem->activity->history->accounts, account));
    size_t most = (size_t)hw_in_degree(graph, node) + MOST_NEW_SENDERS;
    if (problem->activity->history->via)
        most += hw_activity_seen(problem->activity, account);
    *receiver = (hw_receiver){.senders = hw_scratch(ctx, most, sizeof *receiver->senders)};
    if (!receiver->senders)
        return HW_ERR_MEMORY;
    if (node != HW_NO_NODE)
        add_uploaded(problem, workspace, node, receiver);
    add_reshared(problem, workspace, account, receiver);
    add_new(problem, workspace, account, receiver);
    return HW_OK;
}

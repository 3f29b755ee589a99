#include "model/learn/inbox.h"

#include <math.h>

/* An edge that the graph lacks is taken to be either absent or about 1 / this strong. */
#define NEW_EDGE_TRIALS 5.0

enum {
    MOST_NEW_SENDERS = 32,
    /* A share's window is its cascade's first few shares and those just before it. */
    WINDOW_FIRST = 8,
    WINDOW_LAST = 56,
    SEARCH_COST = 8 /* of finding one account in a cascade, in shares scanned */
};

hw_status hw_inbox_open(hw_context *ctx, const hw_graph *graph, const hw_activity *record,
                        hw_inbox *inbox) {
    const hw_ids *accounts = &record->history->accounts;
    size_t senders = 0, receipts = 0;
    *inbox = (hw_inbox){.graph = graph, .record = record};
    inbox->account_of = hw_scratch(ctx, graph->ids.count, sizeof *inbox->account_of);
    if (!inbox->account_of)
        return HW_ERR_MEMORY;
    for (uint32_t node = 0; node < graph->ids.count; node++)
        inbox->account_of[node] = HW_NO_NODE;
    for (uint32_t account = 0; account < accounts->count; account++) {
        uint32_t node = hw_ids_find(&graph->ids, hw_ids_text(accounts, account));
        size_t seen = hw_activity_seen(record, account);
        receipts = seen > receipts ? seen : receipts;
        if (node == HW_NO_NODE)
            continue;
        size_t degree = graph->in_start[node + 1] - graph->in_start[node];
        senders = degree > senders ? degree : senders;
        inbox->account_of[node] = account;
    }
    inbox->timed = hw_delay_find_timed(ctx, record->history);
    inbox->senders = hw_scratch(ctx, senders + MOST_NEW_SENDERS, sizeof *inbox->senders);
    inbox->receipts = hw_scratch(ctx, receipts, sizeof *inbox->receipts);
    inbox->slot = hw_scratch_zero(ctx, accounts->count, sizeof *inbox->slot);
    inbox->touched = hw_scratch(ctx, (size_t)accounts->count + 1, sizeof *inbox->touched);
    inbox->precedence = hw_scratch_zero(ctx, accounts->count, sizeof *inbox->precedence);
    return inbox->timed && inbox->senders && inbox->receipts && inbox->slot && inbox->touched &&
                   inbox->precedence
               ? HW_OK
               : HW_ERR_MEMORY;
}

static void add_sender(hw_inbox *inbox, hw_sender sender) {
    sender.unheeded = hw_activity_seen(inbox->record, sender.account);
    inbox->senders[inbox->sender_count++] = sender;
    inbox->slot[sender.account] = inbox->sender_count;
}

static void add_uploaded(hw_inbox *inbox, const hw_habits *habits, uint32_t receiver) {
    const hw_graph *graph = inbox->graph;
    uint32_t to =
        hw_ids_find(&graph->ids, hw_ids_text(&inbox->record->history->accounts, receiver));
    if (to == HW_NO_NODE)
        return;
    for (uint32_t at = graph->in_start[to]; at < graph->in_start[to + 1]; at++) {
        uint32_t from = graph->in_source[at];
        if (inbox->account_of[from] != HW_NO_NODE)
            add_sender(inbox, (hw_sender){.account = inbox->account_of[from],
                                          .uploaded = true,
                                          .prior = hw_graph_weight(
                                              graph, hw_graph_find_edge(graph, from, to)),
                                          .weight = habits->trials});
    }
}

/* The share after `at` in the window of `share`, whose cascade begins at `first`. */
static uint32_t next_in_window(uint32_t first, uint32_t at, uint32_t share) {
    return at + 1 == first + WINDOW_FIRST && share - at > WINDOW_LAST ? share - WINDOW_LAST
                                                                      : at + 1;
}

/* Splits one unit over each of the receiver's windows, and lists the accounts that got any. */
static uint32_t count_precedence(hw_inbox *inbox, uint32_t receiver) {
    const hw_activity *record = inbox->record;
    const hw_history *history = record->history;
    uint32_t touched = 0;
    for (uint32_t i = record->start[receiver]; i < record->start[receiver + 1]; i++) {
        uint32_t share = record->appearances[i].share;
        uint32_t first = history->start[record->appearances[i].cascade];
        float part = 1 / fminf(fmaxf((float)(share - first), 1), WINDOW_FIRST + WINDOW_LAST);
        for (uint32_t at = first; at < share; at = next_in_window(first, at, share)) {
            uint32_t account = history->account[at];
            inbox->touched[touched] = account;
            touched += inbox->precedence[account] == 0;
            inbox->precedence[account] += part;
        }
    }
    return touched;
}

/* Adds the accounts that came before the receiver most often, for how often they share at all. */
static void add_new(hw_inbox *inbox, double prior, uint32_t receiver) {
    struct {
        double merit;
        uint32_t account;
    } best[MOST_NEW_SENDERS + 1];
    uint32_t kept = 0, touched = count_precedence(inbox, receiver);
    for (uint32_t i = 0; i < touched; i++) {
        uint32_t account = inbox->touched[i], place = kept;
        double precedence = inbox->precedence[account];
        double merit =
            precedence * precedence / (hw_activity_seen(inbox->record, account) + NEW_EDGE_TRIALS);
        inbox->precedence[account] = 0;
        if (inbox->slot[account])
            continue;
        for (; place && best[place - 1].merit < merit; place--)
            best[place] = best[place - 1];
        best[place].merit = merit;
        best[place].account = account;
        kept += kept < MOST_NEW_SENDERS;
    }
    for (uint32_t i = 0; i < kept; i++)
        add_sender(
            inbox,
            (hw_sender){.account = best[i].account, .prior = prior, .weight = NEW_EDGE_TRIALS});
}

/* A sender's share `at` is in the same cascade as one of the receiver's. If it came later, or the
 * receiver started the message, it was no trial of the edge at all. */
static void meet(hw_inbox *inbox, const hw_delay *delay, hw_appearance own, bool started,
                 uint32_t sender, uint32_t at) {
    inbox->senders[sender].unheeded--;
    inbox->senders[sender].met = true;
    if (at < own.share && !started)
        inbox->chances[inbox->chance_count++] = (hw_chance){
            .sender = sender,
            .bin = hw_delay_bin(delay, inbox->record->history, inbox->timed[own.cascade],
                                inbox->record->history->start[own.cascade], at, own.share)};
}

static void add_share(hw_inbox *inbox, const hw_delay *delay, double prior, hw_appearance own) {
    const hw_history *history = inbox->record->history;
    uint32_t first = history->start[own.cascade], end = history->start[own.cascade + 1];
    bool started = own.share == first || (history->time && !history->pinned[own.cascade] &&
                                          history->time[own.share] == history->time[first]);
    if ((end - first) / SEARCH_COST <= inbox->sender_count) {
        for (uint32_t at = first; at < end; at++)
            if (inbox->slot[history->account[at]])
                meet(inbox, delay, own, started, inbox->slot[history->account[at]] - 1, at);
    } else {
        for (uint32_t sender = 0; sender < inbox->sender_count; sender++) {
            uint32_t at =
                hw_activity_find(inbox->record, inbox->senders[sender].account, own.cascade);
            if (at != HW_NO_NODE)
                meet(inbox, delay, own, started, sender, at);
        }
    }
    if (started)
        return;
    double others = 0;
    for (uint32_t at = first; at < own.share; at = next_in_window(first, at, own.share))
        if (!inbox->slot[history->account[at]])
            others += delay->exactly[hw_delay_bin(delay, history, inbox->timed[own.cascade], first,
                                                  at, own.share)];
    inbox->receipts[inbox->receipt_count++] =
        (hw_receipt){inbox->chance_count, -expm1(-prior * others)};
}

hw_status hw_inbox_fill(hw_context *ctx, hw_inbox *inbox, const hw_habits *habits,
                        const hw_delay *delay, uint32_t receiver) {
    const hw_activity *record = inbox->record;
    for (uint32_t i = 0; i < inbox->sender_count; i++)
        inbox->slot[inbox->senders[i].account] = 0;
    inbox->sender_count = inbox->receipt_count = 0;
    inbox->chance_count = 0;
    double prior = hw_stray_probability(inbox->graph, record, habits, receiver);
    add_uploaded(inbox, habits, receiver);
    add_new(inbox, prior, receiver);
    for (uint32_t i = record->start[receiver]; i < record->start[receiver + 1]; i++) {
        HW_TRY(hw_reserve(ctx, &inbox->chances, &inbox->chance_capacity,
                          inbox->chance_count + inbox->sender_count + 1, sizeof *inbox->chances));
        add_share(inbox, delay, prior, record->appearances[i]);
        HW_TRY(hw_check(ctx));
    }
    for (uint32_t i = 0; i < inbox->sender_count; i++)
        inbox->senders[i].failed = inbox->senders[i].unheeded;
    return HW_OK;
}

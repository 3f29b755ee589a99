#include "history/spelling.h"

#include <inttypes.h>
#include <stdio.h>

#include "graph/csr.h"
#include "graph/spelling.h"

/* History may well reach beyond the graph. Below one account in ten, and with enough of them to
 * tell, the likelier cause is that one has ids and the other handles. */
enum {
    STRANGERS_PER_KNOWN = 10,
    LEAST_ACCOUNTS = 5
};

static const hw_ids *known_ids(const hw_respeller *respeller, bool in_history) {
    const hw_ids *ids = NULL;
    if (in_history && respeller->history)
        ids = &respeller->history->accounts;
    if (!in_history && respeller->graph)
        ids = &respeller->graph->ids;
    return ids && ids->count ? ids : NULL;
}

bool hw_respeller_knows(const hw_respeller *respeller, bool in_history, hw_text id) {
    const hw_ids *ids = known_ids(respeller, in_history);
    return ids && hw_ids_match(ids, id) != HW_NO_NODE;
}

hw_text hw_respell(hw_respeller *respeller, hw_text id) {
    for (int in_history = 0; in_history < 2; in_history++) {
        const hw_ids *ids = known_ids(respeller, in_history);
        uint32_t match = ids ? hw_ids_match(ids, id) : HW_NO_NODE;
        if (match == HW_NO_NODE)
            continue;
        hw_text known = hw_ids_text(ids, match);
        if (hw_text_compare(known, id) != 0 && !respeller->respelled++) {
            snprintf(respeller->written, sizeof respeller->written, "%.*s", HW_QUOTE(id));
            snprintf(respeller->taken, sizeof respeller->taken, "%.*s", HW_QUOTE(known));
        }
        return known;
    }
    return id;
}

void hw_respeller_tell(const hw_respeller *respeller, hw_warnings *warnings) {
    if (respeller->respelled && warnings)
        hw_warn(warnings, "ids_respelled",
                "Some ids were taken for known accounts that differ only in spelling, as \"%s\" "
                "was for \"%s\".",
                respeller->written, respeller->taken);
}

void hw_warn_of_strangers(const hw_graph *graph, uint64_t known, uint64_t accounts, hw_text example,
                          hw_warnings *warnings) {
    if (!graph || !graph->edge_count || accounts < LEAST_ACCOUNTS ||
        known * STRANGERS_PER_KNOWN >= accounts)
        return;
    hw_warn(warnings, "few_known_accounts",
            "The graph has %" PRIu64 " of these %" PRIu64 " accounts, so its edges will hardly "
            "help. It names accounts as \"%.*s\", and the file as \"%.*s\". Check that both use "
            "handles, or both ids.",
            known, accounts, HW_QUOTE(hw_ids_text(&graph->ids, 0)), HW_QUOTE(example));
}

void hw_history_check_graph(const hw_history *history, const hw_graph *graph,
                            hw_warnings *warnings) {
    if (!history || !graph->edge_count || history->accounts.count < LEAST_ACCOUNTS)
        return;
    const hw_ids *accounts = &history->accounts;
    uint32_t known = 0;
    for (uint32_t i = 0; i < accounts->count; i++)
        known += hw_ids_match(&graph->ids, hw_ids_text(accounts, i)) != HW_NO_NODE;
    /* A few follows among the accounts of many posts are no fault. */
    uint32_t fewer = accounts->count < graph->ids.count ? accounts->count : graph->ids.count;
    if ((uint64_t)known * STRANGERS_PER_KNOWN < fewer)
        hw_warn(warnings, "few_known_accounts",
                "These edges name %" PRIu32 " of the %" PRIu32 " accounts that have shared "
                "messages, so they will hardly help. They name accounts as \"%.*s\", and the posts "
                "as \"%.*s\". Check that both use handles, or both ids.",
                known, accounts->count, HW_QUOTE(hw_ids_text(&graph->ids, 0)),
                HW_QUOTE(hw_ids_text(accounts, 0)));
}

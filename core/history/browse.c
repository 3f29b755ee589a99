/* A history as people look through it: cascades with their labels, and accounts with their counts.
 */
#include <math.h>

#include "graph/csr.h"
#include "graph/spelling.h"
#include "history/archive.h"

hw_status hw_history_require(hw_context *ctx, const hw_history *history, hw_text id,
                             uint32_t *cascade) {
    *cascade = hw_history_locate(history, id);
    if (*cascade != HW_NO_NODE)
        return HW_OK;
    return hw_fail(ctx, HW_ERR_NOT_FOUND, "cascade_not_found",
                   "The graph has no cascade \"%.*s\". Its cascades are listed at "
                   "…/cascades?format=summary.",
                   HW_QUOTE(id));
}

hw_cascade_summary hw_history_summarise(const hw_history *history, uint32_t cascade) {
    history = hw_history_layer(history, &cascade);
    uint32_t first = history->start[cascade];
    hw_cascade_summary summary = {.id = hw_ids_text(&history->names, cascade),
                                  .sharers = hw_history_size(history, cascade),
                                  .origin = (hw_cascade_origin)history->origin[cascade],
                                  .first_time = NAN,
                                  .last_time = NAN};
    for (uint32_t i = 0; history->time && i < summary.sharers; i++) {
        summary.first_time = fmin(summary.first_time, history->time[first + i]);
        summary.last_time = fmax(summary.last_time, history->time[first + i]);
    }
    if (hw_history_starters(history, cascade) == 1)
        summary.source = hw_ids_text(&history->accounts, history->account[first]);
    hw_text note = hw_history_note(history, cascade);
    const char *end = memchr(note.data, 0, note.length);
    if (end) {
        summary.imported = true;
        summary.label = (hw_text){note.data, (size_t)(end - note.data)};
        summary.link = (hw_text){end + 1, strnlen(end + 1, note.length - summary.label.length - 1)};
    }
    if (!summary.label.length)
        summary.label = summary.link.length ? summary.link : summary.id;
    return summary;
}

static bool starts(const hw_history *history, uint32_t cascade, uint32_t share) {
    return share == history->start[cascade] && hw_history_starters(history, cascade) == 1;
}

/* Counts the cascades of one layer, whose first is number `first`. `place` is each account's in
 * the list, or NULL where the two are the same. */
static void count_shares(const hw_history *history, const hw_history *layer, uint32_t first,
                         const uint32_t *place, hw_account_summary *list) {
    for (uint32_t cascade = 0; cascade < layer->count; cascade++) {
        if (!hw_history_holds(history, first + cascade))
            continue;
        for (uint32_t at = layer->start[cascade]; at < layer->start[cascade + 1]; at++) {
            hw_account_summary *account =
                &list[place ? place[layer->account[at]] : layer->account[at]];
            if (starts(layer, cascade, at))
                account->started++;
            else
                account->joined++;
        }
    }
}

/* Lists the history's accounts, among them those whose cascades are all gone. */
static hw_status list_sharers(hw_context *ctx, const hw_history *history, hw_account_summary *list,
                              size_t *count) {
    for (uint32_t i = 0; i < history->accounts.count; i++)
        list[(*count)++] = (hw_account_summary){.id = hw_ids_text(&history->accounts, i)};
    count_shares(history, history, 0, NULL, list);
    const hw_history *recent = history->recent;
    if (!recent)
        return HW_OK;
    uint32_t *place = hw_scratch(ctx, recent->accounts.count, sizeof *place);
    if (!place)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < recent->accounts.count; i++) {
        hw_text id = hw_ids_text(&recent->accounts, i);
        place[i] = hw_ids_find(&history->accounts, id);
        if (place[i] == HW_NO_NODE) {
            place[i] = (uint32_t)*count;
            list[(*count)++] = (hw_account_summary){.id = id};
        }
    }
    count_shares(history, recent, history->count, place, list);
    return HW_OK;
}

hw_status hw_accounts_list(hw_context *ctx, const hw_graph *graph, const hw_history *history,
                           hw_account_summary **accounts, size_t *count) {
    size_t most = graph->ids.count, sharers = 0;
    for (const hw_history *layer = history; layer; layer = layer->recent)
        most += layer->accounts.count;
    hw_account_summary *list = *accounts = hw_scratch(ctx, most, sizeof *list);
    bool *listed = hw_scratch_zero(ctx, graph->ids.count, sizeof *listed);
    if (!list || !listed)
        return HW_ERR_MEMORY;
    if (history)
        HW_TRY(list_sharers(ctx, history, list, &sharers));
    *count = 0;
    for (size_t i = 0; i < sharers; i++) {
        if (!list[i].started && !list[i].joined)
            continue;
        uint32_t node = hw_ids_find(&graph->ids, list[i].id);
        list[i].followers = hw_out_degree(graph, node);
        if (node != HW_NO_NODE)
            listed[node] = true;
        list[(*count)++] = list[i];
    }
    for (uint32_t node = 0; node < graph->ids.count; node++)
        if (!listed[node])
            list[(*count)++] = (hw_account_summary){.id = hw_ids_text(&graph->ids, node),
                                                    .followers = hw_out_degree(graph, node)};
    return hw_check(ctx);
}

/* The id as the graph or the history spells it; empty if neither has it. */
static hw_text find_spelling(const hw_graph *graph, const hw_history *history, hw_text id) {
    const hw_ids *tables[3] = {&graph->ids};
    size_t count = 1;
    for (const hw_history *layer = history; layer; layer = layer->recent)
        tables[count++] = &layer->accounts;
    for (size_t i = 0; i < 2 * count; i++) {
        const hw_ids *ids = tables[i % count];
        uint32_t found = i < count ? hw_ids_find(ids, id) : hw_ids_match(ids, id);
        if (found != HW_NO_NODE)
            return hw_ids_text(ids, found);
    }
    return (hw_text){0};
}

/* Adds the account's cascades in one layer, whose first is number `first`. */
static void find_cascades(const hw_history *history, const hw_history *layer, uint32_t first,
                          hw_account_summary *account, uint32_t *found) {
    uint32_t sought = hw_ids_find(&layer->accounts, account->id);
    for (uint32_t cascade = 0; sought != HW_NO_NODE && cascade < layer->count; cascade++) {
        for (uint32_t at = layer->start[cascade]; at < layer->start[cascade + 1]; at++) {
            if (layer->account[at] != sought || !hw_history_holds(history, first + cascade))
                continue;
            uint32_t end = account->started + account->joined;
            found[end] = first + cascade;
            if (starts(layer, cascade, at)) {
                found[end] = found[account->started];
                found[account->started++] = first + cascade;
            } else {
                account->joined++;
            }
        }
    }
}

hw_status hw_accounts_find(hw_context *ctx, const hw_graph *graph, const hw_history *history,
                           hw_text id, hw_account_summary *account, uint32_t **cascades) {
    *account = (hw_account_summary){.id = find_spelling(graph, history, id)};
    uint32_t node = account->id.length ? hw_ids_find(&graph->ids, account->id) : HW_NO_NODE;
    account->followers = hw_out_degree(graph, node);
    *cascades = hw_scratch(ctx, hw_history_count(history), sizeof **cascades);
    if (!*cascades)
        return HW_ERR_MEMORY;
    for (const hw_history *layer = history; layer && account->id.length; layer = layer->recent)
        find_cascades(history, layer, layer == history ? 0 : history->count, account, *cascades);
    if (node == HW_NO_NODE && !account->started && !account->joined)
        return hw_fail(ctx, HW_ERR_NOT_FOUND, "account_not_found",
                       "The graph has no account \"%.*s\". Search for it at …/accounts?q=.",
                       HW_QUOTE(id));
    return HW_OK;
}

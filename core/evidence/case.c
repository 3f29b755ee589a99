/* From a query's list of sharers to evidence. The sharers are put in an order of our own, so that
 * not even the rounding of an answer depends on how they were listed. */
#include "evidence/case.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/sort.h"

enum {
    MOST_NAMED = 3
};

static int compare_sharers(const void *left, const void *right) {
    return hw_text_compare(((const hw_sharer *)left)->id, ((const hw_sharer *)right)->id);
}

static hw_status create_evidence(hw_context *ctx, const hw_query *query, hw_evidence *evidence) {
    bool timed = false;
    for (size_t i = 0; i < query->active_count; i++)
        timed |= !isnan(query->active[i].time);
    *evidence = (hw_evidence){0};
    evidence->node = hw_scratch(ctx, query->active_count, sizeof *evidence->node);
    evidence->id = hw_scratch(ctx, query->active_count, sizeof *evidence->id);
    evidence->time = timed ? hw_scratch(ctx, query->active_count, sizeof *evidence->time) : NULL;
    return evidence->node && evidence->id && (evidence->time || !timed) ? HW_OK : HW_ERR_MEMORY;
}

static void add_sharer(hw_evidence *evidence, const hw_sharer *sharer, uint32_t node, bool repeat) {
    uint32_t at = repeat ? evidence->count - 1 : evidence->count++;
    evidence->node[at] = node;
    evidence->id[at] = sharer->id;
    if (evidence->time)
        evidence->time[at] = repeat ? fmin(evidence->time[at], sharer->time) : sharer->time;
}

static hw_status gather(hw_context *ctx, const hw_graph *graph, const hw_query *query,
                        hw_evidence *evidence) {
    uint32_t listed = (uint32_t)query->active_count, found = 0, missing = 0;
    HW_TRY(create_evidence(ctx, query, evidence));
    hw_ids_find_many(&graph->ids, &query->active->id, sizeof *query->active, listed,
                     evidence->node);
    for (uint32_t i = 0; i < listed; i++)
        found += evidence->node[i] != HW_NO_NODE;
    hw_mark mark = hw_scratch_mark(ctx);
    hw_keyed *known = hw_scratch(ctx, found, sizeof *known);
    hw_sharer *unknown = hw_scratch(ctx, listed - found, sizeof *unknown);
    if (!known || !unknown)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < listed; i++) {
        if (evidence->node[i] == HW_NO_NODE)
            unknown[missing++] = query->active[i];
        else
            known[i - missing] = (hw_keyed){evidence->node[i], i};
    }
    HW_TRY(hw_sort_keyed(ctx, known, found));
    for (uint32_t i = 0; i < found; i++)
        add_sharer(evidence, &query->active[known[i].value], known[i].key,
                   i && known[i].key == known[i - 1].key);
    evidence->known = evidence->count;
    qsort(unknown, missing, sizeof *unknown, compare_sharers);
    for (uint32_t i = 0; i < missing; i++)
        add_sharer(evidence, &unknown[i], HW_NO_NODE,
                   i && compare_sharers(&unknown[i], &unknown[i - 1]) == 0);
    hw_scratch_release(ctx, mark);
    return hw_check(ctx);
}

/* The place of `id` among the sharers, or HW_NO_NODE. */
static uint32_t find_sharer(const hw_graph *graph, const hw_evidence *evidence, hw_text id) {
    uint32_t node = hw_ids_find(&graph->ids, id);
    bool known = node != HW_NO_NODE;
    uint32_t low = known ? 0 : evidence->known, high = known ? evidence->known : evidence->count;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        int order = known ? (evidence->node[middle] > node) - (evidence->node[middle] < node)
                          : hw_text_compare(evidence->id[middle], id);
        if (order == 0)
            return middle;
        if (order < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return HW_NO_NODE;
}

static hw_status place_prior(hw_context *ctx, hw_case *inquiry, hw_warnings *warnings) {
    const hw_query *query = inquiry->query;
    hw_evidence *evidence = &inquiry->evidence;
    evidence->odds = hw_scratch(ctx, evidence->count, sizeof *evidence->odds);
    if (!evidence->odds)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < evidence->count; i++)
        evidence->odds[i] = 1;
    size_t strays = 0;
    hw_text example = {"", 0};
    for (size_t i = 0; i < query->prior_count; i++) {
        uint32_t sharer = find_sharer(inquiry->graph, evidence, query->prior[i].id);
        if (sharer != HW_NO_NODE)
            evidence->odds[sharer] = query->prior[i].odds;
        else if (!strays++ || hw_text_compare(query->prior[i].id, example) < 0)
            example = query->prior[i].id;
    }
    if (strays)
        hw_warn(warnings, "prior_not_active",
                "%zu of the ids in `prior` %s not in `active`, such as \"%.*s\". Check the "
                "spelling, or list them as sharers.",
                strays, strays == 1 ? "is" : "are", HW_QUOTE(example));
    return HW_OK;
}

hw_status hw_case_open(hw_context *ctx, hw_network *network, const hw_graph *graph,
                       const hw_query *query, hw_case *inquiry, hw_answer *answer) {
    if (!query->active_count)
        return hw_fail_field(ctx, HW_ERR_UNPROCESSABLE, "empty_active", "active",
                             "`active` is empty. List the accounts that shared the message.");
    if (query->active_count >= HW_NO_NODE)
        return hw_fail_field(ctx, HW_ERR_INVALID, "invalid_field", "active",
                             "`active` holds at most %u ids. List each sharer once.",
                             HW_NO_NODE - 1);
    double started = hw_clock();
    *inquiry = (hw_case){.network = network, .graph = graph, .query = query};
    const hw_evidence *evidence = &inquiry->evidence;
    HW_TRY(gather(ctx, graph, query, &inquiry->evidence));
    if (query->prior_count)
        HW_TRY(place_prior(ctx, inquiry, &answer->warnings));
    answer->active_count = evidence->count;
    answer->unknown = evidence->id + evidence->known;
    answer->unknown_count = evidence->count - evidence->known;
    double looked_up = hw_clock();
    HW_TRY(hw_subgraph_induce(ctx, graph, evidence->node, evidence->known, answer->unknown_count,
                              &inquiry->active));
    HW_TRY(hw_components_find(ctx, &inquiry->active, &inquiry->components));
    answer->timing.lookup += looked_up - started;
    answer->timing.subgraph += hw_clock() - looked_up;
    return HW_OK;
}

/* Appends one unknown id to `list`, if it has a near miss or lacks one as `suggested` asks. */
static bool name_unknown(const hw_ids *ids, hw_text id, bool suggested, char *list, size_t size) {
    uint32_t near = hw_ids_suggest(ids, id);
    if ((near != HW_NO_NODE) != suggested)
        return false;
    size_t used = hw_text_of(list).length;
    const char *comma = used ? ", " : "";
    int length = suggested
                     ? snprintf(list + used, size - used, "%s\"%.*s\" (did you mean \"%.*s\"?)",
                                comma, HW_QUOTE(id), HW_QUOTE(hw_ids_text(ids, near)))
                     : snprintf(list + used, size - used, "%s\"%.*s\"", comma, HW_QUOTE(id));
    if ((size_t)length >= size - used)
        list[used] = '\0';
    return (size_t)length < size - used;
}

hw_status hw_case_refuse_unknown(hw_context *ctx, const hw_case *inquiry) {
    const hw_evidence *evidence = &inquiry->evidence;
    uint32_t unknown = evidence->count - evidence->known, named = 0;
    char list[400] = "";
    for (int suggested = 1; suggested >= 0; suggested--)
        for (uint32_t i = evidence->known; i < evidence->count && named < MOST_NAMED; i++)
            named +=
                name_unknown(&inquiry->graph->ids, evidence->id[i], suggested, list, sizeof list);
    return hw_fail_field(ctx, HW_ERR_UNPROCESSABLE, "unknown_nodes", "active",
                         "The graph lacks %u of the %u sharers: %s%s. %s", unknown, evidence->count,
                         list, named < unknown ? " and more" : "",
                         evidence->known ? "Correct or remove those ids, or use the method `auto`, "
                                           "which allows for them."
                                         : "Check that this is the right graph, and that the ids "
                                           "are spelled as they are in it.");
}

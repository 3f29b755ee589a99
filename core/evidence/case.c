/* From a query's list of sharers to evidence. The sharers are put in an order of our own, so that
 * not even the rounding of an answer depends on how they were listed. */
#include "evidence/case.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/sort.h"
#include "evidence/resolve.h"
#include "history/archive.h"

static int compare_sharers(const void *left, const void *right) {
    return hw_text_compare(((const hw_sharer *)left)->id, ((const hw_sharer *)right)->id);
}

static hw_status create_evidence(hw_context *ctx, const hw_query *query, hw_evidence *evidence) {
    bool timed = false, has_via = false;
    for (size_t i = 0; i < query->active_count; i++) {
        timed |= !isnan(query->active[i].time);
        has_via |= query->active[i].via.length > 0 || query->active[i].reshare;
    }
    *evidence = (hw_evidence){.has_via = has_via};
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

uint32_t hw_case_find(const hw_case *inquiry, hw_text id) {
    const hw_evidence *evidence = &inquiry->evidence;
    uint32_t node = hw_ids_find(&inquiry->graph->ids, id);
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

static int compare_ids(const void *left, const void *right) {
    return hw_text_compare(*(const hw_text *)left, *(const hw_text *)right);
}

bool hw_case_is_inactive(const hw_case *inquiry, hw_text id) {
    const hw_query *query = inquiry->query;
    return query->inactive_count &&
           bsearch(&id, query->inactive, query->inactive_count, sizeof id, compare_ids);
}

static hw_status place_prior(hw_context *ctx, hw_case *inquiry, hw_warnings *warnings) {
    const hw_query *query = inquiry->query;
    hw_evidence *evidence = &inquiry->evidence;
    evidence->odds = hw_scratch(ctx, evidence->count, sizeof *evidence->odds);
    if (!evidence->odds)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < evidence->count; i++)
        evidence->odds[i] = 1;
    size_t unlisted = 0;
    hw_text example = {"", 0};
    for (size_t i = 0; i < query->prior_count; i++) {
        uint32_t sharer = hw_case_find(inquiry, query->prior[i].id);
        if (sharer != HW_NO_NODE)
            evidence->odds[sharer] = query->prior[i].odds;
        else if (!unlisted || hw_text_compare(query->prior[i].id, example) < 0)
            example = query->prior[i].id;
        unlisted += sharer == HW_NO_NODE;
    }
    if (unlisted)
        hw_warn(warnings, "prior_not_active",
                "%zu of the ids in `prior` %s not in `active`, such as \"%.*s\". Check the "
                "spelling, or list them as sharers.",
                unlisted, unlisted == 1 ? "is" : "are", HW_QUOTE(example));
    return HW_OK;
}

static hw_status look_up(hw_context *ctx, const hw_query *query, hw_case *inquiry) {
    if (!query->active_count)
        return hw_fail_field(ctx, HW_ERR_UNPROCESSABLE, "empty_active", "active",
                             "`active` is empty. List the accounts that shared the message.");
    if (query->active_count >= HW_NO_NODE)
        return hw_fail_field(ctx, HW_ERR_INVALID, "invalid_field", "active",
                             "`active` holds at most %u ids. List each sharer once.",
                             HW_NO_NODE - 1);
    inquiry->query = query;
    inquiry->listed_rows = query->active_count;
    return gather(ctx, inquiry->graph, query, &inquiry->evidence);
}

static hw_status finish(hw_context *ctx, hw_case *inquiry, double started, hw_answer *answer) {
    const hw_evidence *evidence = &inquiry->evidence;
    const hw_query *query = inquiry->query;
    const hw_graph *graph = inquiry->graph;
    inquiry->cascade = HW_NO_NODE;
    if (query->cascade.length) {
        const hw_history *history = inquiry->network->history;
        uint32_t stored;
        inquiry->cascade = hw_history_find(history, query->cascade);
        HW_TRY(hw_history_require(ctx, history, query->cascade, &stored));
        history = hw_history_layer(history, &stored);
        inquiry->grouped = history->origin[stored] == HW_ORIGIN_GROUPED;
    }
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

hw_status hw_case_open_resolved(hw_context *ctx, hw_network *network, const hw_graph *graph,
                                const hw_query *query, hw_case *inquiry, hw_answer *answer) {
    double started = hw_clock();
    *inquiry = (hw_case){.network = network, .graph = graph};
    HW_TRY(look_up(ctx, query, inquiry));
    return finish(ctx, inquiry, started, answer);
}

/* A bare list of ids that the graph knows needs no resolving, and is looked up only once. */
static hw_status open_case(hw_context *ctx, hw_network *network, const hw_graph *graph,
                           const hw_query *query, bool whole, hw_case *inquiry, hw_answer *answer) {
    double started = hw_clock();
    *inquiry = (hw_case){.network = network, .graph = graph};
    const hw_evidence *evidence = &inquiry->evidence;
    if (!query->cascade.length && !query->inactive_count && !query->prior_count) {
        hw_mark mark = hw_scratch_mark(ctx);
        HW_TRY(look_up(ctx, query, inquiry));
        if (evidence->known == evidence->count && !evidence->has_via)
            return finish(ctx, inquiry, started, answer);
        hw_scratch_release(ctx, mark);
    }
    hw_query *resolved;
    HW_TRY(hw_query_resolve(ctx, network, query, &resolved, answer));
    if (!whole || !answer->sharer_count) {
        resolved->active = answer->sharers;
        resolved->active_count = answer->sharer_count;
    }
    HW_TRY(look_up(ctx, resolved, inquiry));
    return finish(ctx, inquiry, started, answer);
}

hw_status hw_case_open(hw_context *ctx, hw_network *network, const hw_graph *graph,
                       const hw_query *query, hw_case *inquiry, hw_answer *answer) {
    return open_case(ctx, network, graph, query, false, inquiry, answer);
}

hw_status hw_case_open_whole(hw_context *ctx, hw_network *network, const hw_query *query,
                             hw_case *inquiry, hw_answer *answer) {
    return open_case(ctx, network, network->graph, query, true, inquiry, answer);
}

hw_status hw_case_add_named(hw_context *ctx, hw_case *inquiry) {
    if (!inquiry->evidence.has_via)
        return HW_OK;
    const hw_query *query = inquiry->query;
    size_t listed = query->active_count;
    hw_query *extended = hw_scratch(ctx, 1, sizeof *extended);
    hw_sharer *rows = hw_scratch(ctx, 2 * listed, sizeof *rows);
    if (!extended || !rows)
        return HW_ERR_MEMORY;
    *extended = *query;
    extended->active = memcpy(rows, query->active, listed * sizeof *rows);
    for (size_t i = 0; i < listed; i++)
        if (rows[i].via.length && hw_case_find(inquiry, rows[i].via) == HW_NO_NODE)
            rows[extended->active_count++] = (hw_sharer){.id = rows[i].via, .time = NAN};
    if (extended->active_count > listed)
        HW_TRY(hw_case_open_resolved(ctx, inquiry->network, inquiry->graph, extended, inquiry,
                                     &(hw_answer){0}));
    inquiry->listed_rows = listed;
    return HW_OK;
}

/* Those whom the graph lacks come last and have no edges, so the others keep their numbers and the
 * subgraph its arrays. */
hw_status hw_case_narrow(hw_context *ctx, const hw_case *inquiry, const bool *left_out,
                         hw_case *narrow) {
    const hw_evidence *all = &inquiry->evidence;
    *narrow = *inquiry;
    narrow->narrowed = true;
    hw_evidence *kept = &narrow->evidence;
    kept->id = hw_scratch(ctx, all->count, sizeof *kept->id);
    double *time = hw_scratch(ctx, all->count, sizeof *time);
    double *odds = hw_scratch(ctx, all->count, sizeof *odds);
    if (!kept->id || !time || !odds)
        return HW_ERR_MEMORY;
    kept->count = 0;
    kept->time = NULL;
    kept->odds = all->odds ? odds : NULL;
    for (uint32_t i = 0; i < all->count; i++) {
        if (left_out[i])
            continue;
        kept->id[kept->count] = all->id[i];
        odds[kept->count] = all->odds ? all->odds[i] : 1;
        time[kept->count] = all->time ? all->time[i] : NAN;
        if (!isnan(time[kept->count++]))
            kept->time = time;
    }
    narrow->active.count = kept->count;
    return hw_components_find(ctx, &narrow->active, &narrow->components);
}

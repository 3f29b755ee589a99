#include "evidence/resolve.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "graph/csr.h"
#include "graph/spelling.h"
#include "history/archive.h"

typedef struct speller {
    const hw_ids *tables[2]; /* the graph's ids, and the history's if there is one */
    size_t table_count, changed;
    hw_text given, meant; /* the first change, in id order */
} speller;

static void respell(speller *spelling, hw_text *id) {
    if (!id->length || hw_id_is_placeholder(*id))
        return;
    for (size_t i = 0; i < spelling->table_count; i++)
        if (hw_ids_find(spelling->tables[i], *id) != HW_NO_NODE)
            return;
    for (size_t i = 0; i < spelling->table_count; i++) {
        uint32_t match = hw_ids_match(spelling->tables[i], *id);
        if (match == HW_NO_NODE)
            continue;
        hw_text meant = hw_ids_text(spelling->tables[i], match);
        if (!spelling->changed || hw_text_compare(*id, spelling->given) < 0) {
            spelling->given = *id;
            spelling->meant = meant;
        }
        spelling->changed++;
        *id = meant;
        return;
    }
}

/* A copy in scratch with room for `more` items, or NULL. */
static void *copy_of(hw_context *ctx, const void *items, size_t count, size_t more, size_t size) {
    void *copy = hw_scratch(ctx, count + more, size);
    if (copy && count)
        memcpy(copy, items, count * size);
    return copy;
}

/* Both arguments start with an id. */
static int by_id(const void *left, const void *right) {
    return hw_text_compare(*(const hw_text *)left, *(const hw_text *)right);
}

/* Appends the cascade's shares, but for the accounts that `active` has a row for. */
static hw_status add_stored(hw_context *ctx, const hw_history *history, uint32_t cascade,
                            hw_sharer *active, size_t *count) {
    const hw_sharer *stored = hw_history_sharers(ctx, history, cascade);
    if (!stored)
        return HW_ERR_MEMORY;
    size_t given = *count;
    qsort(active, given, sizeof *active, by_id);
    for (uint32_t i = 0; i < hw_history_size(history, cascade); i++)
        if (!bsearch(&stored[i].id, active, given, sizeof *active, by_id))
            active[(*count)++] = stored[i];
    return HW_OK;
}

static void remove_inactive(hw_sharer *active, hw_query *query, hw_warnings *warnings) {
    size_t kept = 0;
    for (size_t i = 0; i < query->active_count; i++)
        if (!bsearch(&active[i].id, query->inactive, query->inactive_count, sizeof(hw_text), by_id))
            active[kept++] = active[i];
    if (kept < query->active_count)
        hw_warn(warnings, "inactive_removed",
                "`inactive` names %zu of the listed shares, which were left out.",
                query->active_count - kept);
    query->active_count = kept;
}

hw_status hw_query_resolve(hw_context *ctx, const hw_network *network, const hw_query *query,
                           hw_query **resolved, hw_answer *answer) {
    const hw_history *history = network->history;
    uint32_t cascade = HW_NO_NODE, stored = 0;
    if (query->cascade.length) {
        cascade = hw_history_find(history, query->cascade);
        if (cascade == HW_NO_NODE)
            return hw_fail_field(ctx, HW_ERR_NOT_FOUND, "cascade_not_found", "cascade",
                                 "The graph has no cascade \"%.*s\". Its `cascades` with "
                                 "format=summary lists the ids.",
                                 HW_QUOTE(query->cascade));
        stored = hw_history_size(history, cascade);
    }
    hw_query *made = *resolved = copy_of(ctx, query, 1, 0, sizeof *made);
    hw_sharer *active = copy_of(ctx, query->active, query->active_count, stored, sizeof *active);
    hw_text *inactive = copy_of(ctx, query->inactive, query->inactive_count, 0, sizeof *inactive);
    hw_prior *prior = copy_of(ctx, query->prior, query->prior_count, 0, sizeof *prior);
    if (!made || !active || !inactive || !prior)
        return HW_ERR_MEMORY;
    made->active = active;
    made->inactive = inactive;
    made->prior = prior;

    speller spelling = {{&network->graph->ids}, .table_count = 1};
    if (history)
        spelling.tables[spelling.table_count++] = &history->accounts;
    for (size_t i = 0; i < query->active_count; i++) {
        respell(&spelling, &active[i].id);
        respell(&spelling, &active[i].via);
    }
    for (size_t i = 0; i < query->inactive_count; i++)
        respell(&spelling, &inactive[i]);
    for (size_t i = 0; i < query->prior_count; i++)
        respell(&spelling, &prior[i].id);
    if (spelling.changed)
        hw_warn(&answer->warnings, "ids_respelled",
                "%zu of the ids %s read as the graph spells %s, such as \"%.*s\" as \"%.*s\".",
                spelling.changed, spelling.changed == 1 ? "was" : "were",
                spelling.changed == 1 ? "it" : "them", HW_QUOTE(spelling.given),
                HW_QUOTE(spelling.meant));

    if (cascade != HW_NO_NODE) {
        HW_TRY(add_stored(ctx, history, cascade, active, &made->active_count));
        if (history->source[cascade] == HW_SOURCE_MISSING && !query->active_count &&
            isnan(query->source_listed))
            made->source_listed = 0;
    }
    qsort(inactive, query->inactive_count, sizeof *inactive, by_id);
    remove_inactive(active, made, &answer->warnings);
    answer->sharers = active;
    answer->sharer_count = made->active_count;
    return hw_check(ctx);
}

hw_status hw_query_add_named(hw_context *ctx, const hw_query *query, hw_query **extended) {
    size_t count = query->active_count;
    hw_query *made = *extended = copy_of(ctx, query, 1, 0, sizeof *made);
    hw_sharer *active = copy_of(ctx, query->active, count, count, sizeof *active);
    if (!made || !active)
        return HW_ERR_MEMORY;
    made->active = active;
    for (size_t i = 0; i < count; i++)
        if (active[i].via.length)
            active[made->active_count++] = (hw_sharer){.id = active[i].via, .time = NAN};
    return HW_OK;
}

#include "evidence/resolve.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "graph/csr.h"
#include "graph/spelling.h"
#include "history/archive.h"

/* Times that differ by less than this many seconds agree, since replies round them. */
#define SAME_TIME 1.0

/* An id that no table has, under the key that its other spellings share. */
typedef struct unknown_id {
    hw_text key;
    hw_text *id;
} unknown_id;

typedef struct speller {
    const hw_ids *tables[3]; /* the graph's ids, the history's, and those of the cascade's layer */
    size_t table_count, changed;
    hw_text given, meant; /* the first change, in id order */
    unknown_id *unknown;
    size_t unknown_count;
    bool all_keys; /* each unknown id is its own key, so none is a spelling of another */
} speller;

static void change(speller *spelling, hw_text *id, hw_text meant) {
    if (!spelling->changed || hw_text_compare(*id, spelling->given) < 0) {
        spelling->given = *id;
        spelling->meant = meant;
    }
    spelling->changed++;
    *id = meant;
}

static hw_status respell(hw_context *ctx, speller *spelling, hw_text *id) {
    if (!id->length || hw_id_is_placeholder(*id))
        return HW_OK;
    for (size_t i = 0; i < spelling->table_count; i++)
        if (hw_ids_find(spelling->tables[i], *id) != HW_NO_NODE)
            return HW_OK;
    for (size_t i = 0; i < spelling->table_count; i++) {
        uint32_t match = hw_ids_match(spelling->tables[i], *id);
        if (match != HW_NO_NODE) {
            change(spelling, id, hw_ids_text(spelling->tables[i], match));
            return HW_OK;
        }
    }
    hw_id_key_space space;
    hw_text key = hw_id_key(*id, &space);
    if (hw_text_compare(key, *id) == 0) {
        key = *id;
    } else {
        char *copy = hw_scratch(ctx, key.length + 1, 1);
        if (!copy)
            return HW_ERR_MEMORY;
        key.data = memcpy(copy, key.data, key.length);
        spelling->all_keys = false;
    }
    spelling->unknown[spelling->unknown_count++] = (unknown_id){key, id};
    return HW_OK;
}

static int by_key_then_length(const void *left, const void *right) {
    const unknown_id *one = left, *other = right;
    int order = hw_text_compare(one->key, other->key);
    if (!order)
        order = (one->id->length > other->id->length) - (one->id->length < other->id->length);
    return order ? order : hw_text_compare(*one->id, *other->id);
}

/* Unknown ids that are spellings of each other all take the shortest. */
static void merge_unknown(speller *spelling) {
    const unknown_id *ids = spelling->unknown;
    qsort(spelling->unknown, spelling->unknown_count, sizeof *ids, by_key_then_length);
    for (size_t i = 1; i < spelling->unknown_count; i++)
        if (hw_text_compare(ids[i].key, ids[i - 1].key) == 0 &&
            hw_text_compare(*ids[i].id, *ids[i - 1].id) != 0)
            change(spelling, ids[i].id, *ids[i - 1].id);
}

/* The arrays of a query that is being resolved. */
typedef struct draft {
    hw_query *query;
    hw_sharer *active;
    hw_text *inactive;
    hw_prior *prior;
} draft;

/* A link to a post is no account, unless one is known by it. It stands for the post's author. */
static hw_status replace_link(hw_context *ctx, const speller *spelling, hw_text *id,
                              hw_warnings *warnings) {
    hw_id_key_space space;
    hw_text author;
    if (!hw_id_is_other_link(*id, &space, &author))
        return HW_OK;
    for (size_t i = 0; i < spelling->table_count; i++)
        if (hw_ids_match(spelling->tables[i], *id) != HW_NO_NODE)
            return HW_OK;
    char *copy = hw_scratch(ctx, author.length, 1);
    if (!copy)
        return HW_ERR_MEMORY;
    hw_warn(warnings, "ids_respelled",
            "A link to a post or a page is no account, so it was read as its author, such as "
            "\"%.*s\" as \"%.*s\".",
            HW_QUOTE(*id), HW_QUOTE(author));
    *id = (hw_text){memcpy(copy, author.data, author.length), author.length};
    return HW_OK;
}

static hw_status respell_all(hw_context *ctx, const hw_network *network, const hw_history *layer,
                             draft made, hw_warnings *warnings) {
    const hw_query *query = made.query;
    size_t most = 2 * query->active_count + query->inactive_count + query->prior_count;
    speller spelling = {{&network->graph->ids}, .table_count = 1, .all_keys = true};
    if (network->history)
        spelling.tables[spelling.table_count++] = &network->history->accounts;
    if (layer && layer != network->history)
        spelling.tables[spelling.table_count++] = &layer->accounts;
    for (size_t i = 0; i < query->active_count; i++) {
        HW_TRY(replace_link(ctx, &spelling, &made.active[i].id, warnings));
        HW_TRY(replace_link(ctx, &spelling, &made.active[i].via, warnings));
    }
    hw_mark mark = hw_scratch_mark(ctx);
    spelling.unknown = hw_scratch(ctx, most, sizeof *spelling.unknown);
    if (!spelling.unknown)
        return HW_ERR_MEMORY;
    for (size_t i = 0; i < query->active_count; i++) {
        HW_TRY(respell(ctx, &spelling, &made.active[i].id));
        HW_TRY(respell(ctx, &spelling, &made.active[i].via));
    }
    for (size_t i = 0; i < query->inactive_count; i++)
        HW_TRY(respell(ctx, &spelling, &made.inactive[i]));
    for (size_t i = 0; i < query->prior_count; i++)
        HW_TRY(respell(ctx, &spelling, &made.prior[i].id));
    if (!spelling.all_keys)
        merge_unknown(&spelling);
    hw_scratch_release(ctx, mark);
    if (spelling.changed)
        hw_warn(warnings, "ids_respelled",
                "%zu of the ids %s read as another spelling of the same account, such as \"%.*s\" "
                "as \"%.*s\".",
                spelling.changed, spelling.changed == 1 ? "was" : "were", HW_QUOTE(spelling.given),
                HW_QUOTE(spelling.meant));
    return HW_OK;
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

/* A row of the request adds to the stored share of the same account. Where they agree, the more
 * precise time is kept. Where they do not, the request is believed. */
static void add_to_row(hw_sharer *row, const hw_sharer *stored, hw_warnings *warnings) {
    bool other_via =
        row->via.length && stored->via.length && hw_text_compare(row->via, stored->via) != 0;
    bool other_time = row->time > stored->time + stored->span + SAME_TIME ||
                      stored->time > row->time + row->span + SAME_TIME;
    if (other_via || other_time)
        hw_warn(warnings, "record_contradicted",
                "The request gives \"%.*s\" another %s than the stored message does. The request "
                "was believed.",
                HW_QUOTE(row->id), other_via ? "`via`" : "time");
    if (isnan(row->time) || (!other_time && !isnan(stored->time) && stored->span <= row->span)) {
        row->time = stored->time;
        row->span = stored->span;
        row->zoneless = stored->zoneless;
    }
    if (!row->via.length)
        row->via = stored->via;
    row->reshare |= stored->reshare;
}

/* `history` is the layer that holds the cascade. */
static hw_status add_stored(hw_context *ctx, const hw_history *history, uint32_t cascade,
                            draft made, hw_warnings *warnings) {
    hw_sharer *stored = hw_history_sharers(ctx, history, cascade), *active = made.active;
    if (!stored)
        return HW_ERR_MEMORY;
    uint32_t size = hw_history_size(history, cascade);
    size_t given = made.query->active_count;
    qsort(active, given, sizeof *active, by_id);
    for (uint32_t i = 0; i < size; i++) {
        stored[i].reshare =
            !stored[i].via.length && (history->source[cascade] == HW_SOURCE_MISSING ||
                                      !hw_history_is_own(history, history->start[cascade] + i));
        hw_sharer *row = bsearch(&stored[i].id, active, given, sizeof *active, by_id);
        if (!row) {
            active[made.query->active_count++] = stored[i];
            continue;
        }
        while (row > active && by_id(row - 1, row) == 0)
            row--;
        for (; row < active + given && by_id(row, &stored[i]) == 0; row++)
            add_to_row(row, &stored[i], warnings);
    }
    return HW_OK;
}

static bool is_inactive(const hw_query *query, hw_text id) {
    return id.length && bsearch(&id, query->inactive, query->inactive_count, sizeof id, by_id);
}

static hw_status list_without_inactive(hw_context *ctx, const hw_query *query, hw_answer *answer) {
    hw_sharer *kept = hw_scratch(ctx, query->active_count, sizeof *kept);
    if (!kept)
        return HW_ERR_MEMORY;
    answer->sharers = kept;
    answer->sharer_count = 0;
    for (const hw_sharer *row = query->active; row < query->active + query->active_count; row++) {
        if (!is_inactive(query, row->id))
            kept[answer->sharer_count++] = *row;
        if (is_inactive(query, row->via))
            hw_warn(&answer->warnings, "record_contradicted",
                    "\"%.*s\" is ruled out, yet others are recorded as resharing it. The request "
                    "was believed, and the reshares stay in the tree.",
                    HW_QUOTE(row->via));
    }
    if (answer->sharer_count < query->active_count)
        hw_warn(
            &answer->warnings, "inactive_removed",
            "`inactive` names %zu of the listed shares. It was believed, and those accounts are "
            "ruled out.",
            query->active_count - answer->sharer_count);
    return HW_OK;
}

hw_status hw_query_resolve(hw_context *ctx, const hw_network *network, const hw_query *query,
                           hw_query **resolved, hw_answer *answer) {
    const hw_history *layer = NULL;
    uint32_t cascade = HW_NO_NODE, stored = 0;
    if (query->cascade.length) {
        if (hw_history_require(ctx, network->history, query->cascade, &cascade) != HW_OK)
            return hw_fail_field(ctx, HW_ERR_NOT_FOUND, "cascade_not_found", "cascade",
                                 "The graph has no cascade \"%.*s\". Its `cascades` with "
                                 "format=summary lists the ids.",
                                 HW_QUOTE(query->cascade));
        layer = hw_history_layer(network->history, &cascade);
        stored = hw_history_size(layer, cascade);
    }
    draft made = {copy_of(ctx, query, 1, 0, sizeof *query),
                  copy_of(ctx, query->active, query->active_count, stored, sizeof *query->active),
                  copy_of(ctx, query->inactive, query->inactive_count, 0, sizeof *query->inactive),
                  copy_of(ctx, query->prior, query->prior_count, 0, sizeof *query->prior)};
    if (!made.query || !made.active || !made.inactive || !made.prior)
        return HW_ERR_MEMORY;
    *resolved = made.query;
    made.query->active = made.active;
    made.query->inactive = made.inactive;
    made.query->prior = made.prior;
    HW_TRY(respell_all(ctx, network, layer, made, &answer->warnings));
    if (layer)
        HW_TRY(add_stored(ctx, layer, cascade, made, &answer->warnings));
    answer->sharers = made.active;
    answer->sharer_count = made.query->active_count;
    qsort(made.inactive, query->inactive_count, sizeof *made.inactive, by_id);
    if (query->inactive_count)
        HW_TRY(list_without_inactive(ctx, made.query, answer));
    return hw_check(ctx);
}

/* Changes. The next version is made whole in memory, then stored, then served; nothing after the
 * commit can fail, so what is served is always what is stored. */
#include <assert.h>
#include <string.h>
#include <time.h>

#include "catalog/transaction.h"
#include "headwater/update.h"
#include "log.h"
#include "store/erased.h"
#include "store/post_edit.h"

typedef struct request {
    const hw_change *change;
    hw_description *description;
    bool created;
    hw_post_edit *posts; /* the change's, or `own` */
    hw_post_edit own;
    const hw_erased *erased;
    bool left_out; /* the change brought erased accounts */
} request;

/* Deleted and offered graphs have used up their versions too. */
static uint64_t last_version(const hw_transaction *txn) {
    return txn->version ? txn->version : txn->record.description.version;
}

static void describe(const hw_transaction *txn, hw_entry *entry) {
    const hw_network *network = &entry->network;
    hw_description *description = &entry->description;
    memcpy(description->name, txn->slot->name, sizeof description->name);
    description->version = last_version(txn) + 1;
    description->graph = hw_network_summarise(network);
    description->cascades = hw_history_count(network->history);
    description->updated_at = time(NULL);
    description->resident = true;
    const hw_warnings *warnings = hw_graph_warnings(network->graph);
    for (const hw_warning *item = warnings->items; item < warnings->items + warnings->count; item++)
        hw_warn(&description->warnings, item->code, "%s", item->message);
}

/* The stored graph is loaded to be sure of it: the same file must still mend a damaged one. */
static hw_status compare(hw_transaction *txn, hw_graph *graph, bool *same) {
    if (!hw_record_exists(&txn->record))
        return HW_OK;
    uint64_t digest;
    HW_TRY(hw_store_digest(txn->ctx, HW_PART_GRAPH, hw_network_encode_part,
                           &(hw_network){.graph = graph}, &digest));
    if (digest != txn->record.parts[HW_PART_GRAPH].digest)
        return HW_OK;
    hw_status status = hw_transaction_load(txn);
    *same = status == HW_OK;
    return status == HW_ERR_CORRUPT ? HW_OK : status;
}

hw_status hw_catalog_leave_out(hw_context *ctx, const hw_erased *erased, hw_graph **graph,
                               hw_history **history, bool *found) {
    if (erased && graph) {
        hw_graph *rest;
        HW_TRY(hw_graph_without_accounts(ctx, *graph, erased, &rest));
        *found |= hw_graph_summarise(rest).nodes < hw_graph_summarise(*graph).nodes;
        hw_graph_release(*graph);
        *graph = rest;
    }
    if (erased && history) {
        hw_history *rest;
        uint64_t cascades = 0;
        HW_TRY(hw_history_without_accounts(ctx, *history, erased, &rest, &cascades));
        *found |= cascades > 0;
        hw_history_release(*history);
        *history = rest;
    }
    return HW_OK;
}

static hw_status plan_posts(hw_transaction *txn, const request *asked, hw_network *next) {
    return hw_post_edit_plan(&txn->session, txn->slot->name, next->graph, &next->history,
                             asked->posts, asked->change->dry_run);
}

static hw_status prepare_upload(hw_transaction *txn, request *asked, hw_entry *next, bool *same) {
    const hw_change *change = asked->change;
    next->network.graph = hw_graph_retain(change->graph);
    HW_TRY(hw_catalog_leave_out(txn->ctx, asked->erased, &next->network.graph, NULL,
                                &asked->left_out));
    if (change->skip_if_same)
        HW_TRY(compare(txn, next->network.graph, same));
    hw_status status = hw_transaction_fetch(txn, HW_PART_HISTORY, &next->network);
    if (status != HW_ERR_CORRUPT)
        return status;
    hw_history_release(next->network.history);
    next->network.history = NULL;
    hw_log(HW_LOG_ERROR, "The damaged history of the graph \"%s\" is being dropped.",
           txn->slot->name);
    hw_warn(&next->description.warnings, "history_lost",
            "The stored cascades were damaged. Those of imports have been made again from their "
            "posts. Send any others again.");
    asked->own = (hw_post_edit){.kind = HW_EDIT_REBUILD};
    asked->posts = &asked->own;
    return plan_posts(txn, asked, &next->network);
}

static hw_status prepare_edit(hw_transaction *txn, request *asked, hw_network *next, bool *same) {
    const hw_change *change = asked->change;
    const hw_network *now = NULL;
    if (txn->version) {
        HW_TRY(hw_transaction_load(txn));
        now = &txn->current->entry.network;
        next->graph = hw_graph_retain(now->graph);
        next->history = hw_history_retain(now->history);
    } else {
        HW_TRY(hw_graph_empty(txn->ctx, &next->graph));
    }
    if (asked->posts)
        HW_TRY(plan_posts(txn, asked, next));
    hw_store_pause(&txn->session);
    if (change->edit)
        HW_TRY(change->edit(txn->ctx, change->state, &next->graph, &next->history));
    if (now && !asked->posts) /* A change to the posts has left them out itself. */
        HW_TRY(hw_catalog_leave_out(
            txn->ctx, asked->erased, next->graph == now->graph ? NULL : &next->graph,
            next->history == now->history ? NULL : &next->history, &asked->left_out));
    *same = now && next->graph == now->graph && next->history == now->history && !change->store &&
            !(asked->posts && asked->posts->changes_rows);
    return HW_OK;
}

/* The version that an edit began from; NULL for a whole new graph and for a new name. */
static const hw_network *edited(const hw_transaction *txn, const hw_change *change) {
    return change->graph || !txn->current ? NULL : &txn->current->entry.network;
}

/* Folds the history's increment into its base, and learns from that. */
static hw_status learn(hw_context *ctx, const hw_network *old, hw_network *next) {
    hw_history *folded = NULL;
    hw_model *model = NULL;
    hw_status status = hw_history_fold(ctx, next->history, &folded);
    if (status == HW_OK && hw_history_count(folded))
        status = hw_model_update(ctx, next->graph, folded, old ? old->graph : NULL,
                                 old ? old->model : NULL, &model);
    if (status != HW_OK) {
        hw_history_release(folded);
        return status;
    }
    hw_history_release(next->history);
    next->history = folded;
    next->model = model;
    return HW_OK;
}

/* A change that leaves the graph and the history's base alone keeps the model, until the increment
 * is due. It does so then too if there is no room for a second history and model. */
static hw_status bring_model(hw_transaction *txn, const request *asked, hw_network *next) {
    const hw_network *old = txn->current ? &txn->current->entry.network : NULL;
    if (!hw_history_count(next->history)) {
        hw_history_release(next->history);
        next->history = NULL;
        return HW_OK;
    }
    bool may_keep = old && old->model && old->graph == next->graph &&
                    hw_history_base(old->history) == hw_history_base(next->history) &&
                    !(asked->posts && asked->posts->kind == HW_EDIT_ERASE);
    if (!may_keep || hw_history_is_due(next->history)) {
        hw_status status = learn(txn->ctx, old, next);
        if (status != HW_ERR_MEMORY || !may_keep)
            return status;
    }
    next->model = hw_model_retain(old->model);
    return HW_OK;
}

static void store_the_rest(hw_session *session, void *state) {
    const request *asked = state;
    if (asked->change->store)
        asked->change->store(session, asked->change->state);
    if (asked->posts)
        hw_post_edit_write(session, asked->posts);
}

/* The stamps of the next version: a part that is as it was keeps its own. */
static void stamp(const hw_transaction *txn, const hw_change *change, const hw_entry *next,
                  hw_stamp *parts) {
    const hw_network *network = &next->network, *now = edited(txn, change);
    const hw_network *old = txn->current ? &txn->current->entry.network : NULL;
    const hw_stamp *stored = txn->record.parts;
    hw_stamp fresh = {next->description.version, 0};
    bool same_graph = now && now->graph == network->graph && hw_record_exists(&txn->record);
    parts[HW_PART_GRAPH] = same_graph ? stored[HW_PART_GRAPH] : fresh;
    if (!network->history)
        return;
    hw_history *base = hw_history_base(network->history);
    bool same_base = old && hw_history_base(old->history) == base;
    parts[HW_PART_HISTORY] = same_base ? stored[HW_PART_HISTORY] : fresh;
    if (base != network->history)
        parts[HW_PART_RECENT] =
            old && old->history == network->history ? stored[HW_PART_RECENT] : fresh;
    /* A model that was learned again as it was loaded is not the stored one. */
    bool same_model = old && old->model == network->model && !txn->current->unstored_model;
    parts[HW_PART_MODEL] = same_model ? stored[HW_PART_MODEL] : fresh;
}

static hw_status store_next(hw_transaction *txn, request *asked, hw_resident *next) {
    const hw_change *change = asked->change;
    hw_network *network = &next->entry.network;
    hw_store_pause(&txn->session);
    HW_TRY(bring_model(txn, asked, network));
    describe(txn, &next->entry);
    hw_record after = {.description = next->entry.description};
    stamp(txn, change, &next->entry, after.parts);
    /* Under a free name, any cases are left from an offered graph that is no longer served. */
    hw_record_write write = {
        &txn->record,   &after, hw_network_encode_part,       network,
        store_the_rest, asked,  .drops_cases = !txn->version, .job = change->job};
    HW_TRY(hw_store_write(&txn->session, &write));
    memcpy(next->parts, after.parts, sizeof next->parts);
    hw_slot_note(txn->catalog, txn->slot, &after, txn->asked_at, next);
    return HW_OK;
}

static hw_status allow(hw_transaction *txn, const hw_change *change, bool must_exist) {
    if (must_exist && !txn->version)
        return hw_catalog_missing(txn->ctx, txn->slot->name);
    return change->allow ? change->allow(txn->ctx, change->state, txn->version) : HW_OK;
}

static hw_status write_graph(hw_transaction *txn, request *asked) {
    const hw_change *change = asked->change;
    HW_TRY(allow(txn, change, !change->graph && !change->may_create));
    asked->erased = change->posts ? NULL : hw_erased_load(&txn->session, txn->slot->name);
    HW_TRY(txn->session.status);
    hw_resident *next = hw_resident_create(txn->ctx);
    if (!next)
        return HW_ERR_MEMORY;
    bool same = false;
    asked->posts = change->posts;
    hw_status status = change->graph ? prepare_upload(txn, asked, &next->entry, &same)
                                     : prepare_edit(txn, asked, &next->entry.network, &same);
    if (status == HW_OK && !same && change->dry_run)
        describe(txn, &next->entry);
    else if (status == HW_OK && !same)
        status = store_next(txn, asked, next);
    if (status == HW_OK) {
        const hw_resident *served = same ? txn->current : next;
        *asked->description = served->entry.description;
        const hw_network *now = edited(txn, change);
        if (now && now->graph == next->entry.network.graph)
            asked->description->warnings.count = 0;
        if (change->graph)
            hw_history_check_graph(served->entry.network.history, served->entry.network.graph,
                                   &asked->description->warnings);
        if (asked->left_out)
            hw_warn(&asked->description->warnings, "erased_accounts",
                    "Some of these accounts have been erased from the graph, and were left out.");
        asked->created = !txn->version && !change->dry_run;
    }
    hw_post_edit_end(asked->posts);
    hw_resident_release(next);
    return status;
}

static void drop_posts(hw_session *session, void *state) {
    hw_collection_drop(session, state);
    hw_erased_drop(session, state);
}

static void abandon_posts(hw_session *session, void *state) {
    hw_collection_abandon(session, state);
    hw_erased_drop(session, state);
}

static hw_status remove_graph(hw_transaction *txn, request *asked) {
    HW_TRY(allow(txn, asked->change, true));
    hw_record after = {.description = {.version = txn->version, .updated_at = time(NULL)}};
    memcpy(after.description.name, txn->slot->name, sizeof after.description.name);
    hw_record_write write = {&txn->record, &after, .also = drop_posts,
                             .also_state = txn->slot->name, .drops_cases = true};
    hw_store *store = txn->catalog->store;
    hw_status status = hw_store_write(&txn->session, &write);
    if (status == HW_ERR_FULL && !hw_store_is_shared(store)) {
        write.also = abandon_posts;
        status = hw_store_write(&txn->session, &write);
    }
    HW_TRY(status);
    hw_slot_note(txn->catalog, txn->slot, &after, txn->asked_at, NULL);
    /* This also finishes what an earlier deletion had to leave. */
    if (!hw_store_is_shared(store) && hw_collections_clear_away(txn->ctx, store) != HW_OK)
        hw_log(HW_LOG_WARN,
               "The posts of a deleted graph stay in the store until the next graph is "
               "deleted. %s",
               txn->ctx->error.detail);
    return HW_OK;
}

static hw_status offer_graph(hw_transaction *txn, request *asked) {
    if (txn->version)
        return HW_OK;
    hw_resident *made = hw_resident_create(txn->ctx);
    if (!made)
        return HW_ERR_MEMORY;
    made->entry.network.graph = hw_graph_retain(asked->change->graph);
    describe(txn, &made->entry);
    hw_slot *slot = txn->slot;
    uv_mutex_lock(&txn->catalog->lock);
    bool vacant = !hw_slot_exists(slot);
    if (vacant) {
        slot->resident = made;
        slot->offered = true;
        uv_cond_broadcast(&txn->catalog->changed);
    }
    uv_mutex_unlock(&txn->catalog->lock);
    if (!vacant)
        hw_resident_release(made);
    return HW_OK;
}

static hw_status in_turn(hw_context *ctx, hw_catalog *catalog, const char *name,
                         hw_status (*work)(hw_transaction *txn, request *asked), request *asked) {
    hw_slot *slot;
    HW_TRY(hw_slot_hold(ctx, catalog, name, &slot));
    hw_status status = hw_slot_take_turn(ctx, catalog, slot, NULL);
    if (status == HW_OK) {
        do {
            hw_transaction txn;
            status = hw_transaction_begin(&txn, ctx, catalog, slot, !asked->change->dry_run);
            if (status == HW_OK)
                status = work(&txn, asked);
            hw_transaction_end(&txn);
        } while (status == HW_ERR_CONFLICT && strcmp(ctx->error.code, HW_STORE_OVERTAKEN) == 0);
        uv_mutex_lock(&catalog->lock);
        hw_slot_touch(catalog, slot);
        uv_mutex_unlock(&catalog->lock);
        hw_slot_end_turn(catalog, slot);
    }
    hw_slot_drop(catalog, slot);
    return status;
}

hw_status hw_catalog_write(hw_context *ctx, hw_catalog *catalog, const char *name,
                           const hw_change *change, hw_description *description, bool *created) {
    assert((change->graph != NULL) != (change->edit || change->posts));
    request asked = {change, .description = description};
    hw_status status = in_turn(ctx, catalog, name, write_graph, &asked);
    *created = asked.created;
    return status;
}

hw_status hw_catalog_remove(hw_context *ctx, hw_catalog *catalog, const char *name,
                            const hw_change *change) {
    return in_turn(ctx, catalog, name, remove_graph, &(request){.change = change});
}

hw_status hw_catalog_offer(hw_context *ctx, hw_catalog *catalog, const char *name,
                           hw_graph *graph) {
    return in_turn(ctx, catalog, name, offer_graph,
                   &(request){.change = &(hw_change){.graph = graph}});
}

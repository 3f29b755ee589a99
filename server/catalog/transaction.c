/* Loading. A part that is resident already is not read again, so when another replica adds to a
 * history, the graph stays where it is. */
#include "catalog/transaction.h"

#include <string.h>

#include "headwater/history.h"
#include "headwater/snapshot.h"
#include "log.h"

hw_status hw_transaction_begin(hw_transaction *txn, hw_context *ctx, hw_catalog *catalog,
                               hw_slot *slot, bool to_write) {
    *txn = (hw_transaction){ctx, catalog, slot, .asked_at = ++catalog->clock};
    hw_record *record = &txn->record;
    HW_TRY(hw_store_begin(&txn->session, ctx, catalog->store, slot->name, to_write, record));
    hw_slot_note(catalog, slot, record, txn->asked_at, NULL);
    bool offered;
    hw_resident *resident = hw_slot_resident(catalog, slot, &offered);
    if (offered || hw_resident_matches(resident, record)) {
        txn->current = resident;
        txn->version = resident->entry.description.version;
    } else {
        hw_resident_release(resident);
        txn->version = hw_record_exists(record) ? record->description.version : 0;
    }
    return HW_OK;
}

void hw_transaction_end(hw_transaction *txn) {
    hw_store_end(&txn->session);
    hw_resident_release(txn->current);
}

hw_graph_summary hw_network_summarise(const hw_network *network) {
    hw_graph_summary summary = hw_graph_summarise(network->graph);
    summary.bytes += hw_history_bytes(network->history) + hw_model_bytes(network->model);
    return summary;
}

hw_status hw_network_encode_part(hw_context *ctx, const void *state, hw_part part, hw_sink sink) {
    const hw_network *network = state;
    if (part == HW_PART_GRAPH)
        return hw_graph_encode(ctx, network->graph, sink);
    if (part == HW_PART_HISTORY)
        return hw_history_encode(ctx, network->history, sink);
    if (part == HW_PART_RECENT)
        return hw_history_encode_recent(ctx, network->history, sink);
    return hw_model_encode(ctx, network->model, sink);
}

static hw_status decode_part(hw_context *ctx, void *state, hw_part part, hw_source source) {
    hw_network *network = state;
    if (part == HW_PART_GRAPH)
        return hw_graph_decode(ctx, source, &network->graph);
    if (part == HW_PART_HISTORY)
        return hw_history_decode(ctx, source, &network->history);
    if (part == HW_PART_MODEL)
        return hw_model_decode(ctx, source, network->graph, hw_history_base(network->history),
                               &network->model);
    hw_history *base = network->history;
    if (!base)
        return hw_fail(ctx, HW_ERR_CORRUPT, "corrupt", "The stored increment has no history.");
    hw_status status = hw_history_decode_recent(ctx, source, base, &network->history);
    hw_history_release(base);
    return status;
}

static bool has_part(const hw_resident *resident, const hw_record *record, hw_part part) {
    return resident && memcmp(&resident->parts[part], &record->parts[part], sizeof(hw_stamp)) == 0;
}

hw_status hw_transaction_fetch(hw_transaction *txn, hw_part part, hw_network *network) {
    const hw_record *record = &txn->record;
    if (!record->parts[part].version)
        return HW_OK;
    bool offered;
    hw_resident *resident = hw_slot_resident(txn->catalog, txn->slot, &offered);
    bool same =
        has_part(resident, record, part) && !(part == HW_PART_MODEL && resident->unstored_model);
    if (same && part == HW_PART_GRAPH)
        network->graph = hw_graph_retain(resident->entry.network.graph);
    else if (same && part == HW_PART_HISTORY)
        network->history = hw_history_retain(hw_history_base(resident->entry.network.history));
    else if (same)
        network->model = hw_model_retain(resident->entry.network.model);
    hw_resident_release(resident);
    if (!same)
        HW_TRY(hw_store_fetch(&txn->session, record, part, decode_part, network));
    if (part != HW_PART_HISTORY || !record->parts[HW_PART_RECENT].version)
        return HW_OK;
    return hw_store_fetch(&txn->session, record, HW_PART_RECENT, decode_part, network);
}

static hw_status load_model(hw_transaction *txn, hw_network *network) {
    hw_status status = hw_transaction_fetch(txn, HW_PART_MODEL, network);
    if (status == HW_OK && !network->model)
        status = hw_fail(txn->ctx, HW_ERR_CORRUPT, "corrupt", "The store has none.");
    if (status != HW_ERR_CORRUPT)
        return status;
    hw_log(HW_LOG_WARN, "The model of the graph \"%s\" is being learned again. %s", txn->slot->name,
           txn->ctx->error.detail);
    hw_store_pause(&txn->session);
    hw_model_release(network->model);
    network->model = NULL;
    txn->relearned = true;
    return hw_model_learn(txn->ctx, network->graph, hw_history_base(network->history),
                          &network->model);
}

static hw_status load_parts(hw_transaction *txn, hw_network *network) {
    HW_TRY(hw_transaction_fetch(txn, HW_PART_GRAPH, network));
    HW_TRY(hw_transaction_fetch(txn, HW_PART_HISTORY, network));
    return hw_history_count(network->history) ? load_model(txn, network) : HW_OK;
}

static hw_status mark_damaged(hw_transaction *txn) {
    hw_catalog *catalog = txn->catalog;
    hw_slot *slot = txn->slot;
    hw_log(HW_LOG_ERROR, "The graph \"%s\" is damaged and is not served. %s", slot->name,
           txn->ctx->error.detail);
    uv_mutex_lock(&catalog->lock);
    slot->damaged = slot->record.revision == txn->record.revision;
    uv_mutex_unlock(&catalog->lock);
    return hw_catalog_damaged(txn->ctx, slot->name);
}

hw_status hw_transaction_load(hw_transaction *txn) {
    if (txn->current)
        return HW_OK;
    if (!txn->version)
        return hw_catalog_missing(txn->ctx, txn->slot->name);
    hw_resident *made = hw_resident_create(txn->ctx);
    if (!made)
        return HW_ERR_MEMORY;
    hw_status status = load_parts(txn, &made->entry.network);
    if (status != HW_OK) {
        hw_resident_release(made);
        return status == HW_ERR_CORRUPT ? mark_damaged(txn) : status;
    }
    made->entry.description = txn->record.description;
    made->entry.description.graph.bytes = hw_network_summarise(&made->entry.network).bytes;
    made->entry.description.resident = true;
    memcpy(made->parts, txn->record.parts, sizeof made->parts);
    made->unstored_model = txn->relearned;
    txn->current = made;
    txn->catalog->loads++;
    hw_slot_note(txn->catalog, txn->slot, &txn->record, txn->asked_at, made);
    return HW_OK;
}

/* Spares the next load the learning. The version stays, since the graph and history do. */
static void store_relearned_model(hw_transaction *txn) {
    const hw_entry *entry = &txn->current->entry;
    hw_record after = txn->record;
    after.description = entry->description;
    after.parts[HW_PART_MODEL] = (hw_stamp){.version = entry->description.version};
    hw_record_write write = {&txn->record, &after, hw_network_encode_part,
                             .state = &entry->network};
    hw_store_end(&txn->session);
    if (hw_store_write(&txn->session, &write) == HW_OK)
        hw_slot_note(txn->catalog, txn->slot, &after, txn->asked_at, NULL);
    else if (txn->ctx->error.status != HW_ERR_CONFLICT)
        hw_log(HW_LOG_WARN, "The new model of the graph \"%s\" was not stored. %s", txn->slot->name,
               txn->ctx->error.detail);
}

hw_status hw_slot_load(hw_context *ctx, hw_catalog *catalog, hw_slot *slot, hw_entry **entry) {
    *entry = NULL;
    HW_TRY(hw_slot_take_turn(ctx, catalog, slot, entry));
    if (*entry)
        return HW_OK;
    hw_transaction txn;
    hw_status status = hw_transaction_begin(&txn, ctx, catalog, slot, false);
    if (status == HW_OK)
        status = hw_transaction_load(&txn);
    if (status == HW_OK)
        *entry = hw_entry_retain(&txn.current->entry);
    if (status == HW_OK && txn.relearned)
        store_relearned_model(&txn);
    hw_transaction_end(&txn);
    hw_slot_end_turn(catalog, slot);
    return status;
}

/* Loading. A part that is resident already is not read again, so when another replica adds to a
 * history, the graph stays where it is. */
#include "catalog/visit.h"

#include <string.h>

#include "headwater/history.h"
#include "headwater/snapshot.h"
#include "log.h"

hw_status hw_visit_begin(hw_visit *visit, hw_context *ctx, hw_catalog *catalog, hw_slot *slot,
                         bool to_write) {
    *visit = (hw_visit){ctx, catalog, slot, .asked_at = ++catalog->clock};
    hw_record *record = &visit->record;
    HW_TRY(hw_store_begin(&visit->session, ctx, catalog->store, slot->name, to_write, record));
    hw_slot_note(catalog, slot, record, visit->asked_at, NULL);
    bool offered;
    hw_resident *resident = hw_slot_resident(catalog, slot, &offered);
    if (offered || hw_resident_matches(resident, record)) {
        visit->current = resident;
        visit->version = resident->entry.description.version;
    } else {
        hw_resident_release(resident);
        visit->version = hw_record_exists(record) ? record->description.version : 0;
    }
    return HW_OK;
}

void hw_visit_end(hw_visit *visit) {
    hw_store_end(&visit->session);
    hw_resident_release(visit->current);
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
    return hw_model_encode(ctx, network->model, sink);
}

static hw_status decode_part(hw_context *ctx, void *state, hw_part part, hw_source source) {
    hw_network *network = state;
    if (part == HW_PART_GRAPH)
        return hw_graph_decode(ctx, source, &network->graph);
    if (part == HW_PART_HISTORY)
        return hw_history_decode(ctx, source, &network->history);
    return hw_model_decode(ctx, source, network->graph, network->history, &network->model);
}

hw_status hw_visit_fetch(hw_visit *visit, hw_part part, hw_network *network) {
    const hw_stamp *stamp = &visit->record.parts[part];
    if (!stamp->version)
        return HW_OK;
    bool offered;
    hw_resident *resident = hw_slot_resident(visit->catalog, visit->slot, &offered);
    bool same = resident && memcmp(&resident->parts[part], stamp, sizeof *stamp) == 0;
    if (same && part == HW_PART_GRAPH)
        network->graph = hw_graph_retain(resident->entry.network.graph);
    else if (same)
        network->history = hw_history_retain(resident->entry.network.history);
    hw_resident_release(resident);
    return same ? HW_OK
                : hw_store_fetch(&visit->session, &visit->record, part, decode_part, network);
}

static hw_status load_model(hw_visit *visit, hw_network *network) {
    hw_status status =
        hw_store_fetch(&visit->session, &visit->record, HW_PART_MODEL, decode_part, network);
    if (status != HW_ERR_CORRUPT)
        return status;
    hw_log(HW_LOG_WARN, "The model of the graph \"%s\" is being learned again. %s",
           visit->slot->name, visit->ctx->error.detail);
    hw_store_pause(&visit->session);
    hw_model_release(network->model);
    network->model = NULL;
    visit->relearned = true;
    return hw_model_learn(visit->ctx, network->graph, network->history, &network->model);
}

static hw_status load_parts(hw_visit *visit, hw_network *network) {
    HW_TRY(hw_visit_fetch(visit, HW_PART_GRAPH, network));
    HW_TRY(hw_visit_fetch(visit, HW_PART_HISTORY, network));
    return hw_history_count(network->history) ? load_model(visit, network) : HW_OK;
}

static hw_status mark_damaged(hw_visit *visit) {
    hw_catalog *catalog = visit->catalog;
    hw_slot *slot = visit->slot;
    hw_log(HW_LOG_ERROR, "The graph \"%s\" is damaged and is not served. %s", slot->name,
           visit->ctx->error.detail);
    uv_mutex_lock(&catalog->lock);
    slot->damaged = slot->record.revision == visit->record.revision;
    uv_mutex_unlock(&catalog->lock);
    return hw_catalog_damaged(visit->ctx, slot->name);
}

hw_status hw_visit_load(hw_visit *visit) {
    if (visit->current)
        return HW_OK;
    if (!visit->version)
        return hw_catalog_missing(visit->ctx, visit->slot->name);
    hw_resident *made = hw_resident_create(visit->ctx);
    if (!made)
        return HW_ERR_MEMORY;
    hw_status status = load_parts(visit, &made->entry.network);
    if (status != HW_OK) {
        hw_resident_release(made);
        return status == HW_ERR_CORRUPT ? mark_damaged(visit) : status;
    }
    made->entry.description = visit->record.description;
    made->entry.description.graph.bytes = hw_network_summarise(&made->entry.network).bytes;
    made->entry.description.resident = true;
    memcpy(made->parts, visit->record.parts, sizeof made->parts);
    visit->current = made;
    visit->catalog->loads++;
    hw_slot_note(visit->catalog, visit->slot, &visit->record, visit->asked_at, made);
    return HW_OK;
}

/* Spares the next load the learning. The version stays, since the graph and history do. */
static void store_relearned_model(hw_visit *visit) {
    const hw_entry *entry = &visit->current->entry;
    hw_record after = visit->record;
    after.description = entry->description;
    after.parts[HW_PART_MODEL] = (hw_stamp){.version = entry->description.version};
    hw_record_write write = {&visit->record, &after, hw_network_encode_part,
                             .state = &entry->network};
    hw_store_end(&visit->session);
    if (hw_store_write(&visit->session, &write) == HW_OK)
        hw_slot_note(visit->catalog, visit->slot, &after, visit->asked_at, NULL);
    else if (visit->ctx->error.status != HW_ERR_CONFLICT)
        hw_log(HW_LOG_WARN, "The new model of the graph \"%s\" was not stored. %s",
               visit->slot->name, visit->ctx->error.detail);
}

hw_status hw_slot_load(hw_context *ctx, hw_catalog *catalog, hw_slot *slot, hw_entry **entry) {
    *entry = NULL;
    HW_TRY(hw_slot_take_turn(ctx, catalog, slot, entry));
    if (*entry)
        return HW_OK;
    hw_visit visit;
    hw_status status = hw_visit_begin(&visit, ctx, catalog, slot, false);
    if (status == HW_OK)
        status = hw_visit_load(&visit);
    if (status == HW_OK)
        *entry = hw_entry_retain(&visit.current->entry);
    if (status == HW_OK && visit.relearned)
        store_relearned_model(&visit);
    hw_visit_end(&visit);
    hw_slot_end_turn(catalog, slot);
    return status;
}

/* A history as text that loads back to the same history. The cursor's item is the cascade and its
 * part the share within it, so a piece may end in the middle of a long cascade. */
#include <math.h>

#include "formats/text/row.h"
#include "history/archive.h"

/* The bits of the cursor's stage. CSV has the last two columns only if it needs them. */
enum {
    BEGUN = 1,
    SOURCE_COLUMN = 2,
    VIA_COLUMN = 4,
    PAST_THE_FIRST = 8 /* a cascade has been written */
};

static uint32_t columns_needed(const hw_history *history) {
    uint32_t columns = 0;
    for (uint32_t number = 0; number < hw_history_end(history); number++) {
        if (!hw_history_holds(history, number))
            continue;
        uint32_t cascade = number;
        const hw_history *layer = hw_history_layer(history, &cascade);
        if (layer->source[cascade] != HW_SOURCE_EARLIEST)
            columns |= SOURCE_COLUMN;
        for (uint32_t at = layer->start[cascade]; at < layer->start[cascade + 1]; at++)
            if (hw_history_via(layer, at) != HW_NO_NODE)
                columns |= VIA_COLUMN;
    }
    return columns;
}

static void begin(const hw_history *history, hw_export *cursor, hw_buffer *out) {
    cursor->stage = BEGUN;
    if (cursor->json) {
        hw_buffer_string(out, "{\"cascades\":[");
        return;
    }
    cursor->stage |= columns_needed(history);
    hw_buffer_format(out, "cascade,node,time%s%s\n",
                     cursor->stage & SOURCE_COLUMN ? ",is_source" : "",
                     cursor->stage & VIA_COLUMN ? ",via" : "");
}

static hw_text sharer_of(const hw_history *history, uint32_t share) {
    return hw_ids_text(&history->accounts, history->account[share]);
}

static void write_row(const hw_history *history, uint32_t cascade, uint32_t share, uint32_t columns,
                      hw_buffer *out) {
    hw_text id = hw_ids_text(&history->names, cascade);
    uint8_t source = history->source[cascade];
    bool first = share == history->start[cascade];
    if (first && source == HW_SOURCE_MISSING) {
        hw_buffer_cell(out, id);
        hw_buffer_format(out, "," HW_UNKNOWN_NAME ",,true%s\n", columns & VIA_COLUMN ? "," : "");
    }
    hw_buffer_cell(out, id);
    hw_buffer_string(out, ",");
    hw_buffer_cell(out, sharer_of(history, share));
    hw_buffer_string(out, ",");
    if (history->time && !isnan(history->time[share]))
        hw_buffer_exact(out, history->time[share]);
    if (columns & SOURCE_COLUMN)
        hw_buffer_string(out, ",");
    if (first && source == HW_SOURCE_STATED)
        hw_buffer_string(out, "true");
    if (first && source == HW_SOURCE_UNSURE)
        hw_buffer_string(out, "unknown");
    if (columns & VIA_COLUMN)
        hw_buffer_string(out, ",");
    if (hw_history_via(history, share) != HW_NO_NODE)
        hw_buffer_cell(out, sharer_of(history, history->via[share]));
    hw_buffer_string(out, "\n");
}

static void open_cascade(const hw_history *history, uint32_t cascade, hw_buffer *out) {
    hw_text id = hw_ids_text(&history->names, cascade);
    hw_buffer_string(out, "\n{");
    if (!hw_history_is_unnamed(id)) {
        hw_buffer_string(out, "\"id\":");
        hw_buffer_json(out, id);
        hw_buffer_string(out, ",");
    }
    if (history->source[cascade] == HW_SOURCE_MISSING) {
        hw_buffer_string(out, "\"source\":\"" HW_UNKNOWN_NAME "\",");
    } else if (history->source[cascade] == HW_SOURCE_UNSURE) {
        hw_buffer_string(out, "\"source_known\":false,");
    } else if (hw_history_starters(history, cascade) == 1) {
        hw_buffer_string(out, "\"source\":");
        hw_buffer_json(out, sharer_of(history, history->start[cascade]));
        hw_buffer_string(out, ",");
    }
    hw_buffer_string(out, "\"active\":[");
}

static void write_item(const hw_history *history, uint32_t cascade, uint32_t share,
                       hw_buffer *out) {
    bool timed = history->time && !isnan(history->time[share]);
    bool reshare = hw_history_via(history, share) != HW_NO_NODE;
    if (share == history->start[cascade])
        open_cascade(history, cascade, out);
    hw_buffer_string(out, timed || reshare ? "{\"node\":" : "");
    hw_buffer_json(out, sharer_of(history, share));
    if (timed) {
        hw_buffer_string(out, ",\"time\":");
        hw_buffer_exact(out, history->time[share]);
    }
    if (reshare) {
        hw_buffer_string(out, ",\"via\":");
        hw_buffer_json(out, sharer_of(history, history->via[share]));
    }
    hw_buffer_string(out, timed || reshare ? "}" : "");
    hw_buffer_string(out, share + 1 < history->start[cascade + 1] ? "," : "]}");
}

hw_status hw_history_export(const hw_history *history, hw_export *cursor, size_t bytes,
                            hw_buffer *out) {
    size_t before = out->length;
    if (!cursor->stage)
        begin(history, cursor, out);
    while (cursor->item < hw_history_end(history) && !out->failed) {
        uint32_t cascade = (uint32_t)cursor->item;
        if (!cursor->part && !hw_history_holds(history, cascade)) {
            cursor->item++;
            continue;
        }
        const hw_history *layer = hw_history_layer(history, &cascade);
        uint32_t share = layer->start[cascade] + (uint32_t)cursor->part;
        if (cursor->json && !cursor->part && cursor->stage & PAST_THE_FIRST)
            hw_buffer_string(out, ",");
        cursor->stage |= PAST_THE_FIRST;
        if (cursor->json)
            write_item(layer, cascade, share, out);
        else
            write_row(layer, cascade, share, cursor->stage, out);
        if (++cursor->part == hw_history_size(layer, cascade)) {
            cursor->item++;
            cursor->part = 0;
        }
        if (out->length - before >= bytes)
            break;
    }
    cursor->done = cursor->item == hw_history_end(history);
    if (cursor->done && cursor->json)
        hw_buffer_string(out, "]}\n");
    return out->failed ? HW_ERR_MEMORY : HW_OK;
}

/* A history as text that loads back to the same history. The cursor's item is the cascade and its
 * part the share, so a piece may end in the middle of a long cascade. */
#include <math.h>
#include <string.h>

#include "formats/text/row.h"
#include "history/archive.h"

enum {
    HEADER,
    BODY,
    BODY_WITH_SOURCE /* CSV that needs the column is_source */
};

static void begin(const hw_history *history, hw_export *cursor, hw_buffer *out) {
    bool marked = !cursor->json && history && memchr(history->pinned, true, history->count);
    hw_buffer_string(out, cursor->json ? "{\"cascades\":["
                          : marked     ? "cascade,node,time,is_source\n"
                                       : "cascade,node,time\n");
    cursor->stage = marked ? BODY_WITH_SOURCE : BODY;
}

static void write_row(const hw_history *history, uint32_t cascade, uint32_t share, bool marked,
                      hw_buffer *out) {
    if (history->name[cascade] == HW_NO_NODE)
        hw_buffer_format(out, HW_UNNAMED "%u)", cascade + 1);
    else
        hw_buffer_cell(out, hw_ids_text(&history->names, history->name[cascade]));
    hw_buffer_string(out, ",");
    hw_buffer_cell(out, hw_ids_text(&history->accounts, history->account[share]));
    hw_buffer_string(out, ",");
    if (history->time && !isnan(history->time[share]))
        hw_buffer_exact(out, history->time[share]);
    if (marked)
        hw_buffer_string(out, history->pinned[cascade] && share == history->start[cascade] ? ",true"
                                                                                           : ",");
    hw_buffer_string(out, "\n");
}

static void open_cascade(const hw_history *history, uint32_t cascade, hw_text first,
                         hw_buffer *out) {
    hw_buffer_string(out, cascade ? ",\n{" : "\n{");
    if (history->name[cascade] != HW_NO_NODE) {
        hw_buffer_string(out, "\"id\":");
        hw_buffer_json(out, hw_ids_text(&history->names, history->name[cascade]));
        hw_buffer_string(out, ",");
    }
    if (hw_history_starters(history, cascade) == 1) {
        hw_buffer_string(out, "\"source\":");
        hw_buffer_json(out, first);
        hw_buffer_string(out, ",");
    }
    hw_buffer_string(out, "\"active\":[");
}

static void write_item(const hw_history *history, uint32_t cascade, uint32_t share,
                       hw_buffer *out) {
    hw_text id = hw_ids_text(&history->accounts, history->account[share]);
    bool timed = history->time && !isnan(history->time[share]);
    if (share == history->start[cascade])
        open_cascade(history, cascade, id, out);
    hw_buffer_string(out, timed ? "{\"node\":" : "");
    hw_buffer_json(out, id);
    if (timed) {
        hw_buffer_string(out, ",\"time\":");
        hw_buffer_exact(out, history->time[share]);
        hw_buffer_string(out, "}");
    }
    hw_buffer_string(out, share + 1 < history->start[cascade + 1] ? "," : "]}");
}

hw_status hw_history_export(const hw_history *history, hw_export *cursor, size_t bytes,
                            hw_buffer *out) {
    size_t before = out->length;
    if (cursor->stage == HEADER)
        begin(history, cursor, out);
    while (cursor->item < hw_history_count(history) && !out->failed) {
        uint32_t cascade = (uint32_t)cursor->item, share = (uint32_t)cursor->part++;
        if (cursor->json)
            write_item(history, cascade, share, out);
        else
            write_row(history, cascade, share, cursor->stage == BODY_WITH_SOURCE, out);
        cursor->item += cursor->part == history->start[cascade + 1];
        if (out->length - before >= bytes)
            break;
    }
    cursor->done = cursor->item == hw_history_count(history);
    if (cursor->done && cursor->json)
        hw_buffer_string(out, "]}\n");
    return out->failed ? HW_ERR_MEMORY : HW_OK;
}

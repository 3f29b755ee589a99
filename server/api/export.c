/* An export is made a piece at a time, as the client takes it, from the version it began on. */
#include "api/fields.h"
#include "api/handlers.h"
#include "headwater/history.h"
#include "http/conditions.h"

enum {
    PIECE_BYTES = 256 << 10
};
enum {
    CSV,
    JSON
};

static hw_status more_edges(hw_context *ctx, hw_request *request) {
    (void)ctx;
    return hw_graph_export(request->entry->network.graph, &request->reply.cursor, PIECE_BYTES,
                           &request->reply.body);
}

static hw_status more_cascades(hw_context *ctx, hw_request *request) {
    (void)ctx;
    return hw_history_export(request->entry->network.history, &request->reply.cursor, PIECE_BYTES,
                             &request->reply.body);
}

static hw_status begin(hw_context *ctx, hw_request *request, int format, hw_handler *more) {
    static const char *const formats[] = {[CSV] = "csv", [JSON] = "json", NULL};
    hw_fields fields = {.parameters = &request->parameters};
    HW_TRY(hw_field_choice(ctx, &fields, "format", formats, &format));
    HW_TRY(hw_conditions_read(ctx, request, request->entry->description.version));
    hw_reply *reply = &request->reply;
    if (reply->status)
        return HW_OK;
    reply->type = format == JSON ? NULL : "text/csv; charset=utf-8";
    reply->cursor.json = format == JSON;
    reply->more = more;
    return more(ctx, request);
}

hw_status hw_api_export_edges(hw_context *ctx, hw_request *request) {
    return begin(ctx, request, CSV, more_edges);
}

hw_status hw_api_export_cascades(hw_context *ctx, hw_request *request) {
    return begin(ctx, request, JSON, more_cascades);
}

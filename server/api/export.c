/* An export is made a piece at a time, as the client takes it, from the version it began on. */
#include <string.h>

#include "api/fields.h"
#include "api/handlers.h"
#include "api/history.h"
#include "http/conditions.h"

enum {
    PIECE_BYTES = 256 << 10
};
enum {
    CSV,
    JSON,
    SUMMARY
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
    static const char *const formats[] = {[CSV] = "csv", [JSON] = "json", NULL};
    hw_fields fields = {.parameters = &request->parameters};
    int format = CSV;
    HW_TRY(hw_field_choice(ctx, &fields, "format", formats, &format));
    return begin(ctx, request, format, more_edges);
}

hw_status hw_api_export_cascades(hw_context *ctx, hw_request *request) {
    static const char *const formats[] = {
        [CSV] = "csv", [JSON] = "json", [SUMMARY] = "summary", NULL};
    hw_fields fields = {.parameters = &request->parameters};
    int format = JSON;
    HW_TRY(hw_field_choice(ctx, &fields, "format", formats, &format));
    if (format == SUMMARY)
        return hw_api_list_cascades(ctx, request);
    for (size_t i = 0; i < request->parameters.count; i++)
        if (strcmp(request->parameters.items[i].name, "format") != 0)
            return hw_fail_field(
                ctx, HW_ERR_INVALID, "invalid_parameter", request->parameters.items[i].name,
                "An export holds every cascade. To search or page, add format=summary.");
    return begin(ctx, request, format, more_cascades);
}

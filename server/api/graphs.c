#include <time.h>

#include "api/handlers.h"
#include "api/options.h"
#include "http/conditions.h"
#include "http/json.h"
#include "store/store.h"

static void write_description(hw_buffer *out, const hw_description *description) {
    const hw_graph_summary *graph = &description->graph;
    char text[48];
    hw_json_open(out, NULL, '{');
    hw_json_string(out, "name", description->name);
    hw_json_integer(out, "version", description->version);
    hw_json_integer(out, "nodes", graph->nodes);
    hw_json_integer(out, "edges", graph->edges);
    snprintf(text, sizeof text, "constant:%.15g", graph->constant);
    hw_json_string(out, "weights",
                   graph->weighting == HW_WEIGHTS_CONSTANT ? text
                                                           : hw_weighting_names[graph->weighting]);
    hw_json_string(out, "direction", hw_direction_names[graph->direction]);
    hw_json_integer(out, "bytes", graph->bytes);
    hw_json_integer(out, "cascades", description->cascades);
    time_t updated = (time_t)description->updated_at;
    struct tm parts = {0};
    gmtime_r(&updated, &parts);
    strftime(text, sizeof text, "%Y-%m-%dT%H:%M:%SZ", &parts);
    hw_json_string(out, "updated_at", text);
    if (description->damaged)
        hw_json_bool(out, "damaged", true);
    hw_json_warnings(out, &description->warnings);
    hw_json_close(out, '}');
}

hw_status hw_api_list(hw_context *ctx, hw_request *request) {
    hw_description *list;
    size_t count;
    HW_TRY(hw_catalog_list(ctx, request->service->catalog, &list, &count));
    hw_buffer *out = &request->reply.body;
    hw_json_open(out, NULL, '{');
    hw_json_open(out, "graphs", '[');
    for (size_t i = 0; i < count; i++)
        write_description(out, &list[i]);
    hw_buffer_string(out, "]}");
    return HW_OK;
}

hw_status hw_api_describe(hw_context *ctx, hw_request *request) {
    hw_description description;
    HW_TRY(hw_catalog_describe(ctx, request->service->catalog, request->name, &description));
    HW_TRY(hw_conditions_read(ctx, request, description.version));
    if (!request->reply.status)
        write_description(&request->reply.body, &description);
    return HW_OK;
}

hw_status hw_api_foresee(hw_context *ctx, hw_request *request, bool must_exist) {
    /* What a replica knows may be a moment old, so it leaves the verdict to the write. */
    if (hw_store_is_shared(hw_catalog_store(request->service->catalog)))
        return HW_OK;
    hw_description description;
    hw_status status =
        hw_catalog_describe(ctx, request->service->catalog, request->name, &description);
    if (status != HW_OK && (must_exist || status != HW_ERR_NOT_FOUND))
        return status;
    return hw_conditions_allow(ctx, request, status == HW_OK ? description.version : 0);
}

/* The catalogue hands one state to both callbacks, and the conditions need the request. */
typedef struct conditional {
    hw_request *request;
    hw_change change;
} conditional;

static hw_status allow(hw_context *ctx, void *state, uint64_t version) {
    return hw_conditions_allow(ctx, ((conditional *)state)->request, version);
}

static hw_status edit(hw_context *ctx, void *state, hw_graph **graph, hw_history **history) {
    const hw_change *change = &((conditional *)state)->change;
    return change->edit(ctx, change->state, graph, history);
}

hw_status hw_api_change(hw_context *ctx, hw_request *request, hw_change change,
                        const hw_warnings *warnings) {
    conditional state = {request, change};
    hw_change guarded = {
        .allow = allow, .graph = change.graph, .edit = change.edit ? edit : NULL, .state = &state};
    hw_description description;
    bool created;
    HW_TRY(hw_catalog_write(ctx, request->service->catalog, request->name, &guarded, &description,
                            &created));
    hw_warn_all(&description.warnings, warnings);
    hw_reply *reply = &request->reply;
    reply->version = description.version;
    if (created) {
        reply->status = 201;
        snprintf(reply->location, sizeof reply->location, "/v1/graphs/%s", request->name);
    }
    /* The change is made, so saying so must not fail for want of budget. */
    hw_context spare;
    hw_context_init(&spare, request->service->reserve);
    reply->body.ctx = &spare;
    write_description(&reply->body, &description);
    reply->body.ctx = ctx;
    if (reply->body.failed)
        ctx->error = spare.error;
    return HW_OK;
}

hw_status hw_api_put(hw_context *ctx, hw_request *request) {
    HW_TRY(hw_api_foresee(ctx, request, false));
    hw_read_options options = hw_options_of(request);
    hw_graph *graph;
    HW_TRY(hw_graph_read(ctx, request->stream, &options, &graph));
    hw_status status = hw_api_change(ctx, request, (hw_change){.graph = graph}, NULL);
    hw_graph_release(graph);
    return status;
}

hw_status hw_api_delete(hw_context *ctx, hw_request *request) {
    hw_change change = {.allow = hw_conditions_allow, .state = request};
    request->reply.status = 204;
    return hw_catalog_remove(ctx, request->service->catalog, request->name, &change);
}

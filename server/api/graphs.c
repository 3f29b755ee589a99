#include "api/change.h"
#include "api/handlers.h"
#include "api/jobs.h"
#include "api/options.h"
#include "http/conditions.h"

hw_status hw_api_list(hw_context *ctx, hw_request *request) {
    hw_description *list;
    size_t count;
    HW_TRY(hw_catalog_list(ctx, request->service->catalog, &list, &count));
    hw_json_begin(ctx);
    json_t *graphs = json_array();
    for (size_t i = 0; i < count; i++)
        if (hw_scope_allows(request->scope, list[i].name))
            json_array_append_new(graphs, hw_json_of_description(&list[i]));
    return hw_reply_json(ctx, &request->reply.body, json_pack("{s:o}", "graphs", graphs));
}

hw_status hw_api_describe(hw_context *ctx, hw_request *request) {
    hw_description description;
    HW_TRY(hw_catalog_describe(ctx, request->service->catalog, request->name, &description));
    HW_TRY(hw_conditions_read(ctx, request, description.version));
    if (request->reply.status)
        return HW_OK;
    hw_json_begin(ctx);
    return hw_reply_json(ctx, &request->reply.body, hw_json_of_description(&description));
}

hw_status hw_api_put(hw_context *ctx, hw_request *request) {
    HW_TRY(hw_api_check_early(ctx, request, false));
    hw_read_options options = hw_options_of(request);
    hw_graph *graph;
    HW_TRY(hw_graph_read(ctx, request->stream, &options, &graph));
    hw_status status = hw_api_write(ctx, request, (hw_change){.graph = graph}, NULL, NULL);
    hw_graph_release(graph);
    return status;
}

hw_status hw_api_delete(hw_context *ctx, hw_request *request) {
    hw_change change = {.allow = hw_conditions_allow, .state = request};
    HW_TRY(hw_api_take_turn(ctx, request, NULL));
    request->reply.status = 204;
    return hw_catalog_remove(ctx, request->service->catalog, request->name, &change);
}

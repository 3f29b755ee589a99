#include "api/handlers.h"
#include "api/options.h"
#include "headwater/history.h"

typedef struct addition {
    hw_history *cascades;
    hw_warnings warnings;
} addition;

static hw_status append(hw_context *ctx, void *state, hw_graph **graph, hw_history **history) {
    (void)graph;
    addition *added = state;
    hw_history *merged;
    HW_TRY(hw_history_merge(ctx, *history, added->cascades, &merged, &added->warnings));
    hw_history_release(*history);
    *history = merged;
    return HW_OK;
}

hw_status hw_api_add_cascades(hw_context *ctx, hw_request *request) {
    HW_TRY(hw_api_foresee(ctx, request, true));
    hw_read_options options = hw_options_of(request);
    addition added = {0};
    HW_TRY(hw_history_read(ctx, request->stream, &options, &added.cascades, &added.warnings));
    hw_status status =
        hw_api_change(ctx, request, (hw_change){.edit = append, .state = &added}, &added.warnings);
    hw_history_release(added.cascades);
    return status;
}

static hw_status forget(hw_context *ctx, void *state, hw_graph **graph, hw_history **history) {
    (void)ctx;
    (void)state;
    (void)graph;
    hw_history_release(*history);
    *history = NULL;
    return HW_OK;
}

hw_status hw_api_forget_cascades(hw_context *ctx, hw_request *request) {
    HW_TRY(hw_api_change(ctx, request, (hw_change){.edit = forget}, NULL));
    request->reply.status = 204;
    request->reply.body.length = 0;
    return HW_OK;
}

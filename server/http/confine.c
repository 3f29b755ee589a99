/* Holds a limited key to its graphs. What a route is about is read from its path, so a new route is
 * covered by its row in the table, and one that fits no pattern here is closed to such a key. A
 * graph or job out of reach gets the refusal of one that does not exist. */
#include <string.h>

#include "http/exchange.h"

static bool starts_with(const char *path, const char *prefix) {
    return strncmp(path, prefix, strlen(prefix)) == 0;
}

static bool names_graph(const hw_route *route) {
    return starts_with(route->path, "/v1/graphs/{name}");
}

/* A job's graph is in the store, which the loop may not wait for. */
static bool names_job(const hw_route *route) {
    return starts_with(route->path, "/v1/jobs/{id}") && route->lane != HW_LANE_LOOP;
}

static hw_status refuse_graph(hw_context *ctx, const hw_request *request) {
    /* The usual advice, to PUT the graph, would not help here. */
    if (strcmp(request->route->method, "PUT") == 0)
        return hw_fail(ctx, HW_ERR_NOT_FOUND, "graph_not_found",
                       "This key cannot create a graph named \"%s\". It is limited to %.200s.",
                       request->name, request->scope);
    return hw_catalog_missing(ctx, request->name);
}

hw_status hw_confine_request(hw_context *ctx, const hw_request *request, unsigned *status) {
    const hw_route *route = request->route;
    if (!request->scope)
        return HW_OK;
    if (names_graph(route))
        return hw_scope_allows(request->scope, request->name) ? HW_OK : refuse_graph(ctx, request);
    if (names_job(route) || route->filters || route->need == HW_NEEDS_NOTHING)
        return HW_OK;
    *status = MHD_HTTP_FORBIDDEN;
    return hw_fail(ctx, HW_ERR_INVALID, "forbidden",
                   "This route is about every graph, and this key is limited to some.");
}

hw_status hw_confine_job(hw_context *ctx, const hw_request *request) {
    if (!request->scope || !names_job(request->route))
        return HW_OK;
    hw_job_view job;
    HW_TRY(hw_jobs_get(ctx, request->service->jobs, request->name, &job));
    return hw_scope_allows(request->scope, job.graph) ? HW_OK : hw_jobs_missing(ctx);
}

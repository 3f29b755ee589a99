#include "api/routes.h"

#include <assert.h>
#include <string.h>

#include "api/cases.h"
#include "api/handlers.h"
#include "api/history.h"
#include "api/jobs.h"
#include "api/options.h"
#include "api/pairs.h"
#include "api/preview.h"
#include "api/query.h"
#include "api/search.h"

static const char *const export_parameters[] = {"format", NULL};
static const char *const patch_parameters[] = {"direction", NULL};

#define ROUTE(method, path, handler, access, lane, need, intake, ...)                              \
    {                                                                                              \
        method, path, hw_api_##handler, HW_ACCESS_##access, HW_LANE_##lane, HW_NEEDS_##need,       \
            HW_BODY_##intake, .parameters = __VA_ARGS__                                            \
    }

/* clang-format off */
const hw_route hw_routes[] = {
    /*    method    path                              handler          access lane     needs    body    query */
    ROUTE("POST",   "/v1/graphs/{name}/detect",       detect,          READ,  COMPUTE, GRAPH,   WHOLE,  hw_query_parameters, .brief = true),
    ROUTE("POST",   "/v1/graphs/{name}/detect/batch", batch,           READ,  COMPUTE, GRAPH,   WHOLE,  NULL),
    ROUTE("POST",   "/v1/graphs/{name}/simulate",     simulate,        READ,  COMPUTE, GRAPH,   WHOLE,  NULL),
    ROUTE("POST",   "/v1/preview",                    preview,         READ,  COMPUTE, NOTHING, WHOLE,  hw_preview_parameters),
    ROUTE("GET",    "/v1/methods",                    methods,         READ,  LOOP,    NOTHING, NONE,   NULL),
    ROUTE("GET",    "/v1/graphs",                     list,            READ,  READ,    CATALOG, NONE,   NULL, .filters = true),
    ROUTE("GET",    "/v1/graphs/{name}",              describe,        READ,  LOOP,    CATALOG, NONE,   NULL),
    ROUTE("PUT",    "/v1/graphs/{name}",              put,             WRITE, WRITE,   CATALOG, STREAM, hw_graph_parameters),
    ROUTE("DELETE", "/v1/graphs/{name}",              delete,          WRITE, WRITE,   CATALOG, NONE,   NULL),
    ROUTE("GET",    "/v1/graphs/{name}/edges",        export_edges,    READ,  READ,    GRAPH,   NONE,   export_parameters),
    ROUTE("PATCH",  "/v1/graphs/{name}/edges",        patch,           WRITE, WRITE,   CATALOG, WHOLE,  patch_parameters),
    ROUTE("GET",    "/v1/graphs/{name}/cascades",     export_cascades, READ,  READ,    GRAPH,   NONE,   hw_cascade_list_parameters),
    ROUTE("POST",   "/v1/graphs/{name}/cascades",     add_cascades,    WRITE, WRITE,   CATALOG, STREAM, hw_cascade_parameters),
    ROUTE("DELETE", "/v1/graphs/{name}/cascades",     forget_cascades, WRITE, WRITE,   CATALOG, NONE,   NULL),
    ROUTE("GET",    "/v1/graphs/{name}/cascades/{id}", get_cascade,    READ,  READ,    GRAPH,   NONE,   NULL),
    ROUTE("DELETE", "/v1/graphs/{name}/cascades/{id}", delete_cascade, WRITE, WRITE,   CATALOG, NONE,   NULL),
    ROUTE("POST",   "/v1/graphs/{name}/posts",        import_posts,    WRITE, WRITE,   CATALOG, STREAM, hw_post_parameters),
    ROUTE("GET",    "/v1/graphs/{name}/posts",        list_posts,      READ,  READ,    GRAPH,   NONE,   hw_post_list_parameters),
    ROUTE("GET",    "/v1/graphs/{name}/posts/{key}",  get_post,        READ,  READ,    GRAPH,   NONE,   NULL),
    ROUTE("GET",    "/v1/graphs/{name}/pairs",        list_pairs,      READ,  READ,    GRAPH,   NONE,   hw_pair_list_parameters),
    ROUTE("GET",    "/v1/graphs/{name}/imports",      list_imports,    READ,  READ,    GRAPH,   NONE,   hw_import_list_parameters),
    ROUTE("DELETE", "/v1/graphs/{name}/imports/{id}", undo_import,     WRITE, WRITE,   CATALOG, NONE,   NULL),
    ROUTE("GET",    "/v1/graphs/{name}/accounts",     list_accounts,   READ,  READ,    GRAPH,   NONE,   hw_account_list_parameters),
    ROUTE("GET",    "/v1/graphs/{name}/accounts/{id}", get_account,    READ,  READ,    GRAPH,   NONE,   NULL),
    ROUTE("DELETE", "/v1/graphs/{name}/accounts/{id}", erase_account,  WRITE, WRITE,   CATALOG, NONE,   hw_erase_parameters),
    ROUTE("POST",   "/v1/graphs/{name}/evaluate",     evaluate,        WRITE, READ,    GRAPH,   WHOLE,  NULL),
    ROUTE("POST",   "/v1/graphs/{name}/cases",        save_case,       WRITE, COMPUTE, GRAPH,   WHOLE,  NULL),
    ROUTE("GET",    "/v1/graphs/{name}/cases",        list_cases,      READ,  READ,    CATALOG, NONE,   hw_case_list_parameters),
    ROUTE("GET",    "/v1/graphs/{name}/cases/{id}",   get_case,        READ,  READ,    CATALOG, NONE,   hw_case_parameters),
    ROUTE("PATCH",  "/v1/graphs/{name}/cases/{id}",   edit_case,       WRITE, READ,    CATALOG, WHOLE,  NULL),
    ROUTE("DELETE", "/v1/graphs/{name}/cases/{id}",   delete_case,     WRITE, READ,    CATALOG, NONE,   NULL),
    ROUTE("GET",    "/v1/jobs",                       list_jobs,       READ,  READ,    CATALOG, NONE,   hw_job_list_parameters, .filters = true),
    ROUTE("GET",    "/v1/jobs/{id}",                  get_job,         READ,  READ,    CATALOG, NONE,   NULL),
    ROUTE("DELETE", "/v1/jobs/{id}",                  stop_job,        WRITE, READ,    CATALOG, NONE,   NULL),
    ROUTE("GET",    "/healthz",                       health,          OPEN,  LOOP,    NOTHING, NONE,   NULL),
    ROUTE("GET",    "/readyz",                        ready,           OPEN,  LOOP,    NOTHING, NONE,   NULL),
    ROUTE("GET",    "/metrics",                       metrics,         READ,  LOOP,    NOTHING, NONE,   NULL),
    ROUTE("GET",    "/openapi.yaml",                  asset,           OPEN,  LOOP,    NOTHING, NONE,   NULL),
    ROUTE("GET",    "/reference",                     asset,           OPEN,  LOOP,    NOTHING, NONE,   NULL),
    ROUTE("GET",    "/",                              asset,           OPEN,  LOOP,    NOTHING, NONE,   NULL),
    ROUTE("GET",    "/console/{file}",                asset,           OPEN,  LOOP,    NOTHING, NONE,   NULL),
    ROUTE("GET",    "/console/{folder}/{file}",       asset,           OPEN,  LOOP,    NOTHING, NONE,   NULL),
    {0},
};
/* clang-format on */

const hw_route *hw_route_find(const char *method, const char *path) {
    const hw_route *route = hw_routes;
    while (route->path && (strcmp(route->method, method) != 0 || strcmp(route->path, path) != 0))
        route++;
    assert(route->path);
    return route;
}

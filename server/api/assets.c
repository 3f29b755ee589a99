#include "api/assets.h"

#include <string.h>

#include "api/handlers.h"

static const char *type_of(const char *path) {
    static const char *const types[][2] = {
        {".css", "text/css; charset=utf-8"}, {".csv", "text/csv; charset=utf-8"},
        {".json", "application/json"},       {".js", "text/javascript; charset=utf-8"},
        {".svg", "image/svg+xml"},           {".txt", "text/plain; charset=utf-8"},
        {".yaml", "application/yaml"}};
    const char *extension = strrchr(path, '.');
    for (size_t i = 0; extension && i < sizeof types / sizeof *types; i++)
        if (strcmp(extension, types[i][0]) == 0)
            return types[i][1];
    return "text/html; charset=utf-8";
}

hw_status hw_api_asset(hw_context *ctx, hw_request *request) {
    char path[2 * HW_MAX_NAME];
    const char *pattern = request->route->path;
    snprintf(path, sizeof path, "%.*s%s%s%s", (int)strcspn(pattern, "{"), pattern, request->name,
             request->item.length ? "/" : "", request->item.length ? request->item.data : "");
    for (const hw_asset *asset = hw_assets; asset->path; asset++) {
        if (strcmp(asset->path, path) == 0) {
            request->reply.type = type_of(path);
            request->reply.fixed = (hw_text){asset->start, (size_t)(asset->end - asset->start)};
            return HW_OK;
        }
    }
    return hw_fail(ctx, HW_ERR_NOT_FOUND, "not_found",
                   "There is no such file. The console is at /.");
}

#include "http/conditions.h"

#include <inttypes.h>
#include <string.h>

/* A tag matches with or without its quotes, and after a compressing proxy has marked it weak. */
static bool lists(const char *header, uint64_t version) {
    char tag[24];
    snprintf(tag, sizeof tag, "%" PRIu64, version);
    for (const char *at = header; version && *at;) {
        size_t length = strcspn(at, ", \t\"");
        if (hw_text_is((hw_text){at, length}, tag) || hw_text_is((hw_text){at, length}, "*"))
            return true;
        at += length ? length : 1;
    }
    return false;
}

static hw_status check_match(hw_context *ctx, const hw_request *request, uint64_t version) {
    if (!request->if_match || lists(request->if_match, version))
        return HW_OK;
    if (!version)
        return hw_fail(ctx, HW_ERR_PRECONDITION, "precondition_failed",
                       "There is no graph \"%s\" for If-Match to match. Leave the header out to "
                       "create it.",
                       request->name);
    return hw_fail(ctx, HW_ERR_PRECONDITION, "precondition_failed",
                   "Graph \"%s\" is at version %" PRIu64 ", which If-Match does not name. Read it "
                   "again and use its ETag.",
                   request->name, version);
}

hw_status hw_conditions_allow(hw_context *ctx, void *request, uint64_t version) {
    const hw_request *asked = request;
    HW_TRY(check_match(ctx, asked, version));
    if (asked->if_none_match && lists(asked->if_none_match, version))
        return hw_fail(ctx, HW_ERR_PRECONDITION, "precondition_failed",
                       "Graph \"%s\" exists at version %" PRIu64 ", which If-None-Match rules out. "
                       "Choose another name, or leave the header out.",
                       asked->name, version);
    return HW_OK;
}

hw_status hw_conditions_read(hw_context *ctx, hw_request *request, uint64_t version) {
    HW_TRY(check_match(ctx, request, version));
    request->reply.version = version;
    if (request->if_none_match && lists(request->if_none_match, version))
        request->reply.status = 304;
    return HW_OK;
}

#include "cli/local.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "api/routes.h"
#include "cli/terminal.h"

enum {
    PIECE_BYTES = 1 << 16
};

typedef struct file {
    FILE *stream;
    double size, done; /* the size is 0 for a pipe */
} file;

hw_status hw_local_open(hw_context *ctx, hw_local *local) {
    *local = (hw_local){.config.workers = 1};
    local->service = (hw_service){.config = &local->config,
                                  .memory = ctx->memory,
                                  .reserve = &local->reserve,
                                  .metrics = &local->metrics,
                                  .phase = HW_READY};
    return hw_catalog_open(ctx, ":memory:", &local->service.catalog);
}

void hw_local_close(hw_local *local) {
    hw_catalog_close(local->service.catalog);
}

static hw_status fail_to_read(hw_context *ctx) {
    return hw_fail(ctx, HW_ERR_INVALID, "invalid_request", "%s.", strerror(errno));
}

static hw_status read_piece(hw_context *ctx, void *state, void *into, size_t capacity,
                            size_t *got) {
    file *self = state;
    *got = fread(into, 1, capacity, self->stream);
    if (ferror(self->stream))
        return fail_to_read(ctx);
    self->done += (double)*got;
    if (self->size > 0)
        hw_progress_bar("reading", self->done / self->size);
    return HW_OK;
}

static hw_status read_whole(hw_context *ctx, file *from, hw_buffer *body) {
    char piece[PIECE_BYTES];
    for (size_t got = 1; got && !body->failed;) {
        HW_TRY(read_piece(ctx, from, piece, sizeof piece, &got));
        hw_buffer_append(body, piece, got);
    }
    return body->failed ? HW_ERR_MEMORY : HW_OK;
}

static hw_status handle(hw_context *ctx, hw_request *request, hw_text *reply) {
    if (request->route->need == HW_NEEDS_GRAPH)
        HW_TRY(hw_catalog_acquire(ctx, request->service->catalog, request->name, &request->entry));
    HW_TRY(request->route->handle(ctx, request));
    if (request->reply.code)
        return ctx->error.status;
    const hw_buffer *body = &request->reply.body;
    char *copy = body->failed ? NULL : hw_scratch(ctx, body->length, 1);
    if (!copy)
        return HW_ERR_MEMORY;
    *reply = (hw_text){memcpy(copy, body->data, body->length), body->length};
    return HW_OK;
}

static hw_status handle_file(hw_context *ctx, hw_request *request, const char *path,
                             hw_text *reply) {
    file from = {.stream = strcmp(path, "-") == 0 ? stdin : fopen(path, "rbe")};
    if (!from.stream)
        return fail_to_read(ctx);
    struct stat facts;
    if (fstat(fileno(from.stream), &facts) == 0 && S_ISREG(facts.st_mode))
        from.size = (double)facts.st_size;
    hw_buffer body = {.ctx = ctx};
    hw_status status =
        request->route->intake == HW_BODY_WHOLE ? read_whole(ctx, &from, &body) : HW_OK;
    request->stream = (hw_source){read_piece, &from};
    request->body = (hw_text){body.data ? body.data : "", body.length};
    if (status == HW_OK)
        status = handle(ctx, request, reply);
    request->stream = (hw_source){0};
    hw_free(body.data);
    fclose(from.stream);
    return status;
}

/* An import keeps its file's name, by which answers speak of it. `parameters` is a copy that is
 * never cleared, so it can borrow the name. */
static void name_import(const hw_call *call, hw_parameters *parameters) {
    if (!call->file || strcmp(call->file, "-") == 0 || parameters->count == HW_MAX_PARAMETERS ||
        call->route != hw_route_find("POST", "/v1/graphs/{name}/posts"))
        return;
    parameters->items[parameters->count].name = "file";
    parameters->items[parameters->count++].value = basename(call->file);
}

hw_status hw_local_call(hw_context *ctx, hw_local *local, const hw_call *call, hw_text json,
                        hw_text *reply) {
    hw_request request = {.service = &local->service,
                          .route = call->route,
                          .name = HW_LOCAL_GRAPH,
                          .parameters = call->parameters,
                          .skips_earlier = call->skips_earlier,
                          .body = json,
                          .reply.body.ctx = ctx};
    name_import(call, &request.parameters);
    hw_status status =
        call->file ? handle_file(ctx, &request, call->file, reply) : handle(ctx, &request, reply);
    hw_entry_release(request.entry);
    hw_free(request.reply.body.data);
    return status;
}

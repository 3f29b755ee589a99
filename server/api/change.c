#include "api/change.h"

#include "api/jobs.h"
#include "api/receipt.h"
#include "http/conditions.h"
#include "store/store.h"

hw_status hw_api_check_early(hw_context *ctx, hw_request *request, bool must_exist) {
    hw_catalog *catalog = request->service->catalog;
    /* What a replica knows may be a moment old, and an earlier write may be about to change it.
     * Both leave the verdict to the write. */
    if (hw_store_is_shared(hw_catalog_store(catalog)) ||
        hw_turns_pending(request->service->turns, request->name))
        return HW_OK;
    hw_description description;
    hw_status status = hw_catalog_describe(ctx, catalog, request->name, &description);
    if (status != HW_OK && (must_exist || status != HW_ERR_NOT_FOUND))
        return status;
    return hw_conditions_allow(ctx, request, status == HW_OK ? description.version : 0);
}

json_t *hw_json_of_description(const hw_description *description) {
    const hw_graph_summary *graph = &description->graph;
    json_t *weights = graph->weighting == HW_WEIGHTS_CONSTANT
                          ? json_sprintf("constant:%.15g", graph->constant)
                          : json_string(hw_weighting_names[graph->weighting]);
    json_t *object = json_object();
    json_object_set_new(object, "name", hw_json_of_string(description->name));
    json_object_set_new(object, "version", json_integer((json_int_t)description->version));
    json_object_set_new(object, "nodes", json_integer((json_int_t)graph->nodes));
    json_object_set_new(object, "edges", json_integer((json_int_t)graph->edges));
    json_object_set_new(object, "weights", weights);
    json_object_set_new(object, "direction", json_string(hw_direction_names[graph->direction]));
    json_object_set_new(object, "bytes", json_integer((json_int_t)graph->bytes));
    json_object_set_new(object, "cascades", json_integer((json_int_t)description->cascades));
    json_object_set_new(object, "updated_at", hw_json_of_time((double)description->updated_at));
    if (description->damaged)
        json_object_set_new(object, "damaged", json_true());
    json_object_set_new(object, "warnings", hw_json_of_warnings(&description->warnings));
    return object;
}

/* The catalogue hands one state to all of a change's callbacks. */
typedef struct writing {
    hw_request *request;
    hw_change change;
    json_t *members;
    hw_description description;
} writing;

static hw_status allow(hw_context *ctx, void *state, uint64_t version) {
    const writing *self = state;
    return hw_conditions_allow(ctx, self->request, version);
}

/* Fails if `members` lacks anything for want of memory, while the change can still be dropped. */
static hw_status check_members(hw_context *ctx, const json_t *members) {
    hw_buffer text = {.ctx = ctx};
    hw_status status = hw_reply_json(ctx, &text, members);
    hw_free(text.data);
    return status;
}

static hw_status edit(hw_context *ctx, void *state, hw_graph **graph, hw_history **history) {
    const writing *self = state;
    HW_TRY(self->change.edit(ctx, self->change.state, graph, history));
    return self->members ? check_members(ctx, self->members) : HW_OK;
}

static void store(hw_session *session, void *state) {
    const writing *self = state;
    self->change.store(session, self->change.state);
}

static hw_status write_reply(hw_context *ctx, hw_buffer *out, const void *state) {
    const writing *self = state;
    hw_json_begin(ctx);
    json_t *reply = hw_json_of_description(&self->description);
    if (self->members)
        json_object_update(reply, self->members);
    return hw_reply_json(ctx, out, reply);
}

hw_status hw_api_write(hw_context *ctx, hw_request *request, hw_change change,
                       const hw_warnings *warnings, json_t *members) {
    if (members)
        HW_TRY(check_members(ctx, members));
    if (request->prefers_async && !change.dry_run)
        HW_TRY(hw_api_check_early(ctx, request, !change.graph && !change.may_create));
    HW_TRY(hw_api_take_turn(ctx, request, change.dry_run ? NULL : &change.job));
    writing self = {request, change, .members = members};
    change.allow = allow;
    change.edit = change.edit ? edit : NULL;
    change.store = change.store ? store : NULL;
    change.state = &self;
    bool created;
    HW_TRY(hw_catalog_write(ctx, request->service->catalog, request->name, &change,
                            &self.description, &created));
    hw_warn_all(&self.description.warnings, warnings);
    hw_reply *reply = &request->reply;
    reply->version = change.dry_run ? 0 : self.description.version;
    if (created) {
        reply->status = 201;
        snprintf(reply->location, sizeof reply->location, "/v1/graphs/%s", request->name);
    }
    return hw_api_reply_on_reserve(ctx, request->service, &reply->body, write_reply, &self);
}

hw_status hw_api_remove_posts(hw_context *ctx, hw_request *request, hw_edit_kind kind) {
    hw_post_edit *removal = hw_scratch_zero(ctx, 1, sizeof *removal);
    if (!removal)
        return HW_ERR_MEMORY;
    removal->kind = kind;
    removal->item = request->item;
    HW_TRY(hw_api_write(ctx, request, (hw_change){.posts = removal}, NULL, NULL));
    request->reply.status = 204;
    request->reply.body.length = 0;
    return HW_OK;
}

#include "api/answer.h"
#include "api/handlers.h"
#include "api/spread.h"
#include "http/json.h"

/* Indexed by hw_spread_model. */
static const char *const models[] = {"ic", "lt", NULL};

hw_status hw_spread_fields(hw_context *ctx, const hw_fields *fields, hw_simulation *simulation) {
    int model = HW_INDEPENDENT_CASCADE;
    HW_TRY(hw_field_choice(ctx, fields, "model", models, &model));
    simulation->model = (hw_spread_model)model;
    HW_TRY(hw_field_count(ctx, fields, "min_size", 1, UINT32_MAX, &simulation->min_size));
    HW_TRY(hw_field_count(ctx, fields, "max_size", simulation->min_size, UINT32_MAX,
                          &simulation->max_size));
    return hw_field_integer(ctx, fields, "seed", 0, UINT64_MAX, &simulation->seed);
}

hw_status hw_api_simulate(hw_context *ctx, hw_request *request) {
    static const char *const allowed[] = {"source", "model", "min_size", "max_size", "seed", NULL};
    hw_fields fields = {0};
    HW_TRY(hw_body_object(ctx, request, &fields.object));
    HW_TRY(hw_fields_allow(ctx, &fields, allowed));
    hw_simulation simulation = {.min_size = 1};
    HW_TRY(hw_spread_fields(ctx, &fields, &simulation));
    if (hw_fields_has(&fields, "source"))
        HW_TRY(hw_field_blame(
            ctx, &fields, "source",
            hw_value_id(ctx, json_object_get(fields.object, "source"), &simulation.source)));
    const hw_entry *entry = request->entry;
    hw_cascade cascade;
    HW_TRY(hw_simulate(ctx, entry->network.graph, &simulation, &cascade));
    hw_buffer *out = &request->reply.body;
    hw_json_open(out, NULL, '{');
    hw_answer_graph(out, entry->description.name, entry->description.version);
    hw_json_text(out, "source", cascade.active[0]);
    hw_answer_ids(out, "active", cascade.active, cascade.size);
    hw_answer_tree(out, cascade.tree, cascade.size - 1);
    hw_json_close(out, '}');
    return HW_OK;
}

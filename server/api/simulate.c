#include "api/answer.h"
#include "api/handlers.h"
#include "api/spread.h"
#include "http/json.h"

/* Indexed by hw_spread_model, and by hw_delay_law after its first. */
static const char *const models[] = {"ic", "lt", "si", "sir", NULL};
static const char *const delays[] = {"exponential", "normal", "lognormal", NULL};

/* A sharer stays active for five steps on average, as in the usual benchmarks. */
static const double usual_recovery = 0.2;

static hw_status read_model(hw_context *ctx, const hw_fields *fields, hw_simulation *simulation) {
    int model = HW_INDEPENDENT_CASCADE, delay = -1;
    HW_TRY(hw_field_choice(ctx, fields, "model", models, &model));
    HW_TRY(hw_field_choice(ctx, fields, "delay", delays, &delay));
    simulation->model = (hw_spread_model)model;
    simulation->delay = (hw_delay_law)(HW_DELAY_EXPONENTIAL + delay);
    simulation->recovery = usual_recovery;
    if (model != HW_SIR && hw_fields_has(fields, "recovery"))
        return hw_field_invalid(ctx, fields, "recovery", "left out unless `model` is `sir`");
    return hw_field_share(ctx, fields, "recovery", true, &simulation->recovery);
}

hw_status hw_spread_fields(hw_context *ctx, const hw_fields *fields, hw_simulation *simulation) {
    HW_TRY(read_model(ctx, fields, simulation));
    HW_TRY(hw_field_count(ctx, fields, "stop_at", 1, UINT32_MAX, &simulation->stop_at));
    uint32_t largest = simulation->stop_at ? simulation->stop_at : UINT32_MAX;
    if (simulation->min_size > largest)
        simulation->min_size = largest;
    HW_TRY(hw_field_count(ctx, fields, "min_size", 1, UINT32_MAX, &simulation->min_size));
    if (simulation->min_size > largest)
        return hw_field_invalid(ctx, fields, "stop_at", "at least `min_size`");
    HW_TRY(hw_field_count(ctx, fields, "max_size", simulation->min_size, UINT32_MAX,
                          &simulation->max_size));
    return hw_field_integer(ctx, fields, "seed", 0, UINT64_MAX, &simulation->seed);
}

/* A cascade may be as large as the graph, so it is written straight to the buffer. */
static void write_cascade(hw_buffer *out, const hw_entry *entry, const hw_cascade *cascade) {
    hw_json_open(out, NULL, '{');
    hw_answer_graph(out, entry->description.name, entry->description.version);
    hw_json_text(out, "source", cascade->active[0]);
    hw_answer_ids(out, "active", cascade->active, cascade->size);
    hw_json_open(out, "times", '[');
    for (uint32_t i = 0; i < cascade->size; i++)
        hw_json_number(out, NULL, cascade->time[i]);
    hw_json_close(out, ']');
    hw_answer_tree(out, cascade->tree, cascade->size - 1);
    hw_json_close(out, '}');
}

hw_status hw_api_simulate(hw_context *ctx, hw_request *request) {
    static const char *const allowed[] = {"source",   "model",    "delay", "recovery", "stop_at",
                                          "min_size", "max_size", "seed",  NULL};
    hw_fields fields = {0};
    HW_TRY(hw_body_object(ctx, request, &fields.object));
    HW_TRY(hw_fields_allow(ctx, &fields, allowed));
    hw_simulation simulation = {.min_size = 1};
    HW_TRY(hw_spread_fields(ctx, &fields, &simulation));
    if (hw_fields_has(&fields, "source"))
        HW_TRY(hw_field_blame(
            ctx, &fields, "source",
            hw_value_id(ctx, json_object_get(fields.object, "source"), &simulation.source)));
    hw_cascade cascade;
    HW_TRY(hw_simulate(ctx, request->entry->network.graph, &simulation, &cascade));
    write_cascade(&request->reply.body, request->entry, &cascade);
    return HW_OK;
}

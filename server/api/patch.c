#include "headwater/patch.h"

#include <math.h>

#include "api/change.h"
#include "api/fields.h"
#include "api/handlers.h"

static hw_status read_edge(hw_context *ctx, hw_fields *fields, json_t *item,
                           hw_edge_change *change) {
    static const char *const keys[] = {"source", "target", "weight", NULL};
    bool listed = json_array_size(item) == 2 || json_array_size(item) == 3;
    if (!listed && !json_is_object(item))
        return hw_field_invalid(ctx, fields, "", "[source, target] or [source, target, weight]");
    fields->object = listed ? NULL : item;
    HW_TRY(hw_fields_allow(ctx, fields, keys));
    const json_t *parts[3];
    for (size_t i = 0; i < 3; i++)
        parts[i] = listed ? json_array_get(item, i) : json_object_get(item, keys[i]);
    HW_TRY(hw_field_blame(ctx, fields, "source", hw_value_id(ctx, parts[0], &change->source)));
    HW_TRY(hw_field_blame(ctx, fields, "target", hw_value_id(ctx, parts[1], &change->target)));
    if (parts[2] && !json_is_null(parts[2]) && !json_is_number(parts[2]))
        return hw_field_invalid(ctx, fields, "weight", "a number");
    change->weight = json_is_number(parts[2]) ? json_number_value(parts[2]) : NAN;
    return HW_OK;
}

static hw_status read_edges(hw_context *ctx, const hw_fields *fields, const char *key,
                            const hw_edge_change **changes, size_t *count) {
    const json_t *array = json_object_get(fields->object, key);
    if (hw_fields_has(fields, key) && !json_is_array(array))
        return hw_field_invalid(ctx, fields, key, "an array of edges, as in [[\"a\", \"b\"]]");
    *count = json_array_size(array);
    hw_edge_change *read = hw_scratch(ctx, *count, sizeof *read);
    if (!read)
        return HW_ERR_MEMORY;
    *changes = read;
    for (size_t i = 0; i < *count; i++) {
        hw_fields inner = {0};
        snprintf(inner.prefix, sizeof inner.prefix, "%s[%zu].", key, i);
        HW_TRY(read_edge(ctx, &inner, json_array_get(array, i), &read[i]));
    }
    return HW_OK;
}

static hw_status apply(hw_context *ctx, void *patch, hw_graph **graph, hw_history **history) {
    (void)history;
    hw_graph *patched;
    HW_TRY(hw_graph_patch(ctx, *graph, patch, &patched));
    hw_graph_release(*graph);
    *graph = patched;
    return HW_OK;
}

hw_status hw_api_patch(hw_context *ctx, hw_request *request) {
    static const char *const allowed[] = {"upsert", "remove", NULL};
    hw_fields fields = {.parameters = &request->parameters};
    HW_TRY(hw_body_object(ctx, request, &fields.object));
    HW_TRY(hw_fields_allow(ctx, &fields, allowed));
    if (!hw_fields_has(&fields, "upsert") && !hw_fields_has(&fields, "remove"))
        return hw_field_missing(ctx, &fields, "upsert", "an array of edges, unless \"remove\" is");
    int direction = HW_DIRECTION_AUTO;
    HW_TRY(hw_field_choice(ctx, &fields, "direction", hw_direction_names, &direction));
    hw_patch patch = {.direction = (hw_direction)direction};
    HW_TRY(read_edges(ctx, &fields, "upsert", &patch.upsert, &patch.upsert_count));
    HW_TRY(read_edges(ctx, &fields, "remove", &patch.remove, &patch.remove_count));
    return hw_api_write(ctx, request, (hw_change){.edit = apply, .state = &patch}, NULL, NULL);
}

/* A plain list of ids, which is most of the usual request, is read by the streaming reader: through
 * jansson such a request takes a seventh to two fifths longer in the request benchmark. */
#include "api/active.h"

#include <math.h>

#include "headwater/json.h"
#include "headwater/times.h"

/* The id that a well-formed item spells. It is empty for anything that jansson should see. */
static hw_text plain_id(hw_text item) {
    bool quoted = item.data[0] == '"', plain = true;
    hw_text id = quoted ? (hw_text){item.data + 1, item.length - 2} : item;
    for (size_t at = 0; at < id.length; at++)
        plain &= quoted ? id.data[at] != '\\' : id.data[at] >= '0' && id.data[at] <= '9';
    if (!plain || !id.length || id.length > HW_MAX_ID_BYTES)
        return (hw_text){0};
    /* As signed, the bytes of a no-break space are below a space too. */
    bool padded = (signed char)id.data[0] <= ' ' || (signed char)id.data[id.length - 1] <= ' ';
    return padded ? hw_text_trim(id) : id;
}

static hw_status read_plain(hw_context *ctx, const hw_json_items *items, hw_query *query) {
    hw_mark mark = hw_scratch_mark(ctx);
    hw_sharer *sharers = hw_scratch(ctx, items->count, sizeof *sharers);
    if (!sharers)
        return HW_ERR_MEMORY;
    for (size_t i = 0; i < items->count; i++) {
        sharers[i] = (hw_sharer){.id = plain_id(items->item[i]), .time = NAN};
        if (!sharers[i].id.length) {
            hw_scratch_release(ctx, mark);
            return HW_OK;
        }
    }
    query->active = sharers;
    query->active_count = items->count;
    return HW_OK;
}

hw_status hw_active_stream(hw_context *ctx, hw_text object, hw_text *array, hw_query *query) {
    hw_json_items items;
    hw_status status = hw_json_split(ctx, object, "active", &items);
    if (status == HW_OK && items.array.length)
        status = read_plain(ctx, &items, query);
    *array = items.array;
    hw_free(items.item);
    return status;
}

static hw_status read_time(hw_context *ctx, hw_times *times, const json_t *value, hw_time *time) {
    if (json_is_number(value))
        return hw_times_read_number(ctx, times, json_number_value(value), 0, time);
    if (json_is_string(value))
        return hw_times_read(ctx, times, hw_text_trim(hw_text_of(json_string_value(value))),
                             hw_text_of(""), 0, time);
    if (!value || json_is_null(value))
        return HW_OK;
    return hw_fail(ctx, HW_ERR_INVALID, "invalid_field",
                   "A time must be text such as 2025-04-03T09:30:00Z, or Unix seconds.");
}

static hw_status read_span(hw_context *ctx, const hw_fields *fields, float *span) {
    static const double longest = 1e10;
    const json_t *value = json_object_get(fields->object, "span");
    if (!hw_fields_has(fields, "span"))
        return HW_OK;
    double seconds = json_number_value(value);
    if (!json_is_number(value) || seconds < 0 || seconds > longest)
        return hw_field_invalid(ctx, fields, "span", "a number of seconds from 0 to 1e10");
    *span = (float)seconds;
    return HW_OK;
}

static hw_status read_sharer(hw_context *ctx, hw_times *times, const hw_fields *fields,
                             json_t *item, hw_sharer *sharer) {
    static const char *const allowed[] = {"node", "time", "span", "via", NULL};
    *sharer = (hw_sharer){.time = NAN};
    if (!fields->object)
        return hw_field_blame(ctx, fields, "", hw_value_id(ctx, item, &sharer->id));
    HW_TRY(hw_fields_allow(ctx, fields, allowed));
    if (!hw_fields_has(fields, "node"))
        return hw_field_missing(ctx, fields, "node", "the sharer's id");
    HW_TRY(hw_field_id(ctx, fields, "node", &sharer->id));
    /* A table's blank cell means that it reshared nobody. */
    const char *via = hw_field_text(fields, "via");
    if (!via || hw_text_trim(hw_text_of(via)).length)
        HW_TRY(hw_field_id(ctx, fields, "via", &sharer->via));
    hw_time time = {.seconds = NAN};
    HW_TRY(hw_field_blame(ctx, fields, "time",
                          read_time(ctx, times, json_object_get(item, "time"), &time)));
    sharer->time = time.seconds;
    sharer->span = time.span;
    sharer->zoneless = time.zoneless;
    return read_span(ctx, fields, &sharer->span);
}

static hw_status read_sharers(hw_context *ctx, hw_times *times, const json_t *array,
                              hw_query *query, hw_warnings *warnings) {
    size_t count = json_array_size(array);
    hw_sharer *sharers = hw_scratch(ctx, count, sizeof *sharers);
    if (!sharers)
        return HW_ERR_MEMORY;
    hw_fields doubtful = {0}; /* the first sharer whose date can be read two ways */
    for (size_t i = 0; i < count; i++) {
        json_t *item = json_array_get(array, i);
        hw_fields fields = {.object = json_is_object(item) ? item : NULL};
        snprintf(fields.prefix, sizeof fields.prefix, "active[%zu].", i);
        if (!times->ambiguous.text[0])
            doubtful = fields;
        HW_TRY(read_sharer(ctx, times, &fields, item, &sharers[i]));
    }
    HW_TRY(hw_field_blame(ctx, &doubtful, "time", hw_times_finish(ctx, times, warnings)));
    for (size_t i = 0; i < count; i++)
        sharers[i].time = hw_times_final(times, sharers[i].time);
    query->active = sharers;
    query->active_count = count;
    return HW_OK;
}

static hw_status read_text(hw_context *ctx, const hw_fields *fields, const char *key,
                           const char **text) {
    *text = hw_field_text(fields, key);
    return *text || !hw_fields_has(fields, key) ? HW_OK
                                                : hw_field_invalid(ctx, fields, key, "text");
}

hw_status hw_active_read(hw_context *ctx, const hw_fields *fields, const json_t *array,
                         hw_query *query, hw_warnings *warnings) {
    hw_read_options options = {0};
    HW_TRY(read_text(ctx, fields, "timezone", &options.timezone));
    HW_TRY(read_text(ctx, fields, "date_order", &options.date_order));
    hw_times times;
    hw_status status = hw_times_open(ctx, &options, &times);
    if (status == HW_OK)
        status = read_sharers(ctx, &times, array, query, warnings);
    hw_times_close(&times);
    return status;
}

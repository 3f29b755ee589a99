#include "api/active.h"

#include <math.h>

#include "api/fields.h"

/* Each of these returns how many bytes it read, or 0 for anything that jansson should see. */
static size_t plain_string(hw_text text, hw_text *id) {
    size_t at = 1;
    while (at < text.length && (signed char)text.data[at] > '"' && text.data[at] != '\\')
        at++;
    while (at < text.length && text.data[at] != '"') {
        unsigned char byte = (unsigned char)text.data[at];
        size_t width = byte < 0x80 ? byte >= ' ' && byte != '\\'
                                   : hw_text_character((hw_text){text.data + at, text.length - at});
        if (!width)
            return 0;
        at += width;
    }
    *id = (hw_text){text.data + 1, at - 1};
    if ((signed char)text.data[at - 1] <= ' ' || (at > 1 && (signed char)text.data[1] <= ' '))
        *id = hw_text_trim(*id);
    return at < text.length ? at + 1 : 0;
}

static size_t plain_integer(hw_text text, hw_text *id) {
    size_t at = 0;
    while (at < text.length && text.data[at] >= '0' && text.data[at] <= '9')
        at++;
    *id = (hw_text){text.data, at};
    return at > 1 && text.data[0] == '0' ? 0 : at;
}

static bool is_space(char byte) {
    return byte == ' ' || byte == '\n' || byte == '\r' || byte == '\t';
}

hw_status hw_active_scan(hw_context *ctx, hw_text *text, hw_query *query) {
    if (!text->length || text->data[0] != '[')
        return HW_OK;
    size_t most = 1;
    for (size_t at = 0; at < text->length; at++)
        most += text->data[at] == ',';
    hw_sharer *sharers = hw_scratch(ctx, most, sizeof *sharers);
    if (!sharers)
        return HW_ERR_MEMORY;
    const char *at = text->data + 1, *end = text->data + text->length;
    for (size_t count = 0;; at++) {
        while (at < end && is_space(*at))
            at++;
        hw_text id = {0}, rest = {at, (size_t)(end - at)};
        size_t length = at < end && *at == '"' ? plain_string(rest, &id) : plain_integer(rest, &id);
        if (!length || !id.length || id.length > HW_MAX_ID_BYTES)
            return HW_OK;
        sharers[count++] = (hw_sharer){.id = id, .time = NAN};
        for (at += length; at < end && is_space(*at);)
            at++;
        if (at < end && *at == ']') {
            text->length = (size_t)(at + 1 - text->data);
            query->active = sharers;
            query->active_count = count;
        }
        if (at == end || *at != ',')
            return HW_OK;
    }
}

static hw_status read_time(hw_context *ctx, const json_t *value, double *seconds) {
    if (json_is_number(value))
        return hw_time_from_number(ctx, json_number_value(value), seconds);
    if (json_is_string(value)) {
        hw_text text = hw_text_trim(hw_text_of(json_string_value(value)));
        return text.length ? hw_time_parse(ctx, text, seconds) : HW_OK;
    }
    if (!value || json_is_null(value))
        return HW_OK;
    return hw_fail(ctx, HW_ERR_INVALID, "invalid_field",
                   "A time must be text such as 2025-04-03T09:30:00Z, or Unix seconds.");
}

static hw_status read_sharer(hw_context *ctx, const hw_fields *fields, json_t *item,
                             hw_sharer *sharer) {
    static const char *const allowed[] = {"node", "time", NULL};
    sharer->time = NAN;
    if (!fields->object)
        return hw_field_blame(ctx, fields, "", hw_value_id(ctx, item, &sharer->id));
    HW_TRY(hw_fields_allow(ctx, fields, allowed));
    if (!hw_fields_has(fields, "node"))
        return hw_field_missing(ctx, fields, "node", "the sharer's id");
    HW_TRY(hw_field_blame(ctx, fields, "node",
                          hw_value_id(ctx, json_object_get(item, "node"), &sharer->id)));
    return hw_field_blame(ctx, fields, "time",
                          read_time(ctx, json_object_get(item, "time"), &sharer->time));
}

hw_status hw_active_read(hw_context *ctx, const json_t *array, hw_query *query) {
    size_t count = json_array_size(array);
    hw_sharer *sharers = hw_scratch(ctx, count, sizeof *sharers);
    if (!sharers)
        return HW_ERR_MEMORY;
    for (size_t i = 0; i < count; i++) {
        json_t *item = json_array_get(array, i);
        hw_fields fields = {.object = json_is_object(item) ? item : NULL};
        snprintf(fields.prefix, sizeof fields.prefix, "active[%zu].", i);
        HW_TRY(read_sharer(ctx, &fields, item, &sharers[i]));
    }
    query->active = sharers;
    query->active_count = count;
    return HW_OK;
}

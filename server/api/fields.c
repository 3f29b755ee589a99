#include "api/fields.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct path {
    char text[sizeof((hw_error *)0)->field];
} path;

static path path_of(const hw_fields *fields, const char *key) {
    path made;
    snprintf(made.text, sizeof made.text, "%s%.50s", fields->prefix, key);
    size_t length = strlen(made.text);
    if (length && !*key && made.text[length - 1] == '.')
        made.text[length - 1] = '\0';
    return made;
}

static json_t *member(const hw_fields *fields, const char *key) {
    json_t *value = fields->object ? json_object_get(fields->object, key) : NULL;
    return json_is_null(value) ? NULL : value;
}

static const char *parameter(const hw_fields *fields, const char *key) {
    if (!fields->parameters || !fields->parameters->count)
        return NULL;
    return hw_parameters_get(fields->parameters, path_of(fields, key).text);
}

const char *hw_field_text(const hw_fields *fields, const char *key) {
    const json_t *value = member(fields, key);
    return value ? json_string_value(value) : parameter(fields, key);
}

bool hw_fields_has(const hw_fields *fields, const char *key) {
    return member(fields, key) || parameter(fields, key);
}

hw_status hw_fields_allow(hw_context *ctx, const hw_fields *fields, const char *const *allowed) {
    for (void *at = json_object_iter(fields->object); at;
         at = json_object_iter_next(fields->object, at)) {
        const char *key = json_object_iter_key(at);
        if (hw_text_choice(hw_text_of(key), allowed) >= 0)
            continue;
        char known[300];
        path name = path_of(fields, key);
        return hw_fail_field(ctx, HW_ERR_INVALID, "unknown_field", name.text,
                             "\"%s\" is not a field here. The fields are %s.", name.text,
                             hw_names_join(allowed, known, sizeof known));
    }
    return HW_OK;
}

hw_status hw_field_invalid(hw_context *ctx, const hw_fields *fields, const char *key,
                           const char *expected) {
    path name = path_of(fields, key);
    bool in_query = !member(fields, key) && parameter(fields, key);
    const char *given = hw_field_text(fields, key);
    return hw_fail_field(ctx, HW_ERR_INVALID, in_query ? "invalid_parameter" : "invalid_field",
                         name.text, "\"%s\" must be %s%s%.80s%s.", name.text, expected,
                         given ? ", not \"" : "", given ? given : "", given ? "\"" : "");
}

hw_status hw_field_missing(hw_context *ctx, const hw_fields *fields, const char *key,
                           const char *expected) {
    path name = path_of(fields, key);
    return hw_fail_field(ctx, HW_ERR_INVALID, "missing_field", name.text,
                         "\"%s\" is missing. It must be %s.", name.text, expected);
}

hw_status hw_field_blame(hw_context *ctx, const hw_fields *fields, const char *key,
                         hw_status status) {
    if (status == HW_ERR_INVALID || status == HW_ERR_UNPROCESSABLE)
        memcpy(ctx->error.field, path_of(fields, key).text, sizeof(path));
    return status;
}

/* Digits in a string count too: that is how a query, and a number from 2^63 up, arrive. */
static bool integer_of(const hw_fields *fields, const char *key, uint64_t *whole) {
    const json_t *value = member(fields, key);
    double number = json_number_value(value);
    if (json_is_number(value)) {
        if (number < 0 || number != floor(number) || number > 0x1p63)
            return false;
        *whole = json_is_integer(value) ? (uint64_t)json_integer_value(value) : (uint64_t)number;
        return true;
    }
    const char *text = hw_field_text(fields, key);
    if (!text || !isdigit((unsigned char)*text))
        return false;
    char *end;
    errno = 0;
    *whole = strtoull(text, &end, 10);
    return !*end && !errno && (!value || *whole > UINT64_C(1) << 53);
}

hw_status hw_field_integer(hw_context *ctx, const hw_fields *fields, const char *key,
                           uint64_t least, uint64_t most, uint64_t *value) {
    if (!hw_fields_has(fields, key) ||
        (integer_of(fields, key, value) && *value >= least && *value <= most))
        return HW_OK;
    char expected[80];
    snprintf(expected, sizeof expected, "a whole number from %" PRIu64 " to %" PRIu64, least, most);
    return hw_field_invalid(ctx, fields, key, expected);
}

hw_status hw_field_count(hw_context *ctx, const hw_fields *fields, const char *key, uint32_t least,
                         uint32_t most, uint32_t *value) {
    uint64_t wide = *value;
    HW_TRY(hw_field_integer(ctx, fields, key, least, most, &wide));
    *value = (uint32_t)wide;
    return HW_OK;
}

/* NAN if it is no number. */
static double number_of(const hw_fields *fields, const char *key) {
    const json_t *value = member(fields, key);
    if (value)
        return json_is_number(value) ? json_number_value(value) : NAN;
    const char *text = parameter(fields, key);
    if (!text || !*text)
        return NAN;
    char *end;
    double number = strtod(text, &end);
    return *end ? NAN : number;
}

hw_status hw_field_share(hw_context *ctx, const hw_fields *fields, const char *key, bool whole,
                         double *value) {
    if (!hw_fields_has(fields, key))
        return HW_OK;
    *value = number_of(fields, key);
    if (*value > 0 && (*value < 1 || (whole && *value == 1)))
        return HW_OK;
    return hw_field_invalid(ctx, fields, key,
                            whole ? "a number above 0 and up to 1, such as 0.8 for 80%"
                                  : "a number above 0 and below 1, such as 0.9 for 90%");
}

hw_status hw_field_bool(hw_context *ctx, const hw_fields *fields, const char *key, bool *value) {
    /* A bare ?explain means true. */
    static const char *const words[] = {"false", "true", "0", "1", "False", "True", "no", "", NULL};
    const json_t *given = member(fields, key);
    const char *text = parameter(fields, key);
    int word = text ? hw_text_choice(hw_text_of(text), words) : -1;
    if (given ? !json_is_boolean(given) : text && word < 0)
        return hw_field_invalid(ctx, fields, key, "true or false");
    if (given || text)
        *value = given ? json_is_true(given) : word % 2 == 1;
    return HW_OK;
}

hw_status hw_field_chance(hw_context *ctx, const hw_fields *fields, const char *key,
                          double *value) {
    if (!hw_fields_has(fields, key))
        return HW_OK;
    bool stated = false;
    *value = number_of(fields, key);
    if (isnan(*value) && hw_field_bool(ctx, fields, key, &stated) == HW_OK)
        *value = stated ? 1 : 0;
    if (*value >= 0 && *value <= 1)
        return HW_OK;
    return hw_field_invalid(ctx, fields, key, "true, false, or a chance from 0 to 1");
}

hw_status hw_field_id(hw_context *ctx, const hw_fields *fields, const char *key, hw_text *id) {
    const json_t *value = member(fields, key);
    if (value)
        return hw_field_blame(ctx, fields, key, hw_value_id(ctx, value, id));
    const char *text = parameter(fields, key);
    if (!text)
        return HW_OK;
    *id = hw_text_trim(hw_text_of(text));
    return id->length ? HW_OK : hw_field_invalid(ctx, fields, key, "an id");
}

hw_status hw_field_choice(hw_context *ctx, const hw_fields *fields, const char *key,
                          const char *const *names, int *value) {
    if (!hw_fields_has(fields, key))
        return HW_OK;
    const char *text = hw_field_text(fields, key);
    *value = text ? hw_text_choice(hw_text_of(text), names) : -1;
    if (*value >= 0)
        return HW_OK;
    char expected[400] = "one of ";
    size_t lead = strlen(expected);
    hw_names_join(names, expected + lead, sizeof expected - lead);
    return hw_field_invalid(ctx, fields, key, expected);
}

/* The member, or else the parameter read as JSON. It is NULL if that is bad JSON. */
static hw_status value_of(hw_context *ctx, const hw_fields *fields, const char *key,
                          json_t **value) {
    *value = member(fields, key);
    const char *text = *value ? NULL : parameter(fields, key);
    hw_status status = text ? hw_body_parse(ctx, hw_text_of(text), value) : HW_OK;
    return status == HW_ERR_INVALID ? HW_OK : status;
}

hw_status hw_field_array(hw_context *ctx, const hw_fields *fields, const char *key,
                         const char *expected, json_t **array) {
    HW_TRY(value_of(ctx, fields, key, array));
    if (hw_fields_has(fields, key) && !json_is_array(*array))
        return hw_field_invalid(ctx, fields, key, expected);
    return HW_OK;
}

hw_status hw_field_object(hw_context *ctx, const hw_fields *fields, const char *key,
                          hw_fields *inner) {
    *inner = (hw_fields){.parameters = fields->parameters};
    HW_TRY(value_of(ctx, fields, key, &inner->object));
    if (hw_fields_has(fields, key) && !json_is_object(inner->object))
        return hw_field_invalid(ctx, fields, key, "a JSON object");
    if (inner->object || (fields->parameters && fields->parameters->count))
        snprintf(inner->prefix, sizeof inner->prefix, "%.38s.", path_of(fields, key).text);
    return HW_OK;
}

hw_status hw_value_id(hw_context *ctx, const json_t *value, hw_text *id) {
    enum {
        INTEGER_BYTES = 24
    };
    if (json_is_integer(value)) {
        char *digits = hw_scratch(ctx, INTEGER_BYTES, 1);
        if (!digits)
            return HW_ERR_MEMORY;
        snprintf(digits, INTEGER_BYTES, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
        *id = hw_text_of(digits);
        return HW_OK;
    }
    if (!json_is_string(value))
        return hw_fail(ctx, HW_ERR_INVALID, "invalid_field",
                       "An id must be a string or an integer.%s",
                       json_is_real(value) ? " One with a decimal point or an exponent may have "
                                             "lost digits: send ids as strings."
                                           : "");
    *id = hw_text_trim((hw_text){json_string_value(value), json_string_length(value)});
    if (id->length && id->length <= HW_MAX_ID_BYTES)
        return HW_OK;
    return hw_fail(ctx, HW_ERR_INVALID, "invalid_field",
                   "An id must have 1 to %d bytes, and this one has %zu. Leave it out.",
                   HW_MAX_ID_BYTES, id->length);
}

#include "http/parameters.h"

#include <assert.h>
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "catalog.h"

bool hw_url_decode(hw_text text, char *into, size_t capacity) {
    assert(capacity > 0);
    size_t length = 0;
    for (size_t at = 0; at < text.length; at++) {
        char byte = text.data[at];
        if (byte == '%' && at + 2 < text.length && isxdigit((unsigned char)text.data[at + 1]) &&
            isxdigit((unsigned char)text.data[at + 2])) {
            const char digits[] = {text.data[at + 1], text.data[at + 2], '\0'};
            byte = (char)strtol(digits, NULL, 16);
            at += 2;
        }
        if (!byte || length + 1 == capacity) {
            into[0] = '\0';
            return false;
        }
        into[length++] = byte;
    }
    into[length] = '\0';
    return true;
}

hw_status hw_name_check(hw_context *ctx, const char *name) {
    size_t length = 0;
    while (isalnum((unsigned char)name[length]) ||
           (length && name[length] && strchr("._-", name[length])))
        length++;
    if (length && length <= HW_MAX_NAME && !name[length])
        return HW_OK;
    return hw_fail_field(ctx, HW_ERR_INVALID, "invalid_name", "name",
                         "A name has 1 to %d letters, digits, dots, hyphens or underscores, and "
                         "starts with a letter or a digit.",
                         HW_MAX_NAME);
}

const char *hw_names_join(const char *const *names, char *into, size_t capacity) {
    snprintf(into, capacity, "none");
    for (size_t i = 0, length = 0; names && names[i] && length < capacity; i++)
        length +=
            (size_t)snprintf(into + length, capacity - length, "%s%s", i ? ", " : "", names[i]);
    return into;
}

hw_status hw_parameters_add(hw_context *ctx, hw_parameters *parameters, const char *const *allowed,
                            hw_text name, hw_text value) {
    char plain[80], known[400];
    if (!hw_url_decode(name, plain, sizeof plain))
        snprintf(plain, sizeof plain, "%.*s", HW_QUOTE(name));
    int index = allowed ? hw_text_choice(hw_text_of(plain), allowed) : -1;
    if (index < 0)
        return hw_fail_field(ctx, HW_ERR_INVALID, "unknown_parameter", plain,
                             "\"%s\" is not a query parameter of this route, which takes %s.",
                             plain, hw_names_join(allowed, known, sizeof known));
    if (hw_parameters_get(parameters, plain))
        return hw_fail_field(ctx, HW_ERR_INVALID, "invalid_parameter", plain,
                             "\"%s\" is given twice. Give it once.", plain);
    if (parameters->count == HW_MAX_PARAMETERS)
        return hw_fail_field(ctx, HW_ERR_INVALID, "invalid_parameter", plain,
                             "A query has at most %d parameters.", HW_MAX_PARAMETERS);
    char *copy = hw_alloc(ctx, value.length + 1, 1);
    if (!copy)
        return HW_ERR_MEMORY;
    parameters->items[parameters->count].name = allowed[index];
    parameters->items[parameters->count++].value = copy;
    if (!hw_url_decode(value, copy, value.length + 1))
        return hw_fail_field(ctx, HW_ERR_INVALID, "invalid_parameter", plain,
                             "\"%s\" holds a NUL byte. Leave it out.", plain);
    return HW_OK;
}

hw_status hw_parameters_parse(hw_context *ctx, hw_parameters *parameters,
                              const char *const *allowed, const char *query) {
    while (query && *query) {
        size_t pair = strcspn(query, "&"), name = strcspn(query, "&=");
        size_t value = name < pair ? name + 1 : pair;
        if (pair)
            HW_TRY(hw_parameters_add(ctx, parameters, allowed, (hw_text){query, name},
                                     (hw_text){query + value, pair - value}));
        query += pair;
        if (*query == '&')
            query++;
    }
    return HW_OK;
}

const char *hw_parameters_get(const hw_parameters *parameters, const char *name) {
    for (size_t i = 0; i < parameters->count; i++)
        if (strcmp(parameters->items[i].name, name) == 0)
            return parameters->items[i].value;
    return NULL;
}

void hw_parameters_clear(hw_parameters *parameters) {
    while (parameters->count)
        hw_free(parameters->items[--parameters->count].value);
}

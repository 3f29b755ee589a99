/* The parts of a URL: graph names and query parameters. */
#ifndef HW_HTTP_PARAMETERS_H
#define HW_HTTP_PARAMETERS_H

#include "headwater/text.h"

enum {
    HW_MAX_PARAMETERS = 32
};

/* Starts zeroed, and owns its values. */
typedef struct hw_parameters {
    size_t count;
    struct {
        const char *name;
        char *value;
    } items[HW_MAX_PARAMETERS];
} hw_parameters;

/* Adds a name and a value, both still percent-encoded. A name that is not among `allowed` (which is
 * NULL-terminated, or NULL for none) or comes twice is refused. */
hw_status hw_parameters_add(hw_context *ctx, hw_parameters *parameters, const char *const *allowed,
                            hw_text name, hw_text value);
/* The same for each pair of `a=1&b=2`, which may be NULL. */
hw_status hw_parameters_parse(hw_context *ctx, hw_parameters *parameters,
                              const char *const *allowed, const char *query);
/* NULL when it is absent. */
const char *hw_parameters_get(const hw_parameters *parameters, const char *name);
void hw_parameters_clear(hw_parameters *parameters);

/* Percent-decodes into a string. False if it does not fit or holds a NUL. */
bool hw_url_decode(hw_text text, char *into, size_t capacity);
/* Fails with `invalid_name` unless this can name a graph. */
hw_status hw_name_check(hw_context *ctx, const char *name);

/* Writes "a, b, c" from a NULL-terminated list, for a message, and returns `into`. */
const char *hw_names_join(const char *const *names, char *into, size_t capacity);

#endif

/* Typed fields of a JSON object, each of which may come as a query parameter instead; the body
 * wins. A field that is absent or null leaves its destination alone. Every error names the field.
 */
#ifndef HW_API_FIELDS_H
#define HW_API_FIELDS_H

#include "api/body.h"

typedef struct hw_fields {
    json_t *object;                  /* or NULL */
    const hw_parameters *parameters; /* or NULL */
    char prefix[40];                 /* what leads to the object, such as "active[3]." */
} hw_fields;

/* Fails with `unknown_field` if the object has one that is not in the NULL-terminated list. */
hw_status hw_fields_allow(hw_context *ctx, const hw_fields *fields, const char *const *allowed);
bool hw_fields_has(const hw_fields *fields, const char *key);
/* NULL if it is absent or not text. */
const char *hw_field_text(const hw_fields *fields, const char *key);

/* Fail with `invalid_field` (or `invalid_parameter`) and `missing_field`. `expected` completes
 * "… must be". */
hw_status hw_field_invalid(hw_context *ctx, const hw_fields *fields, const char *key,
                           const char *expected);
hw_status hw_field_missing(hw_context *ctx, const hw_fields *fields, const char *key,
                           const char *expected);
/* Puts the blame for the error that `status` came with on the field. */
hw_status hw_field_blame(hw_context *ctx, const hw_fields *fields, const char *key,
                         hw_status status);

hw_status hw_field_integer(hw_context *ctx, const hw_fields *fields, const char *key,
                           uint64_t least, uint64_t most, uint64_t *value);
hw_status hw_field_count(hw_context *ctx, const hw_fields *fields, const char *key, uint32_t least,
                         uint32_t most, uint32_t *value);
/* Above 0, and below 1 or, with `whole`, up to it. */
hw_status hw_field_share(hw_context *ctx, const hw_fields *fields, const char *key, bool whole,
                         double *value);
hw_status hw_field_bool(hw_context *ctx, const hw_fields *fields, const char *key, bool *value);
/* True as 1, false as 0, or a number between them. */
hw_status hw_field_chance(hw_context *ctx, const hw_fields *fields, const char *key, double *value);
/* An id, as hw_value_id reads it. */
hw_status hw_field_id(hw_context *ctx, const hw_fields *fields, const char *key, hw_text *id);
/* An index into the NULL-terminated `names`. */
hw_status hw_field_choice(hw_context *ctx, const hw_fields *fields, const char *key,
                          const char *const *names, int *value);
/* The object under `key`, which a query parameter gives as JSON text or as `key.member`. */
hw_status hw_field_object(hw_context *ctx, const hw_fields *fields, const char *key,
                          hw_fields *inner);
/* The array under `key`, which a query parameter gives as JSON text; NULL if it is absent. */
hw_status hw_field_array(hw_context *ctx, const hw_fields *fields, const char *key,
                         const char *expected, json_t **array);

/* An id, trimmed, from a string or an integer. On failure the caller names the field. */
hw_status hw_value_id(hw_context *ctx, const json_t *value, hw_text *id);

#endif

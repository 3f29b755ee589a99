/* JSON a token at a time, in constant memory. The grammar is checked here, so a reader sees only
 * well-formed sequences: in an object, a KEY and then its value. */
#ifndef HW_FORMATS_JSON_H
#define HW_FORMATS_JSON_H

#include "formats/text/input.h"

typedef enum hw_json_kind {
    HW_JSON_END, /* of the document */
    HW_JSON_OBJECT,
    HW_JSON_ARRAY,
    HW_JSON_CLOSE, /* of an object or an array */
    HW_JSON_KEY,
    HW_JSON_STRING,
    HW_JSON_INTEGER, /* of any length */
    HW_JSON_REAL,
    HW_JSON_NOT_FINITE, /* NaN, Infinity or -Infinity, as Python writes them */
    HW_JSON_TRUE,
    HW_JSON_FALSE,
    HW_JSON_NULL
} hw_json_kind;

/* Start as `{.input = input}`; there is nothing to free. The token's line is input->line. */
typedef struct hw_json {
    hw_input *input;
    bool many; /* values may follow one another at the top, as in JSON Lines */
    hw_json_kind kind;
    hw_text text; /* unescaped, or as spelled; valid until the next token */
    uint32_t depth;
    int expecting;
    bool in_object[HW_MAX_NESTING + 1];
} hw_json;

/* Fails with `invalid_json`, `nesting_too_deep` or `line_too_long`. */
hw_status hw_json_next(hw_json *json);
/* For a reader that can guess the next key of the object that it is in. If what follows is
 * `spelled`, a key with its quotes and colon, moves to that key's value; otherwise stays. `spelled`
 * is followed by HW_INPUT_PADDING bytes that can be read. */
hw_status hw_json_guess_member(hw_json *json, hw_text spelled, bool *guessed);
/* If the token opens an object or an array, moves on to its close. */
hw_status hw_json_skip(hw_json *json);

#endif

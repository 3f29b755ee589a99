#include "api/body.h"

#include <string.h>

#include "api/options.h"
#include "headwater/json.h"

hw_status hw_body_parse(hw_context *ctx, hw_text text, json_t **root) {
    json_error_t error;
    HW_TRY(hw_json_load(ctx, text, root, &error));
    if (!*root && json_error_code(&error) == json_error_numeric_overflow) {
        HW_TRY(hw_json_quote_long_integers(ctx, &text));
        HW_TRY(hw_json_load(ctx, text, root, &error));
    }
    if (*root)
        return HW_OK;
    uint64_t line = error.line > 0 ? (uint64_t)error.line : 1;
    switch (json_error_code(&error)) {
    case json_error_duplicate_key:
        return hw_fail_line(ctx, HW_ERR_INVALID, "invalid_field", line,
                            "A field is given twice: %s. Give it once.", error.text);
    case json_error_stack_overflow:
        return hw_fail_line(ctx, HW_ERR_INVALID, "invalid_json", line,
                            "The JSON nests more than %d levels deep. Send it flatter.",
                            JSON_PARSER_MAX_DEPTH);
    case json_error_null_character:
    case json_error_null_byte_in_key:
        return hw_fail_line(ctx, HW_ERR_INVALID, "invalid_json", line,
                            "A string holds \\u0000, which no id or name may. Leave it out.");
    case json_error_end_of_input_expected:
        return hw_fail_line(ctx, HW_ERR_INVALID, "invalid_json", line,
                            "More follows the first JSON value, on line %d, as in JSON Lines. This "
                            "route takes one value.",
                            error.line);
    default:
        return hw_fail_line(ctx, HW_ERR_INVALID, "invalid_json", line,
                            "The JSON breaks at line %d, column %d: %s. Check its quotes, commas "
                            "and brackets.",
                            error.line, error.column, error.text);
    }
}

hw_status hw_body_parse_without(hw_context *ctx, hw_text text, hw_text taken, json_t **root) {
    size_t head = (size_t)(taken.data - text.data) + 1;
    size_t tail = text.length - head - taken.length + 2;
    char *rest = hw_scratch(ctx, head + tail, 1);
    if (!rest)
        return HW_ERR_MEMORY;
    memcpy(rest, text.data, head);
    memcpy(rest + head, text.data + text.length - tail, tail);
    hw_status status = hw_body_parse(ctx, (hw_text){rest, head + tail}, root);
    /* The whole text has the same fault, and tells where it is. */
    return status == HW_ERR_INVALID ? hw_body_parse(ctx, text, root) : status;
}

hw_status hw_body_text(hw_context *ctx, const hw_request *request, hw_text *text,
                       hw_warnings *warnings) {
    hw_read_options options = hw_options_of(request);
    return hw_body_decode(ctx, request->body, &options, text, warnings);
}

hw_status hw_body_object(hw_context *ctx, const hw_request *request, json_t **root) {
    hw_warnings ignored;
    ignored.count = 0;
    hw_text text;
    *root = NULL;
    HW_TRY(hw_body_text(ctx, request, &text, &ignored));
    if (!hw_text_trim(text).length)
        return HW_OK;
    HW_TRY(hw_body_parse(ctx, text, root));
    if (json_is_object(*root))
        return HW_OK;
    return hw_fail(ctx, HW_ERR_INVALID, "invalid_json",
                   "The body must be a JSON object. Put its fields between { and }.");
}

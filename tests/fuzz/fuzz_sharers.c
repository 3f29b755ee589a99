/* The small parsers: lists of sharers, the decoding of a body, times, spellings and numbers.
 * Numbers are checked against the C library's. A first byte below 6 picks options. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "formats/text/number.h"
#include "graph/spelling.h"
#include "headwater/times.h"
#include "support.h"

static const hw_read_options choices[] = {
    {.column = "2", .time_column = "1"},
    {.column = "user", .skip_rows = "1"},
    {.delimiter = "space", .header = "true"},
    {.encoding = "gbk", .time_column = "none"},
    {.timezone = "America/Sao_Paulo", .date_order = "dmy"},
    {.encoding = "windows-1255", .timezone = "+05:30"},
};

static void check_utf8(hw_text text) {
    for (size_t at = 0, length; at < text.length; at += length) {
        length = hw_text_character((hw_text){text.data + at, text.length - at});
        fuzz_require(length && text.data[at]);
    }
}

static void check_value(hw_context *ctx, hw_text text) {
    double value;
    hw_id_key_space space;
    if (text.length && !memchr(text.data, 0, text.length))
        fuzz_require(hw_id_key(text, &space).length && hw_ids_alike(text, text));
    if (!hw_number_parse(text, &value))
        return;
    char *string = hw_scratch_zero(ctx, text.length + 1, 1), *end;
    fuzz_require(string);
    fuzz_require(strtod(memcpy(string, text.data, text.length), &end) == value && !*end);
}

void fuzz_one(hw_context *ctx, hw_text input) {
    hw_read_options options = {0};
    if (input.length && (unsigned char)input.data[0] < sizeof choices / sizeof *choices) {
        options = choices[(unsigned char)input.data[0]];
        input = (hw_text){input.data + 1, input.length - 1};
    }
    options.max_bytes = 1 << 17;
    check_value(ctx, input);
    hw_warnings warnings = {0};
    hw_text decoded;
    if (fuzz_passed(ctx, hw_body_decode(ctx, input, &options, &decoded, &warnings)))
        check_utf8(decoded);
    hw_sharer *sharers;
    size_t count;
    if (!fuzz_passed(ctx, hw_sharers_read(ctx, input, &options, &sharers, &count, &warnings)))
        return;
    for (const hw_sharer *sharer = sharers; sharer < sharers + count; sharer++) {
        fuzz_require(sharer->id.length && hw_text_trim(sharer->id).length == sharer->id.length);
        fuzz_require(isnan(sharer->time) || fabs(sharer->time) < HW_TIME_PENDING);
        check_utf8(sharer->id);
        check_utf8(sharer->via);
    }
}

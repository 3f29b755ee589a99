/* Any text file as a sliding window of clean UTF-8: unpacked, converted, with no byte-order mark
 * and no NUL, and with "\n" for every kind of line end. */
#ifndef HW_FORMATS_INPUT_H
#define HW_FORMATS_INPUT_H

#include "formats/text/limits.h"
#include "headwater/formats.h"

enum {
    HW_INPUT_PADDING = 8
};

typedef struct hw_transcoder hw_transcoder;

/* A reader advances `at` and `line`, and may overwrite what it has read. HW_INPUT_PADDING line
 * ends follow `end`, so a scan needs no other bound. */
typedef struct hw_input {
    hw_context *ctx;
    hw_warnings *warnings;
    char *at, *end;
    uint64_t line; /* of `at`, from 1 */
    bool finished; /* nothing follows `end` */
    bool is_sheet; /* of a workbook, and so divided by commas */
    hw_transcoder *decoder;
} hw_input;

/* Heeds the options gzip, encoding, sheet and max_bytes, and refuses binary files other than zip
 * and xlsx. The window then holds the first 30 KB or so. Close it after a failure too. */
hw_status hw_input_open(hw_context *ctx, hw_source source, const hw_read_options *options,
                        hw_warnings *warnings, hw_input *input);
void hw_input_close(hw_input *input);
/* Returns `status`. If that is a refusal of one sheet among several, the error then says so. */
hw_status hw_input_blame_sheet(const hw_input *input, hw_status status);

/* Adds to the window or sets `finished`. What is unread stays but moves, so pointers into it go
 * stale. Fails with `line_too_long` if that is already past HW_MAX_LINE_BYTES. Calls hw_check. */
hw_status hw_input_fill(hw_input *input);
/* The next line without its end, valid until the next call; `data` is NULL after the last. */
hw_status hw_input_line(hw_input *input, hw_text *line);

static inline hw_text hw_input_window(const hw_input *input) {
    return (hw_text){input->at, (size_t)(input->end - input->at)};
}

/* Points `text` at a copy of itself in scratch. */
hw_status hw_text_keep(hw_context *ctx, hw_text *text);

/* From the first line that is not blank or a comment in some common style. */
hw_text hw_text_after_comments(hw_text text);
/* X's archive writes its JSON as a script that starts so. */
#define HW_JSON_ASSIGNMENT "window.YTD."
/* Whether the window starts as JSON does: with { or [, after any such lines. */
bool hw_input_is_json(const hw_input *input);

#endif

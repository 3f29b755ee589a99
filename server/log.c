/* A line is built on the stack and written in one call, so lines never interleave and logging
 * works when memory has run out. */
#include "log.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "headwater/text.h"

const char *const hw_log_level_names[] = {"debug", "info", "warn", "error", NULL};

enum {
    LINE_BYTES = 4096,
    VALUE_BYTES = 1200
};

static hw_log_level threshold = HW_LOG_INFO;
static bool as_json;

typedef struct line {
    char data[LINE_BYTES];
    size_t length;
} line;

void hw_log_configure(hw_log_level level, bool json) {
    threshold = level;
    as_json = json;
}

bool hw_log_enabled(hw_log_level level) {
    return level >= threshold;
}

static void put(line *out, const char *text) {
    while (*text && out->length < LINE_BYTES - 1)
        out->data[out->length++] = *text++;
}

/* The code point of a valid character that could break a line or steer a terminal; otherwise 0. */
static unsigned control_code(hw_text character) {
    const unsigned char *bytes = (const unsigned char *)character.data;
    if (bytes[0] < ' ' || bytes[0] == 0x7F)
        return bytes[0];
    if (bytes[0] == 0xC2 && bytes[1] < 0xA0) /* U+0080 to U+009F */
        return bytes[1];
    if (hw_text_is(character, "\u2028"))
        return 0x2028;
    return hw_text_is(character, "\u2029") ? 0x2029 : 0;
}

/* Cut at VALUE_BYTES, with control characters spelled out. */
static void put_escaped(line *out, const char *text, bool quoted) {
    hw_text rest = hw_text_of(text);
    size_t end = out->length + VALUE_BYTES;
    put(out, quoted ? "\"" : "");
    while (rest.length && out->length < end) {
        size_t length = hw_text_character(rest);
        unsigned code = length ? control_code((hw_text){rest.data, length}) : 0xFFFD;
        char piece[12] = {0};
        if (code)
            snprintf(piece, sizeof piece, "\\u%04x", code);
        else if (quoted && (rest.data[0] == '"' || rest.data[0] == '\\'))
            snprintf(piece, sizeof piece, "\\%c", rest.data[0]);
        else
            memcpy(piece, rest.data, length);
        put(out, piece);
        if (!length)
            length = 1; /* a byte that is not UTF-8 */
        rest = (hw_text){rest.data + length, rest.length - length};
    }
    put(out, quoted ? "\"" : "");
}

static void put_time(line *out) {
    static _Thread_local time_t second;
    static _Thread_local char text[32];
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    if (now.tv_sec != second) {
        struct tm parts;
        second = now.tv_sec;
        strftime(text, sizeof text, "%Y-%m-%dT%H:%M:%S.000Z", gmtime_r(&second, &parts));
    }
    long milliseconds = now.tv_nsec / 1000000;
    char *digits = strchr(text, '.') + 1;
    digits[0] = (char)('0' + milliseconds / 100);
    digits[1] = (char)('0' + milliseconds / 10 % 10);
    digits[2] = (char)('0' + milliseconds % 10);
    put(out, text);
}

static bool needs_quotes(const hw_log_field *field) {
    if (as_json)
        return !field->number;
    return strpbrk(field->value, " \"=\\") != NULL;
}

void hw_log_event(hw_log_level level, const char *message, const hw_log_field *fields,
                  size_t count) {
    if (!hw_log_enabled(level))
        return;
    line out;
    out.length = 0;
    put(&out, as_json ? "{\"time\":\"" : "");
    put_time(&out);
    put(&out, as_json ? "\",\"level\":\"" : " ");
    put(&out, hw_log_level_names[level]);
    put(&out, as_json ? "\",\"message\":" : " ");
    put_escaped(&out, message, as_json);
    for (size_t i = 0; i < count; i++) {
        put(&out, as_json ? ",\"" : " ");
        put(&out, fields[i].name);
        put(&out, as_json ? "\":" : "=");
        put_escaped(&out, fields[i].value, needs_quotes(&fields[i]));
    }
    put(&out, as_json ? "}" : "");
    out.data[out.length++] = '\n';
    if (write(STDERR_FILENO, out.data, out.length) < 0)
        return; /* There is nowhere left to report it. */
}

void hw_log(hw_log_level level, const char *format, ...) {
    char message[VALUE_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    hw_log_event(level, message, NULL, 0);
}

/* jansson's lexer ignores some failed allocations and would go on with a token cut short. So while
 * it parses, what the budget refuses is borrowed from malloc, and the parse is ended at its next
 * read, at most a kilobyte on. The deadline ends a long parse in the same way. */
#include "api/values.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "http/json.h"
#include "http/problem.h"

enum {
    CHUNK_BYTES = 16 << 10,
    ALIGNMENT = 8,
    SIGNIFICANT_DIGITS = 15 /* hides rounding noise */
};

typedef struct loan {
    struct loan *next;
} loan;

typedef struct allocator {
    hw_context *ctx;
    bool failed, parsing;
    char *next; /* a parse makes many small values, so it cuts them from chunks */
    size_t left;
    loan *loans;
} allocator;

static _Thread_local allocator own;

static void *borrow(size_t bytes) {
    loan *block = malloc(sizeof *block + bytes);
    if (!block)
        return NULL;
    block->next = own.loans;
    own.loans = block;
    return block + 1;
}

static void *from_scratch(size_t bytes) {
    void *block = own.failed ? NULL : hw_scratch(own.ctx, bytes, 1);
    own.failed = !block;
    return block;
}

static void *allocate(size_t bytes) {
    assert(own.ctx);
    if (!own.parsing)
        return from_scratch(bytes);
    bytes = (bytes + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    if (bytes > own.left) {
        size_t chunk = bytes > CHUNK_BYTES ? bytes : CHUNK_BYTES;
        own.next = from_scratch(chunk);
        own.left = own.next ? chunk : 0;
        if (!own.next)
            return borrow(bytes);
    }
    void *block = own.next;
    own.next += bytes;
    own.left -= bytes;
    return block;
}

static void keep(void *block) {
    (void)block;
}

void hw_json_setup(void) {
    json_object_seed(0);
    json_set_alloc_funcs(allocate, keep);
}

void hw_json_begin(hw_context *ctx) {
    own = (allocator){.ctx = ctx};
}

static size_t read_more(void *into, size_t capacity, void *state) {
    hw_text *rest = state;
    own.failed = own.failed || hw_check(own.ctx) != HW_OK;
    size_t length = rest->length < capacity ? rest->length : capacity;
    if (own.failed || !length)
        return 0;
    memcpy(into, rest->data, length);
    *rest = (hw_text){rest->data + length, rest->length - length};
    return length;
}

hw_status hw_json_load(hw_context *ctx, hw_text text, json_t **root, json_error_t *error) {
    /* A reply that is being built keeps the memory of its failure. */
    bool failed_before = own.failed;
    own = (allocator){.ctx = ctx, .parsing = true};
    *error = (json_error_t){0};
    *root = json_load_callback(read_more, &text, JSON_REJECT_DUPLICATES | JSON_DECODE_ANY, error);
    while (own.loans) {
        loan *repaid = own.loans;
        own.loans = repaid->next;
        free(repaid);
    }
    bool failed = own.failed;
    own = (allocator){.ctx = ctx, .failed = failed || failed_before};
    if (failed)
        *root = NULL;
    return failed ? ctx->error.status : HW_OK;
}

static int append(const char *bytes, size_t length, void *out) {
    hw_buffer_append(out, bytes, length);
    return ((hw_buffer *)out)->failed ? -1 : 0;
}

static hw_status dump(hw_context *ctx, hw_buffer *out, const json_t *root, size_t flags) {
    assert(own.ctx == ctx);
    flags |= JSON_COMPACT | JSON_ENCODE_ANY | JSON_REAL_PRECISION(SIGNIFICANT_DIGITS);
    bool written = !own.failed && json_dump_callback(root, append, out, flags) == 0;
    if (own.failed || out->failed)
        return HW_ERR_MEMORY;
    if (!written)
        return hw_fail(ctx, HW_ERR_INTERNAL, "internal", "The reply could not be written.");
    return HW_OK;
}

hw_status hw_reply_json(hw_context *ctx, hw_buffer *out, const json_t *root) {
    return dump(ctx, out, root, 0);
}

hw_status hw_json_value(hw_context *ctx, hw_buffer *out, const char *key, const json_t *value) {
    hw_json_key(out, key);
    return dump(ctx, out, value, 0);
}

hw_status hw_json_members(hw_context *ctx, hw_buffer *out, const json_t *object) {
    if (json_object_size(object))
        hw_json_key(out, NULL);
    return dump(ctx, out, object, JSON_EMBED);
}

hw_status hw_json_check(hw_context *ctx) {
    assert(own.ctx == ctx);
    (void)ctx;
    return own.failed ? HW_ERR_MEMORY : HW_OK;
}

hw_status hw_json_dump(hw_context *ctx, const json_t *value, hw_text *text) {
    size_t length = json_dumpb(value, NULL, 0, JSON_COMPACT);
    char *room = length ? hw_scratch(ctx, length, 1) : NULL;
    if (!room || json_dumpb(value, room, length, JSON_COMPACT) != length)
        return HW_ERR_MEMORY;
    *text = (hw_text){room, length};
    return hw_json_check(ctx);
}

json_t *hw_json_of_text(hw_text text) {
    static const char replacement[] = "\xEF\xBF\xBD";
    const size_t widest = sizeof replacement - 1;
    json_t *valid = json_stringn(text.length ? text.data : "", text.length);
    char *mended = valid ? NULL : from_scratch(widest * text.length);
    if (!mended)
        return valid;
    size_t length = 0;
    for (size_t at = 0; at < text.length;) {
        size_t width = hw_text_character((hw_text){text.data + at, text.length - at});
        memcpy(mended + length, width ? text.data + at : replacement, width ? width : widest);
        length += width ? width : widest;
        at += width ? width : 1;
    }
    return json_stringn(mended, length);
}

json_t *hw_json_of_string(const char *string) {
    return hw_json_of_text(hw_text_of(string));
}

json_t *hw_json_of_number(double value) {
    if (value == floor(value) && fabs(value) < 1e15)
        return json_integer((json_int_t)value);
    return json_real(value);
}

hw_text hw_time_spell(double seconds, char into[HW_TIME_BYTES]) {
    assert(isfinite(seconds));
    double whole = floor(seconds);
    long microseconds = lround((seconds - whole) * 1e6);
    time_t moment = (time_t)whole + microseconds / 1000000;
    microseconds %= 1000000;
    struct tm parts = {0};
    gmtime_r(&moment, &parts);
    int length = snprintf(into, HW_TIME_BYTES, "%04d-%02d-%02dT%02d:%02d:%02d.%06ld",
                          parts.tm_year + 1900, parts.tm_mon + 1, parts.tm_mday, parts.tm_hour,
                          parts.tm_min, parts.tm_sec, microseconds);
    while (into[length - 1] == '0')
        length--;
    if (into[length - 1] == '.')
        length--;
    into[length++] = 'Z';
    into[length] = '\0';
    return (hw_text){into, (size_t)length};
}

json_t *hw_json_of_time(double seconds) {
    char text[HW_TIME_BYTES];
    return isfinite(seconds) ? hw_json_of_text(hw_time_spell(seconds, text)) : NULL;
}

json_t *hw_json_of_warnings(const hw_warnings *warnings) {
    json_t *list = json_array();
    for (uint32_t i = 0; i < warnings->count; i++)
        json_array_append_new(list,
                              json_pack("{s:s, s:o}", "code", warnings->items[i].code, "message",
                                        hw_json_of_string(warnings->items[i].message)));
    return list;
}

json_t *hw_json_of_written(hw_text json) {
    json_t *value = NULL;
    json_error_t error;
    if (json.length && !own.failed)
        (void)hw_json_load(own.ctx, json, &value, &error); /* a failure is remembered */
    return value;
}

json_t *hw_json_of_problem(const hw_error *error) {
    hw_buffer text = {.ctx = own.ctx};
    hw_problem_open(&text, NULL, error, hw_problem_status(error));
    hw_json_close(&text, '}');
    own.failed = own.failed || text.failed;
    json_t *problem = hw_json_of_written((hw_text){text.data, text.length});
    hw_free(text.data);
    return problem;
}

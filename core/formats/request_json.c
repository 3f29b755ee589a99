#include "headwater/json.h"

#include <string.h>

#include "formats/text/json.h"

enum {
    LONG_INTEGER_DIGITS = 19,
    ITEMS_PER_CHECK = 4096
};

/* The reader writes on what it reads, so it gets a copy, in which each byte keeps its place. */
typedef struct reading {
    hw_text original;
    const char *copy;
    hw_input input;
    hw_json json;
} reading;

static hw_status open_copy(hw_context *ctx, hw_text text, reading *self) {
    char *copy = hw_scratch(ctx, text.length + HW_INPUT_PADDING, 1);
    if (!copy)
        return HW_ERR_MEMORY;
    char *end = copy + text.length;
    if (text.length)
        memcpy(copy, text.data, text.length);
    memset(end, '\n', HW_INPUT_PADDING);
    for (char *at = copy; (at = memchr(at, '\r', (size_t)(end - at)));)
        *at = '\n';
    self->original = text;
    self->copy = copy;
    self->input = (hw_input){.ctx = ctx, .at = copy, .end = end, .line = 1, .finished = true};
    self->json = (hw_json){.input = &self->input};
    return HW_OK;
}

/* Where the latest token starts in the original, with its quote if it is a string. */
static const char *token_start(const reading *self) {
    const char *start = self->original.data + (self->json.text.data - self->copy);
    return self->json.kind == HW_JSON_STRING ? start - 1 : start;
}

/* The original, from `start` to the end of the latest token. */
static hw_text read_since(const reading *self, const char *start) {
    return (hw_text){start, (size_t)(self->original.data + (self->input.at - self->copy) - start)};
}

/* Moves on to the first token of the member's value, or else to the end of the object. */
static hw_status find_member(hw_json *json, const char *key) {
    for (;;) {
        HW_TRY(hw_json_next(json));
        if (json->kind != HW_JSON_KEY)
            return HW_OK;
        bool wanted = hw_text_is(json->text, key);
        HW_TRY(hw_json_next(json));
        if (wanted)
            return HW_OK;
        HW_TRY(hw_json_skip(json));
    }
}

static hw_status split(hw_context *ctx, reading *self, const char *key, hw_json_items *items) {
    hw_json *json = &self->json;
    HW_TRY(hw_json_next(json));
    if (json->kind != HW_JSON_OBJECT)
        return HW_OK;
    HW_TRY(find_member(json, key));
    if (json->kind != HW_JSON_ARRAY)
        return HW_OK;
    const char *bracket = token_start(self);
    for (size_t capacity = 0;;) {
        HW_TRY(hw_json_next(json));
        if (json->kind == HW_JSON_CLOSE)
            break;
        const char *start = token_start(self);
        if (json->kind == HW_JSON_OBJECT || json->kind == HW_JSON_ARRAY)
            HW_TRY(hw_json_skip(json));
        if (items->count == capacity)
            HW_TRY(hw_reserve(ctx, &items->item, &capacity, capacity + 256, sizeof *items->item));
        items->item[items->count++] = read_since(self, start);
        if (items->count % ITEMS_PER_CHECK == 0)
            HW_TRY(hw_check(ctx));
    }
    items->array = read_since(self, bracket);
    return HW_OK;
}

hw_status hw_json_split(hw_context *ctx, hw_text object, const char *key, hw_json_items *items) {
    *items = (hw_json_items){0};
    hw_mark mark = hw_scratch_mark(ctx);
    reading self;
    HW_TRY(open_copy(ctx, object, &self));
    hw_status status = split(ctx, &self, key, items);
    hw_scratch_release(ctx, mark);
    return status == HW_ERR_INVALID || status == HW_ERR_TOO_LARGE ? HW_OK : status;
}

static bool is_long_integer(const hw_json *json) {
    if (json->kind != HW_JSON_INTEGER)
        return false;
    size_t sign = json->text.data[0] == '-' ? 1 : 0;
    return json->text.length - sign >= LONG_INTEGER_DIGITS;
}

hw_status hw_json_quote_long_integers(hw_context *ctx, hw_text *text) {
    reading self;
    HW_TRY(open_copy(ctx, *text, &self));
    char *quoted = hw_scratch(ctx, text->length + text->length / LONG_INTEGER_DIGITS * 2, 1);
    if (!quoted)
        return HW_ERR_MEMORY;
    char *out = quoted;
    const char *copied = text->data;
    while (hw_json_next(&self.json) == HW_OK && self.json.kind != HW_JSON_END) {
        if (!is_long_integer(&self.json))
            continue;
        hw_text digits = read_since(&self, token_start(&self));
        out = mempcpy(out, copied, (size_t)(digits.data - copied));
        *out++ = '"';
        out = mempcpy(out, digits.data, digits.length);
        *out++ = '"';
        copied = digits.data + digits.length;
    }
    out = mempcpy(out, copied, (size_t)(text->data + text->length - copied));
    *text = (hw_text){quoted, (size_t)(out - quoted)};
    return HW_OK;
}

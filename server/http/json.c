#include "http/json.h"

#include <assert.h>
#include <math.h>

void hw_json_key(hw_buffer *out, const char *key) {
    bool first =
        !out->length || out->data[out->length - 1] == '{' || out->data[out->length - 1] == '[';
    if (!first)
        hw_buffer_append(out, ",", 1);
    if (key) {
        hw_buffer_append(out, "\"", 1);
        hw_buffer_string(out, key);
        hw_buffer_append(out, "\":", 2);
    }
}

void hw_json_open(hw_buffer *out, const char *key, char bracket) {
    assert(bracket == '{' || bracket == '[');
    hw_json_key(out, key);
    hw_buffer_append(out, &bracket, 1);
}

void hw_json_close(hw_buffer *out, char bracket) {
    assert(bracket == '}' || bracket == ']');
    hw_buffer_append(out, &bracket, 1);
}

void hw_json_text(hw_buffer *out, const char *key, hw_text value) {
    hw_json_key(out, key);
    hw_buffer_json(out, value);
}

void hw_json_string(hw_buffer *out, const char *key, const char *value) {
    hw_json_text(out, key, hw_text_of(value));
}

void hw_json_integer(hw_buffer *out, const char *key, uint64_t value) {
    hw_json_key(out, key);
    hw_buffer_integer(out, value);
}

void hw_json_bool(hw_buffer *out, const char *key, bool value) {
    hw_json_key(out, key);
    hw_buffer_string(out, value ? "true" : "false");
}

void hw_json_number(hw_buffer *out, const char *key, double value) {
    if (!isfinite(value))
        return;
    hw_json_key(out, key);
    hw_buffer_number(out, value);
}

void hw_json_raw(hw_buffer *out, const char *key, hw_text json) {
    hw_json_key(out, key);
    hw_buffer_append(out, json.data, json.length);
}

void hw_json_warnings(hw_buffer *out, const hw_warnings *warnings) {
    hw_json_open(out, "warnings", '[');
    for (uint32_t i = 0; i < warnings->count; i++) {
        hw_json_open(out, NULL, '{');
        hw_json_string(out, "code", warnings->items[i].code);
        hw_json_string(out, "message", warnings->items[i].message);
        hw_json_close(out, '}');
    }
    hw_json_close(out, ']');
}

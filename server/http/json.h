/* Streams JSON straight into a buffer. It is for a detection's answer, where building a tree would
 * cost more than the detection, for problems, and for a reply that holds a list as long as a graph
 * or JSON that was stored as text. Every other reply is a tree (api/values.h). Each call adds the
 * comma that it needs. `key` is NULL inside an array. */
#ifndef HW_HTTP_JSON_H
#define HW_HTTP_JSON_H

#include "headwater/text.h"

/* Starts a member or an element, for a value that the caller writes. */
void hw_json_key(hw_buffer *out, const char *key);
/* `bracket` is one of {}[]. */
void hw_json_open(hw_buffer *out, const char *key, char bracket);
void hw_json_close(hw_buffer *out, char bracket);

void hw_json_text(hw_buffer *out, const char *key, hw_text value);
void hw_json_string(hw_buffer *out, const char *key, const char *value);
void hw_json_integer(hw_buffer *out, const char *key, uint64_t value);
void hw_json_bool(hw_buffer *out, const char *key, bool value);
/* Writes nothing for a number that is not finite. */
void hw_json_number(hw_buffer *out, const char *key, double value);
/* A value that is JSON text already. */
void hw_json_raw(hw_buffer *out, const char *key, hw_text json);
/* The member `warnings`. */
void hw_json_warnings(hw_buffer *out, const hw_warnings *warnings);

#endif

/* jansson's values, in scratch: charged to the budget, and never freed with json_decref. Replies
 * off the hot path are built so:
 *
 *     hw_json_begin(ctx);
 *     json_t *reply = json_pack("{s:o, s:I}", "id", hw_json_of_text(id), "size", size);
 *     return hw_reply_json(ctx, &request->reply.body, reply);
 *
 * No step in between needs a check: jansson takes NULL, and a failed allocation is remembered.
 * The few replies that are streamed (http/json.h) take a tree in through hw_json_value or
 * hw_json_members. Text that has been written is never opened again. */
#ifndef HW_API_VALUES_H
#define HW_API_VALUES_H

#include <jansson.h>

#include "headwater/text.h"

enum {
    HW_TIME_BYTES = 40
};

/* Once, before any thread starts. */
void hw_json_setup(void);

/* Has this thread's next values allocated from `ctx`. */
void hw_json_begin(hw_context *ctx);
/* Appends `root` to `out`, or fails if any allocation since hw_json_begin did. */
hw_status hw_reply_json(hw_context *ctx, hw_buffer *out, const json_t *root);

/* The same, for a reply that is being streamed: `value` as a member or an element, or each member
 * of `object` as a member of the object that is open. */
hw_status hw_json_value(hw_context *ctx, hw_buffer *out, const char *key, const json_t *value);
hw_status hw_json_members(hw_context *ctx, hw_buffer *out, const json_t *object);

/* Fails if any allocation since hw_json_begin did. */
hw_status hw_json_check(hw_context *ctx);
/* For JSON that is stored: the text of `value` in scratch, with reals that read back the same. */
hw_status hw_json_dump(hw_context *ctx, const json_t *value, hw_text *text);

/* Parses any JSON value. For bad JSON it gives HW_OK, a NULL root and `error`. */
hw_status hw_json_load(hw_context *ctx, hw_text text, json_t **root, json_error_t *error);

/* Users' text always goes through these two: bytes that are not UTF-8 become U+FFFD. */
json_t *hw_json_of_text(hw_text text);
json_t *hw_json_of_string(const char *string);
/* NULL for a number that is not finite. json_pack leaves that out with "o*" and writes null with
 * "o?". A whole number is written with no decimal point. */
json_t *hw_json_of_number(double value);
/* RFC 3339 in UTC from Unix seconds, or NULL for NAN. */
json_t *hw_json_of_time(double seconds);
json_t *hw_json_of_warnings(const hw_warnings *warnings);
/* The problem that a request would get for this error. */
json_t *hw_json_of_problem(const hw_error *error);
/* Short JSON text that the daemon wrote itself, as a value. NULL if it is empty or damaged. */
json_t *hw_json_of_written(hw_text json);

/* The text of hw_json_of_time, with a fraction of a second only if there is one. */
hw_text hw_time_spell(double seconds, char into[HW_TIME_BYTES]);

#endif

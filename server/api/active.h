/* The `active` array of a detection request. Its sharers are in scratch, and point into the text.
 */
#ifndef HW_API_ACTIVE_H
#define HW_API_ACTIVE_H

#include "api/fields.h"

/* Reads the member `active` of `object` without jansson, if it holds only integers and strings that
 * need no unescaping, and gives its text as `array`. Otherwise it leaves query->active NULL. */
hw_status hw_active_stream(hw_context *ctx, hw_text object, hw_text *array, hw_query *query);

/* `fields` are the request's, of which it heeds `timezone` and `date_order`. */
hw_status hw_active_read(hw_context *ctx, const hw_fields *fields, const json_t *array,
                         hw_query *query, hw_warnings *warnings);

#endif

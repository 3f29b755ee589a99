/* A request's JSON as jansson's values. */
#ifndef HW_API_BODY_H
#define HW_API_BODY_H

#include "api/values.h"
#include "http/request.h"

/* The request's body as UTF-8, in scratch or in place. */
hw_status hw_body_text(hw_context *ctx, const hw_request *request, hw_text *text,
                       hw_warnings *warnings);

/* Any JSON value. An integer too long for jansson becomes the string of its digits. */
hw_status hw_body_parse(hw_context *ctx, hw_text text, json_t **root);
/* The same, with the array `taken`, a part of `text` that the caller has read, left empty. */
hw_status hw_body_parse_without(hw_context *ctx, hw_text text, hw_text taken, json_t **root);

/* The request's body, which must be an object. An empty body gives NULL. */
hw_status hw_body_object(hw_context *ctx, const hw_request *request, json_t **root);

#endif

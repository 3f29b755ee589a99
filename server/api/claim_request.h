/* A request's `claim`, in scratch. */
#ifndef HW_API_CLAIM_REQUEST_H
#define HW_API_CLAIM_REQUEST_H

#include "api/fields.h"
#include "store/search.h"

typedef struct hw_key_list {
    hw_text *items;
    size_t count;
} hw_key_list;

struct hw_claim_request {
    hw_text text, url, post; /* one of them */
    hw_key_list include, exclude;
    hw_post_filter period;
};

/* Sets query->claim if the fields have one. */
hw_status hw_claim_request_read(hw_context *ctx, const hw_fields *fields, hw_query *query);

#endif

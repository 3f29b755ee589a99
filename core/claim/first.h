/* From each post's chance of making a claim to its chance of being the earliest that does. */
#ifndef HW_CLAIM_FIRST_H
#define HW_CLAIM_FIRST_H

#include "headwater/claim.h"

/* For qsort: by time, those with none last, and then by number. */
int hw_claim_posts_compare(const void *left, const void *right);

/* The posts are in that order, and each `wording` is below `wordings`. Fills in `first` from
 * `match`. The sum of `first` is the chance that any of them makes the claim. */
hw_status hw_claim_find_first(hw_context *ctx, hw_claim_post *posts, size_t count,
                              uint32_t wordings);

#endif

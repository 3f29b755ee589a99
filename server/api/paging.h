/* Paged lists: the parameters `limit` and `after`, and the reply's `next`.
 *
 * A list is in order of falling `rank`, then rising `tie`. `next` spells out the last key of a
 * page, so a client that follows it meets no item twice when others are added or deleted. */
#ifndef HW_API_PAGING_H
#define HW_API_PAGING_H

#include <jansson.h>

#include "http/request.h"

#define HW_PAGE_PARAMETERS "limit", "after"

typedef struct hw_page_item {
    uint64_t rank, tie; /* no two items of a list have the same pair */
    size_t index;       /* the caller's way to find the item */
} hw_page_item;

typedef struct hw_page {
    hw_page_item *items; /* in scratch; after hw_page_end, the page in order */
    size_t count;
    char next[48]; /* after hw_page_end; empty on the last page */
    /* A caller with its items in order need offer only the limit + 1 that follow `after`, whose
     * rank on the first page is UINT64_MAX. */
    uint32_t limit;
    hw_page_item after;
    bool resumed, more; /* private */
} hw_page;

/* Reads `limit` and `after`. Then offer every item of the list, in any order, and end the page.
 * O(items log limit). */
hw_status hw_page_begin(hw_context *ctx, const hw_request *request, hw_page *page);
void hw_page_offer(hw_page *page, hw_page_item item);
void hw_page_end(hw_page *page);

/* The value of the reply's `next`: a string, or null. */
json_t *hw_page_next(const hw_page *page);

#endif

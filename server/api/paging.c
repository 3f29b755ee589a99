/* Items gather in room for two pages. When that fills, it is sorted and cut back to one. */
#include "api/paging.h"

#include <assert.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "api/fields.h"

enum {
    USUAL_LIMIT = 50,
    LARGEST_LIMIT = 1000,
    MOST_HEX_DIGITS = 16
};

static int compare(const void *left, const void *right) {
    const hw_page_item *one = left, *other = right;
    if (one->rank != other->rank)
        return one->rank > other->rank ? -1 : 1;
    if (one->tie != other->tie)
        return one->tie < other->tie ? -1 : 1;
    return 0;
}

/* Reads a hexadecimal number that `end` follows, and moves past both. */
static bool read_number(const char **text, char end, uint64_t *number) {
    size_t digits = strspn(*text, "0123456789abcdef");
    if (!digits || digits > MOST_HEX_DIGITS || (*text)[digits] != end)
        return false;
    *number = strtoull(*text, NULL, 16);
    *text += digits + 1;
    return true;
}

hw_status hw_page_begin(hw_context *ctx, const hw_request *request, hw_page *page) {
    *page = (hw_page){.limit = USUAL_LIMIT, .after.rank = UINT64_MAX};
    hw_fields fields = {.parameters = &request->parameters};
    HW_TRY(hw_field_count(ctx, &fields, "limit", 1, LARGEST_LIMIT, &page->limit));
    const char *after = hw_parameters_get(&request->parameters, "after");
    page->resumed = after && after[0];
    if (page->resumed && !(read_number(&after, '-', &page->after.rank) &&
                           read_number(&after, '\0', &page->after.tie)))
        return hw_field_invalid(ctx, &fields, "after", "the \"next\" of the page before");
    page->items = hw_scratch(ctx, 2 * (size_t)page->limit, sizeof *page->items);
    return page->items ? HW_OK : HW_ERR_MEMORY;
}

static void keep_first_page(hw_page *page) {
    qsort(page->items, page->count, sizeof *page->items, compare);
    if (page->count > page->limit) {
        page->count = page->limit;
        page->more = true;
    }
}

void hw_page_offer(hw_page *page, hw_page_item item) {
    assert(page->items && !page->next[0]);
    if (page->resumed && compare(&item, &page->after) <= 0)
        return;
    if (page->more && compare(&item, &page->items[page->limit - 1]) > 0)
        return;
    page->items[page->count++] = item;
    if (page->count == 2 * (size_t)page->limit)
        keep_first_page(page);
}

void hw_page_end(hw_page *page) {
    keep_first_page(page);
    if (!page->more)
        return;
    const hw_page_item *last = &page->items[page->count - 1];
    snprintf(page->next, sizeof page->next, "%" PRIx64 "-%" PRIx64, last->rank, last->tie);
}

json_t *hw_page_next(const hw_page *page) {
    return page->next[0] ? json_string(page->next) : json_null();
}

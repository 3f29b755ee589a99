#include "api/paging.h"
#include "support.h"

enum {
    ITEMS = 211 /* a prime, so that any stride visits every item */
};

/* Item n belongs in place n: three items share each rank. */
static hw_page_item item_at(size_t place) {
    return (hw_page_item){.rank = UINT64_MAX - place / 3, .tie = place % 3, .index = place};
}

static void read_page(hw_context *ctx, unsigned limit, size_t stride, hw_page *page) {
    static const char *const allowed[] = {HW_PAGE_PARAMETERS, NULL};
    char query[96];
    snprintf(query, sizeof query, "limit=%u&after=%s", limit, page->next);
    hw_request request = {0};
    assert_ok(ctx, hw_parameters_parse(ctx, &request.parameters, allowed, query));
    assert_ok(ctx, hw_page_begin(ctx, &request, page));
    hw_parameters_clear(&request.parameters);
    for (size_t i = 0; i < ITEMS; i++)
        hw_page_offer(page, item_at(i * stride % ITEMS));
    hw_page_end(page);
}

static void pages_give_each_item_once_in_order(void **state) {
    const unsigned limits[] = {1, 2, 7, ITEMS - 1, ITEMS, 1000};
    for (size_t i = 0; i < sizeof limits / sizeof *limits; i++) {
        for (size_t stride = 1; stride < ITEMS; stride += 19) {
            hw_page page = {0};
            size_t seen = 0;
            do {
                read_page(*state, limits[i], stride, &page);
                assert_int_equal(page.count, ITEMS - seen < limits[i] ? ITEMS - seen : limits[i]);
                for (size_t at = 0; at < page.count; at++)
                    assert_int_equal(page.items[at].index, seen++);
                assert_int_equal(page.next[0] != '\0', seen < ITEMS);
            } while (page.next[0]);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {context_test(pages_give_each_item_once_in_order)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

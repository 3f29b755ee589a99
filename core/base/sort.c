/* A radix sort, because qsort's mispredicted comparisons would be a large part of a small request.
 * It makes only as many passes as the largest key needs. */
#include "base/sort.h"

#include <string.h>

enum {
    MOST_DIGIT_BITS = 11,
    SHORT_LIST_DIGIT_BITS = 7,
    SHORT_LIST = 512
};

static void distribute(const hw_keyed *from, hw_keyed *to, uint32_t count, unsigned shift,
                       unsigned bits) {
    uint32_t place[1U << MOST_DIGIT_BITS], mask = (1U << bits) - 1;
    memset(place, 0, sizeof *place << bits);
    for (uint32_t i = 0; i < count; i++)
        place[from[i].key >> shift & mask]++;
    for (uint32_t digit = 0, before = 0; digit <= mask; digit++) {
        uint32_t size = place[digit];
        place[digit] = before;
        before += size;
    }
    for (uint32_t i = 0; i < count; i++)
        to[place[from[i].key >> shift & mask]++] = from[i];
}

hw_status hw_sort_keyed(hw_context *ctx, hw_keyed *items, uint32_t count) {
    hw_mark mark = hw_scratch_mark(ctx);
    hw_keyed *from = items, *to = hw_scratch(ctx, count, sizeof *to);
    if (!to)
        return HW_ERR_MEMORY;
    uint32_t all = 1;
    for (uint32_t i = 0; i < count; i++)
        all |= items[i].key;
    unsigned width = 32 - (unsigned)__builtin_clz(all);
    unsigned most = count < SHORT_LIST ? SHORT_LIST_DIGIT_BITS : MOST_DIGIT_BITS;
    unsigned passes = (width + most - 1) / most, bits = (width + passes - 1) / passes;
    for (unsigned shift = 0; shift < width; shift += bits) {
        distribute(from, to, count, shift, bits);
        hw_keyed *sorted = to;
        to = from;
        from = sorted;
    }
    if (from != items)
        memcpy(items, from, count * sizeof *items);
    hw_scratch_release(ctx, mark);
    return HW_OK;
}

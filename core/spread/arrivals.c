#include "spread/arrivals.h"

#include <assert.h>

static bool is_before(const hw_arrival *one, const hw_arrival *other) {
    if (one->share.time != other->share.time)
        return one->share.time < other->share.time;
    return one->lot < other->lot;
}

hw_status hw_arrivals_add(hw_context *ctx, hw_arrivals *arrivals, hw_arrival arrival) {
    if (arrivals->count == arrivals->capacity)
        HW_TRY(hw_reserve(ctx, &arrivals->heap, &arrivals->capacity, arrivals->count + 1,
                          sizeof *arrivals->heap));
    hw_arrival *heap = arrivals->heap;
    size_t at = arrivals->count++;
    for (; at > 0 && is_before(&arrival, &heap[(at - 1) / 2]); at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = arrival;
    return HW_OK;
}

hw_share hw_arrivals_take(hw_arrivals *arrivals) {
    assert(arrivals->count > 0);
    hw_arrival *heap = arrivals->heap;
    hw_share first = heap[0].share;
    size_t count = --arrivals->count, at = 0;
    for (size_t child = 1; child < count; child = 2 * at + 1) {
        if (child + 1 < count && is_before(&heap[child + 1], &heap[child]))
            child++;
        if (!is_before(&heap[child], &heap[count]))
            break;
        heap[at] = heap[child];
        at = child;
    }
    heap[at] = heap[count];
    return first;
}

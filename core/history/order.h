/* Puts the shares of one cascade in order of sharing, and tells what is known of its source.
 *
 * - A repeated sharer counts once, with the time and `via` of its earliest share.
 * - A stated source goes first.
 * - Timed sharers are sorted among the places they hold, and untimed ones keep theirs.
 * - An account that was reshared comes before its resharer, and is added if it is not listed. Where
 *   the times rule that out, the `via` is dropped.
 *
 * Ordering what is in order changes nothing, which is why an export loads back the same. */
#ifndef HW_HISTORY_ORDER_H
#define HW_HISTORY_ORDER_H

#include "history/draft.h"

typedef struct hw_member {
    double time;
    float span;
    uint32_t account; /* or HW_UNKNOWN_PERSON */
    uint32_t via;     /* the `listed` of the member that it reshared, or HW_NO_NODE */
    uint32_t listed;  /* its number by first mention */
    bool zoneless, reshare;
} hw_member;

/* What had to be assumed: numbers of cascades. */
typedef struct hw_share_order_doubts {
    uint32_t repeats, partly_timed, contradicted, late_via, unknown_people;
} hw_share_order_doubts;

/* The result for the latest cascade, and room to work in. */
typedef struct hw_share_order {
    hw_member *members;
    uint32_t count;
    hw_source_kind source;
    hw_share_order_doubts doubts;
    uint32_t *place; /* for each of the draft's accounts, 1 + its `listed`, or 0 */
    hw_member *spare;
    uint32_t *position, *anchor, *stack;
    uint8_t *state;
} hw_share_order;

/* Takes scratch for cascades of up to `longest` shares. */
hw_status hw_share_order_begin(hw_context *ctx, const hw_draft *draft, uint32_t longest,
                               hw_share_order *order);
/* `shares` holds `count` places in the draft, at least one. O(count log count). */
void hw_share_order_cascade(hw_share_order *order, const hw_draft *draft, const uint32_t *shares,
                            uint32_t count);

#endif

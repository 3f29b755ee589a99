/* What the sharers' times and `via` say of who shared before whom. Any time may be wrong, so this
 * gives chances and never rules an account out by its time alone. All of it is in scratch, and
 * numbered as the evidence is. */
#ifndef HW_EVIDENCE_ORDER_H
#define HW_EVIDENCE_ORDER_H

#include <math.h>

#include "evidence/case.h"

/* Local time runs from 12 hours behind UTC to 14 ahead. In seconds. */
#define HW_ZONE_BEHIND (12 * 3600.0)
#define HW_ZONE_AHEAD (14 * 3600.0)

typedef struct hw_order {
    uint32_t count;
    /* Each shared between these moments; NAN if it has no time. NULL when none has. */
    double *earliest, *latest;
    bool *zoneless; /* NULL unless times with and without an offset are mixed */
    uint32_t *via;  /* the sharer that each reshared, or HW_NO_NODE; NULL when none has a `via` */
    uint32_t *descendants; /* with `via`: how many sharers lead back to each */
    bool *named;           /* with `via`: it is not on the list, but some `via` names it */
    uint32_t named_count;

    uint32_t *by_time; /* all sharers, earliest first; those with no time come last */
    double *rank;      /* from 1; ties share their mean place, and no time counts as the middle */
    double *first;     /* the chance that each was first, by times and `via` alone; sums to 1 */
    /* It has no `via`, and follows no sharer who may have come before it. Unless `timed`, so are
     * all the members of a circle that no other sharer enters. */
    bool *unexplained;
    uint32_t timed_count, unexplained_count;
    bool timed; /* the times order nearly all of the list */
} hw_order;

/* The rows of the query's `active` from `listed_rows` on are accounts that only a `via` names.
 * O(sharers log sharers). */
hw_status hw_order_find(hw_context *ctx, const hw_case *inquiry, size_t listed_rows,
                        hw_order *order, hw_warnings *warnings);

/* The middle of the period in which a sharer shared, or NAN. */
static inline double hw_order_time(const hw_order *order, uint32_t sharer) {
    return order->earliest ? (order->earliest[sharer] + order->latest[sharer]) / 2 : NAN;
}

/* Whether the times, if they are right, leave no doubt that `one` shared after `other`. */
bool hw_order_is_after(const hw_order *order, uint32_t one, uint32_t other);

#endif

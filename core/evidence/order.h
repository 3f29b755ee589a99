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

/* The chances that some sharer's wrong clock put it ahead of the source, and that the source's own
 * clock was late. They are a judgement: large enough for other signals to overrule a time, and too
 * small to matter otherwise. Every part of the model that allows for a wrong clock uses these. */
#define HW_OTHER_CLOCK_WRONG 0.02
#define HW_OWN_CLOCK_WRONG 0.005

typedef struct hw_order {
    uint32_t count;
    /* Each shared between these moments; NAN if it has no time. NULL when none has. */
    double *earliest, *latest;
    bool *zoneless; /* NULL unless times with and without an offset are mixed */
    uint32_t *via;  /* the sharer that each reshared, or HW_NO_NODE; NULL when none has a `via` */
    uint32_t *descendants; /* with `via`: how many sharers lead back to each */
    bool *named;           /* with `via`: it is not on the list, but some `via` names it */
    bool *reshare;         /* with `via`: it has one, or is otherwise known to be a reshare */
    uint32_t named_count;
    uint32_t author; /* the one account that all the others are resharers of, or HW_NO_NODE */

    uint32_t *by_time; /* all sharers, earliest first; those with no time come last */
    double *rank;      /* from 1; ties share their mean place, and no time counts as the middle */
    double *first;     /* the chance that each was first, by times and `via` alone; sums to 1 */
    /* It has no `via`, and follows no sharer who may have come before it. Unless `timed`, so are
     * all the members of a circle that no other sharer enters. */
    bool *unexplained;
    uint32_t timed_count, unexplained_count;
    bool timed; /* the times order nearly all of the list */
} hw_order;

/* O(sharers log sharers). */
hw_status hw_order_find(hw_context *ctx, const hw_case *inquiry, hw_order *order,
                        hw_warnings *warnings);

/* A recorded resharer is never the source. */
static inline bool hw_order_may_be_source(const hw_order *order, uint32_t sharer) {
    return !order->via || !order->reshare[sharer];
}

/* Whether the request lists a sharer, as it does unless only a `via` names it. */
static inline bool hw_order_is_listed(const hw_order *order, uint32_t sharer) {
    return sharer < order->count && !(order->via && order->named[sharer]);
}

/* The middle of the period in which a sharer shared, or NAN. */
static inline double hw_order_time(const hw_order *order, uint32_t sharer) {
    return order->earliest ? (order->earliest[sharer] + order->latest[sharer]) / 2 : NAN;
}

/* Whether the times, if they are right, leave no doubt that `one` shared after `other`. */
bool hw_order_is_after(const hw_order *order, uint32_t one, uint32_t other);

#endif

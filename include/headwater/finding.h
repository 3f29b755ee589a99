/* The verdict of an answer in words. Every client prints this wording, so that what the data
 * records is always kept apart from what is inferred, and a post's author from a claim's origin. */
#ifndef HEADWATER_FINDING_H
#define HEADWATER_FINDING_H

#include "headwater/text.h"

typedef enum hw_finding_kind {
    HW_FINDING_UNKNOWN,      /* the evidence names nobody */
    HW_FINDING_RECORDED,     /* the reshares themselves lead to this account's post */
    HW_FINDING_EARLIEST,     /* it is first by the clock among what was collected */
    HW_FINDING_SIMULTANEOUS, /* three or more accounts posted it first, as their own */
    HW_FINDING_INFERRED      /* the graph or the history points to it */
} hw_finding_kind;

/* What the question was about. */
typedef enum hw_finding_scope {
    HW_SCOPE_LIST,
    HW_SCOPE_MESSAGE,
    HW_SCOPE_CLAIM
} hw_finding_scope;

/* So many accounts that post within so many seconds of the first are simultaneous. */
#define HW_SIMULTANEOUS_SECONDS 60.0
enum {
    HW_LEAST_SIMULTANEOUS = 3
};

/* An account with its chance. The id is empty if there is none. */
typedef struct hw_lead {
    hw_text id;
    double probability;
} hw_lead;

/* Start from zeros, and set what the kind uses. */
typedef struct hw_finding {
    hw_finding_kind kind;
    hw_finding_scope scope;
    /* The account that is named. For a claim that is `earliest`, its probability is the chance that
     * its post is the earliest here to make the claim. Empty if `unknown` or `simultaneous`. */
    hw_lead lead;
    /* The reshares that lead to it if `recorded`, the accounts that posted at once if
     * `simultaneous`, and those that tie for first if `earliest` or `unknown`. */
    uint32_t count;
    /* If `earliest`, how long before the next it came, or 0 if that is not known. If
     * `simultaneous`, the period in which they all posted. */
    double seconds;
    bool unlisted;        /* the lead's own post is not in the data */
    bool uncalibrated;    /* the probabilities give only an order, and are not quoted */
    hw_text did_you_mean; /* a known account that is one slip from the lead, which nobody knows */
    hw_lead if_missing;   /* the likeliest author of an earlier post that the data lacks */
    hw_lead earlier;      /* of a post outside the message, with its chance of saying the same */
    const char *message;  /* set by hw_finding_word; NULL in an answer that has no finding */
} hw_finding;

/* Writes the message, in scratch, from the other fields. It drops an `if_missing` that is too weak
 * to mention. */
hw_status hw_finding_word(hw_context *ctx, hw_finding *finding);

/* The names that the API uses. */
const char *hw_finding_kind_name(hw_finding_kind kind);
const char *hw_finding_scope_name(hw_finding_scope scope);

#endif

/* A request as its handler sees it: plain data, with nothing of the HTTP library in it. One thread
 * has it at a time. */
#ifndef HW_HTTP_REQUEST_H
#define HW_HTTP_REQUEST_H

#include "headwater/formats.h"
#include "http/parameters.h"
#include "scope.h"
#include "service.h"

typedef struct hw_request hw_request;

/* Fills in request->reply, or fails, and the failure becomes the reply. */
typedef hw_status hw_handler(hw_context *ctx, hw_request *request);

typedef enum hw_access {
    HW_ACCESS_OPEN,
    HW_ACCESS_READ,
    HW_ACCESS_WRITE
} hw_access;
typedef enum hw_intake {
    HW_BODY_NONE,
    HW_BODY_WHOLE,
    HW_BODY_STREAM
} hw_intake;
typedef enum hw_need {
    HW_NEEDS_NOTHING,
    HW_NEEDS_CATALOG,
    HW_NEEDS_GRAPH
} hw_need;

typedef struct hw_route {
    /* A path has up to two segments in braces: request->name, then request->item. The first route
     * that matches is taken. */
    const char *method, *path;
    hw_handler *handle;
    hw_access access;
    hw_lane lane;
    hw_need need; /* HW_NEEDS_GRAPH gets request->entry filled in */
    hw_intake intake;
    const char *const *parameters; /* NULL-terminated, or NULL for none */
    bool brief;                    /* it changes nothing, and is often over within microseconds */
    /* It names no graph or job, and leaves out of its reply what request->scope does not allow.
     * Without this, such a route is closed to a limited key if it needs the catalogue. */
    bool filters;
} hw_route;

typedef struct hw_reply {
    unsigned status;  /* 200 unless set; 202 adds Preference-Applied if that was preferred */
    const char *type; /* application/json unless set */
    hw_buffer body;
    hw_text fixed;    /* a body in static storage, in place of `body` */
    uint64_t version; /* for the ETag, or 0 */
    char location[HW_MAX_NAME + 128];
    char timing[200]; /* for Server-Timing */
    const char *code; /* of a problem */
    /* For a long body: called whenever `body` has been sent and emptied, until cursor.done. */
    hw_handler *more;
    hw_export cursor;
} hw_reply;

struct hw_request {
    hw_service *service;
    const hw_route *route;
    char name[HW_MAX_NAME + 1]; /* what stood for the path's first braces */
    /* What stood for the second, decoded: 1 to HW_MAX_ID_BYTES of any bytes but NUL, and a NUL
     * after them. Empty on a route that has none. */
    hw_text item;
    char *scope; /* the graphs that the caller's key is limited to (scope.h), or NULL for all */
    hw_parameters parameters;
    char *if_match, *if_none_match; /* or NULL */
    bool declared_json, declared_csv, gzip, wants_timing;
    bool skips_earlier; /* a cascade is answered without the search for earlier posts */
    bool prefers_async; /* Prefer: respond-async */

    hw_text body;     /* for HW_BODY_WHOLE */
    hw_source stream; /* for HW_BODY_STREAM */
    hw_entry *entry;
    hw_turn turn; /* of a write; it ends when the handler returns */
    atomic_bool cancel;
    double queued_at;

    hw_reply reply;
    /* A handler with more to do sets `proceed`. The loop calls it in place of replying, and it
     * sees to it that `finish` is called there in the end, with an error or NULL. */
    void (*proceed)(hw_request *request);
    void (*finish)(hw_request *request, const hw_error *error);
    /* Sends `early` in place of `reply` and frees the connection, while the handler runs on. For
     * the handler's thread, at most once, when it has read all the body. It takes early.body, which
     * should be charged to the reserve. `cancel` is set once it is sent, so stop heeding that. */
    void (*reply_early)(hw_request *request, hw_reply early);
    /* If the handler sets this, it is called next on the same thread, with the handler's outcome.
     */
    void (*after_handler)(hw_context *ctx, hw_request *request, hw_status status);
    void *state;
};

#endif

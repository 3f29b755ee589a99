/* What the files of this folder share: a request with its connection, from headers to log line.
 * Each file that is named below calls only those named before it. */
#ifndef HW_HTTP_EXCHANGE_H
#define HW_HTTP_EXCHANGE_H

#include <microhttpd.h>

#include "http/keys.h"
#include "http/pipe.h"
#include "http/request.h"

enum {
    /* Bytes a second that a client must send or read, with --client-timeout of slack. Any working
     * connection is faster, and holding one open this way costs its sender something. */
    HW_SLOWEST_RATE = 1024
};

typedef struct hw_http hw_http;
typedef struct hw_exchange hw_exchange;

typedef struct hw_client {
    struct hw_client *next, *previous;
    struct MHD_Connection *connection;
    int socket;
    double deadline;       /* for whatever we are waiting for it to send */
    hw_exchange *exchange; /* NULL between requests */
    /* While a reply is on its way: the bytes that it had acknowledged when last seen to read. */
    bool reading;
    uint64_t acknowledged;
    double acknowledged_at;
} hw_client;

/* What dispatch.c remembers of the last detections that it could have tried on the loop. */
typedef struct hw_shortcut {
    int socket;
    double asked;
    size_t caution; /* bytes off the longest body that it tries */
} hw_shortcut;

struct hw_http {
    hw_service *service;
    struct MHD_Daemon *daemon;
    uv_poll_t events;
    uv_timer_t timer, watchdog;
    uv_prepare_t before_sleep;
    unsigned open_handles;
    bool run_again; /* the library has work that no descriptor will announce */
    char address[80];
    size_t most_connections, exchanges;
    hw_client *clients;
    hw_keys keys;
    uint64_t next_id;
    hw_shortcut shortcut;
    hw_context budgeted; /* for bodies, and for answers given on the loop */
    hw_context ctx;      /* on the reserve */
};

typedef enum hw_stage {
    HW_RECEIVING, /* the body is coming */
    HW_REFUSED,   /* the body is coming and the answer is an error: the rest is thrown away */
    HW_CUT_OFF,   /* that error has been sent early, and the client is given time to notice */
    HW_WORKING,
    HW_ANSWERED, /* the reply is ready */
    HW_SENDING
} hw_stage;

struct hw_exchange {
    hw_request request; /* first, so that a request leads to its exchange */
    hw_http *http;
    hw_client *client; /* NULL once the library is done with the request */
    struct MHD_Connection *connection;
    hw_stage stage;
    bool suspended, busy; /* busy: a task has the request, and the loop keeps off its reply */
    bool must_close, gone;
    hw_task task, on_room, on_early;
    char *item; /* owns request.item */
    hw_buffer body;
    hw_pipe *pipe;
    uint64_t received, sent;
    size_t piece_sent;
    uint64_t measured; /* bytes of a long reply that were made only to be counted, for HEAD */

    hw_status outcome; /* of the task, with its error */
    hw_error error;
    /* A failure, which takes the place of the request's reply when its status is not 0. */
    hw_reply problem;
    /* From request.reply_early. The loop keeps off it until `replied_early` is set. */
    hw_reply early;
    bool replied_early, logged;

    char id[65];
    const char *method; /* static */
    hw_text host;       /* of an absolute target, else the Host header; the library owns it */
    const char *origin; /* the allow-list's entry that the request's Origin matches, or NULL */
    char allow[64];     /* the methods of the path, for a 405 and for OPTIONS */
    double began;
};

static inline const char *hw_header(const hw_exchange *exchange, const char *name) {
    return MHD_lookup_connection_value(exchange->connection, MHD_HEADER_KIND, name);
}

/* exchange.c: libmicrohttpd's callback at a request's end, and the moves between stages. */
void hw_exchange_completed(void *http, struct MHD_Connection *connection, void **state,
                           enum MHD_RequestTerminationCode reason);
/* Makes `error` the answer, with `status` or, for 0, its usual one. The first failure stands. */
void hw_exchange_fail(hw_exchange *exchange, const hw_error *error, unsigned status);
void hw_exchange_suspend(hw_exchange *exchange);
/* Does nothing unless it is suspended and still has its client. */
void hw_exchange_resume(hw_exchange *exchange);
/* The reply that the client gets: the problem, else the early reply, else the handler's. */
hw_reply *hw_exchange_reply(hw_exchange *exchange);
/* Takes the request back from a task, with its outcome. */
void hw_exchange_take_back(hw_exchange *exchange);

/* What stood for a path's braces, still percent-encoded. */
typedef struct hw_segments {
    hw_text name, item;
} hw_segments;

/* router.c: sets exchange->host and the request's route, or, if the path has only other methods,
 * exchange->allow. */
hw_segments hw_router_find(hw_exchange *exchange, const char *target);
/* Sets the request's name and item. */
hw_status hw_router_decode(hw_context *ctx, hw_exchange *exchange, const hw_segments *segments);

/* headers.c: fails unless it is clear where the body ends, and then sets must_close. */
hw_status hw_headers_check_framing(hw_context *ctx, hw_exchange *exchange);
/* Copies what the headers say into the request, or refuses a body that cannot be read as sent. */
hw_status hw_headers_read(hw_context *ctx, hw_exchange *exchange);

/* guard.c: who may call. It sets exchange->origin and request.scope; on failure `*status` is 401 or
 * 403. */
hw_status hw_guard_check(hw_context *ctx, hw_exchange *exchange, hw_access needed,
                         unsigned *status);
hw_status hw_guard_check_config(hw_context *ctx, const hw_config *config);

/* confine.c: whether the key's scope allows the request, before any of its body is read. */
hw_status hw_confine_request(hw_context *ctx, const hw_request *request, unsigned *status);
/* The rest of that check, in the handler's thread: whether a job's graph is in the scope. */
hw_status hw_confine_job(hw_context *ctx, const hw_request *request);

/* admission.c: routes the request and reads its headers. It fails the exchange if it must. */
void hw_admit(hw_exchange *exchange, const char *url, const char *method);
/* Fails, in http->ctx, if the route takes no body that long. */
hw_status hw_admit_length(const hw_exchange *exchange, uint64_t length);

/* dispatch.c: runs the handler where it belongs, at once or as a task. */
void hw_dispatch(hw_exchange *exchange);
/* Has the next piece of a long reply made. */
void hw_dispatch_more(hw_exchange *exchange);

/* reply.c */
enum MHD_Result hw_reply_send(hw_exchange *exchange);
/* Writes the problem straight to the socket: the library will not reply in the middle of a body. */
void hw_reply_cut_off(hw_exchange *exchange);

/* intake.c: libmicrohttpd's callback with the headers and the body. */
enum MHD_Result hw_intake_serve(void *http, struct MHD_Connection *connection, const char *url,
                                const char *method, const char *version, const char *data,
                                size_t *length, void **state);

/* clients.c: libmicrohttpd's connection callback, and the watch on slow and vanished clients. */
void hw_clients_notify(void *http, struct MHD_Connection *connection, void **state,
                       enum MHD_ConnectionNotificationCode event);
void hw_clients_watch(uv_timer_t *timer);
/* As hw_http_cancel_all. */
void hw_clients_cancel_all(hw_http *http);
/* The seconds of silence after which libmicrohttpd is to close a connection. */
unsigned hw_clients_timeout(const hw_config *config);

/* listener.c: a listening socket for HOST:PORT, and the address that it got. */
hw_status hw_listen(hw_context *ctx, const char *where, bool loopback_only, int *listener,
                    char *address, size_t capacity);

#endif

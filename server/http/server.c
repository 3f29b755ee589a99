/* libuv's loop drives libmicrohttpd through the library's own epoll descriptor. Resuming or closing
 * a connection leaves the library work that this descriptor does not announce, so those set
 * `run_again`, and it is run once more before the loop sleeps. */
#include "http/server.h"

#include <assert.h>
#include <stdlib.h>
#include <unistd.h>

#include "http/exchange.h"
#include "log.h"
#include "machine.h"

enum {
    WATCH_MS = 100,
    CONNECTION_BYTES = 32 << 10, /* the library's buffer, which a request's head must fit */
    RESERVED_FILES = 96,         /* for the store's connections, libuv and the key files */
    FEWEST_CONNECTIONS = 64      /* however small the budget */
};

static void on_timer(uv_timer_t *timer);

static void run(hw_http *http) {
    http->run_again = false;
    MHD_run(http->daemon);
    MHD_UNSIGNED_LONG_LONG wait = 0;
    if (http->run_again || MHD_get_timeout(http->daemon, &wait) == MHD_YES)
        uv_timer_start(&http->timer, on_timer, wait, 0);
    else
        uv_timer_stop(&http->timer);
}

/* A timer that is due again at once would keep libuv from polling, so it only asks for a run. */
static void on_timer(uv_timer_t *timer) {
    ((hw_http *)timer->data)->run_again = true;
}

static void on_events(uv_poll_t *handle, int status, int events) {
    (void)status;
    (void)events;
    run(handle->data);
}

static void before_sleep(uv_prepare_t *handle) {
    hw_http *http = handle->data;
    if (http->run_again)
        run(http);
}

/* Paths are split before they are decoded, so that %2F and %00 cannot alias a name. */
static size_t keep_escapes(void *state, struct MHD_Connection *connection, char *text) {
    (void)state;
    (void)connection;
    return hw_text_of(text).length;
}

/* Connections' buffers are outside the budget, so they are held to a quarter of its size. */
static size_t connection_limit(const hw_config *config) {
    uint64_t files = hw_machine_raise_files(), most = config->max_connections;
    uint64_t by_files = files > 2 * RESERVED_FILES ? files - RESERVED_FILES : files / 2;
    uint64_t by_memory = config->max_memory / 4 / CONNECTION_BYTES + FEWEST_CONNECTIONS;
    most = most < by_files ? most : by_files;
    return most < by_memory ? most : by_memory;
}

static void start_handles(hw_http *http, uv_loop_t *loop) {
    int descriptor = MHD_get_daemon_info(http->daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd;
    uv_poll_init(loop, &http->events, descriptor);
    uv_timer_init(loop, &http->timer);
    uv_timer_init(loop, &http->watchdog);
    uv_prepare_init(loop, &http->before_sleep);
    http->events.data = http->timer.data = http->watchdog.data = http->before_sleep.data = http;
    uv_poll_start(&http->events, UV_READABLE, on_events);
    uv_timer_start(&http->watchdog, hw_clients_watch, WATCH_MS, WATCH_MS);
    uv_prepare_start(&http->before_sleep, before_sleep);
    http->run_again = true;
}

hw_status hw_http_open(hw_context *ctx, uv_loop_t *loop, hw_service *service, hw_http **http) {
    const hw_config *config = service->config;
    hw_http *self = calloc(1, sizeof *self);
    *http = self;
    if (!self || uv_random(NULL, NULL, &self->next_id, sizeof self->next_id, 0, NULL) != 0)
        return hw_fail(ctx, HW_ERR_INTERNAL, "internal", "Cannot get memory or random bytes.");
    self->service = service;
    hw_context_init(&self->budgeted, service->memory);
    hw_context_init(&self->ctx, service->reserve);
    HW_TRY(hw_guard_check_config(ctx, config));
    if (hw_keys_load(&self->ctx, config, &self->keys) != HW_OK) {
        ctx->error = self->ctx.error;
        return ctx->error.status;
    }
    int listener;
    HW_TRY(hw_listen(ctx, config->listen, !self->keys.count && !config->allow_anonymous, &listener,
                     self->address, sizeof self->address));
    self->most_connections = connection_limit(config);
    /* clang-format off */
    self->daemon = MHD_start_daemon(
        MHD_USE_EPOLL | MHD_ALLOW_SUSPEND_RESUME, 0, NULL, NULL, hw_intake_serve, self,
        MHD_OPTION_LISTEN_SOCKET, listener,
        MHD_OPTION_CONNECTION_LIMIT, (unsigned)self->most_connections,
        MHD_OPTION_CONNECTION_MEMORY_LIMIT, (size_t)CONNECTION_BYTES,
        MHD_OPTION_CONNECTION_TIMEOUT, hw_clients_timeout(config),
        MHD_OPTION_NOTIFY_COMPLETED, hw_exchange_completed, self,
        MHD_OPTION_NOTIFY_CONNECTION, hw_clients_notify, self,
        MHD_OPTION_UNESCAPE_CALLBACK, keep_escapes, NULL,
        MHD_OPTION_END);
    /* clang-format on */
    if (!self->daemon)
        return hw_fail(ctx, HW_ERR_INTERNAL, "internal", "libmicrohttpd did not start.");
    start_handles(self, loop);
    return HW_OK;
}

void hw_http_announce(const hw_http *http) {
    hw_log(HW_LOG_INFO, "headwater " HW_VERSION " is listening on http://%s", http->address);
}

void hw_http_reload_keys(hw_http *http) {
    if (hw_keys_load(&http->ctx, http->service->config, &http->keys) == HW_OK)
        hw_log(HW_LOG_INFO, "keys reloaded: %zu", http->keys.count);
    else
        hw_log(HW_LOG_ERROR, "the old keys stay in force. %s", http->ctx.error.detail);
}

void hw_http_stop_accepting(hw_http *http) {
    run(http);
    int listener = MHD_quiesce_daemon(http->daemon);
    if (listener >= 0)
        close(listener);
}

void hw_http_cancel_all(hw_http *http) {
    hw_clients_cancel_all(http);
}

size_t hw_http_requests(const hw_http *http) {
    return http->exchanges;
}

static void free_http(hw_http *http) {
    if (http->daemon)
        MHD_stop_daemon(http->daemon);
    hw_keys_clear(&http->keys);
    hw_context_destroy(&http->budgeted);
    hw_context_destroy(&http->ctx);
    free(http);
}

static void on_closed(uv_handle_t *handle) {
    hw_http *http = handle->data;
    if (--http->open_handles == 0)
        free_http(http);
}

void hw_http_close(hw_http *http) {
    if (!http)
        return;
    if (!http->daemon) {
        free_http(http);
        return;
    }
    assert(!http->exchanges);
    void *handles[] = {&http->events, &http->timer, &http->watchdog, &http->before_sleep};
    http->open_handles = sizeof handles / sizeof *handles;
    for (size_t i = 0; i < http->open_handles; i++)
        uv_close(handles[i], on_closed);
}

/* libmicrohttpd times out silence alone, so a client that sends a byte now and then would stay for
 * ever. It does not look at a suspended connection at all. And it takes a slow reader for a silent
 * one, since the kernel asks for more only when megabytes of its send buffer have drained. A timer
 * here covers all three. */
#include <stdlib.h>

#include "http/exchange.h"
#include "http/sockets.h"

/* With this share of the connections in use, idle ones make way after a second. */
static const double crowded_share = 0.9;

void hw_clients_notify(void *http, struct MHD_Connection *connection, void **state,
                       enum MHD_ConnectionNotificationCode event) {
    hw_http *self = http;
    hw_client *client = *state;
    if (event == MHD_CONNECTION_NOTIFY_STARTED) {
        client = malloc(sizeof *client);
        *state = client;
        if (!client)
            return;
        *client = (hw_client){
            .next = self->clients,
            .connection = connection,
            .socket =
                MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd,
            .deadline = hw_clock() + self->service->config->client_timeout};
        if (client->next)
            client->next->previous = client;
        self->clients = client;
        self->service->connections++;
    } else if (client) {
        if (client->previous)
            client->previous->next = client->next;
        else
            self->clients = client->next;
        if (client->next)
            client->next->previous = client->previous;
        free(client);
        self->service->connections--;
        self->run_again = true;
    }
}

/* The library sees the end of the stream, and closes the connection itself. */
static void drop(const hw_client *client) {
    shutdown(client->socket, SHUT_RDWR);
}

static void check_for_hang_up(hw_exchange *exchange) {
    if (!exchange->gone && hw_socket_has_hung_up(exchange->client->socket)) {
        exchange->gone = true;
        exchange->request.cancel = true;
    }
}

static void act_on_lateness(hw_exchange *exchange) {
    hw_context *ctx = &exchange->http->ctx;
    if (exchange->stage == HW_RECEIVING) {
        hw_error_set(ctx, HW_ERR_INVALID, "request_timeout", "", 0,
                     "The body came too slowly. Send it again over a better connection, or have "
                     "the operator raise --client-timeout.");
        hw_exchange_fail(exchange, &ctx->error, MHD_HTTP_REQUEST_TIMEOUT);
    }
    if (exchange->stage == HW_REFUSED)
        hw_reply_cut_off(exchange);
    else if (exchange->stage == HW_CUT_OFF)
        drop(exchange->client);
}

/* A little over --client-timeout, so that the watch comes first and can say what was late. */
unsigned hw_clients_timeout(const hw_config *config) {
    return (unsigned)config->client_timeout + 2;
}

/* Winds both clocks back for a client that reads fast enough. To the library it is idle as soon as
 * the end of its reply is in the send buffer, so this goes on until that is empty. */
static void follow_reading(hw_client *client, const hw_config *config, double now) {
    bool sending = client->exchange && client->exchange->stage == HW_SENDING;
    if (!sending && !hw_socket_is_sending(client->socket)) {
        client->reading = false;
        return;
    }
    uint64_t acknowledged = hw_socket_acknowledged(client->socket);
    double due = HW_SLOWEST_RATE * (now - client->acknowledged_at);
    if ((double)(acknowledged - client->acknowledged) < due)
        return;
    client->acknowledged = acknowledged;
    client->acknowledged_at = now;
    if (!client->exchange)
        client->deadline = now + config->client_timeout;
    /* The library starts its count afresh when a connection with no timeout is given one. */
    MHD_set_connection_option(client->connection, MHD_CONNECTION_OPTION_TIMEOUT, 0U);
    MHD_set_connection_option(client->connection, MHD_CONNECTION_OPTION_TIMEOUT,
                              hw_clients_timeout(config));
}

void hw_clients_watch(uv_timer_t *timer) {
    hw_http *http = timer->data;
    double now = hw_clock(), patience = http->service->config->client_timeout;
    bool crowded =
        (double)http->service->connections > crowded_share * (double)http->most_connections;
    double idle_limit = crowded && patience > 1 ? now + patience - 1 : now;
    for (hw_client *client = http->clients; client; client = client->next) {
        if (client->reading && !(client->exchange && client->exchange->suspended))
            follow_reading(client, http->service->config, now);
        if (!client->exchange) {
            if (client->deadline < idle_limit)
                drop(client);
        } else if (client->exchange->suspended) {
            check_for_hang_up(client->exchange);
        } else if (client->deadline < now) {
            act_on_lateness(client->exchange);
        } else if (client->exchange->stage == HW_RECEIVING &&
                   hw_socket_has_hung_up(client->socket)) {
            /* The library misses an end that comes with the last bytes. This makes it look. */
            shutdown(client->socket, SHUT_RD);
        }
    }
}

void hw_clients_cancel_all(hw_http *http) {
    for (hw_client *client = http->clients; client; client = client->next) {
        hw_exchange *exchange = client->exchange;
        if (!exchange)
            continue;
        exchange->request.cancel = true;
        if (exchange->stage != HW_WORKING && exchange->stage != HW_ANSWERED)
            drop(client);
    }
}

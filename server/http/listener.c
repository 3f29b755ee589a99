#include <arpa/inet.h>
#include <errno.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "http/exchange.h"

static hw_status resolve(hw_context *ctx, const char *where, struct addrinfo **found) {
    const char *colon = strrchr(where, ':');
    char host[256], *end = NULL;
    long port = colon ? strtol(colon + 1, &end, 10) : -1;
    bool bracket = where[0] == '[';
    if (port < 0 || port > 65535 || end == colon + 1 || *end || (bracket && colon[-1] != ']'))
        return hw_fail(
            ctx, HW_ERR_INVALID, "invalid_parameter",
            "--listen takes HOST:PORT, such as 127.0.0.1:8080 or [::1]:8080, not \"%s\".", where);
    const char *first = bracket ? where + 1 : where, *past = bracket ? colon - 1 : colon;
    snprintf(host, sizeof host, "%.*s", (int)(past - first), first);
    struct addrinfo hints = {.ai_flags = AI_PASSIVE | AI_NUMERICSERV,
                             .ai_family = bracket ? AF_INET6 : AF_INET,
                             .ai_socktype = SOCK_STREAM};
    int failure = getaddrinfo(*host ? host : NULL, colon + 1, &hints, found);
    if (failure)
        return hw_fail(ctx, HW_ERR_INVALID, "invalid_parameter",
                       "--listen %s: %s. An IPv6 address goes in brackets.", where,
                       gai_strerror(failure));
    return HW_OK;
}

static bool is_loopback(const struct sockaddr *address) {
    if (address->sa_family == AF_INET6)
        return IN6_IS_ADDR_LOOPBACK(&((const struct sockaddr_in6 *)address)->sin6_addr);
    return ntohl(((const struct sockaddr_in *)address)->sin_addr.s_addr) >> 24 == 127;
}

/* -1 with errno set on failure. The address is overwritten with the one that was bound. */
static int open_socket(struct addrinfo *where) {
    int listener = socket(where->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0), on = 1;
    if (listener < 0)
        return -1;
    if (setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) == 0 &&
        setsockopt(listener, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on) == 0 &&
        bind(listener, where->ai_addr, where->ai_addrlen) == 0 &&
        listen(listener, SOMAXCONN) == 0 &&
        getsockname(listener, where->ai_addr, &where->ai_addrlen) == 0)
        return listener;
    int cause = errno;
    close(listener);
    errno = cause;
    return -1;
}

static hw_status listen_on(hw_context *ctx, const char *where, struct addrinfo *found,
                           int *listener, char *address, size_t capacity) {
    *listener = open_socket(found);
    if (*listener < 0)
        return hw_fail(ctx, HW_ERR_UNAVAILABLE, "invalid_parameter",
                       "Cannot listen on %s: %s. Choose another address with --listen.", where,
                       strerror(errno));
    char host[64] = "", port[8] = "";
    getnameinfo(found->ai_addr, found->ai_addrlen, host, sizeof host, port, sizeof port,
                NI_NUMERICHOST | NI_NUMERICSERV);
    bool six = found->ai_family == AF_INET6;
    snprintf(address, capacity, "%s%s%s:%s", six ? "[" : "", host, six ? "]" : "", port);
    return HW_OK;
}

hw_status hw_listen(hw_context *ctx, const char *where, bool loopback_only, int *listener,
                    char *address, size_t capacity) {
    struct addrinfo *found;
    HW_TRY(resolve(ctx, where, &found));
    hw_status status;
    if (loopback_only && !is_loopback(found->ai_addr))
        status = hw_fail(ctx, HW_ERR_INVALID, "invalid_parameter",
                         "%s can be reached from other machines and no key is set. Give "
                         "--api-key-file or HEADWATER_API_KEY, or pass --allow-anonymous.",
                         where);
    else
        status = listen_on(ctx, where, found, listener, address, capacity);
    freeaddrinfo(found);
    return status;
}

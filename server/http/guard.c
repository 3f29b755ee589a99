/* With keys set, a key is all that counts. With none, the only callers to keep out are web pages
 * in the browser of someone who can reach the daemon: pages of another origin, and pages whose own
 * host name has been pointed at it (DNS rebinding). */
#include <arpa/inet.h>
#include <string.h>

#include "http/exchange.h"

static bool same_text(hw_text text, const char *string) {
    return strlen(string) == text.length && strncasecmp(text.data, string, text.length) == 0;
}

static hw_text before(hw_text text, char end) {
    const char *found = memchr(text.data, end, text.length);
    return found ? (hw_text){text.data, (size_t)(found - text.data)} : text;
}

static hw_text without_port(hw_text authority) {
    if (authority.length && authority.data[0] == '[')
        return before((hw_text){authority.data + 1, authority.length - 1}, ']');
    return before(authority, ':');
}

/* The host in a flag: of "host:port", or of an origin. */
static hw_text host_of(const char *flag) {
    const char *scheme_end = strstr(flag, "://");
    return without_port(hw_text_of(scheme_end ? scheme_end + 3 : flag));
}

/* No site on the internet can have an address, a name with no dot, or a .localhost name. */
static bool host_is_ours(const hw_config *config, hw_text host) {
    char name[256];
    struct in_addr address;
    snprintf(name, sizeof name, "%.*s", (int)host.length, host.data);
    const char *last_dot = strrchr(name, '.');
    if (host.length >= sizeof name)
        return false;
    if (!last_dot || strcasecmp(last_dot, ".localhost") == 0 ||
        inet_pton(AF_INET, name, &address) == 1 || same_text(host_of(config->listen), name))
        return true;
    for (size_t i = 0; i < config->allowed_hosts.count; i++)
        if (same_text(host_of(config->allowed_hosts.items[i]), name))
            return true;
    return false;
}

static const char *listed_origin(const hw_config *config, const char *origin) {
    for (size_t i = 0; i < config->cors_origins.count; i++) {
        const char *listed = config->cors_origins.items[i];
        if (strcmp(listed, "*") == 0 || strcasecmp(listed, origin) == 0)
            return listed;
    }
    return NULL;
}

/* A proxy may rewrite Host, so the browser's own word is taken where it gives one. */
static bool is_foreign(const hw_exchange *exchange, const char *origin) {
    const char *site = hw_header(exchange, "Sec-Fetch-Site");
    if (site)
        return strcmp(site, "same-origin") != 0 && strcmp(site, "none") != 0;
    if (!origin)
        return false;
    const char *scheme_end = strstr(origin, "://");
    return !scheme_end || !exchange->host.length || !same_text(exchange->host, scheme_end + 3);
}

/* A copy, since the keys may be reloaded while the request is under way. */
static hw_status keep_scope(hw_context *ctx, hw_request *request, const char *scope) {
    if (!scope)
        return HW_OK;
    request->scope = hw_alloc(ctx, strlen(scope) + 1, 1);
    if (!request->scope)
        return HW_ERR_MEMORY;
    memcpy(request->scope, scope, strlen(scope) + 1);
    return HW_OK;
}

static hw_status check_key(hw_context *ctx, hw_exchange *exchange, hw_access needed,
                           unsigned *status) {
    const char *header = hw_header(exchange, "Authorization");
    bool bearer = header && strncasecmp(header, "Bearer ", 7) == 0;
    hw_text presented = hw_text_trim(hw_text_of(bearer ? header + 7 : ""));
    hw_grant grant = hw_keys_grant(&exchange->http->keys, presented);
    if (grant.access >= needed)
        return keep_scope(ctx, &exchange->request, grant.scope);
    *status = grant.access == HW_ACCESS_READ ? MHD_HTTP_FORBIDDEN : MHD_HTTP_UNAUTHORIZED;
    if (grant.access == HW_ACCESS_READ)
        return hw_fail(ctx, HW_ERR_INVALID, "forbidden",
                       "This key may detect, simulate and read. Use one from --api-key-file.");
    return hw_fail(ctx, HW_ERR_INVALID, "unauthorized", "%s Send \"Authorization: Bearer KEY\".",
                   bearer ? "That key is not known." : "This daemon needs a key.");
}

static hw_status refuse_origin(hw_context *ctx, unsigned *status) {
    *status = MHD_HTTP_FORBIDDEN;
    return hw_fail(ctx, HW_ERR_INVALID, "origin_not_allowed",
                   "Pages from that origin may not call this daemon. Add it with --cors-origin.");
}

hw_status hw_guard_check(hw_context *ctx, hw_exchange *exchange, hw_access needed,
                         unsigned *status) {
    const hw_config *config = exchange->http->service->config;
    const char *origin = hw_header(exchange, "Origin");
    exchange->origin = origin ? listed_origin(config, origin) : NULL;
    if (origin && !exchange->origin && strcmp(exchange->method, "OPTIONS") == 0)
        return refuse_origin(ctx, status);
    if (needed == HW_ACCESS_OPEN)
        return HW_OK;
    if (exchange->http->keys.count)
        return check_key(ctx, exchange, needed, status);
    if (exchange->host.length && !host_is_ours(config, without_port(exchange->host))) {
        *status = MHD_HTTP_FORBIDDEN;
        return hw_fail(ctx, HW_ERR_INVALID, "host_not_allowed",
                       "With no key set, this daemon does not answer to the name \"%.*s\". Set a "
                       "key, or add the name with --allow-host.",
                       HW_QUOTE(without_port(exchange->host)));
    }
    if (!exchange->origin && is_foreign(exchange, origin))
        return refuse_origin(ctx, status);
    return HW_OK;
}

hw_status hw_guard_check_config(hw_context *ctx, const hw_config *config) {
    for (size_t i = 0; i < config->cors_origins.count; i++) {
        const char *origin = config->cors_origins.items[i], *scheme_end = strstr(origin, "://");
        if (strcmp(origin, "*") != 0 && (!scheme_end || strpbrk(scheme_end + 3, "/* \r\n")))
            return hw_fail(ctx, HW_ERR_INVALID, "invalid_parameter",
                           "--cors-origin takes * or an origin such as https://example.org, with "
                           "no path or final slash, not \"%s\".",
                           origin);
    }
    return HW_OK;
}

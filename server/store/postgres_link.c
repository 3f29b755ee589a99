/* The URL is never quoted, as it may hold a password. */
#include "store/postgres_link.h"

#include <stdlib.h>
#include <string.h>

#include "log.h"

/* With a bare @ or / in a password, libpq takes part of it for the host, the port or the database,
 * and quotes that in its messages. */
static bool is_sound_url(const char *location) {
    PQconninfoOption *options = PQconninfoParse(location, NULL);
    bool sound = options != NULL;
    for (const PQconninfoOption *option = options; sound && option->keyword; option++) {
        if (!option->val)
            continue;
        if (strcmp(option->keyword, "port") == 0)
            sound = option->val[strspn(option->val, "0123456789,")] == '\0';
        else if (strcmp(option->keyword, "host") == 0 || strcmp(option->keyword, "dbname") == 0)
            sound = strchr(option->val, '@') == NULL;
    }
    PQconninfoFree(options);
    return sound;
}

static void ignore_notice(void *state, const char *message) {
    (void)state;
    (void)message;
}

static bool asks_for_plain_text(PGconn *link) {
    PQconninfoOption *options = PQconninfo(link);
    bool asks = false;
    for (const PQconninfoOption *option = options; option && option->keyword; option++)
        if (strcmp(option->keyword, "sslmode") == 0)
            asks = option->val && strcmp(option->val, "disable") == 0;
    PQconninfoFree(options);
    return asks;
}

/* libpq's default tries TLS, and goes on without it in silence. This is said once for each run of
 * such connections. */
static void warn_of_plain_text(PGconn *link) {
    static atomic_bool warned;
    bool over_network = PQhostaddr(link)[0] != '\0';
    bool fell_back =
        over_network && !PQsslInUse(link) && !PQgssEncInUse(link) && !asks_for_plain_text(link);
    if (!atomic_exchange(&warned, fell_back) && fell_back)
        hw_log(HW_LOG_WARN,
               "The connection to PostgreSQL is not encrypted. Add sslmode=verify-full to the "
               "store's URL to insist on TLS, or sslmode=disable if plain text is meant.");
}

hw_status hw_postgres_link(hw_context *ctx, const char *location, PGconn **link) {
    if (!is_sound_url(location))
        return hw_fail(ctx, HW_ERR_INVALID, "invalid_store",
                       "The store's URL is malformed. Write postgresql://USER:PASSWORD@HOST:PORT/"
                       "DATABASE, with any @, / or %% in the password as %%40, %%2F or %%25.");
    /* The URL comes last, so it overrides these. Of its hosts, only a primary will do. */
    const char *role = getenv("PGTARGETSESSIONATTRS") ? NULL : "read-write";
    const char *const names[] = {"connect_timeout",
                                 "keepalives_idle",
                                 "tcp_user_timeout",
                                 "fallback_application_name",
                                 "target_session_attrs",
                                 "dbname",
                                 NULL};
    const char *const values[] = {"3", "30", "30000", "headwater", role, location, NULL};
    *link = PQconnectdbParams(names, values, 1);
    if (PQstatus(*link) == CONNECTION_OK) {
        PQsetNoticeProcessor(*link, ignore_notice, NULL);
        warn_of_plain_text(*link);
    }
    return HW_OK;
}

/* One table drives the flags, the environment and --help, so they cannot drift apart. */
#include "config.h"

#include <assert.h>
#include <ctype.h>
#include <getopt.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "headwater/text.h"
#include "log.h"
#include "machine.h"

typedef enum kind {
    TEXT,
    LIST,
    SWITCH,
    COUNT,
    SIZE,
    SECONDS,
    CHOICE
} kind;

typedef struct flag {
    const char *name, *argument;
    kind kind;
    size_t offset;
    const char *fallback, *help;
    uint64_t least, most;
    const char *const *choices;
} flag;

static const char *const log_formats[] = {"text", "json", NULL};

#define AT(member) offsetof(hw_config, member)
static const flag flags[] = {
    {"listen", "HOST:PORT", TEXT, AT(listen), "127.0.0.1:8080", .help = "IPv4 or [IPv6] address"},
    {"store", "WHERE", TEXT, AT(store), "./headwater.db",
     .help = "a file, a postgresql:// URL, or :memory:"},
    {"graph", "NAME=FILE[?query]", LIST, AT(graphs), .help = "load at start; repeatable"},
    {"demo", NULL, SWITCH, AT(demo), .help = "serve an example graph named demo"},
    {"workers", "N", COUNT, AT(workers), .help = "compute threads (usable CPUs)", 1, 1024},
    {"api-key-file", "FILE", TEXT, AT(api_key_file), .help = "keys that may do anything"},
    {"read-key-file", "FILE", TEXT, AT(read_key_file),
     .help = "keys that may detect, simulate and read"},
    {"allow-anonymous", NULL, SWITCH, AT(allow_anonymous),
     .help = "permit a non-loopback address with no key"},
    {"allow-host", "NAME", LIST, AT(allowed_hosts),
     .help = "a host name to answer to with no key; repeatable"},
    {"cors-origin", "ORIGIN", LIST, AT(cors_origins),
     .help = "a web origin that may call the API; repeatable"},
    {"max-upload", "SIZE", SIZE, AT(max_upload), "8G", .help = "largest uploaded file"},
    {"max-request", "SIZE", SIZE, AT(max_request), "64M", .help = "largest other body"},
    {"max-memory", "SIZE", SIZE, AT(max_memory), .help = "memory budget (80% of usable memory)"},
    {"max-queue", "N", COUNT, AT(max_queue), "1024", .help = "requests that may wait for a worker",
     0, 1000000},
    {"max-connections", "N", COUNT, AT(max_connections), "10000", .help = "open connections", 1,
     1000000},
    {"timeout", "SECONDS", SECONDS, AT(timeout), "30", .help = "longest compute for one request"},
    {"client-timeout", "SECONDS", SECONDS, AT(client_timeout), "30",
     .help = "longest wait for an idle or slow client"},
    {"log-level", "LEVEL", CHOICE, AT(log_level), "info", .help = "debug, info, warn or error",
     .choices = hw_log_level_names},
    {"log-format", "FORMAT", CHOICE, AT(log_format), "text", .help = "text or json",
     .choices = log_formats},
    {"help", NULL, SWITCH, AT(help), .help = "show this text"},
    {"version", NULL, SWITCH, AT(version), .help = "show the version"},
};
enum {
    FLAG_COUNT = sizeof flags / sizeof *flags,
    HELP_FLAG = FLAG_COUNT - 2,
    FIRST_FLAG = 256, /* what getopt_long gives for the first flag: above every letter */
    HELP_COLUMN = 29
};

void hw_config_usage(FILE *out) {
    fputs("Usage: headwater [flags]\n"
          "       headwater claim [--json] [flags] TEXT EXPORT...\n"
          "       headwater trace [--json] [flags] EXPORT...\n"
          "       headwater detect [--json] [flags] GRAPH SHARERS\n"
          "Tells who most likely started a message, over HTTP. With a command it answers\n"
          "once, with no daemon: see headwater claim --help.\n\n",
          out);
    for (const flag *each = flags; each < flags + FLAG_COUNT; each++) {
        int width = fprintf(out, "  --%s %s", each->name, each->argument ? each->argument : "");
        fprintf(out, "%*s%s", HELP_COLUMN - width, "", each->help);
        if (each->fallback)
            fprintf(out, " (%s)", each->fallback);
        fputc('\n', out);
    }
    fputs("\nEach flag is also a variable, such as HEADWATER_MAX_QUEUE; the flag wins. Commas\n"
          "separate repeats there. HEADWATER_API_KEY and HEADWATER_READ_KEY hold keys directly.\n",
          out);
}

static bool parse_size(const char *text, uint64_t *bytes) {
    static const char units[] = "KMGT";
    char *end;
    double value = strtod(text, &end);
    const char *unit = *end ? strchr(units, toupper((unsigned char)*end)) : NULL;
    if (unit) {
        value = ldexp(value, 10 * (int)(unit - units + 1));
        end++;
        if (*end == 'i')
            end++;
    }
    if (*end == 'B' || *end == 'b')
        end++;
    if (*end || !(value >= 1 && value < 0x1p62))
        return false;
    *bytes = (uint64_t)value;
    return true;
}

static hw_status append(hw_context *ctx, hw_strings *list, const char *item) {
    const char **items = hw_scratch(ctx, list->count + 1, sizeof *items);
    if (!items)
        return HW_ERR_MEMORY;
    for (size_t i = 0; i < list->count; i++)
        items[i] = list->items[i];
    items[list->count++] = item;
    list->items = items;
    return HW_OK;
}

/* Stores the value and returns NULL, or returns what it should have been. */
static const char *convert(const flag *which, const char *value, void *place) {
    /* In pairs: false, then true. */
    static const char *const truths[] = {"0", "1", "false", "true", "no", "yes", "off", "on", NULL};
    char *end;
    double number = strtod(value, &end);
    bool numeric = end != value && !*end;
    int choice = hw_text_choice(hw_text_of(value), which->choices ? which->choices : truths);
    assert(which->kind != LIST);
    switch (which->kind) {
    case SWITCH:
        *(bool *)place = choice % 2 == 1;
        return choice < 0 ? "true or false" : NULL;
    case COUNT:
        if (!numeric || number != floor(number) || number < (double)which->least ||
            number > (double)which->most)
            return "a whole number within its range";
        *(uint64_t *)place = (uint64_t)number;
        return NULL;
    case SIZE:
        return parse_size(value, place) ? NULL : "a size such as 512M or 4G";
    case SECONDS:
        *(double *)place = number;
        return numeric && number > 0 && number <= 1e6 ? NULL : "seconds, above 0 and up to 1000000";
    case CHOICE:
        *(int *)place = choice;
        return choice < 0 ? which->help : NULL;
    default:
        *(const char **)place = value;
        return *value ? NULL : "something";
    }
}

static hw_status set(hw_context *ctx, hw_config *config, const flag *which, const char *value,
                     const char *variable) {
    void *place = (char *)config + which->offset;
    if (which->kind == LIST)
        return append(ctx, place, value);
    const char *expected = convert(which, value, place);
    if (!expected)
        return HW_OK;
    char range[48] = "";
    if (which->kind == COUNT)
        snprintf(range, sizeof range, " of %lu to %lu", (unsigned long)which->least,
                 (unsigned long)which->most);
    return hw_fail(ctx, HW_ERR_INVALID, "invalid_parameter", "%s%s takes %s%s, not \"%s\".",
                   variable ? "" : "--", variable ? variable : which->name, expected, range, value);
}

static hw_status set_from_environment(hw_context *ctx, hw_config *config, const flag *which) {
    char variable[48];
    snprintf(variable, sizeof variable, "HEADWATER_%s", which->name);
    for (char *letter = variable; *letter; letter++)
        *letter = (char)(*letter == '-' ? '_' : toupper(*letter));
    const char *value = getenv(variable);
    /* Deployments often use HEADWATER_VERSION for an image's tag. */
    if (!value || !*value || which->offset == AT(version) || which->offset == AT(help))
        return which->fallback ? set(ctx, config, which, which->fallback, NULL) : HW_OK;
    if (which->kind != LIST)
        return set(ctx, config, which, value, variable);
    char *copy = hw_scratch(ctx, strlen(value) + 1, 1), *rest;
    if (!copy)
        return HW_ERR_MEMORY;
    memcpy(copy, value, strlen(value) + 1);
    for (char *item = strtok_r(copy, ",", &rest); item; item = strtok_r(NULL, ",", &rest))
        HW_TRY(set(ctx, config, which, item + strspn(item, " "), variable));
    return HW_OK;
}

hw_status hw_config_parse(hw_context *ctx, int argc, char **argv, hw_config *config) {
    *config = (hw_config){.workers = hw_machine_cpus(), .max_memory = hw_machine_memory() / 5 * 4};
    struct option options[FLAG_COUNT + 1] = {{0}};
    for (int i = 0; i < FLAG_COUNT; i++)
        options[i] = (struct option){flags[i].name,
                                     flags[i].argument ? required_argument : optional_argument,
                                     NULL, FIRST_FLAG + i};
    bool given[FLAG_COUNT] = {false};
    for (int found; (found = getopt_long(argc, argv, "+:h", options, NULL)) != -1;) {
        if (found == 'h')
            found = FIRST_FLAG + HELP_FLAG;
        if (found < FIRST_FLAG)
            return hw_fail(ctx, HW_ERR_INVALID, "invalid_parameter", "%.*s %s. See --help.",
                           (int)strcspn(argv[optind - 1], "="), argv[optind - 1],
                           found == ':' ? "needs a value" : "is not a flag");
        given[found - FIRST_FLAG] = true;
        HW_TRY(set(ctx, config, &flags[found - FIRST_FLAG], optarg ? optarg : "true", NULL));
    }
    if (optind < argc)
        return hw_fail(ctx, HW_ERR_INVALID, "invalid_parameter", "%s is not a flag. See --help.",
                       argv[optind]);
    for (int i = 0; i < FLAG_COUNT; i++)
        if (!given[i])
            HW_TRY(set_from_environment(ctx, config, &flags[i]));
    return HW_OK;
}

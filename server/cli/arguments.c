#include "cli/arguments.h"

#include <string.h>
#include <unistd.h>

#include "api/routes.h"

enum {
    NAME_BYTES = 64,
    HELP_COLUMNS = 78
};

static const struct {
    const char *method, *path;
    const char *prefix; /* of the flags that are for this step whatever else takes them */
} steps[HW_STEP_COUNT] = {
    [HW_STEP_GRAPH] = {"PUT", "/v1/graphs/{name}", "graph_"},
    [HW_STEP_HISTORY] = {"POST", "/v1/graphs/{name}/cascades", "history_"},
    [HW_STEP_POSTS] = {"POST", "/v1/graphs/{name}/posts", NULL},
    [HW_STEP_DETECT] = {"POST", "/v1/graphs/{name}/detect", NULL},
};

const char *const hw_command_names[] = {"detect", "trace", "claim", NULL};

/* These need no value. */
static const char *const switches[] = {"explain",    "ongoing",   "header",
                                       "replies",    "merge_ids", "source_listed",
                                       "late_start", "keep_text", NULL};
static const char *const claim_flags[] = {"claim", "include", "exclude", "since", "until", NULL};
static const char *const truths[] = {"true", "false", NULL};

static bool is_among(const char *name, const char *const *names) {
    return names && hw_text_choice(hw_text_of(name), names) >= 0;
}

static const hw_route *route_of(hw_step step) {
    return hw_route_find(steps[step].method, steps[step].path);
}

/* The step that the flag `*name` is for, or HW_STEP_COUNT. A prefix is taken off the name. */
static hw_step step_of(const hw_arguments *arguments, const char **name) {
    static const hw_step detecting[] = {HW_STEP_DETECT, HW_STEP_GRAPH, HW_STEP_COUNT};
    static const hw_step tracing[] = {HW_STEP_POSTS, HW_STEP_DETECT, HW_STEP_GRAPH, HW_STEP_COUNT};
    for (hw_step step = 0; step < HW_STEP_COUNT; step++) {
        const char *prefix = steps[step].prefix;
        if (prefix && strncmp(*name, prefix, strlen(prefix)) == 0) {
            *name += strlen(prefix);
            return is_among(*name, route_of(step)->parameters) ? step : HW_STEP_COUNT;
        }
    }
    if (strcmp(*name, "dry_run") == 0 || strcmp(*name, "file") == 0)
        return HW_STEP_COUNT;
    const hw_step *step = arguments->command == HW_COMMAND_DETECT ? detecting : tracing;
    while (*step != HW_STEP_COUNT && !is_among(*name, route_of(*step)->parameters))
        step++;
    return *step;
}

hw_status hw_call_set(hw_context *ctx, hw_call *call, const char *parameter, const char *value) {
    hw_buffer encoded = {.ctx = ctx};
    for (; *value; value++)
        hw_buffer_format(&encoded, "%%%02X", (unsigned char)*value);
    hw_text text = {encoded.data ? encoded.data : "", encoded.length};
    hw_status status = encoded.failed
                           ? HW_ERR_MEMORY
                           : hw_parameters_add(ctx, &call->parameters, call->route->parameters,
                                               hw_text_of(parameter), text);
    hw_free(encoded.data);
    return status;
}

static hw_status refuse(hw_context *ctx, const char *word, const char *fault) {
    return hw_fail(ctx, HW_ERR_INVALID, "invalid_parameter", "%.*s %s. See --help.",
                   (int)strcspn(word, "="), word, fault);
}

static hw_status set_file(hw_context *ctx, hw_call *call, const char *flag, const char *file) {
    if (call->file)
        return refuse(ctx, flag, "names a second file where one is wanted");
    call->file = file;
    return HW_OK;
}

static hw_status add_word(hw_context *ctx, hw_operands *words, const char *word) {
    HW_TRY(hw_reserve(ctx, (void *)&words->items, &words->capacity, words->count + 1, sizeof word));
    words->items[words->count++] = word;
    return HW_OK;
}

static hw_status set_claim_member(hw_context *ctx, hw_arguments *arguments, const char *flag,
                                  const char *name, const char *value) {
    if (strcmp(name, "include") == 0)
        return add_word(ctx, &arguments->include, value);
    if (strcmp(name, "exclude") == 0)
        return add_word(ctx, &arguments->exclude, value);
    const char **member = strcmp(name, "since") == 0   ? &arguments->since
                          : strcmp(name, "until") == 0 ? &arguments->until
                                                       : &arguments->claim;
    if (*member)
        return refuse(ctx, flag, "is given twice");
    *member = value;
    return HW_OK;
}

/* Whether the word after a flag is its value. */
static bool takes_next(const char *name, const char *next) {
    if (!next || !is_among(name, switches))
        return next != NULL;
    return is_among(next, truths) || strspn(next, "0123456789.") == strlen(next);
}

/* Reads the flag at `**words`, and moves on to its value if that is a word of its own. */
static hw_status read_flag(hw_context *ctx, char ***words, hw_arguments *arguments) {
    const char *flag = **words, *equals = strchr(flag, '=');
    char spelled[NAME_BYTES];
    snprintf(spelled, sizeof spelled, "%.*s", (int)strcspn(flag + 2, "="), flag + 2);
    for (char *dash = spelled; (dash = strchr(dash, '-'));)
        *dash = '_';
    const char *name = spelled;
    bool has_exports = arguments->command != HW_COMMAND_DETECT;
    bool graph = has_exports && strcmp(name, "graph") == 0;
    bool of_claim = is_among(name, claim_flags);
    if (of_claim && !has_exports)
        return refuse(ctx, flag, "is for exports of posts: use headwater claim");
    bool history = strcmp(name, "history") == 0;
    hw_step step = step_of(arguments, &name);
    if (!graph && !history && !of_claim && step == HW_STEP_COUNT)
        return refuse(ctx, flag, "is not a flag");

    const char *value = equals ? equals + 1 : "true";
    if (!equals && takes_next(name, (*words)[1]))
        value = *++*words;
    else if (!equals && !is_among(name, switches))
        return refuse(ctx, flag, "needs a value");
    if (of_claim)
        return set_claim_member(ctx, arguments, flag, name, value);
    if (graph || history)
        return set_file(ctx, &arguments->calls[graph ? HW_STEP_GRAPH : HW_STEP_HISTORY], flag,
                        value);
    return hw_call_set(ctx, &arguments->calls[step], name, value);
}

static hw_status read_file_name(hw_context *ctx, const char *word, hw_arguments *arguments) {
    hw_call *calls = arguments->calls;
    if (arguments->command != HW_COMMAND_DETECT)
        return add_word(ctx, &arguments->exports, word);
    return set_file(ctx, &calls[calls[HW_STEP_GRAPH].file ? HW_STEP_DETECT : HW_STEP_GRAPH], word,
                    word);
}

/* `claim TEXT` and `trace --claim TEXT` are one command. */
static hw_status find_claim(hw_context *ctx, hw_arguments *arguments) {
    hw_operands *exports = &arguments->exports;
    if (arguments->command == HW_COMMAND_CLAIM && !arguments->claim) {
        if (exports->count < 2)
            return refuse(ctx, "claim", "needs the claim, in quotes, and then exports of posts");
        arguments->claim = exports->items[0];
        memmove((void *)exports->items, (void *)(exports->items + 1),
                --exports->count * sizeof *exports->items);
    }
    if (arguments->claim)
        arguments->command = HW_COMMAND_CLAIM;
    else if (arguments->since || arguments->until || arguments->include.count ||
             arguments->exclude.count)
        return refuse(ctx, "trace", "takes --since, --until, --include and --exclude with --claim");
    return HW_OK;
}

static hw_status check_files(hw_context *ctx, const hw_arguments *arguments) {
    const hw_call *calls = arguments->calls;
    if (arguments->command != HW_COMMAND_DETECT && !arguments->exports.count)
        return refuse(ctx, hw_command_names[arguments->command], "needs an export of posts");
    if (arguments->command == HW_COMMAND_DETECT && !calls[HW_STEP_DETECT].file)
        return refuse(ctx, "detect", "needs two files: a graph, and the sharers");
    int piped = 0;
    for (size_t i = 0; i < arguments->exports.count; i++) {
        const char *word = arguments->exports.items[i];
        piped += strcmp(word, "-") == 0 || strncmp(word, "-?", 2) == 0;
    }
    for (hw_step step = 0; step < HW_STEP_COUNT; step++) {
        const hw_call *call = &calls[step];
        if (call->file && strcmp(call->file, "-") == 0)
            piped++;
        if (!call->file && call->parameters.count && step < HW_STEP_POSTS)
            return refuse(ctx, call->parameters.items[0].name, "is for a file that was not named");
    }
    return piped > 1 ? refuse(ctx, "-", "can stand for one file only") : HW_OK;
}

hw_status hw_arguments_parse(hw_context *ctx, int argc, char **argv, hw_arguments *arguments) {
    int command = hw_text_choice(hw_text_of(argv[0]), hw_command_names);
    *arguments = (hw_arguments){.command = (hw_command)command};
    for (hw_step step = 0; step < HW_STEP_COUNT; step++)
        arguments->calls[step].route = route_of(step);
    bool only_files = false;
    for (char **word = argv + 1; word < argv + argc; word++) {
        if (only_files || **word != '-' || strcmp(*word, "-") == 0)
            HW_TRY(read_file_name(ctx, *word, arguments));
        else if (strcmp(*word, "--") == 0)
            only_files = true;
        else if (strcmp(*word, "--json") == 0)
            arguments->json = true;
        else if (strcmp(*word, "--earlier") == 0 && arguments->command == HW_COMMAND_TRACE)
            arguments->all_earlier = true;
        else if (strcmp(*word, "--help") == 0 || strcmp(*word, "-h") == 0)
            arguments->help = true;
        else if ((*word)[1] == '-')
            HW_TRY(read_flag(ctx, &word, arguments));
        else
            return refuse(ctx, *word, "is not a flag");
    }
    if (arguments->help)
        return HW_OK;
    HW_TRY(find_claim(ctx, arguments));
    return check_files(ctx, arguments);
}

hw_status hw_arguments_export(hw_context *ctx, const hw_arguments *arguments, const char *word,
                              hw_call *call) {
    const hw_call *common = &arguments->calls[HW_STEP_POSTS];
    const char *query = access(word, F_OK) == 0 ? NULL : strchr(word, '?');
    size_t length = query ? (size_t)(query - word) : strlen(word);
    char *path = hw_scratch(ctx, length + 1, 1);
    *call = (hw_call){.route = common->route};
    if (!path)
        return HW_ERR_MEMORY;
    snprintf(path, length + 1, "%s", word);
    call->file = path;
    hw_status status = hw_parameters_parse(ctx, &call->parameters, call->route->parameters,
                                           query ? query + 1 : NULL);
    if (status == HW_ERR_INVALID)
        ctx->error.code = "invalid_parameter"; /* a fault of the command line */
    HW_TRY(status);
    for (size_t i = 0; i < common->parameters.count; i++) {
        const char *name = common->parameters.items[i].name;
        if (!hw_parameters_get(&call->parameters, name))
            HW_TRY(hw_call_set(ctx, call, name, common->parameters.items[i].value));
    }
    return HW_OK;
}

void hw_arguments_clear(hw_arguments *arguments) {
    for (hw_step step = 0; step < HW_STEP_COUNT; step++)
        hw_parameters_clear(&arguments->calls[step].parameters);
    hw_free((void *)arguments->exports.items);
    hw_free((void *)arguments->include.items);
    hw_free((void *)arguments->exclude.items);
}

static void list_flags(const hw_arguments *arguments, hw_step step, const char *title, FILE *out) {
    fprintf(out, "\n%s:\n ", title);
    size_t column = 1;
    for (const char *const *each = route_of(step)->parameters; *each; each++) {
        const char *name = *each;
        if (step_of(arguments, &name) != step || is_among(name, claim_flags))
            continue;
        size_t width = strlen(" --") + strlen(name);
        if (column + width > HELP_COLUMNS) {
            fputs("\n ", out);
            column = 1;
        }
        column += width;
        for (fputs(" --", out); *name; name++)
            fputc(*name == '_' ? '-' : *name, out);
    }
    fputc('\n', out);
}

void hw_arguments_usage(const hw_arguments *arguments, FILE *out) {
    static const char *const openings[] = {
        [HW_COMMAND_DETECT] = "Usage: headwater detect [--json] [flags] GRAPH SHARERS\n"
                              "Tells who most likely started the message that SHARERS shared.\n\n",
        [HW_COMMAND_TRACE] =
            "Usage: headwater trace [--json] [flags] EXPORT...\n"
            "Tells who most likely started each message in exports of posts.\n\n"
            "  --claim TEXT    trace only that claim, as headwater claim does\n"
            "  --earlier       look for earlier posts that say the same for every message,\n"
            "                  and not only for the largest; this is much slower\n",
        [HW_COMMAND_CLAIM] =
            "Usage: headwater claim [--json] [flags] TEXT EXPORT...\n"
            "Finds the posts that make a claim, and tells who was first. TEXT is the claim\n"
            "in your own words, a link, or a post's address.\n\n"
            "  --top-k N       show that many posts; 0 for all\n"
            "  --explain       show whole texts, and each post's key\n"
            "  --include KEY   that post makes the claim; repeatable\n"
            "  --exclude KEY   that post does not; repeatable\n"
            "  --since TIME    leave out earlier posts\n"
            "  --until TIME    leave out later posts\n"};
    bool has_exports = arguments->command != HW_COMMAND_DETECT;
    fputs(openings[arguments->command], out);
    if (has_exports)
        fputs("  --graph FILE    who follows whom, if you have that\n", out);
    fputs("  --history FILE  past cascades or posts, to learn from\n"
          "  --late-start    the first sharers are missing too, and not only the source\n"
          "  --json          print the API's JSON\n\n"
          "A file named - is standard input. The other flags are the API's parameters,\n"
          "as in --top-k 3 or --source-listed false; `man headwater` explains the usual\n"
          "ones. With --graph- or --history- before its name, a flag is for that file.\n",
          out);
    if (has_exports) {
        fputs("For one export alone, write a query after it: 'posts.csv?timezone=Asia/Tokyo'.\n",
              out);
        list_flags(arguments, HW_STEP_POSTS, "Reading the exports", out);
    }
    list_flags(arguments, HW_STEP_DETECT,
               has_exports ? "The question" : "The question, and reading the sharers", out);
    list_flags(arguments, HW_STEP_GRAPH, "Reading the graph", out);
}

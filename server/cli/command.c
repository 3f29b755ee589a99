/* A command makes the requests that a client would make of an empty daemon, so its options, checks
 * and answers are the API's. */
#include "cli/command.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "api/body.h"
#include "api/history.h"
#include "cli/local.h"
#include "cli/tables.h"
#include "cli/terminal.h"
#include "log.h"
#include "machine.h"

enum {
    USUAL_POSTS = 5, /* shown of those that make a claim */
    /* A search for earlier posts costs as much as twenty traces, so only the largest messages get
     * one. */
    MESSAGES_SEARCHED = 100
};

typedef struct command {
    hw_arguments arguments;
    hw_local local;
    const char *file;     /* the one being read, to blame for an error */
    hw_warnings warnings; /* still to be told, one of each kind */
    size_t traced, refused;
} command;

static const hw_text no_body = {"", 0};

bool hw_command_exists(const char *name) {
    return hw_text_choice(hw_text_of(name), hw_command_names) >= 0;
}

static void complain(const char *about, const char *kind, const char *message) {
    hw_progress_erase();
    fputs("headwater: ", stderr);
    if (about) {
        hw_terminal_print(stderr, hw_text_of(strcmp(about, "-") == 0 ? "standard input" : about));
        fputs(": ", stderr);
    }
    fputs(kind, stderr);
    hw_terminal_print(stderr, hw_text_of(message));
    fputc('\n', stderr);
}

static void keep_warnings(command *self, const json_t *reply) {
    const json_t *warnings = json_object_get(reply, "warnings");
    for (size_t i = 0; i < json_array_size(warnings); i++) {
        const json_t *warning = json_array_get(warnings, i);
        hw_warn(&self->warnings, json_string_value(json_object_get(warning, "code")), "%s",
                json_string_value(json_object_get(warning, "message")));
    }
}

static void tell_warnings(command *self, const char *about) {
    for (uint32_t i = 0; i < self->warnings.count; i++)
        complain(about, "warning: ", self->warnings.items[i].message);
    self->warnings.count = 0;
}

static void show_learning(void *state, double share) {
    (void)state;
    hw_progress_bar("learning", share);
}

static hw_status ask(hw_context *ctx, command *self, const hw_call *call, hw_text body,
                     hw_text *text, json_t **reply) {
    self->file = call->file;
    HW_TRY(hw_local_call(ctx, &self->local, call, body, text));
    self->file = NULL;
    return hw_body_parse(ctx, *text, reply);
}

static hw_status send_file(hw_context *ctx, command *self, const hw_call *call) {
    hw_text text;
    json_t *reply;
    if (!call->file)
        return HW_OK;
    HW_TRY(ask(ctx, self, call, no_body, &text, &reply));
    keep_warnings(self, reply);
    tell_warnings(self, call->file);
    hw_scratch_release(ctx, (hw_mark){0});
    return HW_OK;
}

/* Sends each file but the sharers'. Posts come before history, since they need no graph. */
static hw_status upload(hw_context *ctx, command *self) {
    const hw_arguments *arguments = &self->arguments;
    HW_TRY(send_file(ctx, self, &arguments->calls[HW_STEP_GRAPH]));
    for (size_t i = 0; i < arguments->exports.count; i++) {
        hw_call call;
        hw_status status = hw_arguments_export(ctx, arguments, arguments->exports.items[i], &call);
        if (status == HW_OK)
            status = send_file(ctx, self, &call);
        hw_parameters_clear(&call.parameters);
        HW_TRY(status);
    }
    return send_file(ctx, self, &arguments->calls[HW_STEP_HISTORY]);
}

/* Asks the command's question. `request` is its body, or NULL if that is a file. */
static hw_status question(hw_context *ctx, command *self, const json_t *request, hw_text *text,
                          json_t **answer) {
    hw_buffer body = {.ctx = ctx};
    hw_status status = request ? hw_reply_json(ctx, &body, request) : HW_OK;
    if (status == HW_OK)
        status = ask(ctx, self, &self->arguments.calls[HW_STEP_DETECT],
                     request ? (hw_text){body.data, body.length} : no_body, text, answer);
    hw_free(body.data);
    return status;
}

static json_t *json_of_words(const hw_operands *words) {
    json_t *array = words->count ? json_array() : NULL;
    for (size_t i = 0; i < words->count; i++)
        json_array_append_new(array, hw_json_of_string(words->items[i]));
    return array;
}

static json_t *json_of_claim(const hw_arguments *arguments) {
    return json_pack("{s:o, s:o*, s:o*, s:o*, s:o*}", "text", hw_json_of_string(arguments->claim),
                     "include", json_of_words(&arguments->include), "exclude",
                     json_of_words(&arguments->exclude), "since",
                     arguments->since ? hw_json_of_string(arguments->since) : NULL, "until",
                     arguments->until ? hw_json_of_string(arguments->until) : NULL);
}

/* For `detect` and `claim`, which have one answer. */
static hw_status answer_once(hw_context *ctx, command *self) {
    const hw_arguments *arguments = &self->arguments;
    const hw_parameters *asked = &arguments->calls[HW_STEP_DETECT].parameters;
    hw_json_begin(ctx);
    json_t *request =
        arguments->claim ? json_pack("{s:o}", "claim", json_of_claim(arguments)) : NULL;
    if (arguments->claim && !request)
        return HW_ERR_MEMORY;
    hw_text text;
    json_t *answer;
    HW_TRY(question(ctx, self, request, &text, &answer));
    hw_progress_erase();
    keep_warnings(self, answer);
    tell_warnings(self, NULL);
    if (arguments->json) {
        hw_terminal_print(stdout, text);
        putchar('\n');
    } else if (arguments->claim) {
        const char *top_k = hw_parameters_get(asked, "top_k");
        const char *explain = hw_parameters_get(asked, "explain");
        hw_print_claim(answer, top_k ? strtoul(top_k, NULL, 10) : USUAL_POSTS,
                       explain && strcmp(explain, "true") == 0);
    } else {
        hw_print_answer(answer);
    }
    return HW_OK;
}

/* As in a batch, a message that cannot be answered has a problem in its place. */
static hw_status refuse_message(hw_context *ctx, command *self, const char *id) {
    complain(id, "", ctx->error.detail);
    self->refused++;
    if (!self->arguments.json)
        return HW_OK;
    hw_buffer problem = {.ctx = ctx};
    hw_json_begin(ctx);
    hw_status status = hw_reply_json(ctx, &problem, hw_json_of_problem(&ctx->error));
    hw_terminal_print(stdout, (hw_text){problem.data, problem.length});
    hw_free(problem.data);
    return status;
}

static hw_status trace_message(hw_context *ctx, command *self, hw_text cascade) {
    hw_json_begin(ctx);
    json_t *id = hw_json_of_text(cascade), *request = json_pack("{s:O}", "cascade", id);
    if (!request)
        return HW_ERR_MEMORY;
    hw_text text;
    json_t *answer;
    hw_status status = question(ctx, self, request, &text, &answer);
    if (status != HW_OK && status != HW_ERR_UNPROCESSABLE)
        return status;
    if (isatty(STDOUT_FILENO))
        hw_progress_erase();
    if (self->arguments.json)
        fputs(self->traced ? ",\n" : "{\"results\":[\n", stdout);
    else if (!self->traced)
        hw_print_message_heading();
    self->traced++;
    if (status != HW_OK)
        return refuse_message(ctx, self, json_string_value(id));
    if (self->arguments.json)
        hw_terminal_print(stdout, text);
    else
        hw_print_message(answer);
    keep_warnings(self, answer);
    return HW_OK;
}

typedef struct message {
    hw_text id;
    uint64_t sharers, tie;
} message;

/* The order of the API's list of cascades. */
static int largest_first(const void *left, const void *right) {
    const message *one = left, *other = right;
    if (one->sharers != other->sharers)
        return one->sharers > other->sharers ? -1 : 1;
    return (one->tie > other->tie) - (one->tie < other->tie);
}

/* Each page of the API's list looks at every cascade, so they are sorted here, once. */
static hw_status trace_all(hw_context *ctx, command *self, const hw_history *history) {
    size_t count = 0;
    message *messages = hw_scratch(ctx, hw_history_count(history), sizeof *messages);
    if (!messages)
        return HW_ERR_MEMORY;
    for (uint32_t cascade = 0; cascade < hw_history_end(history); cascade++) {
        if (!hw_history_holds(history, cascade))
            continue;
        hw_cascade_summary summary = hw_history_summarise(history, cascade);
        messages[count++] = (message){summary.id, summary.sharers, hw_api_tie(summary.id)};
    }
    qsort(messages, count, sizeof *messages, largest_first);
    hw_mark mark = hw_scratch_mark(ctx);
    for (size_t i = 0; i < count; i++) {
        if (i == MESSAGES_SEARCHED && !self->arguments.all_earlier) {
            self->arguments.calls[HW_STEP_DETECT].skips_earlier = true;
            hw_warn(&self->warnings, "earlier_not_searched",
                    "Earlier posts that say the same were looked for only for the %d largest "
                    "messages. --earlier looks for all, which is much slower.",
                    MESSAGES_SEARCHED);
        }
        HW_TRY(trace_message(ctx, self, messages[i].id));
        hw_scratch_release(ctx, mark);
        hw_progress_bar("tracing", (double)(i + 1) / (double)count);
    }
    return HW_OK;
}

static hw_status trace(hw_context *ctx, command *self) {
    hw_entry *entry;
    HW_TRY(hw_catalog_acquire(ctx, self->local.service.catalog, HW_LOCAL_GRAPH, &entry));
    hw_status status = trace_all(ctx, self, entry->network.history);
    hw_entry_release(entry);
    HW_TRY(status);
    hw_progress_erase();
    if (self->arguments.json)
        puts(self->traced ? "\n]}" : "{\"results\":[]}");
    fflush(stdout);
    tell_warnings(self, "some messages");
    return HW_OK;
}

static hw_status run(hw_context *ctx, command *self) {
    HW_TRY(hw_local_open(ctx, &self->local));
    HW_TRY(upload(ctx, self));
    return self->arguments.command == HW_COMMAND_TRACE ? trace(ctx, self) : answer_once(ctx, self);
}

static int fail(const command *self, const hw_error *error) {
    bool usage =
        strcmp(error->code, "invalid_parameter") == 0 || strcmp(error->code, "unknown_method") == 0;
    char line[32] = "";
    if (error->line)
        snprintf(line, sizeof line, "line %" PRIu64 ": ", error->line);
    complain(usage ? NULL : self->file, line, error->detail);
    return usage ? HW_EXIT_USAGE : EXIT_FAILURE;
}

int hw_command_run(int argc, char **argv) {
    static command self;
    hw_memory memory = hw_machine_budget(hw_machine_memory() / 5 * 4);
    hw_context ctx;
    hw_context_init(&ctx, &memory);
    ctx.progress = show_learning;
    hw_log_configure(HW_LOG_ERROR, false);
    hw_status status = hw_arguments_parse(&ctx, argc, argv, &self.arguments);
    if (status == HW_OK && self.arguments.help)
        hw_arguments_usage(&self.arguments, stdout);
    else if (status == HW_OK)
        status = run(&ctx, &self);
    int exit_status = status == HW_OK ? EXIT_SUCCESS : fail(&self, &ctx.error);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        complain("standard output", "", strerror(errno));
        exit_status = EXIT_FAILURE;
    }
    hw_local_close(&self.local);
    hw_arguments_clear(&self.arguments);
    hw_context_destroy(&ctx);
    return self.refused ? EXIT_FAILURE : exit_status;
}

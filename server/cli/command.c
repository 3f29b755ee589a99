/* A command makes the requests that a client would make of an empty daemon, so its options, checks
 * and answers are the API's. */
#include "cli/command.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "api/body.h"
#include "api/routes.h"
#include "cli/local.h"
#include "cli/progress.h"
#include "cli/tables.h"
#include "cli/terminal.h"
#include "http/problem.h"
#include "log.h"
#include "machine.h"

typedef struct command {
    hw_arguments arguments;
    hw_local local;
    const char *file;     /* the one being read, to blame for an error */
    hw_warnings warnings; /* still to be told, one of each kind */
    size_t traced, refused;
} command;

static const hw_text no_body = {"", 0};

bool hw_command_exists(const char *name) {
    return strcmp(name, "detect") == 0 || strcmp(name, "trace") == 0;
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

/* Sends each file but the sharers', and gives the number of cascades that they hold. */
static hw_status upload(hw_context *ctx, command *self, double *cascades) {
    const hw_call *calls = self->arguments.calls;
    /* Posts come before history, since they need no graph to be there. */
    const hw_step order[] = {HW_STEP_GRAPH, HW_STEP_POSTS, HW_STEP_HISTORY};
    for (size_t i = 0; i < sizeof order / sizeof *order; i++) {
        const hw_call *call = &calls[order[i]];
        hw_text text;
        json_t *reply;
        if (!call->file)
            continue;
        HW_TRY(ask(ctx, self, call, no_body, &text, &reply));
        keep_warnings(self, reply);
        tell_warnings(self, call->file);
        *cascades = json_number_value(json_object_get(reply, "cascades"));
        hw_scratch_release(ctx, (hw_mark){0});
    }
    return HW_OK;
}

static hw_status detect(hw_context *ctx, command *self) {
    hw_text text;
    json_t *answer;
    HW_TRY(ask(ctx, self, &self->arguments.calls[HW_STEP_DETECT], no_body, &text, &answer));
    hw_progress_erase();
    keep_warnings(self, answer);
    tell_warnings(self, NULL);
    if (self->arguments.json) {
        hw_terminal_print(stdout, text);
        putchar('\n');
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
    hw_problem_open(&problem, NULL, &ctx->error, hw_problem_status(&ctx->error));
    hw_buffer_string(&problem, "}");
    hw_terminal_print(stdout, (hw_text){problem.data, problem.length});
    hw_free(problem.data);
    return problem.failed ? HW_ERR_MEMORY : HW_OK;
}

static hw_status trace_message(hw_context *ctx, command *self, json_t *id) {
    hw_buffer body = {.ctx = ctx};
    hw_json_begin(ctx);
    hw_status status = hw_reply_json(ctx, &body, json_pack("{s:O}", "cascade", id));
    hw_text text;
    json_t *answer;
    if (status == HW_OK)
        status = ask(ctx, self, &self->arguments.calls[HW_STEP_DETECT],
                     (hw_text){body.data, body.length}, &text, &answer);
    hw_free(body.data);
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

/* Traces the page of messages that follows `*after`, and moves that on; to NULL after the last. */
static hw_status trace_page(hw_context *ctx, command *self, double total, const char **after) {
    hw_call list = {.route = hw_route_find("GET", "/v1/graphs/{name}/cascades")};
    hw_text text;
    json_t *page;
    hw_status status = hw_call_set(ctx, &list, "format", "summary");
    if (status == HW_OK && *after)
        status = hw_call_set(ctx, &list, "after", *after);
    hw_scratch_release(ctx, (hw_mark){0});
    if (status == HW_OK)
        status = ask(ctx, self, &list, no_body, &text, &page);
    hw_parameters_clear(&list.parameters);
    HW_TRY(status);
    const json_t *cascades = json_object_get(page, "cascades");
    hw_mark mark = hw_scratch_mark(ctx);
    for (size_t i = 0; i < json_array_size(cascades); i++) {
        HW_TRY(trace_message(ctx, self, json_object_get(json_array_get(cascades, i), "id")));
        hw_scratch_release(ctx, mark);
        hw_progress_bar("tracing", (double)self->traced / total);
    }
    *after = json_string_value(json_object_get(page, "next"));
    return HW_OK;
}

static hw_status trace(hw_context *ctx, command *self, double total) {
    const char *after = NULL;
    do {
        HW_TRY(trace_page(ctx, self, total, &after));
    } while (after);
    hw_progress_erase();
    if (self->arguments.json)
        puts(self->traced ? "\n]}" : "{\"results\":[]}");
    fflush(stdout);
    tell_warnings(self, "some messages");
    return HW_OK;
}

static hw_status run(hw_context *ctx, command *self) {
    double cascades = 0;
    HW_TRY(hw_local_open(ctx, &self->local));
    HW_TRY(upload(ctx, self, &cascades));
    return self->arguments.trace ? trace(ctx, self, cascades) : detect(ctx, self);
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
    hw_memory memory = {.limit = hw_machine_memory() / 5 * 4};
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

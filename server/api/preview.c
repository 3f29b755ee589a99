/* The real readers run, so a preview cannot differ from what a write would do. A file that cannot
 * be read is still a preview: it has the error, and the columns to choose from. */
#include "api/preview.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "api/options.h"
#include "api/query.h"
#include "api/values.h"
#include "headwater/posts.h"
#include "headwater/preview.h"

enum {
    SAMPLE_ROWS = 6,
    WORDS_BYTES = 400
};

const char *const hw_preview_parameters[] = {"kind",        "partial",           "column",
                                             "time_column", HW_GRAPH_PARAMETERS, NULL};

typedef struct preview {
    hw_context *ctx;
    hw_text file;
    hw_file_kind kind; /* what it looks like */
    hw_read_options options;
    hw_read_notes notes;
    hw_warnings warnings;
    json_t *reply, *sample;
} preview;

static const char *next_string(const hw_buffer *list, size_t *at) {
    const char *string = list->data + *at;
    *at += strlen(string) + 1;
    return string;
}

static void set_text(json_t *object, const char *key, hw_text text) {
    if (text.length)
        json_object_set_new(object, key, hw_json_of_text(text));
}

static json_t *add_row(preview *shown, const char *words) {
    json_t *row = json_pack("{s:o}", "words", hw_json_of_string(words));
    json_array_append(shown->sample, row);
    return row;
}

static hw_text spell(double seconds, char room[HW_TIME_BYTES]) {
    return isnan(seconds) ? hw_text_of("") : hw_time_spell(seconds, room);
}

static void add_sharer(preview *shown, const hw_sharer *sharer, hw_text message) {
    char words[WORDS_BYTES], spelled[HW_TIME_BYTES];
    hw_text time = spell(sharer->time, spelled);
    hw_text object = sharer->via.length ? sharer->via : message;
    snprintf(words, sizeof words, "%.*s %s %.*s%s%.*s", HW_QUOTE(sharer->id),
             sharer->via.length ? "reshared" : "shared", HW_QUOTE(object),
             time.length ? " at " : "", HW_QUOTE(time));
    json_t *row = add_row(shown, words);
    set_text(row, "account", sharer->id);
    set_text(row, "time", time);
    set_text(row, "via", sharer->via);
}

static hw_status show_edges(preview *shown) {
    hw_graph *graph;
    const hw_buffer *edges = &shown->notes.edges;
    HW_TRY(hw_graph_read(shown->ctx, hw_source_of(&shown->file), &shown->options, &graph));
    hw_direction direction = hw_graph_summarise(graph).direction;
    json_object_set_new(shown->reply, "direction", json_string(hw_direction_names[direction]));
    for (size_t at = 0; at < edges->length && !edges->failed;) {
        hw_text sender = hw_text_of(next_string(edges, &at));
        hw_text receiver = hw_text_of(next_string(edges, &at));
        char words[WORDS_BYTES];
        snprintf(words, sizeof words,
                 direction == HW_DIRECTION_BOTH ? "messages pass both ways between %.*s and %.*s"
                                                : "messages pass from %.*s to %.*s",
                 HW_QUOTE(sender), HW_QUOTE(receiver));
        json_t *row = add_row(shown, words);
        set_text(row, "via", sender);
        set_text(row, "account", receiver);
    }
    hw_warn_all(&shown->warnings, hw_graph_warnings(graph));
    hw_graph_release(graph);
    for (const hw_warning *warning = shown->warnings.items;
         warning < shown->warnings.items + shown->warnings.count; warning++)
        if (strcmp(warning->code, "direction_assumed") == 0)
            set_text(shown->reply, "direction_note", hw_text_of(warning->message));
    return HW_OK;
}

static hw_status read_sharers(preview *shown, hw_query *query) {
    hw_context *ctx = shown->ctx;
    const hw_read_options *options = &shown->options;
    hw_sharer *sharers = NULL;
    if (shown->kind == HW_FILE_SHARERS && shown->notes.format &&
        strcmp(shown->notes.format, "json") == 0) {
        hw_text text;
        HW_TRY(hw_body_decode(ctx, shown->file, options, &text, &shown->warnings));
        return hw_query_of_json(ctx, text, NULL, query, &shown->warnings);
    }
    HW_TRY(hw_sharers_read(ctx, shown->file, options, &sharers, &query->active_count,
                           &shown->warnings));
    query->active = sharers;
    return HW_OK;
}

static hw_status show_sharers(preview *shown) {
    hw_query query = {0};
    HW_TRY(read_sharers(shown, &query));
    for (size_t i = 0; i < query.active_count && i < SAMPLE_ROWS; i++)
        add_sharer(shown, &query.active[i], hw_text_of("it"));
    return HW_OK;
}

static hw_status show_cascades(preview *shown) {
    const uint32_t most_of_each = SAMPLE_ROWS / 2;
    hw_history *history;
    HW_TRY(hw_history_read(shown->ctx, hw_source_of(&shown->file), &shown->options, &history,
                           &shown->warnings));
    hw_status status = HW_OK;
    for (uint32_t cascade = 0;
         cascade < hw_history_count(history) && cascade < 2 && status == HW_OK; cascade++) {
        hw_cascade_summary summary = hw_history_summarise(history, cascade);
        const hw_sharer *sharers = hw_history_sharers(shown->ctx, history, cascade);
        status = sharers ? HW_OK : HW_ERR_MEMORY;
        for (uint32_t i = 0; sharers && i < summary.sharers && i < most_of_each; i++)
            add_sharer(shown, &sharers[i], summary.id);
    }
    hw_history_release(history);
    return status;
}

static void add_post(preview *shown, const hw_post_sample *post) {
    char words[HW_POST_WORDS_BYTES], spelled[HW_TIME_BYTES];
    hw_text time = spell(post->time, spelled);
    json_t *row = add_row(shown, hw_post_sample_words(post, time, words).data);
    set_text(row, "account", post->account);
    set_text(row, "time", time);
    set_text(row, "via", post->via);
    set_text(row, "kind", hw_text_of(hw_post_kind_names[post->kind]));
    set_text(row, "post", post->post);
    set_text(row, "parent", post->parent);
    set_text(row, "link", post->link);
    set_text(row, "text", post->text);
}

static hw_status show_posts(preview *shown) {
    hw_posts *posts = NULL;
    hw_posts_outline outline = {0};
    hw_status status = hw_posts_read(shown->ctx, hw_source_of(&shown->file), &shown->options,
                                     &posts, &outline, &shown->warnings);
    json_t *headings = json_object_get(shown->reply, "headings");
    for (size_t i = 0; i < outline.heading_count; i++)
        json_array_append_new(headings, hw_json_of_text(outline.headings[i]));
    for (size_t i = 0; i < outline.sample_count && status == HW_OK; i++)
        add_post(shown, &outline.samples[i]);
    hw_posts_release(posts);
    return status;
}

static json_t *json_of_strings(const hw_buffer *list) {
    json_t *array = json_array();
    for (size_t at = 0; at < list->length;)
        json_array_append_new(array, hw_json_of_string(next_string(list, &at)));
    return array;
}

static hw_status add_notes(preview *shown) {
    const hw_read_notes *notes = &shown->notes;
    json_t *reply = shown->reply;
    if (notes->sheets.failed || notes->headings.failed || notes->columns.failed ||
        notes->edges.failed)
        return hw_fail(shown->ctx, HW_ERR_MEMORY, "out_of_memory",
                       "There is no memory left for a preview. Try again later.");
    set_text(reply, "format", hw_text_of(notes->format ? notes->format : "unknown"));
    if (!json_array_size(json_object_get(reply, "headings")))
        json_object_set_new(reply, "headings", json_of_strings(&notes->headings));
    if (notes->sheets.length)
        json_object_set_new(reply, "sheets", json_of_strings(&notes->sheets));
    for (size_t at = 0; at < notes->columns.length;) {
        const char *role = next_string(&notes->columns, &at);
        set_text(json_object_get(reply, "columns"), role,
                 hw_text_of(next_string(&notes->columns, &at)));
    }
    json_object_set_new(reply, "warnings", hw_json_of_warnings(&shown->warnings));
    return HW_OK;
}

/* A fault of the file or of a choice, and not of the server. */
static bool is_refusal(hw_status status) {
    return status == HW_ERR_INVALID || status == HW_ERR_UNPROCESSABLE ||
           status == HW_ERR_UNSUPPORTED || status == HW_ERR_TOO_LARGE;
}

/* What was cut from a file may tell the day from the month, so its first part need not. */
static hw_status read_part(preview *shown, hw_status (*reader)(preview *)) {
    hw_context *ctx = shown->ctx;
    hw_text file = shown->file; /* reading uses it up */
    hw_status status = reader(shown);
    if (status != HW_ERR_INVALID || !shown->options.partial || shown->options.date_order ||
        strcmp(ctx->error.code, "invalid_time") != 0)
        return status;
    json_array_clear(json_object_get(shown->reply, "headings"));
    shown->notes.sheets.length = 0;
    shown->file = file;
    shown->options.date_order = "dmy";
    HW_TRY(reader(shown));
    hw_warn(&shown->warnings, "date_order_assumed",
            "No date in this part of the file tells the day from the month, so they are shown with "
            "the day first. A later row may tell.");
    return HW_OK;
}

/* Text that was cut may end within a character. Compressed files and UTF-16 have zero bytes. */
static hw_text without_last_word(hw_text file) {
    enum {
        LOOKED_AT = 4096
    };
    if (!file.length || memchr(file.data, 0, file.length < LOOKED_AT ? file.length : LOOKED_AT))
        return file;
    while (file.length && file.data[file.length - 1] & 0x80)
        file.length--;
    return file;
}

static hw_status show(preview *shown, int chosen_kind, hw_buffer *out) {
    static hw_status (*const readers[])(preview *) = {[HW_FILE_POSTS] = show_posts,
                                                      [HW_FILE_EDGES] = show_edges,
                                                      [HW_FILE_CASCADES] = show_cascades,
                                                      [HW_FILE_SHARERS] = show_sharers};
    hw_context *ctx = shown->ctx;
    hw_status status = hw_file_recognise(ctx, shown->file, &shown->options, &shown->kind);
    hw_file_kind kind = chosen_kind < 0 ? shown->kind : (hw_file_kind)chosen_kind;
    hw_json_begin(ctx);
    shown->sample = json_array();
    shown->reply = json_pack("{s:s, s:[], s:{}, s:O}", "kind", hw_file_kind_names[kind], "headings",
                             "columns", "sample", shown->sample);
    if (status == HW_OK) {
        shown->notes.sheets.length = 0; /* the reader notes them again */
        status = read_part(shown, readers[kind]);
    }
    if (status != HW_OK && !is_refusal(status))
        return status;
    hw_error error = ctx->error;
    HW_TRY(add_notes(shown));
    if (status != HW_OK)
        json_object_set_new(shown->reply, "error", hw_json_of_problem(&error));
    return hw_reply_json(ctx, out, shown->reply);
}

hw_status hw_api_preview(hw_context *ctx, hw_request *request) {
    const char *kind = hw_parameters_get(&request->parameters, "kind");
    int chosen_kind = kind ? hw_text_choice(hw_text_of(kind), hw_file_kind_names) : -1;
    if (kind && chosen_kind < 0)
        return hw_option_refuse(ctx, "kind", kind, "posts, edges, cascades or sharers");
    preview shown = {.ctx = ctx,
                     .file = request->body,
                     .options = hw_options_of(request),
                     .notes = {.sheets = {.ctx = ctx},
                               .headings = {.ctx = ctx},
                               .columns = {.ctx = ctx},
                               .edges = {.ctx = ctx}}};
    shown.options.notes = &shown.notes;
    HW_TRY(hw_option_flag(ctx, "partial", hw_parameters_get(&request->parameters, "partial"),
                          &shown.options.partial));
    if (shown.options.partial)
        shown.file = without_last_word(shown.file);
    hw_status status = show(&shown, chosen_kind, &request->reply.body);
    hw_free(shown.notes.sheets.data);
    hw_free(shown.notes.headings.data);
    hw_free(shown.notes.columns.data);
    hw_free(shown.notes.edges.data);
    return status;
}

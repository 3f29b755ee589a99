/* Posts in JSON or JSON Lines, a token at a time. Any value at the top may be a post, a list of
 * posts, or a page that holds such lists under names such as "data" or "messages".
 *
 * A large file with many values at its top is read in waves. In each, a borrowed thread parses one
 * stretch of the file into rows, while this thread collects the rows of the stretch before it and
 * receives the one after. Rows reach the collector in the file's order either way. */
#include <string.h>

#include "formats/posts/interpret.h"
#include "formats/posts/paths.h"
#include "formats/posts/readers.h"
#include "formats/text/json.h"

enum {
    SURVEYED_BYTES = 256 << 10, /* some dozens of the largest posts */
    STRETCH_BYTES = 512 << 10 /* about a millisecond of work, which is worth waking a thread for */
};

typedef struct walker {
    hw_json json;
    hw_paths paths;
    hw_post_reader *reader;            /* where rows go; NULL in a survey, and in a wave */
    hw_buffer *saved;                  /* where they go in a wave */
    hw_post_row *rows[HW_MAX_NESTING]; /* of pages and posts, one within another */
    hw_post_row *row;                  /* the innermost */
    size_t depth;                      /* how many are open */
    hw_text first_list; /* the first key at the top whose value is a list of objects */
    uint64_t objects;   /* how many have been read as posts or pages */
    bool context;       /* within HW_HOLDS_CONTEXT */
    bool stopped;       /* a preview has enough, and the failure is none */
} walker;

static hw_status read_posts(walker *work, hw_path_holds holds);
static hw_status read_value(walker *work, hw_path *path);

static inline void take_scalar(walker *work, hw_path *path) {
    static const hw_path_value sorts[] = {[HW_JSON_NOT_FINITE] = HW_LEAF_NULL,
                                          [HW_JSON_TRUE] = HW_LEAF_TRUE,
                                          [HW_JSON_FALSE] = HW_LEAF_FALSE,
                                          [HW_JSON_NULL] = HW_LEAF_NULL};
    if (path->has_values && path->binding.slot == HW_SLOTS && work->paths.layout)
        return;
    if (path->binding.part == HW_PART_POST && path->binding.slot != HW_SLOTS && work->reader)
        hw_collector_expect(work->reader->collector, work->json.text);
    hw_paths_take(&work->paths, path, sorts[work->json.kind], work->json.text, work->row);
}

/* Moves to the value of the next member, or sets `*path` to NULL at the object's end. */
static hw_status next_member(walker *work, hw_path *parent, hw_path **path) {
    for (;;) {
        HW_TRY(hw_json_next(&work->json));
        *path = NULL;
        if (work->json.kind == HW_JSON_CLOSE)
            return HW_OK;
        HW_TRY(hw_paths_find(&work->paths, parent, work->json.text, path));
        HW_TRY(hw_json_next(&work->json));
        if (*path)
            return HW_OK;
        HW_TRY(hw_json_skip(&work->json));
    }
}

/* NOLINTBEGIN(misc-no-recursion): HW_MAX_NESTING bounds the depth */
static hw_status read_members(walker *work, hw_path *parent) {
    for (hw_path **guess = &parent->first;;) {
        hw_path *path = *guess;
        bool guessed = false;
        if (path)
            HW_TRY(hw_json_guess_member(&work->json, path->key, &guessed));
        if (!guessed) {
            HW_TRY(next_member(work, parent, &path));
            if (!path)
                return HW_OK;
            *guess = path;
        }
        guess = &path->next;
        if (work->json.kind == HW_JSON_OBJECT || work->json.kind == HW_JSON_ARRAY)
            HW_TRY(read_value(work, path));
        else
            take_scalar(work, path);
    }
}

static hw_status read_items(walker *work, hw_path *path) {
    for (;;) {
        HW_TRY(hw_json_next(&work->json));
        if (work->json.kind == HW_JSON_CLOSE)
            return HW_OK;
        if (work->json.kind == HW_JSON_OBJECT && work->json.depth == 3 && !work->first_list.length)
            work->first_list = path->text;
        HW_TRY(read_value(work, path));
    }
}

static hw_status read_value(walker *work, hw_path *path) {
    hw_json_kind kind = work->json.kind;
    if (kind != HW_JSON_OBJECT && kind != HW_JSON_ARRAY) {
        take_scalar(work, path);
        return HW_OK;
    }
    if (!hw_path_is_wanted(path, work->row))
        return hw_json_skip(&work->json);
    /* A survey names the lists too, since some tools are known by them. */
    if (!work->paths.layout)
        path->has_values |=
            kind == HW_JSON_ARRAY ? path->holds == HW_HOLDS_POSTS : path->holds >= HW_HOLDS_POSTS;
    if (kind == HW_JSON_ARRAY)
        return read_items(work, path);
    if (path->holds >= HW_HOLDS_POSTS)
        return read_posts(work, path->holds);
    HW_TRY(read_members(work, path));
    hw_path_leave(path, work->row);
    return HW_OK;
}

static hw_status save_row(walker *work, hw_post_row *row, hw_path_holds holds) {
    if (holds != HW_HOLDS_ACCOUNTS)
        hw_post_row_interpret(row, work->paths.layout);
    row->meaning.of_account = holds == HW_HOLDS_ACCOUNTS;
    row->meaning.context = holds == HW_HOLDS_CONTEXT;
    hw_post_row_save(row, work->saved);
    return row->failed || work->saved->failed ? HW_ERR_MEMORY : HW_OK;
}

/* An object that names no account is a post only if it has a time or a text, and is no page. A page
 * that names only an account is about whose posts it holds. */
static hw_status finish_row(walker *work, hw_post_row *row, hw_path_holds holds, bool page) {
    hw_post_reader *reader = work->reader;
    const hw_shape *shape = work->paths.layout->shape;
    hw_text *own = row->values[HW_SLOT_OWN];
    bool has_account = hw_post_has_account(own);
    if (row->failed)
        return HW_ERR_MEMORY;
    if (shape->holds >= HW_SHAPE_RESHARERS) {
        if (has_account)
            return hw_post_reader_list(reader, row);
        return page && !work->depth ? hw_post_reader_end_list(reader, row) : HW_OK;
    }
    if (holds == HW_HOLDS_ACCOUNTS)
        return reader ? hw_post_reader_add_account(reader, row) : save_row(work, row, holds);
    if (hw_post_row_has(row, HW_SLOT_OWNER))
        return hw_post_reader_add_owner(reader, row);
    bool bare = !own[HW_PART_TIME].length && !own[HW_PART_TEXT].length;
    if (!own[HW_PART_DELETED].length &&
        (has_account ? page && bare && !own[HW_PART_POST].length : page || bare))
        return HW_OK;
    if (shape->pages_are_chats && work->depth)
        hw_post_row_set(row, HW_SLOT_OWN, HW_PART_CHAT,
                        work->row->values[HW_SLOT_OWN][HW_PART_POST]);
    if (!reader)
        return save_row(work, row, holds);
    HW_TRY(hw_post_reader_add(reader, row, holds == HW_HOLDS_CONTEXT));
    work->stopped = hw_post_reader_has_enough(reader);
    return work->stopped ? HW_ERR_INVALID : HW_OK;
}

/* Reads the object that has just opened as a post or a page. */
static hw_status read_posts(walker *work, hw_path_holds holds) {
    hw_post_row *outer = work->row, *row = work->rows[work->depth];
    if (work->paths.layout && !row) {
        row = work->rows[work->depth] = hw_post_row_create(work->paths.ctx);
        if (!row)
            return HW_ERR_MEMORY;
    }
    if (row) {
        hw_post_row_clear(row);
        row->line = work->json.input->line;
    }
    bool outer_context = work->context;
    uint64_t before = ++work->objects;
    work->context |= holds == HW_HOLDS_CONTEXT;
    if (work->context && holds == HW_HOLDS_POSTS)
        holds = HW_HOLDS_CONTEXT;
    work->depth++;
    work->row = row;
    HW_TRY(read_members(work, &work->paths.root));
    work->row = outer;
    work->depth--;
    work->context = outer_context;
    return row ? finish_row(work, row, holds, work->objects > before) : HW_OK;
}

/* NOLINTEND(misc-no-recursion) */

/* Lists at the top hold posts, however they are nested. */
static hw_status read_all(walker *work) {
    for (;;) {
        HW_TRY(hw_json_next(&work->json));
        if (work->json.kind == HW_JSON_END)
            return HW_OK;
        if (work->json.kind == HW_JSON_OBJECT)
            HW_TRY(read_posts(work, HW_HOLDS_POSTS));
    }
}

/* Begins the layout from a copy of the window, as far as that goes or is JSON. `known` is NULL, or
 * the shape whose lists are to be read as such. */
static hw_status survey_window(const hw_input *input, const hw_read_options *options,
                               const hw_shape *known, hw_text list, hw_post_layout *layout,
                               hw_text *first_list) {
    hw_context *ctx = input->ctx;
    hw_text window = hw_input_window(input);
    char *copy = hw_scratch(ctx, window.length + HW_INPUT_PADDING, 1);
    if (!copy)
        return HW_ERR_MEMORY;
    memset(mempcpy(copy, window.data, window.length), '\n', HW_INPUT_PADDING);
    hw_input start = {.ctx = ctx, .at = copy, .end = copy + window.length, .finished = true};
    walker work = {.json = {.input = &start, .many = true}};
    HW_TRY(hw_paths_begin(ctx, NULL, &work.paths));
    work.paths.lists = known ? known->lists : NULL;
    work.paths.list = list;
    if (read_all(&work) == HW_ERR_MEMORY)
        return HW_ERR_MEMORY;
    *first_list = work.first_list;
    hw_post_survey survey;
    HW_TRY(hw_paths_survey(&work.paths, 0, &survey));
    const char *choices[HW_POST_COLUMNS];
    hw_text chosen[HW_POST_COLUMNS] = {0};
    hw_text author = hw_post_stated_author(options, survey.paths, survey.count);
    hw_post_choices(options, choices);
    if (author.length)
        choices[HW_POST_COLUMN_ACCOUNT] = "none";
    for (size_t i = 0; i < HW_POST_COLUMNS; i++)
        if (choices[i])
            chosen[i] = hw_paths_within_post(
                hw_text_of(strcmp(choices[i], "none") == 0 ? "" : choices[i]), list);
    hw_post_layout_begin(layout, survey, true, chosen);
    layout->author = author;
    return HW_OK;
}

/* The first look may show that the posts lie deeper: in the lists of a known tool, or in a list of
 * any name if nothing outside it names an account. */
hw_status hw_posts_survey_json(const hw_input *input, const hw_read_options *options,
                               hw_post_layout *layout, hw_text *list) {
    hw_text first_list = {0};
    *list = (hw_text){0};
    HW_TRY(survey_window(input, options, NULL, *list, layout, &first_list));
    if (layout->shape->lists)
        HW_TRY(survey_window(input, options, layout->shape, *list, layout, &first_list));
    bool within = options->account && first_list.length &&
                  strncmp(options->account, first_list.data, first_list.length) == 0;
    bool found =
        hw_post_layout_has_account(layout, HW_SLOT_OWN) || !hw_shape_is_generic(layout->shape);
    bool worded = hw_post_layout_has(layout, HW_SLOT_OWN, HW_PART_TEXT);
    if (first_list.length && (!found || within)) {
        *list = first_list;
        HW_TRY(survey_window(input, options, layout->shape, *list, layout, &first_list));
        if (worded && !hw_post_layout_has_account(layout, HW_SLOT_OWN)) {
            *list = (hw_text){0};
            HW_TRY(survey_window(input, options, NULL, *list, layout, &first_list));
        }
    }
    hw_post_layout_guess(layout, false);
    return HW_OK;
}

static hw_status begin_walk(hw_context *ctx, hw_post_layout *layout, hw_text list, walker *work) {
    HW_TRY(hw_paths_begin(ctx, layout, &work->paths));
    work->paths.lists = layout->shape->lists;
    work->paths.list = list;
    return HW_OK;
}

/* A stretch of whole values, and the rows that they give. */
typedef struct stretch {
    hw_buffer text, rows;
    uint64_t line;
} stretch;

/* The two sides of a wave share nothing that either writes. The parser has a context and a copy of
 * the layout to itself, and the stretches change hands between waves. */
typedef struct waves {
    hw_input *input;
    hw_post_reader *reader;
    hw_post_row *loaded[2];
    stretch stretches[2];
    size_t parsed; /* the stretch that this wave parses */
    bool ended;    /* no more stretches can be cut from the input */
    hw_status collecting, receiving, parsing;
    atomic_flag parser_taken;
    hw_context parser_ctx;
    hw_post_layout parser_layout;
    walker parser;
} waves;

/* The length up to the last line that starts a value at the top, or 0. Within a value, a comma
 * would stand between two objects. */
static size_t whole_values(hw_text text) {
    for (const char *at; text.length && (at = memrchr(text.data, '\n', text.length));) {
        text.length = (size_t)(at - text.data);
        if (text.length && at[-1] == '}' && at[1] == '{')
            return text.length + 1;
    }
    return 0;
}

static hw_status receive(waves *work, stretch *next) {
    hw_input *input = work->input;
    next->text.length = 0;
    next->line = input->line;
    while (!work->ended && next->text.length < STRETCH_BYTES) {
        size_t length = whole_values(hw_input_window(input));
        hw_buffer_append(&next->text, input->at, length);
        for (char *end = input->at + length; input->at < end; input->line++)
            input->at = (char *)rawmemchr(input->at, '\n') + 1;
        work->ended = input->finished || hw_input_window(input).length > STRETCH_BYTES;
        if (!work->ended)
            HW_TRY(hw_input_fill(input));
    }
    size_t length = next->text.length;
    for (size_t i = 0; length && i < HW_INPUT_PADDING; i++)
        hw_buffer_append(&next->text, "\n", 1);
    next->text.length = length;
    return next->text.failed ? HW_ERR_MEMORY : HW_OK;
}

static hw_status parse(waves *work, stretch *own) {
    char *text = own->text.data;
    own->rows.length = 0;
    if (!own->text.length)
        return HW_OK;
    hw_input input = {.ctx = &work->parser_ctx,
                      .at = text,
                      .end = text + own->text.length,
                      .line = own->line,
                      .finished = true};
    work->parser.json = (hw_json){.input = &input, .many = true};
    work->parser.saved = &own->rows;
    hw_status status = read_all(&work->parser);
    work->parser.json.input = NULL;
    return status;
}

/* Each row is loaded one ahead, so that the collector can fetch what it will look up. */
static hw_status collect(waves *work, const stretch *done) {
    hw_text saved = {done->rows.data, done->rows.length};
    hw_post_row *row = NULL;
    for (size_t i = 0; saved.length || row; i++) {
        hw_post_row *next = saved.length ? work->loaded[i % 2] : NULL;
        if (next) {
            hw_post_row_load(next, &saved);
            hw_collector_expect(work->reader->collector, next->values[HW_SLOT_OWN][HW_PART_POST]);
        }
        if (row)
            HW_TRY(row->meaning.of_account ? hw_post_reader_add_account(work->reader, row)
                                           : hw_post_reader_take(work->reader, row));
        row = next;
    }
    return HW_OK;
}

static void run_wave(hw_context *ctx, void *state) {
    waves *work = state;
    if (ctx == work->input->ctx) {
        stretch *other = &work->stretches[!work->parsed];
        work->collecting = collect(work, other);
        work->receiving = work->collecting == HW_OK ? receive(work, other) : HW_OK;
    }
    if (!atomic_flag_test_and_set(&work->parser_taken))
        work->parsing = parse(work, &work->stretches[work->parsed]);
}

/* Of several faults, that of the earliest stretch is told. */
static hw_status run_waves(waves *work) {
    hw_context *ctx = work->input->ctx;
    HW_TRY(receive(work, &work->stretches[0]));
    for (bool more = true; more; work->parsed = !work->parsed) {
        more = work->stretches[work->parsed].text.length;
        atomic_flag_clear(&work->parser_taken);
        ctx->threads->run(ctx->threads, ctx, more, run_wave, work);
        work->reader->layout = work->parser_layout;
        HW_TRY(work->collecting);
        if (work->parsing != HW_OK)
            ctx->error = work->parser_ctx.error;
        HW_TRY(work->parsing);
        HW_TRY(work->receiving);
    }
    return HW_OK;
}

/* Leaves in the input its last value, or all from a value that is too long for a stretch. */
static hw_status read_in_waves(hw_input *input, hw_text list, hw_post_reader *reader) {
    hw_context *ctx = input->ctx;
    const hw_shape *shape = reader->layout.shape;
    if (!ctx->threads || input->finished || reader->collector->preview ||
        shape->holds >= HW_SHAPE_RESHARERS || shape->parts[HW_SLOT_OWNER][HW_PART_HANDLE] ||
        !whole_values(hw_input_window(input)))
        return HW_OK;
    waves *work = hw_scratch_zero(ctx, 1, sizeof *work);
    if (!work)
        return HW_ERR_MEMORY;
    work->input = input;
    work->reader = reader;
    work->parser_layout = reader->layout;
    for (size_t i = 0; i < 2; i++) {
        work->stretches[i] = (stretch){.text = {.ctx = ctx}, .rows = {.ctx = &work->parser_ctx}};
        work->loaded[i] = hw_post_row_create(ctx);
        if (!work->loaded[i])
            return HW_ERR_MEMORY;
    }
    hw_context_fork(&work->parser_ctx, ctx);
    hw_status status = begin_walk(&work->parser_ctx, &work->parser_layout, list, &work->parser);
    if (status == HW_OK)
        status = run_waves(work);
    else
        ctx->error = work->parser_ctx.error;
    for (size_t i = 0; i < 2; i++) {
        hw_free(work->stretches[i].text.data);
        hw_free(work->stretches[i].rows.data);
    }
    hw_context_destroy(&work->parser_ctx);
    return status;
}

hw_status hw_posts_read_json(hw_input *input, const hw_read_options *options,
                             hw_post_reader *reader) {
    hw_context *ctx = input->ctx;
    hw_post_layout *layout = &reader->layout;
    hw_text list;
    while (!input->finished && hw_input_window(input).length < SURVEYED_BYTES)
        HW_TRY(hw_input_fill(input));
    HW_TRY(hw_posts_survey_json(input, options, layout, &list));
    HW_TRY(read_in_waves(input, list, reader));
    walker work = {.json = {.input = input, .many = true}, .reader = reader};
    HW_TRY(begin_walk(ctx, layout, list, &work));
    hw_status status = read_all(&work);
    if (!work.stopped)
        HW_TRY(status);
    const char *choices[HW_POST_COLUMNS];
    hw_post_choices(options, choices);
    for (size_t i = 0; i < HW_POST_COLUMNS; i++)
        if (layout->chosen[i].length && !layout->met[i])
            return hw_post_layout_refuse(ctx, layout, (hw_post_column)i, choices[i]);
    if (layout->survey.count && !hw_post_layout_has_author(layout))
        return hw_post_layout_refuse(ctx, layout, HW_POST_COLUMN_ACCOUNT, NULL);
    return HW_OK;
}

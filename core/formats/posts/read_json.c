/* Posts in JSON or JSON Lines, a token at a time. Any value at the top may be a post, a list of
 * posts, or a page that holds such lists under names such as "data" or "messages". */
#include <string.h>

#include "formats/posts/paths.h"
#include "formats/posts/readers.h"
#include "formats/text/json.h"

enum {
    SURVEYED_BYTES = 256 << 10 /* some dozens of the largest posts */
};

typedef struct walker {
    hw_json json;
    hw_paths paths;
    hw_post_reader *reader;            /* NULL in a survey */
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
    static const hw_path_value sorts[] = {[HW_JSON_NOT_FINITE] = HW_VALUE_NULL,
                                          [HW_JSON_TRUE] = HW_VALUE_TRUE,
                                          [HW_JSON_FALSE] = HW_VALUE_FALSE,
                                          [HW_JSON_NULL] = HW_VALUE_NULL};
    if (path->has_values && path->binding.slot == HW_SLOTS && work->reader)
        return;
    if (path->binding.part == HW_PART_POST && path->binding.slot != HW_SLOTS)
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
    if (!work->reader)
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

/* An object that names no account is a post only if it has a time or a text, and is no page. */
static hw_status finish_row(walker *work, hw_post_row *row, hw_path_holds holds, bool page) {
    hw_post_reader *reader = work->reader;
    const hw_shape *shape = reader->layout.shape;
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
        return hw_post_reader_add_account(reader, row);
    if (hw_post_row_has(row, HW_SLOT_OWNER))
        return hw_post_reader_add_owner(reader, row);
    if (!has_account && !own[HW_PART_DELETED].length &&
        (page || (!own[HW_PART_TIME].length && !own[HW_PART_TEXT].length)))
        return HW_OK;
    if (shape->pages_are_chats && work->depth)
        hw_post_row_set(row, HW_SLOT_OWN, HW_PART_CHAT,
                        work->row->values[HW_SLOT_OWN][HW_PART_POST]);
    HW_TRY(hw_post_reader_add(reader, row, holds == HW_HOLDS_CONTEXT));
    work->stopped = hw_post_reader_has_enough(reader);
    return work->stopped ? HW_ERR_INVALID : HW_OK;
}

/* Reads the object that has just opened as a post or a page. */
static hw_status read_posts(walker *work, hw_path_holds holds) {
    hw_post_row *outer = work->row, *row = work->rows[work->depth];
    if (work->reader && !row) {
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

hw_status hw_posts_read_json(hw_input *input, const hw_read_options *options,
                             hw_post_reader *reader) {
    hw_context *ctx = input->ctx;
    hw_post_layout *layout = &reader->layout;
    hw_text list;
    while (!input->finished && hw_input_window(input).length < SURVEYED_BYTES)
        HW_TRY(hw_input_fill(input));
    HW_TRY(hw_posts_survey_json(input, options, layout, &list));
    walker work = {.json = {.input = input, .many = true}, .reader = reader};
    HW_TRY(hw_paths_begin(ctx, layout, &work.paths));
    work.paths.lists = layout->shape->lists;
    work.paths.list = list;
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

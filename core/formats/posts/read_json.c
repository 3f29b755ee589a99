/* Posts in JSON or JSON Lines, a token at a time. Any value at the top may be a post, a list of
 * posts, or a page that holds such lists under names such as "data" or "messages". */
#include "formats/posts/paths.h"
#include "formats/posts/readers.h"
#include "formats/text/json.h"

enum {
    MOST_PAGES = 6,            /* one within another */
    SURVEYED_BYTES = 256 << 10 /* some dozens of the largest posts */
};

typedef struct walker {
    hw_json json;
    hw_paths paths;
    hw_post_reader *reader;
    hw_collector *collector; /* NULL in a survey */
    hw_post_row *rows[MOST_PAGES];
    size_t depth;       /* how many rows are open */
    hw_text first_list; /* the first key at the top whose value is a list of objects */
    uint64_t objects;   /* how many have been read as posts or pages */
    bool context;       /* within HW_HOLDS_CONTEXT */
} walker;

static hw_status read_posts(walker *work, hw_path_holds holds);
static hw_status read_value(walker *work, hw_path *path);

/* A path is bound when it first has a value, so one that only ever holds objects names no column.
 */
static void take_scalar(walker *work, hw_path *path) {
    hw_post_layout *layout = work->paths.layout;
    hw_text value = work->json.text;
    if (!path->has_values && layout)
        path->binding = hw_post_layout_bind(layout, path->text);
    path->has_values = true;
    if (!layout || path->binding.slot == HW_SLOTS)
        return;
    hw_json_kind kind = work->json.kind;
    if (kind == HW_JSON_NULL || kind == HW_JSON_NOT_FINITE || kind == HW_JSON_FALSE) {
        if (!(layout->platform->traits & HW_TRAIT_NULL_IS_GONE) ||
            path->binding.slot != HW_SLOT_RESHARED)
            return;
        value = hw_text_of("[unknown]");
    }
    if (path->binding.part == HW_PART_POST)
        hw_collector_expect(work->collector, value);
    hw_post_row_put(work->rows[work->depth - 1], path->binding, value);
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
        else if (path->binding.slot != HW_SLOTS || !path->has_values)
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
    if (work->json.kind == HW_JSON_ARRAY) {
        path->has_values |= path->holds == HW_HOLDS_POSTS && !work->collector;
        return read_items(work, path);
    }
    if (work->json.kind != HW_JSON_OBJECT) {
        take_scalar(work, path);
        return HW_OK;
    }
    if (path->holds != HW_HOLDS_PARTS && path->holds != HW_HOLDS_RELATED) {
        path->has_values |= !work->collector;
        return read_posts(work, path->holds);
    }
    HW_TRY(read_members(work, path));
    if (path->holds == HW_HOLDS_RELATED) {
        hw_post_row *row = work->rows[work->depth - 1];
        hw_post_row_relate(row, row->values[HW_SLOT_RELATED][HW_PART_KIND]);
    }
    return HW_OK;
}

/* An object that names no account is a post only if it has a time or a text, and is no page. */
static hw_status finish_row(walker *work, hw_post_row *row, hw_path_holds holds, bool page) {
    hw_collector *collector = work->collector;
    hw_text *own = row->values[HW_SLOT_OWN];
    bool has_account = own[HW_PART_ID].length || own[HW_PART_HANDLE].length;
    if (work->reader->layout.platform->traits & HW_TRAIT_ACCOUNTS) {
        if (has_account)
            return hw_post_reader_list(work->reader, row);
        return page && !work->depth ? hw_post_reader_end_list(work->reader, row) : HW_OK;
    }
    if (holds == HW_HOLDS_ACCOUNTS)
        return hw_collector_add_account(collector, own[HW_PART_POST], own[HW_PART_HANDLE]);
    if (!has_account && (page || (!own[HW_PART_TIME].length && !own[HW_PART_TEXT].length)))
        return HW_OK;
    if (work->depth && !own[HW_PART_CHAT].length)
        own[HW_PART_CHAT] = work->rows[work->depth - 1]->values[HW_SLOT_OWN][HW_PART_POST];
    return hw_post_reader_add(work->reader, row, holds == HW_HOLDS_CONTEXT);
}

/* Reads the object that has just opened as a post or a page. */
static hw_status read_posts(walker *work, hw_path_holds holds) {
    if (work->depth == MOST_PAGES)
        return hw_json_skip(&work->json);
    hw_post_row **row = &work->rows[work->depth];
    if (work->collector && !*row) {
        *row = hw_scratch_zero(work->paths.ctx, 1, sizeof **row);
        if (!*row)
            return HW_ERR_MEMORY;
    }
    if (*row) {
        hw_post_row_clear(*row);
        (*row)->line = work->json.input->line;
    }
    bool outer_context = work->context;
    uint64_t before = ++work->objects;
    work->context |= holds == HW_HOLDS_CONTEXT;
    if (work->context && holds == HW_HOLDS_POSTS)
        holds = HW_HOLDS_CONTEXT;
    work->depth++;
    HW_TRY(read_members(work, &work->paths.root));
    work->depth--;
    work->context = outer_context;
    return *row ? finish_row(work, *row, holds, work->objects > before) : HW_OK;
}

/* NOLINTEND(misc-no-recursion) */

/* Lists at the top hold posts, however they are nested. */
static hw_status read_all(walker *work) {
    for (;;) {
        HW_TRY(hw_json_next(&work->json));
        if (work->json.kind == HW_JSON_END ||
            (work->collector && hw_collector_has_enough(work->collector)))
            return HW_OK;
        if (work->json.kind == HW_JSON_OBJECT)
            HW_TRY(read_posts(work, HW_HOLDS_POSTS));
    }
}

/* Reads a copy of the window, as far as it goes or is JSON. */
static hw_status list_paths(const hw_input *input, hw_json_survey *survey, hw_text *first_list) {
    hw_context *ctx = input->ctx;
    hw_text window = hw_input_window(input);
    char *copy = hw_scratch(ctx, window.length + HW_INPUT_PADDING, 1);
    if (!copy)
        return HW_ERR_MEMORY;
    memset(mempcpy(copy, window.data, window.length), '\n', HW_INPUT_PADDING);
    hw_input start = {.ctx = ctx, .at = copy, .end = copy + window.length, .finished = true};
    walker work = {.json = {.input = &start, .many = true}};
    HW_TRY(hw_paths_begin(ctx, NULL, survey->list, &work.paths));
    if (read_all(&work) == HW_ERR_MEMORY)
        return HW_ERR_MEMORY;
    *first_list = work.first_list;
    survey->count = 0;
    survey->paths = hw_scratch(ctx, work.paths.count, sizeof *survey->paths);
    if (!survey->paths)
        return HW_ERR_MEMORY;
    for (size_t i = 0; i < work.paths.count; i++)
        if (work.paths.all[i].has_values)
            survey->paths[survey->count++] = work.paths.all[i].text;
    return HW_OK;
}

static void bind_paths(const hw_read_options *options, const hw_json_survey *survey,
                       hw_post_layout *layout) {
    const char *choices[HW_POST_COLUMNS];
    hw_text chosen[HW_POST_COLUMNS] = {0};
    hw_post_choices(options, choices);
    for (size_t i = 0; i < HW_POST_COLUMNS; i++)
        if (choices[i])
            chosen[i] = hw_paths_within_post(
                hw_text_of(strcmp(choices[i], "none") == 0 ? "" : choices[i]), survey->list);
    hw_post_layout_begin(layout, hw_platform_find(survey->paths, survey->count, true), chosen);
    for (size_t i = 0; i < survey->count; i++)
        hw_post_layout_bind(layout, survey->paths[i]);
}

hw_status hw_posts_survey_json(const hw_input *input, const hw_read_options *options,
                               hw_post_layout *layout, hw_json_survey *survey) {
    hw_text first_list = {0};
    *survey = (hw_json_survey){0};
    HW_TRY(list_paths(input, survey, &first_list));
    bind_paths(options, survey, layout);
    bool within = options->account && first_list.length &&
                  strncmp(options->account, first_list.data, first_list.length) == 0;
    if (!first_list.length || (hw_post_layout_has_account(layout, HW_SLOT_OWN) && !within))
        return HW_OK;
    survey->list = first_list;
    HW_TRY(list_paths(input, survey, &first_list));
    bind_paths(options, survey, layout);
    return HW_OK;
}

hw_status hw_posts_read_json(hw_input *input, const hw_read_options *options,
                             hw_post_reader *reader) {
    hw_collector *collector = reader->collector;
    hw_context *ctx = input->ctx;
    hw_post_layout *layout = &reader->layout;
    hw_json_survey survey;
    while (!input->finished && hw_input_window(input).length < SURVEYED_BYTES)
        HW_TRY(hw_input_fill(input));
    HW_TRY(hw_posts_survey_json(input, options, layout, &survey));
    if (collector->outline) {
        collector->outline->headings = survey.paths;
        collector->outline->heading_count = survey.count;
    }
    walker work = {
        .json = {.input = input, .many = true}, .reader = reader, .collector = collector};
    HW_TRY(hw_paths_begin(ctx, layout, survey.list, &work.paths));
    HW_TRY(read_all(&work));
    if (work.rows[0]) {
        hw_post_row_clear(work.rows[0]);
        HW_TRY(hw_post_reader_end_list(reader, work.rows[0]));
    }
    const char *choices[HW_POST_COLUMNS];
    hw_post_choices(options, choices);
    for (size_t i = 0; i < HW_POST_COLUMNS; i++)
        if (layout->chosen[i].length && !layout->met[i])
            return hw_posts_refuse_column(ctx, (hw_post_column)i, choices[i], survey.paths,
                                          survey.count);
    if (survey.count && !hw_post_layout_has_account(layout, HW_SLOT_OWN))
        return hw_posts_refuse_column(ctx, HW_POST_COLUMN_ACCOUNT, NULL, survey.paths,
                                      survey.count);
    return HW_OK;
}

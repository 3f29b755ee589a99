#include <assert.h>
#include <stdio.h>

#include "formats/posts/readers.h"
#include "formats/text/notes.h"

hw_status hw_posts_refuse_column(hw_context *ctx, hw_post_column column, const char *choice,
                                 const hw_text *headings, size_t count) {
    const char *parameter = hw_post_column_names[column];
    char names[300] = "";
    for (size_t i = 0, used = 0; i < count && used + 84 < sizeof names; i++)
        used += (size_t)snprintf(names + used, sizeof names - used, "%s\"%.*s\"", i ? ", " : "",
                                 HW_QUOTE(headings[i]));
    if (!choice)
        return hw_fail_field(ctx, HW_ERR_UNPROCESSABLE, "unknown_column", parameter,
                             "Nothing in the file names the account that posted, so it cannot tell "
                             "who shared what. If a column or path does, choose it with account=. "
                             "The first are %s.",
                             names);
    return hw_fail_field(ctx, HW_ERR_UNPROCESSABLE, "unknown_column", parameter,
                         "There is no column or path \"%.80s\". Set %s= to a column's name or "
                         "number, or to a dotted path. The first are %s.",
                         choice, parameter, names);
}

hw_text hw_post_sample_words(const hw_post_sample *sample, hw_text time,
                             char room[HW_POST_WORDS_BYTES]) {
    static const char *const verbs[] = {"posted", "reshared", "quoted", "replied to"};
    hw_text account = sample->account.length ? sample->account : hw_text_of("Someone unknown");
    hw_text object = sample->via.length ? sample->via : sample->parent;
    const char *article = sample->via.length ? " " : " the post ";
    if (!object.length) {
        object = sample->link.length ? sample->link : hw_text_of("");
        article = object.length ? " " : "";
    }
    if (!object.length && sample->kind != HW_POST_ORIGINAL)
        article = " someone unknown";
    if (!time.length)
        time.data = "";
    snprintf(room, HW_POST_WORDS_BYTES, "%.*s %s%s%.*s%s%.*s", HW_QUOTE(account),
             verbs[sample->kind], article, HW_QUOTE(object), time.length ? " at " : "",
             HW_QUOTE(time));
    return hw_text_of(room);
}

static void note_columns(const hw_read_options *options, const hw_post_reader *reader) {
    const hw_import_report *report = &reader->collector->posts->report;
    hw_note_format(options, reader->layout.platform->name);
    for (size_t i = 0; i < HW_POST_COLUMNS; i++)
        if (report->columns[i][0])
            hw_note_choice(options, hw_post_column_names[i], hw_text_of(report->columns[i]));
}

hw_status hw_posts_collect(hw_input *input, hw_table *table, const hw_read_options *options,
                           hw_collector *collector) {
    hw_post_reader reader = {.collector = collector, .listed = {.ctx = input->ctx}};
    hw_status status = table ? hw_posts_read_table(table, options, &reader)
                             : hw_posts_read_json(input, options, &reader);
    hw_free(reader.listed.data);
    if (reader.layout.platform)
        hw_post_layout_report(&reader.layout, collector->posts);
    if (options->notes && reader.layout.platform)
        note_columns(options, &reader);
    if (collector->outline)
        collector->outline->report = collector->posts->report;
    HW_TRY(status);
    assert(reader.layout.platform);
    unsigned traits = reader.layout.platform->traits;
    if (traits & (HW_TRAIT_FOLLOWERS | HW_TRAIT_FOLLOWED) && !collector->for_graph)
        return hw_fail(input->ctx, HW_ERR_UNPROCESSABLE, "no_posts",
                       "This tells who follows whom, not who shared what. Send it as a graph.");
    if (collector->posts->ids == HW_IDS_AUTO)
        collector->posts->ids = reader.layout.ids;
    return hw_collector_finish(collector);
}

static hw_status read_opened(hw_input *input, const hw_read_options *options,
                             hw_collector *collector) {
    if (hw_input_is_json(input))
        return hw_posts_collect(input, NULL, options, collector);
    hw_table *table = hw_scratch(input->ctx, 1, sizeof *table);
    if (!table)
        return HW_ERR_MEMORY;
    hw_status status = hw_table_open(input, options, HW_NO_DELIMITER, table);
    if (status == HW_OK)
        status = hw_posts_collect(input, table, options, collector);
    hw_table_close(table);
    return hw_input_blame_sheet(input, status);
}

hw_status hw_posts_read(hw_context *ctx, hw_source source, const hw_read_options *options,
                        hw_posts **posts, hw_posts_outline *outline, hw_warnings *warnings) {
    hw_mark mark = hw_scratch_mark(ctx);
    hw_collector *collector = NULL;
    hw_input input = {0};
    *posts = NULL;
    if (outline)
        *outline = (hw_posts_outline){0};
    hw_status status = hw_collector_create(ctx, options, warnings, &collector);
    if (status == HW_OK) {
        collector->outline = outline;
        status = hw_input_open(ctx, source, options, warnings, &input);
    }
    if (status == HW_OK)
        status = read_opened(&input, options, collector);
    if (status == HW_OK)
        *posts = hw_posts_retain(collector->posts);
    hw_input_close(&input);
    hw_collector_destroy(collector);
    if (!outline)
        hw_scratch_release(ctx, mark);
    return status;
}

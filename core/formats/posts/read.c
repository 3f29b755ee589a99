#include <assert.h>
#include <stdio.h>

#include "formats/posts/readers.h"
#include "formats/text/notes.h"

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

/* Tells how the file was read, after a failure too. */
static void report_layout(const hw_read_options *options, const hw_post_reader *reader) {
    const hw_post_layout *layout = &reader->layout;
    hw_posts *posts = reader->collector->posts;
    hw_import_report *report = &posts->report;
    snprintf(report->format, sizeof report->format, "%s", layout->shape->name);
    hw_note_format(options, layout->shape->name);
    for (size_t i = 0; i < HW_POST_COLUMNS; i++) {
        const char *path = hw_post_layout_column(layout, (hw_post_column)i);
        snprintf(report->columns[i], sizeof report->columns[i], "%s", path);
        if (*path)
            hw_note_choice(options, hw_post_column_names[i], hw_text_of(path));
    }
    memcpy(posts->id_column, layout->bound[HW_SLOT_OWN][HW_PART_ID].path, HW_POST_PATH_BYTES);
    hw_posts_outline *outline = reader->collector->outline;
    if (!outline)
        return;
    outline->report = *report;
    outline->headings = layout->survey.paths;
    outline->heading_count = layout->survey.count;
}

static hw_status read_rows(hw_input *input, hw_table *table, const hw_read_options *options,
                           hw_post_reader *reader) {
    hw_status status = table ? hw_posts_read_table(table, options, reader)
                             : hw_posts_read_json(input, options, reader);
    /* The first part of a file may stop in the middle of anything. */
    if (status == HW_ERR_INVALID && options->partial && reader->collector->posts->report.posts &&
        (input->finished || strcmp(input->ctx->error.code, "invalid_gzip") == 0))
        status = HW_OK;
    return status == HW_OK ? hw_post_reader_flush(reader) : status;
}

hw_status hw_posts_collect(hw_input *input, hw_table *table, const hw_read_options *options,
                           hw_collector *collector) {
    hw_post_reader *reader = hw_post_reader_open(collector);
    if (!reader)
        return HW_ERR_MEMORY;
    hw_status status = read_rows(input, table, options, reader);
    hw_post_reader_close(reader);
    const hw_post_layout *layout = &reader->layout;
    if (layout->shape)
        report_layout(options, reader);
    HW_TRY(status);
    assert(layout->shape);
    if (layout->shape->holds == HW_SHAPE_FOLLOWS && !collector->for_graph)
        return hw_fail(input->ctx, HW_ERR_UNPROCESSABLE, "no_posts",
                       "This tells who follows whom, not who shared what. Send it as a graph.");
    if (collector->posts->ids == HW_IDS_AUTO)
        collector->posts->ids = layout->ids;
    HW_TRY(hw_collector_finish(collector));
    if (!collector->for_graph)
        hw_post_layout_doubt(layout, &reader->tally, &collector->posts->report,
                             collector->warnings);
    return HW_OK;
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

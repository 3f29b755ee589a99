/* Exports of posts from end to end. Whatever is imported must come back the same from the store and
 * from an export of its cascades, and its rows, grouped again, must stay as they are. */
#include <string.h>

#include "headwater/regroup.h"
#include "support.h"

enum {
    MOST_BYTES = 1 << 17
};

static hw_buffer export_all(hw_context *ctx, const hw_history *history) {
    hw_buffer out = {.ctx = ctx};
    for (hw_export cursor = {.json = true}; !cursor.done;)
        fuzz_require(hw_history_export(history, &cursor, 4096, &out) == HW_OK);
    return out;
}

static void require_same(hw_context *ctx, const hw_history *history, const hw_buffer *json) {
    hw_buffer again = export_all(ctx, history);
    fuzz_require(again.length == json->length && memcmp(again.data, json->data, json->length) == 0);
    hw_free(again.data);
}

static void check_copies(hw_context *ctx, const hw_history *history) {
    hw_buffer json = export_all(ctx, history), stored = {.ctx = ctx};
    hw_history *back = NULL;
    fuzz_require(hw_history_encode(ctx, history, hw_sink_of(&stored)) == HW_OK);
    fuzz_require(hw_history_decode(ctx, hw_source_of(&(hw_text){stored.data, stored.length}),
                                   &back) == HW_OK);
    require_same(ctx, back, &json);
    for (uint32_t cascade = 0; cascade < hw_history_count(back); cascade++)
        fuzz_require(hw_history_summarise(back, cascade).label.length);
    hw_history_release(back);
    if (hw_history_count(history)) {
        hw_warnings warnings = {0};
        fuzz_require(hw_history_read(ctx, hw_source_of(&(hw_text){json.data, json.length}),
                                     &(hw_read_options){0}, &back, &warnings) == HW_OK);
        fuzz_require(hw_history_count(back) == hw_history_count(history));
        hw_history_release(back);
    }
    hw_free(json.data);
    hw_free(stored.data);
}

/* Stands for a store that holds the rows of one regrouping. */
typedef struct stand_in {
    hw_context *ctx;
    hw_regrouping *first;
    const hw_row_changes *rows;
} stand_in;

static hw_status find(void *state, hw_lookup what, const int64_t *numbers, size_t count,
                      hw_regrouping *work) {
    const stand_in *store = state;
    (void)numbers;
    (void)count;
    for (size_t i = 0; what == HW_FIND_FORMS && i < store->rows->form_count; i++)
        HW_TRY(hw_regroup_found_form(store->ctx, work, &store->rows->forms[i]));
    for (size_t i = 0; (what == HW_FIND_ALL || what == HW_FIND_POSTS) && i < store->rows->written;
         i++) {
        hw_filed_post row;
        HW_TRY(hw_regroup_row(store->first, i, &row));
        if (row.text_number)
            row.text = store->rows->texts[row.text_number - 1];
        HW_TRY(what == HW_FIND_ALL ? hw_regroup_found_cluster(store->ctx, work, row.cluster)
                                   : hw_regroup_found_post(store->ctx, work, &row));
    }
    return HW_OK;
}

static void check_import(hw_context *ctx, hw_posts *posts) {
    hw_import_report report;
    hw_file_facts facts = {0};
    hw_warnings warnings = {0};
    fuzz_require(hw_posts_examine(ctx, posts, NULL, NULL, facts.rules, &facts, &report) == HW_OK);
    report.serial = 1;
    hw_regroup_job job = {.before = facts.rules,
                          .after = facts.rules,
                          .next_post = 1,
                          .next_text = 1,
                          .warnings = &warnings,
                          .added = posts,
                          .report = &report};
    stand_in store = {.ctx = ctx};
    hw_regrouped first, second;
    fuzz_require(hw_regroup(ctx, &job, &store.first, &first) == HW_OK);
    fuzz_require(hw_regroup_changes(ctx, store.first, &store.rows) == HW_OK);
    if (first.history)
        check_copies(ctx, first.history);
    job = (hw_regroup_job){first.history, .find = find, &store,
                           facts.rules,   facts.rules,  .everything = true};
    hw_regrouping *again = NULL;
    const hw_row_changes *changes = NULL;
    fuzz_require(hw_regroup(ctx, &job, &again, &second) == HW_OK);
    fuzz_require(hw_regroup_changes(ctx, again, &changes) == HW_OK);
    fuzz_require(second.history == first.history && !changes->written && !changes->recounted.count);
    hw_regroup_release(again);
    hw_regroup_release(store.first);
}

static hw_posts *read_posts(hw_context *ctx, hw_text file, hw_read_options options) {
    hw_posts *posts = NULL;
    hw_posts_outline outline;
    hw_warnings warnings = {0};
    options.max_bytes = MOST_BYTES;
    fuzz_passed(ctx,
                hw_posts_read(ctx, hw_source_of(&file), &options, &posts, &outline, &warnings));
    return posts;
}

void fuzz_one(hw_context *ctx, hw_text input) {
    hw_posts *posts = read_posts(ctx, input, (hw_read_options){0});
    hw_posts *more = read_posts(ctx, input, (hw_read_options){.group = "text", .replies = "true"});
    if (posts)
        check_import(ctx, posts);
    if (more)
        check_import(ctx, more);
    hw_posts_release(posts);
    hw_posts_release(more);
}

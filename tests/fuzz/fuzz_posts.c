/* Exports of posts from end to end. Whatever is imported must come back the same from the store and
 * from an export of its cascades, change nothing when it is imported again, and be as it was once a
 * second import is undone. */
#include <string.h>

#include "headwater/posts.h"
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

static hw_history *import(hw_context *ctx, const hw_history *older, hw_posts *posts) {
    hw_history *newer = NULL;
    hw_import_report report;
    hw_warnings warnings = {0};
    fuzz_require(hw_history_import(ctx, older, NULL, posts, 0, &newer, &report, &warnings) ==
                 HW_OK);
    return newer;
}

static void check_copies(hw_context *ctx, const hw_history *history, hw_posts *posts) {
    hw_buffer json = export_all(ctx, history), stored = {.ctx = ctx};
    hw_history *back = NULL;
    fuzz_require(hw_history_encode(ctx, history, hw_sink_of(&stored)) == HW_OK);
    fuzz_require(hw_history_decode(ctx, hw_source_of(&(hw_text){stored.data, stored.length}),
                                   &back) == HW_OK);
    require_same(ctx, back, &json);
    fuzz_require(!import(ctx, back, posts));
    for (uint32_t cascade = 0; cascade < hw_history_count(back); cascade++)
        fuzz_require(hw_history_summarise(back, cascade).label.length &&
                     hw_history_urls(ctx, back, cascade));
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

static void check_undo(hw_context *ctx, const hw_history *history, hw_posts *more) {
    hw_history *both = import(ctx, history, more), *undone = NULL;
    if (!both)
        return;
    hw_text id = hw_text_of(hw_history_import_at(both, 1)->id);
    fuzz_require(hw_history_undo(ctx, both, NULL, id, &undone) == HW_OK);
    fuzz_require(hw_history_count(undone) == hw_history_count(history));
    hw_history_release(both);
    hw_history_release(undone);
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
    if (posts) {
        hw_history *history = import(ctx, NULL, posts);
        check_copies(ctx, history, posts);
        if (more)
            check_undo(ctx, history, more);
        hw_history_release(history);
    }
    hw_posts_release(posts);
    hw_posts_release(more);
}

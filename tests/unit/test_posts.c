#include "support.h"

#include <string.h>

#include "headwater/posts.h"

static const char TABLE[] = "id,user,time,parent_id,text\n"
                            "2,bob,1700000060,1,\n"
                            "3,cy,1700000090,,RT @di: They are closing every school from Monday\n"
                            "4,eve,1700000099,,see https://example.org/a\n";
static const char LINES[] =
    "{\"id\":\"1\",\"user\":\"ann\",\"time\":1700000000,\"text\":\"https://example.org/a\"}\n"
    "{\"id\":\"5\",\"user\":\"fay\",\"time\":1700000500,"
    "\"text\":\"they are closing every school from Monday!\"}\n";

/* Replaces `*history`. */
static hw_status import_file(hw_context *ctx, const char *file, hw_history **history) {
    hw_text text = hw_text_of(file);
    hw_posts *posts = NULL;
    hw_posts_outline outline;
    hw_warnings warnings = {0};
    hw_import_report report;
    hw_history *newer = NULL;
    HW_TRY(hw_posts_read(ctx, hw_source_of(&text), &(hw_read_options){.group = "text"}, &posts,
                         &outline, &warnings));
    hw_status status = hw_history_import(ctx, *history, NULL, posts, 0, &newer, &report, &warnings);
    hw_posts_release(posts);
    HW_TRY(status);
    hw_history_release(*history);
    *history = newer;
    return HW_OK;
}

static hw_status store_and_load(hw_context *ctx, hw_history **history) {
    hw_buffer stored = {.ctx = ctx};
    hw_history *loaded = NULL;
    hw_status status = hw_history_encode(ctx, *history, hw_sink_of(&stored));
    if (status == HW_OK)
        status =
            hw_history_decode(ctx, hw_source_of(&(hw_text){stored.data, stored.length}), &loaded);
    hw_free(stored.data);
    hw_history_release(*history);
    *history = loaded;
    return status;
}

static hw_status edit(hw_context *ctx, hw_history *made[3]) {
    uint32_t cascade = 0;
    HW_TRY(import_file(ctx, TABLE, &made[0]));
    HW_TRY(store_and_load(ctx, &made[0]));
    HW_TRY(import_file(ctx, LINES, &made[0]));
    assert_int_equal(hw_history_count(made[0]), 2);
    HW_TRY(hw_history_require(ctx, made[0], hw_text_of("1"), &cascade));
    hw_cascade_summary summary = hw_history_summarise(made[0], cascade);
    assert_true(summary.sharers == 3 && hw_text_is(summary.source, "ann"));
    assert_int_equal(hw_history_summarise(made[0], 1 - cascade).sharers, 3);
    if (!hw_history_urls(ctx, made[0], cascade))
        return HW_ERR_MEMORY;
    HW_TRY(hw_history_delete(ctx, made[0], NULL, hw_text_of("1"), &made[1]));
    HW_TRY(hw_history_undo(ctx, made[1], NULL, hw_text_of(hw_history_import_at(made[1], 1)->id),
                           &made[2]));
    assert_int_equal(hw_history_count(made[2]), 1);
    assert_int_equal(hw_history_summarise(made[2], 0).sharers, 2);
    return HW_OK;
}

static hw_status edit_and_release(hw_context *ctx, void *state) {
    (void)state;
    hw_history *made[3] = {0};
    hw_status status = edit(ctx, made);
    for (size_t i = 0; i < 3; i++)
        hw_history_release(made[i]);
    return status;
}

static void any_allocation_of_an_edit_may_fail(void **state) {
    fail_each_allocation(*state, edit_and_release, NULL);
}

static hw_status read_as_others(hw_context *ctx, void *state) {
    (void)state;
    hw_read_options options = {0};
    hw_warnings warnings = {0};
    hw_sharer *sharers = NULL;
    size_t count = 0;
    HW_TRY(hw_sharers_read(ctx, hw_text_of(TABLE), &options, &sharers, &count, &warnings));
    assert_int_equal(count, 4);
    assert_true(has_warning(&warnings, "several_messages"));
    hw_graph *graph = NULL;
    HW_TRY(hw_graph_read(ctx, hw_source_of(&(hw_text){TABLE, strlen(TABLE)}), &options, &graph));
    assert_int_equal(graph->edge_count, 1);
    hw_graph_release(graph);
    hw_history *history = NULL;
    HW_TRY(hw_history_read(ctx, hw_source_of(&(hw_text){TABLE, strlen(TABLE)}), &options, &history,
                           &warnings));
    assert_int_equal(hw_history_count(history), 2);
    hw_history_release(history);
    return HW_OK;
}

static void or_of_reading_posts_as_another_kind_of_file(void **state) {
    fail_each_allocation(*state, read_as_others, NULL);
}

int main(void) {
    const struct CMUnitTest tests[] = {context_test(any_allocation_of_an_edit_may_fail),
                                       context_test(or_of_reading_posts_as_another_kind_of_file)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

#include "support.h"

#include <string.h>

#include "headwater/regroup.h"

static const char TABLE[] = "id,user,time,parent_id,text\n"
                            "2,bob,1700000060,9,\n"
                            "3,cy,1700000090,,RT @di: They are closing every school from Monday\n"
                            "4,eve,1700000099,,see https://example.org/a\n";
static const char LINES[] =
    "{\"id\":\"1\",\"user\":\"ann\",\"time\":1700000000,\"text\":\"https://example.org/a\"}\n"
    "{\"id\":\"5\",\"user\":\"fay\",\"time\":1700000500,"
    "\"text\":\"they are closing every school from Monday! https://example.org/a\"}\n";

/* Replaces `*history`. No post is stored, so a file's posts are grouped only with each other. */
static hw_status import_file(hw_context *ctx, const char *file, hw_history **history) {
    hw_text text = hw_text_of(file);
    hw_posts *posts = NULL;
    hw_posts_outline outline;
    hw_warnings warnings = {0};
    HW_TRY(hw_posts_read(ctx, hw_source_of(&text), &(hw_read_options){.group = "text"}, &posts,
                         &outline, &warnings));
    hw_import_report report;
    hw_file_facts facts = {0};
    hw_status status = hw_posts_examine(ctx, posts, NULL, *history, facts.rules, &facts, &report);
    hw_regroup_job job = {*history,         .after = facts.rules,  .next_post = 1,
                          .next_text = 1,   .warnings = &warnings, .added = posts,
                          .report = &report};
    hw_regrouping *work = NULL;
    hw_regrouped result;
    const hw_row_changes *changes = NULL;
    if (status == HW_OK)
        status = hw_regroup(ctx, &job, &work, &result);
    if (status == HW_OK)
        status = hw_regroup_changes(ctx, work, &changes);
    for (size_t i = 0; status == HW_OK && i < changes->written; i++)
        status = hw_regroup_row(work, i, &(hw_filed_post){0});
    if (status == HW_OK) {
        hw_history_release(*history);
        *history = hw_history_retain(result.history);
    }
    hw_regroup_release(work);
    hw_posts_release(posts);
    return status;
}

/* Makes a copy of a history that has an increment, and of its base, by storing them. */
static hw_status store_and_load(hw_context *ctx, const hw_history *history, hw_history *copies[2]) {
    hw_buffer base = {.ctx = ctx}, recent = {.ctx = ctx};
    hw_status status = hw_history_encode(ctx, history, hw_sink_of(&base));
    if (status == HW_OK)
        status = hw_history_encode_recent(ctx, history, hw_sink_of(&recent));
    if (status == HW_OK)
        status = hw_history_decode(ctx, hw_source_of(&(hw_text){base.data, base.length}), copies);
    if (status == HW_OK)
        status = hw_history_decode_recent(ctx, hw_source_of(&(hw_text){recent.data, recent.length}),
                                          copies[0], &copies[1]);
    hw_free(base.data);
    hw_free(recent.data);
    return status;
}

static hw_status edit(hw_context *ctx, hw_history *made[4]) {
    HW_TRY(import_file(ctx, TABLE, &made[0]));
    HW_TRY(import_file(ctx, LINES, &made[0]));
    HW_TRY(store_and_load(ctx, made[0], &made[1]));
    HW_TRY(hw_history_fold(ctx, made[2], &made[3]));
    assert_int_equal(hw_history_count(made[1]), 2);
    for (size_t i = 2; i < 4; i++) {
        uint32_t cascade = 0;
        assert_int_equal(hw_history_count(made[i]), 3);
        HW_TRY(hw_history_require(ctx, made[i], hw_text_of("1"), &cascade));
        hw_cascade_summary summary = hw_history_summarise(made[i], cascade);
        assert_true(summary.sharers == 2 && hw_text_is(summary.source, "ann"));
        assert_true(summary.origin == HW_ORIGIN_GROUPED && summary.imported);
        assert_int_equal(hw_history_summarise(made[i], 0).origin, HW_ORIGIN_RECORDED);
    }
    return HW_OK;
}

static hw_status edit_and_release(hw_context *ctx, void *state) {
    (void)state;
    hw_history *made[4] = {0};
    hw_status status = edit(ctx, made);
    for (size_t i = 0; i < 4; i++)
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

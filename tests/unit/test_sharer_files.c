/* Lists of sharers: which columns are read, and what their times are. The expected seconds are from
 * Python's datetime. */
#include "reading.h"

#include <math.h>
#include <string.h>

/* An outcome is "!code@line", or for each sharer "id", "<via" and "@seconds" with "+day" for a bare
 * date, then " [code]" for each warning. The graph has Ann, Bob, 1 and 2. */
static void describe(hw_context *ctx, const reading *test, const hw_graph *graph, hw_buffer *out) {
    hw_read_options options = test->options;
    hw_warnings warnings = {0};
    hw_sharer *sharers;
    size_t count;
    options.graph = graph;
    if (hw_sharers_read(ctx, hw_text_of(test->file), &options, &sharers, &count, &warnings) !=
        HW_OK) {
        hw_buffer_format(out, " !%s@%u", ctx->error.code, (unsigned)ctx->error.line);
        return;
    }
    for (const hw_sharer *sharer = sharers; sharer < sharers + count; sharer++) {
        hw_buffer_format(out, " %.*s", HW_QUOTE(sharer->id));
        if (sharer->via.length)
            hw_buffer_format(out, "<%.*s", HW_QUOTE(sharer->via));
        if (!isnan(sharer->time))
            hw_buffer_format(out, "@%.15g%s", sharer->time, sharer->span == 86400 ? "+day" : "");
    }
    for (uint32_t i = 0; i < warnings.count; i++)
        if (strcmp(warnings.items[i].code, "columns_assumed") != 0)
            hw_buffer_format(out, " [%s]", warnings.items[i].code);
}

static hw_status read_once(hw_context *ctx, void *state) {
    const reading *test = state;
    hw_warnings warnings = {0};
    hw_sharer *sharers;
    size_t count;
    return hw_sharers_read(ctx, hw_text_of(test->file), &test->options, &sharers, &count,
                           &warnings);
}

#define assert_lists(ctx, cases) check_lists(ctx, cases, sizeof(cases) / sizeof *(cases))
static void check_lists(hw_context *ctx, const reading *cases, size_t count) {
    hw_graph *graph = read_graph(ctx, hw_text_of("1 2\nAnn Bob\n"), (hw_read_options){0});
    size_t wrong = 0;
    for (const reading *test = cases; test < cases + count; test++) {
        hw_buffer out = {.ctx = ctx};
        describe(ctx, test, graph, &out);
        hw_buffer_append(&out, "\0", 2);
        if (strcmp(out.data + 1, test->outcome) != 0) {
            print_error("expected: %s\n     got:%s\n    from: %s\n", test->outcome, out.data,
                        test->file);
            wrong++;
        }
        hw_free(out.data);
    }
    hw_graph_release(graph);
    assert_int_equal(wrong, 0);
    for (const reading *test = cases; test < cases + count; test++)
        if (test->outcome[0] != '!' && !strstr(test->file, "who is"))
            fail_each_allocation(ctx, read_once, (void *)test);
}

/* 2024-03-14 09:04:00 UTC is 1710407040. */
static void a_time_is_read_however_it_is_written(void **state) {
    static const reading cases[] = {
        {"user;time\na;2024/3/14, 9:4\n", "a@1710407040", {0}},
        {"user;time\na;14/3/2024 9:04 p. m.\n", "a@1710450240", {0}},
        {"user;time\na;14/3/2024 9\u202fa.\u00a0m.\n", "a@1710406800", {0}},
        {"user;time\na;12:04\u202fAM · Mar 14, 2024\n", "a@1710374640", {0}},
        {"user;time\na;9:04 AM • 14 Apr 2024\n", "a@1713085440", {0}},
        {"user;time\na;\"\"\"2024-03-14T09:04:00.000Z\"\"\"\n", "a@1710407040", {0}},
        {"user;time\na;'1710407040'\n", "a@1710407040", {0}},
        {"user;time\na;14-Mar-2024 09:04AM\n", "a@1710407040", {0}},
        {"user;time\na;March 14, 2024 at 9:04 p.m.\n", "a@1710450240", {0}},
        {"user;time\na;14 March 2024 9 AM\n", "a@1710406800", {0}},
        {"user;time\na;2024-03-14 12:04 AM\n", "a@1710374640", {0}},
        {"user;time\na;2024-03-14 05:04:00 EDT\n", "a@1710407040", {0}},
        {"user;time\na;2024-03-14 10:04:00 CET\n", "a@1710407040", {0}},
        {"user;time\na;2024-03-14 06:04:00 BRT\n", "a@1710407040", {0}},
        {"user;time\na;Thu Mar 14 2024 10:04:00 GMT+0100 (Central European Time)\n",
         "a@1710407040",
         {0}},
        {"user;time\na;2024-03-14T09:04:00.25Z\n", "a@1710407040.25", {0}},
        {"user;time\na;1710407040000000\n", "a@1710407040", {0}},
        {"user;time\na;2024-03-14\n", "a@1710374400+day", {0}},
        {"user;time\na;3/14/24 9:04\n", "a@1710407040 [year_assumed]", {0}},
        {"user;time\na;24-03-14 9:04\n", "!invalid_time@2", {0}},
        {"user;time\na;2024-03-14 14:34 IST\n", "!invalid_time@2", {0}},
        {"user;time\na;2024-03-14 14:34 IST\n", "a@1710407040", {.timezone = "Asia/Kolkata"}},
        {"user;time\na;2024-03-14 17:04 CST\n", "a@1710407040", {.timezone = "Asia/Shanghai"}},
        {"user;time\na;2024-03-14 06:04\n", "a@1710407040", {.timezone = "-03:00"}},
        {"user;time\na;2024-03-14 14:34\n", "a@1710407040", {.timezone = " 0530"}},
        {"user;time\na;2024-03-14 09:04Z\n", "a@1710407040", {.timezone = "Asia/Tokyo"}},
        {"a\n", "!invalid_parameter@0", {.timezone = "Mars/Olympus"}},
        {"a\n", "!invalid_parameter@0", {.timezone = "../zoneinfo/UTC"}},
        {"a\n", "!invalid_parameter@0", {.timezone = "Europe"}},
    };
    assert_lists(*state, cases);
}

/* Of 2024: 4 March starts at 1709510400, 3 April at 1712102400 and 14 March at 1710374400. */
static void the_whole_column_settles_what_one_time_cannot(void **state) {
    static const reading cases[] = {
        {"a,3/4/2024 0:00\nb,3/14/2024 0:00\n", "a@1709510400 b@1710374400", {0}},
        {"a,3/4/2024 0:00\nb,14/3/2024 0:00\n", "a@1712102400 b@1710374400", {0}},
        {"a,3/4/2024 0:00\nb,4/3/2024 0:00\n", "!invalid_time@1", {0}},
        {"a,3/4/2024 0:00\nb,4/3/2024 0:00\n", "a@1712102400 b@1709510400", {.date_order = "dmy"}},
        {"a,3/14/2024\nb,14/3/2024\n", "!invalid_time@2", {0}},
        {"a,3/14/2024\nb,3/15/2024\n", "!invalid_time@1", {.date_order = "dmy"}},
        {"a,0\nb,1710407040\n", "a b@1710407040 [unknown_times]", {0}},
        {"a,1969-12-31 19:00\nb,2024-03-14 09:04\n", "a b@1710407040 [unknown_times]", {0}},
        {"a,0001-01-01T00:00:00Z\nb,0000-00-00\n", "a b [unknown_times]", {0}},
        {"a,45365.25\nb,45365\n", "a@1710396000 b@1710374400 [serial_dates]", {0}},
        {"a,45365.25\nb,0\n", "a@45365.25 b@0", {0}},
        {"a,45365.25\nb,12\n", "a@45365.25 b@12", {0}},
        {"a,0\nb,1.5\nc,-1\n", "a@0 b@1.5 c@-1", {0}},
        {"a,2024-03-14 09:04\nb,2024-03-14 09:04Z\n",
         "a@1710407040 b@1710407040 [mixed_time_zones]",
         {0}},
        {"a,2024-03-14 09:04\nb,2024-03-14 09:04Z\n",
         "a@1710407040 b@1710407040",
         {.timezone = "UTC"}},
    };
    assert_lists(*state, cases);
}

static void the_time_of_sharing_is_found_among_others(void **state) {
    static const reading cases[] = {
        {"user,date,time\na,2024-03-14,09:04:00\n", "a@1710407040", {0}},
        {"user,date,time\na,2024-03-14 00:00:00,09:04:00\n", "a@1710407040", {0}},
        {"user,date,time\na,2024-03-14,09:04\n", "a@1710407040", {.time_column = "date"}},
        {"a,2024-03-14,09:04\nb,2024-03-14,\n", "a@1710407040 b@1710374400+day", {0}},
        {"date,time,timezone,username\n2024-03-14,10:04:00,+0100,a\n", "a@1710407040", {0}},
        {"date,time,timezone,username\n2024-03-14,09:04:00,Amsterdam,a\n", "a@1710407040", {0}},
        {"User Name,Page Created,Post Created Date,Post Created\na,2019-01-01 "
         "01:00,2024-03-14,2024-03-14 05:04 EDT\n",
         "a@1710407040",
         {0}},
        {"user,user_created_at,collection_time\na,2019-01-01,2025-01-01\n",
         "a [columns_ignored]",
         {0}},
        {"id,name,username,created_at\n7,A,Ann,2019-01-01\n", "Ann [columns_ignored]", {0}},
        {"username,followers,created_at\na,5,2011-01-01\nb,6,2019-01-01\n",
         "a b [columns_ignored]",
         {0}},
        {"username,followers,created_at\na,5,2024-03-14 09:04\n", "a@1710407040", {0}},
        {"id,name,username,created_at,shared_at\n7,A,Ann,2019-01-01 01:00Z,2024-03-14 09:04\n",
         "Ann@1710407040",
         {0}},
    };
    assert_lists(*state, cases);
}

static void the_sharers_are_those_whom_the_graph_knows(void **state) {
    static const reading cases[] = {
        {"user_id,screen_name\n7,@ann\n8,Cy\n", "@ann Cy [columns_ignored]", {0}},
        {"user_id,screen_name\n2,Di\n8,Cy\n", "2 8 [columns_ignored]", {0}},
        {"id,user\n1,Di\n2,Cy\n", "Di Cy [columns_ignored]", {0}},
        {"note,who is it,time\nx,Ann,5\ny,Bob,6\n", "Ann@5 Bob@6", {0}},
        {"node,time\na,5\n,6\n", "!invalid_id@3", {0}},
        {"node,via\na,\nb,a\nc,NA\n", "a b<a c", {0}},
        {"node,via\na,Twitter for iPhone\n", "a [columns_ignored]", {0}},
        {"username,retweeted_user_id,retweeted_username\nAnn,9,Cy\n", "Ann<Cy", {0}},
        {"rank,node,score,observed,time\n1,x,0.6,false,\n2,a,0.4,true,5\n",
         "a@5 [skipped_rows]",
         {0}},
        {"author,retweeter,tweet_id,text,time\nAnn,Bob,9,hi,5\n", "Bob<Ann@5", {0}},
        {"user,time,via\n", "", {0}},
        {"time,via\n5,a\n", "!ambiguous_columns@1", {0}},
        {"tweet_id,time\n9,5\n", "!ambiguous_columns@1", {0}},
        {"{\"node\": \"Bob\", \"time\": 5}\n{\"node\": \"Ann\", \"time\": 4}\n",
         "Ann@4 Bob@5",
         {0}},
        {"[deleted]\na\n", "[deleted] a", {0}},
    };
    assert_lists(*state, cases);
}

static void a_line_with_a_comma_too_few_or_too_many_is_mended(void **state) {
    static const reading cases[] = {
        {"a 2024-03-14 09:04\nb,2024-03-14 09:05\nc,2024-03-14 09:06\n",
         "a@1710407040 b@1710407100 c@1710407160",
         {0}},
        {"a,2024-03-14 09:04\nBo Li 2024-03-14 09:05\nc;1710407160\nd,1710407160\n",
         "a@1710407040 Bo Li@1710407100 c@1710407160 d@1710407160 [mixed_time_zones]",
         {0}},
        {"user,time\na 2024-03-14 09:04\nb,2024-03-14 09:05\n", "a@1710407040 b@1710407100", {0}},
        {"2024-03-14 09:04 a\n2024-03-14 09:05,b\n", "a@1710407040 b@1710407100", {0}},
        {"Ann Lee 2024-03-14 09:04\nb - 2024-03-14 09:05\nc\n",
         "Ann Lee@1710407040 b@1710407100 c",
         {0}},
        {"a,12:04 AM · Mar 14, 2024\nb 9:04 AM · Mar 14, 2024\n", "a@1710374640 b@1710407040", {0}},
        {"a 12:04 AM · Mar 14, 2024\nb 9:04 AM · Mar 14, 2024\n", "a@1710374640 b@1710407040", {0}},
        {"a,Mar 14, 2024\n", "a@1710374400+day", {0}},
        {"Sharers as of 14 March 2024\na,1710407040\nb,1710407100\n",
         "a@1710407040 b@1710407100 [skipped_rows]",
         {0}},
        {"a 0\nb,5\nc,9\n", "a@0 b@5 c@9", {0}},
        {"a,0\nb 5\nc,9\n", "a@0 b@5 c@9", {0}},
        {"Radio 4\nb,1710407040\nRadio 5\n", "Radio 4 b@1710407040 Radio 5", {0}},
        {"a 2024-03-14\n", "a 2024-03-14", {.delimiter = "none"}},
    };
    assert_lists(*state, cases);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(a_line_with_a_comma_too_few_or_too_many_is_mended),
        context_test(a_time_is_read_however_it_is_written),
        context_test(the_whole_column_settles_what_one_time_cannot),
        context_test(the_time_of_sharing_is_found_among_others),
        context_test(the_sharers_are_those_whom_the_graph_knows),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

#include "histories.h"

#include <math.h>
#include <string.h>

#include "base/codec.h"
#include "history/archive.h"

/* As in "id:a@1 b@2;c d [code]", or "!code@line:field" for a refusal. "<0" is a via by its
 * place, "_" a missing source, "?" a tied one and "??" an unsure one. */
static void describe(const hw_history *history, const hw_warnings *warnings, hw_buffer *out) {
    for (uint32_t cascade = 0; cascade < history->count; cascade++) {
        hw_buffer_string(out, cascade ? ";" : "");
        hw_text id = hw_ids_text(&history->names, cascade);
        if (!hw_history_is_unnamed(id))
            hw_buffer_format(out, "%.*s:", HW_QUOTE(id));
        hw_buffer_string(out, history->source[cascade] == HW_SOURCE_MISSING ? "_ " : "");
        for (uint32_t at = history->start[cascade]; at < history->start[cascade + 1]; at++) {
            hw_buffer_format(out, "%s%.*s", at > history->start[cascade] ? " " : "",
                             HW_QUOTE(hw_ids_text(&history->accounts, history->account[at])));
            if (history->time && !isnan(history->time[at]))
                hw_buffer_format(out, "@%.12g", history->time[at]);
            if (hw_history_via(history, at) != HW_NO_NODE)
                hw_buffer_format(out, "<%u", history->via[at] - history->start[cascade]);
        }
        hw_buffer_string(out, hw_history_starters(history, cascade) > 1 ? "?" : "");
        hw_buffer_string(out, history->source[cascade] == HW_SOURCE_UNSURE ? "??" : "");
    }
    for (uint32_t i = 0; warnings && i < warnings->count; i++)
        hw_buffer_format(out, " [%s]", warnings->items[i].code);
}

static void assert_history(hw_context *ctx, hw_history *history, const hw_warnings *warnings,
                           const char *outcome) {
    hw_buffer out = {.ctx = ctx};
    if (history)
        describe(history, warnings, &out);
    else
        hw_buffer_format(&out, "!%s@%u:%s", ctx->error.code, (unsigned)ctx->error.line,
                         ctx->error.field);
    hw_buffer_append(&out, "", 1);
    assert_string_equal(out.data, outcome);
    hw_free(out.data);
    hw_history_release(history);
}

static const char *const FILES[][2] = {
    {"{\"cascades\":[{\"active\":[\"a\",\" b \",18446744073709551615]},{\"id\":7,\"active\":[1]}]}",
     "a b 18446744073709551615;7:1"},
    {"[{\"active\":[{\"time\":\"1970-01-01T01:00:05+01:00\",\"node\":\"b\"},{\"node\":\"a\","
     "\"time\""
     ":2}]}]",
     "a@2 b@5"},
    {"[{\"active\":[\"a\",\"b\"],\"source\":\"b\",\"id\":null,\"tree\":[{}]}]", "b a"},
    {"[{\"source\":\"s\",\"active\":[\"a\"]}]", "s a"},
    {"[{\"active\":[\"a\",\"b\",\"a\"]}]", "a b [repeated_sharers]"},
    {"[{\"id\":1,\"active\":[\"a\"]},{\"id\":\"1\",\"active\":[\"b\"]}]",
     "1:b [cascades_replaced]"},
    {"[{\"active\":[{\"node\":1,\"time\":9},2,{\"node\":3,\"time\":4}]}]",
     "3@4 2 1@9 [partial_times]"},
    {"[{\"source\":1,\"active\":[{\"node\":1,\"time\":9},{\"node\":3,\"time\":4}]}]",
     "1@9 3@4 [source_not_earliest]"},
    {"cascade,node,time\nx,b,2\ny,c,1\nx,a,1\ncascade,node,time\ny,d,1\n",
     "x:a@1 b@2;y:c@1 d@1? [tied_start]"},
    {"\xEF\xBB\xBF"
     "Created At;User;Text;URL\r\n1970-01-02;\"a;b\";hi;u\r\n1970-01-01;c;;u\r\n",
     "u:c@0 a;b@86400 [columns_ignored]"},
    {"cascade,node\nfloods of 2024 photo,a\nfloods of 2024 photo,b\n", "floods of 2024 photo:a b"},
    {"cascade,node\n1,'\ta\n1,b\n", "1:a b"},
    {"1\ta\n1\tb\n2\tb\n", "1:a b;2:b"},
    {"fall,konto,wann\nx,a,1\n", "x:a@1 [columns_assumed]"},
    {"fall,konto\nx,a\nx,b\n", "fall:konto;x:a b [possible_header]"},
    {"id,node,time\nx,a,1700000000000\n", "x:a@1700000000"},
    {"cascade,node,time,is_source\nx,a,1,\nx,b,1,true\n", "x:b@1 a@1"},
    {"cascade,node\nx,\"'=1+1\"\nx,\"#tag\"\n(unnamed 4),\"q\"\"\"\n", "x:=1+1 #tag;q\""},
    {"cascade,node\nx,1.2E+18\n", "x:1.2E+18 [rounded_ids]"},
    {"[{\"active\":[{\"node\":\"b\",\"time\":2,\"via\":\"a\"}]}]", "a b@2<0"},
    {"cascade,node,time,via\nx,b,1,a\nx,a,1,\nx,c,2,b\n", "x:a@1 b@1<0 c@2<1"},
    {"cascade,node,time,via\nx,c,1,\nx,b,2,a\n", "x:c@1 a b@2<1??"},
    {"cascade,node,time,via\nx,b,1,a\nx,c,2,\n", "x:a b@1<0 c@2"},
    {"cascade,node,time,via\nx,b,1,a\nx,a,2,\n", "x:b@1 a@2 [via_ignored]"},
    {"cascade,node,via\nx,a,b\nx,b,a\n", "x:b a<0 [via_ignored]"},
    {"cascade,node,time,via\nx,c,,b\nx,a,1,\nx,b,2,a\n", "x:a@1 b@2<0 c<1 [partial_times]"},
    {"cascade,node,time\nx,[deleted],1\nx,a,2\ny,b,1\ny,[deleted],2\nz,[deleted],1\n",
     "x:_ a@2;y:b@1 [placeholder_ids]"},
    {"cascade,node,time,via\nx,a,1,[deleted]\nx,b,2,a\n", "x:_ a@1 b@2<0"},
    {"", "!empty_history@0:"},
    {"{\"cascades\":[]}", "!empty_history@0:"},
    {"{\"active\":[1]}", "!unknown_field@1:active"},
    {"[{\"active\":[1]},\n{\"sharers\":[1]}]", "!unknown_field@2:cascades[1].sharers"},
    {"[{\"active\":[1]},{\"source\":1}]", "!empty_active@1:cascades[1].active"},
    {"[{\"active\":[1,2.5]}]", "!invalid_field@1:cascades[0].active[1]"},
    {"[{\"active\":[{\"time\":1}]}]", "!invalid_field@1:cascades[0].active[0].node"},
    {"[{\"active\":[{\"node\":1,\"time\":\"soon\"}]}]",
     "!invalid_time@1:cascades[0].active[0].time"},
    {"[{\"source\":1,\"source\":2,\"active\":[1]}]", "!invalid_field@1:cascades[0].source"},
    {"[{\"active\":[1]}] x", "!invalid_json@1:"},
    {"cascade,node,time\nx,a,1\nx,,2\n", "!invalid_row@3:"},
    {"cascade,node,time\nx,a,9999-01-01\n", "!invalid_time@2:"},
    {"node,time\na,1\n", "!invalid_row@1:"},
    {"1 2 10 3 11\n", "!invalid_row@1:"},
    {"cascade,node,is_source\nx,a,1\nx,b,1\n", "!invalid_row@3:"},
};
enum {
    FILE_COUNT = sizeof FILES / sizeof *FILES
};

static hw_status load(hw_context *ctx, hw_text file, hw_history **history, hw_warnings *warnings) {
    return hw_history_read(ctx, hw_source_of(&file), &(hw_read_options){0}, history, warnings);
}

static void files_give_what_they_say(void **state) {
    for (size_t i = 0; i < FILE_COUNT; i++) {
        hw_history *history;
        hw_warnings warnings = {0};
        load(*state, hw_text_of(FILES[i][0]), &history, &warnings);
        assert_history(*state, history, &warnings, FILES[i][1]);
    }
}

/* Through JSON, CSV and the stored form, a share at a time. */
static hw_status round_trips(hw_context *ctx, void *original) {
    hw_status status = HW_OK;
    for (int form = 0; form < 3 && status == HW_OK; form++) {
        hw_buffer out = {.ctx = ctx}, before = {.ctx = ctx}, after = {.ctx = ctx};
        hw_history *back = NULL;
        hw_warnings warnings = {0};
        for (hw_export cursor = {.json = form}; form < 2 && status == HW_OK && !cursor.done;)
            status = hw_history_export(original, &cursor, 1, &out);
        if (form == 2)
            status = hw_history_encode(ctx, original, hw_sink_of(&out));
        hw_text text = {out.data, out.length};
        if (status == HW_OK)
            status = form == 2 ? hw_history_decode(ctx, hw_source_of(&text), &back)
                               : load(ctx, text, &back, &warnings);
        if (status == HW_OK) {
            describe(original, NULL, &before);
            describe(back, NULL, &after);
            status = before.failed || after.failed ? HW_ERR_MEMORY : HW_OK;
        }
        if (status == HW_OK)
            assert_int_equal(hw_text_compare((hw_text){before.data, before.length},
                                             (hw_text){after.data, after.length}),
                             0);
        hw_history_release(back);
        hw_free(out.data);
        hw_free(before.data);
        hw_free(after.data);
    }
    return status;
}

static void every_history_comes_back_and_any_allocation_may_fail(void **state) {
    for (size_t i = 0; i < FILE_COUNT && FILES[i][1][0] != '!'; i++) {
        hw_history *history = read_history(*state, FILES[i][0]);
        fail_each_allocation(*state, round_trips, history);
        hw_history_release(history);
    }
}

static void merging_appends_and_replaces_by_id(void **state) {
    hw_context *ctx = *state;
    hw_history *older = read_history(ctx, "x,gone\nx,a\n(unnamed 1),b\ny,c\n");
    hw_history *added = read_history(ctx, "(unnamed 1),b,\nx,d,5\n"), *merged;
    hw_warnings warnings = {0};
    assert_ok(ctx, hw_history_merge(ctx, older, added, &merged, &warnings));
    assert_int_equal(hw_ids_find(&merged->accounts, hw_text_of("gone")), HW_NO_NODE);
    assert_history(ctx, merged, &warnings, "b;y:c;b;x:d@5 [cascades_replaced]");
    hw_history_release(older);
    hw_history_release(added);
}

typedef struct written {
    uint32_t name;
    uint8_t pinned;
    uint32_t start[2], account[2];
    double time;
} written;

/* One cascade of two shares, written field by field. Every later release must read this. */
static hw_history *decode_written(hw_context *ctx, written fields) {
    hw_buffer bytes = {.ctx = ctx};
    hw_encoder encoder;
    hw_encode_begin(&encoder, ctx, hw_sink_of(&bytes), "HWHI", 1);
    for (uint32_t ids = 2; ids > 0; ids--) {
        hw_encode_u32(&encoder, ids);
        hw_encode_array(&encoder, (uint64_t[]){0, 1, 2}, ids + 1, sizeof(uint64_t));
        hw_encode_array(&encoder, ids == 2 ? "ab" : "x", ids, 1);
    }
    hw_encode_array(&encoder, (uint32_t[]){1, fields.name}, 2, sizeof(uint32_t));
    hw_encode_array(&encoder, &fields.pinned, 1, 1);
    hw_encode_array(&encoder, fields.start, 2, sizeof(uint32_t));
    hw_encode_array(&encoder, fields.account, 2, sizeof(uint32_t));
    hw_encode_u32(&encoder, 1);
    hw_encode_array(&encoder, (double[]){3, fields.time}, 2, sizeof(double));
    assert_ok(ctx, hw_encode_finish(&encoder));
    hw_text text = {bytes.data, bytes.length};
    hw_history *history;
    hw_history_decode(ctx, hw_source_of(&text), &history);
    hw_free(bytes.data);
    return history;
}

static void the_stored_form_is_fixed_and_checked(void **state) {
    hw_context *ctx = *state;
    assert_history(ctx, decode_written(ctx, (written){0, 1, {0, 2}, {0, 1}, 3}), NULL, "x:a@3 b@3");
    const written bad[] = {{1, 0, {0, 2}, {0, 1}, 4}, {0, 2, {0, 2}, {0, 1}, 4},
                           {0, 0, {1, 2}, {0, 1}, 4}, {0, 0, {0, 0}, {0, 1}, 4},
                           {0, 0, {0, 3}, {0, 1}, 4}, {0, 0, {0, 2}, {0, 2}, 4},
                           {0, 0, {0, 2}, {0, 0}, 4}, {0, 0, {0, 2}, {0, 1}, INFINITY}};
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++)
        assert_history(ctx, decode_written(ctx, bad[i]), NULL, "!corrupt@0:");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(files_give_what_they_say),
        context_test(every_history_comes_back_and_any_allocation_may_fail),
        context_test(merging_appends_and_replaces_by_id),
        context_test(the_stored_form_is_fixed_and_checked)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* JSON, GraphML, GEXF and Matrix Market, and the formats that are turned away. */
#include "reading.h"

#include <string.h>

static void json_form(void **state) {
    static const reading cases[] = {
        {"{\"edges\":[[\"a\",\"b\",0.5],{\"target\":\"c\",\"source\":\"b\",\"weight\":0.25}],"
         "\"nodes\":[\"d\"]}",
         "a>b=0.5 b>c=0.25 d",
         {0}},
        {"[[\"a\",\"b\"],[\" b \",\"c\",null]]", "a>b=1 b>c=1", {0}},
        {"{\"edges\":[]}", "", {0}},
        {"{\"from\":1,\"to\":2}\n\n{\"from\":2,\"to\":3}\n", "1>2=1 2>3=1", {0}},
        {"[\"a\",\"b\",0.5]\n[\"b\",\"c\",0.25]", "a>b=0.5 b>c=0.25", {0}},
        {"[\"a\",\"b\"]\n[\"b\",]", "!invalid_json@2", {0}},
        {"[[18446744073709551615,\"-1\"]]", "18446744073709551615>-1=1", {0}},
        {"[[\"\\u00e9\",\"\\ud83d\\ude00\"]]", "é>😀=1", {0}},
        {"[[\"a\",\"b\",{\"weight\":0.5}],[\"b\",\"c\",\"0.25\"]]", "a>b=0.5 b>c=0.25", {0}},
        {"{\"edges\":[[\"a\",\"c\",1],[\"b\",\"c\",1]],\"weights\":\"probability\"}",
         "a>c=1 b>c=1",
         {0}},
        {"{\"edges\":[{\"source\":0,\"target\":1}],\"nodes\":[\"x\",\"y\"]}", "0>1=1 x y", {0}},
        {"[{\"u\":\"a\",\"v\":\"b\",\"s\":0.5}]",
         "a>b=0.5",
         {.source = "u", .target = "v", .weight = "s"}},
        {"[{\"from\":\"a\",\"to\":\"b\",\"s\":0.5}]", "a>b=1 [columns_ignored]", {0}},
        {"[[\"a\",\"b\",\nNaN]]", "!nan_weight@2", {0}},
        {"[[\"a\",\"b\",-1]]", "!negative_weight@1", {0}},
        {"[[\"a\",\"b\",true]]", "!invalid_weight@1", {0}},
        {"[[1.5,\"b\"]]", "!invalid_id@1", {0}},
        {"[[\"\",\"b\"]]", "!invalid_id@1", {0}},
        {"[[\"a\"]]", "!invalid_edge@1", {0}},
        {"[[\"a\",\"b\",1,2]]", "!invalid_edge@1", {0}},
        {"[{\"source\":\"a\",\"source\":\"b\",\"target\":\"c\"}]", "!invalid_edge@1", {0}},
        {"[{\"source\":\"a\",\"target\":\"b\",\"weight\":1},{\"source\":\"b\",\"target\":\"c\","
         "\"value\":2}]",
         "!ambiguous_columns@1",
         {0}},
        {"{\"edgs\":[]}", "!invalid_graph@1", {0}},
        {"{\"edges\":[[\"a\",\"b\"]],\"links\":[]}", "!invalid_graph@1", {0}},
        {"{\"edges\":[[\"a\",\"b\"]]", "!invalid_json@1", {0}},
        {"[[\"a\",\"b\"]] x", "!invalid_json@1", {0}},
        {"// note\n{\"edges\":[[\"a\",\"b\"]]}", "!invalid_json@1", {0}},
    };
    assert_readings(*state, cases);
}

static void node_link_json(void **state) {
    static const reading cases[] = {
        {"{\"links\":[{\"source\":\"a\",\"target\":\"b\"}],\"directed\":false}",
         "a>b=1 b>a=1",
         {0}},
        {"{\"directed\":false,\"edges\":[{\"source\":\"a\",\"target\":\"b\"}]}",
         "a>b=1 b>a=1",
         {0}},
        {"{\"nodes\":[{\"name\":\"a\"},{\"name\":\"b\"},{\"name\":\"c\"}],\"links\":[{\"source\":1,"
         "\"target\":0,\"value\":0.5}]}",
         "b>a=0.5 c",
         {0}},
        {"{\"links\":[{\"source\":1,\"target\":0}],\"nodes\":[{\"id\":70},{\"id\":80}]}",
         "80>70=1",
         {0}},
        {"{\"nodes\":[{\"id\":1},{\"id\":0}],\"links\":[{\"source\":1,\"target\":0}]}",
         "1>0=1",
         {0}},
        {"{\"nodes\":[{\"id\":1},{\"id\":2}],\"links\":[{\"source\":0,\"target\":1}]}",
         "1>2=1 [links_by_position]",
         {0}},
        {"{\"nodes\":[{\"id\":1}],\"links\":[{\"source\":1,\"target\":5}]}",
         "1>5=1 [unlisted_nodes]",
         {0}},
        {"{\"nodes\":[{\"name\":\"a\"},{\"name\":\"a\"}],\"links\":[{\"source\":0,\"target\":1}]}",
         "!duplicate_node@0",
         {0}},
        {"{\"nodes\":[{\"id\":7,\"name\":\"a\"},{\"id\":8,\"name\":\"b\"}],\"links\":[{\"source\":"
         "0,\"target\":1}]}",
         "a>b=1",
         {.label = "name"}},
        {"{\"elements\":{\"edges\":[{\"data\":{\"source\":\"a\",\"target\":\"b\",\"weight\":0.5}}]}"
         "}",
         "a>b=0.5",
         {0}},
    };
    assert_readings(*state, cases);
}

static void graphml(void **state) {
    static const reading cases[] = {
        {"<graphml><key id='k' for='edge' attr.name='weight'/><graph edgedefault='directed'><edge "
         "source='a' target='b'><data key='k'> 0.5 </data></edge><node id='c'/></graph></graphml>",
         "a>b=0.5 c",
         {0}},
        {"<graphml><graph edgedefault='undirected'><edge source='a' target='b'/><edge source='b' "
         "target='c' directed='true'/></graph></graphml>",
         "a>b=1 b>a=1 b>c=1",
         {0}},
        {"<graphml><key id='k' for='edge' attr.name='weight'><default>0.5</default></key><graph "
         "edgedefault='directed'><edge source='a' target='b'/></graph></graphml>",
         "a>b=0.5",
         {0}},
        {"<graphml><graph edgedefault='directed'><edge source='a' target='b'><data "
         "key='weight'>0.5</data></edge></graph></graphml>",
         "a>b=0.5",
         {0}},
        {"<graphml><key id='k' for='edge' attr.name='trust' attr.type='double'/><graph "
         "edgedefault='directed'><edge source='a' target='b'><data "
         "key='k'>0.5</data></edge></graph></graphml>",
         "a>b=1 [columns_ignored]",
         {0}},
        {"<graphml><key id='k' for='edge' attr.name='trust'/><graph edgedefault='directed'><edge "
         "source='a' target='b'><data key='k'>0.5</data></edge></graph></graphml>",
         "a>b=0.5",
         {.weight = "trust"}},
        {"<graphml><graph edgedefault='directed'><edge source='a' target='b'/></graph></graphml>",
         "!unknown_column@0",
         {.weight = "trust"}},
        {"<graphml><key id='n' for='node' attr.name='name'/><graph edgedefault='directed'><node "
         "id='a'><data key='n'>A&amp;B</data></node><edge source='a' "
         "target='b'/></graph></graphml>",
         "A&B>b=1",
         {.label = "name"}},
        {"<graphml><graph edgedefault='directed'><node id='a'><data key='x'><node "
         "id='z'/></data></node><edge source='a' target='b'/></graph></graphml>",
         "a>b=1",
         {0}},
        {"\n<?xml version='1.0' encoding='UTF-16'?><g:graphml><g:edge source='é' "
         "target='b'/></g:graphml>",
         "é>b=1",
         {0}},
        {"<graphml><key id='k' for='edge' attr.name='weight'/><graph edgedefault='directed'><edge "
         "source='a' target='b'>\n<data key='k'>NaN</data></edge></graph></graphml>",
         "!nan_weight@2",
         {0}},
        {"<graphml><graph edgedefault='directed'><edge source='a'/></graph></graphml>",
         "!invalid_edge@1",
         {0}},
        {"<graphml><graph edgedefault='directed'><hyperedge/></graph></graphml>",
         "!unsupported_format@0",
         {0}},
        {"<graphml>\n<graph><edge source='a' target='b'/>", "!invalid_xml@2", {0}},
        {"<!DOCTYPE graphml [<!ENTITY x SYSTEM 'other.xml'>]><graphml>&x;</graphml>",
         "!invalid_xml@1",
         {0}},
        {"<!DOCTYPE graphml SYSTEM 'graphml.dtd'><graphml><graph edgedefault='directed'><edge "
         "source='a' target='b'/></graph></graphml>",
         "a>b=1",
         {0}},
        {"<graphml><graph edgedefault='directed'></graph></graphml>", "!empty_graph@0", {0}},
        {"<graphml><graph edgedefault='directed'><edge source='a' target='b'/></graph></graphml>",
         "!invalid_parameter@0",
         {.format = "gexf"}},
    };
    assert_readings(*state, cases);
}

static void gexf(void **state) {
    static const reading cases[] = {
        {"<gexf><graph><edge source='a' target='b'/></graph></gexf>", "a>b=1 b>a=1", {0}},
        {"<gexf><graph defaultedgetype='directed'><edge source='a' target='b' weight='3'/><edge "
         "source='c' target='b'/></graph></gexf>",
         "a>b=0.75 c>b=0.25",
         {0}},
        {"<gexf><graph defaultedgetype='directed'><edge source='a' target='b' type='mutual' "
         "weight='0.5'/></graph></gexf>",
         "a>b=0.5 b>a=0.5",
         {0}},
        {"<gexf><graph defaultedgetype='directed'><node id='a' label='Ann'/><edge source='a' "
         "target='b'/></graph></gexf>",
         "a>b=1 [labels_ignored]",
         {0}},
        {"<gexf><graph defaultedgetype='directed'><node id='a' label='Ann'/><edge source='a' "
         "target='b'/></graph></gexf>",
         "Ann>b=1",
         {.label = "label"}},
        {"<gexf><graph defaultedgetype='directed'><node id='a' label='b'/><edge source='a' "
         "target='b'/></graph></gexf>",
         "!duplicate_node@0",
         {.label = "label"}},
        {"<gexf><graph defaultedgetype='directed'><attributes class='edge'><attribute id='0' "
         "title='p'/></attributes><edge source='a' target='b' weight='9'><attvalue for='0' "
         "value='0.5'/></edge></graph></gexf>",
         "a>b=0.5",
         {.weight = "p"}},
        {"<gexf><graph defaultedgetype='directed'><edge source='a' target='b'><attvalue "
         "for='weight' value='0.5' start='1'/></edge></graph></gexf>",
         "a>b=0.5 [dynamic_weights]",
         {0}},
    };
    assert_readings(*state, cases);
}

static void matrix_market(void **state) {
    static const reading cases[] = {
        {"%%MatrixMarket matrix coordinate real general\n% note\n4 4 2\n1 2 0.5\n02 3 0.25\n",
         "1>2=0.5 2>3=0.25 4",
         {0}},
        {"%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n", "1>2=1 2>1=1", {0}},
        {"% note\n%MatrixMarket matrix coordinate pattern general\n2 2 1\n2 1\n", "2>1=1", {0}},
        {"%%MatrixMarket matrix array real general\n2 2\n0\n0.5\n0.25\n0\n",
         "1>2=0.25 2>1=0.5",
         {0}},
        {"%%MatrixMarket matrix array real symmetric\n2 2\n0\n0.5\n0\n", "1>2=0.5 2>1=0.5", {0}},
        {"%%MatrixMarket matrix coordinate pattern general\n2 3 1\n1 2\n",
         "!invalid_matrix@2",
         {0}},
        {"%%MatrixMarket matrix coordinate pattern general\n2 2 2\n1 2\n",
         "!invalid_matrix@0",
         {0}},
        {"%%MatrixMarket matrix coordinate pattern general\n2 2 1\n0 1\n",
         "!invalid_matrix@3",
         {0}},
        {"%%MatrixMarket matrix coordinate pattern general\n4000000000 4000000000 1\n1 2\n",
         "!graph_too_large@0",
         {0}},
        {"%%MatrixMarket matrix coordinate complex general\n", "!unsupported_format@0", {0}},
    };
    assert_readings(*state, cases);
}

static void other_formats_are_turned_away(void **state) {
    static const reading cases[] = {
        {"digraph G {\n a -> b\n}", "!unsupported_format@0", {0}},
        {"\"a,b\\nb,c\\n\"", "!invalid_row@1", {0}},
        {"--x\r\nContent-Disposition: form-data; name=\"f\"\r\n\r\na b\r\n--x--",
         "!invalid_row@1",
         {0}},
        {"<!DOCTYPE html><html></html>", "!unsupported_format@0", {0}},
        {"graph a {'weight': 0.5}\n", "graph>a=0.5", {0}},
    };
    assert_readings(*state, cases);
}

/* Four million nodes would take over 200 MB. */
static void a_preview_does_not_make_all_the_nodes_that_are_declared(void **state) {
    static const char *const files[] = {
        "*Vertices 4000000\n*Arcs\n1 2\n",
        "%%MatrixMarket matrix coordinate pattern general\n4000000 4000000 1\n1 2\n"};
    hw_context *ctx = *state;
    ctx->memory->limit = 8 << 20;
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        hw_read_notes notes = {.edges = {.ctx = ctx}};
        hw_graph_release(read_graph(ctx, hw_text_of(files[i]), (hw_read_options){.notes = &notes}));
        hw_free(notes.edges.data);
    }
}

static void entities_in_gml_are_decoded(void **state) {
    assert_reads(*state,
                 hw_text_of("graph [ directed 1 node [ id 1 label \"Jos&eacute;&yuml;&Omega;\" ] "
                            "node [ id 2 label \"&szlig;&hellip;&#x1F333;&nosuch;\" ] edge [ "
                            "source 1 target 2 ] ]"),
                 (hw_read_options){0}, "JoséÿΩ>ß…🌳&nosuch;=1 [labels_used] [suspect_ids]");
}

static void a_format_that_is_not_read_is_named(void **state) {
    static const char *const cases[][2] = {{"PAR1\x15\x04", "read_parquet"},
                                           {"ARROW1..\xFF\xFF", "read_feather"},
                                           {"Obj\x01\x04\x16"
                                            "avro.schema",
                                            "Avro"},
                                           {"RDX2\nX\n", "write.csv"}};
    hw_context *ctx = *state;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        hw_text file = hw_text_of(cases[i][0]);
        hw_graph *graph;
        assert_fails(ctx, hw_graph_read(ctx, hw_source_of(&file), &(hw_read_options){0}, &graph),
                     "unsupported_format");
        assert_non_null(strstr(ctx->error.detail, cases[i][1]));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(a_preview_does_not_make_all_the_nodes_that_are_declared),
        context_test(entities_in_gml_are_decoded),
        context_test(a_format_that_is_not_read_is_named),
        context_test(json_form),
        context_test(node_link_json),
        context_test(graphml),
        context_test(gexf),
        context_test(matrix_market),
        context_test(other_formats_are_turned_away),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

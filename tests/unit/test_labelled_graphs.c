/* GML, Pajek, GDF, and the GraphML of yEd and NodeXL. */
#include "reading.h"

#define TWO_NODES "node [ id 0 label \"a\" ] node [ id 1 label \"b\" ] "
#define YED                                                                                        \
    "<graphml><key for='node' id='g' yfiles.type='nodegraphics'/><graph edgedefault='directed'>"
#define SHOWN(id, label)                                                                           \
    "<node id='" id "'><data key='g'><y:Shape><y:NodeLabel/><y:NodeLabel>" label                   \
    "<y:Model/></y:NodeLabel><y:NodeLabel>x</y:NodeLabel></y:Shape></data></node>"
#define YED_EDGE "<edge source='n0' target='n1'/></graph></graphml>"

static void gml(void **state) {
    static const reading cases[] = {
        {"graph [ directed 1 " TWO_NODES "edge [ source 0 target 1 value 0.5 ] ]",
         "a>b=0.5 [labels_used]",
         {0}},
        {"graph [ " TWO_NODES "edge [ source 0 target 1 ] ]", "a>b=1 b>a=1 [labels_used]", {0}},
        {"graph [ " TWO_NODES "edge [ source 0 target 1 ] directed 1 ]",
         "0>1=1",
         {.label = "none"}},
        {"graph [ edge [ source 0 target 1 directed 1 ] ]", "0>1=1", {0}},
        {"# note\nCreator \"x\"\ngraph\n[\ndirected 1\nnode [ id 0 graphics [ id 5 ] name "
         "\"Zo&#235; &amp; [c]\" ]\nedge [ target 0 source 1 ] ]",
         "1>Zo\u00eb & [c]=1 [labels_used]",
         {0}},
        {"graph [ directed 1 node [ id 0 label \"a\" ] node [ id 1 label \"a\" ] edge [ source 0 "
         "target 1 ] ]",
         "0>1=1 [labels_ignored]",
         {0}},
        {"graph [ directed 1 node [ id 0 label \"a\" handle \"h\" ] edge [ source 0 target 1 ] ]",
         "h>1=1",
         {.label = "handle"}},
        {"graph [\n edge [ source 0 target 1 ]\n", "!invalid_graph@3", {0}},
        {"graph [\n edge [ source 0 ] ]", "!invalid_graph@2", {0}},
        {"graph [ node [ id 0 label \"a ] ]", "!invalid_graph@1", {0}},
        {"graph [ edge [ source 0 target 1\nweight -1 ] ]", "!negative_weight@2", {0}},
        {"graph [ ]", "!empty_graph@0", {0}},
    };
    assert_readings(*state, cases);
}

static void pajek(void **state) {
    static const reading cases[] = {
        {"% note\n*Network x\n*Vertices 3\n1 \"Kim Roe\" 0.1 0.2\n2 b\n*Arcs\n1 2 0.5 c Red\n",
         "Kim Roe>b=0.5 3 [labels_used]",
         {0}},
        {"*vertices 3\n*Arcs :1 \"likes\"\n1 2\n*Edges\n2 3 c Red\n", "1>2=0.5 2>3=1 3>2=0.5", {0}},
        {"*Vertices 3\n*Arcslist\n1 2 3\n", "1>2=1 1>3=1", {0}},
        {"*Vertices 2\n*Edgeslist\n1 2\n", "1>2=1 2>1=1", {0}},
        {"*Vertices 2\n*Matrix\n0 0.5\n0.25\n0\n", "1>2=0.5 2>1=0.25", {0}},
        {"*Vertices 3 1\n*Matrix\n0.5 0.25\n", "1>2=0.5 1>3=0.25", {0}},
        {"*Vertices 2\n*Arcs\n1 2\n*Partition p\n*Vertices 2\n7\n8\n", "1>2=1 [skipped_rows]", {0}},
        {"*Vertices 2\n*Arcs\n1 3\n", "!invalid_row@3", {0}},
        {"*Vertices 2\n*Arcs\n1\n", "!invalid_row@3", {0}},
        {"*Vertices 1\n*Matrix\n0 1\n", "!invalid_row@3", {0}},
        {"*Vertices 4000000000\n", "!graph_too_large@0", {0}},
    };
    assert_readings(*state, cases);
}

static void gdf(void **state) {
    static const reading cases[] = {
        {"nodedef>name VARCHAR\nc\nedgedef>node1 VARCHAR,node2 VARCHAR\na,b\n",
         "a>b=1 b>a=1 c",
         {0}},
        {"nodedef> name\nedgedef> node1,node2,weight DOUBLE,directed BOOLEAN\n'Roe, "
         "K',\"O'Neil\",0.5,true\n",
         "Roe, K>O'Neil=0.5",
         {0}},
        {"nodedef>name\nedgedef>node1,node2,directed BOOLEAN default true\n'O'Neil','it''s',\n",
         "O'Neil>it's=1",
         {0}},
        {"nodedef>name,label\n0,a\n1,b\nedgedef>node1,node2,directed\n0,1,true\n",
         "a>b=1 [labels_used]",
         {0}},
        {"nodedef>name,label\n7001,a\n7002,b\nedgedef>node1,node2,directed\n7001,7002,true\n",
         "7001>7002=1 [labels_ignored]",
         {0}},
        {"nodedef>name\nedgedef>node1,node2\na\n", "!invalid_id@3", {0}},
        {"nodedef>name VARCHAR\n", "!empty_graph@0", {0}},
    };
    assert_readings(*state, cases);
}

static void graphml_of_yed_and_nodexl(void **state) {
    static const reading cases[] = {
        {YED SHOWN("n0", "a") SHOWN("n1", "b") YED_EDGE, "a>b=1 [labels_used]", {0}},
        {YED SHOWN("n0", "a") SHOWN("n1", "b") YED_EDGE, "n0>n1=1", {.label = "none"}},
        {YED SHOWN("n0", "a") SHOWN("n1", "a") YED_EDGE, "n0>n1=1 [labels_ignored]", {0}},
        {YED SHOWN("n0", "n1") YED_EDGE, "n0>n1=1 [labels_ignored]", {0}},
        {"<graphml><key id='E-Relationship' for='edge' attr.name='Relationship'/><graph "
         "edgedefault='directed'><edge source='b' target='a'/></graph></graphml>",
         "a>b=1 [direction_assumed]",
         {0}},
        {"<graphml><key id='E-Relationship' for='edge' attr.name='Relationship'/><graph "
         "edgedefault='undirected'><edge source='b' target='a'/></graph></graphml>",
         "a>b=1 b>a=1",
         {0}},
    };
    assert_readings(*state, cases);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(gml),
        context_test(pajek),
        context_test(gdf),
        context_test(graphml_of_yed_and_nodexl),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* Delimiters, comments, headers and the conventions of the tools that write edge lists. */
#include "reading.h"

static void rows_are_divided_as_they_were_written(void **state) {
    static const reading cases[] = {
        {"a b\nb c", "a>b=1 b>c=1", {0}},
        {"a\tb\r\nb\tc\r\n", "a>b=1 b>c=1", {0}},
        {"a,b\rb,c\r", "a>b=1 b>c=1", {0}},
        {"a|b\nb|c\n", "a>b=1 b>c=1", {0}},
        {"  a   b  \n\n b\t c\n", "a>b=1 b>c=1", {0}},
        {"a , b\n,,\nb,\u00a0c\n", "a>b=1 b>c=1", {0}},
        {"a,b,\nb,c,\n", "a>b=1 b>c=1", {0}},
        {"\"a\";\"b\";\"0,5\"\n\"b\";\"c\";\"0,25\"\n", "a>b=0.5 b>c=0.25", {0}},
        {"a b 0,5\nb c 0,25\n", "a>b=0.5 b>c=0.25", {0}},
        {"1 2\t0.5\n2 3\t0.25\n", "1>2=0.5 2>3=0.25", {0}},
        {"sep=;\na,x;b\n", "a,x>b=1", {0}},
        {"\"Roe, K\",\"a \"\"b\"\"\"\n", "Roe, K>a \"b\"=1", {0}},
        {"Kim Roe\tLee Poe\n", "Kim Roe>Lee Poe=1", {0}},
        {"\"Kim Roe\" lee 0.5\n", "Kim Roe>lee=0.5", {0}},
        {"Roe, K;Poe, L\nPoe, L;max\n", "Poe, L>max=1 Roe, K>Poe, L=1", {0}},
        {"a,b,\"x;\ny;z\n1;2\"\nb,c,\"x;\ny;z\n1;2\"\n", "a>b=1 b>c=1", {.weight = "none"}},
        {"a;b;\"x,\ny,z\n1,2\"\nb;c;\"x,\ny,z\n1,2\"\n", "a>b=1 b>c=1", {.weight = "none"}},
        {"a:b\nb:c\n", "a>b=1 b>c=1", {.delimiter = ":"}},
        {"007 7\n", "007>7=1", {0}},
        {"[deleted] a\n", "a [placeholder_ids]", {0}},
        {"<a@x.org> <b@x.org>\n", "<a@x.org>><b@x.org>=1", {0}},
        {"# one\n% two\n// three\na b # four\n# five\nb c\n", "a>b=1 b>c=1", {0}},
        {"#one,#two\n#two,a\n", "#one>#two=1 #two>a=1", {0}},
        {"```csv\na,b\nb,c\n```\n", "a>b=1 b>c=1", {0}},
    };
    assert_readings(*state, cases);
}

static void rows_that_do_not_fit_are_refused(void **state) {
    static const reading cases[] = {
        {"", "!empty_graph@0", {0}},
        {"# nothing\n", "!empty_graph@0", {0}},
        {"follower,followee,weight\n", "!empty_graph@0", {0}},
        {"source,target\n", "!empty_graph@0", {0}},
        {"a,b\nc\n", "!invalid_row@2", {0}},
        {"a\nb,a\n", "!invalid_row@1", {0}},
        {"a,b\n,c\n", "!invalid_row@2", {0}},
        {"a,b\n\"b\nc\",d\n\"e,f\n", "!invalid_row@4", {0}},
        {"source,target\nRoe, Kim,b\n", "!invalid_row@2", {0}},
        {"a,b,0,5\nb,c,0,25\n", "!invalid_row@1", {0}},
        {"a,b,12\nb,c,1,234\n", "!invalid_row@2", {0}},
        {"1 2 3 4\n2 3\n3 1 2 4 5\n", "!invalid_row@3", {0}},
        {"1 22 33 44 5", "!invalid_row@1", {0}},
        {"Kim Roe Lee\n", "!invalid_weight@1", {0}},
        {",a,b\na,0,1\nb,1,0\n", "!unsupported_format@0", {0}},
        {"0 1 0 0\n0 0 1 0\n0 0 0 1\n1 0 0 0\n", "!unsupported_format@0", {0}},
        {"1 -> 2\n", "1>->=1 [suspect_ids]", {0}},
        {"(1, 2)\n", "(1>2)=1 [suspect_ids]", {0}},
        {"0.5 1 2\n", "0.5>1=1 [suspect_ids]", {0}},
        {"8.15E+17,a\n", "8.15E+17>a=1 [rounded_ids]", {0}},
        {"12.0,a\n", "12.0>a=1 [rounded_ids]", {0}},
    };
    assert_readings(*state, cases);
}

static void headers_are_known_by_their_words(void **state) {
    static const reading cases[] = {
        {"Source,Target\na,b\nb,c\n", "a>b=1 b>c=1", {0}},
        {"WEIGHT,to,from\n0.5,b,a\n0.25,c,b\n", "a>b=0.5 b>c=0.25", {0}},
        {",src,dst,prob\n0,a,b,0.5\n1,b,c,0.25\n", "a>b=0.5 b>c=0.25", {0}},
        {"source target weight\na b 0.5\nb c 0.25\n", "a>b=0.5 b>c=0.25", {0}},
        {"Vertex 1,Vertex 2,Color\na,b,red\nb,c,red\n", "a>b=1 b>c=1", {0}},
        {"node1,node2\na,b\nb,c\n", "a>b=1 b>c=1", {0}},
        {"to_user_name,from_user_name,to_user_id,from_user_id\nb,a,2,1\nc,b,3,2\n",
         "1>2=1 2>3=1",
         {0}},
        {"sender,recipient,date\na,b,2025-01-01\nb,c,\n", "a>b=1 b>c=1", {0}},
        {"source,target\na,b\nsource,target\nb,c\n", "a>b=1 b>c=1", {0}},
        {"source,target\nsource,a\n", "source>a=1", {0}},
        {"# target source\nb a\nc b\n", "a>b=1 b>c=1", {0}},
        {"#source,target\n1,2\n2,3\n", "1>2=1 2>3=1", {0}},
        {"# to,from,weight\n2,1,0.5\n3,2,0.25\n", "1>2=0.5 2>3=0.25", {0}},
        {"My graph\n\nsource,target\na,b\nb,c\n", "a>b=1 b>c=1 [skipped_rows]", {0}},
        {"Report,May 2025\nsource,target\na,b\nb,c\n", "a>b=1 b>c=1 [skipped_rows]", {0}},
        {"Exported on Monday\n1 2\n2 3\n", "1>2=1 2>3=1 [skipped_rows]", {0}},
        {"3\n1 2\n2 3\n", "1>2=1 2>3=1 [skipped_rows]", {0}},
        {"My graph\n1 2 0.5\n2 3 0.25\n", "1>2=0.5 2>3=0.25 [skipped_rows]", {0}},
        {"source,target,source\na,b,c\n", "!ambiguous_columns@1", {0}},
        {"target,weight\na,0.5\n", "!ambiguous_columns@1", {0}},
    };
    assert_readings(*state, cases);
}

static void other_headers_are_guessed_aloud(void **state) {
    static const reading cases[] = {
        {"u v\n1 2\n2 3\n", "1>2=1 2>3=1 [columns_assumed]", {0}},
        {"wer,wen,weight\na,b,0.5\nb,c,0.25\n", "a>b=0.5 b>c=0.25 [columns_assumed]", {0}},
        {"\"\",\"V1\",\"V2\"\n\"1\",1,2\n\"2\",2,3\n", "1>2=1 2>3=1 [columns_assumed]", {0}},
        {"one,two,three,four\n1,2,3,4\n", "!ambiguous_columns@1", {0}},
        {"one,two,three,four\n1,2,3,4\n",
         "4>2=1 [columns_ignored]",
         {.source = "four", .target = "2"}},
        {"user1,user2\nuser2,user3\n", "user1>user2=1 user2>user3=1", {0}},
        {"user1,user2\nuser3,user4\n", "user1>user2=1 user3>user4=1", {0}},
        {"start,end\nend,a\n", "end>a=1 start>end=1", {0}},
        {"a,b\nc,d\n", "a>b=1 c>d=1", {0}},
        {"a,b,x\nb,c,0.5\n", "!invalid_weight@1", {0}},
        {"account,pal\na,b\n", "a>b=1 account>pal=1 [possible_header]", {0}},
        {"account,pal\na,b\n", "a>b=1 [columns_assumed]", {.header = "true"}},
        {"from,to\n", "from>to=1", {.header = "false"}},
        {"source,target,retweets\na,c,3\nb,c,1\n",
         "a>c=0.75 b>c=0.25 [weight_column_assumed]",
         {0}},
        {"source,target,tweet_id\na,c,3\nb,c,1\n", "a>c=0.5 b>c=0.5", {0}},
        {"x y z\n1 2\n", "2>1=1", {.skip_rows = "1", .source = "2"}},
        {"source,target\na,b\n", "!unknown_column@0", {.weight = "w"}},
        {"a,b\n", "!invalid_parameter@0", {.source = "1", .target = "1"}},
    };
    assert_readings(*state, cases);
}

static void tools_conventions_are_heeded(void **state) {
    static const reading cases[] = {
        {"% sym unweighted\n% 1 2 2\n1 2\n", "1>2=1 2>1=1", {0}},
        {"% asym posweighted\n1 2 .5\n2 3 .25\n", "1>2=0.5 2>3=0.25", {0}},
        {"% bip unweighted\n1 1\n", "!unsupported_format@0", {0}},
        {"% sym\n1 2\n", "1>2=1 [direction_overridden]", {.direction = "forward"}},
        {"# Undirected graph: x\n# FromNodeId\tToNodeId\n1\t2\n", "1>2=1 2>1=1", {0}},
        {"Source,Target,Type\na,b,Undirected\nb,c,Directed\n", "a>b=1 b>a=1 b>c=1", {0}},
        {"a b\n", "b>a=1", {.direction = "reverse"}},
        {"a b\na a\n", "a>b=1 b>a=1 [self_loops]", {.direction = "both"}},
        {"follower,followee\nb,a\nc,b\n", "a>b=1 b>c=1 [direction_assumed]", {0}},
        {"followee_id,follower_id\na,b\nb,c\n", "a>b=1 b>c=1 [direction_assumed]", {0}},
        {"follower,followee\nb,a\nc,b\n", "a>b=1 b>c=1", {.direction = "reverse"}},
        {"follower,followee\na,b\nb,c\n",
         "a>b=1 b>c=1 [direction_overridden]",
         {.direction = "forward"}},
        {"retweeter,original_author\nb,a\nc,b\n", "a>b=1 b>c=1 [direction_assumed]", {0}},
        {"a b {'kind': 'x, y', 'weight': 0.5}\nb c {'weight': np.float64(0.25)}\n",
         "a>b=0.5 b>c=0.25",
         {0}},
        {"a,b,{'weight': 0.5, 'n': 2}\nb,c,{'weight': 0.25, 'n': 1}\n", "a>b=0.5 b>c=0.25", {0}},
        {"a b {}\nb c {}\n", "a>b=1 b>c=1", {0}},
        {"a b {'trust': 0.5}\n", "a>b=1 [columns_ignored]", {0}},
        {"a b {'trust': 0.5}\n", "a>b=0.5", {.weight = "trust"}},
        {"1 2 1217567877\n2 3 1217573801\n", "1>2=1 2>3=1 [columns_ignored]", {0}},
        {"3 2\n0 1\n1 2\n", "0>1=1 1>2=0.5 3>2=0.5 [possible_count_row]", {0}},
        {"1 2\n2 3\n3 1\n", "1>2=1 2>3=1 3>1=1", {0}},
    };
    assert_readings(*state, cases);
}

static void reshares_run_from_the_reshared(void **state) {
    static const reading cases[] = {
        {"Vertex 1,Vertex 2,Relationship\nb,a,Retweet\nc,b,Followed\n",
         "a>b=1 b>c=1 [direction_assumed]",
         {0}},
        {"Vertex 1,Vertex 2,Relationship\na,b,Retweet\nb,c,Retweet\n",
         "a>b=1 b>c=1 [direction_overridden]",
         {.direction = "forward"}},
        {"screen_name,retweet_screen_name\nb,a\nc,b\n", "a>b=1 b>c=1 [direction_assumed]", {0}},
        {"in_reply_to_user_id,user_id\n1,2\n2,3\n", "1>2=1 2>3=1 [direction_assumed]", {0}},
        {"username,quoted_username\nb,a\nd,NA\nc,\n",
         "a>b=1 d c [skipped_rows] [direction_assumed]",
         {0}},
        {"author,retweeted_user_id,retweeted_user\nb,1,a\nc,2,b\n",
         "a>b=1 b>c=1 [direction_assumed]",
         {0}},
        {"author,retweeted_user_id\nb,1\n", "1>b=1 [suspect_ids] [direction_assumed]", {0}},
        {"retweeter,author,tweet_id,text,time\nb,a,9,hi,2024-03-14\n",
         "a>b=1 [direction_assumed]",
         {0}},
        {"commenter,post_author\nb,a\n", "a>b=1 [direction_assumed]", {0}},
        {"author,retweeted_user\nb,\nc,\n", "!empty_graph@1", {0}},
    };
    assert_readings(*state, cases);
}

static void what_is_not_an_account_is_no_node(void **state) {
    static const reading cases[] = {
        {"user_id,retweeted_id\n1,900\n2,900\n", "!ambiguous_columns@1", {0}},
        {"tweet_id,screen_name\n900,a\n901,b\n", "!ambiguous_columns@1", {0}},
        {"id,author\nt3_x,a\nt3_y,b\n", "!ambiguous_columns@1", {0}},
        {"cascade,node,time\nx,a,1\nx,b,2\n", "!ambiguous_columns@1", {0}},
        {"Account address,Show boosts\na@x,true\nb@x,false\n", "!ambiguous_columns@2", {0}},
        {"user_name,friend_name\na,b\nb,c\n", "a>b=1 b>c=1 [columns_assumed]", {0}},
        {"user,friend\na,b\n", "a>b=1 [columns_assumed]", {0}},
        {"old_user,new_user\na,b\n", "a>b=1 [columns_assumed]", {0}},
        {"old_user,new_user\nmy_user,b\n", "my_user>b=1 old_user>new_user=1", {0}},
        {"handle,followers,follows\na,12,30\n", "!ambiguous_columns@1", {0}},
        {"source_tweet_id,target_tweet_id\n1,2\n", "!ambiguous_columns@1", {0}},
        {"[deleted user],a\na,Deleted Account\na,b\n", "a>b=1 [placeholder_ids]", {0}},
        {"null,NA\nNA,deleted\n", "NA>deleted=1 null>NA=1", {0}},
    };
    assert_readings(*state, cases);
}

static void spellings_are_merged_only_on_request(void **state) {
    static const char file[] = "Kim,a\n@kim,b\nhttps://x.com/KIM?s=20,c\n";
    static const reading cases[] = {
        {file, "@kim>b=1 Kim>a=1 https://x.com/KIM?s=20>c=1 [similar_ids]", {0}},
        {file, "Kim>a=1 Kim>b=1 Kim>c=1 [ids_merged]", {.merge_ids = "true"}},
        {"7.0,8\n9,7\n", "7>8=1 9>7=1 [ids_merged]", {.merge_ids = "true"}},
        {"Zo\u00eb,a\nZoe\u0308,b\n", "Zo\u00eb>a=1 Zo\u00eb>b=1 [ids_merged]", {.merge_ids = "1"}},
        {"http://a.org/about,http://b.org/about\n", "http://a.org/about>http://b.org/about=1", {0}},
        {"a,b\n", "!invalid_parameter@0", {.merge_ids = "perhaps"}},
    };
    assert_readings(*state, cases);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(rows_are_divided_as_they_were_written),
        context_test(rows_that_do_not_fit_are_refused),
        context_test(headers_are_known_by_their_words),
        context_test(other_headers_are_guessed_aloud),
        context_test(tools_conventions_are_heeded),
        context_test(reshares_run_from_the_reshared),
        context_test(what_is_not_an_account_is_no_node),
        context_test(spellings_are_merged_only_on_request),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

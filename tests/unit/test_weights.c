/* What weights mean, and how they may be written. */
#include "reading.h"

static void weightings_follow_the_values_or_the_parameter(void **state) {
    static const reading cases[] = {
        {"a c 3\nb c 1\n", "a>c=0.75 b>c=0.25", {0}},
        {"a c 1\nb c 1\n", "a>c=0.5 b>c=0.5", {0}},
        {"a c 1\nb c 0.5\n", "a>c=1 b>c=0.5", {0}},
        {"a c 1\nb c 1\n", "a>c=1 b>c=1", {.weights = "probability"}},
        {"a c .3\nb c .1\n", "a>c=0.75 b>c=0.25", {.weights = "count"}},
        {"a c -3\nb c x\n", "a>c=0.5 b>c=0.5", {.weights = "weighted-cascade"}},
        {"a c 3\n", "a>c=0.1", {.weights = "constant:0.1"}},
        {"a c x\nb c y\n", "a>c=0.5 b>c=0.5", {.weight = "none"}},
        {"a c 9 3\nb c 9 1\n", "a>c=0.75 b>c=0.25", {.weight = "4"}},
        {"a b\n", "!invalid_parameter@0", {.weights = "constant:2"}},
        {"a b\n", "!invalid_parameter@0", {.weights = "constant"}},
        {"a b\n", "!invalid_parameter@0", {.direction = "up"}},
        {"a b\n", "!invalid_parameter@0", {.format = "csv"}},
    };
    assert_readings(*state, cases);
}

static void repeats_merge_and_loops_and_zeros_drop(void **state) {
    static const reading cases[] = {
        {"a b 0.5\na b 0.5\n", "a>b=0.75 [repeated_edges]", {0}},
        {"a c 2\nb c 1\na c 1\n", "a>c=0.75 b>c=0.25 [repeated_edges]", {0}},
        {"a c\nb c\na c\n", "a>c=0.5 b>c=0.5 [repeated_edges]", {0}},
        {"a c\nb c\na c\na c\n", "a>c=0.75 b>c=0.25 [repeated_edges]", {.weights = "count"}},
        {"a b 0.5\nc c 0.5\nd e 0\n", "a>b=0.5 c d e [self_loops] [zero_weights]", {0}},
    };
    assert_readings(*state, cases);
}

static void numbers_are_read_as_spreadsheets_show_them(void **state) {
    static const reading cases[] = {
        {"a,b,50%\nb,c,25 %\n", "a>b=0.5 b>c=0.25", {0}},
        {"from,to,weight (%)\na,b,50\nb,c,25\n", "a>b=0.5 b>c=0.25", {0}},
        {"a,b,5E-1\nb,c,+.25\n", "a>b=0.5 b>c=0.25", {0}},
        {"a;c;1.500,0\nb;c;500\n", "a>c=0.75 b>c=0.25", {0}},
        {"a,c,\"1,500.0\"\nb,c,500\n", "a>c=0.75 b>c=0.25", {0}},
        {"a,c,1.500\nb,c,1\n", "a>c=0.6 b>c=0.4", {0}},
        {"a;c;1.500\nb;c;500\n", "!ambiguous_number@1", {0}},
        {"a;c;1,500\nb;c;500\n", "!ambiguous_number@1", {0}},
        {"a;c;1.500\nb;c;500\n", "a>c=0.75 b>c=0.25", {.decimal = "comma"}},
        {"a;c;1,500\nb;c;500\n", "a>c=0.75 b>c=0.25", {.decimal = "point"}},
        {"a;b;0.5\nb;c;0,25\n", "!ambiguous_number@2", {0}},
    };
    assert_readings(*state, cases);
}

static void bad_weights_name_their_line(void **state) {
    static const reading cases[] = {
        {"a b 1\nb c -2\n", "!negative_weight@2", {0}},
        {"a b 1\nb c NaN\n", "!nan_weight@2", {0}},
        {"a b nan\nb c 1\n", "!nan_weight@1", {0}},
        {"a b 1\nb c inf\n", "!invalid_weight@2", {0}},
        {"a b 1e999\n", "!invalid_weight@1", {0}},
        {"a b 1\nb c heavy\n", "!invalid_weight@2", {0}},
        {"a b 0.5\nb c 2\n", "!invalid_weight@2", {.weights = "probability"}},
        {"a c 1e-300\nb c 1e90\n", "!invalid_weight@1", {0}},
        {"a,b,0.5\nb,c,\n", "!missing_weight@2", {0}},
        {"a b\n", "!missing_weight@1", {.weights = "probability"}},
        {"a,c,3\nb,c\n", "a>c=0.75 b>c=0.25 [missing_weights]", {0}},
    };
    assert_readings(*state, cases);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(weightings_follow_the_values_or_the_parameter),
        context_test(repeats_merge_and_loops_and_zeros_drop),
        context_test(numbers_are_read_as_spreadsheets_show_them),
        context_test(bad_weights_name_their_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

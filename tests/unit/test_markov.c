/* The paper's worked examples, under its three chains and both solvers. */
#include <math.h>

#include "headwater/detect.h"
#include "support.h"

/* v1 to v5 are nodes 0 to 4. The first example lacks the last edge. */
static const test_edge example[] = {{0, 1, 0.1}, {1, 2, 0.3}, {2, 3, 0.6},
                                    {3, 0, 0.2}, {2, 4, 0.5}, {3, 1, 0.4}};
static const double tree_sums[] = {1. / 8, 1. / 4, 5. / 12, 5. / 24};
static const double resting[] = {1. / 16, 5. / 16, 5. / 16, 5. / 16};

static hw_answer ask(hw_context *ctx, size_t edges, const char *method, uint64_t steps) {
    static const hw_sharer active[] = {{.id = {"3", 1}, .time = NAN},
                                       {.id = {"1", 1}, .time = NAN},
                                       {.id = {"4", 1}, .time = NAN},
                                       {.id = {"0", 1}, .time = NAN},
                                       {.id = {"2", 1}, .time = NAN}};
    hw_network network = {.graph = make_graph(ctx, 5, example, edges, HW_WEIGHTS_PROBABILITY)};
    hw_query query = hw_query_default();
    query.active = active;
    query.active_count = 5;
    query.method = hw_method_find(hw_text_of(method));
    query.steps = steps;
    hw_answer answer;
    assert_ok(ctx, hw_detect(ctx, &network, &query, &answer));
    hw_network_clear(&network);
    return answer;
}

static void expect(hw_answer answer, const double *score, const double *stationary, double within) {
    assert_int_equal(answer.candidate_count, 4);
    assert_int_equal(answer.listed, 4);
    for (uint32_t i = 0; i < 4; i++) {
        int node = answer.candidates[i].id.data[0] - '0';
        assert_near(answer.candidates[i].score, score[node], within);
        assert_near(answer.candidates[i].stationary, stationary[node], within);
        assert_true(!i || answer.candidates[i].score <= answer.candidates[i - 1].score);
    }
}

static void first_example(void **state) {
    const double score[] = {1. / 4, 1. / 2, 1. / 6, 1. / 12}, even[] = {.25, .25, .25, .25};
    expect(ask(*state, 5, "no-loops", 0), score, even, 1e-12);
    expect(ask(*state, 5, "self-loops", 0), score, score, 1e-12);
    expect(ask(*state, 5, "naive", 0), even, even, 1e-12);
}

static void second_example(void **state) {
    hw_answer answer = ask(*state, 6, "auto", 0);
    expect(answer, tree_sums, resting, 1e-12);
    assert_string_equal(answer.method, "no-loops");
    assert_string_equal(answer.credible_basis, "model");
    assert_int_equal(answer.verdict, HW_RANKED);
    assert_int_equal(answer.credible_size, 4);
    assert_int_equal(answer.warnings.count, 0);
    assert_near(answer.candidates[0].in_weight, 0.3, 1e-15);
    expect(ask(*state, 6, "self-loops", 0), tree_sums, tree_sums, 1e-12);
    expect(ask(*state, 6, "naive", 0), resting, resting, 1e-12);
}

static void long_walks_approach_the_direct_answer(void **state) {
    expect(ask(*state, 6, "no-loops", 400000), tree_sums, resting, 0.005);
    expect(ask(*state, 6, "self-loops", 400000), tree_sums, tree_sums, 0.005);
    expect(ask(*state, 6, "naive", 400000), resting, resting, 0.005);
}

static void a_walk_of_one_step_visits_one_state(void **state) {
    hw_answer answer = ask(*state, 6, "no-loops", 1);
    assert_near(answer.candidates[0].score, 1, 0);
    assert_string_equal(answer.solver.name, "random-walk");
    assert_string_equal(answer.credible_basis, "uncalibrated");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(first_example),
        context_test(second_example),
        context_test(long_walks_approach_the_direct_answer),
        context_test(a_walk_of_one_step_visits_one_state),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

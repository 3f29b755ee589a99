/* The methods that are not Markov chains, against closed forms and brute force. */
#include <math.h>

#include "methods/common/method.h"
#include "small_graphs.h"

typedef struct request {
    const char *method;
    const hw_digraph *graph;
    uint64_t steps, seed;
    double *score; /* the result, which sums to 1 */
    hw_answer answer;
} request;

static hw_status try_scoring(hw_context *ctx, void *state) {
    request *asked = state;
    hw_query query = hw_query_default();
    query.steps = asked->steps;
    query.seed = asked->seed;
    hw_scores scores = {.count = asked->graph->count};
    asked->score = scores.score = hw_scratch_zero(ctx, scores.count, sizeof *scores.score);
    if (!scores.score)
        return HW_ERR_MEMORY;
    const hw_method *method = hw_method_find(hw_text_of(asked->method));
    HW_TRY(method->score(ctx, asked->graph, &query, &scores, &asked->answer));
    double sum = 0;
    for (uint32_t node = 0; node < scores.count; node++)
        sum += scores.score[node];
    for (uint32_t node = 0; node < scores.count; node++)
        scores.score[node] /= sum;
    return HW_OK;
}

static const double *score(hw_context *ctx, const char *method, const hw_digraph *graph,
                           uint64_t steps) {
    request asked = {.method = method, .graph = graph, .steps = steps};
    assert_ok(ctx, try_scoring(ctx, &asked));
    return asked.score;
}

static void assert_proportional(const double *values, const double *expected, uint32_t count,
                                double within) {
    double sum = 0;
    for (uint32_t i = 0; i < count; i++)
        sum += expected[i];
    for (uint32_t i = 0; i < count; i++)
        assert_near(values[i], expected[i] / sum, within);
}

static const hw_digraph paper = {4, (uint32_t[]){0, 1, 2, 3, 5}, (uint32_t[]){1, 2, 3, 0, 1},
                                 (double[]){0.1, 0.3, 0.6, 0.2, 0.4}};

static void papers_example(void **state) {
    const double posterior[] = {0.1316, 0.2632, 0.4035, 0.2018};
    assert_proportional(score(*state, "exact", &paper, 0), posterior, 4, 1e-4);
    assert_proportional(score(*state, "posterior", &paper, 0), posterior, 4, 0.005);
    assert_proportional(score(*state, "mcmc", &paper, 0), posterior, 4, 0.015);
    assert_proportional(score(*state, "max-out-degree", &paper, 0), (double[]){0.1, 0.3, 0.6, 0.6},
                        4, 1e-15);
    assert_proportional(score(*state, "min-in-degree", &paper, 0),
                        (double[]){1 / 0.2, 1 / 0.5, 1 / 0.3, 1 / 0.6}, 4, 1e-15);
    assert_proportional(score(*state, "max-degree-ratio", &paper, 0),
                        (double[]){0.1 / 0.2, 0.3 / 0.5, 0.6 / 0.3, 0.6 / 0.6}, 4, 1e-15);
    /* 1 + p(1 + ...) along the ring; from v4, v2 is reached by either of two ways. */
    double either = 1 - (1 - 0.4) * (1 - 0.2 * 0.1);
    assert_proportional(score(*state, "influence", &paper, 0),
                        (double[]){1 + 0.1 * (1 + 0.3 * 1.6), 1 + 0.3 * (1 + 0.6 * 1.2),
                                   1 + 0.6 * (1.2 + either), 1.2 + either * 1.3},
                        4, 0.015);
}

static void exact_and_arborescence_agree_with_enumeration(void **state) {
    hw_context *ctx = *state;
    for (uint64_t seed = 0; seed < 300; seed++) {
        hw_mark mark = hw_scratch_mark(ctx);
        hw_digraph graph = small_strong_graph(ctx, seed, 2 + seed % 6, seed % 11, 0.15);
        for (uint32_t edge = 0; seed % 4 == 0 && edge < graph.start[graph.count]; edge++)
            graph.weight[edge] *= edge % 2 ? 1e-9 : 1e-30;
        double expected[SMALL_NODES];
        enumerate_posterior(&graph, expected);
        const double *exact = score(ctx, "exact", &graph, 0);
        for (uint32_t root = 0; root < graph.count; root++) {
            assert_near(exact[root] / expected[root], 1, 1e-12);
            expected[root] = enumerate_best_tree(&graph, root);
        }
        assert_proportional(score(ctx, "arborescence", &graph, 0), expected, graph.count, 1e-12);
        hw_scratch_release(ctx, mark);
    }
}

static void exact_keeps_to_its_stated_size(void **state) {
    hw_context *ctx = *state;
    hw_digraph ring = small_strong_graph(ctx, 1, 32, 0, 0);
    double expected[SMALL_NODES];
    for (uint32_t edge = 0; edge < 32; edge++) {
        ring.weight[edge] *= 1e-40;
        expected[ring.target[edge]] = 1 / ring.weight[edge];
    }
    assert_proportional(score(ctx, "exact", &ring, 0), expected, 32, 1e-14);

    /* Symmetric weights make every root equally likely. */
    hw_digraph dense = small_strong_graph(ctx, 1, 15, 5000, 1);
    assert_int_equal(dense.start[15], 15 * 14);
    for (uint32_t edge = 0; edge < dense.start[15]; edge++)
        dense.weight[edge] = 0.1;
    assert_near(score(ctx, "exact", &dense, 0)[7], 1.0 / 15, 1e-14);

    hw_digraph past[] = {small_strong_graph(ctx, 1, 16, 5000, 0),
                         small_strong_graph(ctx, 1, 32, 5000, 0), two_way_path(ctx, 33, 0.5, 0.5)};
    for (size_t i = 0; i < 3; i++)
        assert_fails(ctx, try_scoring(ctx, &(request){.method = "exact", .graph = &past[i]}),
                     "too_many_candidates");
}

static double distance(const double *one, const double *other, uint32_t count) {
    double sum = 0;
    for (uint32_t i = 0; i < count; i++)
        sum += fabs(one[i] - other[i]);
    return sum;
}

/* A hundred times the steps should leave about a tenth of the error, and any bias would not. */
static void check_convergence(hw_context *ctx, const char *method, uint64_t steps) {
    double brief = 0, lengthy = 0;
    for (uint64_t seed = 0; seed < 24; seed++) {
        hw_digraph graph =
            small_strong_graph(ctx, seed, 2 + seed % 6, 4 + seed % 9, (double)(seed % 4) * 0.2);
        const double *exact = score(ctx, "exact", &graph, 0);
        double error = distance(score(ctx, method, &graph, steps), exact, graph.count);
        assert_near(error, 0, 0.04);
        lengthy += error;
        brief += distance(score(ctx, method, &graph, steps / 100), exact, graph.count);
    }
    assert_true(lengthy < brief / 5);
}

static void mcmc_converges_to_exact(void **state) {
    check_convergence(*state, "mcmc", 500000);
}

static void posterior_converges_to_exact(void **state) {
    hw_context *ctx = *state;
    check_convergence(ctx, "posterior", 50000);
    hw_digraph faint = small_strong_graph(ctx, 3, 8, 12, 0);
    for (uint32_t edge = 0; edge < faint.start[8]; edge++)
        faint.weight[edge] *= 1e-12;
    assert_proportional(score(ctx, "posterior", &faint, 0), score(ctx, "exact", &faint, 0), 8,
                        0.01);
    request stuck = {.method = "mcmc", .graph = &faint};
    assert_ok(ctx, try_scoring(ctx, &stuck));
    assert_true(has_warning(&stuck.answer.warnings, "few_samples"));
}

/* Every edge onward is certain and none back is live, so node i reaches count - i. */
static void influence_counts_large_cascades_once(void **state) {
    enum {
        COUNT = 300
    };
    double onward[COUNT], back[COUNT], equal[COUNT];
    for (uint32_t node = 0; node < COUNT; node++) {
        onward[node] = COUNT - node;
        back[node] = node + 1;
        equal[node] = 1;
    }
    hw_digraph path = two_way_path(*state, COUNT, 1, 1e-30);
    assert_proportional(score(*state, "influence", &path, 0), onward, COUNT, 1e-15);
    path = two_way_path(*state, COUNT, 1e-30, 1);
    assert_proportional(score(*state, "influence", &path, 0), back, COUNT, 1e-15);
    path = two_way_path(*state, COUNT, 1, 1);
    assert_proportional(score(*state, "influence", &path, 0), equal, COUNT, 1e-15);
}

/* On a path, the orders from node i number C(n - 1, i), and its farthest node is at an end. */
static void centres_of_a_path(void **state) {
    enum {
        COUNT = 131
    };
    hw_digraph path = two_way_path(*state, COUNT, 0.5, 0.1);
    double orders[COUNT], nearness[COUNT];
    for (uint32_t node = 0; node < COUNT; node++) {
        orders[node] = node ? orders[node - 1] * (COUNT - node) / node : 1;
        nearness[node] = 1 / (1 + fmax(node, COUNT - 1 - node));
    }
    assert_proportional(score(*state, "rumor-centrality", &path, 0), orders, COUNT, 1e-12);
    assert_proportional(score(*state, "jordan", &path, 0), nearness, COUNT, 1e-12);
}

/* The chain 0→1→2→3, the star 4→5 and 4→6, and 7 alone. */
static void reach_comes_before_centrality(void **state) {
    const hw_digraph pieces = {8, (uint32_t[]){0, 1, 2, 3, 3, 5, 5, 5, 5},
                               (uint32_t[]){1, 2, 3, 5, 6}, (double[]){1, 1, 1, 1, 1}};
    const char *methods[] = {"jordan", "rumor-centrality"};
    for (size_t i = 0; i < 2; i++) {
        const double *got = score(*state, methods[i], &pieces, 0);
        assert_true(got[0] > got[4] && got[4] > got[1] && got[1] > got[2] && got[2] > got[3]);
        assert_true(got[3] == got[5] && got[5] == got[7] && got[7] > 0);
    }
}

static void every_scorer_survives_failed_allocations(void **state) {
    const hw_method *method;
    for (size_t i = 0; (method = hw_method_at(i)); i++)
        if (method->score)
            fail_each_allocation(*state, try_scoring,
                                 &(request){.method = method->name,
                                            .graph = &paper,
                                            .steps = method->walks ? 100 : 0});
    hw_digraph path = two_way_path(*state, 260, 1, 1);
    fail_each_allocation(*state, try_scoring, &(request){.method = "influence", .graph = &path});
}

/* Each of these would run for far longer than it is given. */
static void slow_scorers_obey_the_deadline(void **state) {
    hw_context *ctx = *state;
    hw_digraph path = two_way_path(ctx, 100000, 0.999, 0.999);
    hw_digraph dense = small_strong_graph(ctx, 1, 15, 5000, 0);
    request slow[] = {{.method = "influence", .graph = &path},
                      {.method = "jordan", .graph = &path},
                      {.method = "rumor-centrality", .graph = &path},
                      {.method = "exact", .graph = &dense},
                      {.method = "mcmc", .graph = &paper, .steps = UINT64_MAX},
                      {.method = "posterior", .graph = &paper, .steps = UINT64_MAX}};
    for (size_t i = 0; i < sizeof slow / sizeof *slow; i++) {
        ctx->deadline = hw_clock() + 0.02;
        assert_fails(ctx, try_scoring(ctx, &slow[i]), "deadline_exceeded");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(papers_example),
        context_test(exact_and_arborescence_agree_with_enumeration),
        context_test(exact_keeps_to_its_stated_size),
        context_test(mcmc_converges_to_exact),
        context_test(posterior_converges_to_exact),
        context_test(influence_counts_large_cascades_once),
        context_test(centres_of_a_path),
        context_test(reach_comes_before_centrality),
        context_test(every_scorer_survives_failed_allocations),
        context_test(slow_scorers_obey_the_deadline),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* What holds for every row of the table, on cascades of the example graph. */
#include <math.h>

#include "headwater/spread.h"
#include "methods/common/method.h"
#include "support.h"

static hw_query simulate(hw_context *ctx, const hw_graph *graph, uint64_t seed, bool backwards) {
    hw_cascade cascade;
    hw_simulation simulation = {.min_size = 6, .max_size = 10, .seed = seed};
    assert_ok(ctx, hw_simulate(ctx, graph, &simulation, &cascade));
    hw_sharer *active = hw_scratch(ctx, cascade.size, sizeof *active);
    assert_non_null(active);
    for (uint32_t i = 0; i < cascade.size; i++)
        active[backwards ? cascade.size - 1 - i : i] =
            (hw_sharer){.id = cascade.active[i], .time = NAN};
    hw_query query = hw_query_default();
    query.active = active;
    query.active_count = cascade.size;
    query.top_k = 0;
    return query;
}

static hw_answer ask(hw_context *ctx, hw_network *network, hw_query query, const char *method) {
    hw_answer answer;
    query.method = hw_method_find(hw_text_of(method));
    assert_ok(ctx, hw_detect(ctx, network, &query, &answer));
    return answer;
}

static bool agree(hw_answer one, hw_answer other, double within) {
    bool same = one.listed == other.listed;
    for (uint32_t i = 0; same && i < one.listed; i++)
        same = hw_text_compare(one.candidates[i].id, other.candidates[i].id) == 0 &&
               fabs(one.candidates[i].score - other.candidates[i].score) <= within;
    return same;
}

static void time_sharers(hw_query *forwards, hw_query *backwards, bool timed) {
    for (size_t i = 0, count = forwards->active_count; i < count; i++) {
        double time = timed ? (double)i : NAN;
        ((hw_sharer *)forwards->active)[i].time = time;
        ((hw_sharer *)backwards->active)[count - 1 - i].time = time;
    }
}

static void order_of_sharers_changes_nothing(void **state) {
    hw_context *ctx = *state;
    hw_network network = {0};
    assert_ok(ctx, hw_graph_demo(ctx, &network.graph));
    const hw_method *method;
    for (uint64_t seed = 0; seed < 8; seed++) {
        hw_query forwards = simulate(ctx, network.graph, seed, false);
        hw_query backwards = simulate(ctx, network.graph, seed, true);
        for (size_t i = 0; (method = hw_method_at(i)); i++) {
            if (method->needs_history)
                continue;
            time_sharers(&forwards, &backwards, method->needs_times);
            hw_answer answer = ask(ctx, &network, forwards, method->name);
            assert_true(agree(answer, ask(ctx, &network, backwards, method->name), 0));
            double sum = 0;
            for (uint32_t rank = 0; rank < answer.listed; rank++)
                sum += answer.candidates[rank].score;
            assert_near(sum, 1, 1e-12);
        }
    }
    hw_network_clear(&network);
}

static void self_loops_equals_no_loops(void **state) {
    hw_context *ctx = *state;
    hw_network network = {0};
    assert_ok(ctx, hw_graph_demo(ctx, &network.graph));
    for (uint64_t seed = 0; seed < 100; seed++) {
        hw_query query = simulate(ctx, network.graph, seed, false);
        assert_true(agree(ask(ctx, &network, query, "self-loops"),
                          ask(ctx, &network, query, "no-loops"), 1e-12));
    }
    hw_network_clear(&network);
}

static hw_query list_three(void) {
    static const hw_sharer active[] = {{.id = {"0", 1}, .time = NAN},
                                       {.id = {"1", 1}, .time = NAN},
                                       {.id = {"2", 1}, .time = NAN}};
    hw_query query = hw_query_default();
    query.active = active;
    query.active_count = 3;
    return query;
}

static void seed_moves_the_random_methods_alone(void **state) {
    hw_context *ctx = *state;
    const test_edge edges[] = {{0, 1, 0.2}, {1, 2, 0.5}, {2, 0, 0.7}, {1, 0, 0.4}};
    const char *const sampled[] = {"random", "influence", "mcmc", "posterior", NULL};
    hw_network network = {.graph = make_graph(ctx, 3, edges, 4, HW_WEIGHTS_PROBABILITY)};
    hw_query one = list_three(), other = one;
    other.seed = UINT64_C(1) << 40;
    const hw_method *method;
    for (size_t i = 0; (method = hw_method_at(i)); i++)
        if (!method->needs_history && !method->needs_times)
            assert_int_equal(agree(ask(ctx, &network, one, method->name),
                                   ask(ctx, &network, other, method->name), 0),
                             hw_text_choice(hw_text_of(method->name), sampled) < 0);
    hw_network_clear(&network);
}

static void only_the_centralities_score_fragments(void **state) {
    hw_context *ctx = *state;
    const char *const tolerant[] = {"jordan", "rumor-centrality", NULL};
    hw_query query = list_three();
    /* The third sharer is first unknown, then known and apart. */
    for (uint32_t nodes = 2; nodes <= 3; nodes++) {
        hw_network network = {
            .graph = make_graph(ctx, nodes, &(test_edge){1, 0, 0.5}, 1, HW_WEIGHTS_PROBABILITY)};
        for (size_t i = 0; (query.method = hw_method_at(i)); i++) {
            hw_answer answer;
            if (hw_text_choice(hw_text_of(query.method->name), tolerant) >= 0) {
                assert_ok(ctx, hw_detect(ctx, &network, &query, &answer));
                assert_int_equal(answer.verdict, HW_FRAGMENTED);
                assert_true(hw_text_is(answer.candidates[0].id, "1"));
            } else if (query.method->score) {
                assert_fails(ctx, hw_detect(ctx, &network, &query, &answer),
                             nodes == 2 ? "unknown_nodes" : "no_single_source");
            }
        }
        hw_network_clear(&network);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(order_of_sharers_changes_nothing),
        context_test(self_loops_equals_no_loops),
        context_test(seed_moves_the_random_methods_alone),
        context_test(only_the_centralities_score_fragments),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

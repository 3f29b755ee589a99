/* The parts of learning, each against a closed form or a known truth. */
#include "histories.h"

#include <math.h>

#include "history/draft.h"
#include "model/model.h"
#include "spread/spreader.h"

static uint32_t account_of(const hw_model *model, const char *id) {
    return hw_ids_find(&model->history->accounts, hw_text_of(id));
}

/* 0 for an edge that the model does not hold. */
static double learned(const hw_model *model, uint32_t from, uint32_t to) {
    uint32_t edge = hw_graph_find_edge(model->edges.senders, to, from);
    return edge == HW_NO_EDGE ? 0 : model->edges.senders->value[edge];
}

static void a_lone_edge_is_its_shrunk_success_rate(void **state) {
    hw_network network;
    const char *orders[] = {"a b", "a b", "a b", "a", "b a", NULL};
    learn_network(*state, "a b 0.2\n", repeat_cascades(*state, orders, 10), &network);
    const hw_model *model = network.model;
    uint32_t a = account_of(model, "a"), b = account_of(model, "b");
    /* a→b passed 30 times in 40, and where b came first it was not tried. The graph lacks b→a,
     * which passed 10 times in 10, against 5 imagined trials at nearly 0. */
    double trials = model->edges.parameters.prior_trials;
    assert_near(learned(model, a, b), (30 + 0.2 * trials) / (40 + trials), 1e-6);
    double background =
        hw_background_probability(network.graph, &model->activity, &model->edges.parameters, a);
    assert_near(learned(model, b, a), (10 + 5 * background) / 15, 1e-6);
    hw_network_clear(&network);
}

enum {
    NODES = 40,
    EDGES = 3 * NODES
};

static hw_history *simulate(hw_context *ctx, const hw_graph *graph, uint32_t count, bool timed) {
    hw_spreader spreader = {.graph = graph, .rng = hw_random_create(ctx, 1, 0)};
    hw_draft draft = {0};
    assert_ok(ctx, hw_ids_copy(ctx, &graph->ids, &draft.accounts));
    for (uint32_t cascade = 0; draft.cascade_count < count;) {
        double round[NODES] = {0};
        assert_ok(ctx, hw_spreader_run(ctx, &spreader, HW_NO_NODE, 0));
        assert_ok(ctx, hw_draft_open(ctx, &draft, &cascade));
        for (uint32_t i = 0; i < spreader.size; i++) {
            round[i] = i ? round[spreader.shares[i].parent] + 1 : 0;
            assert_ok(ctx, hw_draft_add(ctx, &draft,
                                        hw_draft_share_of(cascade, spreader.shares[i].node,
                                                          timed ? round[i] : NAN, false)));
        }
    }
    hw_history *history;
    assert_ok(ctx, hw_draft_finish(ctx, &draft, &history, NULL));
    hw_draft_clear(&draft);
    hw_spreader_clear(&spreader);
    return history;
}

/* The absolute error over all pairs, so that invented edges count too, for each true edge. */
static double error_after(hw_context *ctx, const hw_graph *truth, hw_graph *uploaded,
                          uint32_t count, bool timed) {
    hw_history *history = simulate(ctx, truth, count, timed);
    hw_model *model;
    assert_ok(ctx, hw_model_learn(ctx, uploaded, history, &model));
    assert_int_equal(history->accounts.count, NODES);
    double error = 0;
    for (uint32_t from = 0; from < NODES; from++) {
        for (uint32_t to = 0; to < NODES; to++) {
            uint32_t edge = hw_graph_find_edge(
                truth, hw_ids_find(&truth->ids, hw_ids_text(&history->accounts, from)),
                hw_ids_find(&truth->ids, hw_ids_text(&history->accounts, to)));
            error += fabs(learned(model, from, to) -
                          (edge == HW_NO_EDGE ? 0 : hw_graph_weight(truth, edge)));
        }
    }
    hw_model_release(model);
    hw_history_release(history);
    return error / EDGES;
}

/* A ring full of triangles, uploaded with flat weights and without a fifth of its edges. Seen in
 * 8,000 cascades an edge has some 700 trials, so sampling alone leaves an error near 0.013.
 * Without times a bias stays: here followers are always listed in the same order, which looks like
 * one passing the message to the next. */
static void probabilities_approach_the_true_ones(void **state) {
    hw_context *ctx = *state;
    test_edge edges[EDGES], flat[EDGES];
    size_t kept = 0;
    for (uint32_t i = 0; i < EDGES; i++) {
        const uint32_t ahead[] = {1, 2, NODES - 3};
        edges[i] = (test_edge){i / 3, (i / 3 + ahead[i % 3]) % NODES, 0.05 + (i * 7 % 11) * 0.05};
        if (i % 5)
            flat[kept++] = (test_edge){edges[i].source, edges[i].target, 0.3};
    }
    hw_graph *truth = make_graph(ctx, NODES, edges, EDGES, HW_WEIGHTS_PROBABILITY);
    hw_graph *uploaded = make_graph(ctx, NODES, flat, kept, HW_WEIGHTS_PROBABILITY);
    for (int timed = 0; timed < 2; timed++) {
        double few = error_after(ctx, truth, uploaded, 500, timed);
        double many = error_after(ctx, truth, uploaded, 8000, timed);
        assert_true(many < few / (timed ? 3 : 1.5));
        assert_near(many, 0, timed ? 0.02 : 0.05);
    }
    hw_graph_release(truth);
    hw_graph_release(uploaded);
}

int main(void) {
    const struct CMUnitTest tests[] = {context_test(a_lone_edge_is_its_shrunk_success_rate),
                                       context_test(probabilities_approach_the_true_ones)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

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
    double stray =
        hw_background_probability(network.graph, &model->activity, &model->edges.parameters, a);
    assert_near(learned(model, b, a), (10 + 5 * stray) / 15, 1e-6);
    /* a was first 40 times, where chance gives 40 halves and 10 wholes. */
    assert_near(model->activity.starting[a], 40.01 / 30.01, 1e-12);
    hw_network_clear(&network);
}

static void sharers_with_one_time_are_treated_alike(void **state) {
    hw_network network;
    learn_network(*state, "x y\n", read_history(*state, "1,a,5\n1,b,5\n1,c,6\n1,d,6\n"), &network);
    const hw_activity *record = &network.model->activity;
    double lead[4], first[4];
    hw_era_race(record, &record->inferred, (uint32_t[]){0, 1, 2, 3}, 4, first);
    assert_ok(*state, hw_activity_head_to_head(*state, record, (uint32_t[]){0, 1, 2, 3}, 4, lead));
    assert_near(record->starting[0], 0.51 / 0.26, 1e-12);
    assert_near(lead[0], (0.75 + 0.05) / (0.75 * 0.75 + 0.05), 1e-12);
    for (int i = 0; i < 4; i += 2) {
        assert_near(record->starting[i], record->starting[i + 1], 0);
        assert_near(record->earliness[i], record->earliness[i + 1], 0);
        assert_near(lead[i], lead[i + 1], 0);
        assert_near(first[i], first[i + 1], 0);
    }
    assert_near(learned(network.model, 0, 1), 0, 0);
    hw_network_clear(&network);
}

/* "old" and "new" were each last, and never met, so only the dates tell them apart. "founder" has
 * no time of its own. */
static void dates_tell_who_was_about_first(void **state) {
    hw_network network;
    const char *shares = "cascade,node,time\n1,founder,\n1,old,100\n2,x,5000\n2,new,6000\n";
    learn_network(*state, "x y\n", read_history(*state, shares), &network);
    const hw_model *model = network.model;
    uint32_t accounts[] = {account_of(model, "new"), account_of(model, "old"),
                           account_of(model, "founder")};
    double first[2];
    hw_era_race(&model->activity, &model->activity.inferred, accounts, 2, first);
    assert_near(first[0], 0.5, 1e-12);
    hw_era_race(&model->activity, &model->activity.dated, accounts, 2, first);
    assert_true(first[1] > 0.9);
    hw_era_race(&model->activity, &model->activity.dated, accounts + 1, 2, first);
    assert_near(first[0], 0.5, 1e-12);
    hw_network_clear(&network);
}

/* "now" and "then" have the same mean place, but only "then" is ever ahead of "early". Nothing
 * tells one stranger from another, and the chances of two rivals sum to 1. */
static void the_race_favours_who_is_sometimes_very_early(void **state) {
    hw_network network;
    const char *orders[] = {"then early now late last", "early late now last then", NULL};
    learn_network(*state, "x y\n", repeat_cascades(*state, orders, 10), &network);
    const hw_model *model = network.model;
    uint32_t accounts[] = {account_of(model, "now"), account_of(model, "then"),
                           account_of(model, "early"), HW_NO_NODE, HW_NO_NODE};
    double first[5];
    hw_era_race(&model->activity, &model->activity.inferred, accounts, 3, first);
    assert_true(first[1] > 3 * first[0] && first[2] > 3 * first[0]);
    hw_era_race(&model->activity, &model->activity.inferred, accounts, 2, first);
    assert_near(first[0] + first[1], 1, 1e-12);
    hw_era_race(&model->activity, &model->activity.inferred, accounts + 3, 2, first);
    assert_near(first[0], 0.5, 1e-12);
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

/* The one signal that differs picks the source 9 times in 10, so its weight is log 9, less a little
 * for the prior. A set is widened to what the 951st of 1,000 examples needed, and never narrowed.
 */
static void the_blend_is_the_logistic_fit(void **state) {
    static hw_example examples[HW_MOST_EXAMPLES];
    hw_signals pair[2] = {{.of[HW_FOLLOWERS] = 1}};
    for (uint32_t i = 0; i < HW_MOST_EXAMPLES; i++)
        examples[i] = (hw_example){.signals = pair, .count = 2, .source = i % 10 == 0};
    hw_blend blend;
    assert_ok(*state, hw_blend_fit(*state, examples, HW_MOST_EXAMPLES, &blend));
    assert_near(blend.weight[HW_FOLLOWERS], log(9) - 0.02, 0.02);
    assert_near(blend.weight[HW_FOLLOWED], 0, 0);
    assert_near(hw_blend_level(&blend, 0.5), 0.5, 0);
    blend.ahead[950] = 0.99;
    assert_near(hw_blend_level(&blend, 0.95), 0.99, 1e-5);
}

int main(void) {
    const struct CMUnitTest tests[] = {context_test(a_lone_edge_is_its_shrunk_success_rate),
                                       context_test(sharers_with_one_time_are_treated_alike),
                                       context_test(dates_tell_who_was_about_first),
                                       context_test(the_race_favours_who_is_sometimes_very_early),
                                       context_test(probabilities_approach_the_true_ones),
                                       context_test(the_blend_is_the_logistic_fit)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

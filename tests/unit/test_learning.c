/* Learning edges from reshares, after a change, without a cascade, and on several threads. */
#include "histories.h"

#include <math.h>

#include "base/random.h"
#include "headwater/update.h"
#include "model/model.h"
#include "reading.h"
#include "threads.h"

enum {
    ACCOUNTS = 600,
    FOLLOWERS = 4,
    CASCADE_SIZE = 10,
    CASCADES = 800
};

/* 0 for an edge that is not held. */
static double probability(const hw_learned_edges *edges, const hw_history *history, hw_text from,
                          hw_text to) {
    uint32_t sender = hw_ids_find(&history->accounts, from);
    uint32_t receiver = hw_ids_find(&history->accounts, to);
    uint32_t edge =
        receiver == HW_NO_NODE ? HW_NO_EDGE : hw_graph_find_edge(edges->senders, receiver, sender);
    return edge == HW_NO_EDGE ? 0 : edges->senders->value[edge];
}

static uint32_t follower(uint32_t account, uint64_t which) {
    return (uint32_t)(hw_mix((uint64_t)account * FOLLOWERS + which % FOLLOWERS + 1) % ACCOUNTS);
}

/* Lacks each account's last follower. */
static hw_graph *follower_graph(hw_context *ctx, double first_weight) {
    static test_edge edges[ACCOUNTS * FOLLOWERS];
    size_t count = 0;
    for (uint32_t account = 0; account < ACCOUNTS; account++)
        for (uint32_t which = 0; which + 1 < FOLLOWERS; which++)
            edges[count++] = (test_edge){account, follower(account, which), 0.2};
    edges[0].weight = first_weight;
    return make_graph(ctx, ACCOUNTS, edges, count, HW_WEIGHTS_PROBABILITY);
}

/* Cascades that follow the edges. Each depends on its number alone. */
static hw_history *cascades_between(hw_context *ctx, uint32_t first, uint32_t end) {
    hw_buffer file = {.ctx = ctx};
    hw_buffer_string(&file, "cascade,node\n");
    for (uint64_t cascade = first; cascade < end; cascade++) {
        uint32_t sharers[CASCADE_SIZE] = {(uint32_t)(hw_mix(cascade + 7) % ACCOUNTS)};
        for (uint32_t i = 0; i < CASCADE_SIZE; i++) {
            uint64_t draw = hw_mix(cascade << 32 | i);
            if (i)
                sharers[i] = follower(sharers[draw % i], draw >> 32);
            hw_buffer_format(&file, "%u,%u\n", (unsigned)cascade, sharers[i]);
        }
    }
    hw_buffer_append(&file, "", 1);
    hw_history *history = read_history(ctx, file.data);
    hw_free(file.data);
    return history;
}

/* The mean difference from the edges that `history` gives under the same parameters. */
static double distance_from_fresh(hw_context *ctx, const hw_graph *graph, hw_history *history,
                                  const hw_learned_edges *edges, const hw_history *numbering) {
    hw_model *fresh;
    assert_ok(ctx, hw_model_create(ctx, graph, history, &fresh));
    assert_ok(ctx, hw_edges_learn(ctx, graph, &fresh->activity, &edges->parameters, &fresh->edges));
    double sum = 0;
    for (uint32_t to = 0; to < numbering->accounts.count; to++) {
        for (uint32_t from = 0; from < numbering->accounts.count; from++) {
            hw_text sender = hw_ids_text(&numbering->accounts, from);
            hw_text receiver = hw_ids_text(&numbering->accounts, to);
            sum += fabs(probability(edges, numbering, sender, receiver) -
                        probability(&fresh->edges, history, sender, receiver));
        }
    }
    sum /= fresh->edges.senders->edge_count;
    hw_model_release(fresh);
    return sum;
}

/* In order alone, c might have heard from a or from b. */
static void a_recorded_reshare_is_a_whole_success(void **state) {
    hw_context *ctx = *state;
    const char *orders[] = {"a b c", NULL};
    hw_history *history = repeat_cascades(ctx, orders, 20);
    history->via = hw_alloc(ctx, 60, sizeof *history->via);
    for (uint32_t share = 0; share < 60; share++)
        history->via[share] = share % 3 ? share - share % 3 : HW_NO_NODE;
    hw_graph *graph;
    hw_model *model;
    assert_ok(ctx, hw_graph_empty(ctx, &graph));
    assert_ok(ctx, hw_model_learn(ctx, graph, history, &model));
    double prior = hw_background_probability(graph, &model->activity, &model->edges.parameters, 2);
    assert_near(probability(&model->edges, history, hw_text_of("a"), hw_text_of("c")),
                (20 + 5 * prior) / 25, 1e-12);
    assert_near(probability(&model->edges, history, hw_text_of("b"), hw_text_of("c")), 0, 0);
    hw_model_release(model);
    hw_graph_release(graph);
    hw_history_release(history);
}

static double among(hw_context *ctx, const hw_model *model, const hw_learned_edges *edges,
                    const char *from, const char *to) {
    const uint32_t accounts[] = {hw_ids_find(&model->history->accounts, hw_text_of(to)),
                                 hw_ids_find(&model->history->accounts, hw_text_of(from))};
    hw_digraph senders;
    assert_ok(ctx, hw_edges_among(ctx, &model->activity, edges, accounts, 2, &senders));
    return senders.start[1] ? senders.weight[0] : 0;
}

/* x and y met in two cascades, which vouch for each other. Without one, the other is 1 trial. */
static void a_cascade_left_out_leaves_no_trace(void **state) {
    hw_context *ctx = *state;
    hw_network network;
    learn_network(ctx, "x z 0.5\n",
                  read_history(ctx, "cascade,node\n1,x\n1,y\n2,x\n2,y\n3,x\n3,z\n"), &network);
    const hw_model *model = network.model;
    hw_learned_edges rest;
    assert_ok(ctx, hw_edges_without(ctx, network.graph, &model->activity, &model->edges, 0, &rest));
    double trials = rest.parameters.prior_trials, prior = rest.parameters.off_graph * 2 / 12;
    assert_near(among(ctx, model, &rest, "x", "y"), (1 + 5 * prior) / (2 + 5), 1e-9);
    assert_near(among(ctx, model, &rest, "x", "z"), (1 + 0.5 * trials) / (2 + trials), 1e-6);
    hw_edges_clear(&rest);
    assert_ok(ctx, hw_edges_without(ctx, network.graph, &model->activity, &model->edges, 2, &rest));
    assert_near(among(ctx, model, &rest, "x", "z"), 0, 0);
    hw_edges_clear(&rest);
    hw_network_clear(&network);
}

static void update(hw_context *ctx, hw_graph *graph, hw_history *history, hw_network *network) {
    hw_network next = {.graph = graph, .history = history};
    assert_ok(ctx,
              hw_model_update(ctx, graph, history, network->graph, network->model, &next.model));
    hw_network_clear(network);
    *network = next;
}

static void assert_updated(hw_context *ctx, const hw_network *network, double within) {
    assert_true(network->model->edges.changes > 0);
    assert_near(distance_from_fresh(ctx, network->graph, network->history, &network->model->edges,
                                    network->history),
                0, within);
}

/* An edge has some 20 trials, and so a sampling error near 0.09. */
static void updates_stay_near_a_fresh_learning(void **state) {
    hw_context *ctx = *state;
    hw_network network = {0};
    update(ctx, follower_graph(ctx, 0.2), cascades_between(ctx, 0, CASCADES), &network);
    update(ctx, follower_graph(ctx, 0.9), hw_history_retain(network.history), &network);
    assert_updated(ctx, &network, 1e-12);
    for (uint32_t added = 1; added <= 40; added++)
        update(ctx, hw_graph_retain(network.graph), cascades_between(ctx, 0, CASCADES + added),
               &network);
    assert_updated(ctx, &network, 0.002);
    /* Dropping the first cascade renumbers every account. */
    update(ctx, hw_graph_retain(network.graph), cascades_between(ctx, 1, CASCADES + 40), &network);
    assert_updated(ctx, &network, 0.002);
    update(ctx, hw_graph_retain(network.graph), cascades_between(ctx, 1, CASCADES + 100), &network);
    assert_int_equal(network.model->edges.changes, 0);
    hw_network_clear(&network);
}

static void a_much_larger_graph_is_learned_in_full(void **state) {
    hw_context *ctx = *state;
    hw_network network = {0};
    hw_graph *empty;
    assert_ok(ctx, hw_graph_empty(ctx, &empty));
    update(ctx, empty, cascades_between(ctx, 0, CASCADES), &network);
    hw_graph *strangers = read_graph(ctx, hw_text_of("x y\n"), (hw_read_options){0});
    hw_learned_edges edges;
    bool updated;
    const hw_activity *activity = &network.model->activity;
    assert_ok(ctx, hw_edges_update(ctx, strangers, activity, empty, activity, &network.model->edges,
                                   &edges, &updated));
    assert_false(updated);
    hw_graph_release(strangers);
    hw_network_clear(&network);
}

/* A stored model must update as the one that was written would have. */
static void an_update_is_the_same_after_a_restart(void **state) {
    hw_context *ctx = *state;
    hw_network networks[2] = {0};
    hw_buffer stored[3] = {{.ctx = ctx}, {.ctx = ctx}, {.ctx = ctx}};
    update(ctx, follower_graph(ctx, 0.2), cascades_between(ctx, 0, CASCADES), &networks[0]);
    assert_ok(ctx, hw_model_encode(ctx, networks[0].model, hw_sink_of(&stored[2])));
    networks[1].graph = follower_graph(ctx, 0.2);
    networks[1].history = cascades_between(ctx, 0, CASCADES);
    assert_ok(ctx, hw_model_decode(ctx, hw_source_of(&(hw_text){stored[2].data, stored[2].length}),
                                   networks[1].graph, networks[1].history, &networks[1].model));
    for (int i = 0; i < 2; i++) {
        update(ctx, follower_graph(ctx, 0.5), cascades_between(ctx, 0, CASCADES + 3), &networks[i]);
        assert_true(networks[i].model->edges.changes > 0);
        assert_ok(ctx, hw_model_encode(ctx, networks[i].model, hw_sink_of(&stored[i])));
        hw_network_clear(&networks[i]);
    }
    assert_int_equal(stored[0].length, stored[1].length);
    assert_memory_equal(stored[0].data, stored[1].data, stored[0].length);
    for (int i = 0; i < 3; i++)
        hw_free(stored[i].data);
}

static hw_status update_and_leave_out(hw_context *ctx, void *state) {
    const hw_model *model = ((const hw_network *)state)->model;
    const hw_graph *graph = ((const hw_network *)state)->graph;
    hw_graph twin = *graph;
    hw_learned_edges edges;
    bool updated;
    hw_status status = hw_edges_update(ctx, &twin, &model->activity, graph, &model->activity,
                                       &model->edges, &edges, &updated);
    hw_edges_clear(&edges);
    HW_TRY(status);
    status = hw_edges_without(ctx, graph, &model->activity, &model->edges, 0, &edges);
    hw_edges_clear(&edges);
    return status;
}

static void changes_survive_each_allocation_failing(void **state) {
    hw_memory memory = {0};
    hw_context maker;
    hw_context_init(&maker, &memory);
    hw_network network = {0};
    update(&maker, follower_graph(&maker, 0.2), cascades_between(&maker, 0, CASCADES), &network);
    fail_each_allocation(*state, update_and_leave_out, &network);
    hw_network_clear(&network);
    hw_context_destroy(&maker);
}

static void note_progress(void *state, double share) {
    double *latest = state;
    assert_true(share >= *latest - 1e-12);
    *latest = share;
}

static void threads_change_nothing_and_progress_only_rises(void **state) {
    hw_context *ctx = *state;
    hw_thread_share share;
    hw_thread_share_init(&share, 3, NULL);
    hw_buffer stored[2] = {{.ctx = ctx}, {.ctx = ctx}};
    for (int run = 0; run < 2; run++) {
        hw_network network = {0};
        double latest = 0;
        ctx->threads = run ? &share.threads : NULL;
        ctx->progress = note_progress;
        ctx->progress_state = &latest;
        update(ctx, follower_graph(ctx, 0.2), cascades_between(ctx, 0, CASCADES / 2), &network);
        assert_near(latest, 1, 0);
        assert_ok(ctx, hw_model_encode(ctx, network.model, hw_sink_of(&stored[run])));
        hw_network_clear(&network);
    }
    hw_thread_share_close(&share);
    assert_int_equal(stored[0].length, stored[1].length);
    assert_memory_equal(stored[0].data, stored[1].data, stored[0].length);
    hw_free(stored[0].data);
    hw_free(stored[1].data);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(a_recorded_reshare_is_a_whole_success),
        context_test(a_cascade_left_out_leaves_no_trace),
        context_test(updates_stay_near_a_fresh_learning),
        context_test(a_much_larger_graph_is_learned_in_full),
        context_test(an_update_is_the_same_after_a_restart),
        context_test(changes_survive_each_allocation_failing),
        context_test(threads_change_nothing_and_progress_only_rises)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

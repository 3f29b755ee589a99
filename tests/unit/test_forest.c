/* The forest's raw scores, against the matrix-tree theorem, closed forms and enumeration. */
#include <gsl/gsl_linalg.h>
#include <math.h>

#include "base/random.h"
#include "model/forest/forest.h"
#include "model/forest/profile.h"
#include "support.h"

enum {
    MOST = 12
};

typedef struct scene {
    hw_network network;
    hw_sharer active[MOST];
    hw_query query;
    hw_case inquiry;
    hw_answer answer;
    hw_order order;
    hw_forest forest;
} scene;

/* The nodes below `listed` are the sharers. */
static void set_scene(hw_graph *graph, uint32_t listed, hw_completeness stated, scene *made) {
    *made = (scene){.network.graph = graph, .query = hw_query_default()};
    for (uint32_t i = 0; i < listed; i++)
        made->active[i] = (hw_sharer){.id = hw_ids_text(&graph->ids, i), .time = NAN};
    made->query.active = made->active;
    made->query.active_count = listed;
    made->query.completeness = stated;
}

static const double *score(hw_context *ctx, scene *set) {
    assert_ok(ctx, hw_case_open(ctx, &set->network, set->network.graph, &set->query, &set->inquiry,
                                &set->answer));
    assert_ok(ctx, hw_order_find(ctx, &set->inquiry, &set->order, &set->answer.warnings));
    assert_ok(ctx, hw_forest_score(ctx, &set->inquiry, &set->order, &set->forest));
    return set->forest.score;
}

/* Each pair of nodes has an edge one way, with chance `density`, or none. */
static hw_graph *one_way_graph(hw_context *ctx, uint64_t seed, uint32_t nodes, double density) {
    gsl_rng *rng = hw_random_create(ctx, seed, 0);
    test_edge edges[MOST * MOST];
    size_t count = 0;
    for (uint32_t one = 0; one < nodes; one++) {
        for (uint32_t other = 0; other < one; other++) {
            bool up = gsl_rng_uniform(rng) < 0.5;
            if (other + 1 == one || gsl_rng_uniform(rng) < density)
                edges[count++] =
                    (test_edge){up ? other : one, up ? one : other, gsl_rng_uniform_pos(rng)};
        }
    }
    return make_graph(ctx, nodes, edges, count, HW_WEIGHTS_PROBABILITY);
}

/* The weight of the spanning out-trees at `root`: a minor of the Laplacian. */
static double tree_sum(double weight[MOST][MOST], uint32_t count, uint32_t root) {
    double cells[MOST * MOST] = {0};
    size_t order[MOST];
    gsl_matrix_view laplacian = gsl_matrix_view_array(cells, count, count);
    for (uint32_t to = 0; to < count; to++) {
        for (uint32_t from = 0; from < count; from++) {
            if (to != root && from != to) {
                cells[to * count + to] += weight[from][to];
                cells[to * count + from] -= weight[from][to];
            }
        }
    }
    cells[root * count + root] = 1;
    int sign;
    gsl_linalg_LU_decomp(&laplacian.matrix, &(gsl_permutation){count, order}, &sign);
    return gsl_linalg_LU_det(&laplacian.matrix, sign);
}

/* The one extra state must stand for a missing edge between every two sharers. */
static void missing_edges_agree_with_the_dense_tree_sum(void **state) {
    hw_context *ctx = *state;
    for (uint64_t seed = 0; seed < 200; seed++) {
        uint32_t count = 2 + (uint32_t)seed % 7;
        hw_graph *graph = one_way_graph(ctx, seed, MOST, 0.2);
        scene set;
        set_scene(graph, count, (hw_completeness){1, 0.3 + 0.1 * (double)(seed % 6)}, &set);
        const double *found = score(ctx, &set);
        hw_profile profile = hw_profile_measure(graph);
        double weight[MOST][MOST], sends[MOST], sent = 0, total = 0;
        for (uint32_t i = 0; i < count; i++)
            sent += sends[i] = hw_profile_strength(&profile, &profile.out, hw_out_degree(graph, i));
        for (uint32_t from = 0; from < count; from++) {
            for (uint32_t to = 0; to < count; to++) {
                uint32_t edge = hw_graph_find_edge(graph, from, to);
                weight[from][to] = set.forest.missing_rate[to] * sends[from] / sent +
                                   (edge == HW_NO_EDGE ? 0 : hw_graph_weight(graph, edge));
            }
        }
        for (uint32_t i = 0; i < count; i++)
            total += tree_sum(weight, count, i);
        for (uint32_t i = 0; i < count; i++)
            assert_near(found[i], tree_sum(weight, count, i) / total, 1e-9);
        hw_network_clear(&set.network);
    }
}

static const test_edge ring[] = {{0, 1, 0.1}, {1, 2, 0.3}, {2, 3, 0.6}, {3, 0, 0.2}};
static const double ring_scores[] = {1.0 / 4, 1.0 / 2, 1.0 / 6, 1.0 / 12};

static void scores_tend_to_no_loops_as_the_gaps_close(void **state) {
    hw_context *ctx = *state;
    for (int digits = 1; digits <= 4; digits++) {
        double gap = pow(0.1, digits), distance = 0;
        scene set;
        set_scene(make_graph(ctx, 4, ring, 4, HW_WEIGHTS_PROBABILITY), 4,
                  (hw_completeness){1 - gap, 1 - gap}, &set);
        const double *found = score(ctx, &set);
        for (uint32_t i = 0; i < 4; i++)
            distance += fabs(found[i] - ring_scores[i]);
        assert_true(distance > 0 && distance < 3 * gap);
        hw_network_clear(&set.network);
    }
}

/* With 2 timed before 1, the edge 1→2 is dropped, and only 2 still reaches all the others. */
static void edges_against_the_times_are_dropped(void **state) {
    hw_context *ctx = *state;
    scene set;
    set_scene(make_graph(ctx, 4, ring, 4, HW_WEIGHTS_PROBABILITY), 4, (hw_completeness){NAN, NAN},
              &set);
    set.active[2].time = 10;
    set.active[1].time = 20;
    const double *found = score(ctx, &set);
    for (uint32_t i = 0; i < 4; i++)
        assert_near(found[i], i == 2, 0);
    hw_network_clear(&set.network);
}

/* Sharers 0 and 1 reach each other only through 2 and 3, which nobody listed. With weak edges the
 * two bridges are as likely to go unseen, so the odds are those of the paths' products. */
static void bridges_weigh_as_their_paths(void **state) {
    hw_context *ctx = *state;
    const test_edge edges[] = {{0, 2, 0.06}, {2, 1, 0.05}, {1, 3, 0.02}, {3, 0, 0.05}};
    scene set;
    set_scene(make_graph(ctx, 4, edges, 4, HW_WEIGHTS_PROBABILITY), 2, (hw_completeness){0.5, 1},
              &set);
    const double *found = score(ctx, &set);
    assert_near(found[0] / found[1], 3, 0.15);
    assert_int_equal(set.forest.graph.count, 4);
    hw_network_clear(&set.network);
}

/* Every edge has its opposite and weighs 1 / its source's out-degree. */
static void profile_reads_a_star(void **state) {
    hw_context *ctx = *state;
    test_edge edges[200];
    for (uint32_t i = 0; i < 100; i++) {
        edges[i] = (test_edge){0, i + 1, 0.01};
        edges[100 + i] = (test_edge){i + 1, 0, 1};
    }
    hw_graph *graph = make_graph(ctx, 101, edges, 200, HW_WEIGHTS_PROBABILITY);
    hw_profile profile = hw_profile_measure(graph);
    assert_near(profile.reciprocity, 1, 0);
    assert_near(profile.total_weight, 101, 1e-9);
    assert_near(profile.mean_degree, 200.0 / 101, 1e-12);
    assert_true(profile.out.slope < 0 && profile.in.slope == 0);
    hw_graph_release(graph);
}

/* Whatever the evidence, the scores are shares. */
static void any_evidence_gets_scores(void **state) {
    hw_context *ctx = *state;
    const double shares[] = {NAN, 1, 0.999999, 0.5, 1e-9, 1e-300};
    for (uint64_t seed = 0; seed < 1500; seed++) {
        hw_mark mark = hw_scratch_mark(ctx);
        uint32_t count = 1 + (uint32_t)seed % 7;
        scene set;
        set_scene(one_way_graph(ctx, seed, MOST, 0.15), count,
                  (hw_completeness){shares[seed % 6], shares[seed / 6 % 6]}, &set);
        for (uint32_t i = 0; seed % 5 < 2 && i < count; i++)
            set.active[i].time = hw_mix(seed + i) % 4 ? (double)(hw_mix(seed * 9 + i) % 3) : NAN;
        if (seed % 11 < 3)
            set.active[set.query.active_count++] =
                (hw_sharer){.id = hw_text_of("stranger"), .time = NAN};
        const double *found = score(ctx, &set);
        double total = 0;
        for (uint32_t i = 0; i < set.forest.graph.count; i++) {
            assert_true(found[i] >= 0);
            total += found[i];
        }
        assert_near(total, 1, 1e-9);
        hw_network_clear(&set.network);
        hw_scratch_release(ctx, mark);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(missing_edges_agree_with_the_dense_tree_sum),
        context_test(scores_tend_to_no_loops_as_the_gaps_close),
        context_test(edges_against_the_times_are_dropped),
        context_test(bridges_weigh_as_their_paths),
        context_test(profile_reads_a_star),
        context_test(any_evidence_gets_scores),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* Edmonds's algorithm against every way of choosing parents. */
#include <math.h>

#include "methods/common/method.h"
#include "small_graphs.h"

static double tree_product(const hw_digraph *graph, const uint32_t *edge_in) {
    double product = 1;
    for (uint32_t node = 0; node < graph->count; node++)
        if (edge_in[node] != HW_NO_EDGE)
            product *= graph->weight[edge_in[node]];
    return product;
}

static void best_tree_agrees_with_enumeration(void **state) {
    hw_context *ctx = *state;
    for (uint64_t seed = 0; seed < 600; seed++) {
        hw_mark mark = hw_scratch_mark(ctx);
        hw_digraph graph = small_strong_graph(ctx, seed, 2 + seed % 6, seed % 14, 0.1);
        uint32_t root = (uint32_t)(seed / 6 % graph.count), *edge_in;
        assert_ok(ctx, hw_best_tree(ctx, &graph, root, &edge_in));
        assert_near(tree_product(&graph, edge_in) / enumerate_best_tree(&graph, root), 1, 1e-12);

        hw_text id[8] = {0};
        hw_answer answer = {0};
        assert_ok(ctx, hw_explain(ctx, &graph, id, root, &answer));
        assert_int_equal(answer.tree_count, graph.count - 1);
        hw_scratch_release(ctx, mark);
    }
}

/* 0→1 is weak, but 2, whose edge to 1 is strong, is out of the root's reach. */
static hw_status explain_partial_reach(hw_context *ctx, void *answer) {
    uint32_t start[] = {0, 1, 2, 4, 5}, target[] = {1, 3, 1, 0, 1};
    double weight[] = {0.1, 0.5, 0.9, 0.9, 0.8};
    hw_text id[] = {hw_text_of("a"), hw_text_of("b"), hw_text_of("c"), hw_text_of("d")};
    return hw_explain(ctx, &(hw_digraph){4, start, target, weight}, id, 0, answer);
}

static void tree_keeps_to_the_roots_reach(void **state) {
    hw_context *ctx = *state;
    hw_answer answer = {0};
    fail_each_allocation(ctx, explain_partial_reach, &answer);
    assert_ok(ctx, explain_partial_reach(ctx, &answer));
    assert_int_equal(answer.tree_count, 2);
    assert_string_equal(answer.tree[0].source.data, "a");
    assert_string_equal(answer.tree[0].target.data, "b");
    assert_string_equal(answer.tree[1].target.data, "d");
    assert_near(answer.tree[1].weight, 0.5, 0);
}

/* Edges back toward the root are the stronger, so the cycles nest as deep as the path is long. */
static void deep_nesting_needs_no_stack(void **state) {
    hw_context *ctx = *state;
    hw_digraph path = two_way_path(ctx, 200000, 0.1, 0.9);
    uint32_t *edge_in;
    assert_ok(ctx, hw_best_tree(ctx, &path, 0, &edge_in));
    for (uint32_t node = 1; node < path.count; node++)
        assert_near(path.weight[edge_in[node]], 0.1, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(best_tree_agrees_with_enumeration),
        context_test(tree_keeps_to_the_roots_reach),
        context_test(deep_nesting_needs_no_stack),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

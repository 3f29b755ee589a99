/* Link-cut trees, against climbing an array of parents. */
#include "base/random.h"
#include "model/starters/link_cut.h"
#include "support.h"

enum {
    NODES = 120,
    COUNTED = 100,
    NO_PARENT = NODES
};

static uint32_t climb(const uint32_t *parent, uint32_t node) {
    while (parent[node] != NO_PARENT)
        node = parent[node];
    return node;
}

static void roots_and_sizes_follow_random_cuts_and_links(void **state) {
    hw_context *ctx = *state;
    gsl_rng *rng = hw_random_create(ctx, 1, 0);
    hw_link_cut_node *trees = hw_link_cut_create(ctx, NODES, COUNTED);
    uint32_t parent[NODES];
    for (uint32_t node = 0; node < NODES; node++)
        parent[node] = NO_PARENT;
    for (int step = 0; step < 20000; step++) {
        uint32_t node = (uint32_t)gsl_rng_uniform_int(rng, NODES), size = 0;
        parent[node] = NO_PARENT;
        for (uint32_t other = 0; other < COUNTED; other++)
            size += climb(parent, other) == node;
        assert_int_equal(hw_link_cut_cut(trees, node), size);
        /* Most links go to the next node, which makes long chains. */
        uint32_t above = step % 8 ? (node + 1) % NODES : (uint32_t)gsl_rng_uniform_int(rng, NODES);
        assert_int_equal(hw_link_cut_root(trees, above), climb(parent, above));
        if (climb(parent, above) != node) {
            hw_link_cut_link(trees, node, above);
            parent[node] = above;
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {context_test(roots_and_sizes_follow_random_cuts_and_links)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* The example graph: communities of accounts, each around one hub. Ties mostly run both ways, so a
 * cascade usually has several possible sources, but one way far more strongly than the other, so
 * the evidence can tell them apart. */
#include <stdio.h>

#include "base/random.h"
#include "graph/builder.h"
#include "headwater/spread.h"

static const char *const topics[] = {"weather", "transit", "garden",  "cycling",
                                     "markets", "science", "recipes", "football"};

enum {
    COMMUNITIES = sizeof topics / sizeof *topics,
    MEMBERS = 45, /* the first of each community is its hub */
    ACCOUNTS = COMMUNITIES * MEMBERS,
    TIES_EACH = 2
};

typedef struct maker {
    hw_context *ctx;
    hw_builder *builder;
    gsl_rng *rng;
    bool *tied; /* ACCOUNTS by ACCOUNTS */
} maker;

static hw_status add_accounts(const maker *demo) {
    for (uint32_t i = 0, node; i < ACCOUNTS; i++) {
        char id[32];
        if (i % MEMBERS == 0)
            snprintf(id, sizeof id, "%s_daily", topics[i / MEMBERS]);
        else
            snprintf(id, sizeof id, "%s_%02u", topics[i / MEMBERS], i % MEMBERS);
        HW_TRY(hw_builder_node(demo->ctx, demo->builder, hw_text_of(id), &node));
    }
    return HW_OK;
}

static uint32_t below(const maker *demo, uint32_t bound) {
    return (uint32_t)gsl_rng_uniform_int(demo->rng, bound);
}

/* `leader` passes messages to `follower` with a chance of up to `percent`, and hears back less. */
static hw_status add_tie(const maker *demo, uint32_t leader, uint32_t follower, uint32_t percent) {
    if (leader == follower || demo->tied[leader * ACCOUNTS + follower])
        return HW_OK;
    demo->tied[leader * ACCOUNTS + follower] = demo->tied[follower * ACCOUNTS + leader] = true;
    uint32_t strong = percent / 2 + below(demo, percent / 2 + 1), weak = 1 + below(demo, 4);
    HW_TRY(hw_builder_edge(demo->ctx, demo->builder, leader, follower, strong / 100.0));
    return hw_builder_edge(demo->ctx, demo->builder, follower, leader, weak / 100.0);
}

static hw_status add_ties(const maker *demo, uint32_t account) {
    uint32_t hub = account - account % MEMBERS;
    if (below(demo, 3) == 0)
        HW_TRY(add_tie(demo, hub, account, 40));
    if (below(demo, 12) == 0)
        HW_TRY(add_tie(demo, account, hub, 50));
    for (uint32_t i = 0; i < TIES_EACH; i++)
        HW_TRY(add_tie(demo, account, hub + 1 + below(demo, MEMBERS - 1), 66));
    if (below(demo, 5) == 0)
        HW_TRY(add_tie(demo, account, below(demo, ACCOUNTS), 40));
    return HW_OK;
}

static hw_status build(const maker *demo, hw_graph **graph) {
    if (!demo->builder || !demo->rng || !demo->tied)
        return HW_ERR_MEMORY;
    HW_TRY(add_accounts(demo));
    for (uint32_t account = 0; account < ACCOUNTS; account++)
        HW_TRY(add_ties(demo, account));
    return hw_builder_finish(demo->ctx, demo->builder, HW_WEIGHTS_PROBABILITY, 1, graph);
}

hw_status hw_graph_demo(hw_context *ctx, hw_graph **graph) {
    hw_mark mark = hw_scratch_mark(ctx);
    maker demo = {ctx, hw_builder_create(ctx), hw_random_create(ctx, 0, 0),
                  hw_scratch_zero(ctx, (size_t)ACCOUNTS * ACCOUNTS, sizeof *demo.tied)};
    hw_status status = build(&demo, graph);
    hw_builder_destroy(demo.builder);
    hw_scratch_release(ctx, mark);
    return status;
}

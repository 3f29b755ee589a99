/* Nie and Quinn, "Localizing the information source in a network" (2019). With exponential delays
 * of rate r, a message of age t has come d hops with chance
 *
 *     F(d) = P(d, r t),    the regularised lower incomplete gamma function,
 *
 * and a sharer's score is the product of F over the other sharers and of 1 - F over everyone else,
 * at their hops from it. The paper is told r t. Here it is the value on a grid that gives the
 * highest score of all. As in `jordan`, those who reach the most sharers come first. */
#include <gsl/gsl_sf_gamma.h>
#include <math.h>

#include "methods/common/neighbourhood.h"
#include "methods/common/reach.h"
#include "methods/scorers.h"

enum {
    MOST_HOPS = 64, /* longer paths count as this long */
    AGES = 41       /* r t from 1/16 to 64, four to each doubling */
};

/* The logarithms of F and of 1 - F, by age and hops. */
typedef struct chances {
    double reached[AGES][MOST_HOPS + 1], spared[AGES][MOST_HOPS + 1];
} chances;

static void tabulate(chances *table) {
    for (int age = 0; age < AGES; age++) {
        double extent = exp2(age / 4.0 - 4);
        for (int hops = 1; hops <= MOST_HOPS; hops++) {
            table->reached[age][hops] = log(gsl_sf_gamma_inc_P(hops, extent));
            table->spared[age][hops] = log(gsl_sf_gamma_inc_Q(hops, extent));
        }
    }
}

/* Adds the log score at each age, for a search that met `count` nodes, and counts its sharers. */
static uint32_t add_scores(const chances *table, const hw_neighbourhood *around,
                           const uint32_t *hops, const uint32_t *order, uint32_t count,
                           double *by_age) {
    uint32_t sharers[MOST_HOPS + 1] = {0}, others[MOST_HOPS + 1] = {0}, reach = 1, farthest = 0;
    for (uint32_t i = 1; i < count; i++) {
        bool shared = around->sharer[order[i]] != HW_NO_NODE;
        farthest = hops[order[i]] < MOST_HOPS ? hops[order[i]] : MOST_HOPS;
        sharers[farthest] += shared;
        others[farthest] += !shared;
        reach += shared;
    }
    for (int age = 0; age < AGES; age++)
        for (uint32_t d = 1; d <= farthest; d++)
            by_age[age] += sharers[d] * table->reached[age][d] + others[d] * table->spared[age][d];
    return reach;
}

static int likeliest_age(const double *by_age, const uint32_t *reach, size_t count) {
    size_t best = 0;
    for (size_t at = 0; at < count * AGES; at++) {
        uint32_t own = reach[at / AGES], most = reach[best / AGES];
        if (own > most || (own == most && by_age[at] > by_age[best]))
            best = at;
    }
    return (int)(best % AGES);
}

hw_status hw_rule_lisn(hw_context *ctx, const hw_case *inquiry, hw_scores *scores) {
    hw_neighbourhood around;
    hw_growth growth = {.followers = true, .others = HW_PEER_NEIGHBOURS};
    HW_TRY(hw_neighbourhood_grow(ctx, inquiry, growth, &around));
    chances *table = hw_scratch(ctx, 1, sizeof *table);
    uint32_t *hops = hw_scratch(ctx, around.graph.count, sizeof *hops);
    uint32_t *order = hw_scratch(ctx, around.graph.count, sizeof *order);
    double *by_age = hw_scratch_zero(ctx, scores->count, AGES * sizeof *by_age);
    hw_hop_reach reach = {.size = hw_scratch_zero(ctx, scores->count, sizeof *reach.size)};
    if (!table || !hops || !order || !by_age || !reach.size)
        return HW_ERR_MEMORY;
    tabulate(table);
    for (uint32_t node = 0; node < around.graph.count; node++) {
        size_t sharer = around.sharer[node];
        if (sharer == HW_NO_NODE)
            continue;
        uint32_t count = hw_hops_from(&around.graph, node, hops, order);
        reach.size[sharer] = add_scores(table, &around, hops, order, count, by_age + sharer * AGES);
        HW_TRY(hw_check(ctx));
    }
    size_t known = inquiry->evidence.known;
    size_t age = (size_t)likeliest_age(by_age, reach.size, known);
    for (size_t i = 0; i < known; i++)
        scores->score[i] = by_age[i * AGES + age];
    return hw_reach_score(ctx, &reach, (uint32_t)known, scores->score);
}

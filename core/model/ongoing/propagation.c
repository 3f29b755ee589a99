/* After Altarelli, Braunstein, Dall'Asta, Lage-Castellanos and Zecchina, "Bayesian inference of
 * epidemics on networks via belief propagation" (2014). Account i shared at step t(i), or not yet.
 * With S(d) = (1 - p)^max(d, 0) the chance that an edge has failed for d steps, i has the factor
 *
 *     phi(t_i) [ prod_k S_ki(t_i - t_k - 1) - (1 - seed) prod_k S_ki(t_i - t_k) ],
 *
 * where phi is the chance of what was seen of i and of its followers outside the graph. The source
 * may start at any step, so the message's age is summed over.
 *
 * From neighbour k, i needs only two functions of t_i: `before` and `after`, the sums over t_k of
 * k's message times the first S and times the second. As S is geometric, each is a running sum,
 * and a message costs O(steps) and not its square. It is exact on a tree. */
#include "model/ongoing/propagation.h"

#include <assert.h>
#include <math.h>

#include "base/map.h"

enum {
    /* On the benchmark's training seeds, more steps or sweeps than these gained nothing. */
    STEPS = 15,
    SWEEPS = 6,
    NOT_YET = STEPS,
    STATES = STEPS + 1,
    LINKS_PER_RESCALING = 8
};

/* Floors, so that a message can be divided out of a product again. */
static const double least_message = 1e-25, least_ratio = 1e-13, least_phi = 1e-80;

/* Functions of a node's step: `before`, and after / before. Products of them have the same form. */
typedef struct message {
    double before[STATES], ratio[STATES];
} message;

/* A neighbour either way. Links come in pairs, so that `link ^ 1` is the neighbour's link back. */
typedef struct neighbour {
    uint32_t next; /* the same node's next link, or HW_MAP_ABSENT */
    double chance; /* of the edge from this node; 0 if there is none */
    message heard;
} neighbour;

typedef struct beliefs {
    const hw_snapshot *snapshot;
    uint32_t *first; /* each node's first link */
    neighbour *links;
    double (*phi)[STATES];
} beliefs;

static void open_link(beliefs *state, uint32_t link, uint32_t node) {
    neighbour *opened = &state->links[link];
    opened->next = state->first[node];
    opened->chance = 0;
    state->first[node] = link;
    for (int t = 0; t < STATES; t++)
        opened->heard.before[t] = opened->heard.ratio[t] = 1;
}

static hw_status make_links(hw_context *ctx, beliefs *state) {
    const hw_digraph *graph = &state->snapshot->graph;
    hw_map pairs;
    HW_TRY(hw_map_scratch(ctx, graph->start[graph->count], &pairs));
    state->first = hw_scratch(ctx, graph->count, sizeof *state->first);
    state->links = hw_scratch(ctx, graph->start[graph->count], 2 * sizeof *state->links);
    if (!state->first || !state->links)
        return HW_ERR_MEMORY;
    for (uint32_t node = 0; node < graph->count; node++)
        state->first[node] = HW_MAP_ABSENT;
    for (uint32_t node = 0; node < graph->count; node++) {
        for (uint32_t edge = graph->start[node]; edge < graph->start[node + 1]; edge++) {
            uint32_t other = graph->target[edge], next = (uint32_t)pairs.count;
            uint32_t low = node < other ? node : other, high = node < other ? other : node;
            uint32_t pair = hw_map_add(&pairs, (uint64_t)low << 32 | high, next);
            if (pair == next) {
                open_link(state, 2 * pair, low);
                open_link(state, 2 * pair + 1, high);
            }
            assert(graph->weight[edge] < 1);
            state->links[2 * pair + (node == high)].chance = graph->weight[edge];
        }
    }
    return HW_OK;
}

static void set_phi(const hw_snapshot *snapshot, uint32_t node, double *phi) {
    double outsiders = snapshot->outsiders[node], missed = snapshot->missed, spared = 1;
    double each_step = outsiders > 0 ? exp(-snapshot->outside_hazard[node] / outsiders) : 1;
    bool listed = node < snapshot->listed;
    for (int t = STEPS - 1; t >= 0; t--) {
        phi[t] = (listed ? 1 : missed) * pow(missed + (1 - missed) * spared, outsiders) + least_phi;
        spared *= each_step;
    }
    phi[NOT_YET] = listed ? 0 : 1;
}

static void rescale(double *values) {
    double sum = 0;
    for (int t = 0; t < STATES; t++)
        sum += values[t];
    for (int t = 0; t < STATES; t++)
        values[t] *= 1 / sum;
}

/* The node's factor is all->before × (1 - all->ratio). */
static void gather(const beliefs *state, uint32_t node, message *all) {
    for (int t = 0; t < STATES; t++) {
        all->before[t] = state->phi[node][t];
        all->ratio[t] = 1 - state->snapshot->seed;
    }
    all->ratio[NOT_YET] = 0;
    uint32_t count = 0;
    for (uint32_t link = state->first[node]; link != HW_MAP_ABSENT;
         link = state->links[link].next) {
        const message *heard = &state->links[link].heard;
        for (int t = 0; t < STATES; t++) {
            all->before[t] *= heard->before[t];
            all->ratio[t] *= heard->ratio[t];
        }
        if (++count % LINKS_PER_RESCALING == 0)
            rescale(all->before);
    }
}

static void tell(const message *all, const neighbour *own, neighbour *back) {
    /* Without this neighbour: nobody prompted the node before t, and someone did at t. */
    double unprompted[STATES], prompted[STATES], passed[STATES], *before = back->heard.before;
    for (int t = 0; t < STATES; t++) {
        unprompted[t] = all->before[t] / own->heard.before[t];
        prompted[t] = unprompted[t] * (1 - all->ratio[t] / own->heard.ratio[t]);
    }
    double later = 0, earlier = 0, total = 0;
    for (int t = STATES - 1; t >= 0; t--) {
        before[t] = later + prompted[t];
        later = (1 - back->chance) * before[t] + back->chance * unprompted[t];
    }
    for (int t = 0; t < STATES; t++) {
        passed[t] = own->chance * earlier;
        before[t] += earlier;
        earlier = (1 - own->chance) * earlier + prompted[t];
        total += before[t];
    }
    double scale = total > 1e-300 ? 1 / total : 0;
    for (int t = 0; t < STATES; t++) {
        before[t] = before[t] * scale + least_message;
        back->heard.ratio[t] = 1 - (1 - least_ratio) * passed[t] * scale / before[t];
    }
}

static double chance_started(const message *all, double seed) {
    double started = 0, total = 0;
    for (int t = 0; t < STATES; t++) {
        started += all->before[t] * all->ratio[t] * seed / (1 - seed);
        total += all->before[t] * (1 - all->ratio[t]);
    }
    return total > 0 ? started / total : 0;
}

hw_status hw_propagate(hw_context *ctx, const hw_snapshot *snapshot, double *started) {
    assert(snapshot->missed > 0 && snapshot->seed > 0 && snapshot->seed < 1);
    uint32_t count = snapshot->graph.count;
    beliefs state = {snapshot, .phi = hw_scratch(ctx, count, sizeof *state.phi)};
    if (!state.phi)
        return HW_ERR_MEMORY;
    HW_TRY(make_links(ctx, &state));
    for (uint32_t node = 0; node < count; node++)
        set_phi(snapshot, node, state.phi[node]);
    message all;
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
        for (uint32_t i = 0; i < count; i++) {
            uint32_t node = sweep % 2 ? i : count - 1 - i;
            gather(&state, node, &all);
            for (uint32_t link = state.first[node]; link != HW_MAP_ABSENT;
                 link = state.links[link].next)
                tell(&all, &state.links[link], &state.links[link ^ 1]);
            HW_TRY(hw_check(ctx));
        }
    }
    for (uint32_t node = 0; node < count; node++) {
        gather(&state, node, &all);
        started[node] = chance_started(&all, snapshot->seed);
    }
    return HW_OK;
}

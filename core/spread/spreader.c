/* Four models of spread along an edge of probability p.
 *
 *   Independent Cascade   the edge passes the message with chance p, after one delay
 *   Linear Threshold      it adds p, after one delay, toward its target's uniform threshold
 *                         (both from Kempe, Kleinberg and Tardos 2003)
 *   SI                    it always passes the message: after a geometric number of steps with
 *                         chance p each, or after one delay times 1 / p
 *   SIR                   the same, unless its sharer has recovered by then: after a geometric
 *                         number of steps with chance r each, or an exponential time of rate r
 *
 * A delay has mean 1. Arrivals are taken in order of time, as in Dijkstra's algorithm. Where every
 * delay is one step that order is breadth-first, and needs no heap. */
#include "spread/spreader.h"

#include <gsl/gsl_randist.h>
#include <inttypes.h>
#include <math.h>

enum {
    USUAL_ROOM = 64, /* most cascades die before they reach this many nodes */
    SHARER_WORK = 8, /* a sharer, or an arrival, costs about as much as this many edges */
    WORK_BETWEEN_CHECKS = 1 << 15
};

/* The deviation that papers on timed sensors use, after Pinto, Thiran and Vetterli (2012). */
static const double normal_deviation = 0.25;
/* Of the delay's logarithm. It gives a tail clearly longer than the exponential's. */
static const double lognormal_deviation = 1;
/* Keeps times finite along edges of absurdly small probability. */
static const double longest_wait = 1e15;

void hw_spreader_clear(hw_spreader *spreader) {
    hw_free(spreader->shares);
    hw_free(spreader->resistance);
    hw_free(spreader->arrivals.heap);
    hw_map_free(&spreader->exposed);
    *spreader = (hw_spreader){0};
}

static bool is_breadth_first(const hw_spreader *spreader) {
    return spreader->delay == HW_DELAY_STEP && !spreader->stop_at &&
           (spreader->model == HW_INDEPENDENT_CASCADE || spreader->model == HW_LINEAR_THRESHOLD);
}

/* How long it takes until something with that chance at each step happens, or with that rate. */
static double draw_wait(gsl_rng *rng, hw_delay_law law, double chance) {
    double delay = 0;
    switch (law) {
    case HW_DELAY_STEP:
        if (chance >= 1)
            return 1;
        return fmin(ceil(log(gsl_rng_uniform_pos(rng)) / log1p(-chance)), longest_wait);
    case HW_DELAY_EXPONENTIAL:
        delay = -log(gsl_rng_uniform_pos(rng));
        break;
    case HW_DELAY_NORMAL:
        while (delay <= 0)
            delay = 1 + gsl_ran_gaussian_ziggurat(rng, normal_deviation);
        break;
    case HW_DELAY_LOGNORMAL:
        delay = exp(gsl_ran_gaussian_ziggurat(rng, lognormal_deviation) -
                    lognormal_deviation * lognormal_deviation / 2);
        break;
    }
    return fmin(delay / chance, longest_wait);
}

/* The node's resistance, which is valid until the next call. */
static hw_status expose(hw_context *ctx, hw_spreader *spreader, uint32_t node,
                        double **resistance) {
    uint32_t count = (uint32_t)spreader->exposed.count;
    if (count == spreader->exposed.room)
        HW_TRY(hw_map_reserve(ctx, &spreader->exposed, (size_t)count + USUAL_ROOM));
    if (count == spreader->resistance_capacity)
        HW_TRY(hw_reserve(ctx, &spreader->resistance, &spreader->resistance_capacity,
                          (size_t)count + USUAL_ROOM, sizeof *spreader->resistance));
    uint32_t place = hw_map_add(&spreader->exposed, node, count);
    *resistance = &spreader->resistance[place];
    if (place == count)
        **resistance =
            spreader->model == HW_LINEAR_THRESHOLD ? gsl_rng_uniform_pos(spreader->rng) : 0;
    return HW_OK;
}

/* The message reaches the share's node, which shares it if its resistance is overcome. */
static hw_status arrive(hw_context *ctx, hw_spreader *spreader, hw_share share) {
    double *resistance;
    HW_TRY(expose(ctx, spreader, share.node, &resistance));
    bool weighed = spreader->model == HW_LINEAR_THRESHOLD && share.edge != HW_NO_EDGE;
    *resistance -= weighed ? hw_graph_weight(spreader->graph, share.edge) : 1;
    if (*resistance > 0)
        return HW_OK;
    *resistance = INFINITY; /* nobody shares twice */
    if (spreader->size == spreader->share_capacity)
        HW_TRY(hw_reserve(ctx, &spreader->shares, &spreader->share_capacity,
                          (size_t)spreader->size + 1, sizeof *spreader->shares));
    spreader->shares[spreader->size++] = share;
    return HW_OK;
}

/* The share at `position` sends the message along `edge`, which takes `wait`. */
static hw_status transmit(hw_context *ctx, hw_spreader *spreader, uint32_t position, uint32_t edge,
                          double wait) {
    hw_share share = {spreader->graph->target[edge], position, edge,
                      spreader->shares[position].time + wait};
    if (is_breadth_first(spreader))
        return arrive(ctx, spreader, share);
    spreader->work += SHARER_WORK;
    return hw_arrivals_add(ctx, &spreader->arrivals,
                           (hw_arrival){share, (uint32_t)gsl_rng_get(spreader->rng)});
}

static double draw_silence(const hw_spreader *spreader) {
    double draw = gsl_rng_uniform_pos(spreader->rng);
    return spreader->tries > 0 ? pow(draw, 1 / spreader->tries) : draw;
}

/* One random number finds the next edge that fires: the first at which the chance that all so far
 * have failed drops to it. The scan ends once the weight still ahead cannot bring it that low. */
static hw_status pass_on_independently(hw_context *ctx, hw_spreader *spreader, uint32_t position,
                                       uint32_t max_size) {
    const hw_graph *graph = spreader->graph;
    uint32_t node = spreader->shares[position].node, edge = graph->start[node];
    double ahead = graph->out_weight[node], silence = 1, draw = draw_silence(spreader);
    for (; edge < graph->start[node + 1] && silence * (1 - ahead) <= draw; edge++) {
        double weight = hw_graph_weight(graph, edge);
        ahead -= weight;
        silence *= 1 - weight;
        if (silence > draw)
            continue;
        HW_TRY(
            transmit(ctx, spreader, position, edge, draw_wait(spreader->rng, spreader->delay, 1)));
        if (spreader->size > max_size)
            break;
        silence = 1;
        draw = draw_silence(spreader);
    }
    spreader->work += edge - graph->start[node];
    return HW_OK;
}

/* Linear Threshold, SI and SIR. */
static hw_status pass_on_to_all(hw_context *ctx, hw_spreader *spreader, uint32_t position,
                                uint32_t max_size) {
    const hw_graph *graph = spreader->graph;
    uint32_t node = spreader->shares[position].node, edge = graph->start[node];
    double recovered = INFINITY;
    if (spreader->model == HW_SIR) {
        hw_delay_law law = spreader->delay == HW_DELAY_STEP ? HW_DELAY_STEP : HW_DELAY_EXPONENTIAL;
        recovered = draw_wait(spreader->rng, law, spreader->recovery);
    }
    for (; edge < graph->start[node + 1] && spreader->size <= max_size; edge++) {
        double chance = 1;
        if (spreader->model != HW_LINEAR_THRESHOLD)
            chance = spreader->rate > 0 ? spreader->rate : hw_graph_weight(graph, edge);
        double wait = draw_wait(spreader->rng, spreader->delay, chance);
        if (wait <= recovered)
            HW_TRY(transmit(ctx, spreader, position, edge, wait));
    }
    spreader->work += edge - graph->start[node];
    return HW_OK;
}

/* Takes arrivals until there are more than `size` shares, or the cascade is over or stopped. */
static hw_status await_share(hw_context *ctx, hw_spreader *spreader, uint32_t size) {
    hw_arrivals *arrivals = &spreader->arrivals;
    while (spreader->size == size && arrivals->count) {
        bool same_step = spreader->whole_steps &&
                         arrivals->heap[0].share.time == spreader->shares[size - 1].time;
        if (spreader->stop_at && size >= spreader->stop_at && !same_step)
            break;
        HW_TRY(arrive(ctx, spreader, hw_arrivals_take(arrivals)));
    }
    return HW_OK;
}

/* Emptying a map costs its room, which one large cascade must not impose on all that follow. */
static void forget_cascade(hw_spreader *spreader) {
    if (spreader->exposed.room > 4 * (spreader->exposed.count + USUAL_ROOM))
        hw_map_free(&spreader->exposed);
    hw_map_empty(&spreader->exposed);
    spreader->size = 0;
    spreader->arrivals.count = 0;
}

hw_status hw_spreader_run(hw_context *ctx, hw_spreader *spreader, uint32_t source,
                          uint32_t max_size) {
    assert(source == HW_NO_NODE || source < spreader->graph->ids.count);
    assert(spreader->model != HW_SIR || (spreader->recovery > 0 && spreader->recovery <= 1));
    if (source == HW_NO_NODE)
        source = (uint32_t)gsl_rng_uniform_int(spreader->rng, spreader->graph->ids.count);
    if (max_size == 0)
        max_size = UINT32_MAX;
    forget_cascade(spreader);
    HW_TRY(arrive(ctx, spreader, (hw_share){source, HW_NO_NODE, HW_NO_EDGE, 0}));
    for (uint32_t next = 0; next < spreader->size && spreader->size <= max_size; next++) {
        HW_TRY(spreader->model == HW_INDEPENDENT_CASCADE
                   ? pass_on_independently(ctx, spreader, next, max_size)
                   : pass_on_to_all(ctx, spreader, next, max_size));
        HW_TRY(await_share(ctx, spreader, next + 1));
        spreader->work += SHARER_WORK;
        if (spreader->work - spreader->checked_at > WORK_BETWEEN_CHECKS) {
            spreader->checked_at = spreader->work;
            HW_TRY(hw_check(ctx));
        }
    }
    spreader->stopped = spreader->stop_at && spreader->size >= spreader->stop_at;
    return HW_OK;
}

hw_status hw_spreader_draw(hw_context *ctx, hw_spreader *spreader, uint32_t source,
                           uint32_t min_size, uint32_t max_size, uint64_t patience) {
    uint64_t began = spreader->work, small = 0, large = 0;
    uint32_t nearest = 0;
    do {
        HW_TRY(hw_spreader_run(ctx, spreader, source, max_size));
        if (spreader->size < min_size) {
            spreader->too_small++;
            small++;
            nearest = spreader->size > nearest ? spreader->size : nearest;
        } else if (max_size && spreader->size > max_size) {
            spreader->too_large++;
            large++;
        } else {
            return HW_OK;
        }
    } while (spreader->work - began < patience);
    if (large)
        return hw_fail_field(ctx, HW_ERR_UNPROCESSABLE, "no_cascade", "max_size",
                             "No simulated cascade had from %u to %u sharers: %" PRIu64
                             " were smaller and %" PRIu64 " larger. Widen min_size and max_size.",
                             min_size, max_size, small, large);
    return hw_fail_field(ctx, HW_ERR_UNPROCESSABLE, "no_cascade", "min_size",
                         "None of %" PRIu64 " simulated cascades reached %u sharers; the largest "
                         "had %u. Lower min_size%s, or upload higher probabilities.",
                         small, min_size, nearest,
                         source == HW_NO_NODE ? "" : ", choose another source");
}

hw_status hw_spread_check_sizes(hw_context *ctx, const hw_graph *graph, uint32_t min_size,
                                uint32_t max_size) {
    if (max_size && max_size < min_size)
        return hw_fail_field(ctx, HW_ERR_INVALID, "invalid_field", "max_size",
                             "max_size (%u) is below min_size (%u). Raise it, or leave it out.",
                             max_size, min_size);
    if (graph->ids.count == 0)
        return hw_fail(ctx, HW_ERR_UNPROCESSABLE, "no_cascade",
                       "The graph has no nodes, so nothing can spread on it. Upload some edges.");
    if (min_size > graph->ids.count)
        return hw_fail_field(ctx, HW_ERR_UNPROCESSABLE, "no_cascade", "min_size",
                             "min_size is %u, but the graph has only %u nodes. Lower min_size.",
                             min_size, graph->ids.count);
    return HW_OK;
}

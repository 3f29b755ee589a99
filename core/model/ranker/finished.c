/* Training cases for a message that has stopped spreading: Independent Cascades with exponential
 * delays, from uniform sources, partly hidden.
 *
 * What a request does not say of its gaps is drawn from a mixture, and only the cases that then
 * look like the request are kept. Choosing cases by their evidence leaves P(source | evidence) as
 * it was.
 *
 * The edges that the graph lacks cannot be simulated, so known ones stand in for them. Every edge
 * is tried more often, to make up for those that are missing, and that share of the edges which
 * carried the message is then hidden. No copy of the graph is made. */
#include "model/forest/forest.h"
#include "model/ranker/scenario.h"
#include "spread/hide.h"

enum {
    LEVELS = 4,
    UNSTATED = LEVELS,
    GAP_CLASSES = 5,
    SHORT_LIST = 10, /* a list of fewer sharers has a fit of its own */
    SMALLEST = 20,   /* cascade, as in the paper; for a short list, also SMALLEST_SHORT */
    SMALLEST_SHORT = 3,
    LARGEST = 200, /* larger ones cost more, and teach nothing new */
    RUNS = 400,    /* in one draw */
    MOST_OUTGROWN = 30
};

/* A stated share is rounded to one of these. */
static const double levels[LEVELS] = {1, 0.8, 0.5, 0.25};
/* How often each is the truth when a request does not say. These are a judgement. */
static const double usual_sharers[LEVELS] = {0.62, 0.12, 0.1, 0.16};
static const double usual_edges[LEVELS] = {0.8, 0.1, 0.08, 0.02};
/* The share of the cases whose collector began late, when the request does not say so. */
#define LATE_STARTS 0.12
/* The share of the whole lists with a wrong clock. There the graph exposes one, and a fit must see
 * enough to learn how. In a list with gaps a fit can learn only their share, so that is the usual.
 */
#define WRONG_CLOCKS_WHOLE 0.15
/* A cascade is used again, hidden in another way, with this chance. */
#define REUSE 0.7
/* Where cascades die at once, each draw that finds none raises all probabilities by this much. */
#define BOOST 1.25

/* The classes of gaps end at these shares of the sharers who are unexplained, beyond the first. */
static const double gap_bounds[GAP_CLASSES - 1] = {0, 0.08, 0.25, 0.5};

typedef struct setting {
    uint32_t timed, short_list, gaps, sharers, edges;
} setting;

static uint32_t number_of(setting kind) {
    uint32_t stated = kind.sharers * (LEVELS + 1) + kind.edges;
    return ((stated * GAP_CLASSES + kind.gaps) * 2 + kind.short_list) * 2 + kind.timed;
}

static setting setting_of(uint32_t number) {
    uint32_t stated = number / 4 / GAP_CLASSES;
    return (setting){number % 2, number / 2 % 2, number / 4 % GAP_CLASSES, stated / (LEVELS + 1),
                     stated % (LEVELS + 1)};
}

static uint32_t level_of(double share) {
    if (isnan(share))
        return UNSTATED;
    uint32_t level = share < 1 ? 1 : 0;
    while (level && level + 1 < LEVELS && share < (levels[level] + levels[level + 1]) / 2)
        level++;
    return level;
}

static uint32_t kind_of(const hw_case *inquiry, const hw_order *order) {
    hw_completeness stated = inquiry->query->completeness;
    setting kind = {order->timed, order->count < SHORT_LIST, 0, level_of(stated.sharers),
                    level_of(stated.edges)};
    double unexplained = order->timed ? order->unexplained_count : inquiry->components.roots;
    if (kind.sharers == UNSTATED || kind.edges == UNSTATED)
        while (kind.gaps + 1 < GAP_CLASSES &&
               unexplained - 1 > gap_bounds[kind.gaps] * order->count)
            kind.gaps++;
    return number_of(kind);
}

/* A share of that level: anywhere in the range that is rounded to it. */
static double draw_share(gsl_rng *rng, uint32_t level, const double *usual) {
    if (level == UNSTATED) {
        double lot = gsl_rng_uniform(rng);
        for (level = 0; level + 1 < LEVELS && lot >= usual[level]; level++)
            lot -= usual[level];
    }
    if (level == 0)
        return 1;
    return levels[level] + (gsl_rng_uniform(rng) - 0.5) * 0.28;
}

/* The spreader's too_small and too_large count the draws that failed, and bend the rules for later
 * ones: probabilities are boosted, or a cascade is kept as far as it got. */
static hw_status simulate(hw_context *ctx, hw_spreader *spreader, setting kind) {
    uint32_t nodes = spreader->graph->ids.count;
    uint32_t least = nodes / 8 + 2 < SMALLEST ? nodes / 8 + 2 : SMALLEST;
    if (kind.short_list && least > SMALLEST_SHORT && gsl_rng_uniform(spreader->rng) < 0.5)
        least = SMALLEST_SHORT;
    double edges = draw_share(spreader->rng, kind.edges, usual_edges);
    spreader->model = HW_INDEPENDENT_CASCADE;
    spreader->delay = kind.timed ? HW_DELAY_EXPONENTIAL : HW_DELAY_STEP;
    spreader->tries = fmin(pow(BOOST, (double)spreader->too_small), 1e6) / edges;
    uint32_t outgrown = 0;
    for (uint32_t run = 0; run < RUNS && outgrown < MOST_OUTGROWN; run++) {
        HW_TRY(hw_spreader_run(ctx, spreader, HW_NO_NODE, LARGEST));
        bool cut = spreader->size > LARGEST;
        if (spreader->size >= least && (!cut || spreader->too_large > 2))
            return HW_OK;
        outgrown += cut;
    }
    spreader->too_small += outgrown == 0;
    spreader->too_large += outgrown == MOST_OUTGROWN && edges == 1;
    spreader->size = 0;
    return HW_OK;
}

/* Hides the edge that brought each listed sharer the message, unless it is among the known share.
 */
static hw_status hide_edges(hw_context *ctx, const hw_spreader *spreader, double edges,
                            hw_training_case *drawn) {
    drawn->hidden = hw_scratch(ctx, drawn->count, sizeof *drawn->hidden);
    if (!drawn->hidden)
        return HW_ERR_MEMORY;
    const hw_share *share = spreader->shares;
    for (size_t i = 0; i < drawn->count; i++) {
        while (hw_ids_text(&spreader->graph->ids, share->node).data != drawn->sharers[i].id.data)
            share++;
        bool known = i == 0 || gsl_rng_uniform(spreader->rng) < edges;
        drawn->hidden[i] = known ? HW_NO_NODE : spreader->shares[share->parent].node;
    }
    return HW_OK;
}

static hw_status draw(hw_context *ctx, hw_spreader *spreader, uint32_t number, bool late,
                      hw_training_case *drawn) {
    gsl_rng *rng = spreader->rng;
    setting kind = setting_of(number);
    if (!spreader->size || gsl_rng_uniform(rng) >= REUSE)
        HW_TRY(simulate(ctx, spreader, kind));
    if (!spreader->size)
        return HW_OK;
    double edges = fmin(pow(BOOST, (double)spreader->too_small), 1e6) / spreader->tries;
    double sharers = draw_share(rng, kind.sharers, usual_sharers);
    hw_hiding hiding = {.sharers = 1 - sharers, .times = !kind.timed};
    if (late || (kind.sharers != 0 && gsl_rng_uniform(rng) < LATE_STARTS))
        hiding.early = hw_draw_missed(rng, spreader->size);
    drawn->sharers = hw_spreader_sharers(ctx, spreader);
    if (!drawn->sharers)
        return HW_ERR_MEMORY;
    drawn->count = hw_hide(rng, hiding, drawn->sharers, spreader->size);
    if (kind.sharers != UNSTATED)
        drawn->stated.sharers = sharers;
    if (kind.edges != UNSTATED)
        drawn->stated.edges = edges;
    if (edges < 1)
        HW_TRY(hide_edges(ctx, spreader, edges, drawn));
    bool whole = sharers == 1 && edges == 1 && hiding.early == 0;
    hw_training_case_spoil(rng, whole ? WRONG_CLOCKS_WHOLE : HW_WRONG_CLOCKS, drawn);
    return HW_OK;
}

/* Roughly the times measured on Advogato. */
static double cost(const hw_candidates *candidates) {
    const hw_graph *graph = candidates->inquiry->graph;
    double work =
        20000 + 600.0 * candidates->count + 30.0 * candidates->graph.start[candidates->count];
    for (uint32_t i = 0; i < candidates->count; i++) {
        work += 2 * fmin(hw_out_degree(graph, candidates->node[i]), 64.0 * candidates->count);
        if (i < candidates->sharers)
            work += 60 * fmin(hw_in_degree(graph, candidates->node[i]), 512);
    }
    const hw_forest *forest = candidates->forest;
    if (!forest)
        return work;
    work += forest->completeness.sharers < 1 ? 200000 : 0;
    work += 1500.0 * forest->graph.count + 250.0 * forest->graph.start[forest->graph.count];
    return work / 2; /* a fit with the forest gets twice the time, or it would have too few cases */
}

const hw_scenario hw_scenario_finished = {.kinds = (LEVELS + 1) * (LEVELS + 1) * GAP_CLASSES * 4,
                                          .kind_of = kind_of,
                                          .draw = draw,
                                          .cost = cost};

uint32_t hw_usual_kind_at(size_t index) {
    static const setting usual[] = {{true, false, 0, UNSTATED, UNSTATED},
                                    {true, false, 1, UNSTATED, UNSTATED},
                                    {true, false, 2, UNSTATED, UNSTATED},
                                    {false, false, 2, UNSTATED, UNSTATED}};
    return index < sizeof usual / sizeof *usual ? number_of(usual[index]) : UINT32_MAX;
}

/* Training cases for a message that is still spreading. Nobody states how it spreads, so they are a
 * mixture: SI, SIR and Independent Cascade, in steps or with any of three laws of delay, stopped at
 * some size and partly hidden. Those that then look like the request are kept. The shares of the
 * mixture are a judgement. */
#include "model/ongoing/ongoing.h"
#include "methods/common/undirected.h"
#include "model/ranker/scenario.h"
#include "spread/hide.h"

enum {
    SIZES = 4,
    GAP_CLASSES = 3,
    RUNS = 30,       /* in one draw */
    OVERSHOOT = 3,   /* a last step that multiplies the size by more is cut short */
    MOST_STOP = 1500 /* however sparse the list */
};

/* The classes of lists end at these lengths, and at these shares of gaps. Longer lists than the
 * last share its fit. */
static const double size_bounds[SIZES + 1] = {3, 15, 42, 120, 250};
static const double gap_bounds[GAP_CLASSES - 1] = {0.1, 0.3};
/* The shares of the sharers who are listed, that tend to give each class of gaps. */
static const double least_listed[GAP_CLASSES] = {0.6, 0.2, 0.08};
static const double most_listed[GAP_CLASSES] = {1, 0.8, 0.4};

#define COMPLETE_LISTS 0.9 /* of those with few gaps */
#define RECOVERIES 0.35    /* the share of SIR */
#define CASCADES 0.4       /* the share of Independent Cascade, where the graph is not mutual */
#define STEPWISE 0.8       /* of those with no times */
/* The chance of passing it on, and of recovering, in a step, and the factor by which it varies. */
#define USUAL_RATE 0.2
#define RATE_RANGE 1.5
/* In a denser graph the rate is lowered, so that a step reaches as many as at this degree. */
#define USUAL_DEGREE 6.0

typedef struct setting {
    uint32_t timed, size, gaps;
} setting;

static uint32_t kind_of(const hw_case *inquiry, const hw_order *order) {
    uint32_t size = 0, gaps = 0;
    while (size + 1 < SIZES && order->count >= size_bounds[size + 1])
        size++;
    while (gaps + 1 < GAP_CLASSES && hw_ongoing_gaps(inquiry) >= gap_bounds[gaps])
        gaps++;
    return (gaps * SIZES + size) * 2 + order->timed;
}

static setting setting_of(uint32_t kind) {
    return (setting){kind % 2, kind / 2 % SIZES, kind / 2 / SIZES};
}

static double draw_logarithmically(gsl_rng *rng, double least, double most) {
    return least * pow(most / least, gsl_rng_uniform(rng));
}

static void choose_model(hw_spreader *spreader, bool timed) {
    static const hw_delay_law laws[] = {HW_DELAY_EXPONENTIAL, HW_DELAY_EXPONENTIAL, HW_DELAY_NORMAL,
                                        HW_DELAY_NORMAL, HW_DELAY_LOGNORMAL};
    const hw_graph *graph = spreader->graph;
    gsl_rng *rng = spreader->rng;
    double rate = USUAL_RATE * fmin(1, USUAL_DEGREE * graph->ids.count / graph->edge_count);
    rate = draw_logarithmically(rng, rate / RATE_RANGE, rate * RATE_RANGE);
    spreader->rate = hw_ongoing_ignores_weights(graph) ? rate : 0;
    spreader->recovery = draw_logarithmically(rng, USUAL_RATE / 2, USUAL_RATE * RATE_RANGE);
    spreader->model = !timed && gsl_rng_uniform(rng) < RECOVERIES ? HW_SIR : HW_SI;
    if (!hw_graph_is_mutual(graph) && gsl_rng_uniform(rng) < CASCADES)
        spreader->model = HW_INDEPENDENT_CASCADE;
    if (timed)
        spreader->delay = laws[gsl_rng_uniform_int(rng, sizeof laws / sizeof *laws)];
    else
        spreader->delay = gsl_rng_uniform(rng) < STEPWISE ? HW_DELAY_STEP : HW_DELAY_EXPONENTIAL;
    spreader->whole_steps = true;
}

static hw_status draw(hw_context *ctx, hw_spreader *spreader, uint32_t number, bool late,
                      hw_training_case *drawn) {
    gsl_rng *rng = spreader->rng;
    setting kind = setting_of(number);
    choose_model(spreader, kind.timed);
    double listed = draw_logarithmically(rng, least_listed[kind.gaps], most_listed[kind.gaps]);
    if (kind.gaps == 0 && gsl_rng_uniform(rng) < COMPLETE_LISTS)
        listed = 1;
    double length = draw_logarithmically(rng, size_bounds[kind.size], size_bounds[kind.size + 1]);
    /* A message that has reached nearly everyone is no longer spreading. */
    double room = fmax(length, 0.7 * spreader->graph->ids.count);
    spreader->stop_at = (uint32_t)fmin(fmin(length / listed, room), MOST_STOP);
    spreader->stopped = false;
    for (uint32_t run = 0; run < RUNS && !spreader->stopped; run++)
        HW_TRY(hw_spreader_run(ctx, spreader, HW_NO_NODE, OVERSHOOT * spreader->stop_at));
    if (!spreader->stopped)
        return HW_OK;
    drawn->sharers = hw_spreader_sharers(ctx, spreader);
    if (!drawn->sharers)
        return HW_ERR_MEMORY;
    hw_hiding hiding = {.sharers = 1 - listed, .times = !kind.timed};
    if (late)
        hiding.early = hw_draw_missed(rng, spreader->size);
    drawn->count = hw_hide(rng, hiding, drawn->sharers, spreader->size);
    hw_training_case_spoil(rng, HW_WRONG_CLOCKS, drawn);
    return HW_OK;
}

/* A third of the measured time, since these fits need more cases than half a second gives. */
static double cost(const hw_candidates *candidates) {
    double edges = candidates->graph.start[candidates->count];
    if (candidates->order->timed)
        return 100000 + 300.0 * candidates->count + 200 * edges;
    return 20000 + 500.0 * candidates->count + (200 + 2.0 * candidates->sharers) * edges;
}

const hw_scenario hw_scenario_ongoing = {
    .kinds = 2 * SIZES * GAP_CLASSES, .kind_of = kind_of, .draw = draw, .cost = cost};

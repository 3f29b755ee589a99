/* The edges that the graph lacks cannot be simulated, so known ones stand in for them. Every edge
 * is tried more often, to make up for those that are missing, and that share of the edges which
 * carried the message is then hidden. The method sees a graph as dense as the real one, with gaps
 * where real edges lie, and no copy of the graph is made. */
#include "model/forest/rehearse.h"

#include <math.h>
#include <string.h>

#include "base/sort.h"
#include "model/forest/web.h"
#include "spread/spreader.h"

enum {
    MOST_REHEARSALS = 1500,
    SMALLEST = 20,
    LARGEST = 150,
    MOST_CANDIDATES = 4 * LARGEST,
    RUNS_BEFORE_CHANGE = 2000
};

/* Work is counted, not timed, so that the result is repeatable. The unit is about a nanosecond. */
enum {
    BUDGET = 250000000,
    PER_SPREAD_STEP = 5,
    PER_RUN = 60,
    PER_CASE = 40000,
    PER_SEARCH = 200000,
    PER_NODE = 1500,
    PER_EDGE = 250
};

typedef struct stage {
    hw_network *network;
    hw_setting setting;
    hw_spreader spreader;
    bool snapshots; /* a cascade that outgrows LARGEST is kept as far as it got */
    double work;
} stage;

static bool has_budget(const stage *state) {
    return state->work + PER_SPREAD_STEP * (double)state->spreader.work < BUDGET;
}

/* On a graph where cascades die at once, or never, the rules bend until some are of use. */
static hw_status draw(hw_context *ctx, stage *state, bool *drawn) {
    hw_spreader *spreader = &state->spreader;
    uint32_t nodes = spreader->graph->ids.count;
    uint32_t least = nodes / 8 + 2 < SMALLEST ? nodes / 8 + 2 : SMALLEST;
    for (uint32_t runs = 1, outgrown = 0; has_budget(state); runs++) {
        HW_TRY(hw_spreader_run(ctx, spreader, HW_NO_NODE, LARGEST - 1));
        state->work += PER_RUN;
        bool cut = spreader->size == LARGEST;
        *drawn = spreader->size >= least && (!cut || state->snapshots);
        if (*drawn)
            return HW_OK;
        outgrown += cut;
        state->snapshots |= outgrown > RUNS_BEFORE_CHANGE / 50;
        if (runs % RUNS_BEFORE_CHANGE == 0 && !outgrown)
            spreader->tries *= 1.25;
        if (spreader->tries > 1e6)
            break;
    }
    *drawn = false;
    return HW_OK;
}

/* Lists the source and a share of the other sharers, in the order of the evidence. */
static hw_status conceal(hw_context *ctx, const stage *state, hw_sharer *active, uint32_t *hidden,
                         size_t *count) {
    const hw_spreader *spreader = &state->spreader;
    hw_keyed listed[LARGEST] = {{spreader->shares[0].node, HW_NO_NODE}};
    uint32_t kept = 1;
    for (uint32_t i = 1; i < spreader->size; i++) {
        hw_share share = spreader->shares[i];
        bool known = gsl_rng_uniform(spreader->rng) < state->setting.actual.edges;
        if (gsl_rng_uniform(spreader->rng) < state->setting.actual.sharers)
            listed[kept++] =
                (hw_keyed){share.node, known ? HW_NO_NODE : spreader->shares[share.parent].node};
    }
    HW_TRY(hw_sort_keyed(ctx, listed, kept));
    for (uint32_t i = 0; i < kept; i++) {
        active[i] =
            (hw_sharer){.id = hw_ids_text(&spreader->graph->ids, listed[i].key), .time = NAN};
        hidden[i] = listed[i].value;
    }
    *count = kept;
    return HW_OK;
}

static double cost_of(const hw_graph *graph, const hw_forest *forest) {
    uint32_t count = forest->graph.count;
    double work = PER_CASE + (forest->completeness.sharers < 1 ? PER_SEARCH : 0) +
                  (double)PER_NODE * count + (double)PER_EDGE * forest->graph.start[count];
    for (uint32_t i = 0; i < count; i++)
        work += 2 * fmin(hw_out_degree(graph, forest->node[i]), 64.0 * count);
    return work;
}

static void record(const hw_forest *forest, uint32_t source, hw_rehearsal *rehearsal) {
    const hw_scores *scores = &forest->scores;
    double best = 0;
    for (uint32_t i = 0; i < scores->count; i++)
        best = fmax(best, scores->score[i]);
    rehearsal->source = -INFINITY;
    rehearsal->whole = forest->whole;
    for (uint32_t i = 0; i < scores->count && rehearsal->count < MOST_CANDIDATES; i++) {
        if (scores->score[i] == 0)
            continue;
        float value = rehearsal->log_score[rehearsal->count++] =
            (float)log(scores->score[i] / best);
        if (forest->node[i] == source)
            rehearsal->source = value;
    }
}

static hw_status perform(hw_context *ctx, stage *state, hw_rehearsal *rehearsal) {
    const hw_graph *graph = state->network->graph;
    hw_sharer active[LARGEST];
    uint32_t hidden[LARGEST];
    float log_score[MOST_CANDIDATES];
    hw_query query = {.active = active, .completeness = state->setting.stated};
    hw_answer answer = {0};
    hw_case inquiry;
    hw_forest forest;
    hw_mark mark = hw_scratch_mark(ctx);
    HW_TRY(conceal(ctx, state, active, hidden, &query.active_count));
    HW_TRY(hw_case_open(ctx, state->network, graph, &query, &inquiry, &answer));
    HW_TRY(hw_forest_score_hiding(ctx, &inquiry, hidden, &forest, &answer));
    hw_rehearsal result = {.log_score = log_score};
    record(&forest, state->spreader.shares[0].node, &result);
    state->work += cost_of(graph, &forest);
    hw_scratch_release(ctx, mark);
    result.log_score = hw_scratch(ctx, result.count, sizeof *log_score);
    if (!result.log_score)
        return HW_ERR_MEMORY;
    memcpy(result.log_score, log_score, result.count * sizeof *log_score);
    *rehearsal = result;
    return HW_OK;
}

static hw_status perform_all(hw_context *ctx, stage *state, hw_rehearsal *rehearsals,
                             uint32_t *count) {
    for (*count = 0; *count < MOST_REHEARSALS; ++*count) {
        bool drawn;
        HW_TRY(draw(ctx, state, &drawn));
        if (!drawn)
            break;
        HW_TRY(perform(ctx, state, &rehearsals[*count]));
    }
    return HW_OK;
}

hw_status hw_rehearse(hw_context *ctx, hw_network *network, hw_setting setting,
                      hw_rehearsal **rehearsals, uint32_t *count) {
    stage state = {.network = network,
                   .setting = setting,
                   .spreader = {.graph = network->graph,
                                .model = HW_INDEPENDENT_CASCADE,
                                .rng = hw_random_create(ctx, 0, 0),
                                .tries = 1 / setting.actual.edges}};
    *rehearsals = hw_scratch(ctx, MOST_REHEARSALS, sizeof **rehearsals);
    if (!state.spreader.rng || !*rehearsals)
        return HW_ERR_MEMORY;
    hw_status status = perform_all(ctx, &state, *rehearsals, count);
    hw_spreader_clear(&state.spreader);
    return status;
}

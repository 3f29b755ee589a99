/* Gauss–Seidel (Stewart, Introduction to the Numerical Solution of Markov Chains, chapter 3):
 *
 *   mass[u] = sum over edges u→v of weight × mass[v], over u's rate of leaving
 *
 * It runs from two random starts at once, in the two halves of a vector register.
 *
 * A small residual proves nothing when a chain is nearly decomposable: each cluster settles inside
 * and keeps whatever mass it began with. But the two starts give it different masses. So the answer
 * is taken only when both have come to the same value in every state, however small.
 *
 * A chain too large for the cache is swept in waves. Its states are dealt, in short strips, into a
 * few waves. All states of a wave take their inflow from the masses as they were before it, so they
 * can be shared among threads; from wave to wave it is a Gauss–Seidel sweep. The waves depend on
 * the chain alone, and so does the result. Single precision would make a sweep only a fifth
 * faster, which does not pay for a second copy of the rates. */
#include <string.h>

#include "base/parallel.h"
#include "base/random.h"
#include "chain/solvers.h"

/* Relative, in every state. It is well above rounding, and well below the margin of a tie. */
#define TOLERANCE 2e-11
#define ROUNDING 1e-14

enum {
    SWEEPS_PER_LOOK = 3, /* a look costs about a third of a sweep */
    MOVES_PER_CHECK = 1 << 17,
    WAVES = 8,          /* a random graph then needs no more sweeps than row by row */
    STRIP_STATES = 256, /* long enough to stream, short enough to part a graph's neighbourhoods */
    ROUND_STATES = WAVES * STRIP_STATES,
    STRIPS_PER_STEP = 8
};

/* A state's mass in each of the two runs. */
typedef double hw_pair __attribute__((vector_size(16)));

typedef struct iteration {
    const hw_digraph *graph;
    hw_pair *mass;
    double *stay;         /* 1 / the rate of leaving */
    double *seen;         /* the first run's mass at the last look */
    hw_pair *fresh;       /* a wave's new masses, strip after strip; NULL if there are no waves */
    size_t first, strips; /* of the wave in hand: its first state, and its number of strips */
} iteration;

/* The flow into a state that has a move into it. Fetches the masses for `ahead` moves later, unless
 * that is 0. Two sums hide the latency of an addition, and an odd last move costs no branch. */
static inline hw_pair inflow(const hw_digraph *graph, const hw_pair *mass, size_t state,
                             size_t ahead) {
    const uint32_t *from = graph->target;
    const double *rate = graph->weight;
    size_t move = graph->start[state], end = graph->start[state + 1];
    hw_pair even = {0, 0}, odd = {0, 0};
    for (; move + 1 < end; move += 2) {
        if (ahead) {
            __builtin_prefetch(&mass[from[move + ahead]]);
            __builtin_prefetch(&mass[from[move + ahead + 1]]);
        }
        even += rate[move] * mass[from[move]];
        odd += rate[move + 1] * mass[from[move + 1]];
    }
    if (ahead)
        __builtin_prefetch(&mass[from[end - 1 + ahead]]);
    int left = (int)(end - move);
    even += rate[end - 1] * left * mass[from[end - 1]];
    return even + odd;
}

static size_t strip_length(const iteration *run, size_t first) {
    size_t left = run->graph->count - first;
    return left < STRIP_STATES ? left : STRIP_STATES;
}

static void sweep_strip(const iteration *run, size_t strip) {
    const hw_digraph graph = *run->graph;
    size_t first = run->first + strip * ROUND_STATES, length = strip_length(run, first);
    const double *stay = run->stay + first;
    const hw_pair *mass = run->mass;
    hw_pair *fresh = run->fresh + strip * STRIP_STATES;
    if (graph.start[graph.count] - graph.start[first + length] >= HW_EDGES_AHEAD)
        for (size_t i = 0; i < length; i++)
            fresh[i] = inflow(&graph, mass, first + i, HW_EDGES_AHEAD) * stay[i];
    else
        for (size_t i = 0; i < length; i++)
            fresh[i] = inflow(&graph, mass, first + i, 0) * stay[i];
}

static hw_status sweep_strips(hw_context *ctx, void *state, void *workspace, size_t step) {
    (void)ctx, (void)workspace;
    const iteration *run = state;
    size_t first = step * STRIPS_PER_STEP;
    for (size_t strip = first; strip < first + STRIPS_PER_STEP && strip < run->strips; strip++)
        sweep_strip(run, strip);
    return HW_OK;
}

static hw_status sweep_in_waves(hw_context *ctx, iteration *run) {
    for (run->first = 0; run->first < ROUND_STATES; run->first += STRIP_STATES) {
        run->strips = (run->graph->count - run->first - 1) / ROUND_STATES + 1;
        size_t steps = (run->strips - 1) / STRIPS_PER_STEP + 1;
        HW_TRY(
            hw_parallel_for(ctx, &(hw_loop){.count = steps, .state = run, .step = sweep_strips}));
        for (size_t strip = 0; strip < run->strips; strip++) {
            size_t first = run->first + strip * ROUND_STATES;
            memcpy(run->mass + first, run->fresh + strip * STRIP_STATES,
                   strip_length(run, first) * sizeof *run->mass);
        }
    }
    return HW_OK;
}

static hw_status sweep(hw_context *ctx, iteration *run) {
    if (run->fresh)
        return sweep_in_waves(ctx, run);
    const hw_digraph graph = *run->graph;
    const double *stay = run->stay;
    hw_pair *mass = run->mass;
    for (size_t state = 0; state < graph.count; state++)
        mass[state] = inflow(&graph, mass, state, 0) * stay[state];
    return graph.start[graph.count] > MOVES_PER_CHECK ? hw_check(ctx) : HW_OK;
}

/* How far the first run is from the second, and from itself at the last look: each the spread of
 * the states' ratios, so that scale does not count. NAN if a flow is out of range. */
static hw_pair look(const iteration *run) {
    hw_pair low = {INFINITY, INFINITY}, high = {0, 0};
    bool sound = true;
    for (uint32_t state = 0; state < run->graph->count; state++) {
        double mass = run->mass[state][0];
        hw_pair ratio = (hw_pair){run->mass[state][1], run->seen[state]} / mass;
        for (int i = 0; i < 2; i++) {
            low[i] = ratio[i] < low[i] ? ratio[i] : low[i];
            high[i] = ratio[i] > high[i] ? ratio[i] : high[i];
        }
        sound &= (mass > HW_LEAST_FLOW * (1 + run->stay[state])) & (mass < 1 / HW_LEAST_FLOW);
        run->seen[state] = mass;
    }
    return sound ? high / low - 1 : (hw_pair){NAN, NAN};
}

static void scatter(const iteration *run, const double *leaving) {
    for (uint32_t state = 0; state < run->graph->count; state++) {
        uint64_t bits = hw_mix(state + 1ULL);
        hw_pair draws = {(uint32_t)bits, (uint32_t)(bits >> 32)};
        run->stay[state] = 1 / leaving[state];
        run->mass[state] = (0.75 + draws * 0x1p-33) * run->stay[state];
        run->seen[state] = run->mass[state][0];
    }
}

static hw_status prepare_waves(hw_context *ctx, iteration *run) {
    const hw_digraph *graph = run->graph;
    if (graph->start[graph->count] < HW_LEAST_WAVE_MOVES || graph->count < HW_LEAST_WAVE_STATES)
        return HW_OK;
    run->fresh = hw_scratch(ctx, graph->count / WAVES + STRIP_STATES, sizeof *run->fresh);
    return run->fresh ? HW_OK : HW_ERR_MEMORY;
}

hw_status hw_solve_sweeps(hw_context *ctx, const hw_digraph *graph, const double *leaving,
                          uint32_t most, double *mass, hw_solver_report *report) {
    hw_mark mark = hw_scratch_mark(ctx);
    iteration run = {.graph = graph, .seen = mass};
    run.mass = hw_scratch(ctx, graph->count, sizeof *run.mass);
    run.stay = hw_scratch(ctx, graph->count, sizeof *run.stay);
    if (!run.mass || !run.stay)
        return HW_ERR_MEMORY;
    HW_TRY(prepare_waves(ctx, &run));
    scatter(&run, leaving);
    double last_gap = 2;
    for (uint32_t done = SWEEPS_PER_LOOK;; done += SWEEPS_PER_LOOK) {
        HW_TRY(hw_check(ctx));
        for (int i = 0; i < SWEEPS_PER_LOOK; i++)
            HW_TRY(sweep(ctx, &run));
        hw_pair apart = look(&run);
        /* Once the gap is down to rounding, it says nothing of the pace. */
        double gap = apart[0], pace = gap < ROUNDING ? 0.5 : gap / last_gap;
        /* What the starts have in common dies away at the same pace as what they do not. */
        double error = fmax(gap, apart[1] * pace / (1 - pace));
        if (pace < 1 && error < TOLERANCE) {
            report->name = "gauss-seidel";
            report->iterations = done;
            break;
        }
        double needed = done + SWEEPS_PER_LOOK * log(TOLERANCE / error) / log(pace);
        if (!(pace < 1) || done >= most || (done > SWEEPS_PER_LOOK && needed > most))
            break;
        last_gap = gap;
    }
    hw_scratch_release(ctx, mark);
    return HW_OK;
}

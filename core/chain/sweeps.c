/* Gauss–Seidel (Stewart, Introduction to the Numerical Solution of Markov Chains, chapter 3):
 *
 *   mass[u] = sum over edges u→v of weight × mass[v], over u's rate of leaving
 *
 * It runs from two random starts at once, in the two halves of a vector register.
 *
 * A small residual proves nothing when a chain is nearly decomposable: each cluster settles inside
 * and keeps whatever mass it began with. But the two starts give it different masses. So the answer
 * is taken only when both have come to the same value in every state, however small. */
#include "base/random.h"
#include "chain/solvers.h"
#include "chain/waves.h"

/* Relative, in every state. It is well above rounding, and well below the margin of a tie. */
#define TOLERANCE 2e-11
#define ROUNDING 1e-14

enum {
    SWEEPS_PER_LOOK = 3, /* a look costs about a third of a sweep */
    MOVES_PER_CHECK = 1 << 17
};

typedef struct iteration {
    const hw_digraph *graph;
    hw_pair *mass;
    double *stay; /* 1 / the rate of leaving */
    double *seen; /* the first run's mass at the last look */
} iteration;

static hw_status sweep(hw_context *ctx, const iteration *run) {
    const hw_digraph graph = *run->graph;
    if (graph.start[graph.count] >= HW_LEAST_WAVE_MOVES && graph.count >= HW_LEAST_WAVE_STATES)
        return hw_waves_sweep(ctx, run->graph, run->stay, run->mass);
    const double *stay = run->stay;
    hw_pair *mass = run->mass;
    for (size_t state = 0; state < graph.count; state++)
        mass[state] = hw_pair_inflow(&graph, mass, state, 0) * stay[state];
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

hw_status hw_solve_sweeps(hw_context *ctx, const hw_digraph *graph, const double *leaving,
                          uint32_t most, double *mass, hw_solver_report *report) {
    hw_mark mark = hw_scratch_mark(ctx);
    iteration run = {.graph = graph, .seen = mass};
    run.mass = hw_scratch(ctx, graph->count, sizeof *run.mass);
    run.stay = hw_scratch(ctx, graph->count, sizeof *run.stay);
    if (!run.mass || !run.stay)
        return HW_ERR_MEMORY;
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

/* Gauss–Seidel from two random starts at once, in the two halves of a vector register.
 *
 * A small residual proves nothing when a chain is nearly decomposable: each cluster settles inside
 * and keeps whatever mass it began with. But the two starts give it different masses. So the answer
 * is taken only when both have come to the same value in every state, however small. */
#include "base/random.h"
#include "chain/solvers.h"

#define TOLERANCE 2e-11

enum {
    SWEEPS_PER_LOOK = 3,
    MOVES_PER_CHECK = 1 << 17
};

typedef double pair __attribute__((vector_size(16)));

typedef struct iteration {
    const hw_digraph *graph;
    pair *mass;
    double *stay; /* 1 / the rate of leaving */
    double *seen; /* the first run's mass at the last look */
} iteration;

static void sweep(const iteration *run) {
    const uint32_t *start = run->graph->start, *from = run->graph->target;
    const double *rate = run->graph->weight, *stay = run->stay;
    pair *mass = run->mass;
    size_t move = 0;
    for (size_t state = 0, count = run->graph->count; state < count; state++) {
        pair even = {0, 0}, odd = {0, 0};
        size_t end = start[state + 1];
        for (; move + 1 < end; move += 2) {
            even += rate[move] * mass[from[move]];
            odd += rate[move + 1] * mass[from[move + 1]];
        }
        even += rate[end - 1] * (double)(int)(end - move) * mass[from[end - 1]];
        move = end;
        mass[state] = (even + odd) * stay[state];
    }
}

/* How far the first run is from the second, and from itself at the last look: each the spread of
 * the states' ratios, so that scale does not count. NAN if a flow is out of range. */
static pair look(const iteration *run) {
    pair low = {INFINITY, INFINITY}, high = {0, 0};
    bool sound = true;
    for (uint32_t state = 0; state < run->graph->count; state++) {
        double mass = run->mass[state][0];
        pair ratio = (pair){run->mass[state][1], run->seen[state]} / mass;
        for (int i = 0; i < 2; i++) {
            low[i] = ratio[i] < low[i] ? ratio[i] : low[i];
            high[i] = ratio[i] > high[i] ? ratio[i] : high[i];
        }
        sound &= (mass > HW_LEAST_FLOW * (1 + run->stay[state])) & (mass < 1 / HW_LEAST_FLOW);
        run->seen[state] = mass;
    }
    return sound ? high / low - 1 : (pair){NAN, NAN};
}

static void scatter(const iteration *run, const double *leaving) {
    for (uint32_t state = 0; state < run->graph->count; state++) {
        uint64_t bits = hw_mix(state + 1ULL);
        pair draws = {(uint32_t)bits, (uint32_t)(bits >> 32)};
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
        for (int i = 0; i < SWEEPS_PER_LOOK; i++) {
            if (!i || graph->start[graph->count] > MOVES_PER_CHECK)
                HW_TRY(hw_check(ctx));
            sweep(&run);
        }
        pair apart = look(&run);
        /* Once the gap is down to rounding, it says nothing of the pace. */
        double gap = apart[0], pace = gap < 1e-14 ? 0.5 : gap / last_gap;
        /* What the starts have in common dies away at the same pace as what they do not. */
        double error = fmax(gap, apart[1] * pace / (1 - pace));
        if (pace < 1 && error < TOLERANCE) {
            report->name = "gauss-seidel";
            report->iterations = done;
            break;
        }
        if (!(pace < 1) || done >= most ||
            (done > SWEEPS_PER_LOOK &&
             done + SWEEPS_PER_LOOK * log(TOLERANCE / error) / log(pace) > most))
            break;
        last_gap = gap;
    }
    hw_scratch_release(ctx, mark);
    return HW_OK;
}

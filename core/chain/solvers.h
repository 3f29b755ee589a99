/* The solvers that hw_chain_solve chooses among. Each is an attempt: when it succeeds it fills
 * `mass` with the stationary vector, on any scale, and sets report->name. When it cannot vouch for
 * an answer it returns HW_OK and leaves the name NULL. Each leaves the scratch space as it was. */
#ifndef HW_CHAIN_SOLVERS_H
#define HW_CHAIN_SOLVERS_H

#include "chain/rates.h"
#include "headwater/detect.h"

/* Where flows of about 1 and flows below this meet, underflow may have changed the answer. */
#define HW_LEAST_FLOW 1e-280

enum {
    /* From here on sweeps go in waves, which are worth a second thread and have many strips. */
    HW_LEAST_WAVE_MOVES = 1 << 19,
    HW_LEAST_WAVE_STATES = 1 << 15
};

/* Rough costs in nanoseconds, for choosing a solver. They are constants and not measurements, so
 * that the choice, and with it the rounding, is the same on every machine. */
static inline double hw_dense_cost(double states) {
    return states * (60 + states * (0.5 + states * 0.016));
}

static inline double hw_sweep_cost(double states, double moves) {
    return 2 * states + 0.6 * moves;
}

/* How far an attempt in doubles may go. */
typedef struct hw_effort {
    uint32_t sweeps, dense_states;
} hw_effort;

typedef enum hw_vectors {
    HW_VECTORS_BASELINE,
    HW_VECTORS_AVX2,
    HW_VECTORS_AVX512
} hw_vectors;

/* The widest that this processor has. */
hw_vectors hw_vectors_available(void);

/* Dense elimination; `leaving` is the graph's in-weights. Declines only on underflow. O(n³). */
hw_status hw_solve_dense(hw_context *ctx, const hw_digraph *graph, const double *leaving,
                         hw_vectors vectors, double *mass, hw_solver_report *report);
/* Gauss–Seidel. Declines as soon as its pace shows that `most` sweeps will not do. */
hw_status hw_solve_sweeps(hw_context *ctx, const hw_digraph *graph, const double *leaving,
                          uint32_t most, double *mass, hw_solver_report *report);
/* Sweeps for as long as dense elimination would take, and then that, each within `effort`. */
hw_status hw_solve_doubles(hw_context *ctx, const hw_digraph *graph, const double *leaving,
                           hw_effort effort, double *mass, hw_solver_report *report);
/* The same for wide rates, which it first scales into doubles. */
hw_status hw_solve_narrowed(hw_context *ctx, const hw_rates *rates, hw_effort effort, hw_wide *mass,
                            hw_solver_report *report);
/* Elimination alone, sparse and then dense. Declines if that would take over about `budget`
 * nanoseconds. */
hw_status hw_solve_direct(hw_context *ctx, const hw_rates *rates, double budget, hw_wide *mass,
                          hw_solver_report *report);
/* Multilevel aggregation, for large chains that mix slowly. */
hw_status hw_solve_multilevel(hw_context *ctx, const hw_rates *rates, hw_wide *mass,
                              hw_solver_report *report);

#endif

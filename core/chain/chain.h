/* The weight of the spanning out-trees rooted at each node of a strongly connected graph: the
 * stationary vector of the chain that moves from v to u at the rate of the edge u→v. */
#ifndef HW_CHAIN_CHAIN_H
#define HW_CHAIN_CHAIN_H

#include "graph/digraph.h"
#include "headwater/detect.h"

/* Fills `gamma`, which sums to 1 and satisfies gamma[u] w_in(u) = sum of p(u→v) gamma[v]. Weights
 * may exceed 1. Entries too small for a double are 0. It fails sooner than return a vector that
 * has not converged, and leaves the scratch space as it found it. */
hw_status hw_chain_solve(hw_context *ctx, const hw_digraph *graph, double *gamma,
                         hw_solver_report *report);
/* The same, for a caller that has the graph's hw_digraph_in_weights. */
hw_status hw_chain_solve_given(hw_context *ctx, const hw_digraph *graph, const double *in_weights,
                               double *gamma, hw_solver_report *report);

typedef struct hw_walk {
    uint64_t steps, seed;
    bool loops; /* pad each state's rates with a self-loop, up to the largest total */
} hw_walk;

/* Fills `share` with the share of its steps that a walk from a random state spends in each. The
 * graph has two nodes or more. O(edges + steps log degree). */
hw_status hw_chain_walk(hw_context *ctx, const hw_digraph *graph, hw_walk walk, double *share,
                        hw_solver_report *report);

#endif

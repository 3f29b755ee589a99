/* NetSleuth's first seed (Prakash, Vreeken and Faloutsos, "Spotting culprits in epidemics", 2012).
 * Take the whole graph's Laplacian D - W, and keep the sharers' rows and columns. A sharer's score
 * is its entry in the eigenvector of that matrix's smallest eigenvalue. Followers who did not share
 * count through D, and so clear the accounts at the edge of the list.
 *
 * The eigenvector comes from inverse iteration, each step solved by conjugate gradients. */
#include <gsl/gsl_cblas.h>
#include <math.h>
#include <string.h>

#include "methods/common/undirected.h"
#include "methods/scorers.h"

enum {
    MOST_ROUNDS = 500,
    MOST_GRADIENTS = 1000
};

/* Added to the diagonal. It moves no eigenvector, and lets a whole component be listed. */
static const double shift = 1e-6;

typedef struct laplacian {
    const hw_digraph *graph;
    double tolerance;
    double *diagonal, *residual, *direction, *product;
} laplacian;

/* Replaces `vector` by the matrix's inverse times it. */
static hw_status solve(hw_context *ctx, const laplacian *matrix, double *vector) {
    int count = (int)matrix->graph->count;
    double *residual = matrix->residual, *direction = matrix->direction, *product = matrix->product;
    cblas_dcopy(count, vector, 1, residual, 1);
    cblas_dcopy(count, vector, 1, direction, 1);
    memset(vector, 0, (size_t)count * sizeof *vector);
    double left = cblas_ddot(count, residual, 1, residual, 1),
           goal = left * pow(matrix->tolerance, 2);
    for (int step = 0; step < MOST_GRADIENTS && left > goal; step++) {
        hw_undirected_multiply(matrix->graph, direction, product);
        for (int i = 0; i < count; i++)
            product[i] = matrix->diagonal[i] * direction[i] - product[i];
        double length = left / cblas_ddot(count, direction, 1, product, 1), before = left;
        cblas_daxpy(count, length, direction, 1, vector, 1);
        cblas_daxpy(count, -length, product, 1, residual, 1);
        left = cblas_ddot(count, residual, 1, residual, 1);
        for (int i = 0; i < count; i++)
            direction[i] = residual[i] + left / before * direction[i];
        HW_TRY(hw_check(ctx));
    }
    return HW_OK;
}

hw_status hw_netsleuth_vector(hw_context *ctx, const hw_case *inquiry, double tolerance,
                              double *vector) {
    size_t count = inquiry->evidence.count;
    double *room = hw_scratch(ctx, 5 * count, sizeof *room);
    if (!room)
        return HW_ERR_MEMORY;
    laplacian matrix = {&inquiry->active, tolerance,        room,
                        room + count,     room + 2 * count, room + 3 * count};
    double *previous = room + 4 * count;
    /* A sharer with no edge would have the eigenvalue 0 to itself, and is left out. */
    bool any = false;
    for (size_t i = 0; i < count; i++) {
        double degree = hw_undirected_degree(inquiry->graph, inquiry->evidence.node[i]);
        matrix.diagonal[i] = degree + shift;
        vector[i] = degree > 0;
        any |= degree > 0;
    }
    double change = any ? INFINITY : 0;
    for (int round = 0; round < MOST_ROUNDS && change > tolerance; round++) {
        memcpy(previous, vector, count * sizeof *vector);
        HW_TRY(solve(ctx, &matrix, vector));
        double largest = vector[cblas_idamax((int)count, vector, 1)];
        change = 0;
        for (size_t i = 0; i < count; i++) {
            vector[i] = fmax(0, vector[i] / largest);
            change = fmax(change, fabs(vector[i] - previous[i]));
        }
    }
    return HW_OK;
}

hw_status hw_rule_netsleuth(hw_context *ctx, const hw_case *inquiry, hw_scores *scores) {
    const double within_rounding = 1e-12;
    return hw_netsleuth_vector(ctx, inquiry, within_rounding, scores->score);
}

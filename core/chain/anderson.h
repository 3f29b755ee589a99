/* Anderson acceleration, which is GMRES for a fixed-point iteration that need not be linear: from
 * the last few steps, the point at which the next step would be shortest. */
#ifndef HW_CHAIN_ANDERSON_H
#define HW_CHAIN_ANDERSON_H

#include "headwater/context.h"

enum {
    HW_ANDERSON_DEPTH = 16
};

/* In scratch. Setting `taken` to 0 makes it forget. */
typedef struct hw_anderson {
    size_t size, taken;
    /* From each step to the next, how the step changed and how its end moved. */
    double *step_change, *end_change;
    double products[HW_ANDERSON_DEPTH][HW_ANDERSON_DEPTH]; /* of the step changes */
} hw_anderson;

hw_status hw_anderson_create(hw_context *ctx, size_t size, hw_anderson *history);
/* Takes the finite step that the iteration just made, and replaces it with a further one to make
 * from its end. The next step must start from there. O(size depth). */
void hw_anderson_extend(hw_anderson *history, double *step);

#endif

/* A running mean, and its 95% confidence interval. A zeroed one is empty. */
#ifndef HW_EVALUATE_MEAN_H
#define HW_EVALUATE_MEAN_H

#include "headwater/spread.h"

typedef struct hw_mean {
    double count, mean, squares; /* `squares` sums the squared distances from the mean */
} hw_mean;

/* NAN is passed over. */
void hw_mean_add(hw_mean *mean, double value);
/* For values in [0, 1]: Wilson's interval, which stays honest when all the values agree. */
hw_estimate hw_mean_of_shares(const hw_mean *mean);
/* For values in [0, most]: Student's interval, which a single value does not have. */
hw_estimate hw_mean_of_amounts(const hw_mean *mean, double most);

#endif

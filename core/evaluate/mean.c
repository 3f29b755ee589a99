/* Welford's running mean and variance. For a share s of n, with z the normal quantile and
 * c = z^2 / n, Wilson's interval (1927) is (s + c/2 +- sqrt(c s (1 - s) + c^2/4)) / (1 + c). */
#include "evaluate/mean.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

static const double quantile = 0.975;

void hw_mean_add(hw_mean *mean, double value) {
    if (isnan(value))
        return;
    double before = value - mean->mean;
    mean->count++;
    mean->mean += before / mean->count;
    mean->squares += before * (value - mean->mean);
}

hw_estimate hw_mean_of_shares(const hw_mean *mean) {
    if (mean->count == 0)
        return (hw_estimate){NAN, NAN, NAN};
    double share = mean->mean, pull = pow(gsl_cdf_ugaussian_Pinv(quantile), 2) / mean->count;
    double margin = sqrt(pull * share * (1 - share) + pull * pull / 4);
    /* Each end is written so that it is exactly 0, or 1, when the share is. */
    return (hw_estimate){share, share * share / (share + pull / 2 + margin),
                         1 - (1 - share) * (1 - share) / (1 - share + pull / 2 + margin)};
}

hw_estimate hw_mean_of_amounts(const hw_mean *mean, double most) {
    if (mean->count < 2)
        return (hw_estimate){mean->count > 0 ? mean->mean : NAN, NAN, NAN};
    double margin = gsl_cdf_tdist_Pinv(quantile, mean->count - 1) *
                    sqrt(mean->squares / (mean->count - 1) / mean->count);
    return (hw_estimate){mean->mean, fmax(0, mean->mean - margin), fmin(most, mean->mean + margin)};
}

#include "graph/checks.h"

#include <math.h>

hw_status hw_id_check(hw_context *ctx, hw_text id, uint64_t line) {
    if (!id.length)
        return hw_fail_line(ctx, HW_ERR_UNPROCESSABLE, "invalid_id", line,
                            "An id is empty. Fill it in, or remove its entry.");
    if (id.length > HW_MAX_ID_BYTES)
        return hw_fail_line(ctx, HW_ERR_TOO_LARGE, "id_too_long", line,
                            "The id that starts \"%.*s\" is longer than the limit of %d bytes. "
                            "Shorten it, or check that it is an id.",
                            HW_QUOTE(id), HW_MAX_ID_BYTES);
    return HW_OK;
}

hw_status hw_weight_check(hw_context *ctx, double weight, hw_weighting weighting, uint64_t line) {
    if (isnan(weight))
        return hw_fail_line(ctx, HW_ERR_UNPROCESSABLE, "nan_weight", line,
                            "A weight is NaN, not a number. Fill it in or remove the edge, or "
                            "upload with weight=none to leave weights out.");
    if (weight < 0)
        return hw_fail_line(ctx, HW_ERR_UNPROCESSABLE, "negative_weight", line,
                            "The weight %g is negative, which no probability or count is. Remove "
                            "such edges, or upload with weight=none to leave weights out.",
                            weight);
    if (weight > 1 && weighting == HW_WEIGHTS_PROBABILITY)
        return hw_fail_line(ctx, HW_ERR_UNPROCESSABLE, "invalid_weight", line,
                            "The weight %.15g is above 1, which no probability is. Correct it, or "
                            "upload with weights=count if the weights are counts.",
                            weight);
    if (weight > HW_LARGEST_WEIGHT ||
        (weight > 0 && weight < HW_SMALLEST_COUNT && weighting == HW_WEIGHTS_COUNT))
        return hw_fail_line(ctx, HW_ERR_UNPROCESSABLE, "invalid_weight", line,
                            "The weight %g is out of range: a count lies between %g and %g. "
                            "Correct it, or rescale the weights.",
                            weight, HW_SMALLEST_COUNT, HW_LARGEST_WEIGHT);
    return HW_OK;
}

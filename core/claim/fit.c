/* Written by `tests/bench/run.sh claims fit` from pheme and from checkthat's `train`.
 * docs/data.md credits those sets. */
#include "claim/fit.h"

/* clang-format off */
const hw_claim_fit hw_claim_public_fit = {{
    [HW_CLAIM_AMONG] = {
        [HW_CLAIM_ONE] = -2.800,
        [HW_CLAIM_RAREST] = 2.079,
        [HW_CLAIM_NAMES_MISSED] = -1.705,
        [HW_CLAIM_ALL_NUMBERS] = 1.034,
        [HW_CLAIM_OTHER_NUMBERS] = -1.318,
        [HW_CLAIM_MARGIN] = 4.033,
        [HW_CLAIM_LIKE_BEST] = 2.517,
        [HW_CLAIM_TIMED] = 2.843,
        [HW_CLAIM_HOURS] = -1.124,
    },
    [HW_CLAIM_PRESENT] = {
        [HW_CLAIM_ONE] = -1.810,
        [HW_CLAIM_HELD] = 6.923,
        [HW_CLAIM_MISSED] = -1.653,
        [HW_CLAIM_RAREST] = -1.788,
        [HW_CLAIM_NAMES_MISSED] = -3.329,
    },
    [HW_CLAIM_ALONE] = {
        [HW_CLAIM_ONE] = -7.734,
        [HW_CLAIM_WORDS] = 4.327,
        [HW_CLAIM_HELD] = 5.261,
        [HW_CLAIM_OTHER_NUMBERS] = -1.391,
    },
    [HW_CLAIM_REPEATS] = {
        [HW_CLAIM_ONE] = 0.330,
        [HW_CLAIM_LOG_WORDS] = 0.819,
        [HW_CLAIM_OTHER_NUMBERS] = -1.895,
        [HW_CLAIM_HOURS] = -1.382,
    },
}};
/* clang-format on */

/* Written by `tests/bench/run.sh claims fit` from pheme and from checkthat's `train`.
 * docs/data.md credits those sets. */
#include "claim/fit.h"

/* clang-format off */
const hw_claim_fit hw_claim_public_fit = {{
    [HW_CLAIM_AMONG] = {
        [HW_CLAIM_ONE] = -3.053,
        [HW_CLAIM_WEIGHT] = 0.320,
        [HW_CLAIM_RAREST] = 2.176,
        [HW_CLAIM_ALL_NUMBERS] = 1.113,
        [HW_CLAIM_OTHER_NUMBERS] = -1.359,
        [HW_CLAIM_MARGIN] = 3.627,
        [HW_CLAIM_LIKE_BEST] = 2.250,
        [HW_CLAIM_TIMED] = 2.275,
        [HW_CLAIM_HOURS] = -0.791,
        [HW_CLAIM_NEAREST] = -0.378,
    },
    [HW_CLAIM_PRESENT] = {
        [HW_CLAIM_ONE] = -4.739,
        [HW_CLAIM_HELD] = 6.619,
        [HW_CLAIM_MISSED] = -0.933,
        [HW_CLAIM_NAMES_MISSED] = -3.010,
    },
    [HW_CLAIM_ALONE] = {
        [HW_CLAIM_ONE] = -7.779,
        [HW_CLAIM_WORDS] = 2.637,
        [HW_CLAIM_HELD] = 4.592,
        [HW_CLAIM_OTHER_NUMBERS] = -1.325,
    },
    [HW_CLAIM_PLAINLY] = {
        [HW_CLAIM_ONE] = 1.117,
    },
    [HW_CLAIM_REPEATS] = {
        [HW_CLAIM_ONE] = 0.049,
        [HW_CLAIM_LOG_WORDS] = 0.559,
        [HW_CLAIM_OTHER_NUMBERS] = -1.644,
        [HW_CLAIM_HOURS] = -1.304,
    },
}};
/* clang-format on */

/* Written by `tests/bench/run.sh claims fit` from pheme and from checkthat's `train`.
 * docs/data.md credits those sets. */
#include "claim/fit.h"

/* clang-format off */
const hw_claim_fit hw_claim_public_fit = {{
    [HW_CLAIM_AMONG] = {
        [HW_CLAIM_ONE] = -3.085,
        [HW_CLAIM_WEIGHT] = 0.399,
        [HW_CLAIM_RAREST] = 2.174,
        [HW_CLAIM_ALL_NUMBERS] = 1.099,
        [HW_CLAIM_OTHER_NUMBERS] = -1.365,
        [HW_CLAIM_MARGIN] = 3.578,
        [HW_CLAIM_LIKE_BEST] = 2.386,
        [HW_CLAIM_TIMED] = 2.233,
        [HW_CLAIM_HOURS] = -0.797,
        [HW_CLAIM_NEAREST] = -0.355,
    },
    [HW_CLAIM_PRESENT] = {
        [HW_CLAIM_ONE] = -5.113,
        [HW_CLAIM_HELD] = 6.960,
        [HW_CLAIM_MISSED] = -0.896,
        [HW_CLAIM_NAMES_MISSED] = -3.064,
    },
    [HW_CLAIM_ALONE] = {
        [HW_CLAIM_ONE] = -7.832,
        [HW_CLAIM_WORDS] = 2.596,
        [HW_CLAIM_HELD] = 4.719,
        [HW_CLAIM_OTHER_NUMBERS] = -1.301,
    },
    [HW_CLAIM_PLAINLY] = {
        [HW_CLAIM_ONE] = 1.117,
    },
    [HW_CLAIM_REPEATS] = {
        [HW_CLAIM_ONE] = 0.053,
        [HW_CLAIM_LOG_WORDS] = 0.560,
        [HW_CLAIM_OTHER_NUMBERS] = -1.651,
        [HW_CLAIM_HOURS] = -1.295,
    },
}};
/* clang-format on */

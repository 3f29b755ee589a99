/* The list as a whole, which bears on whether the source is someone whom we cannot name. With n
 * sharers, counted up to 1,000, and u unlisted candidates,
 *
 *     list_size = log(n / 20),    list_unlisted_candidates = log(1 + u).
 *
 * `stranger` is 1 for a sharer whom nobody knows. The signals see one only if a `via` connects it.
 */
#include "model/signals/table.h"

enum {
    SIZE,
    UNLISTED,
    STRANGER
};

static const hw_column columns[] = {
    [SIZE] = {"list_size", HW_OF_CASE, 0},
    [UNLISTED] = {"list_unlisted_candidates", HW_OF_CASE, 0},
    [STRANGER] = {"stranger", HW_OF_LISTED, -1},
};

static hw_status measure(hw_context *ctx, const hw_candidates *candidates, double *const *values) {
    values[SIZE][0] = hw_relative_size(candidates);
    values[UNLISTED][0] = log1p(candidates->count - candidates->sharers);
    for (uint32_t i = 0; i < candidates->sharers; i++)
        values[STRANGER][i] = hw_candidates_is_stranger(candidates, i);
    return hw_check(ctx);
}

const hw_signal hw_signal_list = {HW_COLUMNS(columns), .measure = measure};

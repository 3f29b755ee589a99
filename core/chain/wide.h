/* Positive numbers with a double's precision and no limit on their range. While values stay between
 * 1e-75 and 1e75, each operation is a double's plus a branch that is never taken. */
#ifndef HW_CHAIN_WIDE_H
#define HW_CHAIN_WIDE_H

#include <math.h>
#include <stdint.h>

#define HW_WIDE_STEP 0x1p500
#define HW_WIDE_BOUND 0x1p250

/* digits * HW_WIDE_STEP^scale, with digits within a factor of HW_WIDE_BOUND of 1. */
typedef struct hw_wide {
    double digits;
    int64_t scale;
} hw_wide;

#define HW_WIDE_ONE ((hw_wide){1, 0})
/* Below any value that can arise: what a sum starts from. */
#define HW_WIDE_NOTHING ((hw_wide){1, INT64_MIN / 4})

static inline hw_wide hw_wide_settle(double digits, int64_t scale) {
    if (__builtin_expect(digits < 1 / HW_WIDE_BOUND, 0))
        return (hw_wide){digits * HW_WIDE_STEP, scale - 1};
    if (__builtin_expect(digits > HW_WIDE_BOUND, 0))
        return (hw_wide){digits / HW_WIDE_STEP, scale + 1};
    return (hw_wide){digits, scale};
}

static inline hw_wide hw_wide_of(double value) {
    hw_wide once = hw_wide_settle(value, 0);
    return once.scale ? hw_wide_settle(once.digits, once.scale) : once;
}

static inline hw_wide hw_wide_times(hw_wide one, hw_wide other) {
    return hw_wide_settle(one.digits * other.digits, one.scale + other.scale);
}

static inline hw_wide hw_wide_over(hw_wide one, hw_wide other) {
    return hw_wide_settle(one.digits / other.digits, one.scale - other.scale);
}

static inline hw_wide hw_wide_plus(hw_wide one, hw_wide other) {
    if (__builtin_expect(one.scale == other.scale, 1))
        return hw_wide_settle(one.digits + other.digits, one.scale);
    hw_wide high = one.scale > other.scale ? one : other;
    hw_wide low = one.scale > other.scale ? other : one;
    if (high.scale - low.scale > 1)
        return high;
    return hw_wide_settle(high.digits + low.digits / HW_WIDE_STEP, high.scale);
}

static inline int hw_wide_less(hw_wide one, hw_wide other) {
    return one.scale != other.scale ? one.scale < other.scale : one.digits < other.digits;
}

/* one / other as a double, which may be 0 or infinite. */
static inline double hw_wide_ratio(hw_wide one, hw_wide other) {
    double ratio = one.digits / other.digits;
    int64_t steps = one.scale - other.scale;
    return steps ? ldexp(ratio, 500 * (int)(steps > 4 ? 4 : steps < -4 ? -4 : steps)) : ratio;
}

#endif

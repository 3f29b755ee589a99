/* Multilevel aggregation, after Horton and Leutenegger. Sweeps balance each state against its
 * neighbours; the flows between groups then make a smaller chain, whose solution rescales each
 * group as a whole. A state joins the neighbour with which it trades the most flow, so no group
 * spans a weak link before a side of it has become one state, and that link is then solved for
 * exactly.
 *
 * The cycles are accelerated in the logarithms of the masses, so that they stay positive.
 * As with sweeps, standing still is not taken for being right: the answer is then shaken at random,
 * and counts only if the cycles bring every state back to it. */
#include "base/random.h"
#include "base/sort.h"
#include "chain/anderson.h"
#include "chain/solvers.h"

#define NONE UINT32_MAX
#define STILL 3e-13  /* a step this short is little more than rounding */
#define AGREED 2e-10 /* relative, in every state; below the margin of a tie */
#define ROUGH 2.0    /* a step this long, in logarithms, may change which links are strong */

enum {
    MOST_LEVELS = 32,    /* each has at most half the states of the one before */
    BOTTOM_STATES = 200, /* dense elimination of so few costs less than a further level */
    MOST_CYCLES = 800,   /* bounds the work; elimination is tried after it */
    PATIENCE = 24        /* cycles in which the step must become ten times shorter */
};

typedef struct hw_level {
    hw_rates rates;
    hw_wide *leaving, *mass;
    uint32_t *group;  /* each state's state on the next level */
    uint32_t *merged; /* each move's move on the next level, or UINT32_MAX inside a group */
} hw_level;

/* A chain, its states merged into groups, those merged again, and so on down to a few. It is in
 * scratch, of which it owns everything after `mark`. */
typedef struct hw_hierarchy {
    hw_level levels[MOST_LEVELS];
    hw_mark mark;
} hw_hierarchy;

static void balance(const hw_level *level, uint32_t state) {
    level->mass[state] =
        hw_wide_over(hw_rates_inflow(&level->rates, state, level->mass), level->leaving[state]);
}

/* Once in each direction, so that no numbering of the states makes it periodic. */
static void smooth(const hw_level *level) {
    for (uint32_t state = 0; state < level->rates.count; state++)
        balance(level, state);
    for (uint32_t state = level->rates.count; state-- > 0;)
        balance(level, state);
}

static hw_wide flow_of(const hw_level *level, uint32_t move) {
    return hw_wide_times(level->rates.rate[move], level->mass[level->rates.from[move]]);
}

static void find_partners(const hw_level *level, uint32_t *partner, hw_wide *most) {
    const hw_rates *rates = &level->rates;
    for (uint32_t state = 0; state < rates->count; state++)
        most[state] = HW_WIDE_NOTHING;
    for (uint32_t state = 0; state < rates->count; state++) {
        for (uint32_t move = rates->start[state]; move < rates->start[state + 1]; move++) {
            hw_wide flow = flow_of(level, move);
            uint32_t ends[2] = {state, rates->from[move]};
            for (int side = 0; side < 2; side++) {
                if (hw_wide_less(most[ends[side]], flow)) {
                    most[ends[side]] = flow;
                    partner[ends[side]] = ends[!side];
                }
            }
        }
    }
}

/* Pairs states with their partners; one whose partner is taken joins that pair. */
static uint32_t form_groups(const hw_level *level, const uint32_t *partner) {
    uint32_t *group = memset(level->group, 0xFF, level->rates.count * sizeof *group), groups = 0;
    for (uint32_t state = 0; state < level->rates.count; state++)
        if (group[state] == NONE && group[partner[state]] == NONE)
            group[state] = group[partner[state]] = groups++;
    for (uint32_t state = 0; state < level->rates.count; state++)
        if (group[state] == NONE)
            group[state] = group[partner[state]];
    return groups;
}

/* Lays out the moves between groups. `members` lists the states by group. */
static void merge_moves(const hw_level *level, const hw_keyed *members, uint32_t *slot,
                        const hw_rates *next) {
    const hw_rates *rates = &level->rates;
    hw_row_writer writer = hw_rates_write(next, slot);
    for (uint32_t i = 0; i < rates->count; i++) {
        uint32_t state = members[i].value;
        for (uint32_t move = rates->start[state]; move < rates->start[state + 1]; move++) {
            uint32_t from = level->group[rates->from[move]];
            hw_row_add(&writer, from, HW_WIDE_ONE);
            level->merged[move] = from == writer.row ? NONE : slot[from] - 1;
        }
        if (i + 1 == rates->count || members[i + 1].key != writer.row)
            hw_row_end(&writer);
    }
}

static hw_status add_level(hw_context *ctx, hw_level *level, hw_level *next) {
    uint32_t count = level->rates.count, moves = level->rates.start[count];
    level->group = hw_scratch(ctx, count, sizeof *level->group);
    level->merged = hw_scratch(ctx, moves, sizeof *level->merged);
    hw_wide *room = hw_scratch(ctx, count, sizeof *room);
    uint32_t *partner = hw_scratch(ctx, count, sizeof *partner);
    hw_keyed *members = hw_scratch(ctx, count, sizeof *members);
    if (!level->group || !level->merged || !room || !partner || !members)
        return HW_ERR_MEMORY;
    find_partners(level, partner, room);
    uint32_t groups = form_groups(level, partner);
    for (uint32_t state = 0; state < count; state++)
        members[state] = (hw_keyed){level->group[state], state};
    HW_TRY(hw_sort_keyed(ctx, members, count));
    *next = (hw_level){.leaving = room, .mass = room + groups};
    size_t pairs = (size_t)groups * groups;
    HW_TRY(hw_rates_create(ctx, groups, moves < pairs ? moves : pairs, &next->rates));
    merge_moves(level, members, partner, &next->rates);
    return HW_OK;
}

/* The next level's rates are this one's flows, so its mass is a correction that starts at 1. */
static void pass_down(const hw_level *level, const hw_level *next) {
    hw_wide *rate = next->rates.rate;
    for (uint32_t move = 0; move < next->rates.start[next->rates.count]; move++)
        rate[move] = HW_WIDE_NOTHING;
    for (uint32_t move = 0; move < level->rates.start[level->rates.count]; move++)
        if (level->merged[move] != NONE)
            rate[level->merged[move]] =
                hw_wide_plus(rate[level->merged[move]], flow_of(level, move));
    hw_rates_leaving(&next->rates, next->leaving);
    for (uint32_t state = 0; state < next->rates.count; state++)
        next->mass[state] = HW_WIDE_ONE;
}

/* `mass` is the estimate that cycles improve in place. */
static hw_status open_hierarchy(hw_context *ctx, const hw_rates *rates, hw_wide *mass,
                                hw_hierarchy *hierarchy) {
    hw_wide *leaving = hw_scratch(ctx, rates->count, sizeof *leaving);
    if (!leaving)
        return HW_ERR_MEMORY;
    hw_rates_leaving(rates, leaving);
    for (uint32_t state = 0; state < rates->count; state++)
        mass[state] = hw_wide_over(HW_WIDE_ONE, leaving[state]);
    *hierarchy = (hw_hierarchy){.levels = {{.rates = *rates, .leaving = leaving, .mass = mass}},
                                .mark = hw_scratch_mark(ctx)};
    return HW_OK;
}

/* One pass down the levels and up again. With `regroup`, as the first must be, the groups are
 * chosen afresh from the present estimate. O(moves) for each level. */
static hw_status down_and_up(hw_context *ctx, hw_hierarchy *hierarchy, bool regroup) {
    hw_level *level = hierarchy->levels;
    if (regroup)
        hw_scratch_release(ctx, hierarchy->mark);
    for (; level->rates.count > BOTTOM_STATES; level++) {
        smooth(level);
        HW_TRY(hw_check(ctx));
        if (regroup)
            HW_TRY(add_level(ctx, level, level + 1));
        pass_down(level, level + 1);
        HW_TRY(hw_check(ctx));
    }
    hw_solver_report bottom = {0};
    HW_TRY(hw_solve_direct(ctx, &level->rates, INFINITY, level->mass, &bottom));
    while (level != hierarchy->levels) {
        level--;
        for (uint32_t state = 0; state < level->rates.count; state++)
            level->mass[state] =
                hw_wide_times(level->mass[state], level[1].mass[level->group[state]]);
        smooth(level);
        HW_TRY(hw_check(ctx));
    }
    return HW_OK;
}

typedef struct search {
    uint32_t count, cycles;
    hw_hierarchy hierarchy;
    hw_anderson history;
    hw_wide *mass, *before;
    double *step;
} search;

/* Sets the step to the logarithms of mass / from, less their mean, and returns their spread. */
static double measure(const search *state, const hw_wide *from) {
    hw_wide scale = hw_wide_over(state->mass[0], from[0]);
    double low = 0, high = 0, sum = 0;
    for (uint32_t i = 0; i < state->count; i++) {
        double step = log(hw_wide_ratio(state->mass[i], hw_wide_times(from[i], scale)));
        low = step < low ? step : low;
        high = step > high ? step : high;
        state->step[i] = step;
        sum += step;
    }
    for (uint32_t i = 0; i < state->count; i++)
        state->step[i] -= sum / state->count;
    return high - low;
}

static void accelerate(search *state) {
    hw_anderson_extend(&state->history, state->step);
    for (uint32_t i = 0; i < state->count; i++) {
        double step = state->step[i];
        if (!(fabs(step) < ROUGH)) {
            step = step > 0 ? ROUGH : -ROUGH;
            state->history.taken = 0;
        }
        state->mass[i] = hw_wide_times(state->mass[i], hw_wide_of(exp(step)));
    }
}

/* Cycles until the mass stands still or comes to `goal`, which may be NULL. Groups that make poor
 * progress were chosen from a poor estimate, and are chosen again. */
static hw_status converge(hw_context *ctx, search *state, const hw_wide *goal, bool *arrived) {
    double length = INFINITY, milestone = INFINITY;
    bool regroup = true;
    for (uint32_t waited = 0; !(length < STILL) && state->cycles < MOST_CYCLES; state->cycles++) {
        if (regroup) {
            state->history.taken = waited = 0;
            milestone = INFINITY;
        } else {
            accelerate(state);
        }
        memcpy(state->before, state->mass, state->count * sizeof *state->mass);
        HW_TRY(down_and_up(ctx, &state->hierarchy, regroup));
        *arrived = goal && measure(state, goal) < AGREED;
        length = *arrived ? 0 : measure(state, state->before);
        if (length < milestone / 10) {
            milestone = length;
            waited = 0;
        }
        waited++;
        regroup = !(length < ROUGH) || waited > PATIENCE;
    }
    return HW_OK;
}

hw_status hw_solve_multilevel(hw_context *ctx, const hw_rates *rates, hw_wide *mass,
                              hw_solver_report *report) {
    hw_mark mark = hw_scratch_mark(ctx);
    search state = {.count = rates->count};
    state.mass = hw_scratch(ctx, rates->count, sizeof *state.mass);
    state.before = hw_scratch(ctx, rates->count, sizeof *state.before);
    state.step = hw_scratch(ctx, rates->count, sizeof *state.step);
    if (!state.mass || !state.before || !state.step)
        return HW_ERR_MEMORY;
    HW_TRY(hw_anderson_create(ctx, rates->count, &state.history));
    HW_TRY(open_hierarchy(ctx, rates, state.mass, &state.hierarchy));
    bool arrived = false;
    HW_TRY(converge(ctx, &state, NULL, &arrived));
    while (!arrived && state.cycles < MOST_CYCLES) {
        memcpy(mass, state.mass, rates->count * sizeof *mass);
        for (uint32_t i = 0; i < rates->count; i++) {
            double draw = (double)hw_mix((uint64_t)state.cycles << 32 | i) * 0x1p-64;
            state.mass[i] = hw_wide_times(mass[i], hw_wide_of(0.75 + draw / 2));
        }
        HW_TRY(converge(ctx, &state, mass, &arrived));
    }
    if (arrived) {
        report->name = "aggregation";
        report->iterations = state.cycles;
    }
    hw_scratch_release(ctx, mark);
    return HW_OK;
}

/* Multilevel aggregation, after Horton and Leutenegger. Sweeps balance each state against its
 * neighbours; the flows between groups then make a smaller chain, whose solution rescales each
 * group as a whole. A state joins the neighbour with which it trades the most flow, so no group
 * spans a weak link before a side of it has become one state, and that link is then solved for
 * exactly. */
#include "chain/hierarchy.h"

#include "base/sort.h"
#include "chain/solvers.h"

#define NONE UINT32_MAX

enum {
    BOTTOM_STATES = 200 /* dense elimination of so few costs less than a further level */
};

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

hw_status hw_hierarchy_open(hw_context *ctx, const hw_rates *rates, hw_wide *mass,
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

hw_status hw_hierarchy_cycle(hw_context *ctx, hw_hierarchy *hierarchy, bool regroup) {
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

/* Taking state k out of a chain leaves the others' masses in proportion, with the rates
 *
 *   rate(i→j) + rate(i→k) rate(k→j) / leaving(k),
 *
 * and k's own mass is then its inflow / leaving(k) (Grassmann, Taksar and Heyman 1985).
 *
 * Elimination goes in rounds. Each takes out a set of low-fill states, no two of them neighbours,
 * and writes the remaining chain afresh in one pass. So there are no linked lists and no queue, a
 * hub's row is read once a round, and rings, paths and trees shrink by a fixed share each time. */
#include "chain/reduce.h"

#include <string.h>

#include "chain/solvers.h"

enum {
    CHEAP_FILL = 3,   /* the moves that a cheap state may add */
    CHEAP_SHARE = 12, /* a cheap round takes at least one state in this many */
    MOST_GROWTH = 6,  /* of the number of moves, in a thorough reduction */
    MOVE_COST = 6,    /* nanoseconds for each move that a round writes */
    ROWS_PER_CHECK = 1024
};

#define CHOSEN 0x80000000U

/* The mass of the state name[i] is the inflow along row i. */
struct hw_round {
    hw_round *before;
    hw_rates rows;
    uint32_t *name;
};

typedef struct reducer {
    hw_reduction *result;
    uint32_t *exits; /* how many moves leave each state */
    uint32_t
        *place;     /* each state's number in the next chain, or CHOSEN with its row in the round */
    uint32_t *slot; /* one past where the move from each state was last written */
    hw_wide *leaving;
    hw_rates buffer[2];
    size_t room[2];
} reducer;

typedef struct choice {
    uint32_t states;
    size_t moves, products;
} choice;

static int64_t fill_of(const reducer *work, uint32_t state) {
    const uint32_t *start = work->result->core.start;
    return (int64_t)(start[state + 1] - start[state] - 1) * (work->exits[state] - 1) - 1;
}

/* The most fill that a state may cause this round: between the least and the typical. */
static int64_t fill_limit(const reducer *work) {
    const hw_rates *core = &work->result->core;
    int64_t least = INT64_MAX;
    for (uint32_t state = 0; state < core->count; state++)
        least = fill_of(work, state) < least ? fill_of(work, state) : least;
    double degree = (double)core->start[core->count] / core->count;
    return least + CHEAP_FILL + 1 + (int64_t)(degree * degree / 2);
}

static choice choose(const reducer *work, hw_depth depth) {
    const hw_rates *core = &work->result->core;
    uint32_t *place = work->place, *beside = work->slot, kept = 0;
    memset(work->exits, 0, core->count * sizeof *work->exits);
    memset(place, 0, core->count * sizeof *place);
    memset(beside, 0, core->count * sizeof *beside);
    for (uint32_t move = 0, end = core->start[core->count]; move < end; move++)
        work->exits[core->from[move]]++;
    int64_t limit = depth == HW_REDUCE_CHEAP ? CHEAP_FILL : fill_limit(work);
    choice chosen = {0};
    for (uint32_t state = 0; state < core->count; state++) {
        uint32_t first = core->start[state], end = core->start[state + 1];
        uint32_t barred = beside[state] || fill_of(work, state) > limit ? CHOSEN : 0;
        for (uint32_t move = first; !barred && move < end; move++)
            barred = place[core->from[move]] & CHOSEN;
        if (barred) {
            place[state] = kept++;
            continue;
        }
        place[state] = CHOSEN | chosen.states++;
        for (uint32_t move = first; move < end; move++)
            beside[core->from[move]] = 1;
        chosen.moves += end - first;
        chosen.products += (size_t)(end - first) * work->exits[state];
    }
    return chosen;
}

/* Sets the chosen states' rows aside. Their sources are numbered as in the next chain. */
static hw_status open_round(hw_context *ctx, const reducer *work, choice chosen) {
    hw_reduction *result = work->result;
    const hw_rates *core = &result->core;
    hw_round *round = hw_scratch(ctx, 1, sizeof *round);
    uint32_t *name = hw_scratch(ctx, chosen.states, sizeof *name);
    if (!round || !name)
        return HW_ERR_MEMORY;
    *round = (hw_round){.before = result->last, .name = name};
    HW_TRY(hw_rates_create(ctx, chosen.states, chosen.moves, &round->rows));
    hw_rates_leaving(core, work->leaving);
    for (uint32_t state = 0, row = 0, made = 0; state < core->count; state++) {
        if (!(work->place[state] & CHOSEN)) {
            result->name[work->place[state]] = result->name[state];
            continue;
        }
        for (uint32_t move = core->start[state]; move < core->start[state + 1]; move++) {
            round->rows.from[made] = work->place[core->from[move]];
            round->rows.rate[made++] = hw_wide_over(core->rate[move], work->leaving[state]);
        }
        name[row] = result->name[state];
        round->rows.start[++row] = made;
    }
    result->last = round;
    return HW_OK;
}

/* Writes the next chain, in which each move from a chosen state gives way to the moves into it. */
static hw_status bypass(hw_context *ctx, const reducer *work, hw_rates *next) {
    const hw_rates core = work->result->core, rows = work->result->last->rows;
    hw_row_writer writer = hw_rates_write(next, work->slot);
    for (uint32_t state = 0; state < core.count; state++) {
        if (state % ROWS_PER_CHECK == ROWS_PER_CHECK - 1)
            HW_TRY(hw_check(ctx));
        if (work->place[state] & CHOSEN)
            continue;
        for (uint32_t move = core.start[state]; move < core.start[state + 1]; move++) {
            uint32_t from = work->place[core.from[move]], row = from & ~CHOSEN;
            if (from == row)
                hw_row_add(&writer, from, core.rate[move]);
            else
                for (uint32_t at = rows.start[row]; at < rows.start[row + 1]; at++)
                    hw_row_add(&writer, rows.from[at],
                               hw_wide_times(core.rate[move], rows.rate[at]));
        }
        hw_row_end(&writer);
    }
    for (uint32_t at = 0; at < rows.start[rows.count]; at++)
        rows.from[at] = work->result->name[rows.from[at]];
    work->result->core = *next;
    return hw_check(ctx);
}

static bool is_worthwhile(const hw_rates *core, hw_depth depth, choice chosen, double cost,
                          size_t first_moves) {
    if (depth == HW_REDUCE_COMPLETE)
        return true;
    if (hw_dense_cost(core->count) - hw_dense_cost(core->count - chosen.states) < cost)
        return false;
    return depth == HW_REDUCE_CHEAP ? chosen.states >= core->count / CHEAP_SHARE
                                    : core->start[core->count] / MOST_GROWTH <= first_moves;
}

hw_status hw_reduce(hw_context *ctx, const hw_rates *rates, hw_depth depth, double budget,
                    hw_reduction *reduction) {
    uint32_t count = rates->count;
    *reduction = (hw_reduction){.core = *rates, .name = hw_scratch(ctx, count, sizeof(uint32_t))};
    reducer work = {.result = reduction};
    work.exits = hw_scratch(ctx, count, sizeof *work.exits);
    work.place = hw_scratch(ctx, count, sizeof *work.place);
    work.slot = hw_scratch(ctx, count, sizeof *work.slot);
    work.leaving = hw_scratch(ctx, count, sizeof *work.leaving);
    reduction->core_mass = work.leaving; /* which is free once the rounds are over */
    if (!reduction->name || !work.exits || !work.place || !work.slot || !work.leaving)
        return HW_ERR_MEMORY;
    for (uint32_t state = 0; state < count; state++)
        reduction->name[state] = state;
    const hw_rates *core = &reduction->core;
    for (int turn = 0; core->count > 1 && count < CHOSEN; turn = !turn) {
        choice chosen = choose(&work, depth);
        size_t moves = core->start[core->count] + chosen.products;
        double cost = MOVE_COST * (double)moves;
        budget -= cost;
        if (budget < 0 || moves > UINT32_MAX ||
            !is_worthwhile(core, depth, chosen, cost, rates->start[count]))
            break;
        if (!work.buffer[turn].start || work.room[turn] < moves) {
            work.room[turn] = work.room[turn] ? moves + moves / 2 : moves;
            HW_TRY(hw_rates_create(ctx, core->count, work.room[turn], &work.buffer[turn]));
        }
        work.buffer[turn].count = core->count - chosen.states;
        HW_TRY(open_round(ctx, &work, chosen));
        HW_TRY(bypass(ctx, &work, &work.buffer[turn]));
    }
    return HW_OK;
}

void hw_reduction_expand(const hw_reduction *reduction, hw_wide *mass) {
    for (uint32_t state = 0; state < reduction->core.count; state++)
        mass[reduction->name[state]] = reduction->core_mass[state];
    for (const hw_round *round = reduction->last; round; round = round->before)
        for (uint32_t row = 0; row < round->rows.count; row++)
            mass[round->name[row]] = hw_rates_inflow(&round->rows, row, mass);
}

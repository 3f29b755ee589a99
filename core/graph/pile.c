/* A log of interactions repeats its edges many times. Each time the pile grows by a quarter, a
 * HyperLogLog sketch tells whether merging would free a third of it, so a file with no repeats is
 * sorted once.
 *
 * Until the end it may be open whether values are probabilities or counts, which merge differently.
 * An early merge then keeps the probability, and after it, negated, what the sum has over that. */
#include "graph/pile.h"

#include <math.h>
#include <string.h>

#include "graph/csr.h"

enum {
    LEAST_TO_SQUEEZE = 1 << 16,
    SMALL_PILE = 1 << 17,
    LARGE_STEP = 1 << 20,
    SLACK = 64 /* for the allocator's headers */
};

static hw_status give_values(hw_context *ctx, hw_pile *pile) {
    if (pile->value)
        return HW_OK;
    pile->value = hw_alloc(ctx, pile->capacity, sizeof *pile->value);
    if (!pile->value)
        return HW_ERR_MEMORY;
    for (size_t i = 0; i < pile->count; i++)
        pile->value[i] = 1;
    return HW_OK;
}

static hw_status reserve(hw_context *ctx, hw_pile *pile, size_t capacity) {
    if (capacity >= HW_NO_EDGE)
        return hw_graph_too_large(ctx);
    HW_TRY(hw_array_resize(ctx, &pile->source, capacity, sizeof *pile->source));
    HW_TRY(hw_array_resize(ctx, &pile->target, capacity, sizeof *pile->target));
    pile->capacity = capacity;
    return pile->value ? hw_array_resize(ctx, &pile->value, capacity, sizeof *pile->value) : HW_OK;
}

static void merge(hw_rows rows, uint32_t nodes, hw_weighting weighting) {
    uint32_t kept = 0, at = 0;
    for (uint32_t node = 0; node < nodes; node++) {
        for (uint32_t end = rows.start[node + 1]; at < end;) {
            uint32_t first = at, other = rows.other[at];
            double sum = 0, either = 0;
            do {
                double value = rows.value ? rows.value[at] : 1;
                sum += fabs(value);
                either = value >= 1 ? 1 : either + (value > 0 ? value : 0) * (1 - either);
            } while (++at < end && rows.other[at] == other);
            bool open = weighting == HW_WEIGHTS_AUTO;
            if (rows.value)
                rows.value[kept] =
                    weighting == HW_WEIGHTS_COUNT || (open && either == 1) ? sum : either;
            rows.other[kept++] = other;
            if (rows.value && open && either < 1 && sum > either && at - first > 1) {
                rows.value[kept] = either - sum;
                rows.other[kept++] = other;
            }
        }
        rows.start[node + 1] = kept;
    }
}

hw_status hw_pile_sort(hw_context *ctx, hw_pile *pile, uint32_t nodes, hw_weighting weighting,
                       hw_rows *rows) {
    bool valued = weighting != HW_WEIGHTS_CASCADE && weighting != HW_WEIGHTS_CONSTANT;
    *rows = (hw_rows){0};
    if (valued)
        HW_TRY(give_values(ctx, pile));
    hw_rows by_target = {0};
    hw_status status = hw_rows_group(ctx, nodes, pile->count, pile->target, pile->source,
                                     valued ? pile->value : NULL, &by_target);
    *rows = (hw_rows){NULL, pile->target, valued ? pile->value : NULL};
    pile->target = NULL;
    pile->value = valued ? NULL : pile->value;
    hw_pile_clear(pile);
    if (status == HW_OK)
        status = hw_rows_transpose(ctx, nodes, by_target, rows);
    hw_rows_clear(&by_target);
    HW_TRY(status);
    merge(*rows, nodes, weighting);
    HW_TRY(hw_array_resize(ctx, &rows->other, rows->start[nodes], sizeof *rows->other));
    return valued ? hw_array_resize(ctx, &rows->value, rows->start[nodes], sizeof *rows->value)
                  : HW_OK;
}

static double estimate_distinct(hw_pile *pile) {
    for (size_t i = pile->estimated; i < pile->count; i++) {
        uint64_t hash = ((uint64_t)pile->source[i] << 32 | pile->target[i]) * 0x9e3779b97f4a7c15U;
        hash = (hash ^ hash >> 32) * 0xd6e8feb86659fd93U;
        hash ^= hash >> 32;
        uint8_t rank = (uint8_t)(__builtin_clzll(hash | HW_PILE_REGISTERS) + 1);
        if (rank > pile->registers[hash % HW_PILE_REGISTERS])
            pile->registers[hash % HW_PILE_REGISTERS] = rank;
    }
    pile->estimated = pile->count;
    double sum = 0;
    for (size_t i = 0; i < HW_PILE_REGISTERS; i++)
        sum += 1 / (double)(1ULL << pile->registers[i]);
    return 0.72 * HW_PILE_REGISTERS * HW_PILE_REGISTERS / sum;
}

static hw_status squeeze(hw_context *ctx, hw_pile *pile, uint32_t nodes) {
    hw_rows rows;
    hw_status status =
        hw_pile_sort(ctx, pile, nodes, pile->counts ? HW_WEIGHTS_COUNT : HW_WEIGHTS_AUTO, &rows);
    pile->target = rows.other;
    pile->value = rows.value;
    if (status == HW_OK) {
        pile->count = pile->estimated = pile->squeezed = rows.start[nodes];
        status = hw_array_resize(ctx, &pile->source, pile->count, sizeof *pile->source);
    }
    for (uint32_t node = 0; status == HW_OK && node < nodes; node++)
        for (uint32_t edge = rows.start[node]; edge < rows.start[node + 1]; edge++)
            pile->source[edge] = node;
    hw_free(rows.start);
    return status;
}

static hw_status make_room(hw_context *ctx, hw_pile *pile, uint32_t nodes) {
    if (pile->count >= LEAST_TO_SQUEEZE && pile->count >= nodes &&
        (double)pile->count > 1.5 * fmax(estimate_distinct(pile), (double)pile->squeezed))
        HW_TRY(squeeze(ctx, pile, nodes));
    pile->next_review = pile->count + pile->count / 4 + 1024;
    if (pile->next_review <= pile->capacity)
        return HW_OK;
    /* The kernel gives huge pages, and so few faults, to a mapping that is a whole number of them.
     */
    size_t step = pile->next_review < SMALL_PILE ? SMALL_PILE / 8 : LARGE_STEP;
    return reserve(ctx, pile, (pile->next_review + SLACK) / step * step + step - SLACK);
}

hw_status hw_pile_add(hw_context *ctx, hw_pile *pile, uint32_t nodes, uint32_t source,
                      uint32_t target, double value) {
    if (pile->count >= pile->next_review)
        HW_TRY(make_room(ctx, pile, nodes));
    if (!pile->value && value != 1)
        HW_TRY(give_values(ctx, pile));
    if (pile->value)
        pile->value[pile->count] = value;
    pile->source[pile->count] = source;
    pile->target[pile->count++] = target;
    pile->counts |= value > 1;
    pile->added++;
    return HW_OK;
}

hw_status hw_pile_mirror(hw_context *ctx, hw_pile *pile) {
    size_t count = pile->count;
    HW_TRY(reserve(ctx, pile, 2 * count));
    memcpy(pile->source + count, pile->target, count * sizeof *pile->source);
    memcpy(pile->target + count, pile->source, count * sizeof *pile->target);
    if (pile->value)
        memcpy(pile->value + count, pile->value, count * sizeof *pile->value);
    pile->count = pile->next_review = 2 * count;
    pile->added *= 2;
    return HW_OK;
}

void hw_pile_clear(hw_pile *pile) {
    hw_free(pile->source);
    hw_free(pile->target);
    hw_free(pile->value);
    pile->source = pile->target = NULL;
    pile->value = NULL;
    pile->count = pile->capacity = pile->estimated = pile->next_review = 0;
}

/* A log of interactions repeats its edges many times. Each time the list grows by a quarter, a
 * HyperLogLog sketch (Flajolet et al. 2007) tells whether merging would free a third of it, so a
 * file with no repeats is sorted once.
 *
 * Until the end it may be open whether values are probabilities or counts, which merge differently.
 * An early merge then keeps the probability, and after it, negated, what the sum has over that. */
#include "graph/triplets.h"

#include <assert.h>
#include <math.h>
#include <string.h>

#include "base/random.h"
#include "graph/csr.h"

#define SKETCH_BIAS 0.72 /* HyperLogLog's alpha, for this many registers */

enum {
    LEAST_TO_MERGE = 1 << 16, /* a megabyte */
    /* A large list grows in whole huge pages, for which the kernel takes few faults. */
    SMALL_LIST = 1 << 17,
    SMALL_STEP = 1 << 14,
    LARGE_STEP = 1 << 20,
    SLACK = 64 /* for the allocator's headers */
};

static hw_status give_values(hw_context *ctx, hw_triplets *edges) {
    if (edges->value)
        return HW_OK;
    edges->value = hw_alloc(ctx, edges->capacity, sizeof *edges->value);
    if (!edges->value)
        return HW_ERR_MEMORY;
    for (size_t i = 0; i < edges->count; i++)
        edges->value[i] = 1;
    return HW_OK;
}

static hw_status reserve(hw_context *ctx, hw_triplets *edges, size_t capacity) {
    if (capacity >= HW_NO_EDGE)
        return hw_graph_too_large(ctx);
    HW_TRY(hw_array_resize(ctx, &edges->source, capacity, sizeof *edges->source));
    HW_TRY(hw_array_resize(ctx, &edges->target, capacity, sizeof *edges->target));
    edges->capacity = capacity;
    return edges->value ? hw_array_resize(ctx, &edges->value, capacity, sizeof *edges->value)
                        : HW_OK;
}

/* An edge's repeats, merged both as counts and as independent chances. */
typedef struct merged {
    double sum, either;
} merged;

static merged merge_values(const double *values, uint32_t count) {
    merged all = {0, 0};
    for (uint32_t i = 0; i < count; i++) {
        all.sum += fabs(values[i]);
        if (values[i] >= 1)
            all.either = 1;
        else if (values[i] > 0)
            all.either += values[i] * (1 - all.either);
    }
    return all;
}

/* Writes the merger of `repeats` entries from `first` at `place`, and returns the next place. */
static uint32_t merge_repeats(hw_rows rows, uint32_t first, uint32_t repeats,
                              hw_weighting weighting, uint32_t place) {
    uint32_t other = rows.other[first];
    rows.other[place] = other;
    if (!rows.value)
        return place + 1;
    merged all = merge_values(rows.value + first, repeats);
    bool open = weighting == HW_WEIGHTS_AUTO;
    bool summed = weighting == HW_WEIGHTS_COUNT || (open && all.either == 1);
    rows.value[place] = summed ? all.sum : all.either;
    if (!open || summed || repeats == 1 || all.sum <= all.either)
        return place + 1;
    rows.other[place + 1] = other;
    rows.value[place + 1] = all.either - all.sum;
    return place + 2;
}

static void merge(hw_rows rows, uint32_t nodes, hw_weighting weighting) {
    uint32_t kept = 0, first = 0;
    for (uint32_t node = 0; node < nodes; node++) {
        for (uint32_t end = rows.start[node + 1]; first < end;) {
            uint32_t next = first + 1;
            while (next < end && rows.other[next] == rows.other[first])
                next++;
            kept = merge_repeats(rows, first, next - first, weighting, kept);
            first = next;
        }
        rows.start[node + 1] = kept;
    }
}

hw_status hw_triplets_sort(hw_context *ctx, hw_triplets *edges, uint32_t nodes,
                           hw_weighting weighting, hw_rows *rows) {
    bool valued = weighting != HW_WEIGHTS_CASCADE && weighting != HW_WEIGHTS_CONSTANT;
    *rows = (hw_rows){0};
    if (valued)
        HW_TRY(give_values(ctx, edges));
    HW_TRY(hw_rows_group(ctx, nodes, edges->count, edges->source, edges->target,
                         valued ? edges->value : NULL, rows));
    hw_triplets_clear(edges);
    HW_TRY(hw_rows_sort(ctx, nodes, *rows));
    merge(*rows, nodes, weighting);
    HW_TRY(hw_array_resize(ctx, &rows->other, rows->start[nodes], sizeof *rows->other));
    return valued ? hw_array_resize(ctx, &rows->value, rows->start[nodes], sizeof *rows->value)
                  : HW_OK;
}

static double estimate_distinct(hw_triplets *edges) {
    for (size_t i = edges->estimated; i < edges->count; i++) {
        uint64_t hash = hw_mix((uint64_t)edges->source[i] << 32 | edges->target[i]);
        uint8_t rank = (uint8_t)(__builtin_clzll(hash | HW_SKETCH_REGISTERS) + 1);
        if (rank > edges->registers[hash % HW_SKETCH_REGISTERS])
            edges->registers[hash % HW_SKETCH_REGISTERS] = rank;
    }
    edges->estimated = edges->count;
    double sum = 0;
    for (size_t i = 0; i < HW_SKETCH_REGISTERS; i++)
        sum += 1 / (double)(1ULL << edges->registers[i]);
    return SKETCH_BIAS * HW_SKETCH_REGISTERS * HW_SKETCH_REGISTERS / sum;
}

static hw_status merge_early(hw_context *ctx, hw_triplets *edges, uint32_t nodes) {
    hw_rows rows;
    hw_status status = hw_triplets_sort(ctx, edges, nodes,
                                        edges->counts ? HW_WEIGHTS_COUNT : HW_WEIGHTS_AUTO, &rows);
    edges->target = rows.other;
    edges->value = rows.value;
    if (status == HW_OK) {
        edges->count = edges->estimated = edges->merged = rows.start[nodes];
        status = hw_array_resize(ctx, &edges->source, edges->count, sizeof *edges->source);
    }
    for (uint32_t node = 0; status == HW_OK && node < nodes; node++)
        for (uint32_t edge = rows.start[node]; edge < rows.start[node + 1]; edge++)
            edges->source[edge] = node;
    hw_free(rows.start);
    return status;
}

static hw_status make_room(hw_context *ctx, hw_triplets *edges, uint32_t nodes) {
    if (edges->count >= LEAST_TO_MERGE && edges->count >= nodes &&
        (double)edges->count > 1.5 * fmax(estimate_distinct(edges), (double)edges->merged))
        HW_TRY(merge_early(ctx, edges, nodes));
    edges->next_review = edges->count + edges->count / 4 + 1024;
    if (edges->next_review <= edges->capacity)
        return HW_OK;
    size_t step = edges->next_review < SMALL_LIST ? SMALL_STEP : LARGE_STEP;
    return reserve(ctx, edges, (edges->next_review + SLACK) / step * step + step - SLACK);
}

hw_status hw_triplets_add(hw_context *ctx, hw_triplets *edges, uint32_t nodes, uint32_t source,
                          uint32_t target, double value) {
    assert(source < nodes && target < nodes && value > 0);
    if (edges->count >= edges->next_review)
        HW_TRY(make_room(ctx, edges, nodes));
    if (!edges->value && value != 1)
        HW_TRY(give_values(ctx, edges));
    if (edges->value)
        edges->value[edges->count] = value;
    edges->source[edges->count] = source;
    edges->target[edges->count++] = target;
    edges->counts |= value > 1;
    edges->added++;
    return HW_OK;
}

hw_status hw_triplets_mirror(hw_context *ctx, hw_triplets *edges) {
    size_t count = edges->count;
    HW_TRY(reserve(ctx, edges, 2 * count));
    memcpy(edges->source + count, edges->target, count * sizeof *edges->source);
    memcpy(edges->target + count, edges->source, count * sizeof *edges->target);
    if (edges->value)
        memcpy(edges->value + count, edges->value, count * sizeof *edges->value);
    edges->count = edges->next_review = 2 * count;
    edges->added *= 2;
    return HW_OK;
}

void hw_triplets_clear(hw_triplets *edges) {
    hw_free(edges->source);
    hw_free(edges->target);
    hw_free(edges->value);
    edges->source = edges->target = NULL;
    edges->value = NULL;
    edges->count = edges->capacity = edges->estimated = edges->next_review = 0;
}

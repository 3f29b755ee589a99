#include "graph/numerals.h"

#include <string.h>

enum {
    FREE_VALUES = 1 << 10,
    VALUES_A_NODE = 8 /* sparser numbers than this are left to the table */
};

/* The value of up to eight digits with no leading zero, or UINT32_MAX. The digits are the bytes of
 * one word, and are joined into pairs, then fours, then the whole. */
static uint32_t value_of(hw_text id) {
    const uint64_t ones = 0x0101010101010101U;
    if (!id.length || id.length > 8 || (id.data[0] == '0' && id.length > 1))
        return UINT32_MAX;
    uint64_t digits = (hw_ids_pack(id.data, id.length) ^ '0' * ones) << 8 * (8 - id.length);
    uint64_t above_nine = (digits | (digits + (0x80 - 10) * ones)) & 0x80 * ones;
    if (above_nine)
        return UINT32_MAX;
    digits = (digits * 10 + (digits >> 8)) & 0x00FF00FF00FF00FFU;
    digits = (digits * 100 + (digits >> 16)) & 0x0000FFFF0000FFFFU;
    return (uint32_t)(digits * 10000 + (digits >> 32));
}

static hw_status remember(hw_context *ctx, hw_numerals *numerals, uint32_t value, uint32_t node,
                          size_t known) {
    size_t before = numerals->capacity;
    if (value >= before) {
        if (value == UINT32_MAX || value > FREE_VALUES + VALUES_A_NODE * known)
            return HW_OK;
        HW_TRY(hw_reserve(ctx, &numerals->nodes, &numerals->capacity, (size_t)value + 1,
                          sizeof *numerals->nodes));
        memset(numerals->nodes + before, 0,
               (numerals->capacity - before) * sizeof *numerals->nodes);
    }
    numerals->nodes[value] = node + 1;
    return HW_OK;
}

hw_status hw_numerals_add_many(hw_context *ctx, hw_numerals *numerals, hw_ids *ids,
                               const hw_text *texts, size_t count, uint32_t *nodes) {
    uint32_t values[HW_IDS_BATCH], places[HW_IDS_BATCH], found[HW_IDS_BATCH];
    hw_text unknown[HW_IDS_BATCH];
    size_t misses = 0;
    for (size_t i = 0; i < count; i++) {
        values[i] = value_of(texts[i]);
        if (values[i] < numerals->capacity)
            __builtin_prefetch(&numerals->nodes[values[i]]);
    }
    for (size_t i = 0; i < count; i++) {
        nodes[i] = values[i] < numerals->capacity ? numerals->nodes[values[i]] - 1 : HW_NO_NODE;
        unknown[misses] = texts[i];
        places[misses] = (uint32_t)i;
        misses += nodes[i] == HW_NO_NODE;
    }
    if (!misses)
        return HW_OK;
    HW_TRY(hw_ids_add_many(ctx, ids, unknown, misses, found));
    for (size_t i = 0; i < misses; i++) {
        nodes[places[i]] = found[i];
        HW_TRY(remember(ctx, numerals, values[places[i]], found[i], ids->count));
    }
    return HW_OK;
}

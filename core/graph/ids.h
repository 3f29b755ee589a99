/* Text ids, numbered from 0 in the order they were first added. A zeroed table is empty. */
#ifndef HW_GRAPH_IDS_H
#define HW_GRAPH_IDS_H

#include <endian.h>
#include <string.h>

#include "base/map.h"
#include "headwater/text.h"

#define HW_NO_NODE UINT32_MAX

enum {
    HW_IDS_BATCH = 128
};

typedef struct hw_id_slot hw_id_slot;

typedef struct hw_ids {
    uint32_t count;
    char *text;       /* the ids, end to end */
    uint64_t *offset; /* count + 1 positions in text; NULL while empty */
    size_t text_capacity, offset_capacity;
    hw_id_slot *slots;
    size_t slot_count;
    hw_map spellings; /* of the ids that are not plain */
    uint32_t spelled; /* how many ids that has seen */
} hw_ids;

static inline hw_text hw_ids_text(const hw_ids *ids, uint32_t node) {
    return (hw_text){ids->text + ids->offset[node], ids->offset[node + 1] - ids->offset[node]};
}

/* Up to eight bytes as a little-endian word, read without a loop and without passing their end. */
static inline uint64_t hw_ids_pack(const char *data, size_t length) {
    const unsigned char *bytes = (const unsigned char *)data;
    if (length >= 4) {
        uint32_t low, high;
        memcpy(&low, bytes, sizeof low);
        memcpy(&high, bytes + length - sizeof high, sizeof high);
        return le32toh(low) | (uint64_t)le32toh(high) << 8 * (length - sizeof high);
    }
    if (!length)
        return 0;
    return bytes[0] | (uint64_t)bytes[length / 2] << 8 * (length / 2) |
           (uint64_t)bytes[length - 1] << 8 * (length - 1);
}

/* The number of `id`, or HW_NO_NODE. O(1). */
uint32_t hw_ids_find(const hw_ids *ids, hw_text id);
/* The same for `count` ids that lie `stride` bytes apart, overlapping their cache misses. */
void hw_ids_find_many(const hw_ids *ids, const hw_text *first, size_t stride, size_t count,
                      uint32_t *nodes);
/* Up to `most` ids that are `bare` but for ASCII letter case or a leading @; returns how many. */
size_t hw_ids_find_any_case(const hw_ids *ids, hw_text bare, uint32_t *nodes, size_t most);
/* Lists the ids that are not plain. O(bytes of the ids added since the last call). */
hw_status hw_ids_index_spellings(hw_context *ctx, hw_ids *ids);
/* The first id that differs from `id` only in spelling (see spelling.h), or HW_NO_NODE. O(1). */
uint32_t hw_ids_suggest(const hw_ids *ids, hw_text id);

/* The number of `id`, which is added if it is new. */
hw_status hw_ids_add(hw_context *ctx, hw_ids *ids, hw_text id, uint32_t *node);
/* The same for up to HW_IDS_BATCH ids, in order, overlapping their cache misses. */
hw_status hw_ids_add_many(hw_context *ctx, hw_ids *ids, const hw_text *texts, size_t count,
                          uint32_t *nodes);
/* Builds the look-up of a table whose count, text and offset (from hw_alloc) were filled in
 * directly. HW_ERR_CORRUPT if an id repeats. */
hw_status hw_ids_index(hw_context *ctx, hw_ids *ids);
/* Fills an empty table with the same ids under the same numbers. */
hw_status hw_ids_copy(hw_context *ctx, const hw_ids *from, hw_ids *to);
/* Gives back the room kept for growth. */
hw_status hw_ids_shrink(hw_context *ctx, hw_ids *ids);
size_t hw_ids_bytes(const hw_ids *ids);
void hw_ids_clear(hw_ids *ids);

/* These two are O(1). They may overlook an id that is not plain if it was added
 * after the last hw_ids_index_spellings, which hw_ids_index, hw_ids_shrink and hw_ids_copy call. */

/* The number of `id` if the table has it, else of the only id that is alike, else HW_NO_NODE. */
uint32_t hw_ids_match(const hw_ids *ids, hw_text id);
/* Another node whose id is like this node's, or HW_NO_NODE. */
uint32_t hw_ids_other_spelling(const hw_ids *ids, uint32_t node);

/* As hw_ids_add, but an id that is like a known one gets that one's number. */
hw_status hw_ids_add_alike(hw_context *ctx, hw_ids *ids, hw_text id, uint32_t *node);

#endif

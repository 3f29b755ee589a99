/* Open addressing. An id of up to seven bytes is its own key, so finding it takes one cache miss.
 *
 * A search starts from a hash that ignores letter case and a leading @, which puts an id beside its
 * near misses. After NEAR_SLOTS it moves on to the exact hash, so a great many spellings of one
 * name cannot make it slow. Hashes are seeded by an address that the loader randomises. */
#include "graph/ids.h"

#include <string.h>
#include <strings.h>
#include <xxhash.h>

#include "graph/spelling.h"

enum {
    NEAR_SLOTS = 512, /* chance never makes a run this long in a table two thirds full */
    LONGEST_INLINE = 7,
    BATCH = 16
};

#define FOLDED_BITS UINT64_C(0xFFFF)

struct __attribute__((packed, aligned(4))) hw_id_slot {
    uint64_t key; /* 0 while the slot is empty */
    uint32_t node;
};

typedef struct probe {
    uint64_t key;
    size_t home;
} probe;

static uint64_t scramble(uint64_t value) {
    __extension__ unsigned __int128 product = (unsigned __int128)value * 0x9e3779b97f4a7c15U;
    return (uint64_t)product ^ (uint64_t)(product >> 64);
}

static size_t slot_of(const hw_ids *ids, uint64_t hash) {
    return (size_t)(__extension__((unsigned __int128)scramble(hash) * ids->slot_count) >> 64);
}

static uint64_t hash_text(hw_text text, uint64_t set_bits) {
    uint64_t hash = (uintptr_t)&hw_ids_find + (text.length << 56);
    size_t at = 0;
    for (uint64_t word; at + sizeof word <= text.length; at += sizeof word) {
        memcpy(&word, text.data + at, sizeof word);
        hash = scramble(hash ^ (word | set_bits));
    }
    return scramble(hash ^ (hw_ids_pack(text.data + at, text.length - at) | set_bits));
}

static hw_text without_at(hw_text id) {
    return id.length && id.data[0] == '@' ? (hw_text){id.data + 1, id.length - 1} : id;
}

/* A long id's key is its hash, with FOLDED_BITS taken from the hash that ignores case. */
static uint64_t long_key(uint64_t exact, uint64_t folded) {
    return 1ULL << 63 | (folded & FOLDED_BITS) | (exact & ~FOLDED_BITS);
}

static uint64_t hash_any_case(hw_text bare) {
    return hash_text(bare, 0x2020202020202020U);
}

static probe probe_for(const hw_ids *ids, hw_text id) {
    uint64_t folded = hash_any_case(without_at(id));
    uint64_t key = id.length <= LONGEST_INLINE
                       ? hw_ids_pack(id.data, id.length) | (uint64_t)(id.length + 1) << 56
                       : long_key(hash_text(id, 0), folded);
    return (probe){key, slot_of(ids, folded)};
}

/* For ids of eight bytes or more. */
static inline bool same_text(hw_text one, hw_text other) {
    if (one.length != other.length)
        return false;
    size_t last = one.length - 8;
    for (size_t at = 0; at < last; at += 8)
        if (memcmp(one.data + at, other.data + at, 8) != 0)
            return false;
    return memcmp(one.data + last, other.data + last, 8) == 0;
}

/* The slot that holds `id`, or the empty one where it belongs. */
static inline hw_id_slot *locate(const hw_ids *ids, hw_text id, probe start) {
    size_t at = start.home;
    for (size_t step = 1;; step++) {
        hw_id_slot *slot = &ids->slots[at];
        if (!slot->key || (slot->key == start.key && (id.length <= LONGEST_INLINE ||
                                                      same_text(hw_ids_text(ids, slot->node), id))))
            return slot;
        if (step == NEAR_SLOTS)
            at = slot_of(ids, hash_text(id, 0));
        else if (++at == ids->slot_count)
            at = 0;
    }
}

uint32_t hw_ids_find(const hw_ids *ids, hw_text id) {
    if (!ids->slot_count)
        return HW_NO_NODE;
    const hw_id_slot *slot = locate(ids, id, probe_for(ids, id));
    return slot->key ? slot->node : HW_NO_NODE;
}

void hw_ids_find_many(const hw_ids *ids, const hw_text *first, size_t stride, size_t count,
                      uint32_t *nodes) {
    if (!ids->slot_count) {
        memset(nodes, 0xFF, count * sizeof *nodes);
        return;
    }
    probe ahead[BATCH];
    for (size_t i = 0; i < count + BATCH; i++) {
        if (i >= BATCH) {
            const hw_text *id = (const void *)((const char *)first + (i - BATCH) * stride);
            const hw_id_slot *slot = locate(ids, *id, ahead[i % BATCH]);
            nodes[i - BATCH] = slot->key ? slot->node : HW_NO_NODE;
        }
        if (i < count) {
            const hw_text *id = (const void *)((const char *)first + i * stride);
            ahead[i % BATCH] = probe_for(ids, *id);
            __builtin_prefetch(&ids->slots[ahead[i % BATCH].home]);
        }
    }
}

static bool is_any_case_of(const hw_ids *ids, const hw_id_slot *slot, hw_text bare,
                           uint64_t folded) {
    bool is_long = slot->key >> 63;
    if (is_long && (slot->key & FOLDED_BITS) != (folded & FOLDED_BITS))
        return false;
    uint64_t bytes = htole64(slot->key);
    hw_text other = without_at(is_long ? hw_ids_text(ids, slot->node)
                                       : (hw_text){(const char *)&bytes, (slot->key >> 56) - 1});
    return other.length == bare.length && strncasecmp(other.data, bare.data, bare.length) == 0;
}

size_t hw_ids_find_any_case(const hw_ids *ids, hw_text bare, uint32_t *nodes, size_t most) {
    if (!ids->slot_count)
        return 0;
    uint64_t folded = hash_any_case(bare);
    size_t at = slot_of(ids, folded), found = 0;
    for (size_t step = 0; step < NEAR_SLOTS && ids->slots[at].key && found < most; step++) {
        if (is_any_case_of(ids, &ids->slots[at], bare, folded))
            nodes[found++] = ids->slots[at].node;
        if (++at == ids->slot_count)
            at = 0;
    }
    return found;
}

static hw_status rebuild(hw_context *ctx, hw_ids *ids, size_t slot_count) {
    hw_id_slot *slots = hw_alloc_zero(ctx, slot_count, sizeof *slots);
    if (!slots)
        return HW_ERR_MEMORY;
    hw_free(ids->slots);
    ids->slots = slots;
    ids->slot_count = slot_count;
    probe ahead[BATCH];
    for (size_t i = 0; i < (size_t)ids->count + BATCH; i++) {
        if (i >= BATCH) {
            uint32_t node = (uint32_t)(i - BATCH);
            hw_id_slot *slot = locate(ids, hw_ids_text(ids, node), ahead[i % BATCH]);
            if (slot->key)
                return hw_fail(ctx, HW_ERR_CORRUPT, "corrupt", "An id is stored twice.");
            *slot = (hw_id_slot){ahead[i % BATCH].key, node};
        }
        if (i < ids->count) {
            ahead[i % BATCH] = probe_for(ids, hw_ids_text(ids, (uint32_t)i));
            __builtin_prefetch(&slots[ahead[i % BATCH].home], 1);
        }
    }
    return HW_OK;
}

/* Two thirds full at the most. */
static size_t slots_for(size_t count) {
    return count + count / 2 + 8;
}

hw_status hw_ids_index(hw_context *ctx, hw_ids *ids) {
    HW_TRY(rebuild(ctx, ids, slots_for(ids->count)));
    return hw_ids_index_spellings(ctx, ids);
}

static hw_status make_room(hw_context *ctx, hw_ids *ids, size_t more) {
    size_t needed = slots_for(ids->count + more);
    return ids->slot_count < needed ? rebuild(ctx, ids, 2 * needed) : HW_OK;
}

static inline hw_status add(hw_context *ctx, hw_ids *ids, hw_text id, probe start, uint32_t *node) {
    hw_id_slot *slot = locate(ids, id, start);
    if (!slot->key) {
        if (ids->count == HW_NO_NODE - 1)
            return hw_fail(ctx, HW_ERR_TOO_LARGE, "graph_too_large",
                           "A graph holds at most %u nodes. Split it.", HW_NO_NODE - 1);
        uint64_t end = ids->count ? ids->offset[ids->count] : 0;
        HW_TRY(hw_reserve(ctx, &ids->text, &ids->text_capacity, end + id.length + 1, 1));
        HW_TRY(hw_reserve(ctx, &ids->offset, &ids->offset_capacity, (size_t)ids->count + 2,
                          sizeof *ids->offset));
        memcpy(ids->text + end, id.data, id.length);
        ids->offset[ids->count] = end;
        ids->offset[ids->count + 1] = end + id.length;
        *slot = (hw_id_slot){start.key, ids->count++};
    }
    *node = slot->node;
    return HW_OK;
}

hw_status hw_ids_add(hw_context *ctx, hw_ids *ids, hw_text id, uint32_t *node) {
    HW_TRY(make_room(ctx, ids, 1));
    return add(ctx, ids, id, probe_for(ids, id), node);
}

/* A long id is compared with its text, two more misses away: each gets a pass of its own. Unless
 * this is inlined, GCC sees a function with no effect and drops it. */
__attribute__((always_inline)) static inline void fetch_texts(const hw_ids *ids,
                                                              const probe *starts, size_t count) {
    uint32_t found[HW_IDS_BATCH];
    size_t matches = 0;
    for (size_t i = 0; i < count; i++) {
        size_t at = starts[i].home;
        while (ids->slots[at].key != starts[i].key && ids->slots[at].key &&
               at + 1 < ids->slot_count && at < starts[i].home + NEAR_SLOTS)
            at++;
        if (ids->slots[at].key == starts[i].key) {
            found[matches++] = ids->slots[at].node;
            __builtin_prefetch(&ids->offset[ids->slots[at].node]);
        }
    }
    for (size_t i = 0; i < matches; i++) {
        __builtin_prefetch(ids->text + ids->offset[found[i]]);
        __builtin_prefetch(ids->text + ids->offset[found[i] + 1]);
    }
}

hw_status hw_ids_add_many(hw_context *ctx, hw_ids *ids, const hw_text *texts, size_t count,
                          uint32_t *nodes) {
    HW_TRY(make_room(ctx, ids, count));
    probe starts[HW_IDS_BATCH];
    size_t long_ones = 0;
    for (size_t i = 0; i < count; i++) {
        starts[i] = probe_for(ids, texts[i]);
        __builtin_prefetch(&ids->slots[starts[i].home]);
        __builtin_prefetch(&ids->slots[starts[i].home + 1].node);
        long_ones += texts[i].length > LONGEST_INLINE;
    }
    if (long_ones > count / 4)
        fetch_texts(ids, starts, count);
    for (size_t i = 0; i < count; i++)
        HW_TRY(add(ctx, ids, texts[i], starts[i], &nodes[i]));
    return HW_OK;
}

hw_status hw_ids_copy(hw_context *ctx, const hw_ids *from, hw_ids *to) {
    if (!from->count)
        return HW_OK;
    size_t offsets = (size_t)from->count + 1, bytes = from->offset[from->count];
    HW_TRY(hw_reserve(ctx, &to->text, &to->text_capacity, bytes + 1, 1));
    HW_TRY(hw_reserve(ctx, &to->offset, &to->offset_capacity, offsets, sizeof *to->offset));
    to->slots = hw_alloc(ctx, from->slot_count, sizeof *to->slots);
    if (!to->slots)
        return HW_ERR_MEMORY;
    memcpy(to->text, from->text, bytes);
    memcpy(to->offset, from->offset, offsets * sizeof *to->offset);
    memcpy(to->slots, from->slots, from->slot_count * sizeof *to->slots);
    to->count = from->count;
    to->slot_count = from->slot_count;
    return hw_ids_index_spellings(ctx, to);
}

hw_status hw_ids_shrink(hw_context *ctx, hw_ids *ids) {
    if (!ids->count)
        return HW_OK;
    char *text = hw_resize(ctx, ids->text, ids->offset[ids->count] + 1, 1);
    if (!text)
        return HW_ERR_MEMORY;
    ids->text = text;
    ids->text_capacity = ids->offset[ids->count] + 1;
    uint64_t *offset = hw_resize(ctx, ids->offset, (size_t)ids->count + 1, sizeof *offset);
    if (!offset)
        return HW_ERR_MEMORY;
    ids->offset = offset;
    ids->offset_capacity = (size_t)ids->count + 1;
    return ids->slot_count > slots_for(ids->count) ? hw_ids_index(ctx, ids)
                                                   : hw_ids_index_spellings(ctx, ids);
}

size_t hw_ids_bytes(const hw_ids *ids) {
    return hw_block_bytes(ids->text) + hw_block_bytes(ids->offset) + hw_block_bytes(ids->slots) +
           hw_block_bytes(ids->spellings.slots);
}

void hw_ids_clear(hw_ids *ids) {
    hw_free(ids->text);
    hw_free(ids->offset);
    hw_free(ids->slots);
    hw_map_free(&ids->spellings);
    *ids = (hw_ids){0};
}

/* Ids that differ only in ASCII case or a leading @ already lie side by side in the table of ids.
 * The few that are not plain are also listed in a map, under the hash of their key. Two with one
 * key are enough to show that a match is not unique: the second is under the hash plus 1. */

enum {
    MOST_PLAIN = 4,
    MOST_LISTED = 2,
    MOST_ALIKE = MOST_PLAIN + MOST_LISTED
};

/* Seeded by an address that the loader randomises, so that no file can be made to collide. */
static uint64_t hash_of_key(hw_text key) {
    return XXH3_64bits_withSeed(key.data, key.length, (uintptr_t)&hw_ids_match);
}

/* Fills `nodes` with different ones whose ids are like `id`, and returns how many. */
static size_t find_alike(const hw_ids *ids, hw_text id, uint32_t nodes[MOST_ALIKE]) {
    hw_id_key_space space;
    hw_text key = hw_id_key(id, &space);
    uint32_t near[MOST_ALIKE];
    size_t count = hw_ids_find_any_case(ids, key, near, MOST_PLAIN), kept = 0;
    for (uint64_t i = 0; i < MOST_LISTED && ids->spellings.count; i++) {
        uint32_t node = hw_map_get(&ids->spellings, hash_of_key(key) + i);
        if (node != HW_MAP_ABSENT)
            near[count++] = node;
    }
    for (size_t i = 0; i < count; i++) {
        bool seen = false;
        for (size_t j = 0; j < kept; j++)
            seen |= nodes[j] == near[i];
        hw_text other = hw_ids_text(ids, near[i]);
        if (!seen && (other.data == id.data || hw_ids_alike(id, other)))
            nodes[kept++] = near[i];
    }
    return kept;
}

uint32_t hw_ids_match(const hw_ids *ids, hw_text id) {
    uint32_t node = hw_ids_find(ids, id), alike[MOST_ALIKE];
    if (node != HW_NO_NODE)
        return node;
    return find_alike(ids, id, alike) == 1 ? alike[0] : HW_NO_NODE;
}

static uint32_t lowest_alike(const hw_ids *ids, hw_text id, uint32_t except) {
    uint32_t alike[MOST_ALIKE], lowest = HW_NO_NODE;
    for (size_t i = 0, count = find_alike(ids, id, alike); i < count; i++)
        if (alike[i] != except && alike[i] < lowest)
            lowest = alike[i];
    return lowest;
}

uint32_t hw_ids_suggest(const hw_ids *ids, hw_text id) {
    return lowest_alike(ids, id, HW_NO_NODE);
}

uint32_t hw_ids_other_spelling(const hw_ids *ids, uint32_t node) {
    return lowest_alike(ids, hw_ids_text(ids, node), node);
}

hw_status hw_ids_add_alike(hw_context *ctx, hw_ids *ids, hw_text id, uint32_t *node) {
    *node = hw_ids_find(ids, id);
    if (*node != HW_NO_NODE)
        return HW_OK;
    HW_TRY(hw_ids_index_spellings(ctx, ids));
    *node = hw_ids_suggest(ids, id);
    return *node != HW_NO_NODE ? HW_OK : hw_ids_add(ctx, ids, id, node);
}

hw_status hw_ids_index_spellings(hw_context *ctx, hw_ids *ids) {
    hw_map *map = &ids->spellings;
    for (; ids->spelled < ids->count; ids->spelled++) {
        uint32_t node = ids->spelled;
        hw_text id = hw_ids_text(ids, node);
        if (hw_id_is_plain(id))
            continue;
        if (map->count == map->room)
            HW_TRY(hw_map_reserve(ctx, map, 2 * map->count + 8));
        hw_id_key_space space;
        uint64_t hash = hash_of_key(hw_id_key(id, &space));
        if (hw_map_add(map, hash, node) != node)
            hw_map_add(map, hash + 1, node);
        HW_TRY(hw_check(ctx));
    }
    return HW_OK;
}

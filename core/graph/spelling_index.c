/* Ids that differ only in ASCII case or a leading @ already lie side by side in the table of ids.
 * The few that are not plain are also listed in a map, under the hash of their key. Two with one
 * key are enough to show that a match is not unique: the second is under the hash plus 1. */
#include <xxhash.h>

#include "graph/spelling.h"

enum {
    MOST_PLAIN = 4,
    MOST_LISTED = 2,
    MOST_ALIKE = MOST_PLAIN + MOST_LISTED
};

/* Seeded by an address that the loader randomises, so that no file can be made to collide. */
static uint64_t hash_of(hw_text key) {
    return XXH3_64bits_withSeed(key.data, key.length, (uintptr_t)&hw_ids_match);
}

/* Fills `nodes` with different ones whose ids are like `id`, and returns how many. */
static size_t find_alike(const hw_ids *ids, hw_text id, uint32_t nodes[MOST_ALIKE]) {
    hw_id_key_space space;
    hw_text key = hw_id_key(id, &space);
    uint32_t near[MOST_ALIKE];
    size_t count = hw_ids_find_any_case(ids, key, near, MOST_PLAIN), kept = 0;
    for (uint64_t i = 0; i < MOST_LISTED && ids->spellings.count; i++) {
        uint32_t node = hw_map_get(&ids->spellings, hash_of(key) + i);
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
        uint64_t hash = hash_of(hw_id_key(id, &space));
        if (hw_map_add(map, hash, node) != node)
            hw_map_add(map, hash + 1, node);
        HW_TRY(hw_check(ctx));
    }
    return HW_OK;
}

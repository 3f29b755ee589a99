/* The one hash table from integers to small numbers, as a rule to places in the caller's array.
 * Open addressing with linear probing and Fibonacci hashing (Knuth, vol. 3, section 6.4). Nothing
 * is ever removed. A lookup is O(1) on average. */
#ifndef HW_BASE_MAP_H
#define HW_BASE_MAP_H

#include <assert.h>

#include "headwater/context.h"

/* What a lookup gives for a key that is not there. It cannot be a value. */
#define HW_MAP_ABSENT UINT32_MAX

typedef struct hw_map_slot {
    uint64_t key;
    uint32_t value;
} hw_map_slot;

/* A zeroed map is empty and has no room. */
typedef struct hw_map {
    hw_map_slot *slots;
    size_t count, room; /* keys held, and how many it may hold */
    size_t mask;        /* the number of slots, less 1 */
    unsigned shift;
} hw_map;

/* An empty map in scratch, with room for `room` keys. It cannot grow. */
hw_status hw_map_scratch(hw_context *ctx, size_t room, hw_map *map);
/* Gives a zeroed map, or one that this has grown before, room for `room` keys in lasting memory.
 * After a failure it is as it was. */
hw_status hw_map_reserve(hw_context *ctx, hw_map *map, size_t room);
/* Frees what hw_map_reserve took. */
void hw_map_free(hw_map *map);
/* Forgets every key and keeps the room. O(room). */
void hw_map_empty(hw_map *map);

/* Where the search for `key` starts, for a caller that fetches it ahead. */
static inline const hw_map_slot *hw_map_home(const hw_map *map, uint64_t key) {
    assert(map->slots);
    return &map->slots[key * UINT64_C(0x9e3779b97f4a7c15) >> map->shift];
}

/* The slot that holds `key`, or else the free one where it belongs. */
static inline hw_map_slot *hw_map_probe(const hw_map *map, uint64_t key) {
    size_t at = (size_t)(hw_map_home(map, key) - map->slots);
    while (map->slots[at].value != HW_MAP_ABSENT && map->slots[at].key != key)
        at = (at + 1) & map->mask;
    return &map->slots[at];
}

static inline uint32_t hw_map_get(const hw_map *map, uint64_t key) {
    return map->count ? hw_map_probe(map, key)->value : HW_MAP_ABSENT;
}

/* The value of `key`, which is added with `value` if it is new. The map must have room for that. */
static inline uint32_t hw_map_add(hw_map *map, uint64_t key, uint32_t value) {
    assert(value != HW_MAP_ABSENT);
    hw_map_slot *slot = hw_map_probe(map, key);
    if (slot->value == HW_MAP_ABSENT) {
        assert(map->count < map->room);
        *slot = (hw_map_slot){key, value};
        map->count++;
    }
    return slot->value;
}

#endif

#include "base/map.h"

#include <string.h>

enum {
    FEWEST_BITS = 4,
    MOST_BITS = 60 /* no allocation of so many slots succeeds */
};

/* A map with no slots yet, sized so that `room` keys leave half of them free. */
static hw_map sized_for(size_t room) {
    unsigned bits = FEWEST_BITS;
    while (bits < MOST_BITS && ((size_t)1 << bits) / 2 < room)
        bits++;
    size_t slots = (size_t)1 << bits;
    return (hw_map){.room = slots / 2, .mask = slots - 1, .shift = 64 - bits};
}

void hw_map_empty(hw_map *map) {
    if (map->slots)
        memset(map->slots, 0xff, (map->mask + 1) * sizeof *map->slots);
    map->count = 0;
}

hw_status hw_map_scratch(hw_context *ctx, size_t room, hw_map *map) {
    *map = sized_for(room);
    map->slots = hw_scratch(ctx, map->mask + 1, sizeof *map->slots);
    hw_map_empty(map);
    return map->slots ? HW_OK : HW_ERR_MEMORY;
}

hw_status hw_map_reserve(hw_context *ctx, hw_map *map, size_t room) {
    if (map->slots && room <= map->room)
        return HW_OK;
    hw_map larger = sized_for(room);
    larger.slots = hw_alloc(ctx, larger.mask + 1, sizeof *larger.slots);
    if (!larger.slots)
        return HW_ERR_MEMORY;
    hw_map_empty(&larger);
    for (size_t at = 0; map->slots && at <= map->mask; at++)
        if (map->slots[at].value != HW_MAP_ABSENT)
            hw_map_add(&larger, map->slots[at].key, map->slots[at].value);
    hw_map_free(map);
    *map = larger;
    return HW_OK;
}

void hw_map_free(hw_map *map) {
    hw_free(map->slots);
    *map = (hw_map){0};
}

#include "model/ongoing/hop_table.h"

#include <assert.h>
#include <string.h>

enum {
    NO_PATH = UINT8_MAX
};

/* Breadth-first against the edges, into column `k`. Returns the longest path. */
static uint8_t search(const hw_digraph *reversed, uint32_t passable, hw_hop_table *table,
                      uint32_t k, uint32_t *queue) {
    uint8_t *column = table->hops + k, hops = 0;
    size_t stride = table->targets;
    assert(table->target[k] < passable);
    queue[0] = table->target[k];
    column[queue[0] * stride] = 0;
    for (uint32_t next = 0, count = 1; next < count; next++) {
        uint32_t node = queue[next];
        hops = column[node * stride];
        if (node >= passable || hops == HW_MOST_HOPS)
            continue;
        for (uint32_t edge = reversed->start[node]; edge < reversed->start[node + 1]; edge++) {
            uint32_t followee = reversed->target[edge];
            if (column[followee * stride] == NO_PATH) {
                column[followee * stride] = (uint8_t)(hops + 1);
                queue[count++] = followee;
            }
        }
    }
    return hops;
}

hw_status hw_hop_table_fill(hw_context *ctx, const hw_digraph *graph, uint32_t passable,
                            hw_hop_table *table) {
    hw_digraph reversed;
    HW_TRY(hw_digraph_reverse(ctx, graph, &reversed, NULL));
    uint32_t *queue = hw_scratch(ctx, graph->count, sizeof *queue);
    table->hops = hw_scratch(ctx, graph->count, table->targets);
    if (!queue || !table->hops)
        return HW_ERR_MEMORY;
    size_t cells = (size_t)graph->count * table->targets;
    memset(table->hops, NO_PATH, cells);
    table->beyond = 1;
    for (uint32_t k = 0; k < table->targets; k++) {
        uint8_t longest = search(&reversed, passable, table, k, queue);
        if (longest >= table->beyond)
            table->beyond = (uint8_t)(longest + 1);
        HW_TRY(hw_check(ctx));
    }
    for (size_t cell = 0; cell < cells; cell++)
        if (table->hops[cell] == NO_PATH)
            table->hops[cell] = table->beyond;
    return HW_OK;
}

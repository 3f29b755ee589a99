/* Link-cut trees (Sleator and Tarjan, Self-adjusting binary search trees, 1985, section 6).
 *
 * Each tree is split into downward paths, and each path is kept as a splay tree that is ordered by
 * depth. The root of a splay tree points up to the node from which its path hangs, and that node
 * does not point back. With sizes,
 *
 *     total(v) = own(v) + total(shallower(v)) + total(deeper(v)),
 *
 * where own(v) counts v and all the paths that hang from it. */
#include "model/starters/link_cut.h"

#define NONE UINT32_MAX

enum {
    SHALLOWER,
    DEEPER
};

struct hw_link_cut_node {
    uint32_t up, child[2];
    uint32_t own, total;
};

hw_link_cut_node *hw_link_cut_create(hw_context *ctx, uint32_t count, uint32_t counted) {
    hw_link_cut_node *nodes = hw_scratch(ctx, count, sizeof *nodes);
    for (uint32_t node = 0; nodes && node < count; node++)
        nodes[node] = (hw_link_cut_node){NONE, {NONE, NONE}, node < counted, node < counted};
    return nodes;
}

static uint32_t total_of(const hw_link_cut_node *nodes, uint32_t node) {
    return node == NONE ? 0 : nodes[node].total;
}

static bool has_splay_parent(const hw_link_cut_node *nodes, uint32_t node) {
    uint32_t up = nodes[node].up;
    return up != NONE && (nodes[up].child[SHALLOWER] == node || nodes[up].child[DEEPER] == node);
}

static int side_of(const hw_link_cut_node *nodes, uint32_t node) {
    return nodes[nodes[node].up].child[DEEPER] == node;
}

/* Lifts a node above its parent in the splay tree. */
static void rotate(hw_link_cut_node *nodes, uint32_t node) {
    uint32_t parent = nodes[node].up, above = nodes[parent].up, whole = nodes[parent].total;
    int side = side_of(nodes, node);
    uint32_t handed_over = nodes[node].child[!side];
    if (has_splay_parent(nodes, parent))
        nodes[above].child[side_of(nodes, parent)] = node;
    nodes[node].up = above;
    nodes[node].child[!side] = parent;
    nodes[parent].up = node;
    nodes[parent].child[side] = handed_over;
    if (handed_over != NONE)
        nodes[handed_over].up = parent;
    nodes[parent].total = whole - nodes[node].total + total_of(nodes, handed_over);
    nodes[node].total = whole;
}

static void splay(hw_link_cut_node *nodes, uint32_t node) {
    while (has_splay_parent(nodes, node)) {
        uint32_t parent = nodes[node].up;
        if (has_splay_parent(nodes, parent))
            rotate(nodes, side_of(nodes, node) == side_of(nodes, parent) ? parent : node);
        rotate(nodes, node);
    }
}

/* Makes one path of the way from the tree's root down to the node, with the node on top of its
 * splay tree. All that lies below the node then hangs from it. */
static void expose(hw_link_cut_node *nodes, uint32_t node) {
    for (uint32_t at = node, below = NONE; at != NONE; below = at, at = nodes[at].up) {
        splay(nodes, at);
        nodes[at].own += total_of(nodes, nodes[at].child[DEEPER]);
        nodes[at].own -= total_of(nodes, below);
        nodes[at].child[DEEPER] = below;
    }
    splay(nodes, node);
}

uint32_t hw_link_cut_root(hw_link_cut_node *nodes, uint32_t node) {
    expose(nodes, node);
    while (nodes[node].child[SHALLOWER] != NONE)
        node = nodes[node].child[SHALLOWER];
    splay(nodes, node);
    return node;
}

uint32_t hw_link_cut_cut(hw_link_cut_node *nodes, uint32_t node) {
    expose(nodes, node);
    uint32_t ancestors = nodes[node].child[SHALLOWER];
    if (ancestors != NONE)
        nodes[ancestors].up = NONE;
    nodes[node].child[SHALLOWER] = NONE;
    return nodes[node].total = nodes[node].own;
}

void hw_link_cut_link(hw_link_cut_node *nodes, uint32_t root, uint32_t parent) {
    splay(nodes, root);
    expose(nodes, parent);
    nodes[root].up = parent;
    nodes[parent].own += nodes[root].total;
    nodes[parent].total += nodes[root].total;
}

/* A name's hash is the first 64 bits of SHA-256(salt, platform, 0, name as it is compared). Whoever
 * holds the store can test a guess against it, but cannot read the name from it. */
#include "headwater/erased.h"

#include <nettle/sha2.h>
#include <stdlib.h>

#include "graph/csr.h"
#include "graph/spelling.h"

enum {
    NODES_PER_CHECK = 1 << 10
};

uint64_t hw_erased_hash(uint64_t salt, hw_text platform, hw_text name) {
    hw_id_key_space space;
    hw_text key = hw_id_key(hw_text_trim(name), &space);
    uint64_t word = htole64(salt);
    struct sha256_ctx sha;
    sha256_init(&sha);
    sha256_update(&sha, sizeof word, (const uint8_t *)&word);
    if (platform.length)
        sha256_update(&sha, platform.length, (const uint8_t *)platform.data);
    sha256_update(&sha, 1, (const uint8_t *)"");
    if (key.length)
        sha256_update(&sha, key.length, (const uint8_t *)key.data);
    sha256_digest(&sha, sizeof word, (uint8_t *)&word);
    return le64toh(word);
}

static int compare_hashes(const void *left, const void *right) {
    uint64_t one = *(const uint64_t *)left, other = *(const uint64_t *)right;
    return (one > other) - (one < other);
}

hw_status hw_erased_add(hw_context *ctx, hw_erased *erased, uint64_t hash) {
    uint64_t *hashes = hw_scratch(ctx, erased->count + 1, sizeof *hashes);
    if (!hashes)
        return HW_ERR_MEMORY;
    if (erased->count)
        memcpy(hashes, erased->hashes, erased->count * sizeof *hashes);
    hashes[erased->count++] = hash;
    qsort(hashes, erased->count, sizeof *hashes, compare_hashes);
    erased->hashes = hashes;
    return HW_OK;
}

bool hw_erased_has_alias(const hw_erased *erased, hw_text platform, hw_text alias) {
    if (!erased || !erased->count || !alias.length)
        return false;
    uint64_t hash = hw_erased_hash(erased->salt, platform, alias);
    return bsearch(&hash, erased->hashes, erased->count, sizeof hash, compare_hashes) != NULL;
}

bool hw_erased_has(const hw_erased *erased, hw_text name) {
    return hw_erased_has_alias(erased, (hw_text){0}, name);
}

hw_text hw_account_bare(hw_text name) {
    return hw_id_bare(hw_text_trim(name));
}

/* Warnings put the ids that they give as examples in quotes. */
static bool quotes_erased(const hw_erased *erased, const char *message) {
    for (const char *at = strchr(message, '"'); at; at = strchr(at + 1, '"'))
        if (hw_erased_has(erased, (hw_text){at + 1, strcspn(at + 1, "\"")}))
            return true;
    return false;
}

/* Gives each node that stays its new number, in the same order, and the others HW_NO_NODE. */
static hw_status renumber(hw_context *ctx, const hw_graph *graph, const hw_erased *erased,
                          uint32_t *number, uint32_t *kept) {
    *kept = 0;
    for (uint32_t node = 0; node < graph->ids.count; node++) {
        if (node % NODES_PER_CHECK == 0)
            HW_TRY(hw_check(ctx));
        bool gone = hw_erased_has(erased, hw_ids_text(&graph->ids, node));
        number[node] = gone ? HW_NO_NODE : (*kept)++;
    }
    return HW_OK;
}

static void copy_row(const hw_graph *old, const uint32_t *number, uint32_t node, hw_graph *rest) {
    for (uint32_t edge = old->start[node]; edge < old->start[node + 1]; edge++) {
        if (number[old->target[edge]] == HW_NO_NODE)
            continue;
        if (rest->value)
            rest->value[rest->edge_count] = old->value[edge];
        rest->target[rest->edge_count++] = number[old->target[edge]];
    }
    rest->start[number[node] + 1] = rest->edge_count;
}

static hw_status copy_rest(hw_context *ctx, const hw_graph *old, const uint32_t *number,
                           hw_graph *rest) {
    rest->direction = old->direction;
    rest->weighting = old->weighting;
    rest->constant = old->constant;
    rest->start = hw_alloc_zero(ctx, (size_t)old->ids.count + 1, sizeof *rest->start);
    rest->target = hw_alloc(ctx, old->edge_count, sizeof *rest->target);
    rest->value = old->value ? hw_alloc(ctx, old->edge_count, sizeof *rest->value) : NULL;
    if (!rest->start || !rest->target || (old->value && !rest->value))
        return HW_ERR_MEMORY;
    for (uint32_t node = 0, added; node < old->ids.count; node++) {
        if (number[node] == HW_NO_NODE)
            continue;
        HW_TRY(hw_ids_add(ctx, &rest->ids, hw_ids_text(&old->ids, node), &added));
        copy_row(old, number, node, rest);
    }
    HW_TRY(hw_ids_shrink(ctx, &rest->ids));
    return hw_graph_complete(ctx, rest);
}

static hw_status remove_accounts(hw_context *ctx, hw_graph *graph, const hw_erased *erased,
                                 uint32_t *number, hw_graph **rest) {
    uint32_t kept;
    HW_TRY(renumber(ctx, graph, erased, number, &kept));
    hw_warnings warnings;
    warnings.count = 0;
    for (uint32_t i = 0; i < graph->warnings.count; i++)
        if (!quotes_erased(erased, graph->warnings.items[i].message))
            warnings.items[warnings.count++] = graph->warnings.items[i];
    if (kept == graph->ids.count && warnings.count == graph->warnings.count) {
        *rest = hw_graph_retain(graph);
        return HW_OK;
    }
    hw_graph *made = hw_graph_create(ctx);
    hw_status status = made ? copy_rest(ctx, graph, number, made) : HW_ERR_MEMORY;
    if (status != HW_OK) {
        hw_graph_release(made);
        return status;
    }
    hw_warn_all(&made->warnings, &warnings);
    *rest = made;
    return HW_OK;
}

hw_status hw_graph_without_accounts(hw_context *ctx, hw_graph *graph, const hw_erased *erased,
                                    hw_graph **rest) {
    if (!erased || !erased->count) {
        *rest = hw_graph_retain(graph);
        return HW_OK;
    }
    uint32_t *number = hw_alloc(ctx, graph->ids.count, sizeof *number);
    hw_status status = number ? remove_accounts(ctx, graph, erased, number, rest) : HW_ERR_MEMORY;
    hw_free(number);
    return status;
}

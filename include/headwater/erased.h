/* The accounts that were erased from a graph. Each is remembered only as a salted hash, which is
 * enough to keep it out of later data. Spellings that are alike, such as @Ann and ann, have one
 * hash. Each function takes NULL for a graph with no erased accounts. */
#ifndef HEADWATER_ERASED_H
#define HEADWATER_ERASED_H

#include "headwater/graph.h"

typedef struct hw_erased {
    uint64_t salt;
    uint64_t *hashes; /* ascending; the caller's */
    size_t count;
} hw_erased;

/* An account is known by its name in the graph, with an empty `platform`, and by the ids and
 * handles that it has on its platform. Hashes are stored, so this must not change. */
uint64_t hw_erased_hash(uint64_t salt, hw_text platform, hw_text name);
/* Adds a hash, in a new array in scratch. */
hw_status hw_erased_add(hw_context *ctx, hw_erased *erased, uint64_t hash);

bool hw_erased_has(const hw_erased *erased, hw_text name);
/* A namesake on another platform is someone else. */
bool hw_erased_has_alias(const hw_erased *erased, hw_text platform, hw_text alias);

/* The name without a leading @, or a profile's address round it. */
hw_text hw_account_bare(hw_text name);

/* The graph without those accounts, their edges and the warnings that quote them. Derived weights
 * are derived again. If there is nothing to remove, `*rest` is another reference to `graph`.
 * O(nodes + edges). */
hw_status hw_graph_without_accounts(hw_context *ctx, hw_graph *graph, const hw_erased *erased,
                                    hw_graph **rest);

#endif

/* A query as its author meant it: with a stored cascade's shares added, its ids spelled as the
 * network spells them, and the accounts that were found not to have shared taken off the list. */
#ifndef HW_EVIDENCE_RESOLVE_H
#define HW_EVIDENCE_RESOLVE_H

#include "headwater/detect.h"

/* Makes `*resolved` in scratch, and sets the answer's sharers and warnings. Fails with
 * `cascade_not_found`. O(ids in the query and the cascade). */
hw_status hw_query_resolve(hw_context *ctx, const hw_network *network, const hw_query *query,
                           hw_query **resolved, hw_answer *answer);

/* The same query with a further row of `active`, at the end, for each account that a `via` names.
 */
hw_status hw_query_add_named(hw_context *ctx, const hw_query *query, hw_query **extended);

#endif

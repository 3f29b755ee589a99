/* A query as its author meant it: with its ids spelled as the network spells them, and with a
 * stored cascade's shares added. */
#ifndef HW_EVIDENCE_RESOLVE_H
#define HW_EVIDENCE_RESOLVE_H

#include "headwater/detect.h"

/* Makes `*resolved` in scratch, and sets the answer's warnings and its sharers, which leave out the
 * accounts in `inactive`. Fails with `cascade_not_found`. O(n log n) in the ids. */
hw_status hw_query_resolve(hw_context *ctx, const hw_network *network, const hw_query *query,
                           hw_query **resolved, hw_answer *answer);

#endif

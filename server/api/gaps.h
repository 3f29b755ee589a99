/* What to collect next for a claim. Each gap follows from a fact of the collection. */
#ifndef HW_API_GAPS_H
#define HW_API_GAPS_H

#include <jansson.h>

#include "store/search.h"

typedef struct hw_gap_facts {
    const hw_matches *matches;
    const hw_claim_posts *shares; /* the likely posts and their reshares, oldest first */
    const hw_reach *reach;
    hw_text link; /* the claim, if it is a link and not the address of a post that is held */
    bool cut;     /* some posts or reshares were left out for their number */
} hw_gap_facts;

json_t *hw_json_of_gaps(hw_searcher *searcher, const hw_gap_facts *facts);

#endif

/* The texts that are worth scoring for a claim, at a cost that does not grow with the collection.
 */
#ifndef HW_CLAIM_CANDIDATES_H
#define HW_CLAIM_CANDIDATES_H

#include "claim/wording.h"

/* Appends each text once. `*cut` tells that more texts hold all the words than were taken. */
hw_status hw_candidate_texts(hw_context *ctx, const hw_corpus *corpus, const hw_wording *wording,
                             hw_texts *texts, bool *cut);

#endif

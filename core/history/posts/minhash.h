/* Finds texts that are nearly the same, by MinHash (Broder 1997, "On the resemblance and
 * containment of documents") with banding (Leskovec, Rajaraman and Ullman, "Mining of Massive
 * Datasets", section 3.4).
 *
 * A text is the set A of its short runs of letters. For a random hash h,
 *
 *     P[min h(A) = min h(B)] = |A ∩ B| / |A ∪ B| = J(A, B),
 *
 * so the share of k such minima that agree estimates J, with standard error sqrt(J (1 - J) / k).
 * Two texts are compared only if all r minima of one of b bands agree, which has the chance
 * 1 - (1 - J^r)^b. */
#ifndef HW_HISTORY_POSTS_MINHASH_H
#define HW_HISTORY_POSTS_MINHASH_H

#include "headwater/text.h"

enum {
    HW_SIGNATURE_HASHES = 64
};

/* Signatures are stored, so how they are made must not change. */
typedef struct hw_signature {
    uint16_t minima[HW_SIGNATURE_HASHES];
} hw_signature;

/* Heeds letters and digits of any script, without case or accents, and passes over links and
 * @mentions. False if the text is too short to be told from a stock phrase. O(length). */
bool hw_signature_of(hw_text text, hw_signature *signature);

/* Gives each signature a leader: an earlier one that it resembles and that leads itself, or else
 * itself. Comparing with leaders alone keeps small edits from adding up to a different text.
 * O(count). */
hw_status hw_signatures_cluster(hw_context *ctx, const hw_signature *const *signatures,
                                uint32_t count, uint32_t *leaders);

#endif

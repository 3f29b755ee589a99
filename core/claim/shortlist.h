/* The posts that may make a claim. Texts are scored, near-copies are joined into wordings, and the
 * posts of the best wordings are read. All of it is in scratch. */
#ifndef HW_CLAIM_SHORTLIST_H
#define HW_CLAIM_SHORTLIST_H

#include "claim/fit.h"
#include "claim/wording.h"

enum {
    HW_WORDINGS_SHOWN = 30,
    HW_LEADING_WORDINGS = 3 /* these have all their posts read, however poorly they match */
};

typedef struct hw_scored_text {
    int64_t number;
    hw_text text, sketch;
    uint64_t letters; /* a hash of them */
    hw_overlap overlap;
    uint64_t *others; /* the stems of its words that are not the claim's, sorted */
    size_t other_count;
    bool quotes;   /* it is a near-copy of the claim, or holds it word for word */
    bool verbatim; /* it quotes the claim with hardly a word changed */
    uint32_t wording;
    double signals[HW_CLAIM_SIGNALS];
} hw_scored_text;

/* A group of near-copies. */
typedef struct hw_copy_group {
    const hw_scored_text *best; /* of those with a post that is not excluded, or NULL */
    double time;                /* of its earliest post, or NAN */
    bool included;
} hw_copy_group;

typedef struct hw_shortlist {
    const hw_corpus *corpus;
    const hw_claim *claim;
    const hw_claim_fit *fit;
    hw_wording wording;
    hw_text sketch;
    hw_scored_text *texts; /* best first */
    uint32_t text_count;
    hw_map text_places; /* by their numbers */
    hw_copy_group *groups;
    uint32_t group_count;
    hw_claim_posts posts;
    bool cut;
} hw_shortlist;

/* The posts are oldest first. Each text has the signals that depend on it alone. */
hw_status hw_shortlist_make(hw_context *ctx, const hw_corpus *corpus, const hw_claim *claim,
                            hw_shortlist *self);

hw_scored_text *hw_shortlist_text(const hw_shortlist *self, const hw_claim_post *post);
/* What one regression makes of the signals. */
double hw_shortlist_chance(const hw_shortlist *self, hw_claim_part part, const double *signals);
/* The chance that a text makes the claim, by its own words and whatever else was found. */
double hw_shortlist_alone(const hw_shortlist *self, const hw_scored_text *text);

#endif

/* The stem and the root of a folded word. Both depend on the word alone, never on a guess at the
 * language of its text, so a word in a query always has the terms that it has in a post. */
#ifndef HW_TEXT_STEMS_H
#define HW_TEXT_STEMS_H

#include "headwater/terms.h"

typedef struct hw_stemmers hw_stemmers;

hw_status hw_stemmers_create(hw_context *ctx, hw_stemmers **stemmers);
/* Accepts NULL. */
void hw_stemmers_free(hw_stemmers *stemmers);

/* The term of bytes that are taken as they are. */
uint64_t hw_term_of(hw_text text);

/* Fills in the terms, the kind, `common` and `framing` of a word of letters, and clears its other
 * fields. */
hw_status hw_stem(hw_context *ctx, hw_stemmers *stemmers, hw_text folded, hw_word *word);

#endif

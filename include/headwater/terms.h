/* Text to terms, in the same way for every store and every language. A store's index holds these
 * terms, so a change in what a text yields needs a store format that builds the index again. */
#ifndef HEADWATER_TERMS_H
#define HEADWATER_TERMS_H

#include "headwater/text.h"

typedef enum hw_word_kind {
    HW_WORD_PLAIN,
    HW_WORD_NUMBER,
    HW_WORD_COMPOUND, /* a tag, a handle or a word with digits; its parts follow it */
    HW_WORD_PAIR      /* two characters of a script that is written without spaces */
} hw_word_kind;

/* A word has two terms, each a hash. Its inflections share the stem, and its looser relatives share
 * the root: "vaccines" has the stem of "vaccine", and only the root of "vaccinologist". */
typedef struct hw_word {
    uint64_t stem, root;
    hw_word_kind kind;
    bool capital; /* it begins with a capital letter, and does not begin a sentence */
    bool part;    /* of the compound before it */
    bool common;  /* a word such as "the", which tells nothing of a claim */
    bool framing; /* one such as "reportedly", which a fact-check adds and a post seldom has */
} hw_word;

typedef struct hw_words {
    const hw_word *items;
    size_t count;
    /* The letters and digits alone, folded. A text holds a phrase if it holds its letters. */
    hw_text letters;
} hw_words;

/* Snowball's stemmers, and what they have made of recent words. One thread uses it at a time. */
typedef struct hw_analyzer hw_analyzer;

hw_status hw_analyzer_create(hw_context *ctx, hw_analyzer **analyzer);
/* Accepts NULL. */
void hw_analyzer_free(hw_analyzer *analyzer);

/* The words of `text` in order, without its links. They last until the analyzer's next call. Bytes
 * that are not UTF-8 part words, as punctuation does. O(length). */
hw_status hw_analyze(hw_context *ctx, hw_analyzer *analyzer, hw_text text, hw_words *words);

#endif

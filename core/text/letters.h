/* Characters as they are compared: without case, accents or a choice of Unicode form. */
#ifndef HW_TEXT_LETTERS_H
#define HW_TEXT_LETTERS_H

#include "headwater/text.h"

enum {
    HW_MAX_FOLDED = 24 /* the longest decomposition in Unicode has 18 characters */
};

typedef enum hw_letter_class {
    HW_LETTER_NONE,  /* white space, punctuation and symbols, which keep their code point */
    HW_LETTER_LOWER, /* or without case */
    HW_LETTER_UPPER,
    HW_LETTER_DIGIT,   /* of any script; the code point is ASCII's */
    HW_LETTER_UNSPACED /* of Chinese, Japanese, Korean, Thai and their neighbours */
} hw_letter_class;

typedef struct hw_letter {
    int32_t point;
    hw_letter_class class;
} hw_letter;

/* Folds the character that starts `*text`, which is not empty, and steps past it. Appends up to
 * HW_MAX_FOLDED letters to the `count` at `letters`, or joins a mark to the last of those. Gives
 * the new count. */
size_t hw_letters_take(hw_text *text, hw_letter *letters, size_t count);

#endif

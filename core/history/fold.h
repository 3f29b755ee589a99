/* Text as searches and the comparison of posts see it: without letter case or accents, and with one
 * form for the likes of "ﬁ" and "fi". */
#ifndef HW_HISTORY_FOLD_H
#define HW_HISTORY_FOLD_H

#include "headwater/text.h"

enum {
    HW_FOLDED_POINTS = 20 /* the most that one character becomes */
};

/* Takes one character from `*text`, which is not empty, and returns how many it becomes. */
size_t hw_fold_next(hw_text *text, int32_t points[HW_FOLDED_POINTS]);
/* Whether a folded character is a letter or a digit. */
bool hw_fold_is_letter(int32_t point);

#endif

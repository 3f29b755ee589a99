/* Users' text on a terminal. A character that could move the cursor, change colours or turn the
 * line round is printed as its \u escape. */
#ifndef HW_CLI_TERMINAL_H
#define HW_CLI_TERMINAL_H

#include <stdio.h>

#include "headwater/text.h"

/* Prints the text, and gives the columns that it takes. A NULL `out` only measures. JSON with no
 * line breaks keeps its meaning. */
int hw_terminal_print(FILE *out, hw_text text);
/* The same, and then spaces up to `width` columns. */
void hw_terminal_pad(FILE *out, hw_text text, int width);

#endif

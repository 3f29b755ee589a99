/* Printing for a person: paragraphs, a progress bar, and users' text made safe. A character that
 * could move the cursor, change colours or turn the line round is printed as its \u escape. */
#ifndef HW_CLI_TERMINAL_H
#define HW_CLI_TERMINAL_H

#include <stdio.h>

#include "headwater/text.h"

/* Prints the text, and gives the columns that it takes. A NULL `out` only measures. JSON with no
 * line breaks keeps its meaning. */
int hw_terminal_print(FILE *out, hw_text text);
/* The same, and then spaces up to `width` columns. */
void hw_terminal_pad(FILE *out, hw_text text, int width);

/* The width to which standard output is wrapped: COLUMNS, or else its terminal's. It is 0 for a
 * pipe, where a paragraph stays on one line. */
int hw_terminal_width(void);
/* Prints a paragraph on standard output, with its white space evened out. The first line opens with
 * `opening`, and the others are indented as far. Unless `most_columns` is 0, the text is cut to
 * about that many. */
void hw_terminal_paragraph(const char *opening, hw_text text, int most_columns);
/* Turns bold type on or off, if standard output is a terminal and NO_COLOR is not set. */
void hw_terminal_bold(bool on);

/* A bar on standard error, if that is a terminal and the work is slow enough to need one. */
void hw_progress_bar(const char *stage, double share);
/* Takes the bar away, so that something else can be printed. */
void hw_progress_erase(void);

#endif

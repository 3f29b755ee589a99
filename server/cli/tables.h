/* The API's answers, for a person, on standard output. Only a chance is ever shown as a percentage.
 */
#ifndef HW_CLI_TABLES_H
#define HW_CLI_TABLES_H

#include <jansson.h>
#include <stdbool.h>
#include <stddef.h>

/* The finding and the candidates. */
void hw_print_answer(const json_t *answer);

/* A row for each stored cascade that was traced. In a pipe, a row is one line. */
void hw_print_message_heading(void);
void hw_print_message(const json_t *answer);

/* The finding, the posts that make the claim, how it spread, and what to collect next. It shows
 * `most_posts` of the posts, or all for 0. To `explain` is to add their keys and whole texts. */
void hw_print_claim(const json_t *answer, size_t most_posts, bool explain);

#endif

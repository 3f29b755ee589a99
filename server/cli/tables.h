/* The API's answers as tables on standard output. Only a chance is ever shown as a percentage. */
#ifndef HW_CLI_TABLES_H
#define HW_CLI_TABLES_H

#include <jansson.h>

/* A verdict and the candidates. */
void hw_print_answer(const json_t *answer);

/* One line for each stored cascade that was traced. */
void hw_print_message_heading(void);
void hw_print_message(const json_t *answer);

#endif

/* Numbers from text, correctly rounded and whatever the locale. */
#ifndef HW_FORMATS_NUMBER_H
#define HW_FORMATS_NUMBER_H

#include "headwater/text.h"

/* All of `text` as in "-12", ".8" or "1.5E-3". What is too large for a double gives infinity. */
bool hw_number_parse(hw_text text, double *value);
/* All of `text` as digits alone, below 2^64. */
bool hw_number_integer(hw_text text, uint64_t *value);

/* A number as a spreadsheet shows it: "0,5", "12%", "1 234,5", "1,234.5". `*mark` is the decimal
 * mark to assume, '.' or ',', or 0 to have it set by a number that shows which it is. Where it
 * stays 0, "1.234" is read as a fraction and "1,234" is not read. */
bool hw_number_parse_local(hw_text text, char *mark, double *value);
/* Whether `text` is a number with either decimal mark. */
bool hw_number_any(hw_text text);

#endif

/* Finds its way through JSON text without building anything, many times faster than a parser. It
 * validates nothing: whatever it does not hand over still goes through jansson. */
#ifndef HW_API_SCAN_H
#define HW_API_SCAN_H

#include "headwater/text.h"

/* Takes a string, a number or word, or else one byte, from the front of `rest`, which is not empty.
 */
hw_text hw_scan_token(hw_text *rest);
/* Skips white space, then takes `byte` if it comes next. */
bool hw_scan_accept(hw_text *rest, char byte);
/* Skips white space, then takes one value. It is empty if none is there or it does not close. */
hw_text hw_scan_value(hw_text *rest);
/* The text from the value of the object's member `quoted_key` on, or an empty text. */
hw_text hw_scan_member(hw_text object, const char *quoted_key);

#endif

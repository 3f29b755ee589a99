/* HTML's character entities, which GML and the texts of posts have too. */
#ifndef HW_FORMATS_ENTITIES_H
#define HW_FORMATS_ENTITIES_H

#include "headwater/text.h"

/* The code point of the entity that starts `text`, such as &amp;, &eacute; or &#233;, and its
 * length; or 0. The character is never longer in UTF-8 than its entity. */
uint32_t hw_entity_read(hw_text text, size_t *length);
/* Replaces each entity with its character, and returns the new length. */
size_t hw_entities_decode(char *text, size_t length);

#endif

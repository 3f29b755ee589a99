/* expat, with its memory charged to a context. */
#ifndef HW_FORMATS_XML_PARSER_H
#define HW_FORMATS_XML_PARSER_H

#include <expat.h>

#include "headwater/text.h"

/* NULL when out of memory. Free it with XML_ParserFree. `encoding` may be NULL. */
XML_Parser hw_expat_create(hw_context *ctx, const char *encoding);
/* XML_Parse and XML_ResumeParser. */
enum XML_Status hw_expat_feed(hw_context *ctx, XML_Parser parser, hw_text text, bool last);
enum XML_Status hw_expat_resume(hw_context *ctx, XML_Parser parser);

/* How much has been fed to a parser, and how much of that it has reported. Start zeroed. */
typedef struct hw_expat_progress {
    XML_Index fed, done;
} hw_expat_progress;

/* Counts `length` more bytes as fed, and tells whether one token has grown past the limit. */
bool hw_expat_is_stuck(XML_Parser parser, hw_expat_progress *progress, size_t length);

/* The trimmed value of an attribute; empty if it is absent. `attributes` alternates names and
 * values, and ends in NULL. */
hw_text hw_xml_attribute(const char **attributes, const char *name);
/* A name without its prefix, as "NodeLabel" is of "y:NodeLabel". */
const char *hw_xml_unprefixed(const char *name);

#endif

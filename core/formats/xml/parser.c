#include "formats/xml/parser.h"

#include <assert.h>
#include <limits.h>
#include <string.h>

#include "formats/text/limits.h"

/* expat's allocator takes no state, so the calling thread keeps its context here meanwhile. */
static _Thread_local hw_context *charged;

static void *reallocate(void *block, size_t size) {
    assert(charged);
    return hw_resize(charged, block, size, 1);
}

static void *allocate(size_t size) {
    return reallocate(NULL, size);
}

XML_Parser hw_expat_create(hw_context *ctx, const char *encoding) {
    static const XML_Memory_Handling_Suite memory = {allocate, reallocate, hw_free};
    charged = ctx;
    XML_Parser parser = XML_ParserCreate_MM(encoding, &memory, NULL);
    charged = NULL;
    return parser;
}

enum XML_Status hw_expat_feed(hw_context *ctx, XML_Parser parser, hw_text text, bool last) {
    assert(text.length <= INT_MAX);
    charged = ctx;
    enum XML_Status status = XML_Parse(parser, text.data, (int)text.length, last);
    charged = NULL;
    return status;
}

enum XML_Status hw_expat_resume(hw_context *ctx, XML_Parser parser) {
    charged = ctx;
    enum XML_Status status = XML_ResumeParser(parser);
    charged = NULL;
    return status;
}

bool hw_expat_is_stuck(XML_Parser parser, hw_expat_progress *progress, size_t length) {
    progress->fed += (XML_Index)length;
    if (XML_GetCurrentByteIndex(parser) > progress->done)
        progress->done = XML_GetCurrentByteIndex(parser);
    /* Twice the limit, since expat may put off looking at a token until it has doubled. */
    return progress->fed - progress->done > 2 * HW_MAX_LINE_BYTES;
}

hw_text hw_xml_attribute(const char **attributes, const char *name) {
    for (; *attributes; attributes += 2)
        if (strcmp(attributes[0], name) == 0)
            return hw_text_trim(hw_text_of(attributes[1]));
    return hw_text_of("");
}

const char *hw_xml_unprefixed(const char *name) {
    const char *colon = strchr(name, ':');
    return colon ? colon + 1 : name;
}

/* One XML part of a workbook, parsed as it is unpacked. */
#ifndef HW_FORMATS_PART_H
#define HW_FORMATS_PART_H

#include "formats/archive/zip.h"
#include "formats/text/encoding.h"
#include "formats/xml/parser.h"

typedef struct hw_xml_part hw_xml_part;

/* Names come without their prefixes. `close` may be NULL. */
typedef struct hw_xml_part_handlers {
    hw_status (*open)(hw_xml_part *part, const char *name, const char **attributes);
    hw_status (*close)(hw_xml_part *part, const char *name);
} hw_xml_part_handlers;

struct hw_xml_part {
    hw_context *ctx;
    void *state;    /* the handlers' */
    hw_buffer text; /* of the <t> and <v> elements since a handler last emptied it */
    bool ended;
    /* private */
    hw_xml_part_handlers handlers;
    hw_source source;
    XML_Parser parser;
    hw_expat_progress progress;
    hw_status status;
    uint32_t depth;
    bool in_text, in_phonetics, paused;
    size_t chunk_length;
    char chunk[HW_CHUNK_BYTES];
};

/* Close it after a failure too. Closing accepts NULL. */
hw_status hw_xml_part_open(hw_context *ctx, hw_zip *zip, uint32_t file,
                           hw_xml_part_handlers handlers, void *state, hw_xml_part **part);
void hw_xml_part_close(hw_xml_part *part);
/* Parses until a chunk is used up, a handler pauses, or the part has `ended`. */
hw_status hw_xml_part_step(hw_xml_part *part);
/* For a handler. */
void hw_xml_part_pause(hw_xml_part *part);
/* Opens, parses to the end and closes. A `file` of HW_NO_NODE is an empty part. */
hw_status hw_xml_part_read(hw_context *ctx, hw_zip *zip, uint32_t file,
                           hw_xml_part_handlers handlers, void *state);

#endif

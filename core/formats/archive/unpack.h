/* From a zip archive to the one file of data in it, from a platform's archive to its posts, or from
 * a workbook to one of its sheets. */
#ifndef HW_FORMATS_UNPACK_H
#define HW_FORMATS_UNPACK_H

#include "headwater/formats.h"

typedef struct hw_unpacker hw_unpacker;

bool hw_starts_as_zip(hw_text start);
/* Replaces `*source`, of which `start` was already read. Heeds the options sheet and max_bytes.
 * Close it after a failure too. */
hw_status hw_unpacker_open(hw_context *ctx, hw_source *source, hw_text start,
                           const hw_read_options *options, hw_warnings *warnings,
                           hw_unpacker **unpacker);
/* Whether the source gives a sheet, as sheet.h describes. */
bool hw_unpacker_gives_sheet(const hw_unpacker *unpacker);
/* Accepts NULL. */
void hw_unpacker_close(hw_unpacker *unpacker);

#endif

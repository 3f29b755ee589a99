/* Which of the readers a file is for. */
#ifndef HEADWATER_PREVIEW_H
#define HEADWATER_PREVIEW_H

#include "headwater/formats.h"

typedef enum hw_file_kind {
    HW_FILE_POSTS,
    HW_FILE_EDGES,
    HW_FILE_CASCADES,
    HW_FILE_SHARERS
} hw_file_kind;

/* Indexed by the enumeration, and NULL-terminated. */
extern const char *const hw_file_kind_names[];

/* What a file looks like from its start. It notes the format, and a table's headings. `*kind` is
 * edges if it fails, or if nothing tells. */
hw_status hw_file_recognise(hw_context *ctx, hw_text file, const hw_read_options *options,
                            hw_file_kind *kind);

#endif

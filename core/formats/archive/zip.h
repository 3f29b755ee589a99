/* A zip archive. Its directory is at its end, so the packed bytes are held in memory; the files in
 * it are unpacked as they are read, one at a time. */
#ifndef HW_FORMATS_ZIP_H
#define HW_FORMATS_ZIP_H

#include "graph/ids.h"

/* Start zeroed. */
typedef struct hw_zip {
    hw_ids names; /* of the files that are not empty */
    /* private */
    hw_buffer packed;
    struct archive *reader;
    uint32_t *places; /* each file's among all entries */
    size_t place_capacity;
    uint64_t unpacked, max_bytes;
} hw_zip;

/* Reads the rest of `source` after `start`. All that is unpacked counts against `max_bytes`, unless
 * that is 0. Close it after a failure too. */
hw_status hw_zip_open(hw_context *ctx, hw_text start, hw_source source, uint64_t max_bytes,
                      hw_zip *zip);
void hw_zip_close(hw_zip *zip);
/* The bytes of the file with that number in `names`, valid until the next call. */
hw_status hw_zip_file(hw_context *ctx, hw_zip *zip, uint32_t file, hw_source *source);

/* Fails with `invalid_archive`. */
hw_status hw_zip_damaged(hw_context *ctx, const char *cause);

#endif

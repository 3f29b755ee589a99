/* libarchive does the unpacking. Its memory is outside the budget, so what it could be made to take
 * is bounded here: the number of entries, and methods of compression that need large tables. */
#include "formats/archive/zip.h"

#include <archive.h>
#include <archive_entry.h>
#include <assert.h>
#include <errno.h>
#include <locale.h>

#include "formats/text/encoding.h"
#include "formats/text/gunzip.h"
#include "formats/text/signature.h"

enum {
    MOST_ENTRIES = 20000
};

hw_status hw_zip_damaged(hw_context *ctx, const char *cause) {
    return hw_fail(
        ctx, HW_ERR_INVALID, "invalid_archive",
        "The zip archive or workbook is damaged (%.200s). Check that all of it was sent, "
        "and with curl send it by -T or --data-binary.",
        cause);
}

static hw_status fail_as_reader(hw_context *ctx, const hw_zip *zip) {
    if (!zip->reader || archive_errno(zip->reader) == ENOMEM)
        return hw_fail(ctx, HW_ERR_MEMORY, "out_of_memory", "There is no memory left to unzip.");
    const char *cause = archive_error_string(zip->reader);
    return hw_zip_damaged(ctx, cause ? cause : "its directory cannot be read");
}

static hw_status rewind_reader(hw_context *ctx, hw_zip *zip) {
    archive_read_free(zip->reader);
    zip->reader = archive_read_new();
    if (!zip->reader || archive_read_support_format_zip_seekable(zip->reader) != ARCHIVE_OK)
        return fail_as_reader(ctx, zip);
    if (archive_read_open_memory(zip->reader, zip->packed.data, zip->packed.length) != ARCHIVE_OK)
        return hw_zip_damaged(ctx, "it has no directory at its end");
    return HW_OK;
}

/* `*entry` is NULL after the last. A warning is about a name that cannot be converted. */
static hw_status next_entry(hw_context *ctx, hw_zip *zip, struct archive_entry **entry) {
    int result = archive_read_next_header(zip->reader, entry);
    if (result == ARCHIVE_EOF)
        *entry = NULL;
    else if (result < ARCHIVE_WARN)
        return fail_as_reader(ctx, zip);
    return hw_check(ctx);
}

static hw_status list_files(hw_context *ctx, hw_zip *zip) {
    HW_TRY(rewind_reader(ctx, zip));
    for (uint32_t place = 0;; place++) {
        struct archive_entry *entry;
        HW_TRY(next_entry(ctx, zip, &entry));
        if (!entry)
            return HW_OK;
        if (archive_entry_filetype(entry) != AE_IFREG ||
            (archive_entry_size_is_set(entry) && !archive_entry_size(entry)))
            continue;
        const char *name = archive_entry_pathname(entry);
        uint32_t file, known = zip->names.count;
        HW_TRY(hw_reserve(ctx, &zip->places, &zip->place_capacity, (size_t)known + 1,
                          sizeof *zip->places));
        HW_TRY(hw_ids_add(ctx, &zip->names, hw_text_of(name && *name ? name : "?"), &file));
        if (file < known)
            return hw_zip_damaged(ctx, "two of its files have one name");
        zip->places[file] = place;
    }
}

/* An upper bound, from the marks that start the directory's entries. */
static size_t count_entries(hw_text packed) {
    const char *end = packed.data + packed.length;
    size_t count = 0;
    for (const char *at = packed.data; (at = memmem(at, (size_t)(end - at), "PK\1\2", 4)); at++)
        count++;
    return count;
}

hw_status hw_zip_open(hw_context *ctx, hw_text start, hw_source source, uint64_t max_bytes,
                      hw_zip *zip) {
    hw_buffer *packed = &zip->packed;
    *zip = (hw_zip){.packed = {.ctx = ctx}, .max_bytes = max_bytes};
    hw_buffer_append(packed, start.data, start.length);
    if (packed->failed)
        return HW_ERR_MEMORY;
    for (size_t got = 1; got; packed->length += got) {
        HW_TRY(
            hw_reserve(ctx, &packed->data, &packed->capacity, packed->length + HW_CHUNK_BYTES, 1));
        HW_TRY(source.read(ctx, source.state, packed->data + packed->length, HW_CHUNK_BYTES, &got));
        HW_TRY(hw_check(ctx));
    }
    if (count_entries((hw_text){packed->data, packed->length}) > MOST_ENTRIES)
        return hw_fail(ctx, HW_ERR_TOO_LARGE, "body_too_large",
                       "The zip archive has more than %d entries. Send the one file of data.",
                       MOST_ENTRIES);
    /* libarchive gives names in the thread's character set, and drops those that do not fit it. */
    locale_t unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    locale_t before = uselocale(unicode);
    hw_status status = list_files(ctx, zip);
    uselocale(before);
    if (unicode)
        freelocale(unicode);
    return status;
}

void hw_zip_close(hw_zip *zip) {
    archive_read_free(zip->reader);
    hw_ids_clear(&zip->names);
    hw_free(zip->packed.data);
    hw_free(zip->places);
    *zip = (hw_zip){0};
}

static hw_status read_file(hw_context *ctx, void *state, void *into, size_t capacity, size_t *got) {
    hw_zip *zip = state;
    la_ssize_t result = archive_read_data(zip->reader, into, capacity);
    if (result < 0)
        return fail_as_reader(ctx, zip);
    *got = (size_t)result;
    zip->unpacked += *got;
    if (zip->max_bytes && zip->unpacked > zip->max_bytes)
        return hw_refuse_size(ctx, zip->max_bytes, true);
    return hw_check(ctx);
}

hw_status hw_zip_file(hw_context *ctx, hw_zip *zip, uint32_t file, hw_source *source) {
    assert(file < zip->names.count);
    struct archive_entry *entry = NULL;
    HW_TRY(rewind_reader(ctx, zip));
    for (uint32_t place = 0; place <= zip->places[file]; place++) {
        HW_TRY(next_entry(ctx, zip, &entry));
        if (!entry)
            return hw_zip_damaged(ctx, "a file in its directory is missing");
    }
    if (archive_entry_is_encrypted(entry))
        return hw_signature_refuse(ctx, "a zip archive with a password", "Unpack it first.");
    const char *method = archive_format_name(zip->reader);
    if (!method || !(strstr(method, "(deflation)") || strstr(method, "(uncompressed)")))
        return hw_signature_refuse(ctx, "a zip archive packed by a method other than Deflate",
                                   "Unpack it, or zip it again with the usual settings.");
    *source = (hw_source){read_file, zip};
    return HW_OK;
}

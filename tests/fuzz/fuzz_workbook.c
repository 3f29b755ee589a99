/* Zip archives and workbooks. A fuzzer cannot keep a zip's checksums right, so an input that does
 * not start as a zip is cut at its NUL bytes into a workbook's parts, and packed here. Whatever
 * comes out must be text, and a failed allocation must not change it. */
#include <archive.h>
#include <archive_entry.h>
#include <string.h>

#include "headwater/formats.h"
#include "support.h"

static hw_text pack(hw_context *ctx, hw_text parts) {
    static const char *const names[] = {"xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/f",
                                        "xl/t", "xl/s"};
    size_t capacity = parts.length + 4096, used = 0;
    char *packed = hw_scratch(ctx, capacity, 1);
    struct archive *writer = archive_write_new();
    fuzz_require(packed && writer && archive_write_set_format_zip(writer) == ARCHIVE_OK);
    archive_write_zip_set_compression_store(writer);
    archive_write_set_bytes_per_block(writer, 0);
    fuzz_require(archive_write_open_memory(writer, packed, capacity, &used) == ARCHIVE_OK);
    for (size_t i = 0, at = 0; i < sizeof names / sizeof *names && at < parts.length; i++) {
        size_t length = strnlen(parts.data + at, parts.length - at);
        struct archive_entry *entry = archive_entry_new();
        archive_entry_set_pathname(entry, names[i]);
        archive_entry_set_filetype(entry, AE_IFREG);
        archive_entry_set_size(entry, (la_int64_t)length);
        fuzz_require(archive_write_header(writer, entry) == ARCHIVE_OK);
        archive_write_data(writer, parts.data + at, length);
        archive_entry_free(entry);
        at += length + 1;
    }
    archive_write_free(writer);
    return (hw_text){packed, used};
}

void fuzz_one(hw_context *ctx, hw_text input) {
    hw_read_options options = {.max_bytes = 1 << 17, .sheet = input.length % 8 ? NULL : "2"};
    hw_text file = input.length >= 2 && memcmp(input.data, "PK", 2) == 0 ? input : pack(ctx, input),
            text;
    hw_warnings warnings = {0};
    if (!fuzz_passed(ctx, hw_body_decode(ctx, file, &options, &text, &warnings)))
        return;
    fuzz_require(!memchr(text.data, 0, text.length));
    /* One allocation fails, chosen by the input's length. */
    ctx->memory->fail_countdown = 1 + (long)(input.length % 128);
    hw_text again;
    hw_status status = hw_body_decode(ctx, file, &options, &again, &warnings);
    ctx->memory->fail_countdown = 0;
    fuzz_require(status == HW_ERR_MEMORY || (status == HW_OK && hw_text_compare(text, again) == 0));
}

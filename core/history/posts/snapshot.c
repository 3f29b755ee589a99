/* A history's imports as stored. Records are written a field at a time, as arrays. */
#include <math.h>

#include "graph/snapshot_ids.h"
#include "history/posts/imports.h"

typedef struct field {
    size_t offset, size;
} field;

#define FIELD(type, name)                                                                          \
    { offsetof(type, name), sizeof((type *)0)->name }

/* Each list ends with a size of 0. */
static const field POST_FIELDS[] = {FIELD(hw_post, key),
                                    FIELD(hw_post, parent),
                                    FIELD(hw_post, text),
                                    FIELD(hw_post, time),
                                    FIELD(hw_post, span),
                                    FIELD(hw_post, id),
                                    FIELD(hw_post, handle),
                                    FIELD(hw_post, cascade),
                                    FIELD(hw_post, links[0]),
                                    FIELD(hw_post, links[1]),
                                    FIELD(hw_post, links[2]),
                                    FIELD(hw_post, signature),
                                    FIELD(hw_post, strings),
                                    FIELD(hw_post, kind),
                                    FIELD(hw_post, flags),
                                    FIELD(hw_post, site),
                                    {0, 0}};
static const field CASCADE_FIELDS[] = {FIELD(hw_imported_cascade, digest),
                                       FIELD(hw_imported_cascade, label),
                                       FIELD(hw_imported_cascade, link),
                                       FIELD(hw_imported_cascade, borrowed),
                                       {0, 0}};
static const field REPORT_FIELDS[] = {
    FIELD(hw_import_report, serial),     FIELD(hw_import_report, created_at),
    FIELD(hw_import_report, posts),      FIELD(hw_import_report, new_posts),
    FIELD(hw_import_report, accounts),   FIELD(hw_import_report, cascades),
    FIELD(hw_import_report, lone_posts), {0, 0}};

enum {
    BLOCK = 512 /* structs whose fields are written together */
};

static void encode_structs(hw_encoder *encoder, const void *items, size_t count, size_t size,
                           const field *fields) {
    uint64_t column[BLOCK];
    for (size_t first = 0; first < count; first += BLOCK) {
        size_t length = count - first < BLOCK ? count - first : BLOCK;
        for (const field *part = fields; part->size; part++) {
            for (size_t i = 0; i < length; i++)
                memcpy((char *)column + i * part->size,
                       (const char *)items + (first + i) * size + part->offset, part->size);
            hw_encode_array(encoder, column, length, part->size);
        }
    }
}

static void decode_block(hw_decoder *decoder, void *items, size_t count, size_t size,
                         const field *fields) {
    uint64_t column[BLOCK];
    for (const field *part = fields; part->size; part++) {
        hw_decode_into(decoder, column, count, part->size);
        for (size_t i = 0; decoder->status == HW_OK && i < count; i++)
            memcpy((char *)items + i * size + part->offset, (char *)column + i * part->size,
                   part->size);
    }
}

/* The array grows as it is read, so a false count costs no memory. */
static void *decode_structs(hw_decoder *decoder, size_t count, size_t size, const field *fields) {
    char *items = NULL;
    size_t capacity = 0;
    for (size_t first = 0; first < count && decoder->status == HW_OK; first += BLOCK) {
        size_t length = count - first < BLOCK ? count - first : BLOCK;
        decoder->status = hw_reserve(decoder->ctx, &items, &capacity, first + length, size);
        if (decoder->status == HW_OK)
            decode_block(decoder, items + first * size, length, size, fields);
    }
    if (decoder->status == HW_OK)
        decoder->status = hw_history_trim(decoder->ctx, &items, count, size);
    return items;
}

static void encode_import(hw_encoder *encoder, const hw_import *import) {
    const hw_import_report *report = &import->report;
    hw_encode_string(encoder, report->id);
    hw_encode_string(encoder, report->format);
    for (size_t i = 0; i < HW_POST_COLUMNS; i++)
        hw_encode_string(encoder, report->columns[i]);
    encode_structs(encoder, report, 1, sizeof *report, REPORT_FIELDS);
    hw_encode_u32(encoder, HW_SKIP_REASONS);
    hw_encode_array(encoder, report->skipped, HW_SKIP_REASONS, sizeof *report->skipped);
    hw_encode_u32(encoder, import->by_id);
    hw_encode_u32(encoder, import->count);
    hw_encode_array(encoder, import->records, import->count, sizeof *import->records);
}

void hw_imports_encode(hw_encoder *encoder, const hw_imports *imports) {
    const hw_posts *posts = imports->posts;
    hw_encode_ids(encoder, &posts->names);
    hw_encode_ids(encoder, &posts->topics);
    hw_encode_u32(encoder, posts->pool_used);
    hw_encode_array(encoder, posts->pool, posts->pool_used, 1);
    hw_encode_u32(encoder, posts->signature_count);
    hw_encode_array(encoder, posts->signatures,
                    (size_t)posts->signature_count * HW_SIGNATURE_HASHES, sizeof(uint16_t));
    hw_encode_u32(encoder, posts->count);
    encode_structs(encoder, posts->items, posts->count, sizeof *posts->items, POST_FIELDS);
    hw_encode_ids(encoder, &imports->ids);
    encode_structs(encoder, imports->cascades, imports->ids.count, sizeof *imports->cascades,
                   CASCADE_FIELDS);
    hw_encode_array(encoder, imports->cascade, posts->count, sizeof *imports->cascade);
    hw_encode_array(encoder, imports->sharer, posts->count, sizeof *imports->sharer);
    hw_encode_u32(encoder, imports->count);
    for (uint32_t i = 0; i < imports->count; i++)
        encode_import(encoder, &imports->items[i]);
}

static bool is_below(uint32_t number, uint32_t count) {
    return number == HW_NO_NODE || number < count;
}

static bool post_is_sound(const hw_posts *posts, const hw_post *post) {
    bool sound = post->key && !(fabs(post->time) >= HW_END_OF_TIME) && post->span >= 0 &&
                 post->span < HW_END_OF_TIME && post->kind <= HW_POST_REPLY &&
                 is_below(post->id, posts->names.count) &&
                 is_below(post->handle, posts->names.count) &&
                 is_below(post->cascade, posts->topics.count) &&
                 is_below(post->signature, posts->signature_count);
    for (size_t i = 0; i < HW_POST_LINKS; i++)
        sound &= is_below(post->links[i], posts->topics.count);
    size_t at = post->strings;
    for (size_t string = 0; sound && string < 3; string++) {
        const char *end =
            at < posts->pool_used ? memchr(posts->pool + at, 0, posts->pool_used - at) : NULL;
        sound = end != NULL;
        at = sound ? (size_t)(end - posts->pool) + 1 : at;
    }
    return sound;
}

static void decode_posts(hw_decoder *decoder, hw_posts *posts) {
    hw_decode_ids(decoder, &posts->names);
    hw_decode_ids(decoder, &posts->topics);
    posts->pool_used = hw_decode_u32(decoder);
    posts->pool = hw_decode_array(decoder, posts->pool_used, 1);
    posts->signature_count = hw_decode_u32(decoder);
    posts->signatures = hw_decode_array(
        decoder, (uint64_t)posts->signature_count * HW_SIGNATURE_HASHES, sizeof(uint16_t));
    posts->count = hw_decode_u32(decoder);
    hw_decode_require(decoder, posts->count <= HW_MOST_SHARES, "count of posts");
    posts->items = decode_structs(decoder, posts->count, sizeof *posts->items, POST_FIELDS);
    for (uint32_t i = 0; i < posts->count && decoder->status == HW_OK; i++)
        hw_decode_require(decoder, post_is_sound(posts, &posts->items[i]), "post");
}

static void decode_cascades(hw_decoder *decoder, hw_imports *imports) {
    const hw_posts *posts = imports->posts;
    hw_decode_ids(decoder, &imports->ids);
    imports->cascades =
        decode_structs(decoder, imports->ids.count, sizeof *imports->cascades, CASCADE_FIELDS);
    imports->cascade = hw_decode_array(decoder, posts->count, sizeof *imports->cascade);
    imports->sharer = hw_decode_array(decoder, posts->count, sizeof *imports->sharer);
    if (decoder->status != HW_OK)
        return;
    bool sound = true;
    for (uint32_t i = 0; i < imports->ids.count; i++)
        sound &= is_below(imports->cascades[i].label, posts->count) &&
                 is_below(imports->cascades[i].link, posts->topics.count);
    for (uint32_t i = 0; i < posts->count; i++)
        sound &= is_below(imports->cascade[i], imports->ids.count);
    hw_decode_require(decoder, sound, "cascade of posts");
}

static void decode_import(hw_decoder *decoder, uint32_t records, hw_import *import) {
    hw_import_report *report = &import->report;
    hw_decode_string(decoder, report->id, sizeof report->id);
    hw_decode_string(decoder, report->format, sizeof report->format);
    for (size_t i = 0; i < HW_POST_COLUMNS; i++)
        hw_decode_string(decoder, report->columns[i], sizeof report->columns[i]);
    decode_block(decoder, report, 1, sizeof *report, REPORT_FIELDS);
    uint32_t reasons = hw_decode_u32(decoder);
    if (hw_decode_require(decoder, reasons <= HW_SKIP_REASONS, "count of reasons"))
        hw_decode_into(decoder, report->skipped, reasons, sizeof *report->skipped);
    import->by_id = hw_decode_u32(decoder) != 0;
    import->count = hw_decode_u32(decoder);
    import->records = hw_decode_array(decoder, import->count, sizeof *import->records);
    hw_decode_require(decoder, fabs(report->created_at) < HW_END_OF_TIME, "time of an import");
    for (uint32_t i = 0; i < import->count && decoder->status == HW_OK; i++)
        hw_decode_require(decoder, import->records[i] < records, "import");
}

hw_imports *hw_imports_decode(hw_decoder *decoder) {
    hw_imports *imports = hw_imports_create(decoder->ctx);
    if (imports)
        imports->posts = hw_posts_create(decoder->ctx);
    if (!imports || !imports->posts) {
        decoder->status = HW_ERR_MEMORY;
        return imports;
    }
    decode_posts(decoder, imports->posts);
    decode_cascades(decoder, imports);
    uint32_t count = hw_decode_u32(decoder);
    size_t capacity = 0;
    while (imports->count < count && decoder->status == HW_OK) {
        decoder->status = hw_reserve(decoder->ctx, &imports->items, &capacity,
                                     (size_t)imports->count + 1, sizeof *imports->items);
        if (decoder->status != HW_OK)
            break;
        hw_import *import = &imports->items[imports->count++];
        *import = (hw_import){0};
        decode_import(decoder, imports->posts->count, import);
    }
    return imports;
}

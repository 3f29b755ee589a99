/* The posts that store format 2 kept inside a history's snapshot, read once for the upgrade. It
 * kept each distinct record once, and for each import a list of them. */
#include <math.h>

#include "base/random.h"
#include "graph/snapshot_ids.h"
#include "headwater/links.h"
#include "headwater/regroup.h"
#include "history/combine.h"
#include "history/posts/table.h"
#include "history/snapshot.h"

enum {
    VERSION = 2,
    LINKS = 3,
    SIGNATURE_HASHES = 64,
    FLAGS = 31,
    MOST_SALTS = 256,
    BLOCK = 512 /* structs whose fields were written together */
};

typedef struct old_post {
    uint64_t key, parent, text;
    double time;
    float span;
    uint32_t id, handle, cascade, links[LINKS], signature;
    uint32_t strings; /* its id, address and label in the pool, each ended by a NUL */
    uint8_t kind, flags, site;
} old_post;

typedef struct old_cascade {
    uint64_t digest; /* if the history's cascade of that id has another, it was sent by hand */
    uint32_t label, link;
    uint8_t borrowed; /* so it was */
} old_cascade;

typedef struct old_posts {
    hw_ids topics, cascade_ids;
    char *pool;
    uint32_t pool_used, count;
    old_post *items;
    old_cascade *cascades;
    uint32_t *cascade; /* for each record, among `cascade_ids` */
    uint32_t *roots;   /* for each of those, its records that have no parent */
    hw_map unsalted;   /* for a key that was salted, a record that has it */
    hw_buffer links;
} old_posts;

typedef struct field {
    size_t offset, size;
} field;

#define FIELD(type, name)                                                                          \
    { offsetof(type, name), sizeof((type *)0)->name }

/* Each list ends with a size of 0. */
static const field POST_FIELDS[] = {FIELD(old_post, key),
                                    FIELD(old_post, parent),
                                    FIELD(old_post, text),
                                    FIELD(old_post, time),
                                    FIELD(old_post, span),
                                    FIELD(old_post, id),
                                    FIELD(old_post, handle),
                                    FIELD(old_post, cascade),
                                    FIELD(old_post, links[0]),
                                    FIELD(old_post, links[1]),
                                    FIELD(old_post, links[2]),
                                    FIELD(old_post, signature),
                                    FIELD(old_post, strings),
                                    FIELD(old_post, kind),
                                    FIELD(old_post, flags),
                                    FIELD(old_post, site),
                                    {0, 0}};
static const field CASCADE_FIELDS[] = {FIELD(old_cascade, digest),
                                       FIELD(old_cascade, label),
                                       FIELD(old_cascade, link),
                                       FIELD(old_cascade, borrowed),
                                       {0, 0}};
static const field REPORT_FIELDS[] = {
    FIELD(hw_import_report, serial),     FIELD(hw_import_report, created_at),
    FIELD(hw_import_report, posts),      FIELD(hw_import_report, new_posts),
    FIELD(hw_import_report, accounts),   FIELD(hw_import_report, cascades),
    FIELD(hw_import_report, lone_posts), {0, 0}};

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
    return items;
}

static bool is_below(uint32_t number, uint32_t count) {
    return number == HW_NO_NODE || number < count;
}

static bool post_is_sound(const old_posts *old, const hw_ids *names, const old_post *post) {
    bool sound = post->key && !(fabs(post->time) >= HW_END_OF_TIME) && post->span >= 0 &&
                 post->span < HW_END_OF_TIME && post->kind <= HW_POST_REPLY &&
                 post->site <= HW_SITE_BLUESKY && is_below(post->id, names->count) &&
                 is_below(post->handle, names->count) && is_below(post->cascade, old->topics.count);
    for (size_t i = 0; i < LINKS; i++)
        sound &= is_below(post->links[i], old->topics.count);
    size_t at = post->strings;
    for (size_t string = 0; sound && string < 3; string++) {
        const char *end =
            at < old->pool_used ? memchr(old->pool + at, 0, old->pool_used - at) : NULL;
        sound = end != NULL;
        at = sound ? (size_t)(end - old->pool) + 1 : at;
    }
    return sound;
}

static void decode_posts(hw_decoder *decoder, hw_ids *names, old_posts *old) {
    hw_decode_ids(decoder, names);
    hw_decode_ids(decoder, &old->topics);
    old->pool_used = hw_decode_u32(decoder);
    old->pool = hw_decode_array(decoder, old->pool_used, 1);
    uint64_t signatures = hw_decode_u32(decoder);
    hw_free(hw_decode_array(decoder, signatures * SIGNATURE_HASHES, sizeof(uint16_t)));
    old->count = hw_decode_u32(decoder);
    hw_decode_require(decoder, old->count <= HW_MOST_SHARES, "count of posts");
    old->items = decode_structs(decoder, old->count, sizeof *old->items, POST_FIELDS);
    hw_decode_ids(decoder, &old->cascade_ids);
    old->cascades =
        decode_structs(decoder, old->cascade_ids.count, sizeof *old->cascades, CASCADE_FIELDS);
    old->cascade = hw_decode_array(decoder, old->count, sizeof *old->cascade);
    hw_free(hw_decode_array(decoder, old->count, sizeof(uint64_t))); /* hashes of their sharers */
    for (uint32_t i = 0; i < old->count && decoder->status == HW_OK; i++)
        hw_decode_require(decoder,
                          post_is_sound(old, names, &old->items[i]) &&
                              is_below(old->cascade[i], old->cascade_ids.count),
                          "post");
}

static uint64_t plain_key(const old_posts *old, uint32_t record) {
    return hw_post_hash(hw_text_of(old->pool + old->items[record].strings), 0);
}

/* Format 2 kept apart files that each number from 1 by adding a small salt to their keys. */
static hw_status survey(hw_context *ctx, old_posts *old) {
    old->roots = hw_alloc_zero(ctx, old->cascade_ids.count, sizeof *old->roots);
    if (!old->roots)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < old->count; i++) {
        const old_post *post = &old->items[i];
        if (!post->parent && old->cascade[i] != HW_NO_NODE)
            old->roots[old->cascade[i]]++;
        uint64_t plain = plain_key(old, i), salt = 1;
        if (plain == post->key || !old->pool[post->strings] || !(post->key & 1))
            continue;
        while (salt <= MOST_SALTS && (hw_mix(plain + salt) | 1) != post->key)
            salt++;
        if (salt > MOST_SALTS)
            continue;
        if (old->unsalted.count == old->unsalted.room)
            HW_TRY(hw_map_reserve(ctx, &old->unsalted, 2 * old->unsalted.count + 64));
        hw_map_add(&old->unsalted, post->key, i);
    }
    return hw_check(ctx);
}

static uint64_t without_salt(const old_posts *old, uint64_t key) {
    uint32_t record = hw_map_get(&old->unsalted, key);
    return record == HW_MAP_ABSENT ? key : plain_key(old, record);
}

static hw_text links_of(old_posts *old, const old_post *post) {
    old->links.length = 0;
    for (size_t i = 0; i < LINKS && post->links[i] != HW_NO_NODE; i++) {
        hw_text link = hw_ids_text(&old->topics, post->links[i]);
        if (!memchr(link.data, '\n', link.length))
            hw_buffer_format(&old->links, "https://%.*s\n%.*s\n", (int)link.length, link.data,
                             (int)link.length, link.data);
    }
    return (hw_text){old->links.data, old->links.length};
}

/* Adds an import's reading of an old record. */
static hw_status add_reading(hw_context *ctx, old_posts *old, uint32_t record, uint32_t serial,
                             hw_former_posts *former) {
    static const char *const platforms[] = {"", "x", "bluesky"};
    const old_post *from = &old->items[record];
    hw_posts *posts = former->posts;
    hw_post_strings strings = {.id = hw_text_of(old->pool + from->strings),
                               .links = links_of(old, from)};
    strings.url = hw_text_of(strings.id.data + strings.id.length + 1);
    hw_text label = hw_text_of(strings.url.data + strings.url.length + 1);
    hw_text cascade = hw_posts_spell(&old->cascade_ids, old->cascade[record]);
    if (cascade.length && !from->parent && old->roots[old->cascade[record]] > 1)
        strings.bond = cascade;
    hw_link link;
    if (hw_link_read(strings.url, &link) == HW_LINK_MESSAGE ||
        (from->kind != HW_POST_RESHARE && hw_link_of_post(platforms[from->site], (hw_text){0},
                                                          strings.id, &link) == HW_LINK_MESSAGE))
        strings.address = link.text;
    hw_post post = {without_salt(old, from->key),
                    without_salt(old, from->parent),
                    from->text,
                    from->time,
                    from->span,
                    from->id,
                    from->handle,
                    .followers = HW_NO_NODE,
                    .file = serial,
                    .place = record,
                    .flags = (from->flags & FLAGS) | HW_POST_FORMAT_2,
                    .kind = from->kind};
    post.flags |= label.length ? HW_POST_CUT : 0;
    if (strings.id.length >= HW_LEAST_WIDE_ID || post.key != hw_post_hash(strings.id, 0))
        post.flags |= HW_POST_WIDE_ID;
    HW_TRY(hw_posts_number(ctx, &posts->topics, hw_text_of(platforms[from->site]), &post.platform));
    HW_TRY(hw_posts_number(ctx, &posts->topics, hw_posts_spell(&old->topics, from->cascade),
                           &post.cascade));
    HW_TRY(hw_posts_number(ctx, &posts->texts, label, &post.words));
    HW_TRY(old->links.failed ? HW_ERR_MEMORY
                             : hw_posts_add_strings(ctx, posts, strings, &post.strings));
    HW_TRY(hw_reserve(ctx, &posts->former, &posts->former_capacity, (size_t)posts->count + 1,
                      sizeof *posts->former));
    posts->former[posts->count] =
        cascade.length ? hw_history_find(former->history, cascade) : HW_NO_NODE;
    return hw_posts_add(ctx, posts, &post);
}

static void decode_report(hw_decoder *decoder, hw_import_report *report) {
    *report = (hw_import_report){.first_time = NAN, .last_time = NAN};
    hw_decode_string(decoder, report->id, sizeof report->id);
    hw_decode_string(decoder, report->format, sizeof report->format);
    for (size_t i = 0; i < HW_POST_COLUMNS; i++)
        hw_decode_string(decoder, report->columns[i], sizeof report->columns[i]);
    decode_block(decoder, report, 1, sizeof *report, REPORT_FIELDS);
    uint32_t reasons = hw_decode_u32(decoder);
    if (hw_decode_require(decoder, reasons <= HW_SKIP_REASONS, "count of reasons"))
        hw_decode_into(decoder, report->skipped, reasons, sizeof *report->skipped);
    hw_decode_require(decoder, fabs(report->created_at) < HW_END_OF_TIME, "time of an import");
}

static void decode_import(hw_decoder *decoder, old_posts *old, hw_former_posts *former) {
    hw_former_import *import = &former->imports[former->import_count++];
    *import = (hw_former_import){0};
    hw_import_report *report = &import->report;
    decode_report(decoder, report);
    uint64_t before = former->import_count > 1 ? import[-1].report.serial : 0;
    hw_decode_require(decoder, report->serial > before && report->serial <= INT32_MAX, "import");
    import->by_id = hw_decode_u32(decoder) != 0;
    uint32_t count = hw_decode_u32(decoder);
    uint32_t *records = hw_decode_array(decoder, count, sizeof *records);
    for (uint32_t i = 0; i < count && decoder->status == HW_OK; i++) {
        if (!hw_decode_require(decoder, records[i] < old->count, "import"))
            break;
        decoder->status =
            add_reading(decoder->ctx, old, records[i], (uint32_t)report->serial, former);
        if (decoder->status != HW_OK)
            break;
        import->readings++;
        const hw_post *post = &former->posts->items[former->posts->count - 1];
        if (post->flags & HW_POST_NAMED)
            continue;
        import->fingerprint =
            (int64_t)((uint64_t)import->fingerprint + hw_post_print(former->posts, post));
        report->first_time = fmin(report->first_time, post->time);
        report->last_time = fmax(report->last_time, post->time);
    }
    hw_free(records);
}

static uint64_t digest_of(const hw_history *history, uint32_t cascade) {
    uint64_t digest = history->source[cascade] >= HW_SOURCE_MISSING ? history->source[cascade] : 0;
    uint32_t first = history->start[cascade];
    for (uint32_t share = first; share < history->start[cascade + 1]; share++) {
        uint64_t time = 0;
        if (history->time && !isnan(history->time[share]))
            memcpy(&time, &history->time[share], sizeof time);
        uint32_t via = hw_history_via(history, share);
        digest = hw_mix(digest + time) + (via == HW_NO_NODE ? 0 : via - first + 1);
        digest = hw_post_hash(hw_ids_text(&history->accounts, history->account[share]), digest);
    }
    return digest;
}

static void append_note(const old_posts *old, const old_cascade *made, hw_buffer *notes) {
    if (made->label < old->count) {
        const char *string = old->pool + old->items[made->label].strings;
        string += strlen(string) + 1;
        hw_buffer_string(notes, string + strlen(string) + 1);
    }
    hw_buffer_append(notes, "", 1);
    hw_text link =
        hw_posts_spell(&old->topics, made->link < old->topics.count ? made->link : HW_NO_NODE);
    hw_buffer_append(notes, link.data, link.length);
}

/* Gives cascades their notes, and those that imports made an origin, which regrouping corrects. */
static hw_status mark_imported(hw_context *ctx, const old_posts *old, hw_history *history) {
    hw_buffer notes = {.ctx = ctx};
    history->note_start =
        hw_alloc_zero(ctx, (size_t)history->count + 1, sizeof *history->note_start);
    for (uint32_t cascade = 0; history->note_start && cascade < history->count; cascade++) {
        uint32_t made = hw_ids_find(&old->cascade_ids, hw_ids_text(&history->names, cascade));
        if (made != HW_NO_NODE)
            append_note(old, &old->cascades[made], &notes);
        if (made != HW_NO_NODE && !old->cascades[made].borrowed &&
            old->cascades[made].digest == digest_of(history, cascade))
            history->origin[cascade] = HW_ORIGIN_GROUPED;
        history->note_start[cascade + 1] = notes.length;
    }
    hw_buffer_append(&notes, "", 1);
    history->notes = notes.data;
    return history->note_start && !notes.failed ? HW_OK : HW_ERR_MEMORY;
}

static void decode_imports(hw_decoder *decoder, hw_former_posts *former) {
    hw_context *ctx = decoder->ctx;
    old_posts old = {.links = {.ctx = ctx}};
    former->posts = hw_posts_create(ctx);
    if (!former->posts) {
        decoder->status = HW_ERR_MEMORY;
        return;
    }
    decode_posts(decoder, &former->posts->names, &old);
    if (decoder->status == HW_OK)
        decoder->status = survey(ctx, &old);
    if (decoder->status == HW_OK)
        decoder->status = mark_imported(ctx, &old, former->history);
    uint32_t count = hw_decode_u32(decoder);
    for (size_t capacity = 0; former->import_count < count && decoder->status == HW_OK;) {
        decoder->status = hw_reserve(ctx, &former->imports, &capacity,
                                     (size_t)former->import_count + 1, sizeof *former->imports);
        if (decoder->status == HW_OK)
            decode_import(decoder, &old, former);
    }
    hw_ids_clear(&old.topics);
    hw_ids_clear(&old.cascade_ids);
    hw_map_free(&old.unsalted);
    void *blocks[] = {old.pool, old.items, old.cascades, old.cascade, old.roots, old.links.data};
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++)
        hw_free(blocks[i]);
}

hw_status hw_former_posts_decode(hw_context *ctx, hw_source source, hw_former_posts *former) {
    former->history = hw_history_create(ctx);
    if (!former->history)
        return HW_ERR_MEMORY;
    hw_decoder decoder;
    hw_decode_begin(&decoder, ctx, source, HW_HISTORY_TAG, VERSION);
    hw_history_decode_cascades(&decoder, former->history);
    if (decoder.version == VERSION && hw_decode_u32(&decoder))
        decode_imports(&decoder, former);
    return hw_decode_finish(&decoder);
}

static hw_status arrange(hw_context *ctx, const hw_history *before, const hw_history *flat,
                         hw_history **history) {
    uint32_t *order = hw_scratch(ctx, flat->count, sizeof *order), count = 0;
    if (!order)
        return HW_ERR_MEMORY;
    for (uint32_t cascade = 0; cascade < before->count; cascade++) {
        uint32_t now = hw_history_find(flat, hw_ids_text(&before->names, cascade));
        if (now != HW_NO_NODE)
            order[count++] = now;
    }
    for (uint32_t cascade = 0; cascade < flat->count; cascade++)
        if (hw_history_find(before, hw_ids_text(&flat->names, cascade)) == HW_NO_NODE)
            order[count++] = cascade;
    return hw_history_combine(ctx, (hw_history_part){flat, .order = order}, (hw_history_part){0},
                              history);
}

hw_status hw_former_posts_arrange(hw_context *ctx, const hw_former_posts *former,
                                  hw_history *regrouped, hw_history **history) {
    hw_history *flat = NULL;
    *history = NULL;
    HW_TRY(hw_history_fold(ctx, regrouped, &flat));
    hw_status status = arrange(ctx, former->history, flat, history);
    hw_history_release(flat);
    return status;
}

void hw_former_posts_clear(hw_former_posts *former) {
    hw_history_release(former->history);
    hw_posts_release(former->posts);
    hw_free(former->imports);
    *former = (hw_former_posts){0};
}

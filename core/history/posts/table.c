#include "history/posts/table.h"

#include <assert.h>
#include <math.h>
#include <xxhash.h>

#include "history/archive.h"

const char *const hw_post_kind_names[] = {"original", "reshare", "quote", "reply"};
const char *const hw_post_column_names[] = {"account", "time", "post", "parent",
                                            "via",     "link", "text", "cascade"};
const char *const hw_skip_reason_names[] = {
    "reply", "duplicate", "no_account", "not_a_post", "id_too_long", "too_many_cells", "erased"};

enum {
    STRINGS = 6,      /* in an hw_post_strings */
    LENGTH_BYTES = 5, /* the most that the length of one takes */
    FIXED_BYTES = 43  /* of a stored record, before its strings */
};

/* The pool starts with the strings of a record that has none. */
hw_posts *hw_posts_create(hw_context *ctx) {
    hw_posts *posts = hw_alloc_zero(ctx, 1, sizeof *posts);
    char *pool = posts ? hw_alloc_zero(ctx, STRINGS, 1) : NULL;
    if (!pool) {
        hw_free(posts);
        return NULL;
    }
    atomic_init(&posts->references, 1);
    posts->pool = pool;
    posts->pool_capacity = posts->pool_used = STRINGS;
    posts->report.first_time = posts->report.last_time = NAN;
    return posts;
}

hw_posts *hw_posts_retain(hw_posts *posts) {
    atomic_fetch_add(&posts->references, 1);
    return posts;
}

void hw_posts_release(hw_posts *posts) {
    if (!posts || atomic_fetch_sub(&posts->references, 1) != 1)
        return;
    hw_free(posts->items);
    hw_free(posts->pool);
    hw_free(posts->former);
    hw_ids_clear(&posts->names);
    hw_ids_clear(&posts->topics);
    hw_ids_clear(&posts->texts);
    hw_free(posts);
}

hw_post hw_post_blank(void) {
    return (hw_post){.time = NAN,
                     .id = HW_NO_NODE,
                     .handle = HW_NO_NODE,
                     .platform = HW_NO_NODE,
                     .cascade = HW_NO_NODE,
                     .words = HW_NO_NODE,
                     .followers = HW_NO_NODE};
}

hw_status hw_posts_add(hw_context *ctx, hw_posts *posts, const hw_post *post) {
    assert(post->key && post->strings < posts->pool_used);
    if (posts->count == HW_MOST_SHARES)
        return hw_history_refuse_size(ctx);
    HW_TRY(hw_reserve(ctx, &posts->items, &posts->capacity, (size_t)posts->count + 1,
                      sizeof *posts->items));
    posts->items[posts->count++] = *post;
    return HW_OK;
}

hw_status hw_posts_number(hw_context *ctx, hw_ids *table, hw_text text, uint32_t *number) {
    *number = HW_NO_NODE;
    return text.length ? hw_ids_add(ctx, table, text, number) : HW_OK;
}

/* A string is its length, seven bits a byte with the lowest first, and then its bytes. */
static char *put_length(char *at, size_t length) {
    for (; length >= 0x80; length >>= 7)
        *at++ = (char)(length | 0x80);
    *at++ = (char)length;
    return at;
}

static bool take_string(hw_text *rest, hw_text *string) {
    size_t length = 0, at = 0;
    for (bool more = true; more; at++) {
        if (at == rest->length || at == LENGTH_BYTES)
            return false;
        length |= (size_t)(rest->data[at] & 0x7F) << 7 * at;
        more = rest->data[at] & 0x80;
    }
    if (length > rest->length - at)
        return false;
    *string = (hw_text){rest->data + at, length};
    *rest = (hw_text){string->data + length, rest->length - at - length};
    return true;
}

static bool take_strings(hw_text *rest, hw_post_strings *strings) {
    return take_string(rest, &strings->id) && take_string(rest, &strings->url) &&
           take_string(rest, &strings->address) && take_string(rest, &strings->links) &&
           take_string(rest, &strings->sketch) && take_string(rest, &strings->bond);
}

hw_status hw_posts_add_strings(hw_context *ctx, hw_posts *posts, hw_post_strings strings,
                               uint32_t *place) {
    hw_text all[STRINGS] = {strings.id,    strings.url,    strings.address,
                            strings.links, strings.sketch, strings.bond};
    size_t end = posts->pool_used, offsets[STRINGS];
    for (size_t i = 0; i < STRINGS; i++) {
        end += LENGTH_BYTES + all[i].length;
        offsets[i] = (uintptr_t)all[i].data - (uintptr_t)posts->pool;
    }
    if (end > UINT32_MAX)
        return hw_fail(ctx, HW_ERR_TOO_LARGE, "body_too_large",
                       "One change can touch at most 4 GiB of ids, addresses and links. Send the "
                       "posts in several files.");
    HW_TRY(hw_reserve(ctx, &posts->pool, &posts->pool_capacity, end, 1));
    char *at = posts->pool + posts->pool_used;
    for (size_t i = 0; i < STRINGS; i++) {
        at = put_length(at, all[i].length);
        if (all[i].length)
            memcpy(at, offsets[i] < posts->pool_used ? posts->pool + offsets[i] : all[i].data,
                   all[i].length);
        at += all[i].length;
    }
    *place = posts->pool_used;
    posts->pool_used = (uint32_t)(at - posts->pool);
    return HW_OK;
}

/* The pool from a record's strings on. */
static hw_text pool_from(const hw_posts *posts, uint32_t post) {
    assert(post < posts->count);
    uint32_t start = posts->items[post].strings;
    return (hw_text){posts->pool + start, posts->pool_used - start};
}

hw_post_strings hw_posts_strings(const hw_posts *posts, uint32_t post) {
    hw_text rest = pool_from(posts, post);
    hw_post_strings strings = {0};
    take_strings(&rest, &strings);
    return strings;
}

static bool take_line(hw_text *rest, hw_text *line) {
    const char *end = rest->length ? memchr(rest->data, '\n', rest->length) : NULL;
    if (!end)
        return false;
    *line = (hw_text){rest->data, (size_t)(end - rest->data)};
    *rest = (hw_text){end + 1, rest->length - line->length - 1};
    return true;
}

bool hw_post_next_link(hw_text *links, hw_text *given, hw_text *compared) {
    return take_line(links, given) && take_line(links, compared);
}

uint64_t hw_post_hash(hw_text text, uint64_t seed) {
    const char *bytes = text.length ? text.data : "";
    uint64_t hash =
        seed ? XXH3_64bits_withSeed(bytes, text.length, seed) : XXH3_64bits(bytes, text.length);
    return hash ? hash : 1;
}

uint64_t hw_post_print(const hw_posts *posts, const hw_post *post) {
    uint32_t name = post->id == HW_NO_NODE ? post->handle : post->id;
    return hw_post_hash(hw_posts_spell(&posts->names, name), post->key);
}

hw_text hw_post_label(hw_text text, char room[HW_LABEL_BYTES]) {
    static const char ellipsis[] = "…";
    size_t length = 0, at = 0;
    text = hw_text_trim(text);
    for (; at < text.length && length < HW_LABEL_BYTES; at++) {
        if ((unsigned char)text.data[at] > ' ')
            room[length++] = text.data[at];
        else if (length && room[length - 1] != ' ')
            room[length++] = ' ';
    }
    if (at == text.length)
        return (hw_text){room, length};
    length -= sizeof ellipsis - 1;
    while (length && (room[length] & 0xC0) == 0x80)
        length--;
    memcpy(room + length, ellipsis, sizeof ellipsis - 1);
    return (hw_text){room, length + sizeof ellipsis - 1};
}

static char *put_number(char *at, uint64_t value, size_t bytes) {
    value = htole64(value);
    return (char *)memcpy(at, &value, bytes) + bytes;
}

static uint64_t take_number(hw_text *rest, size_t bytes) {
    uint64_t value = 0;
    memcpy(&value, rest->data, bytes);
    *rest = (hw_text){rest->data + bytes, rest->length - bytes};
    return le64toh(value);
}

void hw_post_encode(const hw_posts *posts, uint32_t post, hw_text name, hw_buffer *out) {
    const hw_post *record = &posts->items[post];
    double seconds = isnan(record->time) ? NAN : record->time;
    uint64_t time;
    uint32_t span;
    memcpy(&time, &seconds, sizeof time);
    memcpy(&span, &record->span, sizeof span);
    char fixed[FIXED_BYTES], *at = fixed;
    at = put_number(put_number(at, record->parent, 8), record->text, 8);
    at = put_number(put_number(at, time, 8), span, 4);
    at = put_number(put_number(at, record->file, 4), record->place, 4);
    at = put_number(put_number(at, record->followers, 4), record->flags, 2);
    put_number(at, record->kind, 1);
    hw_buffer_append(out, fixed, sizeof fixed);
    const hw_text texts[] = {hw_posts_spell(&posts->topics, record->platform),
                             hw_posts_spell(&posts->topics, record->cascade),
                             hw_posts_spell(&posts->names, record->id),
                             hw_posts_spell(&posts->names, record->handle), name};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
        hw_buffer_append(out, fixed, (size_t)(put_length(fixed, texts[i].length) - fixed));
        hw_buffer_append(out, texts[i].data, texts[i].length);
    }
    hw_text pool = pool_from(posts, post), rest = pool;
    take_strings(&rest, &(hw_post_strings){0});
    hw_buffer_append(out, pool.data, pool.length - rest.length);
}

static bool take_fixed(hw_text *rest, hw_post *post) {
    if (rest->length < FIXED_BYTES)
        return false;
    post->parent = take_number(rest, 8);
    post->text = take_number(rest, 8);
    uint64_t time = take_number(rest, 8);
    uint32_t span = (uint32_t)take_number(rest, 4);
    memcpy(&post->time, &time, sizeof time);
    memcpy(&post->span, &span, sizeof span);
    post->file = (uint32_t)take_number(rest, 4);
    post->place = (uint32_t)take_number(rest, 4);
    post->followers = (uint32_t)take_number(rest, 4);
    post->flags = (uint16_t)take_number(rest, 2);
    post->kind = (uint8_t)take_number(rest, 1);
    return post->key && !(fabs(post->time) >= HW_END_OF_TIME) && post->span >= 0 &&
           post->span < HW_END_OF_TIME && post->kind <= HW_POST_REPLY && post->flags < HW_POST_GONE;
}

hw_status hw_post_decode(hw_context *ctx, hw_posts *posts, uint64_t key, hw_text bytes,
                         hw_text *name) {
    hw_post post = hw_post_blank();
    hw_text platform, cascade, id, handle;
    hw_text *texts[] = {&platform, &cascade, &id, &handle, name};
    hw_post_strings strings = {0};
    post.key = key;
    bool sound = take_fixed(&bytes, &post);
    for (size_t i = 0; sound && i < sizeof texts / sizeof(hw_text *); i++)
        sound = take_string(&bytes, texts[i]) && texts[i]->length <= HW_MAX_ID_BYTES;
    if (!sound || !take_strings(&bytes, &strings) || bytes.length)
        return hw_fail(ctx, HW_ERR_CORRUPT, "store_damaged",
                       "A stored post is damaged. Restore the store from a backup, or delete the "
                       "graph's cascades and import the posts again.");
    HW_TRY(hw_posts_number(ctx, &posts->topics, platform, &post.platform));
    HW_TRY(hw_posts_number(ctx, &posts->topics, cascade, &post.cascade));
    HW_TRY(hw_posts_number(ctx, &posts->names, id, &post.id));
    HW_TRY(hw_posts_number(ctx, &posts->names, handle, &post.handle));
    HW_TRY(hw_posts_add_strings(ctx, posts, strings, &post.strings));
    return hw_posts_add(ctx, posts, &post);
}

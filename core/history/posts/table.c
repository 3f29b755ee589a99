#include "history/posts/table.h"

#include <assert.h>
#include <math.h>
#include <xxhash.h>

#include "history/archive.h"

const char *const hw_post_kind_names[] = {"original", "reshare", "quote", "reply"};
const char *const hw_post_column_names[] = {"account", "time", "post", "parent",
                                            "via",     "link", "text", "cascade"};
const char *const hw_skip_reason_names[] = {"reply",      "duplicate",   "no_account",
                                            "not_a_post", "id_too_long", "too_many_cells"};

hw_posts *hw_posts_create(hw_context *ctx) {
    hw_posts *posts = hw_alloc_zero(ctx, 1, sizeof *posts);
    if (posts)
        atomic_init(&posts->references, 1);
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
    hw_free(posts->signatures);
    hw_free(posts->pool);
    hw_ids_clear(&posts->names);
    hw_ids_clear(&posts->topics);
    hw_free(posts);
}

uint64_t hw_posts_bytes(const hw_posts *posts) {
    return hw_block_bytes(posts) + hw_block_bytes(posts->items) +
           hw_block_bytes(posts->signatures) + hw_block_bytes(posts->pool) +
           hw_ids_bytes(&posts->names) + hw_ids_bytes(&posts->topics);
}

hw_status hw_posts_shrink(hw_context *ctx, hw_posts *posts) {
    HW_TRY(hw_history_trim(ctx, &posts->items, posts->count, sizeof *posts->items));
    posts->capacity = posts->count;
    HW_TRY(hw_history_trim(ctx, &posts->signatures, posts->signature_count,
                           sizeof *posts->signatures));
    posts->signature_capacity = posts->signature_count;
    HW_TRY(hw_history_trim(ctx, &posts->pool, posts->pool_used, 1));
    posts->pool_capacity = posts->pool_used;
    return HW_OK;
}

hw_post hw_post_blank(void) {
    return (hw_post){.time = NAN,
                     .id = HW_NO_NODE,
                     .handle = HW_NO_NODE,
                     .cascade = HW_NO_NODE,
                     .links = {HW_NO_NODE, HW_NO_NODE, HW_NO_NODE},
                     .signature = HW_NO_NODE};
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

static char *put_string(char *at, hw_text text) {
    if (text.length)
        memcpy(at, text.data, text.length);
    at[text.length] = '\0';
    return at + text.length + 1;
}

hw_status hw_posts_add_strings(hw_context *ctx, hw_posts *posts, hw_post_strings strings,
                               uint32_t *place) {
    size_t end =
        posts->pool_used + strings.id.length + strings.url.length + strings.label.length + 3;
    if (end > UINT32_MAX)
        return hw_fail(ctx, HW_ERR_TOO_LARGE, "body_too_large",
                       "A graph's posts hold at most 4 GiB of ids, addresses and labels. Undo an "
                       "older import, or use another graph.");
    HW_TRY(hw_reserve(ctx, &posts->pool, &posts->pool_capacity, end, 1));
    char *at = put_string(posts->pool + posts->pool_used, strings.id);
    at = put_string(at, strings.url);
    put_string(at, strings.label);
    *place = posts->pool_used;
    posts->pool_used = (uint32_t)end;
    return HW_OK;
}

hw_status hw_posts_add_signature(hw_context *ctx, hw_posts *posts, const hw_signature *signature,
                                 uint32_t *place) {
    HW_TRY(hw_reserve(ctx, &posts->signatures, &posts->signature_capacity,
                      (size_t)posts->signature_count + 1, sizeof *posts->signatures));
    *place = posts->signature_count++;
    posts->signatures[*place] = *signature;
    return HW_OK;
}

hw_post_strings hw_posts_strings(const hw_posts *posts, uint32_t post) {
    assert(post < posts->count);
    hw_post_strings strings = {.id = hw_text_of(posts->pool + posts->items[post].strings)};
    strings.url = hw_text_of(strings.id.data + strings.id.length + 1);
    strings.label = hw_text_of(strings.url.data + strings.url.length + 1);
    return strings;
}

uint64_t hw_post_hash(hw_text text, uint64_t seed) {
    const char *bytes = text.length ? text.data : "";
    uint64_t hash =
        seed ? XXH3_64bits_withSeed(bytes, text.length, seed) : XXH3_64bits(bytes, text.length);
    return hash ? hash : 1;
}

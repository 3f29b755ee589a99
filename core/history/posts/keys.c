#include "headwater/post_keys.h"

#include <stdio.h>

#include "graph/spelling.h"
#include "history/posts/table.h"

int64_t hw_post_key(hw_post_key_kind kind, hw_text text) {
    return (int64_t)hw_post_hash(text, kind);
}

int64_t hw_account_key(hw_text name) {
    hw_id_key_space space;
    return (int64_t)hw_post_hash(hw_id_key(name, &space), 0);
}

static bool consists_of(hw_text text, const char *characters) {
    for (size_t i = 0; i < text.length; i++)
        if (!text.data[i] || !strchr(characters, text.data[i]))
            return false;
    return text.length > 0;
}

hw_status hw_post_url(hw_context *ctx, hw_text platform, hw_text id, hw_text *url) {
    static const char scheme[] = "at://", collection[] = "/app.bsky.feed.post/";
    static const char safe[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789:/._-";
    const char *middle = NULL;
    if (hw_text_is(platform, "bluesky") && consists_of(id, safe) && id.length > strlen(scheme) &&
        memcmp(id.data, scheme, strlen(scheme)) == 0)
        middle = memmem(id.data + strlen(scheme) + 1, id.length - strlen(scheme) - 1, collection,
                        strlen(collection));
    if (!middle && !(hw_text_is(platform, "x") && consists_of(id, "0123456789")))
        return HW_OK;
    size_t size = id.length + 40;
    char *text = hw_scratch(ctx, size, 1);
    if (!text)
        return HW_ERR_MEMORY;
    if (middle) {
        const char *author = id.data + strlen(scheme), *post = middle + strlen(collection);
        snprintf(text, size, "https://bsky.app/profile/%.*s/post/%.*s", (int)(middle - author),
                 author, (int)(id.data + id.length - post), post);
    } else {
        snprintf(text, size, "https://x.com/i/status/%.*s", (int)id.length, id.data);
    }
    *url = hw_text_of(text);
    return HW_OK;
}

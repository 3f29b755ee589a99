#include "http/keys.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum {
    KEY_BYTES = 512
};

static const char scope_mark[] = "graphs=";

struct hw_key {
    unsigned char text[KEY_BYTES]; /* padded with zeros */
    hw_access access;
    char *scope;
};

/* Where keys are being read from. */
typedef struct key_source {
    const char *name; /* of the file or the variable */
    size_t line;      /* 0 in a variable */
    hw_access access;
} key_source;

/* The message says where the entry is and never what it holds, since it goes to the log. */
static hw_status refuse(hw_context *ctx, const key_source *source, const char *reason) {
    if (!source->line)
        return hw_fail(ctx, HW_ERR_INVALID, "invalid_parameter", "%s: %s", source->name, reason);
    return hw_fail(ctx, HW_ERR_INVALID, "invalid_parameter", "%s, line %zu: %s", source->name,
                   source->line, reason);
}

static hw_status check_key(hw_context *ctx, const key_source *source, hw_text key) {
    bool printable = true;
    for (size_t i = 0; i < key.length; i++)
        printable &= key.data[i] > ' ' && key.data[i] < 0x7F;
    if (!printable || key.length > KEY_BYTES)
        return refuse(ctx, source, "a key is up to 512 printable ASCII characters with no space.");
    /* A limit that has slipped onto a line of its own would be a key that anyone can guess. */
    if (memmem(key.data, key.length, scope_mark, strlen(scope_mark)))
        return refuse(ctx, source, "graphs= goes after its key and a space, on the same line.");
    return HW_OK;
}

/* `rest` is what follows the key. */
static hw_status read_scope(hw_context *ctx, const key_source *source, hw_text rest, char **scope) {
    /* A variable's commas part keys, so the second graph's name would become one. */
    if (!source->line)
        return refuse(ctx, source, "a key has no space. Only a key file can limit it to graphs.");
    size_t mark = strlen(scope_mark);
    if (rest.length < mark || memcmp(rest.data, scope_mark, mark) != 0 ||
        !hw_scope_is_valid((hw_text){rest.data + mark, rest.length - mark}))
        return refuse(ctx, source,
                      "a key has no space, and only a list such as graphs=news-*,demo may follow "
                      "it, also with no space.");
    *scope = hw_alloc_zero(ctx, rest.length - mark + 1, 1);
    if (!*scope)
        return HW_ERR_MEMORY;
    memcpy(*scope, rest.data + mark, rest.length - mark);
    return HW_OK;
}

/* A forgotten line with no limit must not quietly undo a new one that has a limit. */
static hw_status check_repeats(hw_context *ctx, const key_source *source, const hw_keys *keys) {
    const hw_key *last = &keys->items[keys->count - 1];
    for (const hw_key *key = keys->items; key < last; key++)
        if (memcmp(key->text, last->text, KEY_BYTES) == 0 &&
            strcmp(key->scope ? key->scope : "", last->scope ? last->scope : "") != 0)
            return refuse(ctx, source, "a key is listed again with other graphs. List it once.");
    return HW_OK;
}

/* An entry is KEY or KEY graphs=LIST. */
static hw_status add_key(hw_context *ctx, hw_keys *keys, const key_source *source, hw_text entry) {
    hw_text text = {entry.data, 0};
    while (text.length < entry.length && !isblank((unsigned char)entry.data[text.length]))
        text.length++;
    HW_TRY(check_key(ctx, source, text));
    HW_TRY(hw_reserve(ctx, &keys->items, &keys->capacity, keys->count + 1, sizeof *keys->items));
    hw_key *key = &keys->items[keys->count++];
    *key = (hw_key){.access = source->access};
    memcpy(key->text, text.data, text.length);
    hw_text rest = hw_text_trim((hw_text){entry.data + text.length, entry.length - text.length});
    if (rest.length)
        HW_TRY(read_scope(ctx, source, rest, &key->scope));
    return check_repeats(ctx, source, keys);
}

/* Blank entries and those that start with # are passed over. */
static hw_status add_keys(hw_context *ctx, hw_keys *keys, const key_source *source,
                          const char *list, const char *separators) {
    while (list && *list) {
        size_t length = strcspn(list, separators);
        hw_text entry = hw_text_trim((hw_text){list, length});
        if (entry.length && entry.data[0] != '#')
            HW_TRY(add_key(ctx, keys, source, entry));
        list += length;
        list += strspn(list, separators);
    }
    return HW_OK;
}

static hw_status add_line(hw_context *ctx, hw_keys *keys, const key_source *source,
                          const char *line, size_t length) {
    /* Read up to its first NUL, a line of UTF-16 would be a key of one letter, with no limit. */
    if (strlen(line) != length)
        return refuse(ctx, source, "there is a NUL byte. Save the file as ASCII or UTF-8.");
    size_t byte_order_mark = strncmp(line, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
    return add_keys(ctx, keys, source, line + byte_order_mark, "\r\n");
}

static hw_status add_file(hw_context *ctx, hw_keys *keys, const char *path, hw_access access) {
    FILE *file = fopen(path, "re");
    if (!file)
        return hw_fail(ctx, HW_ERR_INVALID, "invalid_parameter", "Cannot read the key file %s: %s.",
                       path, strerror(errno));
    size_t before = keys->count, capacity = 0;
    char *line = NULL;
    hw_status status = HW_OK;
    key_source source = {path, 1, access};
    for (; status == HW_OK; source.line++) {
        ssize_t length = getline(&line, &capacity, file);
        if (length < 0)
            break;
        status = add_line(ctx, keys, &source, line, (size_t)length);
    }
    if (status == HW_OK && (ferror(file) || !feof(file)))
        status = refuse(ctx, &source, "the key file cannot be read.");
    free(line);
    fclose(file);
    if (status == HW_OK && keys->count == before)
        return hw_fail(ctx, HW_ERR_INVALID, "invalid_parameter",
                       "The key file %s holds no key. Write one a line.", path);
    return status;
}

static hw_status add_kind(hw_context *ctx, hw_keys *keys, const char *path, const char *variable,
                          hw_access access) {
    if (path)
        HW_TRY(add_file(ctx, keys, path, access));
    return add_keys(ctx, keys, &(key_source){variable, 0, access}, getenv(variable), ",\n");
}

hw_status hw_keys_load(hw_context *ctx, const hw_config *config, hw_keys *keys) {
    hw_keys fresh = {0};
    hw_status status =
        add_kind(ctx, &fresh, config->api_key_file, "HEADWATER_API_KEY", HW_ACCESS_WRITE);
    if (status == HW_OK)
        status = add_kind(ctx, &fresh, config->read_key_file, "HEADWATER_READ_KEY", HW_ACCESS_READ);
    if (status != HW_OK) {
        hw_keys_clear(&fresh);
        return status;
    }
    hw_keys_clear(keys);
    *keys = fresh;
    return HW_OK;
}

void hw_keys_clear(hw_keys *keys) {
    for (size_t i = 0; i < keys->count; i++)
        hw_free(keys->items[i].scope);
    hw_free(keys->items);
    *keys = (hw_keys){0};
}

hw_grant hw_keys_grant(const hw_keys *keys, hw_text presented) {
    hw_grant grant = {HW_ACCESS_OPEN, NULL};
    unsigned char padded[KEY_BYTES] = {0};
    if (!presented.length || presented.length > KEY_BYTES)
        return grant;
    memcpy(padded, presented.data, presented.length);
    for (const hw_key *key = keys->items; key < keys->items + keys->count; key++) {
        unsigned char difference = 0;
        for (size_t i = 0; i < KEY_BYTES; i++)
            difference |= padded[i] ^ key->text[i];
        if (!difference && key->access > grant.access)
            grant = (hw_grant){key->access, key->scope};
    }
    return grant;
}

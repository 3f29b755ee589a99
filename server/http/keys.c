#include "http/keys.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum {
    KEY_BYTES = 512
};

struct hw_key {
    unsigned char text[KEY_BYTES]; /* padded with zeros */
    hw_access access;
};

static hw_status add_key(hw_context *ctx, hw_keys *keys, hw_text text, hw_access access,
                         const char *origin) {
    bool printable = true;
    for (size_t i = 0; i < text.length; i++)
        printable &= text.data[i] > ' ' && text.data[i] < 0x7F;
    if (!printable || text.length > KEY_BYTES)
        return hw_fail(ctx, HW_ERR_INVALID, "invalid_parameter",
                       "%s: a key is up to %d printable ASCII characters with no space.", origin,
                       KEY_BYTES);
    HW_TRY(hw_reserve(ctx, &keys->items, &keys->capacity, keys->count + 1, sizeof *keys->items));
    keys->items[keys->count] = (hw_key){.access = access};
    memcpy(keys->items[keys->count++].text, text.data, text.length);
    return HW_OK;
}

/* Blank entries and those that start with # are passed over. */
static hw_status add_keys(hw_context *ctx, hw_keys *keys, const char *list, const char *separators,
                          hw_access access, const char *origin) {
    while (list && *list) {
        size_t length = strcspn(list, separators);
        hw_text key = hw_text_trim((hw_text){list, length});
        if (key.length && key.data[0] != '#')
            HW_TRY(add_key(ctx, keys, key, access, origin));
        list += length + (list[length] != '\0');
    }
    return HW_OK;
}

static hw_status add_file(hw_context *ctx, hw_keys *keys, const char *path, hw_access access) {
    FILE *file = fopen(path, "re");
    if (!file)
        return hw_fail(ctx, HW_ERR_INVALID, "invalid_parameter", "Cannot read the key file %s: %s.",
                       path, strerror(errno));
    size_t before = keys->count, capacity = 0;
    char *line = NULL;
    hw_status status = HW_OK;
    while (status == HW_OK && getline(&line, &capacity, file) > 0) {
        size_t mark = strncmp(line, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
        status = add_keys(ctx, keys, line + mark, "\r\n", access, path);
    }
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
    return add_keys(ctx, keys, getenv(variable), ",\n", access, variable);
}

hw_status hw_keys_load(hw_context *ctx, const hw_config *config, hw_keys *keys) {
    hw_keys fresh = {0};
    hw_status status =
        add_kind(ctx, &fresh, config->api_key_file, "HEADWATER_API_KEY", HW_ACCESS_WRITE);
    if (status == HW_OK)
        status = add_kind(ctx, &fresh, config->read_key_file, "HEADWATER_READ_KEY", HW_ACCESS_READ);
    hw_keys_clear(status == HW_OK ? keys : &fresh);
    if (status == HW_OK)
        *keys = fresh;
    return status;
}

void hw_keys_clear(hw_keys *keys) {
    hw_free(keys->items);
    *keys = (hw_keys){0};
}

hw_access hw_keys_access(const hw_keys *keys, hw_text presented) {
    unsigned char padded[KEY_BYTES] = {0};
    if (!presented.length || presented.length > KEY_BYTES)
        return HW_ACCESS_OPEN;
    memcpy(padded, presented.data, presented.length);
    unsigned granted = 0;
    for (size_t key = 0; key < keys->count; key++) {
        unsigned char difference = 0;
        for (size_t i = 0; i < KEY_BYTES; i++)
            difference |= padded[i] ^ keys->items[key].text[i];
        granted |= (unsigned)(difference == 0) << keys->items[key].access;
    }
    if (granted >> HW_ACCESS_WRITE)
        return HW_ACCESS_WRITE;
    return granted ? HW_ACCESS_READ : HW_ACCESS_OPEN;
}

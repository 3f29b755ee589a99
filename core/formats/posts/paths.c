#include "formats/posts/paths.h"

#include "formats/text/input.h"

enum {
    /* An object that is keyed by ids would have paths without end. A post on X has about 700. */
    MOST_PATHS = 4096,
    MOST_CHILDREN = 400,
    LONGEST_PATH = 200
};

static const char POST_LISTS[] =
    "data statuses messages posts feed results result items tweets tweet children chats list "
    "records rows hits _source repostedBy follows followers";

static hw_path_holds find_holds(hw_text key, hw_text list) {
    if (hw_text_is(key, "includes"))
        return HW_HOLDS_CONTEXT;
    if (hw_text_is(key, "users"))
        return HW_HOLDS_ACCOUNTS;
    bool named = list.length && hw_text_compare(key, list) == 0;
    return named || hw_path_rank(key, POST_LISTS) >= 0 ? HW_HOLDS_POSTS : HW_HOLDS_PARTS;
}

hw_text hw_paths_within_post(hw_text path, hw_text list) {
    for (const char *dot; (dot = memchr(path.data, '.', path.length));) {
        size_t length = (size_t)(dot - path.data);
        if (find_holds((hw_text){path.data, length}, list) != HW_HOLDS_POSTS)
            break;
        path = (hw_text){dot + 1, path.length - length - 1};
    }
    return path;
}

hw_status hw_paths_begin(hw_context *ctx, hw_post_layout *layout, hw_text list, hw_paths *paths) {
    *paths = (hw_paths){.ctx = ctx, .layout = layout, .list = list};
    paths->all = hw_scratch(ctx, MOST_PATHS, sizeof *paths->all);
    return paths->all ? hw_map_scratch(ctx, MOST_PATHS, &paths->places) : HW_ERR_MEMORY;
}

static hw_status add_path(hw_paths *paths, hw_path *parent, hw_text key, hw_path *path) {
    size_t start = parent == &paths->root ? 0 : parent->text.length + 1;
    char *text = hw_scratch_zero(paths->ctx, start + 2 * key.length + 3 + HW_INPUT_PADDING, 1);
    if (!text)
        return HW_ERR_MEMORY;
    if (start) {
        memcpy(text, parent->text.data, start - 1);
        text[start - 1] = '.';
    }
    memcpy(text + start, key.data, key.length);
    char *spelled = text + start + key.length;
    spelled[0] = '"';
    /* A key that needs an escape is spelled as no JSON can be, and so is never guessed. */
    for (size_t i = 0; i < key.length; i++)
        if (key.data[i] != '"' && key.data[i] != '\\' && (unsigned char)key.data[i] >= ' ')
            spelled[i + 1] = key.data[i];
    spelled[key.length + 1] = '"';
    spelled[key.length + 2] = ':';
    *path = (hw_path){.text = {text, start + key.length},
                      .key = {spelled, key.length + 3},
                      .binding = HW_UNBOUND};
    parent->children++;
    if (!start)
        path->holds = find_holds(key, paths->list);
    if (paths->layout &&
        hw_path_rank(path->text, paths->layout->platform->parts[HW_SLOT_RELATED][HW_PART_UNDER]) >=
            0)
        path->holds = HW_HOLDS_RELATED;
    return HW_OK;
}

hw_status hw_paths_find(hw_paths *paths, hw_path *parent, hw_text key, hw_path **path) {
    uint64_t level = parent == &paths->root ? 0 : (uint64_t)(parent - paths->all) + 1;
    uint64_t hash = hw_post_hash(key, level);
    uint32_t place = hw_map_get(&paths->places, hash);
    *path = NULL;
    if (place == HW_MAP_ABSENT) {
        if (paths->count == MOST_PATHS || parent->children == MOST_CHILDREN ||
            parent->text.length + key.length > LONGEST_PATH)
            return HW_OK;
        HW_TRY(add_path(paths, parent, key, &paths->all[paths->count]));
        place = hw_map_add(&paths->places, hash, (uint32_t)paths->count++);
    }
    *path = &paths->all[place];
    return HW_OK;
}

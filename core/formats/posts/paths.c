#include "formats/posts/paths.h"

#include <string.h>

#include "formats/posts/headings.h"
#include "formats/text/input.h"

enum {
    /* An object that is keyed by ids would have paths without end. A post on X has about 700. */
    MOST_PATHS = 4096,
    MOST_CHILDREN = 400,
    MOST_COUNTED = 100 /* values of one path in a survey */
};

static const char POST_LISTS[] =
    "data statuses messages posts feed results result items tweets tweet children chats list "
    "records rows hits _source repostedBy follows followers orderedItems";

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

hw_status hw_paths_begin(hw_context *ctx, hw_post_layout *layout, hw_paths *paths) {
    *paths = (hw_paths){.ctx = ctx, .layout = layout};
    paths->all = hw_scratch(ctx, MOST_PATHS, sizeof *paths->all);
    if (!layout)
        paths->values = hw_scratch(ctx, MOST_PATHS, sizeof *paths->values);
    if (!paths->all || (!layout && !paths->values))
        return HW_ERR_MEMORY;
    return hw_map_scratch(ctx, MOST_PATHS, &paths->places);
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
    if (!start && !paths->of_cells)
        path->holds =
            hw_path_rank(key, paths->lists) >= 0 ? HW_HOLDS_POSTS : find_holds(key, paths->list);
    if (!paths->layout) {
        paths->values[path - paths->all] = (hw_census){0};
    } else if (path->holds == HW_HOLDS_PARTS) {
        path->related = hw_post_layout_related(paths->layout, path->text);
        if (path->related != HW_SLOTS)
            path->holds = HW_HOLDS_RELATED;
        else if (!hw_post_layout_leads(paths->layout, path->text))
            path->holds = HW_HOLDS_NOTHING;
    }
    return HW_OK;
}

hw_status hw_paths_find(hw_paths *paths, hw_path *parent, hw_text key, hw_path **path) {
    uint64_t level = parent == &paths->root ? 0 : (uint64_t)(parent - paths->all) + 1;
    /* Small seeds would cancel small differences of the key, as of "uri" and "url". */
    uint64_t hash = hw_post_hash(key, level * UINT64_C(0x9e3779b97f4a7c15));
    uint32_t place = hw_map_get(&paths->places, hash);
    *path = NULL;
    if (place == HW_MAP_ABSENT) {
        if (paths->count == MOST_PATHS || parent->children == MOST_CHILDREN ||
            parent->text.length + key.length > HW_PATH_BYTES - 2)
            return HW_OK;
        HW_TRY(add_path(paths, parent, key, &paths->all[paths->count]));
        place = hw_map_add(&paths->places, hash, (uint32_t)paths->count++);
    }
    *path = &paths->all[place];
    return HW_OK;
}

/* A path is bound when it first has a value, so one that only ever holds objects names no column.
 */
void hw_paths_take(hw_paths *paths, hw_path *path, hw_path_value sort, hw_text value,
                   hw_post_row *row) {
    if (!paths->layout) {
        hw_census *values = &paths->values[path - paths->all];
        path->has_values = true;
        if (sort != HW_LEAF_NULL && values->filled < MOST_COUNTED)
            hw_census_add(values, value);
        return;
    }
    if (!path->has_values)
        path->binding = hw_post_layout_bind(paths->layout, path->text);
    path->has_values = true;
    hw_binding binding = path->binding;
    if (binding.slot == HW_SLOTS)
        return;
    if (sort == HW_LEAF_NULL && binding.part == HW_PART_HANDLE)
        row->nulled |= UINT64_C(1) << binding.slot;
    if (sort == HW_LEAF_TEXT ||
        (sort == HW_LEAF_TRUE && (binding.part == HW_PART_MARK || binding.part == HW_PART_VETO)))
        hw_post_row_put(row, binding, value);
}

hw_status hw_paths_survey(const hw_paths *paths, size_t reserved, hw_post_survey *survey) {
    size_t most = reserved + paths->count;
    *survey = (hw_post_survey){.paths = hw_scratch(paths->ctx, most, sizeof *survey->paths),
                               .values = hw_scratch(paths->ctx, most, sizeof *survey->values),
                               .bindings = hw_scratch(paths->ctx, most, sizeof *survey->bindings),
                               .count = reserved};
    if (!survey->paths || !survey->values || !survey->bindings)
        return HW_ERR_MEMORY;
    for (size_t i = 0; i < paths->count; i++) {
        if (!paths->all[i].has_values)
            continue;
        survey->paths[survey->count] = paths->all[i].text;
        survey->values[survey->count++] = paths->values[i];
    }
    return HW_OK;
}

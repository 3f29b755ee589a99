#include "formats/posts/layout.h"

#include <stdio.h>

#include "formats/text/columns.h"
#include "formats/text/names.h"

enum {
    CHOSEN_RANK = -1,
    /* Each is past any rank of the sort before it. */
    NESTED_RANK = 20,
    VOCABULARY_RANK = 100,
    VAGUE_RANK = 300,
    LONGEST_PATH = 256
};

static const hw_binding meaning_of_column[HW_POST_COLUMNS] = {
    [HW_POST_COLUMN_ACCOUNT] = {HW_SLOT_OWN, HW_PART_HANDLE, CHOSEN_RANK},
    [HW_POST_COLUMN_TIME] = {HW_SLOT_OWN, HW_PART_TIME, CHOSEN_RANK},
    [HW_POST_COLUMN_POST] = {HW_SLOT_OWN, HW_PART_POST, CHOSEN_RANK},
    [HW_POST_COLUMN_PARENT] = {HW_SLOT_RESHARED, HW_PART_POST, CHOSEN_RANK},
    [HW_POST_COLUMN_VIA] = {HW_SLOT_RESHARED, HW_PART_HANDLE, CHOSEN_RANK},
    [HW_POST_COLUMN_LINK] = {HW_SLOT_OWN, HW_PART_LINK, CHOSEN_RANK},
    [HW_POST_COLUMN_TEXT] = {HW_SLOT_OWN, HW_PART_TEXT, CHOSEN_RANK},
    [HW_POST_COLUMN_CASCADE] = {HW_SLOT_OWN, HW_PART_CASCADE, CHOSEN_RANK}};

void hw_post_choices(const hw_read_options *options, const char *choices[HW_POST_COLUMNS]) {
    const char *given[HW_POST_COLUMNS] = {options->account, options->time,   options->post,
                                          options->parent,  options->via,    options->link,
                                          options->text,    options->cascade};
    memcpy(choices, given, sizeof given);
}

static hw_binding bind_vocabulary(hw_text path) {
    static const struct {
        hw_column_role role;
        hw_binding binding;
    } roles[] = {{HW_COLUMN_ACCOUNT_ID, {HW_SLOT_OWN, HW_PART_ID, VOCABULARY_RANK}},
                 {HW_COLUMN_HANDLE, {HW_SLOT_OWN, HW_PART_HANDLE, VOCABULARY_RANK}},
                 {HW_COLUMN_ACCOUNT, {HW_SLOT_OWN, HW_PART_HANDLE, VAGUE_RANK}},
                 {HW_COLUMN_VIA_ID, {HW_SLOT_RESHARED, HW_PART_ID, VOCABULARY_RANK}},
                 {HW_COLUMN_VIA, {HW_SLOT_RESHARED, HW_PART_HANDLE, VOCABULARY_RANK}},
                 {HW_COLUMN_PARENT, {HW_SLOT_RESHARED, HW_PART_POST, VOCABULARY_RANK}},
                 {HW_COLUMN_POST, {HW_SLOT_OWN, HW_PART_POST, VOCABULARY_RANK}},
                 {HW_COLUMN_TIME, {HW_SLOT_OWN, HW_PART_TIME, VOCABULARY_RANK}},
                 {HW_COLUMN_LINK, {HW_SLOT_OWN, HW_PART_LINK, VOCABULARY_RANK}},
                 {HW_COLUMN_TEXT, {HW_SLOT_OWN, HW_PART_TEXT, VOCABULARY_RANK}}};
    for (size_t i = 0; i < sizeof roles / sizeof *roles; i++) {
        hw_binding binding = roles[i].binding;
        int rank = hw_column_rank(path, roles[i].role);
        binding.rank = (int16_t)(binding.rank + rank);
        if (rank >= 0)
            return binding;
    }
    if (hw_path_rank(path, "created posted published ts date_time timestamp_ms") >= 0)
        return (hw_binding){HW_SLOT_OWN, HW_PART_TIME, VAGUE_RANK};
    return HW_UNBOUND;
}

static hw_binding bind_listed(const hw_platform *platform, hw_text path) {
    for (int slot = 0; slot < HW_SLOTS; slot++) {
        for (int part = 0; part < HW_PART_UNDER; part++) {
            int rank = hw_path_rank(path, platform->parts[slot][part]);
            if (rank >= 0)
                return (hw_binding){(uint8_t)slot, (uint8_t)part, (int16_t)rank};
        }
    }
    return platform->traits & HW_TRAIT_VOCABULARY ? bind_vocabulary(path) : HW_UNBOUND;
}

/* Takes from `*path` the name under which a slot's post is nested, if it starts with one. */
static bool take_nesting(const hw_platform *platform, hw_post_slot slot, hw_text *path) {
    for (const char *names = platform->parts[slot][HW_PART_UNDER]; names && *names;) {
        hw_text rest = *path;
        if (hw_path_take(&rest, hw_name_next(&names)) && rest.length) {
            *path = rest;
            return true;
        }
    }
    return false;
}

static hw_binding bind_usual(const hw_platform *platform, hw_text path) {
    hw_binding binding = bind_listed(platform, path);
    for (int slot = 0; slot < HW_SLOTS && binding.slot == HW_SLOTS; slot++) {
        hw_text inner = path;
        if (!take_nesting(platform, (hw_post_slot)slot, &inner))
            continue;
        bool deeper = slot == HW_SLOT_RESHARED && take_nesting(platform, HW_SLOT_QUOTED, &inner);
        hw_binding nested = bind_listed(platform, inner);
        if (slot == HW_SLOT_RESHARED && !deeper && nested.slot == HW_SLOT_QUOTED)
            deeper = true;
        else if (nested.slot != HW_SLOT_OWN)
            continue;
        binding = (hw_binding){deeper ? HW_SLOT_RESHARED_QUOTED : (uint8_t)slot, nested.part,
                               (int16_t)(nested.rank + NESTED_RANK)};
    }
    return binding;
}

/* `path` without the levels that the platform only sometimes has. */
static hw_text without_transparent(const hw_platform *platform, hw_text path,
                                   char room[LONGEST_PATH]) {
    if (!platform->transparent || path.length > LONGEST_PATH)
        return path;
    size_t length = 0;
    while (path.length) {
        const char *dot = memchr(path.data, '.', path.length);
        size_t level = dot ? (size_t)(dot - path.data) + 1 : path.length;
        if (!dot || !hw_text_is((hw_text){path.data, level - 1}, platform->transparent)) {
            memcpy(room + length, path.data, level);
            length += level;
        }
        path = (hw_text){path.data + level, path.length - level};
    }
    return (hw_text){room, length};
}

static hw_binding bind_path(const hw_platform *platform, hw_text path) {
    char room[LONGEST_PATH];
    return bind_usual(platform, without_transparent(platform, path, room));
}

static bool is_account(hw_binding binding, hw_post_slot slot) {
    return binding.slot == slot && (binding.part == HW_PART_ID || binding.part == HW_PART_HANDLE);
}

void hw_post_layout_begin(hw_post_layout *layout, const hw_platform *platform,
                          const hw_text chosen[HW_POST_COLUMNS]) {
    *layout = (hw_post_layout){.platform = platform};
    memcpy(layout->chosen, chosen, sizeof layout->chosen);
    if (!chosen[HW_POST_COLUMN_ACCOUNT].data)
        return;
    hw_binding usual = bind_path(platform, chosen[HW_POST_COLUMN_ACCOUNT]);
    layout->own_names = !is_account(usual, HW_SLOT_OWN);
    layout->ids = !layout->own_names && usual.part == HW_PART_ID ? HW_IDS_ID : HW_IDS_HANDLE;
}

/* Whether a parameter has chosen another column for what this one would mean. */
static bool is_displaced(const hw_post_layout *layout, hw_binding binding) {
    if (is_account(binding, HW_SLOT_OWN)) {
        hw_post_part part = layout->ids == HW_IDS_ID ? HW_PART_ID : HW_PART_HANDLE;
        return layout->own_names || (layout->ids != HW_IDS_AUTO && binding.part == part);
    }
    if (is_account(binding, HW_SLOT_RESHARED))
        return layout->chosen[HW_POST_COLUMN_VIA].data != NULL;
    for (size_t i = 0; i < HW_POST_COLUMNS; i++)
        if (layout->chosen[i].data && meaning_of_column[i].slot == binding.slot &&
            meaning_of_column[i].part == binding.part)
            return true;
    return false;
}

bool hw_post_is_chosen(hw_text path, hw_text chosen) {
    hw_text rest = path;
    return chosen.length &&
           (hw_text_compare(path, chosen) == 0 || (hw_path_take(&rest, chosen) && !rest.length));
}

hw_binding hw_post_layout_bind(hw_post_layout *layout, hw_text path) {
    hw_binding binding = bind_path(layout->platform, path);
    if (binding.slot != HW_SLOTS && is_displaced(layout, binding))
        binding = HW_UNBOUND;
    for (size_t i = HW_POST_COLUMNS; i-- > 0;) {
        if (!hw_post_is_chosen(path, layout->chosen[i]))
            continue;
        layout->met[i] = true;
        binding = meaning_of_column[i];
        if (i == HW_POST_COLUMN_ACCOUNT && layout->ids == HW_IDS_ID)
            binding.part = HW_PART_ID;
    }
    if (is_account(binding, HW_SLOT_RESHARED))
        layout->relays |= binding.rank == CHOSEN_RANK ||
                          hw_path_rank(path, "via via_id parent_user parent_user_id parent_author "
                                             "parent_author_id reshared_from shared_from") >= 0;
    hw_post_layout_note(layout, path, binding);
    return binding;
}

void hw_post_layout_note(hw_post_layout *layout, hw_text path, hw_binding binding) {
    if (binding.slot == HW_SLOTS)
        return;
    struct hw_bound_path *best = &layout->bound[binding.slot][binding.part];
    if (best->path[0] && best->rank <= binding.rank)
        return;
    int length = path.length < HW_POST_PATH_BYTES ? (int)path.length : HW_POST_PATH_BYTES - 1;
    snprintf(best->path, sizeof best->path, "%.*s", length, path.data);
    best->rank = binding.rank;
}

bool hw_post_layout_has_account(const hw_post_layout *layout, hw_post_slot slot) {
    return hw_post_layout_has(layout, slot, HW_PART_ID) ||
           hw_post_layout_has(layout, slot, HW_PART_HANDLE);
}

/* The path of a part, or of the account's id where there is no handle; or empty. */
static const char *path_of(const hw_post_layout *layout, hw_post_slot slot, hw_post_part part) {
    if (part == HW_PART_HANDLE && !hw_post_layout_has(layout, slot, part))
        part = HW_PART_ID;
    return layout->bound[slot][part].path;
}

void hw_post_layout_report(const hw_post_layout *layout, hw_posts *posts) {
    hw_import_report *report = &posts->report;
    snprintf(report->format, sizeof report->format, "%s", layout->platform->name);
    for (size_t i = 0; i < HW_POST_COLUMNS; i++) {
        hw_binding meaning = meaning_of_column[i];
        const char *path = path_of(layout, meaning.slot, meaning.part);
        if (!*path && meaning.slot == HW_SLOT_RESHARED)
            path = path_of(layout, HW_SLOT_RELATED, meaning.part);
        memcpy(report->columns[i], path, HW_POST_PATH_BYTES);
    }
    memcpy(posts->id_column, layout->bound[HW_SLOT_OWN][HW_PART_ID].path, HW_POST_PATH_BYTES);
}

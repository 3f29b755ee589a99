#include "formats/posts/layout.h"

#include <stdio.h>
#include <string.h>

#include "formats/posts/headings.h"
#include "formats/text/columns.h"

enum {
    CHOSEN_RANK = -1,
    /* Each is past any rank of the sort before it. */
    NESTED_RANK = 20,
    VOCABULARY_RANK = 100,
    NAME_RANK = 300,
    VAGUE_RANK = 500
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

hw_text hw_post_stated_author(const hw_read_options *options, const hw_text *headings,
                              size_t count) {
    const char *account = options->account;
    bool stated = account && account[0] == '@';
    for (size_t i = 0; stated && i < count; i++)
        stated = !hw_text_is(headings[i], account);
    return hw_text_of(stated ? account + 1 : "");
}

bool hw_post_is_chosen(hw_text path, hw_text chosen) {
    hw_text rest = path;
    return chosen.length &&
           (hw_text_compare(path, chosen) == 0 || (hw_path_take(&rest, chosen) && !rest.length));
}

hw_status hw_post_layout_refuse(hw_context *ctx, const hw_post_layout *layout,
                                hw_post_column column, const char *choice) {
    const char *parameter = hw_post_column_names[column];
    char names[300] = "";
    for (size_t i = 0, used = 0; i < layout->survey.count && used + 84 < sizeof names; i++)
        used += (size_t)snprintf(names + used, sizeof names - used, "%s\"%.*s\"", i ? ", " : "",
                                 HW_QUOTE(layout->survey.paths[i]));
    if (choice)
        return hw_fail_field(ctx, HW_ERR_UNPROCESSABLE, "unknown_column", parameter,
                             "There is no column or path \"%.80s\". Set %s= to a column's name or "
                             "number, or to a dotted path. The first are %s.",
                             choice, parameter, names);
    if (layout->shape->caveat && layout->shape->holds == HW_SHAPE_POSTS)
        return hw_fail_field(ctx, HW_ERR_UNPROCESSABLE, "unknown_column", parameter, "%s",
                             layout->shape->caveat);
    return hw_fail_field(
        ctx, HW_ERR_UNPROCESSABLE, "unknown_column", parameter,
        "Nothing in the file names the account that posted, so it cannot tell who "
        "shared what. Set account= to the column or path that does, or to @name if "
        "one account posted it all. The first are %s.",
        names);
}

static bool is_account(hw_binding binding, hw_post_slot slot) {
    return binding.slot == slot && (binding.part == HW_PART_ID || binding.part == HW_PART_HANDLE);
}

/* In a group, the channel is only where a person posted. It is the author where a row names no
 * person, even if the post is signed. */
static int rank_of_place(hw_text path) {
    hw_name name = hw_name_of(path);
    if (strcmp(name.text, "postauthor") == 0)
        return 2 * HW_PLACE_RANK;
    static const char *const places[] = {"channel", "page", "canal", "kana", "канал", NULL};
    for (const char *const *place = places; *place; place++)
        if (strstr(name.text, *place))
            return HW_PLACE_RANK;
    return 0;
}

hw_binding hw_post_vocabulary(hw_text path) {
    static const struct {
        hw_column_role role;
        hw_binding binding;
    } roles[] = {{HW_COLUMN_STORY, {HW_SLOT_OWN, HW_PART_CASCADE, VOCABULARY_RANK}},
                 {HW_COLUMN_ACCOUNT_ID, {HW_SLOT_OWN, HW_PART_ID, VOCABULARY_RANK}},
                 {HW_COLUMN_HANDLE, {HW_SLOT_OWN, HW_PART_HANDLE, VOCABULARY_RANK}},
                 {HW_COLUMN_NAME, {HW_SLOT_OWN, HW_PART_HANDLE, NAME_RANK}},
                 {HW_COLUMN_ACCOUNT, {HW_SLOT_OWN, HW_PART_HANDLE, VAGUE_RANK}},
                 {HW_COLUMN_VIA_ID, {HW_SLOT_RESHARED, HW_PART_ID, VOCABULARY_RANK}},
                 {HW_COLUMN_VIA, {HW_SLOT_RESHARED, HW_PART_HANDLE, VOCABULARY_RANK}},
                 {HW_COLUMN_PARENT, {HW_SLOT_RESHARED, HW_PART_POST, VOCABULARY_RANK}},
                 {HW_COLUMN_QUOTED_POST, {HW_SLOT_QUOTED, HW_PART_POST, VOCABULARY_RANK}},
                 {HW_COLUMN_QUOTED_ID, {HW_SLOT_QUOTED, HW_PART_ID, VOCABULARY_RANK}},
                 {HW_COLUMN_QUOTED_HANDLE, {HW_SLOT_QUOTED, HW_PART_HANDLE, VOCABULARY_RANK}},
                 {HW_COLUMN_REPLIED_POST, {HW_SLOT_REPLIED, HW_PART_POST, VOCABULARY_RANK}},
                 {HW_COLUMN_REPLIED_ID, {HW_SLOT_REPLIED, HW_PART_ID, VOCABULARY_RANK}},
                 {HW_COLUMN_REPLIED_HANDLE, {HW_SLOT_REPLIED, HW_PART_HANDLE, VOCABULARY_RANK}},
                 {HW_COLUMN_POST, {HW_SLOT_OWN, HW_PART_POST, VOCABULARY_RANK}},
                 {HW_COLUMN_TIME, {HW_SLOT_OWN, HW_PART_TIME, VOCABULARY_RANK}},
                 {HW_COLUMN_ADDRESS, {HW_SLOT_OWN, HW_PART_URL, VOCABULARY_RANK}},
                 {HW_COLUMN_LINK, {HW_SLOT_OWN, HW_PART_LINK, VOCABULARY_RANK}},
                 {HW_COLUMN_TEXT, {HW_SLOT_OWN, HW_PART_TEXT, VOCABULARY_RANK}},
                 {HW_COLUMN_KIND, {HW_SLOT_OWN, HW_PART_KIND, VOCABULARY_RANK}},
                 {HW_COLUMN_PLATFORM, {HW_SLOT_OWN, HW_PART_PLATFORM, VOCABULARY_RANK}},
                 {HW_COLUMN_FOLLOWERS, {HW_SLOT_OWN, HW_PART_FOLLOWERS, VOCABULARY_RANK}}};
    for (size_t i = 0; i < sizeof roles / sizeof *roles; i++) {
        hw_binding binding = roles[i].binding;
        int rank = hw_column_rank(path, roles[i].role);
        if (rank < 0)
            continue;
        /* The links of all columns count, and any listed name beats one that is put together. */
        if (binding.part != HW_PART_LINK)
            binding.rank = (int16_t)(binding.rank + rank);
        if (binding.rank >= NAME_RANK + HW_PHRASE_RANK && binding.rank < VAGUE_RANK)
            binding.rank += VAGUE_RANK - NAME_RANK + HW_PHRASE_RANK / 2;
        if (is_account(binding, HW_SLOT_OWN))
            binding.rank = (int16_t)(binding.rank + rank_of_place(path));
        return binding;
    }
    if (hw_path_rank(path, "created posted published ts date_time timestamp_ms") >= 0)
        return (hw_binding){HW_SLOT_OWN, HW_PART_TIME, VAGUE_RANK};
    return HW_UNBOUND;
}

static hw_binding bind_listed(const hw_shape *shape, hw_text path) {
    for (int slot = 0; slot < HW_NAMED_SLOTS; slot++) {
        for (int part = 0; part < HW_PART_UNDER; part++) {
            int rank = hw_path_rank(path, shape->parts[slot][part]);
            if (rank >= 0)
                return (hw_binding){(uint8_t)slot, (uint8_t)part, (int16_t)rank};
        }
    }
    return HW_UNBOUND;
}

/* Takes from `*path` the name under which another post is nested, and gives that post's slot; or
 * HW_SLOTS. */
static hw_post_slot take_nesting(const hw_shape *shape, hw_text *path) {
    for (int slot = 0; slot < HW_NAMED_SLOTS; slot++)
        for (const char *names = shape->parts[slot][HW_PART_UNDER]; names && *names;)
            if (hw_path_take(path, hw_name_next(&names)))
                return (hw_post_slot)slot;
    return HW_SLOTS;
}

/* Where the post goes that the post in `outer` would have in `inner` if it were the row's own. Only
 * a chain of quotes is followed. */
static hw_post_slot nested_slot(hw_post_slot outer, hw_post_slot inner) {
    if (inner == HW_SLOT_OWN)
        return outer;
    if (outer == HW_SLOT_OWN)
        return inner;
    if (outer == HW_SLOT_RESHARED)
        return inner == HW_SLOT_QUOTED ? inner : HW_SLOTS;
    bool chained = outer >= HW_SLOT_QUOTED && outer != HW_SLOTS && inner >= HW_SLOT_QUOTED &&
                   inner != HW_SLOTS && outer % 2 == inner % 2;
    return chained ? hw_slot_below(outer) : HW_SLOTS;
}

static hw_binding bind_path(const hw_shape *shape, hw_text path) {
    char room[HW_PATH_BYTES];
    hw_post_slot slot = HW_SLOT_OWN;
    path = hw_shape_path(shape, path, room);
    for (int depth = 0; slot != HW_SLOTS; depth++) {
        hw_binding binding = bind_listed(shape, path);
        hw_text inner = path;
        hw_post_slot nest = binding.slot == HW_SLOTS ? take_nesting(shape, &inner) : HW_SLOTS;
        if (nest != HW_SLOTS && inner.length) {
            slot = nested_slot(slot, nest);
            path = inner;
            continue;
        }
        if (binding.slot == HW_SLOTS && hw_shape_is_generic(shape))
            binding = hw_post_vocabulary(path);
        if (binding.slot == HW_SLOTS)
            break;
        return (hw_binding){(uint8_t)nested_slot(slot, binding.slot), binding.part,
                            (int16_t)(binding.rank + depth * NESTED_RANK)};
    }
    return HW_UNBOUND;
}

hw_post_slot hw_post_layout_related(const hw_post_layout *layout, hw_text path) {
    hw_post_slot slot = HW_SLOT_OWN;
    while (path.length && slot != HW_SLOTS)
        slot = take_nesting(layout->shape, &path) == HW_SLOT_RELATED
                   ? nested_slot(slot, HW_SLOT_RELATED)
                   : HW_SLOTS;
    return slot == HW_SLOT_OWN ? HW_SLOTS : slot;
}

static bool begins_listed(const hw_shape *shape, hw_text path) {
    for (int slot = 0; slot < HW_NAMED_SLOTS; slot++)
        for (int part = 0; part < HW_PARTS; part++)
            if (shape->parts[slot][part] &&
                hw_path_begins_one(path, hw_text_of(shape->parts[slot][part])))
                return true;
    return false;
}

bool hw_post_layout_leads(const hw_post_layout *layout, hw_text path) {
    const hw_post_survey *survey = &layout->survey;
    if (hw_shape_is_generic(layout->shape) || path.length >= HW_PATH_BYTES - 1)
        return path.length < HW_PATH_BYTES - 1;
    for (size_t i = 0; i < HW_POST_COLUMNS; i++)
        if (hw_path_begins_one(path, layout->chosen[i]) ||
            hw_post_is_chosen(path, layout->chosen[i]))
            return true;
    for (size_t i = 0; i < survey->count; i++)
        if (survey->bindings[i].slot != HW_SLOTS && survey->paths[i].length > path.length &&
            memcmp(survey->paths[i].data, path.data, path.length) == 0)
            return true;
    char dotted[HW_PATH_BYTES], room[HW_PATH_BYTES]; /* so that its last level may be transparent */
    *(char *)mempcpy(dotted, path.data, path.length) = '.';
    path = hw_shape_path(layout->shape, (hw_text){dotted, path.length + 1}, room);
    do {
        if (begins_listed(layout->shape, path))
            return true;
    } while (take_nesting(layout->shape, &path) != HW_SLOTS);
    return false;
}

/* What becomes of a heading's meaning once its values are seen. A listed name is trusted further
 * than one that was put together from words. */
static hw_binding heed_values(hw_text path, hw_binding binding, const hw_census *values) {
    bool prose = hw_census_mostly(values, values->prose);
    bool names = binding.part == HW_PART_ID || binding.part == HW_PART_HANDLE;
    bool flags = values->truths && values->truths == values->filled;
    if (flags && !is_account(binding, HW_SLOT_OWN) && binding.part != HW_PART_MARK &&
        binding.part != HW_PART_VETO) {
        binding.part = HW_PART_MARK;
        return binding.slot == HW_SLOT_OWN ? HW_UNBOUND : binding;
    }
    if (binding.rank < VOCABULARY_RANK)
        return binding;
    if (binding.part == HW_PART_POST && prose)
        return (hw_binding){binding.slot, HW_PART_TEXT, VAGUE_RANK};
    /* Several rows with one address share that post, and did not write it. */
    if (binding.part == HW_PART_URL && values->repeats)
        return (hw_binding){binding.slot, HW_PART_LINK, VOCABULARY_RANK};
    bool numbers = hw_census_mostly(values, values->numbers);
    bool dates = hw_census_mostly(values, values->dates);
    if (numbers && hw_name_rank(path, "replyto inreplyto repliedto") >= 0)
        binding.part = HW_PART_POST;
    if (binding.part == HW_PART_PLATFORM && (numbers || prose || values->links))
        return HW_UNBOUND;
    if (binding.part == HW_PART_TEXT && hw_column_rank(path, HW_COLUMN_TEXT) >= HW_PHRASE_RANK)
        return numbers || dates ? HW_UNBOUND : binding;
    return names && (dates || (flags && hw_column_rank(path, HW_COLUMN_ACCOUNT) >= HW_PHRASE_RANK))
               ? HW_UNBOUND
               : binding;
}

/* Whether a parameter has chosen another column for what this one would mean. */
static bool is_displaced(const hw_post_layout *layout, hw_binding binding) {
    if (is_account(binding, HW_SLOT_OWN)) {
        hw_post_part part = layout->ids == HW_IDS_ID ? HW_PART_ID : HW_PART_HANDLE;
        return layout->own_names || (layout->ids != HW_IDS_AUTO && binding.part == part);
    }
    if (is_account(binding, HW_SLOT_RESHARED))
        return layout->chosen[HW_POST_COLUMN_VIA].data != NULL;
    hw_post_part part = binding.part == HW_PART_TITLE ? HW_PART_TEXT : binding.part;
    for (size_t i = 0; i < HW_POST_COLUMNS; i++)
        if (layout->chosen[i].data && meaning_of_column[i].slot == binding.slot &&
            meaning_of_column[i].part == part)
            return true;
    return false;
}

static hw_binding heed_choices(hw_post_layout *layout, hw_text path, hw_binding binding) {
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
    return binding;
}

static void note(hw_post_layout *layout, hw_text path, hw_binding binding) {
    if (binding.slot >= HW_NAMED_SLOTS)
        return;
    struct hw_bound_path *best = &layout->bound[binding.slot][binding.part];
    if (best->path[0] && best->rank <= binding.rank)
        return;
    int length = path.length < HW_POST_PATH_BYTES ? (int)path.length : HW_POST_PATH_BYTES - 1;
    snprintf(best->path, sizeof best->path, "%.*s", length, path.data);
    best->rank = binding.rank;
}

void hw_post_layout_begin(hw_post_layout *layout, hw_post_survey survey, bool json,
                          const hw_text chosen[HW_POST_COLUMNS]) {
    const hw_shape *shape = hw_shape_find(survey.paths, survey.count, json);
    *layout = (hw_post_layout){.shape = shape, .survey = survey};
    layout->platform = shape->platform ? hw_platform_named(hw_text_of(shape->platform)) : NULL;
    memcpy(layout->chosen, chosen, sizeof layout->chosen);
    if (chosen[HW_POST_COLUMN_ACCOUNT].data) {
        hw_binding usual = bind_path(shape, chosen[HW_POST_COLUMN_ACCOUNT]);
        layout->own_names = !is_account(usual, HW_SLOT_OWN);
        layout->ids = !layout->own_names && usual.part == HW_PART_ID ? HW_IDS_ID : HW_IDS_HANDLE;
    }
    for (size_t i = 0; i < survey.count; i++) {
        hw_text path = survey.paths[i];
        const hw_census *values = &survey.values[i];
        hw_binding binding = bind_path(shape, path);
        if (values->structures && values->structures == values->filled)
            binding = HW_UNBOUND;
        if (binding.slot != HW_SLOTS)
            binding = heed_values(path, binding, values);
        binding = survey.bindings[i] = heed_choices(layout, path, binding);
        layout->counts_from_zero |=
            binding.slot == HW_SLOT_OWN && binding.part == HW_PART_POST && values->zeros;
        note(layout, path, survey.bindings[i]);
    }
}

void hw_post_layout_rebind(hw_post_layout *layout, size_t place, hw_binding binding) {
    hw_post_survey *survey = &layout->survey;
    hw_binding old = survey->bindings[place];
    survey->bindings[place] = binding;
    note(layout, survey->paths[place], binding);
    if (old.slot >= HW_NAMED_SLOTS)
        return;
    layout->bound[old.slot][old.part].path[0] = '\0';
    for (size_t i = 0; i < survey->count; i++)
        if (survey->bindings[i].slot == old.slot && survey->bindings[i].part == old.part)
            note(layout, survey->paths[i], survey->bindings[i]);
}

hw_binding hw_post_layout_bind(hw_post_layout *layout, hw_text path) {
    for (size_t i = 0; i < layout->survey.count; i++)
        if (path.length == layout->survey.paths[i].length &&
            hw_text_compare(path, layout->survey.paths[i]) == 0)
            return layout->survey.bindings[i];
    hw_binding binding = heed_choices(layout, path, bind_path(layout->shape, path));
    note(layout, path, binding);
    return binding;
}

bool hw_post_layout_has_account(const hw_post_layout *layout, hw_post_slot slot) {
    return hw_post_layout_has(layout, slot, HW_PART_ID) ||
           hw_post_layout_has(layout, slot, HW_PART_HANDLE) ||
           hw_post_layout_has(layout, slot, HW_PART_PROFILE);
}

bool hw_post_layout_has_author(const hw_post_layout *layout) {
    return hw_post_layout_has_account(layout, HW_SLOT_OWN) ||
           hw_post_layout_has_account(layout, HW_SLOT_OWNER) ||
           hw_post_layout_has(layout, HW_SLOT_OWN, HW_PART_CHAT) || layout->author.length ||
           layout->author_in_address;
}

/* The path of a part, or of the next best thing. */
static const char *path_of(const hw_post_layout *layout, hw_post_slot slot, hw_post_part part) {
    static const hw_post_part next_best[][2] = {{HW_PART_HANDLE, HW_PART_ID},
                                                {HW_PART_ID, HW_PART_PROFILE},
                                                {HW_PART_POST, HW_PART_ALIAS},
                                                {HW_PART_TEXT, HW_PART_TITLE}};
    for (size_t i = 0; i < sizeof next_best / sizeof *next_best; i++)
        if (part == next_best[i][0] && !hw_post_layout_has(layout, slot, part))
            part = next_best[i][1];
    return layout->bound[slot][part].path;
}

const char *hw_post_layout_column(const hw_post_layout *layout, hw_post_column column) {
    hw_binding meaning = meaning_of_column[column];
    const char *path = path_of(layout, meaning.slot, meaning.part);
    if (!*path && meaning.slot == HW_SLOT_RESHARED)
        return path_of(layout, HW_SLOT_RELATED, meaning.part);
    if (!*path && column == HW_POST_COLUMN_ACCOUNT)
        return layout->author_in_address ? path_of(layout, HW_SLOT_OWN, HW_PART_URL)
                                         : path_of(layout, HW_SLOT_OWNER, meaning.part);
    return path;
}

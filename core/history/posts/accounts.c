#include "history/posts/accounts.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/random.h"
#include "graph/spelling.h"

#define FORM_FLAGS (HW_POST_UNIDENTIFIED | HW_POST_DISPLAY_NAME | HW_POST_FORMAT_2)
/* Stands for the platform of a name that an erased account had. */
#define NOBODY (HW_NO_NODE - 1)

static uint64_t form_key(const hw_post *post) {
    return hw_mix(hw_mix((uint64_t)post->id << 32 | post->handle) ^
                  ((uint64_t)post->platform << 16 | (post->flags & FORM_FLAGS)));
}

uint32_t hw_naming_find(const hw_naming *naming, const hw_post *post) {
    return hw_post_has_author(post) ? hw_map_get(&naming->places, form_key(post)) : HW_NO_NODE;
}

hw_status hw_naming_add(hw_context *ctx, hw_naming *naming, const hw_post *post, int64_t serial,
                        uint32_t *form) {
    *form = hw_naming_find(naming, post);
    if (*form != HW_NO_NODE || !hw_post_has_author(post))
        return HW_OK;
    if (naming->places.count == naming->places.room)
        HW_TRY(hw_map_reserve(ctx, &naming->places, 2 * naming->places.count + 64));
    HW_TRY(hw_reserve(ctx, &naming->items, &naming->capacity, (size_t)naming->count + 1,
                      sizeof *naming->items));
    *form = hw_map_add(&naming->places, form_key(post), naming->count);
    naming->items[naming->count++] = (hw_form){post->platform,
                                               post->id,
                                               post->handle,
                                               post->flags & FORM_FLAGS,
                                               .serial = serial,
                                               .account = HW_NO_NODE,
                                               .stored_account = HW_NO_NODE};
    return HW_OK;
}

void hw_naming_clear(hw_naming *naming) {
    hw_free(naming->items);
    hw_map_free(&naming->places);
}

/* A form that is in use, with the names that it goes by once platforms are kept apart. */
typedef struct used_form {
    int64_t serial;
    hw_form *form;
    uint32_t id, handle;
} used_form;

/* For each of the posts' names. Where there is none, HW_NO_NODE. */
typedef struct name_facts {
    uint32_t folded;   /* the first name that differs from this handle only in spelling */
    uint32_t spelling; /* of a folded handle: how its owner's own posts spell it */
    uint32_t mention;  /* or else how another's does */
    uint32_t id;       /* of a folded handle: the first that came with it */
    uint32_t handle;   /* of an id: likewise, folded */
    uint32_t account;  /* what the name becomes among the accounts */
} name_facts;

static int compare_serials(const void *left, const void *right) {
    const used_form *one = left, *other = right;
    return (one->serial > other->serial) - (one->serial < other->serial);
}

static uint32_t fold(const hw_ids *names, uint32_t name) {
    uint32_t first = hw_ids_suggest(names, hw_ids_text(names, name));
    return first == HW_NO_NODE ? name : first;
}

/* Adds "name (detail)" to a table, or `instead` if that is too long. */
static hw_status add_detailed(hw_context *ctx, hw_ids *table, hw_text name, hw_text detail,
                              hw_text instead, uint32_t *number) {
    char both[2 * HW_MAX_ID_BYTES];
    int length = snprintf(both, sizeof both, "%.*s (%.*s)", (int)name.length, name.data,
                          (int)detail.length, detail.data);
    if (length > HW_MAX_ID_BYTES)
        length = snprintf(both, sizeof both, "%.*s", (int)instead.length, instead.data);
    return hw_ids_add(ctx, table, (hw_text){both, (size_t)length}, number);
}

/* Whether a form was kept apart from a namesake who has since been erased. It stays so, or it would
 * be taken for that account. */
static bool has_erased_namesake(const hw_naming *naming, const hw_form *form, uint32_t name) {
    if (!naming->erased || form->stored_account == HW_NO_NODE)
        return false;
    hw_text bare = hw_ids_text(&naming->posts->names, name);
    return hw_erased_has(naming->erased, bare) &&
           !hw_ids_alike(bare, hw_ids_text(naming->accounts, form->stored_account));
}

/* A name belongs to the first platform that had it. `owner` has an item for each name. */
static hw_status keep_apart(hw_context *ctx, hw_naming *naming, uint32_t *owner, used_form *used) {
    hw_posts *posts = naming->posts;
    const hw_form *form = used->form;
    uint32_t *names[] = {&used->id, &used->handle};
    for (size_t i = 0; i < 2 && form->platform != HW_NO_NODE; i++) {
        if (*names[i] == HW_NO_NODE)
            continue;
        uint32_t *first = &owner[i ? fold(&posts->names, *names[i]) : *names[i]];
        if (*first == HW_NO_NODE)
            *first = has_erased_namesake(naming, form, *names[i]) ? NOBODY : form->platform;
        hw_text name = hw_ids_text(&posts->names, *names[i]);
        if (*first != form->platform && !(form->flags & HW_POST_FORMAT_2))
            HW_TRY(add_detailed(ctx, &posts->names, name,
                                hw_ids_text(&posts->topics, form->platform), name, names[i]));
    }
    return HW_OK;
}

static hw_status keep_platforms_apart(hw_context *ctx, hw_naming *naming, used_form *used,
                                      size_t count) {
    hw_ids *names = &naming->posts->names;
    uint32_t platform = HW_NO_NODE;
    bool several = naming->erased != NULL;
    for (size_t i = 0; i < count && !several; i++) {
        uint32_t own = used[i].form->platform;
        several = own != HW_NO_NODE && platform != HW_NO_NODE && own != platform;
        platform = own == HW_NO_NODE ? platform : own;
    }
    HW_TRY(hw_ids_index_spellings(ctx, names));
    if (!several)
        return HW_OK;
    uint32_t *owner = hw_scratch(ctx, names->count, sizeof *owner);
    if (!owner)
        return HW_ERR_MEMORY;
    memset(owner, 0xFF, names->count * sizeof *owner);
    for (size_t i = 0; i < count; i++)
        HW_TRY(keep_apart(ctx, naming, owner, &used[i]));
    return hw_ids_index_spellings(ctx, names);
}

static void note_names(const hw_ids *names, name_facts *facts, const used_form *used) {
    if (used->handle == HW_NO_NODE)
        return;
    name_facts *own = &facts[used->handle];
    if (own->folded == HW_NO_NODE)
        own->folded = fold(names, used->handle);
    name_facts *shared = &facts[own->folded];
    uint32_t *spelling =
        used->form->flags & HW_POST_UNIDENTIFIED ? &shared->mention : &shared->spelling;
    if (*spelling == HW_NO_NODE)
        *spelling = used->handle;
    if (used->id == HW_NO_NODE)
        return;
    if (shared->id == HW_NO_NODE)
        shared->id = used->id;
    if (facts[used->id].handle == HW_NO_NODE)
        facts[used->id].handle = own->folded;
}

/* A name's account: spelled as the graph or the history has it, if one of them does. */
static hw_status respell(hw_context *ctx, hw_naming *naming, name_facts *facts, uint32_t name,
                         uint32_t *account) {
    uint32_t *known = &facts[name].account;
    if (*known == HW_NO_NODE)
        HW_TRY(hw_ids_add(ctx, naming->accounts,
                          hw_respell(&naming->respeller, hw_ids_text(&naming->posts->names, name)),
                          known));
    *account = *known;
    return HW_OK;
}

static hw_status name_account(hw_context *ctx, hw_naming *naming, name_facts *facts,
                              const used_form *used) {
    const hw_ids *names = &naming->posts->names;
    uint32_t id = used->id, handle = HW_NO_NODE, *account = &used->form->account;
    if (id == HW_NO_NODE) {
        handle = facts[used->handle].folded;
        id = facts[handle].id;
        /* A column such as `via` may hold either kind of name. */
        if (id == HW_NO_NODE && facts[used->handle].handle != HW_NO_NODE)
            id = used->handle;
    }
    if (id != HW_NO_NODE)
        handle = facts[id].handle;
    if (id != HW_NO_NODE && (naming->by_id || handle == HW_NO_NODE))
        return respell(ctx, naming, facts, id, account);
    uint32_t spelling =
        facts[handle].spelling == HW_NO_NODE ? facts[handle].mention : facts[handle].spelling;
    /* A second account with one display name is called "Name (id)". */
    if (used->form->flags & HW_POST_DISPLAY_NAME && id != facts[handle].id)
        return add_detailed(ctx, naming->accounts, hw_ids_text(names, spelling),
                            hw_ids_text(names, id), hw_ids_text(names, id), account);
    return respell(ctx, naming, facts, spelling, account);
}

static hw_status settle(hw_context *ctx, hw_naming *naming) {
    const hw_ids *names = &naming->posts->names;
    used_form *used = hw_scratch(ctx, naming->count, sizeof *used);
    if (!used)
        return HW_ERR_MEMORY;
    size_t count = 0;
    bool sorted = true;
    for (hw_form *form = naming->items; form < naming->items + naming->count; form++) {
        if (form->uses <= 0)
            continue;
        sorted &= !count || used[count - 1].serial < form->serial;
        used[count++] = (used_form){form->serial, form, form->id, form->handle};
    }
    if (!sorted)
        qsort(used, count, sizeof *used, compare_serials);
    HW_TRY(keep_platforms_apart(ctx, naming, used, count));
    name_facts *facts = hw_scratch(ctx, names->count, sizeof *facts);
    if (!facts)
        return HW_ERR_MEMORY;
    memset(facts, 0xFF, names->count * sizeof *facts);
    for (size_t i = 0; i < count; i++)
        note_names(names, facts, &used[i]);
    for (size_t i = 0; i < count; i++) {
        const hw_form *form = used[i].form;
        HW_TRY(name_account(ctx, naming, facts, &used[i]));
        bool by_id = form->handle == HW_NO_NODE || (naming->by_id && form->id != HW_NO_NODE);
        if (!form->stored_uses && (by_id ? used[i].id != form->id : used[i].handle != form->handle))
            naming->set_apart = form->account + 1;
    }
    return hw_check(ctx);
}

hw_status hw_naming_settle(hw_context *ctx, hw_naming *naming) {
    if (!naming->count)
        return HW_OK;
    hw_mark mark = hw_scratch_mark(ctx);
    hw_status status = settle(ctx, naming);
    hw_scratch_release(ctx, mark);
    return status;
}

bool hw_posts_go_by_id(const hw_posts *posts, const hw_respeller *known, bool usual) {
    enum {
        SAMPLED = 5000 /* records: plenty to tell two kinds of name apart */
    };
    if (posts->ids != HW_IDS_AUTO)
        return posts->ids == HW_IDS_ID;
    for (int in_history = 0; in_history < 2; in_history++) {
        size_t ids = 0, handles = 0;
        for (size_t at = 0; at < posts->count; at += posts->count / SAMPLED + 1) {
            const hw_post *post = &posts->items[at];
            if (post->id == HW_NO_NODE || post->handle == HW_NO_NODE)
                continue;
            ids += hw_respeller_knows(known, in_history, hw_ids_text(&posts->names, post->id));
            handles +=
                hw_respeller_knows(known, in_history, hw_ids_text(&posts->names, post->handle));
        }
        if (ids != handles)
            return ids > handles;
    }
    return usual;
}

/* What each post's account is called. Exports give an id, a handle or both, and a handle may change
 * or be typed in another case, so the name is settled over all the records together. */
#include <stdio.h>

#include "graph/spelling.h"
#include "history/posts/grouping.h"

/* For each of the posts' names. Where there is none, HW_NO_NODE. */
typedef struct name_facts {
    uint32_t folded;   /* the first name that differs from this handle only in spelling */
    uint32_t spelling; /* of a folded handle: how its owner's own posts spell it */
    uint32_t id;       /* of a folded handle: the first that came with it */
    uint32_t handle;   /* of an id: likewise, folded */
    uint32_t account;  /* what the name becomes among the draft's accounts */
} name_facts;

typedef struct namer {
    hw_grouping *grouping;
    name_facts *facts;
} namer;

static void note_names(namer *work, const hw_post *post) {
    const hw_ids *names = &work->grouping->posts->names;
    if (post->handle == HW_NO_NODE)
        return;
    name_facts *own = &work->facts[post->handle];
    if (own->folded == HW_NO_NODE) {
        uint32_t first = hw_ids_suggest(names, hw_ids_text(names, post->handle));
        own->folded = first == HW_NO_NODE ? post->handle : first;
    }
    name_facts *shared = &work->facts[own->folded];
    if (shared->spelling == HW_NO_NODE && !(post->flags & HW_POST_UNIDENTIFIED))
        shared->spelling = post->handle;
    if (post->id == HW_NO_NODE)
        return;
    if (shared->id == HW_NO_NODE)
        shared->id = post->id;
    if (work->facts[post->id].handle == HW_NO_NODE)
        work->facts[post->id].handle = own->folded;
}

/* A name's account: spelled as the graph or the history has it, if one of them does. */
static hw_status respell(hw_context *ctx, namer *work, uint32_t name, uint32_t *account) {
    hw_grouping *grouping = work->grouping;
    uint32_t *known = &work->facts[name].account;
    if (*known == HW_NO_NODE) {
        hw_text written = hw_ids_text(&grouping->posts->names, name);
        hw_text taken = hw_respell(&grouping->respeller, written);
        *known = name;
        if (taken.data != written.data && hw_text_compare(taken, written) != 0)
            HW_TRY(hw_ids_add(ctx, &grouping->draft.accounts, taken, known));
    }
    *account = *known;
    return HW_OK;
}

/* A second account with one display name is called "Name (id)". */
static hw_status name_namesake(hw_context *ctx, hw_grouping *grouping, uint32_t handle, uint32_t id,
                               uint32_t *account) {
    const hw_ids *names = &grouping->posts->names;
    char both[2 * HW_MAX_ID_BYTES];
    hw_text name = hw_ids_text(names, handle), number = hw_ids_text(names, id);
    int length = snprintf(both, sizeof both, "%.*s (%.*s)", (int)name.length, name.data,
                          (int)number.length, number.data);
    hw_text text = length <= HW_MAX_ID_BYTES ? (hw_text){both, (size_t)length} : number;
    return hw_ids_add(ctx, &grouping->draft.accounts, text, account);
}

static hw_status name_account(hw_context *ctx, namer *work, const hw_post *post,
                              uint32_t *account) {
    const name_facts *facts = work->facts;
    uint32_t id = post->id, handle = HW_NO_NODE;
    if (id == HW_NO_NODE && post->handle != HW_NO_NODE) {
        handle = facts[post->handle].folded;
        id = facts[handle].id;
        /* A column such as `via` may hold either kind of name. */
        if (id == HW_NO_NODE && facts[post->handle].handle != HW_NO_NODE)
            id = post->handle;
    }
    if (id != HW_NO_NODE)
        handle = facts[id].handle;
    *account = HW_UNKNOWN_PERSON;
    if (id != HW_NO_NODE && (work->grouping->by_id || handle == HW_NO_NODE))
        return respell(ctx, work, id, account);
    if (handle == HW_NO_NODE)
        return HW_OK;
    if (post->flags & HW_POST_DISPLAY_NAME && id != facts[handle].id)
        return name_namesake(ctx, work->grouping, handle, id, account);
    uint32_t spelling = facts[handle].spelling;
    return respell(ctx, work, spelling == HW_NO_NODE ? handle : spelling, account);
}

hw_status hw_grouping_name(hw_context *ctx, hw_grouping *grouping) {
    const hw_posts *posts = grouping->posts;
    grouping->account = hw_scratch(ctx, posts->count, sizeof *grouping->account);
    hw_mark mark = hw_scratch_mark(ctx);
    namer work = {grouping, hw_scratch(ctx, posts->names.count, sizeof *work.facts)};
    if (!grouping->account || !work.facts)
        return HW_ERR_MEMORY;
    memset(work.facts, 0xFF, posts->names.count * sizeof *work.facts);
    HW_TRY(hw_ids_copy(ctx, &posts->names, &grouping->draft.accounts));
    for (uint32_t i = 0; i < posts->count; i++)
        note_names(&work, &posts->items[i]);
    for (uint32_t i = 0; i < posts->count; i++)
        HW_TRY(name_account(ctx, &work, &posts->items[i], &grouping->account[i]));
    hw_respeller_tell(&grouping->respeller, grouping->warnings);
    hw_scratch_release(ctx, mark);
    return hw_check(ctx);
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

/* One change to a graph's posts, from end to end: what goes, what the accounts are called, what is
 * grouped again, and what the import is told. */
#include <math.h>

#include "graph/spelling.h"
#include "history/posts/regrouping.h"

/* Why a record is to go. */
typedef enum fate {
    STAYS,
    GOES,
    GOES_UNLESS_NAMED, /* it stays as it is if a record that stays has it as a parent */
    ERASED             /* likewise, but then with nothing in it */
} fate;

static hw_status begin(hw_context *ctx, hw_regrouping *work) {
    hw_regroup_job *job = &work->job;
    work->posts = job->added ? hw_posts_retain(job->added) : hw_posts_create(ctx);
    if (!work->posts)
        return HW_ERR_MEMORY;
    work->fresh = work->posts->count;
    work->reading.ctx = work->links.ctx = ctx;
    job->everything |=
        job->before.by_id != job->after.by_id || job->before.by_text != job->after.by_text;
    if (job->erased)
        work->erased = *job->erased;
    work->naming = (hw_naming){work->posts,
                               &work->draft.accounts,
                               job->after.by_id,
                               {.graph = job->graph, .history = job->history},
                               .erased = job->erased};
    if (work->posts->former)
        HW_TRY(hw_ids_copy(ctx, &job->history->names, &work->formers));
    return hw_reserve(ctx, &work->named, &work->named_capacity, (size_t)work->fresh + 1,
                      sizeof *work->named);
}

static hw_status stir(hw_context *ctx, hw_regrouping *work, hw_lookup what, int64_t number) {
    HW_TRY(hw_numbers_add(ctx, &work->question, number));
    return hw_regroup_ask(ctx, work, what, HW_REACH_STIRRED);
}

/* Takes a record out of its form's count, and a stored one out of the store's lists. */
static hw_status forget(hw_context *ctx, hw_regrouping *work, uint32_t record) {
    uint32_t form = 0;
    HW_TRY(hw_naming_add(ctx, &work->naming, &work->posts->items[record], INT64_MAX, &form));
    if (form != HW_NO_NODE)
        work->naming.items[form].uses--;
    work->named[record] = HW_UNKNOWN_PERSON;
    if (record < work->fresh)
        return HW_OK;
    const hw_stored_record *stored = hw_stored_of(work, record);
    if (stored->text_number)
        HW_TRY(hw_numbers_add(ctx, &work->changes.texts_released, stored->text_number));
    return hw_regroup_file(ctx, work->posts, record, stored->number, true, work->job.before.by_text,
                           &work->changes.keys_removed);
}

/* What is left of an erased post that others reshared. */
static void empty_record(hw_post *post) {
    hw_post stub = hw_post_blank();
    stub.key = post->key;
    stub.parent = post->parent;
    stub.platform = post->platform;
    stub.cascade = post->cascade;
    stub.file = post->file;
    stub.place = post->place;
    stub.kind = post->kind;
    stub.flags = HW_POST_NAMED | (post->flags & (HW_POST_UNIDENTIFIED | HW_POST_WIDE_ID));
    *post = stub;
}

/* Marks in `needed` the keys that are the parents of records that stay. A record that stays for
 * that reason needs its own parent in turn, and as a rule comes after it. */
static void find_needed(const hw_posts *posts, const uint8_t *fates, hw_map *needed) {
    for (size_t known = SIZE_MAX; known != needed->count;) {
        known = needed->count;
        for (uint32_t i = posts->count; i-- > 0;) {
            const hw_post *post = &posts->items[i];
            bool stays = fates[i] == STAYS ||
                         (fates[i] != GOES && hw_map_get(needed, post->key) != HW_MAP_ABSENT);
            if (stays && post->parent && !(post->flags & HW_POST_GONE))
                hw_map_add(needed, post->parent, 0);
        }
    }
}

/* A record that goes keeps its content until the end, since its neighbours must still be found. An
 * emptied one leaves its keys for that. */
static hw_status meet_fates(hw_context *ctx, hw_regrouping *work, const uint8_t *fates) {
    hw_posts *posts = work->posts;
    hw_map needed;
    HW_TRY(hw_map_scratch(ctx, posts->count, &needed));
    find_needed(posts, fates, &needed);
    for (uint32_t i = 0, count = posts->count; i < count; i++) {
        hw_post *post = &posts->items[i];
        bool is_needed = fates[i] != GOES && hw_map_get(&needed, post->key) != HW_MAP_ABSENT;
        if (fates[i] == STAYS || post->flags & HW_POST_GONE ||
            (fates[i] == GOES_UNLESS_NAMED && is_needed))
            continue;
        HW_TRY(forget(ctx, work, i));
        if (!is_needed) {
            post->flags |= HW_POST_GONE;
            continue;
        }
        if (i >= work->fresh)
            HW_TRY(hw_regroup_file(ctx, posts, i, 0, true, work->job.after.by_text, &work->lost));
        empty_record(post);
    }
    return HW_OK;
}

/* The loaded account that is called so, or else one that is spelled alike; or HW_NO_NODE. */
static uint32_t find_account(const hw_regrouping *work, hw_text name) {
    const hw_ids *accounts = &work->draft.accounts;
    uint32_t found = hw_ids_find(accounts, name);
    for (uint32_t i = 0; found == HW_NO_NODE && i < accounts->count; i++)
        if (hw_ids_alike(name, hw_ids_text(accounts, i)))
            found = i;
    return found;
}

/* Copies a name into scratch, since the table that holds it may yet move. */
static hw_status keep_name(hw_context *ctx, hw_text *name) {
    char *copy = hw_scratch(ctx, name->length, 1);
    if (!copy)
        return HW_ERR_MEMORY;
    name->data = memcpy(copy, name->data, name->length);
    return HW_OK;
}

static hw_status note_aliases(hw_context *ctx, const hw_posts *posts, const hw_post *post,
                              hw_regrouped *result) {
    const uint32_t names[] = {post->id, post->handle};
    if (!result->platform.length && post->platform != HW_NO_NODE) {
        result->platform = hw_ids_text(&posts->topics, post->platform);
        HW_TRY(keep_name(ctx, &result->platform));
    }
    /* Another account may have the same display name. */
    for (size_t i = 0; i < (post->flags & HW_POST_DISPLAY_NAME ? 1U : 2U); i++) {
        hw_text alias = hw_posts_spell(&posts->names, names[i]);
        bool known = !alias.length || result->alias_count == HW_ERASED_ALIASES;
        for (size_t at = 0; !known && at < result->alias_count; at++)
            known = hw_text_compare(alias, result->aliases[at]) == 0;
        if (known)
            continue;
        HW_TRY(keep_name(ctx, &alias));
        result->aliases[result->alias_count++] = alias;
    }
    return HW_OK;
}

static hw_status doom_account(hw_context *ctx, hw_regrouping *work, uint8_t *fates,
                              hw_regrouped *result) {
    uint32_t account = find_account(work, work->job.erasing);
    if (account == HW_NO_NODE)
        return HW_OK;
    result->name = hw_ids_text(&work->draft.accounts, account);
    HW_TRY(keep_name(ctx, &result->name));
    HW_TRY(hw_erased_add(ctx, &work->erased,
                         hw_erased_hash(work->erased.salt, (hw_text){0}, result->name)));
    work->naming.erased = &work->erased;
    hw_map seen;
    HW_TRY(hw_map_scratch(ctx, work->posts->count, &seen));
    for (uint32_t i = work->fresh; i < work->posts->count; i++) {
        const hw_stored_record *stored = hw_stored_of(work, i);
        if (stored->listed != account && work->named[i] != account)
            continue;
        fates[i] = ERASED;
        result->erased_posts +=
            hw_map_add(&seen, work->posts->items[i].key + stored->variant, i) == i;
        if (work->named[i] == account)
            HW_TRY(note_aliases(ctx, work->posts, &work->posts->items[i], result));
    }
    return HW_OK;
}

/* Loads and marks the stored records that the job removes. */
static hw_status remove_stored(hw_context *ctx, hw_regrouping *work, hw_regrouped *result) {
    const hw_regroup_job *job = &work->job;
    if (job->everything)
        HW_TRY(stir(ctx, work, HW_FIND_ALL, 0));
    if (job->undone)
        HW_TRY(stir(ctx, work, HW_FIND_IMPORT, job->undone));
    if (job->deleted.length)
        HW_TRY(stir(ctx, work, HW_FIND_CASCADE, hw_post_key(HW_KEY_CASCADE, job->deleted)));
    if (job->erasing.length)
        HW_TRY(stir(ctx, work, HW_FIND_ACCOUNT, hw_account_key(job->erasing)));
    if (work->posts->count == work->fresh)
        return HW_OK;
    uint8_t *fates = hw_scratch_zero(ctx, work->posts->count, sizeof *fates);
    if (!fates)
        return HW_ERR_MEMORY;
    uint32_t deleted = job->deleted.length ? hw_ids_find(&work->formers, job->deleted) : HW_NO_NODE;
    for (uint32_t i = work->fresh; i < work->posts->count; i++) {
        const hw_stored_record *stored = hw_stored_of(work, i);
        if (stored->import == job->undone || (deleted != HW_NO_NODE && stored->former == deleted))
            fates[i] = GOES;
        else if (work->posts->items[i].flags & HW_POST_UNIDENTIFIED && job->deleted.length)
            fates[i] = GOES_UNLESS_NAMED;
    }
    if (job->erasing.length)
        HW_TRY(doom_account(ctx, work, fates, result));
    return meet_fates(ctx, work, fates);
}

static bool is_erased(const hw_regrouping *work, const hw_form *form) {
    const hw_posts *posts = work->posts;
    const hw_erased *erased = work->job.erased;
    hw_text platform = hw_posts_spell(&posts->topics, form->platform);
    bool by_handle = form->handle != HW_NO_NODE && !(form->flags & HW_POST_DISPLAY_NAME);
    return hw_erased_has(erased, hw_ids_text(&work->draft.accounts, form->account)) ||
           (form->id != HW_NO_NODE &&
            hw_erased_has_alias(erased, platform, hw_ids_text(&posts->names, form->id))) ||
           (by_handle &&
            hw_erased_has_alias(erased, platform, hw_ids_text(&posts->names, form->handle)));
}

/* Keeps erased accounts out of the new records. */
static hw_status remove_erased(hw_context *ctx, hw_regrouping *work) {
    hw_posts *posts = work->posts;
    uint8_t *fates = hw_scratch_zero(ctx, posts->count, sizeof *fates);
    bool *erased = hw_scratch_zero(ctx, work->naming.count, sizeof *erased), any = false;
    if (!fates || !erased)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < work->naming.count; i++)
        erased[i] = work->naming.items[i].uses > 0 && is_erased(work, &work->naming.items[i]);
    for (uint32_t i = 0; i < work->fresh; i++) {
        const hw_post *post = &posts->items[i];
        uint32_t form = hw_naming_find(&work->naming, post);
        if (form == HW_NO_NODE || !erased[form] || post->flags & HW_POST_GONE)
            continue;
        fates[i] = ERASED;
        any = true;
        if (post->flags & (HW_POST_NAMED | HW_POST_FORMAT_2))
            continue;
        posts->report.skipped[HW_SKIP_ERASED]++;
        uint64_t *counted = post->flags & HW_POST_ASIDE ? &posts->report.skipped[HW_SKIP_REPLY]
                                                        : &posts->report.posts;
        *counted -= *counted > 0;
    }
    if (!any)
        return HW_OK;
    HW_TRY(meet_fates(ctx, work, fates));
    return hw_naming_settle(ctx, &work->naming);
}

/* Names the accounts of the records that come and go, and stirs the posts of any that this renames.
 */
static hw_status name_accounts(hw_context *ctx, hw_regrouping *work) {
    hw_naming *naming = &work->naming;
    const hw_posts *posts = work->posts;
    for (uint32_t i = 0; i < (work->job.everything ? posts->count : work->fresh); i++) {
        uint32_t form = HW_NO_NODE;
        if (!(posts->items[i].flags & HW_POST_GONE))
            HW_TRY(hw_naming_add(ctx, naming, &posts->items[i], INT64_MAX, &form));
        if (i >= work->fresh)
            continue;
        work->named[i] = form;
        if (form == HW_NO_NODE)
            continue;
        naming->items[form].uses++;
        if (naming->items[form].serial == INT64_MAX)
            naming->items[form].serial = work->job.next_post + i;
    }
    HW_TRY(hw_regroup_load_forms(ctx, work));
    HW_TRY(hw_naming_settle(ctx, naming));
    if (work->job.erased)
        HW_TRY(remove_erased(ctx, work));
    for (uint32_t i = 0; i < work->fresh; i++)
        work->named[i] = work->named[i] < naming->count ? naming->items[work->named[i]].account
                                                        : HW_UNKNOWN_PERSON;
    for (const hw_form *form = naming->items; form < naming->items + naming->count; form++)
        if (form->uses > 0 && form->stored_account != HW_NO_NODE &&
            form->account != form->stored_account)
            HW_TRY(hw_numbers_add(
                ctx, &work->question,
                hw_account_key(hw_ids_text(naming->accounts, form->stored_account))));
    return hw_regroup_ask(ctx, work, HW_FIND_ACCOUNT, HW_REACH_STIRRED);
}

/* Whether the store had a row for the post of a new record, perhaps in the import that it replaces.
 */
static bool was_stored(const hw_regrouping *work, const hw_map *replaced, uint32_t record) {
    const hw_post *items = work->posts->items;
    for (uint32_t at = work->grouping.main[record]; at != HW_NO_NODE; at = work->grouping.next[at])
        if (at >= work->fresh && !(items[at].flags & HW_POST_NAMED))
            return true;
    return hw_map_get(replaced, items[record].key) != HW_MAP_ABSENT;
}

/* Counts what an import's own file brought. */
static hw_status complete_report(hw_context *ctx, const hw_regrouping *work,
                                 hw_import_report *report) {
    const hw_posts *posts = work->posts;
    bool *accounts = hw_scratch_zero(ctx, work->draft.accounts.count, sizeof *accounts);
    bool *cascades = hw_scratch_zero(ctx, work->made->count, sizeof *cascades);
    hw_map replaced;
    if (!accounts || !cascades)
        return HW_ERR_MEMORY;
    HW_TRY(hw_map_scratch(ctx, posts->count - work->fresh, &replaced));
    for (uint32_t i = work->fresh; i < posts->count; i++)
        if ((posts->items[i].flags & (HW_POST_GONE | HW_POST_NAMED)) == HW_POST_GONE)
            hw_map_add(&replaced, posts->items[i].key, 0);
    report->posts = posts->report.posts;
    memcpy(report->skipped, posts->report.skipped, sizeof report->skipped);
    hw_text name = {0};
    uint64_t known = 0;
    for (uint32_t i = 0; i < work->fresh; i++) {
        uint32_t account = work->named[i], cascade = hw_cascade_of(work, i);
        unsigned flags = posts->items[i].flags;
        if (flags & HW_POST_GONE || (flags & HW_POST_ASIDE && cascade == HW_NO_NODE))
            continue;
        if (account != HW_UNKNOWN_PERSON && !accounts[account]) {
            accounts[account] = true;
            report->accounts++;
            name = hw_ids_text(&work->draft.accounts, account);
            known += hw_respeller_knows(&work->naming.respeller, false, name);
        }
        if (cascade != HW_NO_NODE && !cascades[cascade]) {
            cascades[cascade] = true;
            report->cascades++;
        }
        if (flags & (HW_POST_NAMED | HW_POST_ASIDE))
            continue;
        report->new_posts += !was_stored(work, &replaced, i);
        report->lone_posts += cascade == HW_NO_NODE;
    }
    hw_warn_of_strangers(work->job.graph, known, report->accounts, name, work->job.warnings);
    return HW_OK;
}

static void tell(const hw_regrouping *work) {
    hw_warnings *warnings = work->job.warnings;
    hw_respeller_tell(&work->naming.respeller, warnings);
    if (work->naming.set_apart)
        hw_warn(warnings, "same_handle",
                "Some accounts have the same name as one on another platform. They are kept apart, "
                "under names such as \"%.*s\".",
                HW_QUOTE(hw_ids_text(&work->draft.accounts, work->naming.set_apart - 1)));
    if (work->grouping.reused)
        hw_warn(warnings, "ids_reused",
                "Posts whose id another post has too: %u. They differ in author, time or text, so "
                "both were kept. If each file numbers its own posts, name it with platform=.",
                work->grouping.reused);
    if (work->grouping.unclear)
        hw_warn(warnings, "unclear_parents",
                "Posts that reshare an id which several earlier posts have: %u. Each was given the "
                "nearest earlier one. To be sure, import each collection with its own platform=.",
                work->grouping.unclear);
    if (!work->job.report->cascades && work->job.report->posts)
        hw_warn(warnings, "no_cascades",
                "No two accounts shared the same message, so there is nothing to trace yet. If "
                "they did, try group=text, or name a column with parent=, link= or cascade=.");
}

hw_status hw_regroup(hw_context *ctx, const hw_regroup_job *job, hw_regrouping **work,
                     hw_regrouped *result) {
    hw_regrouping *made = *work = hw_alloc_zero(ctx, 1, sizeof *made);
    *result = (hw_regrouped){0};
    if (!made)
        return HW_ERR_MEMORY;
    made->job = *job;
    hw_history_retain(job->history);
    HW_TRY(begin(ctx, made));
    HW_TRY(remove_stored(ctx, made, result));
    HW_TRY(name_accounts(ctx, made));
    HW_TRY(hw_regroup_close(ctx, made));
    HW_TRY(hw_regroup_revise(ctx, made, result));
    result->history = made->newer;
    if (!job->report)
        return HW_OK;
    hw_mark mark = hw_scratch_mark(ctx);
    HW_TRY(complete_report(ctx, made, job->report));
    hw_scratch_release(ctx, mark);
    tell(made);
    return HW_OK;
}

void hw_regroup_release(hw_regrouping *work) {
    if (!work)
        return;
    if (work->posts) /* the file's posts may be imported again, into a newer version */
        work->posts->count = work->fresh;
    hw_posts_release(work->posts);
    hw_row_changes *changes = &work->changes;
    void *blocks[] = {work->stored,
                      work->named,
                      work->clusters,
                      work->question.items,
                      work->lost.items,
                      work->reading.data,
                      work->links.data,
                      changes->removed.items,
                      changes->recounted.items,
                      changes->keys_removed.items,
                      changes->keys_added.items,
                      changes->texts_released.items};
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++)
        hw_free(blocks[i]);
    hw_ids_clear(&work->formers);
    hw_naming_clear(&work->naming);
    hw_map_free(&work->cluster_places);
    hw_draft_clear(&work->draft);
    hw_history_release(work->job.history);
    hw_history_release(work->made);
    hw_history_release(work->newer);
    hw_free(work);
}

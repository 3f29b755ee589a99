/* Brings a history into line with its posts. A cascade keeps its id for as long as it keeps any of
 * its posts, and keeps its place for as long as its shares are the same. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "base/random.h"
#include "history/combine.h"
#include "history/posts/grouping.h"
#include "history/posts/imports.h"

enum {
    LEAST_SHARERS = 2, /* a post that nobody else shared has not spread */
    LONGEST_POST_ID = 40
};

typedef struct regrouper {
    const hw_regrouping *job;
    const hw_imports *before; /* or NULL */
    hw_grouping grouping;
    hw_listing listing;
    hw_history *made;  /* of all the posts; its cascades are numbered as the imports' are */
    uint32_t *heir_of; /* for each of those, the former cascade whose id it has, or HW_NO_NODE */
    bool *stale;       /* for each cascade of the older history: it is to go */
    bool *present;     /* for each of `made`: the older history has it */
} regrouper;

static uint64_t digest_of(const hw_history *history, uint32_t cascade) {
    uint64_t digest = history->source[cascade] >= HW_SOURCE_MISSING ? history->source[cascade] : 0;
    uint32_t first = history->start[cascade];
    for (uint32_t share = first; share < history->start[cascade + 1]; share++) {
        uint64_t time = 0;
        if (history->time && !isnan(history->time[share]))
            memcpy(&time, &history->time[share], sizeof time);
        uint32_t via = hw_history_via(history, share);
        digest = hw_mix(digest + time) + (via == HW_NO_NODE ? 0 : via - first + 1);
        digest = hw_post_hash(hw_ids_text(&history->accounts, history->account[share]), digest);
    }
    return digest;
}

static hw_status place_records(hw_context *ctx, regrouper *work) {
    hw_imports *imports = work->job->imports;
    const hw_grouping *grouping = &work->grouping;
    uint32_t count = imports->posts->count;
    imports->cascade = hw_alloc(ctx, count, sizeof *imports->cascade);
    imports->sharer = hw_alloc_zero(ctx, count, sizeof *imports->sharer);
    imports->cascades = hw_alloc_zero(ctx, work->made->count, sizeof *imports->cascades);
    const hw_ids *accounts = &grouping->draft.accounts;
    uint64_t *hashes = hw_scratch(ctx, accounts->count, sizeof *hashes);
    if (!hashes || !imports->cascade || !imports->sharer || !imports->cascades)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < accounts->count; i++)
        hashes[i] = hw_post_hash(hw_ids_text(accounts, i), 0);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t post = grouping->main[i];
        imports->cascade[i] =
            post == HW_NO_NODE ? HW_NO_NODE : work->listing.cascade[grouping->message[post]];
        if (imports->cascade[i] != HW_NO_NODE && work->listing.listed[post])
            imports->sharer[i] = hashes[grouping->account[post]];
    }
    return hw_check(ctx);
}

/* Where cascades merge, the id of the oldest record lives on; where one splits, that record has it.
 * Marks as stale all that the older imports made and nobody has replaced. */
static hw_status inherit_ids(hw_context *ctx, regrouper *work) {
    const hw_regrouping *job = work->job;
    uint32_t former_count = work->before ? work->before->ids.count : 0;
    bool *claimed = hw_scratch_zero(ctx, former_count, sizeof *claimed);
    work->heir_of = hw_scratch(ctx, work->made->count, sizeof *work->heir_of);
    work->stale = hw_scratch_zero(ctx, hw_history_count(job->older), sizeof *work->stale);
    work->present = hw_scratch_zero(ctx, work->made->count, sizeof *work->present);
    if (!claimed || !work->heir_of || !work->stale || !work->present)
        return HW_ERR_MEMORY;
    memset(work->heir_of, 0xFF, work->made->count * sizeof *work->heir_of);
    for (uint32_t i = 0; i < job->former_count; i++) {
        uint32_t now = job->imports->cascade[i], former = job->former[i];
        if (now == HW_NO_NODE || former == HW_NO_NODE || claimed[former] ||
            work->heir_of[now] != HW_NO_NODE)
            continue;
        work->heir_of[now] = former;
        claimed[former] = true;
    }
    for (uint32_t former = 0; former < former_count; former++) {
        const hw_imported_cascade *was = &work->before->cascades[former];
        uint32_t stored = hw_history_find(job->older, hw_ids_text(&work->before->ids, former));
        if (stored != HW_NO_NODE && !was->borrowed)
            work->stale[stored] = digest_of(job->older, stored) == was->digest;
    }
    return HW_OK;
}

/* Tells whether a cascade can have that id, and if so notes what the older history has under it. */
static bool take_id(regrouper *work, uint32_t cascade, hw_text id, bool inherited) {
    const hw_history *older = work->job->older;
    hw_imported_cascade *own = &work->job->imports->cascades[cascade];
    if (hw_history_is_unnamed(id) || hw_ids_find(&work->job->imports->ids, id) != HW_NO_NODE)
        return false;
    if (!inherited && work->before && hw_ids_find(&work->before->ids, id) != HW_NO_NODE)
        return false;
    uint32_t stored = hw_history_find(older, id);
    if (stored == HW_NO_NODE)
        return true;
    bool unchanged =
        inherited && work->before->cascades[work->heir_of[cascade]].digest == own->digest;
    if (work->stale[stored]) {
        work->stale[stored] = !unchanged;
        work->present[cascade] = unchanged;
        return true;
    }
    own->borrowed = unchanged || digest_of(older, stored) == own->digest;
    work->present[cascade] = own->borrowed;
    return own->borrowed;
}

/* The id that the file states, else that of the first post if it is short, else a hash. */
static hw_text usual_id(const regrouper *work, uint32_t cascade, char hash[static 17]) {
    const hw_posts *posts = work->grouping.posts;
    uint32_t first = work->listing.posts[cascade].first;
    if (posts->items[first].cascade != HW_NO_NODE)
        return hw_ids_text(&posts->topics, posts->items[first].cascade);
    hw_text id = hw_posts_strings(posts, first).id;
    if (id.length && id.length <= LONGEST_POST_ID && !memchr(id.data, '/', id.length))
        return id;
    snprintf(hash, 17, "%012" PRIx64, posts->items[first].key >> 16);
    return hw_text_of(hash);
}

static hw_status settle_id(hw_context *ctx, regrouper *work, uint32_t cascade) {
    hw_imports *imports = work->job->imports;
    hw_message_posts posts = work->listing.posts[cascade];
    imports->cascades[cascade] = (hw_imported_cascade){
        .digest = digest_of(work->made, cascade),
        .label = posts.label,
        .link = posts.link == HW_NO_NODE ? HW_NO_NODE : work->grouping.link[posts.link]};
    char hash[17], numbered[LONGEST_POST_ID + 24];
    bool inherited = work->heir_of[cascade] != HW_NO_NODE;
    hw_text usual = inherited ? hw_ids_text(&work->before->ids, work->heir_of[cascade])
                              : usual_id(work, cascade, hash);
    hw_text id = usual;
    if (usual.length > LONGEST_POST_ID)
        usual = hw_text_of("cascade");
    for (uint64_t number = 2; !take_id(work, cascade, id, inherited); number++) {
        /* After a few tries, the cascade's own number keeps the search short. */
        uint64_t suffix = number < 10 ? number : number + 10 * (uint64_t)cascade;
        snprintf(numbered, sizeof numbered, "%.*s-%" PRIu64, HW_QUOTE(usual), suffix);
        id = hw_text_of(numbered);
        inherited = false;
    }
    uint32_t added = 0;
    return hw_ids_add(ctx, &imports->ids, id, &added);
}

/* Counts what an import's own file brought. */
static hw_status complete_report(hw_context *ctx, const regrouper *work, hw_import *import) {
    const hw_grouping *grouping = &work->grouping;
    const hw_post *items = grouping->posts->items;
    bool *accounts = hw_scratch_zero(ctx, grouping->draft.accounts.count, sizeof *accounts);
    bool *cascades = hw_scratch_zero(ctx, work->made->count, sizeof *cascades);
    if (!accounts || !cascades)
        return HW_ERR_MEMORY;
    hw_import_report *report = &import->report;
    hw_text name = {0};
    uint64_t known = 0;
    for (uint32_t i = 0; i < import->count; i++) {
        uint32_t record = import->records[i], account = grouping->account[record];
        uint32_t cascade = work->job->imports->cascade[record];
        if (account != HW_UNKNOWN_PERSON && !accounts[account]) {
            accounts[account] = true;
            report->accounts++;
            name = hw_ids_text(&grouping->draft.accounts, account);
            known += hw_respeller_knows(&grouping->respeller, false, name);
        }
        if (cascade != HW_NO_NODE && !cascades[cascade]) {
            cascades[cascade] = true;
            report->cascades++;
        }
        if (items[record].flags & HW_POST_NAMED)
            continue;
        report->new_posts += grouping->main[record] >= work->job->former_count;
        report->lone_posts += cascade == HW_NO_NODE;
    }
    hw_warn_of_strangers(work->job->graph, known, report->accounts, name, work->job->warnings);
    return HW_OK;
}

static hw_status regroup(hw_context *ctx, regrouper *work, hw_history **newer) {
    const hw_regrouping *job = work->job;
    HW_TRY(hw_grouping_name(ctx, &work->grouping));
    HW_TRY(hw_grouping_find_parents(ctx, &work->grouping));
    HW_TRY(hw_grouping_gather(ctx, &work->grouping));
    HW_TRY(hw_grouping_list(ctx, &work->grouping, LEAST_SHARERS, &work->listing));
    HW_TRY(hw_draft_finish(ctx, &work->grouping.draft, &work->made, NULL));
    HW_TRY(place_records(ctx, work));
    HW_TRY(inherit_ids(ctx, work));
    for (uint32_t cascade = 0; cascade < work->made->count; cascade++)
        HW_TRY(settle_id(ctx, work, cascade));
    if (job->counted)
        HW_TRY(complete_report(ctx, work, job->counted));
    if (job->deleted != HW_NO_NODE)
        work->stale[job->deleted] = true;
    hw_ids_clear(&work->made->names);
    work->made->unnamed = 0;
    HW_TRY(hw_ids_copy(ctx, &job->imports->ids, &work->made->names));
    if (job->older)
        HW_TRY(hw_history_combine(ctx, (hw_history_part){job->older, work->stale},
                                  (hw_history_part){work->made, work->present}, newer));
    else
        *newer = hw_history_retain(work->made);
    if (job->imports->count)
        (*newer)->imports = hw_imports_retain(job->imports);
    return HW_OK;
}

hw_status hw_imports_regroup(hw_context *ctx, const hw_regrouping *job, hw_history **newer) {
    const hw_imports *imports = job->imports;
    regrouper work = {.job = job, .before = job->older ? job->older->imports : NULL};
    work.grouping =
        (hw_grouping){.posts = imports->posts,
                      .by_id = imports->count && imports->items[imports->count - 1].by_id,
                      .respeller = {.graph = job->graph, .history = job->older},
                      .warnings = job->warnings};
    *newer = NULL;
    hw_status status = regroup(ctx, &work, newer);
    hw_draft_clear(&work.grouping.draft);
    hw_history_release(work.made);
    return status;
}

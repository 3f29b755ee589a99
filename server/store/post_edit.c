#include "store/post_edit.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <xxhash.h>

#include "store/erased.h"

/* On a file, others need the one connection while we group. */
static void resume(hw_session *session) {
    if (hw_store_is_shared(session->store))
        return;
    hw_store_end(session);
    hw_session_begin(session, session->ctx, session->store, HW_SESSION_READ | HW_SESSION_BULK);
}

static hw_status pause_reading(hw_session *session) {
    hw_status status = session->status;
    hw_store_pause(session);
    return status;
}

static hw_status find(void *state, hw_lookup what, const int64_t *numbers, size_t count,
                      hw_regrouping *work) {
    const hw_post_edit *edit = state;
    resume(edit->session);
    hw_post_rows_find(edit->session, edit->collection.number, what, numbers, count, work);
    return pause_reading(edit->session);
}

static void name_import(hw_post_edit *edit, const hw_file_facts *facts) {
    hw_import_row *import = &edit->import;
    hw_import_report *report = &import->report;
    const char *sheet = edit->sheet ? edit->sheet : "";
    import->source = (int64_t)XXH3_64bits_withSeed(sheet, strlen(sheet),
                                                   XXH3_64bits(edit->sha256, strlen(edit->sha256)));
    import->digest = facts->digest;
    import->rules = facts->rules;
    report->serial = (uint64_t)edit->collection.next_serial++;
    report->created_at = (double)time(NULL);
    const int64_t unique[] = {facts->digest, (int64_t)report->serial};
    snprintf(report->id, sizeof report->id, "%012" PRIx64,
             XXH3_64bits(unique, sizeof unique) >> 16);
    snprintf(report->file, sizeof report->file, "%s", edit->file ? edit->file : "");
    snprintf(report->sha256, sizeof report->sha256, "%s", edit->sha256);
    if (edit->options.length)
        memcpy(report->options, edit->options.data, edit->options.length);
}

/* Finds the import of the same file, or else one of the very same posts. */
static bool find_earlier(const hw_post_edit *edit, int64_t fingerprint, hw_import_row *earlier) {
    int64_t collection = edit->collection.number;
    return collection &&
           (hw_import_by_source(edit->session, collection, edit->import.source, earlier) ||
            hw_import_by_digest(edit->session, collection, edit->import.digest, earlier) ||
            (fingerprint && hw_import_by_source(edit->session, collection, fingerprint, earlier)));
}

static hw_status plan_import(hw_post_edit *edit, hw_regroup_job *job) {
    hw_session *session = edit->session;
    hw_import_report *report = &edit->import.report;
    hw_file_facts facts;
    hw_import_row earlier;
    HW_TRY(pause_reading(session));
    HW_TRY(hw_posts_examine(session->ctx, edit->posts, job->graph, job->history, job->before,
                            &facts, report));
    resume(session);
    name_import(edit, &facts);
    if (find_earlier(edit, facts.fingerprint, &earlier)) {
        if (earlier.digest == facts.digest && job->before.by_id == facts.rules.by_id &&
            hw_import_is_whole(session, &earlier)) {
            *report = earlier.report;
            report->new_posts = report->changed_sources = 0;
            hw_warn(&edit->warnings, "already_imported",
                    "These very posts were imported before, as %s, so nothing changed.",
                    report->id);
            return HW_OK;
        }
        edit->undone = earlier.report.serial;
        hw_imports_rules_without(session, edit->collection.number, edit->undone, &job->after);
        memcpy(report->replaced, earlier.report.id, sizeof report->replaced);
        hw_warn(&edit->warnings, "import_replaced",
                "This file was imported before, as %s. Its posts have been read again, and this "
                "import takes that one's place.",
                report->replaced);
    }
    job->after = (hw_post_rules){facts.rules.by_id, facts.rules.by_text || job->after.by_text};
    job->added = edit->posts;
    job->report = report;
    edit->changes_rows = true;
    return HW_OK;
}

static hw_status plan_undo(hw_post_edit *edit, hw_regroup_job *job) {
    hw_session *session = edit->session;
    if (!hw_import_by_id(session, edit->collection.number, edit->item, &edit->import)) {
        HW_TRY(session->status);
        return hw_fail(session->ctx, HW_ERR_NOT_FOUND, "import_not_found",
                       "The graph has no import \"%.*s\". Its imports are listed at …/imports.",
                       HW_QUOTE(edit->item));
    }
    edit->undone = edit->import.report.serial;
    edit->drops_all =
        !hw_imports_rules_without(session, edit->collection.number, edit->undone, &job->after);
    edit->changes_rows = true;
    return HW_OK;
}

/* Fills in the job, unless the edit turns out to need none. */
static hw_status describe_job(hw_post_edit *edit, hw_regroup_job *job) {
    edit->changes_rows = edit->collection.number && edit->kind != HW_EDIT_IMPORT;
    switch (edit->kind) {
    case HW_EDIT_IMPORT:
        return plan_import(edit, job);
    case HW_EDIT_UNDO:
        return plan_undo(edit, job);
    case HW_EDIT_DELETE:
        job->deleted = edit->item;
        return hw_history_require(edit->session->ctx, job->history, edit->item, &(uint32_t){0});
    case HW_EDIT_FORGET:
        edit->drops_all = true;
        return HW_OK;
    case HW_EDIT_ERASE:
        job->erasing = edit->item;
        return HW_OK;
    default:
        job->everything = true;
        return HW_OK;
    }
}

static hw_status regroup(hw_context *ctx, hw_post_edit *edit, const hw_regroup_job *job,
                         bool dry_run, hw_history **newer) {
    HW_TRY(hw_regroup(ctx, job, &edit->work, &edit->result));
    if (!dry_run)
        HW_TRY(hw_regroup_changes(ctx, edit->work, &edit->changes));
    if (edit->kind == HW_EDIT_ERASE)
        edit->changes_rows = edit->result.erased_posts > 0;
    edit->collection.by_id = job->after.by_id;
    edit->collection.by_text = job->after.by_text;
    *newer = hw_history_retain(edit->result.history);
    return HW_OK;
}

hw_status hw_post_edit_plan(hw_session *session, const char *name, const hw_graph *graph,
                            hw_history **history, hw_post_edit *edit, bool dry_run) {
    hw_context *ctx = session->ctx;
    edit->graph = name;
    edit->session = session;
    edit->warnings.count = 0;
    edit->undone = 0;
    edit->drops_all = false;
    edit->result = (hw_regrouped){0};
    resume(session);
    hw_collection *stored = &edit->collection;
    *stored = hw_collection_find(session, name);
    if (!stored->number)
        stored->next_post = stored->next_text = stored->next_serial = 1;
    hw_post_rules rules = {stored->by_id, stored->by_text};
    hw_regroup_job job = {*history,
                          graph,
                          hw_erased_load(session, name),
                          stored->number ? find : NULL,
                          edit,
                          rules,
                          rules,
                          stored->next_post,
                          stored->next_text,
                          .warnings = &edit->warnings};
    HW_TRY(session->status);
    HW_TRY(describe_job(edit, &job));
    HW_TRY(pause_reading(session));
    job.undone = (int64_t)edit->undone;
    hw_history *newer = NULL;
    if (edit->kind == HW_EDIT_UNDO && edit->drops_all)
        HW_TRY(hw_history_without_imports(ctx, *history, &newer));
    else if (!edit->drops_all && (edit->changes_rows || edit->kind == HW_EDIT_DELETE))
        HW_TRY(regroup(ctx, edit, &job, dry_run, &newer));
    else if (!edit->drops_all)
        return HW_OK;
    hw_history_release(*history);
    *history = newer;
    return HW_OK;
}

void hw_post_edit_write(hw_session *session, const hw_post_edit *edit) {
    if (!edit->changes_rows)
        return;
    if (edit->drops_all) {
        hw_collection_drop(session, edit->graph);
        return;
    }
    hw_collection collection = edit->collection;
    hw_post_rows_write(session, edit->graph, &collection, edit->work, edit->changes);
    if (edit->undone)
        hw_import_delete(session, collection.number, edit->undone);
    if (edit->kind != HW_EDIT_IMPORT)
        return;
    hw_import_row import = edit->import;
    import.first_post = hw_collection_start(collection.number) + edit->collection.next_post;
    import.readings = edit->changes->new_rows;
    hw_import_insert(session, collection.number, &import);
}

void hw_post_edit_end(hw_post_edit *edit) {
    if (!edit)
        return;
    hw_regroup_release(edit->work);
    edit->work = NULL;
}

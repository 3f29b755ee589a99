/* Importing, undoing and deleting. Each makes the new table of posts and list of imports, and
 * leaves the cascades to regroup.c. */
#include "history/posts/imports.h"

#include <inttypes.h>
#include <stdio.h>

#include "history/combine.h"
#include "history/posts/grouping.h"

hw_imports *hw_imports_create(hw_context *ctx) {
    hw_imports *imports = hw_alloc_zero(ctx, 1, sizeof *imports);
    if (imports)
        atomic_init(&imports->references, 1);
    return imports;
}

hw_imports *hw_imports_retain(hw_imports *imports) {
    if (imports)
        atomic_fetch_add(&imports->references, 1);
    return imports;
}

void hw_imports_release(hw_imports *imports) {
    if (!imports || atomic_fetch_sub(&imports->references, 1) != 1)
        return;
    hw_posts_release(imports->posts);
    for (uint32_t i = 0; i < imports->count; i++)
        hw_free(imports->items[i].records);
    hw_free(imports->items);
    hw_ids_clear(&imports->ids);
    hw_free(imports->cascades);
    hw_free(imports->cascade);
    hw_free(imports->sharer);
    hw_free(imports);
}

uint64_t hw_imports_bytes(const hw_imports *imports) {
    if (!imports)
        return 0;
    uint64_t bytes = hw_block_bytes(imports) + hw_posts_bytes(imports->posts) +
                     hw_block_bytes(imports->items) + hw_ids_bytes(&imports->ids) +
                     hw_block_bytes(imports->cascades) + hw_block_bytes(imports->cascade) +
                     hw_block_bytes(imports->sharer);
    for (uint32_t i = 0; i < imports->count; i++)
        bytes += hw_block_bytes(imports->items[i].records);
    return bytes;
}

const hw_import_report *hw_history_import_at(const hw_history *history, size_t index) {
    const hw_imports *imports = history ? history->imports : NULL;
    return imports && index < imports->count ? &imports->items[index].report : NULL;
}

/* What one edit does to the imports that there are. */
typedef struct edit {
    hw_regrouping job;
    const hw_imports *before; /* or NULL */
    const bool *kept;         /* for each record; NULL for all */
    uint32_t undone;          /* an import, or HW_NO_NODE */
    hw_posts *added;          /* or NULL */
    uint32_t *added_places;   /* from hw_alloc */
} edit;

/* Copies the imports that stay, with their records under their new numbers. */
static hw_status carry_over(hw_context *ctx, edit *change) {
    const hw_imports *before = change->before;
    hw_imports *after = change->job.imports;
    uint32_t *places = hw_scratch(ctx, before->posts->count, sizeof *places);
    uint32_t *former = hw_scratch(ctx, before->posts->count, sizeof *former);
    if (!places || !former)
        return HW_ERR_MEMORY;
    HW_TRY(hw_posts_combine(ctx, before->posts, change->kept, places, change->added,
                            change->added_places, &after->posts));
    change->job.former = former;
    for (uint32_t i = 0; i < before->posts->count; i++)
        if (places[i] == change->job.former_count)
            former[change->job.former_count++] = before->cascade[i];
    for (uint32_t i = 0; i < before->count; i++) {
        if (i == change->undone)
            continue;
        const hw_import *from = &before->items[i];
        hw_import *copy = &after->items[after->count++];
        *copy = (hw_import){from->report, from->by_id, NULL, 0};
        copy->records = hw_alloc(ctx, from->count, sizeof *copy->records);
        if (!copy->records)
            return HW_ERR_MEMORY;
        for (uint32_t at = 0; at < from->count; at++)
            if (places[from->records[at]] != HW_NO_NODE)
                copy->records[copy->count++] = places[from->records[at]];
    }
    return HW_OK;
}

/* Makes job.imports, with room for one more import. Release it after a failure too. */
static hw_status begin_edit(hw_context *ctx, edit *change) {
    hw_imports *after = change->job.imports = hw_imports_create(ctx);
    if (!after)
        return HW_ERR_MEMORY;
    size_t most = change->before ? (size_t)change->before->count + 1 : 1;
    after->items = hw_alloc(ctx, most, sizeof *after->items);
    if (!after->items)
        return HW_ERR_MEMORY;
    if (change->before)
        return carry_over(ctx, change);
    after->posts = hw_posts_retain(change->added);
    for (uint32_t i = 0; i < change->added->count; i++)
        change->added_places[i] = i;
    return HW_OK;
}

/* The earlier import that held the very records of the latest, or NULL. */
static const hw_import *find_twin(const hw_imports *imports) {
    const hw_import *latest = &imports->items[imports->count - 1];
    if (imports->count == 1 || latest[-1].by_id != latest->by_id)
        return NULL;
    for (const hw_import *other = imports->items; other < latest; other++)
        if (other->count == latest->count &&
            memcmp(other->records, latest->records, latest->count * sizeof *latest->records) == 0)
            return other;
    return NULL;
}

static hw_import *append_import(edit *change, double now) {
    const hw_regrouping *job = &change->job;
    const hw_posts *added = change->added;
    /* Cascades that imports made only echo the last choice of ids or handles, so they have no say.
     */
    bool all_imported = change->before && change->before->ids.count == job->older->count;
    const hw_respeller known = {.graph = job->graph, .history = all_imported ? NULL : job->older};
    hw_import *import = &job->imports->items[job->imports->count];
    bool usual = job->imports->count && import[-1].by_id;
    *import = (hw_import){added->report, hw_posts_go_by_id(added, &known, usual),
                          change->added_places, added->count};
    change->added_places = NULL;
    hw_import_report *report = &import->report;
    if (import->by_id && added->id_column[0])
        memcpy(report->columns[HW_POST_COLUMN_ACCOUNT], added->id_column, HW_POST_PATH_BYTES);
    report->created_at = now;
    report->serial = job->imports->count ? import[-1].report.serial + 1 : 1;
    uint64_t seed = added->count ? added->items[0].key : 0;
    uint64_t id = hw_post_hash((hw_text){(const char *)&now, sizeof now}, seed + added->count);
    if (job->imports->count++)
        id = hw_post_hash(hw_text_of(import[-1].report.id), id);
    snprintf(report->id, sizeof report->id, "%012" PRIx64, id >> 16);
    return import;
}

static hw_status add_import(hw_context *ctx, edit *change, double now, hw_history **newer,
                            hw_import_report *report) {
    hw_regrouping *job = &change->job;
    change->added_places = hw_alloc(ctx, change->added->count, sizeof *change->added_places);
    if (!change->added_places)
        return HW_ERR_MEMORY;
    HW_TRY(begin_edit(ctx, change));
    job->counted = append_import(change, now);
    const hw_import *twin = find_twin(job->imports);
    if (twin) {
        *report = twin->report;
        report->new_posts = 0;
        hw_warn(job->warnings, "already_imported",
                "These very posts were imported before, as %s, so nothing changed.", report->id);
        return HW_OK;
    }
    HW_TRY(hw_imports_regroup(ctx, job, newer));
    *report = job->counted->report;
    if (!report->cascades)
        hw_warn(job->warnings, "no_cascades",
                "No two accounts shared the same message, so there is nothing to trace yet. If "
                "they did, try group=text, or name a column with parent=, link= or cascade=.");
    return HW_OK;
}

static edit edit_of(const hw_history *older, const hw_graph *graph) {
    return (edit){.job = {.older = older, .graph = graph, .deleted = HW_NO_NODE},
                  .before = older ? older->imports : NULL,
                  .undone = HW_NO_NODE};
}

hw_status hw_history_import(hw_context *ctx, const hw_history *older, const hw_graph *graph,
                            hw_posts *posts, double now, hw_history **newer,
                            hw_import_report *report, hw_warnings *warnings) {
    hw_mark mark = hw_scratch_mark(ctx);
    edit change = edit_of(older, graph);
    change.added = posts;
    change.job.warnings = warnings;
    *newer = NULL;
    hw_status status = add_import(ctx, &change, now, newer, report);
    hw_free(change.added_places);
    hw_imports_release(change.job.imports);
    hw_scratch_release(ctx, mark);
    return status;
}

/* Takes over `kept`, which is from hw_alloc. */
static hw_status remove_records(hw_context *ctx, edit *change, bool *kept, hw_history **newer) {
    hw_mark mark = hw_scratch_mark(ctx);
    change->kept = kept;
    hw_status status = begin_edit(ctx, change);
    if (status == HW_OK)
        status = hw_imports_regroup(ctx, &change->job, newer);
    hw_free(kept);
    hw_imports_release(change->job.imports);
    hw_scratch_release(ctx, mark);
    return status;
}

hw_status hw_history_undo(hw_context *ctx, const hw_history *older, const hw_graph *graph,
                          hw_text import, hw_history **newer) {
    edit change = edit_of(older, graph);
    const hw_imports *before = change.before;
    *newer = NULL;
    for (uint32_t i = 0; before && i < before->count; i++)
        if (hw_text_is(import, before->items[i].report.id))
            change.undone = i;
    if (!before || change.undone == HW_NO_NODE)
        return hw_fail(ctx, HW_ERR_NOT_FOUND, "import_not_found",
                       "The graph has no import \"%.*s\". Its imports are listed at …/imports.",
                       HW_QUOTE(import));
    bool *kept = hw_alloc_zero(ctx, before->posts->count, sizeof *kept);
    if (!kept)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < before->count; i++)
        for (uint32_t at = 0; i != change.undone && at < before->items[i].count; at++)
            kept[before->items[i].records[at]] = true;
    return remove_records(ctx, &change, kept, newer);
}

static hw_status delete_posted(hw_context *ctx, const hw_history *older, uint32_t cascade,
                               hw_history **newer) {
    bool *dropped = hw_alloc_zero(ctx, older->count, sizeof *dropped);
    if (!dropped)
        return HW_ERR_MEMORY;
    dropped[cascade] = true;
    hw_status status =
        hw_history_combine(ctx, (hw_history_part){older, dropped}, (hw_history_part){0}, newer);
    hw_free(dropped);
    if (status == HW_OK)
        (*newer)->imports = hw_imports_retain(older->imports);
    return status;
}

hw_status hw_history_delete(hw_context *ctx, const hw_history *older, const hw_graph *graph,
                            hw_text cascade, hw_history **newer) {
    edit change = edit_of(older, graph);
    const hw_imports *before = change.before;
    *newer = NULL;
    HW_TRY(hw_history_require(ctx, older, cascade, &change.job.deleted));
    uint32_t imported = before ? hw_ids_find(&before->ids, cascade) : HW_NO_NODE;
    if (imported == HW_NO_NODE)
        return delete_posted(ctx, older, change.job.deleted, newer);
    bool *kept = hw_alloc(ctx, before->posts->count, sizeof *kept);
    if (!kept)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < before->posts->count; i++)
        kept[i] = before->cascade[i] != imported;
    return remove_records(ctx, &change, kept, newer);
}

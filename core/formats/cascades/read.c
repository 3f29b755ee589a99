#include "formats/cascades/reader.h"

#include <math.h>

#include "formats/damaged_ids.h"
#include "formats/posts/hook.h"
#include "formats/text/notes.h"
#include "graph/spelling.h"

enum {
    LEAST_LONE = 5 /* fewer may be a small batch that nobody reshared */
};

static hw_id_audit audit_ids(const hw_ids *ids) {
    hw_id_audit audit = {0};
    for (uint32_t i = 0; i < ids->count; i++)
        hw_id_audit_note(&audit, hw_ids_text(ids, i));
    return audit;
}

static void audit(const hw_cascade_reader *shared, const hw_history *history) {
    hw_warnings *warnings = shared->input.warnings;
    hw_id_audit accounts = audit_ids(&history->accounts), names = audit_ids(&shared->draft.names);
    names.debris.length = 0; /* a headline may end in any punctuation */
    hw_id_audit_tell(&accounts, warnings);
    hw_id_audit_tell(&names, warnings);
    hw_ids_warn_similar(&history->accounts, warnings);
    hw_respeller_tell(&shared->respeller, warnings);
    uint64_t known = 0;
    for (uint32_t i = 0; i < history->accounts.count; i++)
        known += hw_respeller_knows(&shared->respeller, false, hw_ids_text(&history->accounts, i));
    hw_warn_of_strangers(shared->respeller.graph, known, history->accounts.count,
                         hw_ids_text(&history->accounts, 0), warnings);
    if (history->count >= LEAST_LONE && history->start[history->count] == history->count)
        hw_warn(warnings, "lone_sharers",
                "Each of the %u cascades has only one sharer, which teaches nothing about spread. "
                "All the shares of a message need the same cascade id, not an id each.",
                history->count);
}

static hw_status finish(hw_cascade_reader *shared, hw_history **history) {
    hw_draft *draft = &shared->draft;
    HW_TRY(hw_times_finish(shared->ctx, &shared->times, shared->input.warnings));
    for (size_t i = 0; i < draft->share_count; i++) {
        hw_draft_share *share = &draft->shares[i];
        share->time = hw_times_final(&shared->times, share->time);
        if (fabs(share->time) >= HW_END_OF_TIME)
            share->time = NAN;
    }
    HW_TRY(hw_draft_finish(shared->ctx, draft, history, shared->input.warnings));
    if ((*history)->count)
        audit(shared, *history);
    return HW_OK;
}

/* `table` is NULL for JSON. */
static hw_status read_opened(hw_cascade_reader *shared, hw_table *table, hw_history **history) {
    bool posts = false;
    HW_TRY(
        hw_posts_recognise(&shared->input, table, shared->options, HW_POSTS_AS_CASCADES, &posts));
    if (posts)
        return hw_posts_read_cascades(&shared->input, table, shared->options, history);
    HW_TRY(hw_times_open(shared->ctx, shared->options, &shared->times));
    HW_TRY(table ? hw_history_read_table(shared, table) : hw_history_read_json(shared));
    return finish(shared, history);
}

static hw_status read_input(hw_cascade_reader *shared, hw_history **history) {
    if (hw_input_is_json(&shared->input))
        return read_opened(shared, NULL, history);
    hw_table table;
    hw_status status = hw_table_open(&shared->input, shared->options, HW_SPACES, &table);
    if (status == HW_OK)
        status = read_opened(shared, &table, history);
    hw_table_close(&table);
    return hw_input_blame_sheet(&shared->input, status);
}

hw_status hw_history_read(hw_context *ctx, hw_source source, const hw_read_options *options,
                          hw_history **history, hw_warnings *warnings) {
    hw_mark mark = hw_scratch_mark(ctx);
    hw_cascade_reader shared = {
        .ctx = ctx,
        .options = options,
        .respeller = {.graph = options->graph, .history = options->history}};
    *history = NULL;
    hw_status status = hw_input_open(ctx, source, options, warnings, &shared.input);
    if (status == HW_OK)
        status = read_input(&shared, history);
    if (status == HW_OK && !hw_history_count(*history)) {
        hw_history_release(*history);
        *history = NULL;
        status = hw_fail(ctx, HW_ERR_UNPROCESSABLE, "empty_history",
                         "The body holds no cascades. Send {\"cascades\": [{\"active\": [\"a\", "
                         "\"b\"]}]}, CSV with the columns cascade,node,time, or an export in which "
                         "several accounts shared one message.");
    }
    hw_input_close(&shared.input);
    hw_times_close(&shared.times);
    hw_draft_clear(&shared.draft);
    hw_scratch_release(ctx, mark);
    return status;
}

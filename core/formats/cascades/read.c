#include "formats/cascades/read.h"

#include <math.h>

#include "formats/damaged_ids.h"

enum {
    LEAST_LONE = 5 /* fewer may be a small batch that nobody reshared */
};

hw_status hw_history_read_time(hw_context *ctx, hw_text text, uint64_t line, double *time) {
    *time = NAN;
    hw_status status = hw_text_trim(text).length ? hw_time_parse(ctx, text, time) : HW_OK;
    if (status == HW_OK && fabs(*time) >= HW_END_OF_TIME)
        status = hw_fail(ctx, HW_ERR_INVALID, "invalid_time",
                         "The time \"%.*s\" is thousands of years away. Check its year.",
                         HW_QUOTE(text));
    if (status != HW_OK)
        ctx->error.line = line;
    return status;
}

hw_status hw_history_read_account(hw_context *ctx, hw_draft *draft, hw_text id, uint32_t *account) {
    *account = HW_UNKNOWN_PERSON;
    if (hw_text_is(id, "[deleted]") || hw_text_is(id, "[unknown]"))
        return HW_OK;
    return hw_ids_add(ctx, &draft->accounts, id, account);
}

static hw_id_audit audit_ids(const hw_ids *ids) {
    hw_id_audit audit = {0};
    for (uint32_t i = 0; i < ids->count; i++)
        hw_id_audit_note(&audit, hw_ids_text(ids, i));
    return audit;
}

static void audit(const hw_history *history, hw_warnings *warnings) {
    hw_id_audit accounts = audit_ids(&history->accounts), names = audit_ids(&history->names);
    names.debris.length = 0; /* a headline may end in any punctuation */
    hw_id_audit_tell(&accounts, warnings);
    hw_id_audit_tell(&names, warnings);
    if (history->count >= LEAST_LONE && history->start[history->count] == history->count)
        hw_warn(warnings, "lone_sharers",
                "Each of the %u cascades has only one sharer, which teaches nothing about spread. "
                "All the shares of a message need the same cascade id, not an id each.",
                history->count);
}

hw_status hw_history_read(hw_context *ctx, hw_source source, const hw_read_options *options,
                          hw_history **history, hw_warnings *warnings) {
    hw_mark mark = hw_scratch_mark(ctx);
    hw_draft draft = {0};
    hw_input input;
    *history = NULL;
    hw_status status = hw_input_open(ctx, source, options, warnings, &input);
    if (status == HW_OK)
        status = hw_input_is_json(&input) ? hw_history_read_json(&input, &draft)
                                          : hw_history_read_csv(&input, options, &draft);
    hw_input_close(&input);
    if (status == HW_OK && !draft.cascade_count)
        status = hw_fail(ctx, HW_ERR_UNPROCESSABLE, "empty_history",
                         "The body holds no cascades. Send {\"cascades\": [{\"active\": [\"a\", "
                         "\"b\"]}]}, or CSV with the columns cascade,node,time.");
    if (status == HW_OK)
        status = hw_draft_finish(ctx, &draft, history, warnings);
    if (status == HW_OK)
        audit(*history, warnings);
    hw_draft_clear(&draft);
    hw_scratch_release(ctx, mark);
    return status;
}

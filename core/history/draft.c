#include "history/draft.h"

#include <math.h>
#include <string.h>

enum {
    MOST_SHARES = INT32_MAX
};

static hw_status refuse_size(hw_context *ctx) {
    return hw_fail(ctx, HW_ERR_TOO_LARGE, "body_too_large",
                   "A history holds at most %d shares. Send only the more recent cascades.",
                   MOST_SHARES);
}

hw_status hw_draft_open(hw_context *ctx, hw_draft *draft, uint32_t *cascade) {
    if (draft->cascade_count == MOST_SHARES)
        return refuse_size(ctx);
    HW_TRY(hw_reserve(ctx, &draft->name, &draft->name_capacity, (size_t)draft->cascade_count + 1,
                      sizeof *draft->name));
    *cascade = draft->cascade_count++;
    draft->name[*cascade] = HW_NO_NODE;
    return hw_check(ctx);
}

static bool is_unnamed(hw_text id) {
    size_t at = sizeof HW_UNNAMED - 1;
    if (id.length < at + 2 || memcmp(id.data, HW_UNNAMED, at) != 0)
        return !id.length;
    while (at < id.length - 1 && id.data[at] >= '0' && id.data[at] <= '9')
        at++;
    return at == id.length - 1 && id.data[at] == ')';
}

hw_status hw_draft_name(hw_context *ctx, hw_draft *draft, uint32_t cascade, hw_text id) {
    return is_unnamed(id) ? HW_OK : hw_ids_add(ctx, &draft->names, id, &draft->name[cascade]);
}

hw_status hw_draft_add(hw_context *ctx, hw_draft *draft, hw_draft_share share) {
    if (draft->share_count == MOST_SHARES)
        return refuse_size(ctx);
    HW_TRY(hw_reserve(ctx, &draft->shares, &draft->share_capacity, draft->share_count + 1,
                      sizeof *draft->shares));
    draft->shares[draft->share_count++] = share;
    return HW_OK;
}

void hw_draft_clear(hw_draft *draft) {
    hw_ids_clear(&draft->accounts);
    hw_ids_clear(&draft->names);
    hw_free(draft->name);
    hw_free(draft->shares);
    *draft = (hw_draft){0};
}

static hw_status copy_cascade(hw_context *ctx, const hw_history *history, uint32_t from,
                              const uint32_t *number, hw_draft *draft) {
    uint32_t cascade = 0;
    HW_TRY(hw_draft_open(ctx, draft, &cascade));
    if (history->name[from] != HW_NO_NODE)
        HW_TRY(
            hw_draft_name(ctx, draft, cascade, hw_ids_text(&history->names, history->name[from])));
    for (uint32_t at = history->start[from]; at < history->start[from + 1]; at++)
        HW_TRY(
            hw_draft_add(ctx, draft,
                         hw_draft_share_of(cascade, number[history->account[at]],
                                           history->time ? history->time[at] : NAN,
                                           history->pinned[from] && at == history->start[from])));
    return HW_OK;
}

/* With no `group`, every cascade is copied. */
static hw_status copy_history(hw_context *ctx, const hw_history *history, const uint32_t *group,
                              uint32_t left_out, hw_draft *draft) {
    uint32_t *number = hw_scratch(ctx, history->accounts.count, sizeof *number);
    if (!number)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < history->accounts.count; i++)
        HW_TRY(hw_ids_add(ctx, &draft->accounts, hw_ids_text(&history->accounts, i), &number[i]));
    for (uint32_t cascade = 0; cascade < history->count; cascade++)
        if (!group || group[cascade] != left_out)
            HW_TRY(copy_cascade(ctx, history, cascade, number, draft));
    return HW_OK;
}

hw_status hw_history_merge(hw_context *ctx, const hw_history *older, const hw_history *added,
                           hw_history **merged, hw_warnings *warnings) {
    hw_mark mark = hw_scratch_mark(ctx);
    hw_draft draft = {0};
    *merged = NULL;
    hw_status status = older ? copy_history(ctx, older, NULL, 0, &draft) : HW_OK;
    if (status == HW_OK)
        status = copy_history(ctx, added, NULL, 0, &draft);
    if (status == HW_OK)
        status = hw_draft_finish(ctx, &draft, merged, NULL);
    if (status == HW_OK)
        hw_draft_warn_replaced(&draft, *merged, warnings);
    hw_draft_clear(&draft);
    hw_scratch_release(ctx, mark);
    return status;
}

hw_status hw_history_without(hw_context *ctx, const hw_history *history, const uint32_t *group,
                             uint32_t left_out, hw_history **rest) {
    hw_mark mark = hw_scratch_mark(ctx);
    hw_draft draft = {0};
    *rest = NULL;
    hw_status status = copy_history(ctx, history, group, left_out, &draft);
    if (status == HW_OK)
        status = hw_draft_finish(ctx, &draft, rest, NULL);
    hw_draft_clear(&draft);
    hw_scratch_release(ctx, mark);
    return status;
}

void hw_draft_warn_replaced(const hw_draft *draft, const hw_history *history,
                            hw_warnings *warnings) {
    if (history->count < draft->cascade_count)
        hw_warn(warnings, "cascades_replaced",
                "Cascades that replaced an earlier one with the same id: %u.",
                draft->cascade_count - history->count);
}

#include "history/draft.h"

#include <assert.h>

hw_status hw_draft_open(hw_context *ctx, hw_draft *draft, uint32_t *cascade) {
    if (draft->cascade_count == HW_MOST_SHARES)
        return hw_history_refuse_size(ctx);
    HW_TRY(hw_reserve(ctx, &draft->cascades, &draft->cascade_capacity,
                      (size_t)draft->cascade_count + 1, sizeof *draft->cascades));
    *cascade = draft->cascade_count++;
    draft->cascades[*cascade] = (hw_draft_cascade){.name = HW_NO_NODE};
    return hw_check(ctx);
}

hw_status hw_draft_name(hw_context *ctx, hw_draft *draft, uint32_t cascade, hw_text id) {
    assert(cascade < draft->cascade_count);
    if (hw_history_is_unnamed(id))
        return HW_OK;
    return hw_ids_add(ctx, &draft->names, id, &draft->cascades[cascade].name);
}

hw_status hw_draft_add(hw_context *ctx, hw_draft *draft, hw_draft_share share) {
    assert(share.cascade < draft->cascade_count && share.account != HW_NO_NODE);
    if (draft->share_count == HW_MOST_SHARES)
        return hw_history_refuse_size(ctx);
    HW_TRY(hw_reserve(ctx, &draft->shares, &draft->share_capacity, draft->share_count + 1,
                      sizeof *draft->shares));
    draft->shares[draft->share_count++] = share;
    return HW_OK;
}

void hw_draft_clear(hw_draft *draft) {
    hw_ids_clear(&draft->accounts);
    hw_ids_clear(&draft->names);
    hw_free(draft->cascades);
    hw_free(draft->shares);
    *draft = (hw_draft){0};
}

void hw_warn_replaced(hw_warnings *warnings, uint32_t count) {
    if (count)
        hw_warn(warnings, "cascades_replaced",
                "Cascades that replaced an earlier one with the same id: %u.", count);
}

#include "formats/cascades/reader.h"

#include <math.h>

#include "graph/spelling.h"

hw_status hw_history_take_time(hw_context *ctx, hw_time time, hw_text text, uint64_t line,
                               hw_draft_share *share) {
    if (fabs(time.seconds) >= HW_END_OF_TIME && time.seconds < HW_TIME_PENDING)
        return hw_fail_line(ctx, HW_ERR_INVALID, "invalid_time", line,
                            "The time \"%.*s\" is thousands of years away. Check its year.",
                            HW_QUOTE(text));
    share->time = time.seconds;
    share->span = fmaxf(share->span, time.span);
    share->zoneless = time.zoneless;
    return HW_OK;
}

hw_status hw_history_read_account(hw_cascade_reader *shared, hw_text id, uint32_t *account) {
    hw_ids *accounts = &shared->draft.accounts;
    *account = hw_ids_find(accounts, id);
    if (*account != HW_NO_NODE)
        return HW_OK;
    *account = HW_UNKNOWN_PERSON;
    if (hw_id_is_placeholder(id))
        return HW_OK;
    return hw_ids_add(shared->ctx, accounts, hw_respell(&shared->respeller, id), account);
}

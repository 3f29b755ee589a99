/* The two readers of past cascades, and the rules that they share. */
#ifndef HW_FORMATS_CASCADES_READER_H
#define HW_FORMATS_CASCADES_READER_H

#include "formats/text/table.h"
#include "headwater/times.h"
#include "history/draft.h"
#include "history/spelling.h"

typedef struct hw_cascade_reader {
    hw_context *ctx;
    const hw_read_options *options;
    hw_input input;
    hw_draft draft;
    hw_times times;
    hw_respeller respeller;
} hw_cascade_reader;

hw_status hw_history_read_json(hw_cascade_reader *shared);
hw_status hw_history_read_table(hw_cascade_reader *shared, hw_table *table);

/* Gives a share the time that was read from `text`. A failure blames `line`. */
hw_status hw_history_take_time(hw_context *ctx, hw_time time, hw_text text, uint64_t line,
                               hw_draft_share *share);

/* The draft's number for an account, or HW_UNKNOWN_PERSON for [deleted] and its like. */
hw_status hw_history_read_account(hw_cascade_reader *shared, hw_text id, uint32_t *account);

#endif

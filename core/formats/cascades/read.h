/* The two readers of past cascades, and the rules that they share. */
#ifndef HW_FORMATS_CASCADES_READ_H
#define HW_FORMATS_CASCADES_READ_H

#include "formats/text/input.h"
#include "history/draft.h"

hw_status hw_history_read_json(hw_input *input, hw_draft *draft);
hw_status hw_history_read_csv(hw_input *input, const hw_read_options *options, hw_draft *draft);

/* A time as written, or NAN for empty text. A failure blames `line`. */
hw_status hw_history_read_time(hw_context *ctx, hw_text text, uint64_t line, double *time);

/* The draft's number for an account, or HW_UNKNOWN_PERSON for [deleted] and its like. */
hw_status hw_history_read_account(hw_context *ctx, hw_draft *draft, hw_text id, uint32_t *account);

#endif

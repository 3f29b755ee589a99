/* Takes an account out of the JSON that the store keeps as text: saved cases and jobs' outcomes. */
#ifndef HW_API_REDACT_H
#define HW_API_REDACT_H

#include "headwater/erased.h"
#include "store/cases.h"

#define HW_ERASED_MARK "[erased]"

/* One account: its name in the graph, and its other ids and handles. */
typedef struct hw_redacted_account {
    const hw_text *names;
    size_t count;
    hw_erased hashes; /* of those names, to know them however they are spelled */
} hw_redacted_account;

/* Whether a name is long enough not to turn up by chance, as a word or as someone else's id. */
bool hw_name_is_telling(hw_text name);
/* Whether a file's name holds one of the account's, as "ann_posts.csv" does. */
bool hw_file_is_named_after(const hw_redacted_account *account, hw_text file);

/* Each replaces the texts that change by new ones in scratch. They call hw_json_begin. */
hw_status hw_redact_case(hw_context *ctx, const hw_redacted_account *account, hw_saved_case *saved,
                         bool *changed);
hw_status hw_redact_json(hw_context *ctx, const hw_redacted_account *account, hw_text *json,
                         bool *changed);

#endif

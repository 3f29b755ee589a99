/* What a saved case keeps beside its answer, so that its page and its report read the same after
 * the data has changed: the graph's figures, the message, its posts and the files that they came
 * from, and what the client knew besides. */
#ifndef HW_API_CASE_EVIDENCE_H
#define HW_API_CASE_EVIDENCE_H

#include "api/fields.h"
#include "store/cases.h"

/* Checks the client's part, the field `evidence` of a new case, which may be absent. */
hw_status hw_evidence_check(hw_context *ctx, const hw_fields *fields);

/* Writes the whole evidence as a JSON object. `saved` has been answered on request->entry, and its
 * `evidence` is the client's part. It may wait on the store. */
hw_status hw_evidence_write(hw_context *ctx, const hw_request *request, const hw_saved_case *saved,
                            hw_buffer *out);

#endif

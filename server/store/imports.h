/* The rows of a graph's imports. Failures stick to the session. */
#ifndef HW_SERVER_STORE_IMPORTS_H
#define HW_SERVER_STORE_IMPORTS_H

#include "headwater/regroup.h"
#include "store/session.h"

typedef struct hw_import_row {
    hw_import_report report;
    int64_t source;     /* a hash of the file's bytes and sheet; from format 2, its fingerprint */
    int64_t digest;     /* of its readings */
    int64_t first_post; /* its rows were numbered from this one on */
    int64_t readings;   /* and there were so many */
    hw_post_rules rules;
} hw_import_row;

/* Each of these three tells whether there is one. */
bool hw_import_by_id(hw_session *session, int64_t collection, hw_text id, hw_import_row *row);
bool hw_import_by_source(hw_session *session, int64_t collection, int64_t source,
                         hw_import_row *row);
bool hw_import_by_digest(hw_session *session, int64_t collection, int64_t digest,
                         hw_import_row *row);

/* Visits at most `most` imports whose serials are below `before`, newest first. */
typedef hw_status (*hw_import_visitor)(hw_context *ctx, void *state,
                                       const hw_import_report *report);
void hw_imports_list(hw_session *session, int64_t collection, uint64_t before, size_t most,
                     hw_import_visitor visit, void *state);

/* The rules that would hold without one import. False if it is the only one. */
bool hw_imports_rules_without(hw_session *session, int64_t collection, uint64_t serial,
                              hw_post_rules *rules);
/* Whether none of an import's rows has been deleted. */
bool hw_import_is_whole(hw_session *session, const hw_import_row *row);

void hw_import_insert(hw_session *session, int64_t collection, const hw_import_row *row);
void hw_import_delete(hw_session *session, int64_t collection, uint64_t serial);

#endif

/* Saved cases. They live in the store alone, and are no part of a graph's version. Any thread but
 * the event loop's may call this. Besides the store's own failures there is `case_not_found`. */
#ifndef HW_SERVER_STORE_CASES_H
#define HW_SERVER_STORE_CASES_H

#include "store/store.h"

/* What is read is in scratch. */
typedef struct hw_saved_case {
    char id[HW_ROW_ID_LENGTH + 1];
    uint64_t created_us; /* Unix microseconds; no two cases of a graph have the same */
    int64_t updated_at;  /* Unix seconds */
    hw_text title, notes;
    /* JSON, and empty in a list. A case from format 2 has no evidence. */
    hw_text request, answer, evidence;
    uint64_t digest; /* of those three */
} hw_saved_case;

/* The case's entity tag, which changes whenever the case does. It is never 0. */
uint64_t hw_case_tag(const hw_saved_case *saved);

/* Points a case's texts at new ones and sets `*changed`, or refuses. No other change comes between
 * the reading and the writing. */
typedef struct hw_case_editor {
    hw_status (*edit)(hw_context *ctx, void *state, hw_saved_case *saved, bool *changed);
    void *state;
} hw_case_editor;

/* Refuses the deletion of a case, given its tag. */
typedef struct hw_case_guard {
    hw_status (*allow)(hw_context *ctx, void *state, uint64_t tag);
    void *state;
} hw_case_guard;

/* Fills in the id, the times and the digest. `graph` is the version that gave the answer: if it has
 * been deleted since, this fails with `graph_not_found`. If an account has been erased from it
 * since, this fails with `precondition_failed`. It may also fail with `too_many_cases`. */
hw_status hw_store_add_case(hw_context *ctx, hw_store *store, const hw_description *graph,
                            hw_saved_case *saved);
hw_status hw_store_get_case(hw_context *ctx, hw_store *store, const char *graph, const char *id,
                            hw_saved_case *saved);
/* `saved` receives the case as it then is. */
hw_status hw_store_edit_case(hw_context *ctx, hw_store *store, const char *graph, const char *id,
                             hw_case_editor editor, hw_saved_case *saved);
/* Offers each of a graph's cases to the editor, and gives how many it changed. To change any, the
 * session must write and hold the store's row. A damaged case is deleted or else passed over. */
uint64_t hw_cases_edit_all(hw_session *session, const char *graph, hw_case_editor editor,
                           bool delete_damaged);
hw_status hw_store_delete_case(hw_context *ctx, hw_store *store, const char *graph, const char *id,
                               hw_case_guard guard);

typedef struct hw_case_list {
    hw_saved_case *cases;
    size_t count;
    uint64_t total; /* of all the graph's cases */
} hw_case_list;

/* Up to `most` cases that were made before `before_us`, newest first. */
hw_status hw_store_list_cases(hw_context *ctx, hw_store *store, const char *graph,
                              uint64_t before_us, size_t most, hw_case_list *list);

#endif

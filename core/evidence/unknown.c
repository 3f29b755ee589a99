/* The refusal of ids that the graph lacks. */
#include <stdio.h>

#include "evidence/case.h"

enum {
    MOST_NAMED = 3
};

/* Appends one unknown id to `list`, if it has a near miss or lacks one as `suggested` asks. */
static bool name_unknown(const hw_ids *ids, hw_text id, bool suggested, char *list, size_t size) {
    uint32_t near = hw_ids_suggest(ids, id);
    if ((near != HW_NO_NODE) != suggested)
        return false;
    size_t used = hw_text_of(list).length;
    const char *comma = used ? ", " : "";
    int length = suggested
                     ? snprintf(list + used, size - used, "%s\"%.*s\" (did you mean \"%.*s\"?)",
                                comma, HW_QUOTE(id), HW_QUOTE(hw_ids_text(ids, near)))
                     : snprintf(list + used, size - used, "%s\"%.*s\"", comma, HW_QUOTE(id));
    if ((size_t)length >= size - used)
        list[used] = '\0';
    return (size_t)length < size - used;
}

hw_status hw_case_refuse_unknown(hw_context *ctx, const hw_case *inquiry) {
    const hw_evidence *evidence = &inquiry->evidence;
    uint32_t unknown = evidence->count - evidence->known, named = 0;
    char list[400] = "";
    for (int suggested = 1; suggested >= 0; suggested--)
        for (uint32_t i = evidence->known; i < evidence->count && named < MOST_NAMED; i++)
            named +=
                name_unknown(&inquiry->graph->ids, evidence->id[i], suggested, list, sizeof list);
    return hw_fail_field(ctx, HW_ERR_UNPROCESSABLE, "unknown_nodes", "active",
                         "The graph lacks %u of the %u sharers: %s%s. %s", unknown, evidence->count,
                         list, named < unknown ? " and more" : "",
                         evidence->known ? "Correct or remove those ids, or use the method `auto`, "
                                           "which allows for them."
                                         : "Check that this is the right graph, and that the ids "
                                           "are spelled as they are in it.");
}

/* Accounts of new cascades take the spelling that the graph, or else its history, already has. */
#ifndef HW_HISTORY_SPELLING_H
#define HW_HISTORY_SPELLING_H

#include "history/archive.h"

typedef struct hw_respeller {
    const hw_graph *graph;     /* or NULL */
    const hw_history *history; /* or NULL */
    /* Zero at first. */
    uint64_t respelled;
    char written[81], taken[81]; /* the first of those */
} hw_respeller;

/* Whether the graph has the account, or with `in_history`, the history; however it is spelled. */
bool hw_respeller_knows(const hw_respeller *respeller, bool in_history, hw_text id);
/* The only known account that `id` is another spelling of, or else `id`. O(1). */
hw_text hw_respell(hw_respeller *respeller, hw_text id);
/* Warns of `ids_respelled`, if any were. */
void hw_respeller_tell(const hw_respeller *respeller, hw_warnings *warnings);

/* Warns of `few_known_accounts` if the graph, which may be NULL, has edges but only `known` of the
 * `accounts` of new cascades, such as `example`. */
void hw_warn_of_strangers(const hw_graph *graph, uint64_t known, uint64_t accounts, hw_text example,
                          hw_warnings *warnings);

#endif

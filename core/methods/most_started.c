/* The sharer who started the most past cascades. If the source is said to be unlisted, the account
 * outside the list that did. A cascade whose first sharers tie is split among them. O(cascades). */
#include "base/map.h"
#include "history/archive.h"
#include "methods/scorers.h"

hw_status hw_rule_most_started(hw_context *ctx, const hw_case *inquiry, hw_scores *scores) {
    const hw_history *history = inquiry->network->history;
    const hw_evidence *evidence = &inquiry->evidence;
    bool unlisted = inquiry->query->source_listed == 0;
    const uint32_t ruled_out = HW_MAP_ABSENT - 1;
    size_t room = 0;
    for (uint32_t cascade = 0; unlisted && cascade < history->count; cascade++)
        room += hw_history_starters(history, cascade);
    hw_map places;
    HW_TRY(hw_map_scratch(ctx, room + evidence->count, &places));
    if (unlisted)
        HW_TRY(hw_scores_unlisted(ctx, room, scores));
    for (uint32_t i = 0; i < evidence->count; i++) {
        uint32_t account = hw_ids_find(&history->accounts, evidence->id[i]);
        if (account != HW_NO_NODE)
            hw_map_add(&places, account, unlisted ? ruled_out : i);
    }
    for (uint32_t cascade = 0; cascade < history->count; cascade++) {
        uint32_t starters = hw_history_starters(history, cascade);
        for (uint32_t i = 0; i < starters; i++) {
            uint32_t account = history->account[history->start[cascade] + i];
            uint32_t place = unlisted ? hw_map_add(&places, account, scores->count)
                                      : hw_map_get(&places, account);
            if (place == scores->count)
                scores->id[scores->count++] = hw_ids_text(&history->accounts, account);
            if (place < scores->count)
                scores->score[place] += 1.0 / starters;
        }
    }
    return hw_check(ctx);
}

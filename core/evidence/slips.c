/* A slip is one character left out, added or changed, or two that have changed places (Damerau
 * 1964). Each id that is one slip away is looked up, so no index is needed. A slip in digits alone
 * does not count, since numbered accounts are all one such slip from each other. */
#include "evidence/slips.h"

#include <ctype.h>

#include "graph/spelling.h"
#include "history/archive.h"

enum {
    SHORTEST = 4, /* bytes; a shorter id is one slip from too many others */
    LONGEST = 40,
    MOST_TRIED = 100 /* ids in one request */
};

/* What handles are made of. The look-up ignores case. */
static const char ALPHABET[] = "abcdefghijklmnopqrstuvwxyz_.-0123456789";

typedef struct search {
    const hw_ids *tables[2]; /* the graph's ids, and the history's or NULL */
    uint32_t tried;
    hw_answer *answer;
} search;

/* The known account that is `id` with its bytes from `from` to `to` replaced, or an empty text. */
static hw_text look_up(const search *state, hw_text id, size_t from, size_t to, hw_text with) {
    bool digits = true;
    for (size_t at = from; at < to; at++)
        digits &= isdigit((unsigned char)id.data[at]) != 0;
    if (digits && (!with.length || isdigit((unsigned char)with.data[0])))
        return (hw_text){0};
    char bytes[LONGEST + 8];
    memcpy(bytes, id.data, from);
    memcpy(bytes + from, with.data, with.length);
    memcpy(bytes + from + with.length, id.data + to, id.length - to);
    hw_text edited = {bytes, from + with.length + id.length - to};
    for (int i = 0; i < 2 && state->tables[i]; i++) {
        uint32_t node;
        if (hw_ids_find_any_case(state->tables[i], edited, &node, 1))
            return hw_ids_text(state->tables[i], node);
    }
    return (hw_text){0};
}

static size_t next_character(hw_text id, size_t at) {
    if (at >= id.length)
        return at;
    size_t length = hw_text_character((hw_text){id.data + at, id.length - at});
    return at + (length ? length : 1);
}

/* Tries each slip at the character that starts at `at`, which may be the end of the id. */
static hw_text try_slips_at(const search *state, hw_text id, size_t at) {
    size_t next = next_character(id, at), after = next_character(id, next);
    hw_text found = look_up(state, id, at, next, hw_text_of(""));
    if (!found.length && after > next) {
        char swapped[8];
        memcpy(swapped, id.data + next, after - next);
        memcpy(swapped + (after - next), id.data + at, next - at);
        found = look_up(state, id, at, after, (hw_text){swapped, after - at});
    }
    for (const char *letter = ALPHABET; *letter && !found.length; letter++) {
        found = look_up(state, id, at, at, (hw_text){letter, 1});
        if (!found.length && next > at)
            found = look_up(state, id, at, next, (hw_text){letter, 1});
    }
    return found;
}

static bool is_worth_trying(const search *state, hw_text given, hw_text id) {
    bool numeric = true;
    for (size_t at = 0; at < id.length; at++)
        numeric &= isdigit((unsigned char)id.data[at]) != 0;
    if (numeric || id.length < SHORTEST || id.length > LONGEST || hw_id_is_placeholder(given))
        return false;
    for (int i = 0; i < 2 && state->tables[i]; i++)
        if (hw_ids_find(state->tables[i], given) != HW_NO_NODE)
            return false;
    for (uint32_t i = 0; i < state->answer->suggestion_count; i++)
        if (hw_text_compare(state->answer->suggestions[i].given, given) == 0)
            return false;
    return true;
}

static void try_id(search *state, hw_text given) {
    if (state->tried == MOST_TRIED)
        return;
    hw_text id = hw_id_bare(given), found = {0};
    if (!is_worth_trying(state, given, id))
        return;
    state->tried++;
    for (size_t at = 0; at < id.length && !found.length; at = next_character(id, at))
        found = try_slips_at(state, id, at);
    if (!found.length)
        found = try_slips_at(state, id, id.length);
    if (found.length)
        state->answer->suggestions[state->answer->suggestion_count++] =
            (hw_suggestion){given, found};
}

hw_status hw_slips_find(hw_context *ctx, const hw_case *inquiry, hw_answer *answer) {
    const hw_evidence *evidence = &inquiry->evidence;
    const hw_query *query = inquiry->query;
    const hw_history *history = inquiry->network->history;
    if (evidence->known == evidence->count && !query->inactive_count && !query->prior_count)
        return HW_OK;
    answer->suggestions = hw_scratch(ctx, MOST_TRIED, sizeof *answer->suggestions);
    if (!answer->suggestions)
        return HW_ERR_MEMORY;
    search state = {{&inquiry->graph->ids, history ? &history->accounts : NULL}, .answer = answer};
    /* The ids that matter most to the answer come first. */
    if (answer->listed)
        try_id(&state, answer->candidates[0].id);
    for (size_t i = 0; i < query->inactive_count; i++)
        try_id(&state, query->inactive[i]);
    for (size_t i = 0; i < query->prior_count; i++)
        try_id(&state, query->prior[i].id);
    for (uint32_t i = evidence->known; i < evidence->count; i++)
        try_id(&state, evidence->id[i]);
    if (answer->suggestion_count)
        hw_warn(
            &answer->warnings, "possible_typos",
            "\"%.*s\" is not a known account, but \"%.*s\" is. It was taken as written: correct "
            "it if it is a slip.",
            HW_QUOTE(answer->suggestions[0].given), HW_QUOTE(answer->suggestions[0].did_you_mean));
    return hw_check(ctx);
}

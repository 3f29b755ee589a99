#include "history/recent.h"

#include <stdlib.h>

#include "history/draft.h"

enum {
    /* The model then lacks at most 3% of the cascades, which moves an estimate by less than a fifth
     * of its standard error. */
    SHARES_PER_CHANGE = 32,
    /* A cascade that gains one share is in the increment whole, and each change copies that. */
    SHARES_PER_RECENT = 8,
    LEAST_SHARES = 20000 /* a smaller history is folded after every change, which is quick */
};

hw_history *hw_history_over(hw_context *ctx, hw_history *base) {
    assert(!base->base);
    hw_history *made = hw_history_create(ctx);
    if (!made)
        return NULL;
    /* The count of references comes first, and other threads may be changing the base's. */
    size_t skipped = offsetof(hw_history, accounts);
    memcpy((char *)made + skipped, (const char *)base + skipped, sizeof *made - skipped);
    made->base = hw_history_retain(base);
    return made;
}

static hw_status revise(hw_context *ctx, const hw_history *older, const uint32_t *dropped,
                        size_t dropped_count, hw_history_part added, hw_history *newer) {
    bool *outdated = hw_scratch_zero(ctx, hw_history_count(older->recent), sizeof *outdated);
    newer->gone = hw_alloc(ctx, older->gone_count + dropped_count, sizeof *newer->gone);
    if (!outdated || !newer->gone)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < older->gone_count; i++)
        newer->gone[newer->gone_count++] = older->gone[i];
    for (size_t i = 0; i < dropped_count; i++) {
        if (dropped[i] < older->count)
            newer->gone[newer->gone_count++] = dropped[i];
        else
            outdated[dropped[i] - older->count] = true;
    }
    qsort(newer->gone, newer->gone_count, sizeof *newer->gone, hw_history_compare_numbers);
    return hw_history_combine(ctx, (hw_history_part){older->recent, .dropped = outdated}, added,
                              &newer->recent);
}

hw_status hw_history_revise(hw_context *ctx, hw_history *older, const uint32_t *dropped,
                            size_t dropped_count, hw_history_part added, hw_history **newer) {
    if (!older)
        return hw_history_combine(ctx, added, (hw_history_part){0}, newer);
    hw_mark mark = hw_scratch_mark(ctx);
    *newer = hw_history_over(ctx, hw_history_base(older));
    hw_status status =
        *newer ? revise(ctx, older, dropped, dropped_count, added, *newer) : HW_ERR_MEMORY;
    hw_scratch_release(ctx, mark);
    if (status != HW_OK) {
        hw_history_release(*newer);
        *newer = NULL;
    }
    return status;
}

bool hw_history_is_due(const hw_history *history) {
    if (!history || !history->base)
        return false;
    uint64_t shares = history->start[history->count], removed = 0;
    uint64_t added = history->recent->start[history->recent->count];
    for (uint32_t i = 0; i < history->gone_count; i++)
        removed += hw_history_size(history, history->gone[i]);
    uint64_t more = added > removed ? added : removed, less = added + removed - more;
    return shares < LEAST_SHARES || more - less > shares / SHARES_PER_CHANGE ||
           more > shares / SHARES_PER_RECENT;
}

/* A new history of the same cascades, with no increment. */
static hw_status flatten(hw_context *ctx, const hw_history *history, hw_history **flat) {
    *flat = NULL;
    bool *gone = hw_alloc_zero(ctx, history->count, sizeof *gone);
    if (!gone)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < history->gone_count; i++)
        gone[history->gone[i]] = true;
    hw_status status = hw_history_combine(ctx, (hw_history_part){history, .dropped = gone},
                                          (hw_history_part){.history = history->recent}, flat);
    hw_free(gone);
    return status;
}

hw_status hw_history_fold(hw_context *ctx, hw_history *history, hw_history **folded) {
    if (history && history->base)
        return flatten(ctx, history, folded);
    *folded = hw_history_retain(history);
    return HW_OK;
}

/* An imported cascade that is sent back as it is stays the import's. */
static hw_status merge(hw_context *ctx, const hw_history *older, const hw_history *added,
                       hw_history **merged, hw_warnings *warnings) {
    bool *dropped = hw_scratch_zero(ctx, hw_history_count(older), sizeof *dropped);
    bool *known = hw_scratch_zero(ctx, added->count, sizeof *known);
    if (!dropped || !known)
        return HW_ERR_MEMORY;
    uint32_t replaced = 0;
    for (uint32_t cascade = 0; older && cascade < added->count; cascade++) {
        hw_text id = hw_ids_text(&added->names, cascade);
        uint32_t same = hw_history_is_unnamed(id) ? HW_NO_NODE : hw_history_find(older, id);
        if (same == HW_NO_NODE)
            continue;
        known[cascade] = hw_history_is_imported(older, same) &&
                         hw_history_same_shares(older, same, added, cascade);
        dropped[same] = !known[cascade];
        replaced++;
    }
    HW_TRY(hw_history_combine(ctx, (hw_history_part){older, .dropped = dropped},
                              (hw_history_part){added, .dropped = known, .labelled = older},
                              merged));
    hw_warn_replaced(warnings, replaced);
    return HW_OK;
}

hw_status hw_history_merge(hw_context *ctx, const hw_history *older, const hw_history *added,
                           hw_history **merged, hw_warnings *warnings) {
    hw_history *flat = NULL;
    *merged = NULL;
    if (older && older->base)
        HW_TRY(flatten(ctx, older, &flat));
    hw_mark mark = hw_scratch_mark(ctx);
    hw_status status = merge(ctx, flat ? flat : older, added, merged, warnings);
    hw_scratch_release(ctx, mark);
    hw_history_release(flat);
    return status;
}

/* An increment holds only what imports made. */
hw_status hw_history_without_imports(hw_context *ctx, const hw_history *history,
                                     hw_history **rest) {
    *rest = NULL;
    if (!history)
        return HW_OK;
    bool *dropped = hw_alloc(ctx, history->count, sizeof *dropped);
    if (!dropped)
        return HW_ERR_MEMORY;
    for (uint32_t cascade = 0; cascade < history->count; cascade++)
        dropped[cascade] =
            hw_history_is_imported(history, cascade) || !hw_history_holds(history, cascade);
    hw_status status = hw_history_combine(ctx, (hw_history_part){history, .dropped = dropped},
                                          (hw_history_part){0}, rest);
    hw_free(dropped);
    return status;
}

static void move_share(hw_history *history, uint32_t from, uint32_t to, const uint32_t *moved) {
    uint32_t via = hw_history_via(history, from);
    history->account[to] = history->account[from];
    if (history->time)
        history->time[to] = history->time[from];
    if (history->span)
        history->span[to] = history->span[from];
    if (history->zoneless)
        history->zoneless[to] = history->zoneless[from];
    if (history->reshare)
        history->reshare[to] = history->reshare[from];
    if (history->via)
        history->via[to] = via == HW_NO_NODE ? HW_NO_NODE : moved[via];
}

/* Takes shares out of a history that nobody else has seen. A cascade that one of its possible
 * starters leaves has no known source any more. */
static hw_status remove_shares(hw_context *ctx, hw_history *history, const hw_erased *erased,
                               hw_history **rest, uint64_t *changed) {
    bool *leaves = hw_scratch(ctx, history->accounts.count, sizeof *leaves);
    bool *emptied = hw_scratch(ctx, history->count, sizeof *emptied);
    uint32_t *moved = hw_scratch(ctx, history->start[history->count], sizeof *moved);
    if (!leaves || !emptied || !moved)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < history->accounts.count; i++)
        leaves[i] = hw_erased_has(erased, hw_ids_text(&history->accounts, i));
    uint32_t kept = 0;
    for (uint32_t cascade = 0; cascade < history->count; cascade++) {
        uint32_t first = history->start[cascade], end = history->start[cascade + 1];
        uint32_t starters = hw_history_starters(history, cascade);
        history->start[cascade] = kept;
        for (uint32_t at = first; at < end; at++) {
            moved[at] = leaves[history->account[at]] ? HW_NO_NODE : kept;
            if (moved[at] != HW_NO_NODE)
                move_share(history, at, kept++, moved);
            else if (at - first < starters)
                history->source[cascade] = starters == 1 ? HW_SOURCE_MISSING : HW_SOURCE_UNSURE;
        }
        /* One that was sent by hand may still bear the text of an import's post as its label. */
        size_t noted = hw_history_note(history, cascade).length;
        if (noted && kept - history->start[cascade] < end - first &&
            !hw_history_is_imported(history, cascade))
            memset(history->notes + history->note_start[cascade], 0, noted);
        emptied[cascade] = kept == history->start[cascade];
        *changed += kept - history->start[cascade] < end - first;
    }
    history->start[history->count] = kept;
    return hw_history_combine(ctx, (hw_history_part){history, emptied, .has_idle_accounts = true},
                              (hw_history_part){0}, rest);
}

static bool names_any(const hw_history *history, const hw_erased *erased) {
    for (const hw_history *layer = history; erased && layer; layer = layer->recent)
        for (uint32_t i = 0; i < layer->accounts.count; i++)
            if (hw_erased_has(erased, hw_ids_text(&layer->accounts, i)))
                return true;
    return false;
}

hw_status hw_history_without_accounts(hw_context *ctx, hw_history *history, const hw_erased *erased,
                                      hw_history **rest, uint64_t *changed_cascades) {
    *changed_cascades = 0;
    if (!names_any(history, erased)) {
        *rest = hw_history_retain(history);
        return HW_OK;
    }
    hw_history *copy = NULL;
    *rest = NULL;
    HW_TRY(flatten(ctx, history, &copy));
    hw_mark mark = hw_scratch_mark(ctx);
    hw_status status = remove_shares(ctx, copy, erased, rest, changed_cascades);
    hw_scratch_release(ctx, mark);
    hw_history_release(copy);
    return status;
}

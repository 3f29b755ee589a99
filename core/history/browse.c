/* A history as people look through it: cascades with their labels, and accounts with their counts.
 */
#include <assert.h>
#include <math.h>
#include <stdio.h>

#include "base/map.h"
#include "graph/csr.h"
#include "graph/spelling.h"
#include "history/posts/imports.h"

hw_status hw_history_require(hw_context *ctx, const hw_history *history, hw_text id,
                             uint32_t *cascade) {
    *cascade = hw_history_find(history, id);
    if (*cascade != HW_NO_NODE)
        return HW_OK;
    return hw_fail(ctx, HW_ERR_NOT_FOUND, "cascade_not_found",
                   "The graph has no cascade \"%.*s\". Its cascades are listed at "
                   "…/cascades?format=summary.",
                   HW_QUOTE(id));
}

/* A cascade's number among those made from posts, or HW_NO_NODE. */
static uint32_t find_imported(const hw_history *history, uint32_t cascade) {
    if (!history->imports)
        return HW_NO_NODE;
    return hw_ids_find(&history->imports->ids, hw_ids_text(&history->names, cascade));
}

hw_cascade_summary hw_history_summarise(const hw_history *history, uint32_t cascade) {
    assert(cascade < history->count);
    uint32_t first = history->start[cascade], imported = find_imported(history, cascade);
    hw_cascade_summary summary = {.id = hw_ids_text(&history->names, cascade),
                                  .sharers = hw_history_size(history, cascade),
                                  .origin = (hw_cascade_origin)history->origin[cascade],
                                  .first_time = NAN,
                                  .last_time = NAN};
    for (uint32_t i = 0; history->time && i < summary.sharers; i++) {
        summary.first_time = fmin(summary.first_time, history->time[first + i]);
        summary.last_time = fmax(summary.last_time, history->time[first + i]);
    }
    if (hw_history_starters(history, cascade) == 1)
        summary.source = hw_ids_text(&history->accounts, history->account[first]);
    if (imported != HW_NO_NODE) {
        const hw_posts *posts = history->imports->posts;
        const hw_imported_cascade *made = &history->imports->cascades[imported];
        if (made->link != HW_NO_NODE)
            summary.link = hw_ids_text(&posts->topics, made->link);
        if (made->label != HW_NO_NODE)
            summary.label = hw_posts_strings(posts, made->label).label;
        if (hw_text_compare(summary.link, summary.id) == 0)
            summary.link.length = 0;
    }
    if (!summary.label.length)
        summary.label = summary.link.length ? summary.link : summary.id;
    return summary;
}

static bool consists_of(hw_text text, const char *characters) {
    return text.length && strspn(text.data, characters) >= text.length;
}

/* Gives the address that a post's id implies, in scratch, or leaves `url` alone. */
static hw_status make_url(hw_context *ctx, hw_post_site site, hw_text id, hw_text *url) {
    static const char scheme[] = "at://", collection[] = "/app.bsky.feed.post/";
    static const char safe[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789:/._-";
    const char *middle = strstr(id.data, collection);
    bool tweet = site == HW_SITE_X && consists_of(id, "0123456789");
    bool skeet = site == HW_SITE_BLUESKY && middle && consists_of(id, safe) &&
                 strncmp(id.data, scheme, strlen(scheme)) == 0 && middle > id.data + strlen(scheme);
    if (!tweet && !skeet)
        return HW_OK;
    size_t size = id.length + 40;
    char *text = hw_scratch(ctx, size, 1);
    if (!text)
        return HW_ERR_MEMORY;
    if (tweet) {
        snprintf(text, size, "https://x.com/i/status/%s", id.data);
    } else {
        const char *author = id.data + strlen(scheme);
        snprintf(text, size, "https://bsky.app/profile/%.*s/post/%s", (int)(middle - author),
                 author, middle + strlen(collection));
    }
    *url = hw_text_of(text);
    return HW_OK;
}

hw_text *hw_history_urls(hw_context *ctx, const hw_history *history, uint32_t cascade) {
    uint32_t count = hw_history_size(history, cascade), imported = find_imported(history, cascade);
    hw_text *urls = hw_scratch_zero(ctx, count, sizeof *urls);
    hw_map places;
    if (!urls || imported == HW_NO_NODE)
        return urls;
    if (hw_map_scratch(ctx, count, &places) != HW_OK)
        return NULL;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t account = history->account[history->start[cascade] + i];
        hw_map_add(&places, hw_post_hash(hw_ids_text(&history->accounts, account), 0), i);
    }
    const hw_imports *imports = history->imports;
    for (uint32_t i = 0; i < imports->posts->count; i++) {
        if (imports->cascade[i] != imported)
            continue;
        uint32_t place = hw_map_get(&places, imports->sharer[i]);
        if (place == HW_MAP_ABSENT)
            continue;
        hw_post_strings strings = hw_posts_strings(imports->posts, i);
        if (strings.url.length)
            urls[place] = strings.url;
        else if (!urls[place].length &&
                 make_url(ctx, imports->posts->items[i].site, strings.id, &urls[place]) != HW_OK)
            return NULL;
    }
    return urls;
}

static bool starts(const hw_history *history, uint32_t cascade, uint32_t share) {
    return share == history->start[cascade] && hw_history_starters(history, cascade) == 1;
}

hw_status hw_accounts_list(hw_context *ctx, const hw_graph *graph, const hw_history *history,
                           hw_account_summary **accounts, size_t *count) {
    uint32_t sharers = history ? history->accounts.count : 0;
    hw_account_summary *list = hw_scratch(ctx, (size_t)sharers + graph->ids.count, sizeof *list);
    bool *listed = hw_scratch_zero(ctx, graph->ids.count, sizeof *listed);
    if (!list || !listed)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < sharers; i++) {
        hw_text id = hw_ids_text(&history->accounts, i);
        uint32_t node = hw_ids_find(&graph->ids, id);
        list[i] = (hw_account_summary){.id = id, .followers = hw_out_degree(graph, node)};
        if (node != HW_NO_NODE)
            listed[node] = true;
    }
    for (uint32_t cascade = 0; history && cascade < history->count; cascade++) {
        for (uint32_t at = history->start[cascade]; at < history->start[cascade + 1]; at++) {
            if (starts(history, cascade, at))
                list[history->account[at]].started++;
            else
                list[history->account[at]].joined++;
        }
    }
    *accounts = list;
    *count = sharers;
    for (uint32_t node = 0; node < graph->ids.count; node++)
        if (!listed[node])
            list[(*count)++] = (hw_account_summary){.id = hw_ids_text(&graph->ids, node),
                                                    .followers = hw_out_degree(graph, node)};
    return hw_check(ctx);
}

/* The id as the graph or the history spells it; empty if neither has it. */
static hw_text find_spelling(const hw_graph *graph, const hw_history *history, hw_text id) {
    const hw_ids *tables[] = {&graph->ids, history ? &history->accounts : &graph->ids};
    for (size_t i = 0; i < 4; i++) {
        const hw_ids *ids = tables[i % 2];
        uint32_t found = i < 2 ? hw_ids_find(ids, id) : hw_ids_match(ids, id);
        if (found != HW_NO_NODE)
            return hw_ids_text(ids, found);
    }
    return (hw_text){0};
}

hw_status hw_accounts_find(hw_context *ctx, const hw_graph *graph, const hw_history *history,
                           hw_text id, hw_account_summary *account, uint32_t **cascades) {
    *account = (hw_account_summary){.id = find_spelling(graph, history, id)};
    if (!account->id.length)
        return hw_fail(ctx, HW_ERR_NOT_FOUND, "account_not_found",
                       "The graph has no account \"%.*s\". Search for it at …/accounts?q=.",
                       HW_QUOTE(id));
    account->followers = hw_out_degree(graph, hw_ids_find(&graph->ids, account->id));
    uint32_t sought = history ? hw_ids_find(&history->accounts, account->id) : HW_NO_NODE;
    uint32_t *found = *cascades = hw_scratch(ctx, hw_history_count(history), sizeof *found);
    if (!found)
        return HW_ERR_MEMORY;
    for (uint32_t cascade = 0; sought != HW_NO_NODE && cascade < history->count; cascade++) {
        for (uint32_t at = history->start[cascade]; at < history->start[cascade + 1]; at++) {
            if (history->account[at] != sought)
                continue;
            uint32_t end = account->started + account->joined;
            found[end] = cascade;
            if (starts(history, cascade, at)) {
                found[end] = found[account->started];
                found[account->started++] = cascade;
            } else {
                account->joined++;
            }
        }
    }
    return HW_OK;
}

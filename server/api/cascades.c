#include <math.h>
#include <stdlib.h>
#include <xxhash.h>

#include "api/handlers.h"
#include "api/history.h"
#include "api/options.h"
#include "api/paging.h"
#include "http/conditions.h"
#include "http/json.h"

const char *const hw_cascade_parameters[] = {"header", HW_TEXT_PARAMETERS, HW_POST_PARAMETERS,
                                             NULL};
const char *const hw_cascade_list_parameters[] = {"format", "q", HW_PAGE_PARAMETERS, NULL};

typedef struct addition {
    hw_history *cascades;
    hw_warnings warnings;
} addition;

static hw_status append(hw_context *ctx, void *state, hw_graph **graph, hw_history **history) {
    (void)graph;
    addition *added = state;
    hw_history *merged;
    HW_TRY(hw_history_merge(ctx, *history, added->cascades, &merged, &added->warnings));
    hw_history_release(*history);
    *history = merged;
    return HW_OK;
}

/* The present version only lends its spelling of accounts. If it cannot be had, the write will say
 * why. */
static hw_status read_cascades(hw_context *ctx, hw_request *request, addition *added) {
    hw_read_options options = hw_options_of(request);
    hw_entry *entry = NULL;
    hw_status status = hw_catalog_acquire(ctx, request->service->catalog, request->name, &entry);
    if (status == HW_ERR_MEMORY)
        return status;
    hw_graph *graph = status == HW_OK ? hw_graph_retain(entry->network.graph) : NULL;
    hw_history *history = status == HW_OK ? hw_history_retain(entry->network.history) : NULL;
    if (status == HW_OK)
        hw_entry_release(entry);
    options.graph = graph;
    options.history = history;
    status = hw_history_read(ctx, request->stream, &options, &added->cascades, &added->warnings);
    hw_graph_release(graph);
    hw_history_release(history);
    return status;
}

hw_status hw_api_add_cascades(hw_context *ctx, hw_request *request) {
    addition added = {0};
    HW_TRY(hw_api_check_early(ctx, request, true));
    HW_TRY(read_cascades(ctx, request, &added));
    hw_change change = {.edit = append, .state = &added};
    hw_status status = hw_api_write(ctx, request, change, &added.warnings, NULL);
    hw_history_release(added.cascades);
    return status;
}

hw_status hw_api_forget_cascades(hw_context *ctx, hw_request *request) {
    return hw_api_remove_posts(ctx, request, HW_EDIT_FORGET);
}

hw_status hw_api_delete_cascade(hw_context *ctx, hw_request *request) {
    return hw_api_remove_posts(ctx, request, HW_EDIT_DELETE);
}

hw_status hw_api_search(hw_context *ctx, const hw_request *request, hw_text_search *search) {
    const char *query = hw_parameters_get(&request->parameters, "q");
    return hw_text_search_begin(ctx, hw_text_of(query ? query : ""), search);
}

uint64_t hw_api_tie(hw_text id) {
    return XXH3_64bits(id.data, id.length);
}

json_t *hw_json_of_cascade_summary(const hw_cascade_summary *summary) {
    return json_pack(
        "{s:o, s:o, s:I, s:o?, s:o?, s:o*, s:o*}", "id", hw_json_of_text(summary->id), "label",
        hw_json_of_text(summary->label), "sharers", (json_int_t)summary->sharers, "first_time",
        hw_json_of_time(summary->first_time), "last_time", hw_json_of_time(summary->last_time),
        "link", summary->link.length ? hw_json_of_text(summary->link) : NULL, "source",
        summary->source.length ? hw_json_of_text(summary->source) : NULL);
}

hw_status hw_api_list_cascades(hw_context *ctx, hw_request *request) {
    const hw_history *history = request->entry->network.history;
    hw_text_search search;
    hw_page page;
    HW_TRY(hw_api_search(ctx, request, &search));
    HW_TRY(hw_page_begin(ctx, request, &page));
    HW_TRY(hw_conditions_read(ctx, request, request->entry->description.version));
    if (request->reply.status)
        return HW_OK;
    for (uint32_t cascade = 0; cascade < hw_history_end(history); cascade++) {
        if (!hw_history_holds(history, cascade))
            continue;
        hw_cascade_summary summary = hw_history_summarise(history, cascade);
        const hw_text texts[] = {summary.label, summary.link, summary.id};
        if (hw_text_search_matches(&search, texts, sizeof texts / sizeof *texts))
            hw_page_offer(&page, (hw_page_item){summary.sharers, hw_api_tie(summary.id), cascade});
        HW_TRY(hw_check(ctx));
    }
    hw_page_end(&page);
    hw_json_begin(ctx);
    json_t *list = json_array();
    for (size_t i = 0; i < page.count; i++) {
        hw_cascade_summary summary = hw_history_summarise(history, (uint32_t)page.items[i].index);
        json_array_append_new(list, hw_json_of_cascade_summary(&summary));
    }
    return hw_reply_json(ctx, &request->reply.body,
                         json_pack("{s:o, s:o}", "cascades", list, "next", hw_page_next(&page)));
}

/* Sharers by name, each with the place for its address. */
typedef struct url_place {
    hw_text account;
    hw_text *url;
    bool found;
} url_place;

typedef struct url_search {
    url_place *places;
    size_t count;
} url_search;

static int compare_accounts(const void *left, const void *right) {
    return hw_text_compare(((const url_place *)left)->account, ((const url_place *)right)->account);
}

/* An account's share is its first post. */
static hw_status take_url(hw_context *ctx, void *state, const hw_value *columns) {
    const url_search *search = state;
    url_place *place = bsearch(&(url_place){.account = columns[0].text}, search->places,
                               search->count, sizeof *place, compare_accounts);
    if (!place || place->found)
        return HW_OK;
    place->found = true;
    if (columns[1].text.length)
        return hw_column_keep(ctx, columns[1], place->url);
    return hw_post_url(ctx, columns[2].text, columns[3].text, place->url);
}

hw_text *hw_api_share_urls(hw_context *ctx, const hw_request *request,
                           const hw_cascade_summary *summary, const hw_sharer *sharers) {
    hw_store *store = hw_catalog_store(request->service->catalog);
    hw_text *urls = hw_scratch_zero(ctx, summary->sharers, sizeof *urls);
    if (!urls || !summary->imported || !hw_store_is_up(store))
        return urls;
    url_search search = {hw_scratch(ctx, summary->sharers, sizeof(url_place)), summary->sharers};
    if (!search.places)
        return NULL;
    for (size_t i = 0; i < search.count; i++)
        search.places[i] = (url_place){sharers[i].id, &urls[i], false};
    qsort(search.places, search.count, sizeof *search.places, compare_accounts);
    hw_session session;
    hw_session_begin(&session, ctx, store, HW_SESSION_READ);
    hw_posts_visit_addresses(&session, hw_collection_find(&session, request->name).number,
                             summary->id, take_url, &search);
    return hw_session_end(&session) == HW_ERR_MEMORY ? NULL : urls;
}

/* A cascade may have millions of shares, so they are written straight after its summary. */
hw_status hw_api_get_cascade(hw_context *ctx, hw_request *request) {
    const hw_history *history = request->entry->network.history;
    hw_buffer *out = &request->reply.body;
    uint32_t cascade = 0;
    HW_TRY(hw_history_require(ctx, history, request->item, &cascade));
    HW_TRY(hw_conditions_read(ctx, request, request->entry->description.version));
    if (request->reply.status)
        return HW_OK;
    hw_cascade_summary summary = hw_history_summarise(history, cascade);
    const hw_sharer *sharers = hw_history_sharers(ctx, history, cascade);
    const hw_text *urls = sharers ? hw_api_share_urls(ctx, request, &summary, sharers) : NULL;
    if (!urls)
        return HW_ERR_MEMORY;
    hw_json_begin(ctx);
    hw_json_open(out, NULL, '{');
    HW_TRY(hw_json_members(ctx, out, hw_json_of_cascade_summary(&summary)));
    hw_json_open(out, "active", '[');
    for (uint32_t i = 0; i < summary.sharers; i++) {
        char time[HW_TIME_BYTES];
        hw_json_open(out, NULL, '{');
        hw_json_text(out, "node", sharers[i].id);
        if (!isnan(sharers[i].time))
            hw_json_text(out, "time", hw_time_spell(sharers[i].time, time));
        if (sharers[i].via.length)
            hw_json_text(out, "via", sharers[i].via);
        if (urls[i].length)
            hw_json_text(out, "url", urls[i]);
        hw_json_close(out, '}');
    }
    hw_json_close(out, ']');
    hw_json_close(out, '}');
    return out->failed ? HW_ERR_MEMORY : HW_OK;
}

#include <stdlib.h>

#include "api/history.h"
#include "api/paging.h"

enum {
    CASCADES_SHOWN = 50 /* of each sort, for one account */
};

const char *const hw_account_list_parameters[] = {"q", HW_PAGE_PARAMETERS, NULL};

static json_t *json_of_account(const hw_account_summary *account) {
    return json_pack("{s:o, s:I, s:I, s:I}", "id", hw_json_of_text(account->id), "followers",
                     (json_int_t)account->followers, "started", (json_int_t)account->started,
                     "joined", (json_int_t)account->joined);
}

static uint64_t at_most(uint32_t count, unsigned bits) {
    uint64_t most = (UINT64_C(1) << bits) - 1;
    return count < most ? count : most;
}

/* By cascades started, then joined, then by followers. */
static uint64_t rank_of(const hw_account_summary *account) {
    return at_most(account->started, 21) << 42 | at_most(account->joined, 20) << 22 |
           at_most(account->followers, 22);
}

hw_status hw_api_list_accounts(hw_context *ctx, hw_request *request) {
    const hw_network *network = &request->entry->network;
    hw_account_summary *accounts = NULL;
    size_t count = 0;
    hw_text_search search;
    hw_page page;
    HW_TRY(hw_api_search(ctx, request, &search));
    HW_TRY(hw_page_begin(ctx, request, &page));
    HW_TRY(hw_accounts_list(ctx, network->graph, network->history, &accounts, &count));
    for (size_t i = 0; i < count; i++) {
        if (hw_text_search_matches(&search, &accounts[i].id, 1))
            hw_page_offer(&page,
                          (hw_page_item){rank_of(&accounts[i]), hw_api_tie(accounts[i].id), i});
        HW_TRY(hw_check(ctx));
    }
    hw_page_end(&page);
    hw_json_begin(ctx);
    json_t *list = json_array();
    for (size_t i = 0; i < page.count; i++)
        json_array_append_new(list, json_of_account(&accounts[page.items[i].index]));
    return hw_reply_json(ctx, &request->reply.body,
                         json_pack("{s:o, s:o}", "accounts", list, "next", hw_page_next(&page)));
}

static int compare_sizes(const void *left, const void *right) {
    const hw_cascade_summary *one = left, *other = right;
    if (one->sharers != other->sharers)
        return one->sharers > other->sharers ? -1 : 1;
    return hw_text_compare(one->id, other->id);
}

static json_t *json_of_largest(hw_cascade_summary *summaries, size_t count) {
    json_t *list = json_array();
    qsort(summaries, count, sizeof *summaries, compare_sizes);
    for (size_t i = 0; i < count && i < CASCADES_SHOWN; i++)
        json_array_append_new(list, hw_json_of_cascade_summary(&summaries[i]));
    return list;
}

/* An account whose posts nobody else shared is only in the store. If it is not there either, or the
 * store is down, the failure to find it stands. */
static hw_status find_in_store(hw_context *ctx, const hw_request *request,
                               hw_account_summary *account) {
    hw_store *store = hw_catalog_store(request->service->catalog);
    if (!hw_store_is_up(store))
        return HW_ERR_NOT_FOUND;
    hw_stored_posts posts = {0};
    hw_session session;
    hw_session_begin(&session, ctx, store, HW_SESSION_READ);
    hw_posts_by_account(&session, hw_collection_find(&session, request->name).number, request->item,
                        1, &posts);
    HW_TRY(hw_session_end(&session));
    if (!posts.count)
        return HW_ERR_NOT_FOUND;
    *account = (hw_account_summary){.id = posts.items[0].account};
    return HW_OK;
}

hw_status hw_api_get_account(hw_context *ctx, hw_request *request) {
    const hw_network *network = &request->entry->network;
    hw_account_summary account;
    uint32_t *cascades = NULL;
    hw_status status =
        hw_accounts_find(ctx, network->graph, network->history, request->item, &account, &cascades);
    HW_TRY(status == HW_ERR_NOT_FOUND ? find_in_store(ctx, request, &account) : status);
    size_t count = (size_t)account.started + account.joined;
    hw_cascade_summary *summaries = hw_scratch(ctx, count, sizeof *summaries);
    if (!summaries)
        return HW_ERR_MEMORY;
    for (size_t i = 0; i < count; i++)
        summaries[i] = hw_history_summarise(network->history, cascades[i]);
    hw_json_begin(ctx);
    json_t *reply = json_of_account(&account);
    json_object_set_new(reply, "started_cascades", json_of_largest(summaries, account.started));
    json_object_set_new(reply, "joined_cascades",
                        json_of_largest(summaries + account.started, account.joined));
    return hw_reply_json(ctx, &request->reply.body, reply);
}

/* An export of posts as a graph, as a list of sharers, and as past cascades. */
#include "formats/posts/hook.h"

#include <math.h>
#include <stdio.h>

#include "formats/posts/readers.h"
#include "history/posts/grouping.h"

enum {
    MESSAGES_NAMED = 3
};

/* Reads the posts, names their accounts and finds their parents. */
static hw_status read_forest(hw_input *input, hw_table *table, const hw_read_options *options,
                             hw_collector *collector, hw_grouping *grouping) {
    HW_TRY(hw_posts_collect(input, table, options, collector));
    grouping->posts = collector->posts;
    grouping->respeller = (hw_respeller){.graph = options->graph, .history = options->history};
    grouping->warnings = input->warnings;
    grouping->by_id = hw_posts_go_by_id(collector->posts, &grouping->respeller, false);
    HW_TRY(hw_grouping_name(input->ctx, grouping));
    return hw_grouping_find_parents(input->ctx, grouping);
}

static hw_status add_edges(hw_loader *loader, const hw_grouping *grouping, bool replies,
                           bool others) {
    for (uint32_t i = 0; i < grouping->order_count; i++) {
        uint32_t post = grouping->order[i], parent = grouping->parent[post];
        const hw_post *record = &grouping->posts->items[post];
        if (parent == HW_NO_NODE || record->flags & HW_POST_UNIDENTIFIED ||
            !(record->kind == HW_POST_REPLY ? replies : others))
            continue;
        uint32_t sender = grouping->account[parent], receiver = grouping->account[post];
        if (sender == HW_UNKNOWN_PERSON || receiver == HW_UNKNOWN_PERSON || sender == receiver)
            continue;
        hw_file_edge edge = {.ends = {hw_ids_text(&grouping->draft.accounts, sender),
                                      hw_ids_text(&grouping->draft.accounts, receiver)},
                             .weight = NAN};
        HW_TRY(hw_loader_edge(loader, &edge));
    }
    return HW_OK;
}

static hw_status read_graph(hw_loader *loader, hw_table *table, hw_collector *collector,
                            hw_grouping *grouping) {
    bool replies = collector->replies;
    collector->replies = collector->for_graph = true;
    collector->group = HW_GROUP_RESHARE;
    HW_TRY(read_forest(&loader->input, table, loader->options, collector, grouping));
    HW_TRY(add_edges(loader, grouping, replies, true));
    if (!loader->edges && !loader->options->replies)
        HW_TRY(add_edges(loader, grouping, true, false));
    if (loader->edges)
        return HW_OK;
    return hw_fail(loader->ctx, HW_ERR_UNPROCESSABLE, "empty_graph",
                   "This is an export of posts (%s) that does not tell who reshared whom, so it "
                   "gives no edges. POST it to /v1/graphs/NAME/posts, which needs none.",
                   collector->posts->report.format);
}

hw_status hw_posts_read_graph(hw_loader *loader, hw_table *table) {
    hw_mark mark = hw_scratch_mark(loader->ctx);
    hw_collector *collector = NULL;
    hw_grouping grouping = {0};
    hw_status status =
        hw_collector_create(loader->ctx, loader->options, &loader->warnings, &collector);
    if (status == HW_OK)
        status = read_graph(loader, table, collector, &grouping);
    hw_draft_clear(&grouping.draft);
    hw_collector_destroy(collector);
    hw_scratch_release(loader->ctx, mark);
    return status;
}

/* Lone posts with one text are taken for copies, and posts with no text say nothing either way. */
static bool are_several(const hw_grouping *grouping, const hw_listing *listing,
                        const uint32_t *sizes, uint32_t count) {
    const hw_post *items = grouping->posts->items;
    uint32_t spread = 0;
    uint64_t text = 0;
    for (uint32_t i = 0; i < count; i++) {
        uint64_t own = items[listing->posts[i].first].text;
        if (own && text && own != text)
            return true;
        text = own ? own : text;
        spread += sizes[i] > 1;
    }
    return spread > 1;
}

/* Names the largest of the messages, if there are several. */
static hw_status warn_of_messages(hw_context *ctx, hw_grouping *grouping) {
    hw_listing listing;
    HW_TRY(hw_grouping_list(ctx, grouping, 1, &listing));
    hw_draft *draft = &grouping->draft;
    uint32_t count = draft->cascade_count, *sizes = hw_scratch_zero(ctx, count, sizeof *sizes);
    if (!sizes)
        return HW_ERR_MEMORY;
    for (size_t i = 0; i < draft->share_count; i++)
        sizes[draft->shares[i].cascade]++;
    draft->share_count = draft->cascade_count = 0;
    if (!are_several(grouping, &listing, sizes, count))
        return HW_OK;
    char names[240] = "";
    for (size_t used = 0, named = 0; named < MESSAGES_NAMED && named < count; named++) {
        uint32_t largest = 0;
        for (uint32_t i = 1; i < count; i++)
            largest = sizes[i] > sizes[largest] ? i : largest;
        hw_message_posts posts = listing.posts[largest];
        hw_text name = hw_posts_strings(grouping->posts, posts.first).id;
        if (posts.link != HW_NO_NODE)
            name = hw_ids_text(&grouping->posts->topics, grouping->link[posts.link]);
        else if (posts.label != HW_NO_NODE)
            name = hw_posts_strings(grouping->posts, posts.label).label;
        else if (!name.length && grouping->account[posts.first] != HW_UNKNOWN_PERSON)
            name = hw_ids_text(&draft->accounts, grouping->account[posts.first]);
        used += (size_t)snprintf(names + used, sizeof names - used, "%s\"%.*s\" (shared by %u)",
                                 named ? ", " : "", name.length < 50 ? (int)name.length : 50,
                                 name.data, sizes[largest]);
        sizes[largest] = 0;
    }
    hw_warn(grouping->warnings, "several_messages",
            "The file holds %u messages, such as %s. All their sharers were taken as one list. "
            "To trace each apart, POST the file to /v1/graphs/NAME/posts.",
            count, names);
    return HW_OK;
}

static hw_status keep_name(hw_context *ctx, const hw_draft *draft, uint32_t account,
                           hw_text *name) {
    if (account == HW_NO_NODE)
        return HW_OK;
    *name = account == HW_UNKNOWN_PERSON ? hw_text_of(HW_UNKNOWN_NAME)
                                         : hw_ids_text(&draft->accounts, account);
    return hw_text_keep(ctx, name);
}

static hw_status list_sharers(hw_context *ctx, hw_grouping *grouping, hw_sharer **sharers,
                              size_t *count) {
    const hw_draft *draft = &grouping->draft;
    hw_listing listing;
    HW_TRY(hw_grouping_gather(ctx, grouping));
    HW_TRY(warn_of_messages(ctx, grouping));
    memset(grouping->message, 0, grouping->posts->count * sizeof *grouping->message);
    grouping->message_count = 1;
    HW_TRY(hw_grouping_list(ctx, grouping, 1, &listing));
    *sharers = hw_scratch(ctx, draft->share_count, sizeof **sharers);
    if (!*sharers)
        return HW_ERR_MEMORY;
    for (*count = 0; *count < draft->share_count; ++*count) {
        const hw_draft_share *share = &draft->shares[*count];
        hw_sharer *sharer = &(*sharers)[*count];
        *sharer =
            (hw_sharer){.time = share->time, .span = share->span, .zoneless = share->zoneless};
        HW_TRY(keep_name(ctx, draft, share->account, &sharer->id));
        HW_TRY(keep_name(ctx, draft, share->via, &sharer->via));
    }
    return HW_OK;
}

hw_status hw_posts_read_sharers(hw_input *input, hw_table *table, const hw_read_options *options,
                                hw_sharer **sharers, size_t *count) {
    hw_collector *collector = NULL;
    hw_grouping grouping = {0};
    hw_read_options heeded = hw_posts_options_for(options, HW_POSTS_AS_SHARERS);
    *count = 0;
    hw_status status = hw_collector_create(input->ctx, options, input->warnings, &collector);
    if (status == HW_OK)
        status = read_forest(input, table, &heeded, collector, &grouping);
    if (status == HW_OK)
        status = list_sharers(input->ctx, &grouping, sharers, count);
    hw_draft_clear(&grouping.draft);
    hw_collector_destroy(collector);
    return status;
}

hw_status hw_posts_read_cascades(hw_input *input, hw_table *table, const hw_read_options *options,
                                 hw_history **history) {
    hw_collector *collector = NULL;
    hw_import_report report;
    *history = NULL;
    hw_status status = hw_collector_create(input->ctx, options, input->warnings, &collector);
    if (status == HW_OK)
        status = hw_posts_collect(input, table, options, collector);
    if (status == HW_OK)
        status = hw_history_import(input->ctx, NULL, options->graph, collector->posts, 0, history,
                                   &report, input->warnings);
    hw_collector_destroy(collector);
    if (status != HW_OK)
        return status;
    hw_imports_release((*history)->imports);
    (*history)->imports = NULL;
    return HW_OK;
}

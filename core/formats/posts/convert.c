/* An export of posts as a graph, as a list of sharers, and as past cascades. */
#include "formats/posts/hook.h"

#include <math.h>
#include <stdio.h>

#include "formats/posts/readers.h"
#include "headwater/regroup.h"
#include "history/posts/accounts.h"
#include "history/posts/grouping.h"

enum {
    MESSAGES_NAMED = 3
};

static hw_status name_accounts(hw_context *ctx, hw_naming *naming, uint32_t *named) {
    const hw_posts *posts = naming->posts;
    for (uint32_t i = 0; i < posts->count; i++) {
        HW_TRY(hw_naming_add(ctx, naming, &posts->items[i], i, &named[i]));
        if (named[i] != HW_NO_NODE)
            naming->items[named[i]].uses++;
    }
    HW_TRY(hw_naming_settle(ctx, naming));
    for (uint32_t i = 0; i < posts->count; i++)
        named[i] = named[i] == HW_NO_NODE ? HW_UNKNOWN_PERSON : naming->items[named[i]].account;
    return HW_OK;
}

/* Reads the posts, names their accounts and finds their parents. The grouping has only its draft.
 */
static hw_status read_forest(hw_input *input, hw_table *table, const hw_read_options *options,
                             hw_collector *collector, hw_grouping *grouping) {
    HW_TRY(hw_posts_collect(input, table, options, collector));
    hw_posts *posts = collector->posts;
    uint32_t *named = hw_scratch(input->ctx, posts->count, sizeof *named);
    if (!named)
        return HW_ERR_MEMORY;
    hw_naming naming = {posts, &grouping->draft->accounts,
                        .respeller = {.graph = options->graph, .history = options->history}};
    naming.by_id = hw_posts_go_by_id(posts, &naming.respeller, false);
    hw_status status = name_accounts(input->ctx, &naming, named);
    hw_respeller_tell(&naming.respeller, input->warnings);
    hw_naming_clear(&naming);
    HW_TRY(status);
    *grouping = (hw_grouping){posts, named, grouping->draft, .by_text = posts->by_text};
    HW_TRY(hw_grouping_identify(input->ctx, grouping));
    return hw_grouping_find_parents(input->ctx, grouping);
}

static hw_status add_edges(hw_loader *loader, const hw_grouping *grouping, bool replies,
                           bool others) {
    for (uint32_t i = 0; i < grouping->order_count; i++) {
        uint32_t post = grouping->order[i], parent = grouping->parent[post];
        const hw_post *record = &grouping->posts->items[post];
        if (parent == HW_NO_NODE || record->flags & HW_POST_UNIDENTIFIED ||
            !(grouping->kind[post] == HW_POST_REPLY ? replies : others))
            continue;
        uint32_t sender = grouping->account[parent], receiver = grouping->account[post];
        if (sender == HW_UNKNOWN_PERSON || receiver == HW_UNKNOWN_PERSON || sender == receiver)
            continue;
        hw_file_edge edge = {.ends = {hw_ids_text(&grouping->draft->accounts, sender),
                                      hw_ids_text(&grouping->draft->accounts, receiver)},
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
    hw_draft draft = {0};
    hw_grouping grouping = {.draft = &draft};
    hw_status status =
        hw_collector_create(loader->ctx, loader->options, &loader->warnings, &collector);
    if (status == HW_OK)
        status = read_graph(loader, table, collector, &grouping);
    hw_draft_clear(&draft);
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
static hw_status warn_of_messages(hw_context *ctx, hw_grouping *grouping, hw_warnings *warnings) {
    hw_listing listing;
    HW_TRY(hw_grouping_list(ctx, grouping, 1, &listing));
    hw_draft *draft = grouping->draft;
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
        char label[HW_LABEL_BYTES];
        if (posts.link.length)
            name = posts.link;
        else if (posts.text.length)
            name = hw_post_label(posts.text, label);
        else if (!name.length && grouping->account[posts.first] != HW_UNKNOWN_PERSON)
            name = hw_ids_text(&draft->accounts, grouping->account[posts.first]);
        used += (size_t)snprintf(names + used, sizeof names - used, "%s\"%.*s\" (shared by %u)",
                                 named ? ", " : "", name.length < 50 ? (int)name.length : 50,
                                 name.data, sizes[largest]);
        sizes[largest] = 0;
    }
    hw_warn(warnings, "several_messages",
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

/* Takes out of `order` the replies that are no shares, unless someone reshared them. */
static hw_status drop_asides(hw_context *ctx, hw_grouping *grouping) {
    bool *reshared = hw_scratch_zero(ctx, grouping->posts->count, sizeof *reshared);
    if (!reshared)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < grouping->order_count; i++)
        if (grouping->parent[grouping->order[i]] != HW_NO_NODE)
            reshared[grouping->parent[grouping->order[i]]] = true;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < grouping->order_count; i++) {
        uint32_t post = grouping->order[i];
        if (reshared[post] || !(grouping->posts->items[post].flags & HW_POST_ASIDE))
            grouping->order[kept++] = post;
    }
    grouping->order_count = kept;
    return HW_OK;
}

static hw_status list_sharers(hw_context *ctx, hw_grouping *grouping, hw_sharer **sharers,
                              size_t *count, hw_warnings *warnings) {
    const hw_draft *draft = grouping->draft;
    hw_listing listing;
    HW_TRY(hw_grouping_gather(ctx, grouping));
    HW_TRY(drop_asides(ctx, grouping));
    HW_TRY(warn_of_messages(ctx, grouping, warnings));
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
    hw_draft draft = {0};
    hw_grouping grouping = {.draft = &draft};
    hw_read_options heeded = hw_posts_options_for(options, HW_POSTS_AS_SHARERS);
    *count = 0;
    hw_status status = hw_collector_create(input->ctx, options, input->warnings, &collector);
    if (status == HW_OK)
        status = read_forest(input, table, &heeded, collector, &grouping);
    if (status == HW_OK)
        status = list_sharers(input->ctx, &grouping, sharers, count, input->warnings);
    hw_draft_clear(&draft);
    hw_collector_destroy(collector);
    return status;
}

/* The cascades have no notes, since no import holds their posts. */
static hw_status group_posts(hw_input *input, const hw_graph *graph, hw_posts *posts,
                             hw_history **history) {
    hw_context *ctx = input->ctx;
    hw_import_report report = posts->report;
    hw_post_rules rules = {hw_posts_go_by_id(posts, &(hw_respeller){.graph = graph}, false),
                           posts->by_text};
    hw_regroup_job job = {.graph = graph,
                          .before = rules,
                          .after = rules,
                          .warnings = input->warnings,
                          .added = posts,
                          .report = &report};
    hw_regrouping *work = NULL;
    hw_regrouped result;
    hw_mark mark = hw_scratch_mark(ctx);
    hw_status status = hw_regroup(ctx, &job, &work, &result);
    if (status == HW_OK && result.history)
        *history = hw_history_retain(result.history);
    else if (status == HW_OK)
        status = hw_draft_finish(ctx, &(hw_draft){0}, history, NULL);
    hw_regroup_release(work);
    hw_scratch_release(ctx, mark);
    HW_TRY(status);
    hw_free((*history)->notes);
    hw_free((*history)->note_start);
    (*history)->notes = NULL;
    (*history)->note_start = NULL;
    return HW_OK;
}

hw_status hw_posts_read_cascades(hw_input *input, hw_table *table, const hw_read_options *options,
                                 hw_history **history) {
    hw_collector *collector = NULL;
    *history = NULL;
    hw_status status = hw_collector_create(input->ctx, options, input->warnings, &collector);
    if (status == HW_OK)
        status = hw_posts_collect(input, table, options, collector);
    if (status == HW_OK)
        status = group_posts(input, options->graph, collector->posts, history);
    hw_collector_destroy(collector);
    return status;
}

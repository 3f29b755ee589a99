/* A claim is read from the store in one session: first the posts that the request points at, then
 * those that match, then their reshares. The ranker runs once the session has ended. */
#include "api/claim.h"

#include <math.h>
#include <stdlib.h>

#include "api/claim_request.h"
#include "api/gaps.h"
#include "api/search.h"
#include "api/values.h"

enum {
    MOST_KNOWN = 5000, /* posts of one link or one message */
    MOST_SHARES = 100000,
    POSTS_SHOWN = 1000,
    AMPLIFIERS_SHOWN = 10,
    DEEPEST_RESHARE = 1000
};
/* A post with this chance of being first is shown, however many others there are. */
static const double least_first = 0.01;

typedef struct tracing {
    hw_searcher searcher;
    hw_claim claim;
    hw_claim_posts known;
    hw_matches matches;
    hw_claim_posts shares; /* the likely posts and their reshares */
    hw_reach reach;
    hw_gap_facts facts;
} tracing;

static hw_status add_known(tracing *self, const hw_stored_post *post, hw_standing standing) {
    hw_claim_post known = hw_claim_post_of(&self->searcher, post);
    known.standing = standing;
    return hw_claim_posts_add(self->searcher.session.ctx, &self->known, known);
}

/* Leaves out the reshares, and what lies outside the period. */
static hw_status add_all_known(tracing *self, const hw_stored_posts *posts, hw_standing standing) {
    for (size_t i = 0; i < posts->count; i++)
        if (posts->items[i].kind != HW_POST_RESHARE &&
            hw_filter_allows(&self->searcher.filter, &posts->items[i]))
            HW_TRY(add_known(self, &posts->items[i], standing));
    self->facts.cut |= posts->count >= MOST_KNOWN && standing == HW_STANDING_INCLUDED;
    return HW_OK;
}

/* A reshare stands for the post that it reshares, if that is known. */
static const hw_stored_post *reshared_post(tracing *self, const hw_stored_post *post) {
    for (size_t depth = 0; post->kind == HW_POST_RESHARE && depth < DEEPEST_RESHARE; depth++) {
        hw_stored_posts parent = {0};
        hw_posts_by_number(&self->searcher.session, self->searcher.collection.number, post->parent,
                           &parent);
        if (!parent.count)
            break;
        post = parent.items;
    }
    return post;
}

static hw_status add_listed(tracing *self, hw_key_list keys, const char *field,
                            hw_standing standing) {
    for (size_t i = 0; i < keys.count; i++) {
        const hw_stored_post *post;
        HW_TRY(hw_require_post(&self->searcher, keys.items[i], field, &post));
        HW_TRY(add_known(self, standing == HW_STANDING_INCLUDED ? reshared_post(self, post) : post,
                         standing));
    }
    return HW_OK;
}

/* The post's words become the claim's, and the other originals of its message are its copies. */
static hw_status start_from_post(tracing *self, const hw_stored_post *given) {
    const hw_stored_post *post = reshared_post(self, given);
    self->claim = (hw_claim){post->text, .is_post = true, .time = post->time};
    HW_TRY(add_known(self, post, HW_STANDING_INCLUDED));
    hw_stored_posts message = {0};
    if (post->cascade.length && !post->parent)
        hw_posts_by_cascade(&self->searcher.session, self->searcher.collection.number,
                            post->cascade, MOST_KNOWN, &message);
    for (size_t i = 0; i < message.count; i++)
        if (message.items[i].kind == HW_POST_ORIGINAL &&
            hw_filter_allows(&self->searcher.filter, &message.items[i]))
            HW_TRY(add_known(self, &message.items[i], HW_STANDING_COPY));
    return HW_OK;
}

static hw_status find_known(tracing *self, const hw_claim_request *request) {
    self->claim = (hw_claim){request->text, .time = NAN};
    HW_TRY(add_listed(self, request->exclude, "claim.exclude", HW_STANDING_EXCLUDED));
    HW_TRY(add_listed(self, request->include, "claim.include", HW_STANDING_INCLUDED));
    if (request->post.length) {
        const hw_stored_post *post;
        HW_TRY(hw_require_post(&self->searcher, request->post, "claim.post", &post));
        return start_from_post(self, post);
    }
    if (!request->url.length)
        return HW_OK;
    hw_stored_posts at = {0}, linking = {0};
    hw_find_by_link(&self->searcher, request->url, MOST_KNOWN, &at, &linking);
    if (at.count)
        HW_TRY(start_from_post(self, at.items));
    else
        self->facts.link = request->url;
    return add_all_known(self, &linking, HW_STANDING_INCLUDED);
}

/* A sharer whom the request names, with a time, is known to have made the claim then. */
static hw_status add_named_sharers(hw_context *ctx, tracing *self, const hw_query *query) {
    for (size_t i = 0; i < query->active_count && i < MOST_KNOWN; i++) {
        const hw_sharer *sharer = &query->active[i];
        if (!isnan(sharer->time) && !sharer->via.length && !sharer->reshare)
            HW_TRY(hw_claim_posts_add(ctx, &self->known,
                                      (hw_claim_post){.number = -1 - (int64_t)i,
                                                      .account = sharer->id,
                                                      .time = sharer->time,
                                                      .span = sharer->span,
                                                      .standing = HW_STANDING_INCLUDED}));
    }
    return HW_OK;
}

static int compare_numbers(const void *left, const void *right) {
    const hw_stored_post *one = left, *other = right;
    return (one->number > other->number) - (one->number < other->number);
}

static const hw_stored_post *find_number(const hw_stored_posts *sorted, int64_t number) {
    return bsearch(&(hw_stored_post){.number = number}, sorted->items, sorted->count,
                   sizeof *sorted->items, compare_numbers);
}

/* Reads the cascades of the likely posts that were reshared, each once, and sorts them by number.
 */
static void read_cascades(tracing *self, hw_stored_posts *posts) {
    json_t *read = json_object();
    for (size_t i = 0; i < self->shares.count && posts->count < MOST_SHARES; i++) {
        const hw_stored_post *post = self->shares.items[i].record;
        hw_text id = post->cascade;
        if (post->reshares <= 0 || !id.length || json_object_getn(read, id.data, id.length))
            continue;
        json_object_setn_new_nocheck(read, id.data, id.length, json_true());
        hw_posts_by_cascade(&self->searcher.session, self->searcher.collection.number, id,
                            MOST_SHARES - posts->count, posts);
    }
    self->facts.cut |= posts->count >= MOST_SHARES;
    if (posts->count)
        qsort(posts->items, posts->count, sizeof *posts->items, compare_numbers);
}

typedef enum part {
    PART_NONE,
    PART_LIKELY,
    PART_EXCLUDED
} part;

static hw_status add_reshares(hw_context *ctx, tracing *self) {
    hw_stored_posts posts = {0};
    read_cascades(self, &posts);
    if (!posts.count)
        return HW_OK;
    part *parts = hw_scratch_zero(ctx, posts.count, sizeof *parts);
    if (!parts)
        return HW_ERR_MEMORY;
    for (const hw_claim_post *one = self->matches.posts;
         one < self->matches.posts + self->matches.count; one++) {
        const hw_stored_post *post = find_number(&posts, one->number);
        if (post && (one->match >= HW_LIKELY_MATCH || one->standing == HW_STANDING_EXCLUDED))
            parts[post - posts.items] = one->match > 0 ? PART_LIKELY : PART_EXCLUDED;
    }
    for (const hw_stored_post *post = posts.items; post < posts.items + posts.count; post++) {
        const hw_stored_post *parent = find_number(&posts, post->parent), *root = parent;
        for (size_t depth = 0; root && !parts[root - posts.items] && depth < DEEPEST_RESHARE;
             depth++)
            root = find_number(&posts, root->parent);
        if (parts[post - posts.items] || !root || parts[root - posts.items] != PART_LIKELY ||
            !hw_filter_allows(&self->searcher.filter, post))
            continue;
        hw_claim_post share = hw_claim_post_of(&self->searcher, post);
        share.via = parent->account;
        HW_TRY(hw_claim_posts_add(ctx, &self->shares, share));
        HW_TRY(hw_check(ctx));
    }
    return HW_OK;
}

static const char *key_of(const hw_claim_post *post) {
    return ((const hw_stored_post *)post->record)->key;
}

/* Past the limit, only the posts that the request names or that may be first are added. */
static json_t *json_of_matches(tracing *self) {
    json_t *list = json_array();
    for (const hw_claim_post *post = self->matches.posts;
         post < self->matches.posts + self->matches.count; post++) {
        bool fits = json_array_size(list) < POSTS_SHOWN || post->first >= least_first ||
                    post->standing == HW_STANDING_EXCLUDED;
        self->facts.cut |= !fits;
        if (!post->record || !fits)
            continue;
        json_t *whole = hw_json_of_match(&self->searcher, post);
        json_object_set_new(whole, "first", hw_json_of_number(post->first));
        if (post->copy_of)
            json_object_set_new(whole, "copy_of", json_string(key_of(post->copy_of)));
        json_array_append_new(list, whole);
    }
    return list;
}

static json_t *json_of_known(hw_text text) {
    return text.length ? hw_json_of_text(text) : NULL;
}

static json_t *json_of_platforms(const hw_reach *reach) {
    json_t *list = json_array();
    for (uint32_t i = 0; i < reach->platform_count; i++) {
        const hw_platform_reach *one = &reach->platforms[i];
        json_array_append_new(list, json_pack("{s:o*, s:o*, s:o*, s:s, s:I, s:I}", "platform",
                                              json_of_known(one->first->platform), "first_time",
                                              hw_json_of_time(one->first->time), "first_account",
                                              json_of_known(one->first->account), "first_post",
                                              key_of(one->first), "posts", (json_int_t)one->posts,
                                              "accounts", (json_int_t)one->accounts));
    }
    return list;
}

static json_t *json_of_amplifiers(const hw_reach *reach) {
    json_t *list = json_array();
    for (uint32_t i = 0; i < reach->amplifier_count && i < AMPLIFIERS_SHOWN; i++) {
        const hw_amplifier *one = &reach->amplifiers[i];
        json_array_append_new(
            list,
            json_pack("{s:o, s:I, s:o*, s:o*, s:o*, s:s}", "account",
                      hw_json_of_text(one->post->account), "reshares", (json_int_t)one->reshares,
                      "followers", one->followers >= 0 ? json_integer(one->followers) : NULL,
                      "time", hw_json_of_time(one->post->time), "span",
                      one->post->span > 0 ? hw_json_of_number(one->post->span) : NULL, "post",
                      key_of(one->post)));
    }
    return list;
}

static json_t *json_of_spread(const hw_reach *reach) {
    return json_pack("{s:I, s:I, s:I, s:I, s:o*, s:o*, s:o*}", "posts", (json_int_t)reach->posts,
                     "accounts", (json_int_t)reach->accounts, "reshares",
                     (json_int_t)reach->reshares, "copies", (json_int_t)reach->copies,
                     "half_within_seconds", hw_json_of_number(reach->half_time - reach->first_time),
                     "first_time", hw_json_of_time(reach->first_time), "last_time",
                     hw_json_of_time(reach->last_time));
}

static hw_status read_claim(hw_context *ctx, tracing *self, const hw_query *query,
                            json_t **members) {
    self->searcher.filter = query->claim->period;
    HW_TRY(find_known(self, query->claim));
    HW_TRY(add_named_sharers(ctx, self, query));
    self->claim.known = self->known.items;
    self->claim.known_count = self->known.count;
    hw_corpus corpus = hw_searcher_corpus(&self->searcher);
    HW_TRY(hw_claim_match(ctx, &corpus, &self->claim, &self->matches));
    for (size_t i = 0; i < self->matches.count; i++)
        if (self->matches.posts[i].record && self->matches.posts[i].match >= HW_LIKELY_MATCH)
            HW_TRY(hw_claim_posts_add(ctx, &self->shares, self->matches.posts[i]));
    HW_TRY(add_reshares(ctx, self));
    HW_TRY(hw_claim_reach(ctx, &self->shares, &self->reach));
    json_t *posts = json_of_matches(self);
    self->facts.matches = &self->matches;
    self->facts.shares = &self->shares;
    self->facts.reach = &self->reach;
    *members = json_pack("{s:o, s:o, s:o, s:o, s:o}", "posts", posts, "platforms",
                         json_of_platforms(&self->reach), "amplifiers",
                         json_of_amplifiers(&self->reach), "spread", json_of_spread(&self->reach),
                         "gaps", hw_json_of_gaps(&self->searcher, &self->facts));
    return hw_json_check(ctx);
}

hw_status hw_api_trace_claim(hw_context *ctx, const hw_request *request, const hw_query *query,
                             hw_answer *answer, json_t **members) {
    tracing self = {0};
    *answer = (hw_answer){0};
    hw_json_begin(ctx);
    hw_searcher_begin(&self.searcher, ctx, hw_catalog_store(request->service->catalog),
                      request->name);
    HW_TRY(hw_searcher_end(&self.searcher, read_claim(ctx, &self, query, members)));
    return hw_claim_answer(ctx, &request->entry->network, query, &self.matches, &self.shares,
                           answer);
}

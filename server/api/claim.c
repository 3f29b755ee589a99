/* A claim is read from the store in one session: first the posts that the request points at, then
 * those that match, then their reshares. The ranker runs once the session has ended. */
#include "api/claim.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/gaps.h"
#include "api/search.h"
#include "api/values.h"

enum {
    LONGEST_CLAIM = 40000, /* bytes: 10,000 characters of any script */
    MOST_KEYS = 1000,      /* in `include` or `exclude` */
    MOST_KNOWN = 5000,     /* posts of one link or one message */
    MOST_SHARES = 100000,
    POSTS_SHOWN = 1000,
    AMPLIFIERS_SHOWN = 10,
    EARLIER_SHOWN = 3,
    OPENING_POSTS = 8, /* of a cascade, among which its text is looked for */
    DEEPEST_RESHARE = 1000
};
/* An earlier post is offered from this chance on. On pheme, 0.1 would lose a sixth of the true
 * ones.
 */
static const double least_earlier = 0.05;
/* A cascade is answered from memory, and waits no longer than this for the store. */
static const double earlier_seconds = 2;
static const double day = 86400;

typedef struct key_list {
    hw_text *items;
    size_t count;
} key_list;

struct hw_claim_request {
    hw_text text, url, post; /* one of them */
    key_list include, exclude;
    hw_post_filter period;
};

static hw_status read_keys(hw_context *ctx, const hw_fields *fields, const char *name,
                           key_list *keys) {
    static const char wanted[] = "an array of up to 1000 keys of posts";
    json_t *array;
    HW_TRY(hw_field_array(ctx, fields, name, wanted, &array));
    keys->count = json_array_size(array);
    keys->items = hw_scratch(ctx, keys->count, sizeof *keys->items);
    if (!keys->items)
        return HW_ERR_MEMORY;
    for (size_t i = 0; i < keys->count; i++) {
        const char *key = json_string_value(json_array_get(array, i));
        if (!key || i == MOST_KEYS)
            return hw_field_invalid(ctx, fields, name, wanted);
        keys->items[i] = hw_text_of(key);
    }
    return HW_OK;
}

static hw_status read_members(hw_context *ctx, const hw_fields *fields, hw_claim_request *claim) {
    static const char *const allowed[] = {"text",    "url",   "post",  "include",
                                          "exclude", "since", "until", NULL};
    hw_fields inner;
    HW_TRY(hw_field_object(ctx, fields, "claim", &inner));
    HW_TRY(hw_fields_allow(ctx, &inner, allowed));
    hw_text *forms[] = {&claim->text, &claim->url, &claim->post};
    for (size_t i = 0; i < sizeof forms / sizeof(hw_text *); i++) {
        const char *given = hw_field_text(&inner, allowed[i]);
        if (!given && hw_fields_has(&inner, allowed[i]))
            return hw_field_invalid(ctx, &inner, allowed[i], "a string");
        *forms[i] = hw_text_trim(hw_text_of(given ? given : ""));
    }
    if (claim->url.length && !hw_is_one_link(claim->url))
        return hw_field_invalid(ctx, &inner, "url", "one link, such as https://example.org/story");
    HW_TRY(read_keys(ctx, &inner, "include", &claim->include));
    HW_TRY(read_keys(ctx, &inner, "exclude", &claim->exclude));
    for (size_t i = 0; i < claim->include.count; i++)
        for (size_t k = 0; k < claim->exclude.count; k++)
            if (hw_text_compare(claim->include.items[i], claim->exclude.items[k]) == 0)
                return hw_field_invalid(ctx, &inner, "exclude", "free of the keys in \"include\"");
    return hw_period_read(ctx, &inner, &claim->period);
}

hw_status hw_claim_request_read(hw_context *ctx, const hw_fields *fields, hw_query *query) {
    if (!hw_fields_has(fields, "claim"))
        return HW_OK;
    hw_claim_request *claim = hw_scratch(ctx, 1, sizeof *claim);
    if (!claim)
        return HW_ERR_MEMORY;
    *claim = (hw_claim_request){.period = HW_ANY_POST};
    const char *bare = hw_field_text(fields, "claim");
    if (bare)
        claim->text = hw_text_trim(hw_text_of(bare));
    else
        HW_TRY(read_members(ctx, fields, claim));
    if (!!claim->text.length + !!claim->url.length + !!claim->post.length != 1)
        return hw_field_invalid(ctx, fields, "claim",
                                "a sentence, a link, or an object with just one of \"text\", "
                                "\"url\" and \"post\"");
    if (claim->text.length > LONGEST_CLAIM)
        return hw_field_invalid(ctx, fields, "claim", "at most 40,000 bytes; a sentence is best");
    if (query->cascade.length)
        return hw_field_invalid(ctx, fields, "claim", "left out when \"cascade\" is given");
    if (hw_is_one_link(claim->text)) {
        claim->url = claim->text;
        claim->text.length = 0;
    }
    query->claim = claim;
    return HW_OK;
}

static void begin_reading(hw_context *ctx, const hw_request *request, hw_searcher *searcher) {
    hw_json_begin(ctx);
    hw_searcher_begin(searcher, ctx, hw_catalog_store(request->service->catalog), request->name);
}

typedef struct tracing {
    hw_searcher searcher;
    hw_claim claim;
    hw_claim_posts known;
    hw_matches matches;
    hw_claim_posts shares; /* the likely posts and their reshares */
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

static hw_status add_listed(tracing *self, key_list keys, const char *field, hw_standing standing) {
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

static json_t *json_of_match(hw_searcher *searcher, const hw_claim_post *post) {
    json_t *whole = hw_json_of_post(&searcher->session, searcher->collection.number, post->record);
    json_object_set_new(whole, "match", hw_json_of_number(post->match));
    return whole;
}

static const char *key_of(const hw_claim_post *post) {
    return ((const hw_stored_post *)post->record)->key;
}

/* Past the limit, only the posts that the request names or that may be first are added. */
static json_t *json_of_matches(tracing *self) {
    json_t *list = json_array();
    for (const hw_claim_post *post = self->matches.posts;
         post < self->matches.posts + self->matches.count; post++) {
        bool fits = json_array_size(list) < POSTS_SHOWN || post->first >= least_earlier ||
                    post->standing == HW_STANDING_EXCLUDED;
        self->facts.cut |= !fits;
        if (!post->record || !fits)
            continue;
        json_t *whole = json_of_match(&self->searcher, post);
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
    hw_reach reach;
    HW_TRY(hw_claim_reach(ctx, &self->shares, &reach));
    json_t *posts = json_of_matches(self);
    self->facts.matches = &self->matches;
    self->facts.reach = &reach;
    *members =
        json_pack("{s:o, s:o, s:o, s:o, s:o}", "posts", posts, "platforms",
                  json_of_platforms(&reach), "amplifiers", json_of_amplifiers(&reach), "spread",
                  json_of_spread(&reach), "gaps", hw_json_of_gaps(&self->searcher, &self->facts));
    return hw_json_check(ctx);
}

hw_status hw_api_trace_claim(hw_context *ctx, const hw_request *request, const hw_query *query,
                             hw_answer *answer, json_t **members) {
    tracing self = {0};
    *answer = (hw_answer){0};
    begin_reading(ctx, request, &self.searcher);
    HW_TRY(hw_searcher_end(&self.searcher, read_claim(ctx, &self, query, members)));
    return hw_claim_answer(ctx, &request->entry->network, query, &self.matches, &self.shares,
                           answer);
}

/* Of equal matches, those of the day before come first, as the likeliest to have been seen. */
static bool is_better(const hw_claim_post *one, const hw_claim_post *other, double start) {
    if (one->match != other->match)
        return one->match > other->match;
    return start - one->time <= day && start - other->time > day;
}

static hw_status read_earlier(hw_context *ctx, hw_searcher *searcher, hw_text cascade,
                              hw_lead *likeliest, json_t *list) {
    hw_stored_posts opening = {0};
    hw_posts_by_cascade(&searcher->session, searcher->collection.number, cascade, OPENING_POSTS,
                        &opening);
    const hw_stored_post *own = opening.items, *end = own + opening.count;
    while (own < end && !own->text.length)
        own++;
    /* A post that only its reshares name has no time, and so comes last. */
    if (own == end && opening.count && opening.items->parent) {
        hw_posts_by_number(&searcher->session, searcher->collection.number, opening.items->parent,
                           &opening);
        own = &opening.items[opening.count - 1];
    }
    if (own == end || !own->text.length || isnan(opening.items->time))
        return HW_OK;
    double start = opening.items->time;
    searcher->filter.until = nextafter(start, -INFINITY);
    hw_corpus corpus = hw_searcher_corpus(searcher);
    hw_matches found;
    HW_TRY(hw_claim_match(ctx, &corpus, &(hw_claim){own->text, .is_post = true, .time = start},
                          &found));
    for (hw_claim_post *post = found.posts; post < found.posts + found.count; post++)
        post->standing = HW_STANDING_EXCLUDED;
    for (size_t chosen = 0; chosen < EARLIER_SHOWN; chosen++) {
        hw_claim_post *best = NULL;
        for (hw_claim_post *post = found.posts; post < found.posts + found.count; post++)
            if (post->standing == HW_STANDING_EXCLUDED && post->match >= least_earlier &&
                (!best || is_better(post, best, start)))
                best = post;
        if (best)
            best->standing = HW_STANDING_INCLUDED;
        if (best && !chosen)
            *likeliest = (hw_lead){best->account, best->match};
    }
    for (const hw_claim_post *post = found.posts; post < found.posts + found.count; post++)
        if (post->standing == HW_STANDING_INCLUDED)
            json_array_append_new(list, json_of_match(searcher, post));
    return hw_json_check(ctx);
}

hw_status hw_api_find_earlier(hw_context *ctx, const hw_request *request, hw_text cascade,
                              hw_answer *answer, json_t **members) {
    hw_searcher searcher;
    hw_status status = HW_ERR_UNAVAILABLE;
    if (hw_store_is_up(hw_catalog_store(request->service->catalog))) {
        double deadline = ctx->deadline, soon = hw_clock() + earlier_seconds;
        ctx->deadline = deadline > 0 ? fmin(deadline, soon) : soon;
        begin_reading(ctx, request, &searcher);
        ctx->deadline = deadline;
        json_t *list = json_array();
        status = hw_searcher_end(
            &searcher, read_earlier(ctx, &searcher, cascade, &answer->finding.earlier, list));
        if (status == HW_OK)
            *members = json_pack("{s:o}", "earlier", list);
    }
    if (status == HW_OK)
        return answer->finding.message ? hw_finding_word(ctx, &answer->finding) : HW_OK;
    if (status == HW_ERR_MEMORY || status == HW_ERR_CANCELLED)
        return status;
    hw_warn(&answer->warnings, "earlier_not_searched",
            "The store was busy or could not be reached, so earlier posts that say the same were "
            "not looked for. Ask again shortly.");
    return hw_check(ctx);
}

/* A page of posts is in order of time, or of how well they match. Ranking every holder of a common
 * word would take too long, so holders are ranked a window at a time, in the order in which they
 * were stored. Only a search with more matches than one window can tell. */
#include "api/search.h"

#include <math.h>
#include <string.h>

#include "api/paging.h"
#include "api/values.h"
#include "headwater/links.h"
#include "headwater/posts.h"
#include "headwater/times.h"

enum {
    WINDOW = 1000, /* texts */
    SCORE_BITS = 40,
    MOST_LISTED = 100000 /* of one link or one cascade */
};
/* A match in part is listed if it scores this share of the best. */
static const double least_of_best = 0.3;
/* Marks the tie of a match in part, so that the next page goes on with those. */
static const uint64_t in_part = UINT64_C(1) << 63;

const char *const hw_post_list_parameters[] = {
    "q",       "account", "platform",         "since", "until", "order",
    "cascade", "kind",    HW_PAGE_PARAMETERS, NULL};

static json_t *json_of_known(hw_text text) {
    return text.length ? hw_json_of_text(text) : NULL;
}

static json_t *json_of_lines(hw_text lines) {
    json_t *list = json_array();
    for (const char *end; lines.length && (end = memchr(lines.data, '\n', lines.length));) {
        size_t length = (size_t)(end - lines.data);
        json_array_append_new(list, hw_json_of_text((hw_text){lines.data, length}));
        lines = (hw_text){end + 1, lines.length - length - 1};
    }
    return list;
}

json_t *hw_json_of_post(hw_session *session, int64_t collection, const hw_stored_post *post) {
    hw_text *ids = NULL;
    size_t count = 0;
    hw_stored_posts parent = {0};
    hw_post_imports(session, collection, post, &ids, &count);
    if (post->parent)
        hw_posts_by_number(session, collection, post->parent, &parent);
    json_t *imports = json_array();
    for (size_t i = 0; i < count; i++)
        json_array_append_new(imports, hw_json_of_text(ids[i]));
    /* clang-format off */
    return json_pack(
        "{s:s, s:o*, s:o*, s:o*, s:o*, s:o*, s:s, s:o*, s:o*, s:o*, s:o, s:o*, s:s*, s:o*, s:I,"
        " s:o*, s:b, s:o*, s:o}",
        "key", post->key,
        "id", json_of_known(post->id),
        "platform", json_of_known(post->platform),
        "account", json_of_known(post->account),
        "time", hw_json_of_time(post->time),
        "span", post->span > 0 ? hw_json_of_number(post->span) : NULL,
        "kind", hw_post_kind_names[post->kind],
        "text", json_of_known(post->text),
        "cut", post->cut ? json_true() : NULL,
        "url", json_of_known(post->url),
        "links", json_of_lines(post->links),
        "cascade", json_of_known(post->cascade),
        "parent", parent.count ? parent.items->key : NULL,
        "via", parent.count ? json_of_known(parent.items->account) : NULL,
        "reshares", (json_int_t)(post->reshares > 0 ? post->reshares : 0),
        "followers", post->followers >= 0 ? json_integer(post->followers) : NULL,
        "deleted", post->deleted,
        "observed", post->named ? json_false() : NULL,
        "imports", imports);
    /* clang-format on */
}

json_t *hw_json_of_match(hw_searcher *searcher, const hw_claim_post *post) {
    json_t *whole = hw_json_of_post(&searcher->session, searcher->collection.number, post->record);
    json_object_set_new(whole, "match", hw_json_of_number(post->match));
    return whole;
}

static hw_status read_time(hw_context *ctx, const hw_fields *fields, const char *key,
                           hw_time *time) {
    *time = (hw_time){.seconds = NAN};
    if (!hw_fields_has(fields, key))
        return HW_OK;
    const char *text = hw_field_text(fields, key);
    const json_t *number = json_object_get(fields->object, key);
    hw_times times = {0};
    hw_warnings ignored;
    ignored.count = 0;
    hw_status status =
        text ? hw_times_read(ctx, &times, hw_text_trim(hw_text_of(text)), hw_text_of(""), 0, time)
        : json_is_number(number)
            ? hw_times_read_number(ctx, &times, json_number_value(number), 0, time)
            : HW_ERR_INVALID;
    if (status == HW_OK)
        status = hw_times_finish(ctx, &times, &ignored);
    if (status == HW_OK)
        time->seconds = hw_times_final(&times, time->seconds);
    hw_times_close(&times);
    if (status == HW_ERR_MEMORY || (status == HW_OK && (!isnan(time->seconds) || (text && !*text))))
        return status;
    return hw_field_invalid(ctx, fields, key,
                            "a time such as 2025-04-03T09:30:00Z, a date such as 2025-04-03, or "
                            "Unix seconds");
}

hw_status hw_period_read(hw_context *ctx, const hw_fields *fields, hw_post_filter *filter) {
    hw_time since, until;
    HW_TRY(read_time(ctx, fields, "since", &since));
    HW_TRY(read_time(ctx, fields, "until", &until));
    filter->since = since.seconds;
    filter->until =
        until.span > 0 ? nextafter(until.seconds + until.span, -INFINITY) : until.seconds;
    if (filter->until < filter->since)
        return hw_field_invalid(ctx, fields, "until", "no earlier than \"since\"");
    return HW_OK;
}

bool hw_is_one_link(hw_text text) {
    hw_text rest = text = hw_text_trim(text), address;
    /* A full stop or a bracket may follow it. */
    return hw_link_next(&rest, &address) && address.data == text.data && rest.length <= 1;
}

bool hw_link_names_post(hw_text link, const hw_stored_post *post) {
    hw_text id = post->id;
    return id.length && link.length > id.length && link.data[link.length - id.length - 1] == '/' &&
           memcmp(link.data + link.length - id.length, id.data, id.length) == 0;
}

void hw_find_by_link(hw_searcher *searcher, hw_text address, size_t most, hw_stored_posts *at,
                     hw_stored_posts *linking) {
    hw_link link;
    hw_link_next(&(hw_text){address.data, address.length}, &address);
    if (hw_link_read(address, &link) == HW_LINK_NONE)
        return;
    hw_session *session = &searcher->session;
    int64_t collection = searcher->collection.number;
    size_t before = at->count;
    hw_posts_by_address(session, collection, link.text, most, at);
    /* A table may hold a tweet's id and not say that it is X's. So long an id is no row number. */
    if (at->count == before && link.post.length >= sizeof "1234567890")
        hw_posts_by_id(session, collection, link.post, at);
    hw_posts_by_link(session, collection, link.text, most, linking);
    for (size_t i = 0; i < linking->count && at->count == before; i++)
        if (hw_link_names_post(link.text, &linking->items[i]))
            hw_posts_by_number(session, collection, linking->items[i].number, at);
}

hw_status hw_require_post(hw_searcher *searcher, hw_text key, const char *field,
                          const hw_stored_post **post) {
    hw_stored_posts found = {0};
    hw_posts_by_key(&searcher->session, searcher->collection.number, key, &found);
    HW_TRY(searcher->session.status);
    *post = found.items;
    if (found.count)
        return HW_OK;
    return hw_fail_field(
        searcher->session.ctx, HW_ERR_NOT_FOUND, "post_not_found", field,
        "This graph has no post with the key \"%.*s\". A key is not the file's id: "
        "take it from a search of the posts.",
        HW_QUOTE(key));
}

hw_status hw_api_get_post(hw_context *ctx, hw_request *request) {
    hw_searcher searcher;
    const hw_stored_post *post;
    hw_json_begin(ctx);
    hw_searcher_begin(&searcher, ctx, hw_catalog_store(request->service->catalog), request->name);
    hw_status status = hw_require_post(&searcher, request->item, "", &post);
    json_t *reply = status == HW_OK
                        ? hw_json_of_post(&searcher.session, searcher.collection.number, post)
                        : NULL;
    HW_TRY(hw_searcher_end(&searcher, status));
    return hw_reply_json(ctx, &request->reply.body, reply);
}

typedef struct listing {
    hw_searcher searcher;
    hw_page page;
    hw_text query, cascade;
    bool by_time;
    hw_search *search;     /* NULL unless the query is words */
    hw_stored_posts posts; /* all that were read; the page has places in it */
    size_t offered;        /* of those that belong after the page before */
    bool matched;          /* some post matched, on this page or before it */
} listing;

/* A rank that falls as the time rises, with every bit of the time, and back. */
static uint64_t rank_of_time(double time) {
    uint64_t bits;
    time = isnan(time) ? HW_NO_TIME : time + 0.0;
    memcpy(&bits, &time, sizeof bits);
    return bits >> 63 ? bits : bits ^ INT64_MAX;
}

static double time_of_rank(uint64_t rank) {
    double time;
    uint64_t bits = rank >> 63 ? rank : rank ^ INT64_MAX;
    memcpy(&time, &bits, sizeof time);
    return isnan(time) ? -HW_NO_TIME : time;
}

static uint64_t rank_of_score(size_t window, double score) {
    uint64_t whole = UINT64_C(1) << SCORE_BITS;
    return ((UINT64_MAX >> SCORE_BITS) - 1 - window) << SCORE_BITS |
           (uint64_t)(score / (1 + score) * (double)whole);
}

static void offer(listing *self, size_t index, uint64_t rank, uint64_t mark) {
    const hw_stored_post *post = &self->posts.items[index];
    if (!hw_filter_allows(&self->searcher.filter, post) ||
        (self->cascade.length && hw_text_compare(self->cascade, post->cascade) != 0))
        return;
    hw_page_item item = {self->by_time ? rank_of_time(post->time) : rank,
                         (uint64_t)post->number | mark, index};
    const hw_page_item *after = &self->page.after;
    self->matched = true;
    self->offered += item.rank < after->rank || (item.rank == after->rank && item.tie > after->tie);
    hw_page_offer(&self->page, item);
}

/* Offers the posts from `from` on that match in full. */
static hw_status offer_matching(hw_context *ctx, listing *self, size_t from, size_t window) {
    hw_search_score score = {1, true};
    for (size_t i = from; i < self->posts.count; i++) {
        const hw_stored_post *post = &self->posts.items[i];
        if (self->search && (i == from || post->text_number != post[-1].text_number))
            HW_TRY(hw_search_judge(ctx, self->search, post->text, &score));
        if (score.full && score.score > 0)
            offer(self, i, rank_of_score(window, score.score), 0);
    }
    return self->searcher.session.status;
}

static bool is_full(const listing *self) {
    return self->offered > self->page.limit;
}

static hw_status list_by_time(hw_context *ctx, listing *self, const uint64_t *terms, size_t count) {
    double time = time_of_rank(self->page.after.rank);
    int64_t number = (int64_t)(self->page.after.tie & ~in_part);
    for (size_t most = (size_t)self->page.limit + 1;; most *= 2) {
        size_t from = self->posts.count;
        hw_searcher_posts_after(&self->searcher, terms, count, time, number, most, &self->posts);
        HW_TRY(offer_matching(ctx, self, from, 0));
        if (is_full(self) || self->posts.count - from < most)
            return HW_OK;
        const hw_stored_post *last = &self->posts.items[self->posts.count - 1];
        time = isnan(last->time) ? HW_NO_TIME : last->time;
        number = last->number;
    }
}

static hw_status list_by_match(hw_context *ctx, listing *self, const uint64_t *terms,
                               size_t count) {
    uint64_t last = UINT64_MAX >> SCORE_BITS, reached = self->page.after.rank >> SCORE_BITS;
    for (size_t window = reached == last ? 0 : last - 1 - reached;; window++) {
        hw_texts numbers = {0};
        size_t from = self->posts.count;
        hw_searcher_find_texts(&self->searcher, terms, count, window * WINDOW, WINDOW, &numbers);
        hw_searcher_posts_of(&self->searcher, &numbers, &self->posts);
        HW_TRY(offer_matching(ctx, self, from, window));
        if (is_full(self) || numbers.count < WINDOW)
            return HW_OK;
    }
}

static hw_status list_in_part(hw_context *ctx, listing *self) {
    hw_texts texts = {0};
    size_t from = self->posts.count;
    HW_TRY(hw_search_propose(ctx, self->search, &texts));
    hw_searcher_posts_of(&self->searcher, &texts, &self->posts);
    hw_search_score *scores = hw_scratch(ctx, self->posts.count - from, sizeof *scores);
    if (!scores)
        return HW_ERR_MEMORY;
    double best = 0;
    for (size_t i = from; i < self->posts.count; i++) {
        HW_TRY(hw_search_judge(ctx, self->search, self->posts.items[i].text, &scores[i - from]));
        best = fmax(best, scores[i - from].score);
    }
    for (size_t i = from; i < self->posts.count && best > 0; i++)
        if (scores[i - from].score >= least_of_best * best)
            offer(self, i, rank_of_score(0, scores[i - from].score), in_part);
    return HW_OK;
}

/* Matches in part are listed only when no post matches in full. */
static hw_status list_by_words(hw_context *ctx, listing *self, hw_analyzer *analyzer) {
    hw_corpus corpus = hw_searcher_corpus(&self->searcher);
    HW_TRY(hw_search_open(ctx, analyzer, &corpus, self->query, &self->search));
    size_t count;
    const uint64_t *terms = hw_search_terms(self->search, &count);
    if (!count)
        return HW_OK;
    if (self->page.after.tie & in_part)
        return list_in_part(ctx, self);
    self->matched = self->page.after.rank != UINT64_MAX;
    HW_TRY((self->by_time ? list_by_time : list_by_match)(ctx, self, terms, count));
    return self->matched ? HW_OK : list_in_part(ctx, self);
}

/* The post at an address comes before those that link to it. */
static void list_by_link(listing *self, hw_text address) {
    hw_stored_posts at = {0};
    hw_find_by_link(&self->searcher, address, MOST_LISTED, &at, &self->posts);
    size_t linking = self->posts.count;
    for (size_t i = 0; i < at.count; i++)
        hw_posts_by_number(&self->searcher.session, self->searcher.collection.number,
                           at.items[i].number, &self->posts);
    for (size_t i = 0; i < self->posts.count; i++) {
        bool twice = false;
        for (size_t k = 0; i < linking && k < at.count; k++)
            twice |= at.items[k].number == self->posts.items[i].number;
        if (!twice)
            offer(self, i, i < linking ? rank_of_time(self->posts.items[i].time) : UINT64_MAX - 1,
                  0);
    }
}

static hw_text without_quotes(hw_text text) {
    bool quoted = text.length > 2 && text.data[0] == '"' && text.data[text.length - 1] == '"';
    return quoted ? (hw_text){text.data + 1, text.length - 2} : text;
}

static hw_status list(hw_context *ctx, listing *self) {
    if (!self->query.length && !self->cascade.length)
        return list_by_time(ctx, self, NULL, 0);
    if (!self->query.length) {
        hw_posts_by_cascade(&self->searcher.session, self->searcher.collection.number,
                            self->cascade, MOST_LISTED, &self->posts);
        return offer_matching(ctx, self, 0, 0);
    }
    hw_text link = without_quotes(self->query);
    if (hw_is_one_link(link)) {
        list_by_link(self, link);
        /* A name such as Booking.com may be meant as a word. */
        if (self->posts.count || hw_link_has_scheme(link))
            return HW_OK;
    }
    hw_analyzer *analyzer;
    HW_TRY(hw_analyzer_create(ctx, &analyzer));
    hw_status status = list_by_words(ctx, self, analyzer);
    hw_analyzer_free(analyzer);
    return status;
}

static hw_text text_of(const hw_fields *fields, const char *key) {
    const char *value = hw_field_text(fields, key);
    return hw_text_trim(hw_text_of(value ? value : ""));
}

static hw_status read_listing(hw_context *ctx, const hw_request *request, listing *self,
                              hw_post_filter *filter) {
    static const char *const orders[] = {"match", "time", NULL};
    static const char *const kinds[] = {[HW_POST_ORIGINAL] = "original",
                                        [HW_POST_RESHARE] = "reshare",
                                        [HW_POST_QUOTE] = "quote",
                                        [HW_POST_REPLY] = "reply",
                                        NULL};
    hw_fields fields = {.parameters = &request->parameters};
    int by_time = 0, kind = -1;
    HW_TRY(hw_page_begin(ctx, request, &self->page));
    HW_TRY(hw_field_choice(ctx, &fields, "order", orders, &by_time));
    HW_TRY(hw_field_choice(ctx, &fields, "kind", kinds, &kind));
    self->query = text_of(&fields, "q");
    self->cascade = text_of(&fields, "cascade");
    self->by_time = by_time || !self->query.length;
    *filter = (hw_post_filter){.account = text_of(&fields, "account"),
                               .platform = text_of(&fields, "platform"),
                               .kinds = kind < 0 ? 0 : 1U << kind};
    return hw_period_read(ctx, &fields, filter);
}

hw_status hw_api_list_posts(hw_context *ctx, hw_request *request) {
    listing self = {0};
    hw_post_filter filter;
    HW_TRY(read_listing(ctx, request, &self, &filter));
    hw_json_begin(ctx);
    json_t *posts = json_array();
    hw_searcher *searcher = &self.searcher;
    hw_searcher_begin(searcher, ctx, hw_catalog_store(request->service->catalog), request->name);
    searcher->filter = filter;
    hw_status status = list(ctx, &self);
    hw_page_end(&self.page);
    for (size_t i = 0; status == HW_OK && i < self.page.count; i++)
        json_array_append_new(posts,
                              hw_json_of_post(&searcher->session, searcher->collection.number,
                                              &self.posts.items[self.page.items[i].index]));
    HW_TRY(hw_searcher_end(searcher, status));
    return hw_reply_json(ctx, &request->reply.body,
                         json_pack("{s:o, s:o}", "posts", posts, "next", hw_page_next(&self.page)));
}

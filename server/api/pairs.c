/* The history keeps only an account's first share of a message, and a pair may rest on a later one.
 * So imported shares are read from their rows, and only those sent by hand from the history. */
#include "api/pairs.h"

#include <math.h>
#include <string.h>
#include <xxhash.h>

#include "api/fields.h"
#include "api/paging.h"
#include "api/values.h"
#include "headwater/pairs.h"
#include "headwater/posts.h"
#include "store/search.h"

enum {
    USUAL_WITHIN = 10,
    LONGEST_WITHIN = 86400,
    USUAL_MESSAGES = 3,
    MOST_CSV_ROWS = 1000000 /* about what a spreadsheet opens */
};

const char *const hw_pair_list_parameters[] = {"within", "min_messages",     "account",
                                               "format", HW_PAGE_PARAMETERS, NULL};

static hw_status read_share(hw_context *ctx, void *pairs, const hw_value *columns) {
    return hw_pairs_add(ctx, pairs, columns[0].text, columns[1].text, columns[2].real);
}

static hw_status gather(hw_context *ctx, const hw_request *request, double within,
                        hw_pairs *pairs) {
    const hw_history *history = request->entry->network.history;
    bool imported = false;
    for (uint32_t cascade = 0; cascade < hw_history_end(history); cascade++) {
        if (!hw_history_holds(history, cascade))
            continue;
        hw_cascade_summary summary = hw_history_summarise(history, cascade);
        imported |= summary.imported;
        if (summary.imported)
            continue;
        hw_mark mark = hw_scratch_mark(ctx);
        const hw_sharer *sharers = hw_history_sharers(ctx, history, cascade);
        if (!sharers)
            return HW_ERR_MEMORY;
        for (const hw_sharer *one = sharers; one < sharers + summary.sharers; one++)
            if (!isnan(one->time) && one->span <= within)
                HW_TRY(hw_pairs_add(ctx, pairs, summary.id, one->id, one->time));
        hw_scratch_release(ctx, mark);
    }
    if (!imported)
        return HW_OK;
    hw_searcher searcher;
    hw_searcher_begin(&searcher, ctx, hw_catalog_store(request->service->catalog), request->name);
    hw_searcher_read_shares(&searcher, within, read_share, pairs);
    return hw_searcher_end(&searcher, HW_OK);
}

/* The page holds places in `kept`. When that is full, only the page's own are kept on. */
typedef struct ranking {
    hw_page page;
    hw_pair *kept, *spare;
    size_t count, room;
} ranking;

static hw_status offer(hw_context *ctx, void *state, const hw_pair *pair) {
    (void)ctx;
    ranking *self = state;
    if (self->count == self->room) {
        for (self->count = 0; self->count < self->page.count; self->count++) {
            size_t *index = &self->page.items[self->count].index;
            self->spare[self->count] = self->kept[*index];
            *index = self->count;
        }
        memcpy(self->kept, self->spare, self->count * sizeof *self->kept);
    }
    const hw_text *ids = pair->accounts;
    uint64_t tie =
        XXH3_64bits_withSeed(ids[1].data, ids[1].length, XXH3_64bits(ids[0].data, ids[0].length));
    self->kept[self->count] = *pair;
    hw_page_offer(&self->page, (hw_page_item){pair->messages, tie, self->count++});
    return HW_OK;
}

/* An apostrophe keeps a spreadsheet from running an id as a formula. */
static void write_cell(hw_buffer *out, hw_text id) {
    bool formula = strchr("=+-@\t\r", id.data[0]) != NULL, quoted = formula;
    for (size_t i = 0; i < id.length; i++)
        quoted |= strchr(",;\"\r\n", id.data[i]) != NULL;
    hw_buffer_string(out, formula ? "\"'" : quoted ? "\"" : "");
    for (size_t i = 0; i < id.length; i++)
        hw_buffer_append(out, id.data[i] == '"' ? "\"\"" : &id.data[i], id.data[i] == '"' ? 2 : 1);
    hw_buffer_string(out, quoted ? "\"," : ",");
}

static hw_status reply_csv(const ranking *self, hw_reply *reply) {
    reply->type = "text/csv; charset=utf-8";
    hw_buffer_string(&reply->body, "account_a,account_b,messages\n");
    for (size_t i = 0; i < self->page.count; i++) {
        const hw_pair *pair = &self->kept[self->page.items[i].index];
        write_cell(&reply->body, pair->accounts[0]);
        write_cell(&reply->body, pair->accounts[1]);
        hw_buffer_format(&reply->body, "%u\n", pair->messages);
    }
    return reply->body.failed ? HW_ERR_MEMORY : HW_OK;
}

static hw_status reply_json(hw_context *ctx, const ranking *self, hw_reply *reply) {
    hw_json_begin(ctx);
    json_t *list = json_array();
    for (size_t i = 0; i < self->page.count; i++) {
        const hw_pair *pair = &self->kept[self->page.items[i].index];
        json_array_append_new(list, json_pack("{s:[o, o], s:I}", "accounts",
                                              hw_json_of_text(pair->accounts[0]),
                                              hw_json_of_text(pair->accounts[1]), "messages",
                                              (json_int_t)pair->messages));
    }
    return hw_reply_json(ctx, &reply->body,
                         json_pack("{s:o, s:o}", "pairs", list, "next", hw_page_next(&self->page)));
}

static hw_status count_one(hw_context *ctx, void *count, const hw_pair *pair) {
    (void)pair;
    if (++*(uint32_t *)count <= MOST_CSV_ROWS)
        return HW_OK;
    return hw_fail(ctx, HW_ERR_UNPROCESSABLE, "too_many_pairs",
                   "More than a million pairs meet that rule. Shorten `within`, raise "
                   "`min_messages`, or give a `limit`.");
}

/* With `whole`, the page is made large enough for every pair. */
static hw_status rank(hw_context *ctx, hw_pairs *pairs, const hw_pair_rule *rule, bool whole,
                      ranking *self) {
    hw_page *page = &self->page;
    if (whole) {
        HW_TRY(hw_pairs_count(ctx, pairs, rule, count_one, &page->limit));
        page->items = hw_scratch(ctx, page->limit, sizeof *page->items);
    }
    self->room = (whole ? 1 : 4) * (size_t)page->limit;
    self->kept = hw_scratch(ctx, self->room, sizeof *self->kept);
    self->spare = hw_scratch(ctx, whole ? 0 : self->room, sizeof *self->spare);
    if (!page->items || !self->kept || !self->spare)
        return HW_ERR_MEMORY;
    HW_TRY(hw_pairs_count(ctx, pairs, rule, offer, self));
    hw_page_end(page);
    return HW_OK;
}

hw_status hw_api_list_pairs(hw_context *ctx, hw_request *request) {
    static const char *const formats[] = {"json", "csv", NULL};
    hw_fields fields = {.parameters = &request->parameters};
    const char *account = hw_field_text(&fields, "account");
    hw_pair_rule rule = {.least_messages = USUAL_MESSAGES,
                         .account = hw_text_trim(hw_text_of(account ? account : ""))};
    uint32_t within = USUAL_WITHIN;
    int csv = 0;
    ranking self = {0};
    HW_TRY(hw_field_count(ctx, &fields, "within", 0, LONGEST_WITHIN, &within));
    HW_TRY(hw_field_count(ctx, &fields, "min_messages", 1, UINT32_MAX, &rule.least_messages));
    HW_TRY(hw_field_choice(ctx, &fields, "format", formats, &csv));
    HW_TRY(hw_page_begin(ctx, request, &self.page));
    rule.within = within;
    hw_pairs *pairs;
    HW_TRY(hw_pairs_create(ctx, &pairs));
    hw_status status = gather(ctx, request, within, pairs);
    if (status == HW_OK)
        status = rank(ctx, pairs, &rule, csv && !hw_fields_has(&fields, "limit"), &self);
    if (status == HW_OK)
        status = csv ? reply_csv(&self, &request->reply) : reply_json(ctx, &self, &request->reply);
    hw_pairs_free(pairs);
    return status;
}

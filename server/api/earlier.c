/* The cascade's first text stands for a claim, which is matched against the posts before it. */
#include "api/earlier.h"

#include <math.h>

#include "api/search.h"
#include "api/values.h"

enum {
    EARLIER_SHOWN = 3,
    OPENING_POSTS = 8 /* of a cascade, among which its text is looked for */
};
/* An earlier post is offered from this chance on. On pheme, 0.1 would lose a tenth of the true
 * ones.
 */
static const double least_earlier = 0.05;
/* A cascade is answered from memory, and waits no longer than this for the store. */
static const double earlier_seconds = 2;
static const double day = 86400;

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
    bool *chosen = hw_scratch_zero(ctx, found.count, sizeof *chosen);
    if (!chosen)
        return HW_ERR_MEMORY;
    for (size_t count = 0; count < EARLIER_SHOWN; count++) {
        const hw_claim_post *best = NULL;
        for (size_t i = 0; i < found.count; i++)
            if (!chosen[i] && found.posts[i].match >= least_earlier &&
                hw_text_compare(((const hw_stored_post *)found.posts[i].record)->cascade,
                                cascade) &&
                (!best || is_better(&found.posts[i], best, start)))
                best = &found.posts[i];
        if (!best)
            break;
        chosen[best - found.posts] = true;
        if (count == 0)
            *likeliest = (hw_lead){best->account, best->match};
    }
    for (size_t i = 0; i < found.count; i++)
        if (chosen[i])
            json_array_append_new(list, hw_json_of_match(searcher, &found.posts[i]));
    return hw_json_check(ctx);
}

hw_status hw_api_find_earlier(hw_context *ctx, const hw_request *request, hw_text cascade,
                              hw_answer *answer, json_t **members) {
    hw_searcher searcher;
    hw_status status = HW_ERR_UNAVAILABLE;
    if (hw_store_is_up(hw_catalog_store(request->service->catalog))) {
        double deadline = ctx->deadline, soon = hw_clock() + earlier_seconds;
        ctx->deadline = deadline > 0 ? fmin(deadline, soon) : soon;
        hw_json_begin(ctx);
        hw_searcher_begin(&searcher, ctx, hw_catalog_store(request->service->catalog),
                          request->name);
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

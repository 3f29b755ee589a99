/* The input as a post's text and as a search. A search for a text finds it, unless a quote in it
 * cuts a link in two. */
#include <string.h>

#include "headwater/claim.h"
#include "support.h"

static hw_status count_once(hw_context *ctx, void *state, const uint64_t *terms, size_t count,
                            double *holders) {
    (void)ctx, (void)state, (void)terms;
    for (size_t i = 0; i < count; i++)
        holders[i] = 1;
    return HW_OK;
}

static void check_search(hw_context *ctx, hw_analyzer *analyzer, hw_text input) {
    hw_corpus corpus = {.size = 1, .count = count_once};
    hw_search *search;
    hw_search_score score;
    size_t terms;
    if (!fuzz_passed(ctx, hw_search_open(ctx, analyzer, &corpus, input, &search)))
        return;
    hw_search_terms(search, &terms);
    if (terms && fuzz_passed(ctx, hw_search_judge(ctx, search, input, &score)))
        fuzz_require((score.full && score.score > 0) || memchr(input.data, '"', input.length) ||
                     memmem(input.data, input.length, "\xE2\x80", 2));
}

void fuzz_one(hw_context *ctx, hw_text input) {
    hw_analyzer *analyzer;
    if (!fuzz_passed(ctx, hw_analyzer_create(ctx, &analyzer)))
        return;
    check_search(ctx, analyzer, input);
    hw_analyzer_free(analyzer);
}

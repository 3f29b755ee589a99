/* Terms, the chance of being first, and what matching does when memory runs out. */
#include <math.h>

#include "claim/first.h"
#include "headwater/pairs.h"
#include "support.h"

static uint64_t stem_of(hw_context *ctx, const char *text, size_t place) {
    hw_analyzer *analyzer;
    hw_words words;
    assert_ok(ctx, hw_analyzer_create(ctx, &analyzer));
    assert_ok(ctx, hw_analyze(ctx, analyzer, hw_text_of(text), &words));
    uint64_t stem = place < words.count ? words.items[place].stem : 0;
    hw_analyzer_free(analyzer);
    return stem;
}

static void forms_of_a_word_have_one_stem(void **state) {
    static const char *const alike[][2] = {{"Vaccines", "vaccine"},
                                           {"CAFÉ", "cafe\xCC\x81"},
                                           {"ｆｉｒｅ", "ﬁres"},
                                           {"Straße", "strasse"},
                                           {"𝐁𝐨𝐥𝐝", "bold"},
                                           {"Ёлками", "елка"},
                                           {"новый", "новая"},
                                           {"المَدارِس", "مدارس"},
                                           {"eleições", "eleição"},
                                           {"7,000", "۷۰۰۰"},
                                           {"three", "3"},
                                           {"U.S.", "us"},
                                           {"Acme™", "acme"},
                                           {"co\xC2\xADop", "coop"},
                                           {"한국", "\u1112\u1161\u11AB\u1100\u116E\u11A8"}};
    static const char *const unlike[][2] = {
        {"police", "policy"}, {"13", "31"}, {"काम", "कम"}, {"ガス", "カス"}, {"3.5", "35"}};
    for (size_t i = 0; i < sizeof alike / sizeof *alike; i++)
        if (stem_of(*state, alike[i][0], 0) != stem_of(*state, alike[i][1], 0))
            fail_msg("%s and %s differ", alike[i][0], alike[i][1]);
    for (size_t i = 0; i < sizeof unlike / sizeof *unlike; i++)
        if (stem_of(*state, unlike[i][0], 0) == stem_of(*state, unlike[i][1], 0))
            fail_msg("%s and %s agree", unlike[i][0], unlike[i][1]);
}

static void links_go_and_tags_are_split(void **state) {
    static const char text[] =
        "[Read](https://a.example/b?c=d) #NYPDFail\xFFpic.twitter.com/x1 end";
    static const char *const words[] = {"read", "nypdfail", "nypd", "fail", "end", ""};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        assert_int_equal(stem_of(*state, text, i), stem_of(*state, words[i], 0));
}

static void check_first(hw_context *ctx, hw_claim_post *posts, const double *expected,
                        size_t count) {
    assert_ok(ctx, hw_claim_find_first(ctx, posts, count, (uint32_t)count));
    for (size_t i = 0; i < count; i++)
        assert_near(posts[i].first, expected[i], 1e-12);
}

#define POST(at, chance, group)                                                                    \
    { .time = (at), .match = (chance), .wording = (group) }

static void first_follows_its_closed_forms(void **state) {
    hw_claim_post apart[] = {POST(1, 0.5, 0), POST(2, 0.4, 1), POST(3, 1, 2), POST(4, 1, 3)};
    check_first(*state, apart, (double[]){0.5, 0.5 * 0.4, 0.5 * 0.6, 0}, 4);
    /* A later copy is first only where it makes the claim and the earlier one does not. */
    hw_claim_post copies[] = {POST(1, 0.6, 0), POST(2, 0.5, 1), POST(3, 0.6, 0), POST(4, 0.9, 0)};
    check_first(*state, copies, (double[]){0.6, 0.4 * 0.5, 0, 0.3 * 0.5}, 4);
    hw_claim_post same_day[] = {{.time = 0, .span = 86400, .match = 0.5}, POST(100, 0.5, 1)};
    check_first(*state, same_day, (double[]){0.375, 0.375}, 2);
    hw_claim_post untimed[] = {POST(1, 1, 0), POST(NAN, 0.6, 1)};
    check_first(*state, untimed, (double[]){0.7, 0.3}, 2);
}

static const char *const TEXTS[] = {"Fire at Maple Mall, nobody hurt", "A sale at the mall"};

static hw_status count_both(hw_context *ctx, void *state, const uint64_t *terms, size_t count,
                            double *holders) {
    (void)ctx, (void)state, (void)terms;
    for (size_t i = 0; i < count; i++)
        holders[i] = 1;
    return HW_OK;
}

static hw_status give_both(hw_context *ctx, hw_texts *texts) {
    HW_TRY(hw_texts_add(ctx, texts, 1, hw_text_of(TEXTS[0])));
    return hw_texts_add(ctx, texts, 2, hw_text_of(TEXTS[1]));
}

static hw_status list_both(hw_context *ctx, void *state, const uint64_t *terms, size_t count,
                           hw_texts *numbers) {
    (void)state, (void)terms, (void)count;
    return give_both(ctx, numbers);
}

static hw_status find_both(hw_context *ctx, void *state, const uint64_t *terms, size_t count,
                           size_t most, hw_texts *texts) {
    (void)state, (void)terms, (void)count, (void)most;
    return give_both(ctx, texts);
}

static hw_status read_both(hw_context *ctx, void *state, const hw_numbered_text *numbers,
                           size_t count, hw_texts *texts) {
    (void)state, (void)numbers, (void)count;
    return give_both(ctx, texts);
}

static hw_status read_post(hw_context *ctx, void *state, int64_t text, size_t most,
                           hw_claim_posts *posts) {
    (void)state, (void)most;
    return hw_claim_posts_add(ctx, posts,
                              (hw_claim_post){text, text, hw_text_of(TEXTS[text - 1]),
                                              .account = hw_text_of("ann"), .time = (double)text});
}

static hw_status match_and_count(hw_context *ctx, void *state) {
    (void)state;
    hw_corpus corpus = {NULL, 2, count_both, list_both, find_both, read_both, read_post};
    hw_matches matches;
    hw_reach reach;
    HW_TRY(hw_claim_match(ctx, &corpus,
                          &(hw_claim){hw_text_of("Maple Mall is on fire"), .time = NAN}, &matches));
    assert_true(matches.count == 2 && matches.posts[0].match > 0.5 && matches.posts[1].match < 0.5);
    return hw_claim_reach(ctx, &(hw_claim_posts){.items = matches.posts, .count = 1}, &reach);
}

static hw_status add_messages(hw_context *ctx, void *sum, const hw_pair *pair) {
    (void)ctx;
    *(uint32_t *)sum += pair->messages;
    return HW_OK;
}

static hw_status count_pairs(hw_context *ctx, void *state) {
    (void)state;
    hw_pairs *pairs;
    uint32_t sum = 0;
    HW_TRY(hw_pairs_create(ctx, &pairs));
    hw_status status = hw_pairs_add(ctx, pairs, hw_text_of("m"), hw_text_of("ann"), 0);
    if (status == HW_OK)
        status = hw_pairs_add(ctx, pairs, hw_text_of("m"), hw_text_of("bob"), 10);
    if (status == HW_OK)
        status = hw_pairs_count(ctx, pairs, &(hw_pair_rule){10, .least_messages = 1}, add_messages,
                                &sum);
    hw_pairs_free(pairs);
    assert_int_equal(sum, status == HW_OK);
    return status;
}

static void every_allocation_may_fail(void **state) {
    fail_each_allocation(*state, match_and_count, NULL);
    fail_each_allocation(*state, count_pairs, NULL);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(forms_of_a_word_have_one_stem), context_test(links_go_and_tags_are_split),
        context_test(first_follows_its_closed_forms), context_test(every_allocation_may_fail)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

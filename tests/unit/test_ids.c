#include "support.h"

#include <stdio.h>

#include "graph/spelling.h"

static uint32_t add(hw_context *ctx, hw_ids *ids, const char *id) {
    uint32_t node = HW_NO_NODE;
    assert_ok(ctx, hw_ids_add(ctx, ids, hw_text_of(id), &node));
    return node;
}

static void ids_are_compared_exactly_and_near_misses_suggested(void **state) {
    hw_ids ids = {0};
    assert_int_equal(hw_ids_find(&ids, hw_text_of("7")), HW_NO_NODE);
    const char *names[] = {"7", "007", "Kim", "@a_rather_long_Name"};
    for (uint32_t i = 0; i < 8; i++)
        assert_int_equal(add(*state, &ids, names[i % 4]), i % 4);
    assert_int_equal(hw_ids_find(&ids, hw_text_of("kim")), HW_NO_NODE);
    assert_int_equal(hw_ids_suggest(&ids, hw_text_of("@KIM")), 2);
    assert_int_equal(hw_ids_suggest(&ids, hw_text_of("A_rather_long_name")), 3);
    assert_int_equal(hw_ids_suggest(&ids, hw_text_of("kin")), HW_NO_NODE);
    hw_ids_clear(&ids);
}

static void many_ids_survive_growing_shrinking_and_copying(void **state) {
    enum {
        COUNT = 1 << 16
    };
    hw_context *ctx = *state;
    hw_ids ids = {0}, copy = {0};
    for (uint32_t i = 0; i < COUNT; i++) {
        char id[24] = {0};
        if (i % 2)
            snprintf(id, sizeof id, "%.*u", (int)(i % 13), i);
        else /* Spellings of one name all start their search at the same slot. */
            for (size_t bit = 0; bit < 16; bit++)
                id[bit] = i >> bit & 1 ? 'A' : 'a';
        assert_int_equal(add(ctx, &ids, id), i);
    }
    assert_ok(ctx, hw_ids_shrink(ctx, &ids));
    assert_ok(ctx, hw_ids_copy(ctx, &ids, &copy));
    hw_text *texts = hw_scratch(ctx, COUNT, sizeof *texts);
    uint32_t *nodes = hw_scratch(ctx, COUNT, sizeof *nodes);
    for (uint32_t i = 0; i < COUNT; i++)
        texts[i] = hw_ids_text(&ids, i);
    hw_ids_find_many(&copy, texts, sizeof *texts, COUNT, nodes);
    for (uint32_t i = 0; i < COUNT; i++)
        assert_int_equal(nodes[i], i);
    hw_ids_clear(&ids);
    hw_ids_clear(&copy);
}

static void another_spelling_matches_if_only_one_account_has_it(void **state) {
    static const char *const known[] = {"Kim",
                                        "7001",
                                        "8002.0",
                                        "\u00c9milie",
                                        "https://twitter.com/Lee_Roe",
                                        "ann@social.example",
                                        "Max",
                                        "MAX",
                                        "https://a.org/about"};
    static const struct {
        const char *id;
        uint32_t node;
    } cases[] = {
        {"@kim", 0},
        {"https://www.x.com/KIM/", 0},
        {"t.me/kim", 0},
        {"u/kim", 0},
        {"\u200e@kim", 0},
        {"https://bsky.app/profile/kim", 0},
        {"https://www.facebook.com/profile.php?id=7001", 1},
        {"7001.0", 1},
        {"8002", 2},
        {"e\u0301MILIE", 3},
        {"lee_roe", 4},
        {"x.com/lee_roe", 4},
        {"https://social.example/@Ann", 5},
        {"@ann@social.example", 5},
        {"MAX", 7},
        {"max", HW_NO_NODE},
        {"Emilie", HW_NO_NODE},
        {"07001", HW_NO_NODE},
        {"7001.5", HW_NO_NODE},
        {"https://x.com/kim/status/1", HW_NO_NODE},
        {"https://b.org/about", HW_NO_NODE},
        {"https://other.example/@ann", HW_NO_NODE},
        {"@", HW_NO_NODE},
    };
    hw_ids ids = {0};
    for (size_t i = 0; i < sizeof known / sizeof *known; i++)
        add(*state, &ids, known[i]);
    assert_ok(*state, hw_ids_shrink(*state, &ids));
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        if (hw_ids_match(&ids, hw_text_of(cases[i].id)) != cases[i].node)
            fail_msg("%s", cases[i].id);
    hw_ids_clear(&ids);
}

static void no_spelling_is_missed_in_a_full_table(void **state) {
    enum {
        COUNT = 100000
    };
    hw_ids ids = {0};
    char id[32];
    for (uint32_t i = 0; i < COUNT; i++) {
        snprintf(id, sizeof id, i % 3 ? "User%u" : "\u0416%u", i);
        add(*state, &ids, id);
    }
    assert_ok(*state, hw_ids_shrink(*state, &ids));
    for (uint32_t i = 0; i < COUNT; i++) {
        snprintf(id, sizeof id, i % 3 ? "@uSER%u" : "\u0436%u", i);
        assert_int_equal(hw_ids_match(&ids, hw_text_of(id)), i);
    }
    hw_ids_clear(&ids);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(ids_are_compared_exactly_and_near_misses_suggested),
        context_test(another_spelling_matches_if_only_one_account_has_it),
        context_test(no_spelling_is_missed_in_a_full_table),
        context_test(many_ids_survive_growing_shrinking_and_copying),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

#include "support.h"

#include <stdio.h>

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

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(ids_are_compared_exactly_and_near_misses_suggested),
        context_test(many_ids_survive_growing_shrinking_and_copying),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

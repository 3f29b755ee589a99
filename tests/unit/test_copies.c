/* Which posts are one message by their links and texts. */
#include "support.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/random.h"
#include "headwater/links.h"
#include "text/copies.h"

enum {
    MOST_POSTS = 120,
    HOUR = 3600,
    DAY = 24 * HOUR
};

#define DRONE "Air defence in Northfield district repelled a drone that was flying to the capital"
#define DEBRIS ". Where the debris fell there is no damage and nobody is hurt, by early reports."
#define FOOTER                                                                                     \
    "\n\n[Subscribe to the best news of the north](https://t.me/north) | [Send us your story "     \
    "today](https://t.me/north_bot)"

typedef struct written {
    double time;
    const char *text;
    uint64_t account; /* or 0 for one of its own */
} written;

static hw_copy make_copy(hw_context *ctx, written post, uint64_t name) {
    hw_text text = hw_text_of(post.text), *links = hw_scratch(ctx, 8, sizeof *links), address;
    hw_copy copy = {name,      post.account,
                    post.time, hw_sketch_of(text, hw_scratch(ctx, HW_SKETCH_BYTES, 1)),
                    true,      .links = links};
    while (hw_link_next(&text, &address)) {
        hw_link *link = hw_scratch(ctx, 1, sizeof *link);
        if (hw_link_read(address, link) == HW_LINK_MESSAGE)
            links[copy.link_count++] = link->text;
    }
    return copy;
}

/* `expected` has a digit for each post: the place of its message's first. */
static void assert_groups(hw_context *ctx, const char *expected, const written *posts) {
    hw_copy copies[10];
    char found[11] = "";
    uint32_t count = (uint32_t)strlen(expected);
    for (uint32_t i = 0; i < count; i++)
        copies[i] = make_copy(ctx, posts[i], i);
    assert_ok(ctx, hw_copies_group(ctx, copies, count));
    for (uint32_t i = 0; i < count; i++)
        found[i] = (char)('0' + copies[i].leader);
    assert_string_equal(found, expected);
}

static hw_likeness compare(const char *one, const char *other) {
    char rooms[2][HW_SKETCH_BYTES];
    return hw_sketches_compare(hw_sketch_of(hw_text_of(one), rooms[0]),
                               hw_sketch_of(hw_text_of(other), rooms[1]));
}

/* Twenty different letters have 16 runs of five, and their first twelve have 8. */
static void likeness_is_as_defined(void **state) {
    (void)state;
    hw_likeness found =
        compare("abcde fghij klmno pqrst", "ABCDÉ, fghij @ann kl https://a.org/x #tag");
    assert_near(found.resemblance, 0.5, 1e-12);
    assert_near(found.containment, 1, 1e-12);
}

static void texts_are_alike_in_any_script(void **state) {
    (void)state;
    static const struct {
        bool alike;
        const char *one, *other;
    } cases[] = {
        {true, DRONE ", the mayor said.", "**" DRONE "**" DEBRIS DEBRIS FOOTER},
        {true, "明天全市将停水三天请大家马上储备饮用水",
         "#城市新闻#"
         "明天全市将停水三天，请大家马上储备饮用水。有关部门表示管道正在抢修，恢复时间另行通知"},
        {true, "Завтра во всём городе отключат воду на три дня, сделайте запасы",
         "⚡️ЗАВТРА во всем городе отключат воду на три "
         "дня, "
         "сделайте "
         "запасы!\n\nПодробности "
         "позже."},
        {true, "ارتفع عدد المصابين في حريق السوق الكبير إلى ١٢ شخصا",
         "ارتفع عدد المصابين في حريق السوق الكبير إلى 12 شخصًا"},
        {true, "Some 889 thousand pupils are in quarantine across the whole country",
         "Some 889,000 pupils are in quarantine across the whole country"},
        {true, DRONE, DRONE " at 5 o'clock"},
        {false, DRONE " at 4 o'clock", DRONE " at 5 o'clock"},
        {false, "The bridge is shut for the whole night" FOOTER,
         "A new mayor was chosen by the town on Sunday" FOOTER},
        {false,
         "Never again, never ever in my life #KochFarms #FoodPoisoning #Thanksgiving #Walmart",
         "My sister is in the hospital today #KochFarms #FoodPoisoning #Thanksgiving #Walmart"},
        {false, "Wow, so true", "Wow, so true"},
        {false, "nobody is hurt, by early reports", DRONE DEBRIS},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        if (compare(cases[i].one, cases[i].other).alike != cases[i].alike ||
            compare(cases[i].other, cases[i].one).alike != cases[i].alike)
            fail_msg("%s", cases[i].other);
}

static void silence_and_numbers_part_a_formula(void **state) {
    assert_groups(*state, "00034",
                  (written[]){{0, DRONE ", the mayor said.", 0},
                              {60, DRONE ", the mayor said.", 0},
                              {180, DRONE DEBRIS, 0},
                              {21 * DAY, DRONE DEBRIS, 0},
                              {29 * DAY, DRONE DEBRIS, 0}});
    /* A copy without the number does not join the two that differ in it. */
    assert_groups(
        *state, "0022",
        (written[]){
            {0, DRONE " at 4", 0}, {1, DRONE, 0}, {2, DRONE " at 5", 0}, {3, DRONE " at 5", 0}});
    assert_groups(*state, "11", (written[]){{NAN, DRONE, 0}, {0, DRONE, 0}});
}

static void a_roundup_does_not_join_its_stories(void **state) {
    assert_groups(*state, "0101",
                  (written[]){{0, DRONE, 0}, {1, DEBRIS, 0}, {2, DRONE DEBRIS, 0}, {3, DEBRIS, 0}});
    assert_groups(*state, "0122",
                  (written[]){{0, "a.org/1", 0},
                              {1, "a.org/2", 0},
                              {2, "a.org/1 a.org/2 a.org/3 a.org/4 a.org/5 a.org/6", 0},
                              {3, "a.org/1 a.org/2 a.org/3 a.org/4 a.org/5 a.org/6", 0}});
}

#define GUARD "Guard hurt at the memorial "
#define PRESS "Police will hold a press conference at two "

static void unrelated_texts_part_only_a_page_that_changes(void **state) {
    assert_groups(*state, "0101",
                  (written[]){{0, GUARD "a.org/live", 0},
                              {60, PRESS "a.org/live", 0},
                              {90, "A soldier was hurt at the war memorial a.org/live", 0},
                              {70, "Look a.org/live", 0}});
    assert_groups(
        *state, "00",
        (written[]){{0, GUARD "a.org/2024/shots", 0}, {9 * DAY, PRESS "a.org/2024/shots", 0}});
    assert_groups(*state, "00",
                  (written[]){{0, GUARD "bit.ly/abc", 0}, {HOUR, PRESS "bit.ly/abc", 0}});
    assert_groups(*state, "01",
                  (written[]){{0, GUARD "bit.ly/abc", 0}, {4 * HOUR, PRESS "bit.ly/abc", 0}});
    assert_groups(*state, "01",
                  (written[]){{0, GUARD "a.org/donate", 7}, {60, PRESS "a.org/donate", 7}});
}

static void a_footer_is_no_story_and_pictures_make_none(void **state) {
    assert_groups(*state, "0122",
                  (written[]){{0, "a.org/join a.org/1", 0},
                              {1, "a.org/join a.org/2", 0},
                              {2, "a.org/join a.org/3", 0},
                              {3, "a.org/join a.org/3", 0}});
    assert_groups(
        *state, "000",
        (written[]){{0, "a.org/1 t.co/a", 0}, {1, "a.org/1 t.co/b", 0}, {2, "a.org/1 t.co/c", 0}});
}

#define NOTICE                                                                                     \
    "This message was made and spread by a foreign outlet which performs the functions of a "      \
    "foreign agent, or by a legal person that does the same. "

static void an_account_s_boilerplate_makes_no_copy(void **state) {
    assert_groups(*state, "01232",
                  (written[]){{0, NOTICE "The bridge is shut for the night", 1},
                              {1, NOTICE "A new mayor was chosen on Sunday", 1},
                              {2, NOTICE "Tap water is said to be unsafe now", 1},
                              {3, NOTICE "Schools will open two weeks late", 2},
                              {4, NOTICE "Tap water is said to be unsafe now!", 3}});
}

/* Posts made of a few sentences and links, which overlap in every way, and often tie in time. */
static void make_posts(hw_context *ctx, gsl_rng *rng, hw_copy *posts) {
    for (uint32_t i = 0; i < MOST_POSTS; i++) {
        char text[512], *end = text;
        for (unsigned long part = 0, parts = 1 + gsl_rng_uniform_int(rng, 2); part < parts; part++)
            for (uint64_t sentence = gsl_rng_uniform_int(rng, 60), at = 0; at < 60; at++)
                *end++ = (char)('a' + hw_mix(100 * sentence + at) % 26);
        end += sprintf(end, " %lu", gsl_rng_uniform_int(rng, 8) / 6);
        for (unsigned long link = 0, links = gsl_rng_uniform_int(rng, 5) / 2; link < links; link++)
            end += sprintf(end, " a.org/%s%lu", link ? "" : "live/",
                           gsl_rng_uniform_int(rng, link ? 4 : 50));
        written post = {(double)gsl_rng_uniform_int(rng, 12) * DAY, text,
                        gsl_rng_uniform_int(rng, 9)};
        posts[i] = make_copy(ctx, post, i);
    }
}

static bool are_neighbours(const hw_copy *one, const hw_copy *other) {
    int64_t keys[2][HW_SKETCH_KEYS];
    size_t counts[] = {hw_sketch_keys(one->sketch, keys[0]),
                       hw_sketch_keys(other->sketch, keys[1])};
    bool found = false;
    for (size_t i = 0; i < counts[0] * counts[1]; i++)
        found |= keys[0][i % counts[0]] == keys[1][i / counts[0]];
    for (size_t i = 0; i < (size_t)one->link_count * other->link_count; i++)
        found |=
            !hw_text_compare(one->links[i % one->link_count], other->links[i / one->link_count]);
    return found;
}

/* A family and its neighbours, in any order, give that family's messages as all the posts do. */
static void a_family_is_grouped_alike_in_any_order_and_company(void **state) {
    hw_context *ctx = *state;
    size_t joined = 0, left_out = 0;
    for (uint64_t seed = 0; seed < 40; seed++) {
        hw_mark mark = hw_scratch_mark(ctx);
        gsl_rng *rng = hw_random_create(ctx, seed, 0);
        hw_copy all[MOST_POSTS], some[MOST_POSTS];
        make_posts(ctx, rng, all);
        assert_ok(ctx, hw_copies_group(ctx, all, MOST_POSTS));
        uint32_t count = 0, family = all[0].family;
        for (uint32_t i = 0; i < MOST_POSTS; i++) {
            bool near = false;
            for (uint32_t j = 0; j < MOST_POSTS && !near; j++)
                near = all[j].family == family && are_neighbours(&all[i], &all[j]);
            if (!near)
                continue;
            uint32_t place = (uint32_t)gsl_rng_uniform_int(rng, count + 1);
            if (place < count)
                some[count] = some[place];
            some[place] = all[i];
            count++;
        }
        assert_ok(ctx, hw_copies_group(ctx, some, count));
        for (uint32_t i = 0; i < count; i++) {
            const hw_copy *whole = &all[some[i].name];
            if (whole->family != family)
                continue;
            assert_int_equal(some[some[i].leader].name, whole->leader);
            assert_int_equal(some[i].link, whole->link);
            joined += whole->leader != whole->name;
        }
        left_out += MOST_POSTS - count;
        hw_scratch_release(ctx, mark);
    }
    assert_true(joined > 100 && left_out > 100);
}

static hw_status group_posts(hw_context *ctx, void *posts) {
    return hw_copies_group(ctx, posts, MOST_POSTS);
}

static void grouping_survives_a_lack_of_memory(void **state) {
    hw_memory memory = {0};
    hw_context own;
    hw_context_init(&own, &memory);
    hw_copy posts[MOST_POSTS];
    make_posts(&own, hw_random_create(&own, 1, 0), posts);
    fail_each_allocation(*state, group_posts, posts);
    hw_context_destroy(&own);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(likeness_is_as_defined),
        cmocka_unit_test(texts_are_alike_in_any_script),
        context_test(silence_and_numbers_part_a_formula),
        context_test(a_roundup_does_not_join_its_stories),
        context_test(unrelated_texts_part_only_a_page_that_changes),
        context_test(an_account_s_boilerplate_makes_no_copy),
        context_test(a_footer_is_no_story_and_pictures_make_none),
        context_test(a_family_is_grouped_alike_in_any_order_and_company),
        context_test(grouping_survives_a_lack_of_memory),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

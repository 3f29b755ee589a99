/* The order of sharing, the signals and the logit, each against a closed form. */
#include "histories.h"

#include <string.h>

#include "base/random.h"
#include "model/model.h"
#include "model/ranker/features.h"
#include "reading.h"

enum {
    MOST = 8
};

/* A request, measured. */
typedef struct scene {
    hw_network network;
    hw_sharer active[MOST];
    hw_query query;
    hw_answer answer;
    hw_case inquiry;
    hw_order order;
    hw_candidates candidates;
    hw_measured *measured;
} scene;

static void set_graph(hw_context *ctx, const char *edges, scene *set) {
    *set = (scene){.network.graph = read_graph(ctx, hw_text_of(edges), (hw_read_options){0})};
}

static void set_history(hw_context *ctx, hw_history *history, scene *set) {
    *set = (scene){0};
    learn_network(ctx, "x y\n", history, &set->network);
}

static hw_sharer at(const char *id, double time, float span) {
    return (hw_sharer){.id = hw_text_of(id), .time = time, .span = span};
}

static void ask(hw_context *ctx, scene *set, const hw_sharer *active, size_t count,
                const char *cascade) {
    memcpy(set->active, active, count * sizeof *active);
    set->query = hw_query_default();
    set->query.active = set->active;
    set->query.active_count = count;
    set->query.cascade = hw_text_of(cascade);
    const hw_model *model = set->network.model;
    assert_ok(ctx, hw_case_open(ctx, &set->network, set->network.graph, &set->query, &set->inquiry,
                                &set->answer));
    assert_ok(ctx, hw_order_find(ctx, &set->inquiry, &set->order, &set->answer.warnings));
    set->candidates = (hw_candidates){.inquiry = &set->inquiry,
                                      .order = &set->order,
                                      .activity = model ? &model->activity : NULL,
                                      .edges = model ? &model->edges : NULL};
    assert_ok(ctx, hw_candidates_find(ctx, &set->candidates));
    assert_ok(ctx, hw_measure(ctx, &set->candidates, &set->measured));
}

#define ASK(ctx, set, ...)                                                                         \
    ask(ctx, set, (hw_sharer[]){__VA_ARGS__},                                                      \
        sizeof((hw_sharer[]){__VA_ARGS__}) / sizeof(hw_sharer), "")
#define UNTIMED(id) at(id, NAN, 0)

static double value(const scene *set, const char *column, const char *id) {
    uint32_t number = 0, place = hw_candidates_place(&set->candidates, hw_text_of(id));
    while (strcmp(hw_column_at(number, NULL)->name, column) != 0)
        number++;
    assert_true(place != HW_NO_NODE);
    return set->measured->values[number][place];
}

static double first(const scene *set, const char *id) {
    return set->order.first[hw_case_find(&set->inquiry, hw_text_of(id))];
}

/* Wrong clocks take 2.5% from these, and the integral has 32 steps. */
static void the_chance_of_being_first_is_that_of_competing_risks(void **state) {
    scene set;
    set_graph(*state, "x y\n", &set);
    ASK(*state, &set, at("day", 0, 100), at("moment", 25, 0));
    assert_near(first(&set, "day"), 0.25, 0.002);
    ASK(*state, &set, at("a", 0, 100), at("b", 50, 100));
    assert_near(first(&set, "b"), 1.0 / 8, 0.008);
    ASK(*state, &set, at("a", 1, 0), at("b", 2, 0), at("c", 3, 0), UNTIMED("d"));
    assert_near(first(&set, "d"), 0.25, 0.003);
    assert_near(first(&set, "a"), 0.975 * 0.75 + 0.005 / 4, 1e-12);
    assert_near(first(&set, "c"), 0.005 / 4, 1e-12);
    /* Local time 2 hours after the other is the earlier in 12 of the 26 hours of offsets. */
    ASK(*state, &set, at("zoned", 0, 0), {.id = {"local", 5}, .time = 7200, .zoneless = true});
    assert_near(first(&set, "local"), 12.0 / 26, 0.002);
    assert_true(has_warning(&set.answer.warnings, "mixed_time_zones"));
    hw_network_clear(&set.network);
}

/* Both reach the one sharer alike, and "loud" also has a follower who did not share. */
static void an_unlisted_source_pays_for_its_silent_followers(void **state) {
    scene set;
    set_graph(*state, "quiet a 0.5\nloud a 0.5\nloud other 0.6\na b 0.5\n", &set);
    ASK(*state, &set, at("a", 1, 0), at("b", 2, 0));
    double ratio = exp(value(&set, "timed_likelihood_strict", "loud") -
                       value(&set, "timed_likelihood_strict", "quiet"));
    assert_near(ratio, 1 - 0.97 * 0.6, 0.002);
    ASK(*state, &set, UNTIMED("a"), UNTIMED("b"));
    ratio =
        exp(value(&set, "untimed_likelihood", "loud") - value(&set, "untimed_likelihood", "quiet"));
    assert_near(ratio, 1 - 0.9 * 0.6, 0.002);
    hw_network_clear(&set.network);
}

static void sharers_with_one_time_are_treated_alike(void **state) {
    scene set;
    set_history(*state, read_history(*state, "1,a,5\n1,b,5\n1,c,6\n1,d,6\n"), &set);
    ASK(*state, &set, UNTIMED("a"), UNTIMED("b"), UNTIMED("c"), UNTIMED("d"));
    assert_near(value(&set, "starting", "a"), log(0.51 / 0.26), 1e-6);
    assert_near(value(&set, "head_to_head", "a"), log((0.75 + 0.05) / (0.75 * 0.75 + 0.05)), 1e-12);
    const char *columns[] = {"starting", "earliness", "head_to_head", "first_arrival"};
    for (size_t i = 0; i < sizeof columns / sizeof *columns; i++) {
        assert_near(value(&set, columns[i], "a"), value(&set, columns[i], "b"), 0);
        assert_near(value(&set, columns[i], "c"), value(&set, columns[i], "d"), 0);
    }
    hw_network_clear(&set.network);
}

/* "old" and "new" were each last, and never met, so only the dates tell them apart. */
static void dates_tell_who_was_about_first(void **state) {
    scene set;
    set_history(
        *state,
        read_history(*state, "cascade,node,time\n1,founder,\n1,old,100\n2,x,5000\n2,new,6000\n"),
        &set);
    ASK(*state, &set, UNTIMED("old"), UNTIMED("new"));
    assert_near(exp(value(&set, "first_arrival", "old")), 0.5, 0.001);
    assert_true(exp(value(&set, "first_arrival_by_date", "old")) > 0.9);
    hw_network_clear(&set.network);
}

/* "now" and "then" have the same mean place, but only "then" is ever ahead of "early". */
static void first_arrival_favours_who_is_sometimes_very_early(void **state) {
    scene set;
    const char *orders[] = {"then early now late last", "early late now last then", NULL};
    set_history(*state, repeat_cascades(*state, orders, 10), &set);
    ASK(*state, &set, UNTIMED("now"), UNTIMED("then"), UNTIMED("early"));
    assert_true(value(&set, "first_arrival", "then") >
                value(&set, "first_arrival", "now") + log(3));
    hw_network_clear(&set.network);
}

/* Tracing cascade 3 must read the counts of a history that holds only the other two. */
static void a_stored_cascade_is_left_out_of_the_counts(void **state) {
    scene with, without;
    set_history(*state,
                read_history(*state, "cascade,node\n1,s\n1,a\n1,b\n2,b\n2,s\n3,s\n3,b\n3,new\n"),
                &with);
    set_history(*state, read_history(*state, "cascade,node\n1,s\n1,a\n1,b\n2,b\n2,s\n"), &without);
    ask(*state, &with, with.active + 1, 0, "3");
    ASK(*state, &without, UNTIMED("s"), UNTIMED("b"), UNTIMED("new"));
    const char *columns[] = {"stranger",   "times_first",   "starting",   "times_seen",
                             "never_seen", "past_audience", "past_joins", "head_to_head"};
    const char *ids[] = {"s", "b", "new"};
    for (size_t i = 0; i < sizeof columns / sizeof *columns; i++)
        for (size_t k = 0; k < 3; k++)
            assert_near(value(&with, columns[i], ids[k]), value(&without, columns[i], ids[k]),
                        1e-6);
    hw_network_clear(&with.network);
    hw_network_clear(&without.network);
}

/* The one feature that differs picks the chosen 9 times in 10, so its coefficient is log 9, less
 * a little for the prior. The other never varies, and stays at its mean. */
static void the_logit_finds_the_log_odds(void **state) {
    static hw_choice_set sets[1000];
    float features[] = {1, 5, 0, 5};
    for (uint32_t i = 0; i < 1000; i++)
        sets[i] = (hw_choice_set){features, NULL, 2, i % 10 == 0, 1};
    double mean[] = {0, 0.7}, fitted[2];
    assert_ok(*state, hw_logit_fit(*state, sets, 1000, 2,
                                   (hw_logit_prior){mean, 0.05, UINT32_MAX, NULL}, fitted));
    assert_near(fitted[0], log(9) - 0.015, 0.01);
    assert_near(fitted[1], 0.7, 1e-6);
}

static void draw_request(gsl_rng *rng, scene *set) {
    static const char *const ids[] = {"a", "b", "c", "d", "e", "f", "stranger", "[deleted]"};
    static const double shares[] = {NAN, NAN, 1, 0.5, 1e-300}, chances[] = {NAN, NAN, 0, 1};
    set->query = hw_query_default();
    set->query.active = set->active;
    set->query.active_count = 1 + gsl_rng_uniform_int(rng, MOST);
    bool timed = gsl_rng_uniform(rng) < 0.6, reshared = gsl_rng_uniform(rng) < 0.4;
    for (size_t i = 0; i < set->query.active_count; i++) {
        set->active[i] = UNTIMED(ids[gsl_rng_uniform_int(rng, i ? 8 : 6)]);
        if (timed && gsl_rng_uniform(rng) < 0.9)
            set->active[i].time = 1e4 * (double)gsl_rng_uniform_int(rng, 9);
        set->active[i].span = gsl_rng_uniform(rng) < 0.1 ? 86400 : 0;
        set->active[i].zoneless = gsl_rng_uniform(rng) < 0.05;
        if (reshared && gsl_rng_uniform(rng) < 0.6)
            set->active[i].via = hw_text_of(ids[gsl_rng_uniform_int(rng, 8)]);
    }
    set->query.completeness =
        (hw_completeness){shares[gsl_rng_uniform_int(rng, 5)], shares[gsl_rng_uniform_int(rng, 5)]};
    set->query.source_listed = chances[gsl_rng_uniform_int(rng, 4)];
    set->query.top_k = 0;
    set->query.explain = true;
}

static void check_answer(const scene *set) {
    const hw_answer *answer = &set->answer;
    double scores = 0, listed = 0;
    for (uint32_t i = 0; i < answer->listed; i++) {
        scores += answer->candidates[i].score;
        listed += answer->candidates[i].observed ? answer->candidates[i].score : 0;
    }
    assert_near(scores, answer->listed > 0, 1e-9);
    assert_near(answer->source.listed + answer->source.unlisted + answer->source.unknown, 1, 1e-9);
    assert_near(answer->source.listed, listed * (1 - answer->source.unknown), 1e-9);
    for (size_t i = 0; answer->listed && i < set->query.active_count; i++) {
        int ways_in = hw_text_compare(answer->candidates[0].id, set->active[i].id) == 0;
        for (uint32_t j = 0; j < answer->tree_count; j++)
            ways_in += hw_text_compare(answer->tree[j].target, set->active[i].id) == 0;
        assert_int_equal(ways_in, 1);
    }
}

static hw_status detect(hw_context *ctx, void *state) {
    scene *set = state;
    return hw_detect(ctx, &set->network, &set->query, &set->answer);
}

/* Whatever the evidence, the chances add up and the tree leads from the winner to each sharer. */
static void any_evidence_gets_chances_and_a_tree(void **state) {
    hw_context *ctx = *state;
    const char *edges = "a b\nb c\nc a\nd b\nd e\ne f\n",
               *orders[] = {"a b c", "g d e", "g f", NULL};
    scene sets[2];
    set_graph(ctx, edges, &sets[0]);
    learn_network(ctx, edges, repeat_cascades(ctx, orders, 10), &sets[1].network);
    gsl_rng *rng = hw_random_create(ctx, 1, 0);
    for (int trial = 0; trial < 4000; trial++) {
        hw_mark mark = hw_scratch_mark(ctx);
        scene *set = &sets[trial % 2];
        draw_request(rng, set);
        assert_ok(ctx, detect(ctx, set));
        check_answer(set);
        if (trial < 20)
            fail_each_allocation(ctx, detect, set);
        hw_scratch_release(ctx, mark);
    }
    hw_network_clear(&sets[0].network);
    hw_network_clear(&sets[1].network);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(the_chance_of_being_first_is_that_of_competing_risks),
        context_test(an_unlisted_source_pays_for_its_silent_followers),
        context_test(sharers_with_one_time_are_treated_alike),
        context_test(dates_tell_who_was_about_first),
        context_test(first_arrival_favours_who_is_sometimes_very_early),
        context_test(a_stored_cascade_is_left_out_of_the_counts),
        context_test(the_logit_finds_the_log_odds),
        context_test(any_evidence_gets_chances_and_a_tree),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

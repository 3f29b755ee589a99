/* A model as a whole: stored, failing, stopped, and kept from what it is scored on. */
#include "histories.h"

#include <math.h>
#include <string.h>

#include "headwater/spread.h"

static const char RING[] = "a b 0.5\nb c 0.4\nc a 0.3\nc d 0.2\n";
static const char *const ORDERS[] = {"a b c", "a b x", "c d", NULL};
static const hw_sharer SHARERS[] = {{.id = {"a", 1}, .time = NAN},
                                    {.id = {"c", 1}, .time = NAN},
                                    {.id = {"x", 1}, .time = NAN},
                                    {.id = {"new", 3}, .time = NAN}};

static hw_status detect(hw_context *ctx, hw_network *network, hw_answer *answer) {
    hw_query query = hw_query_default();
    query.active = SHARERS;
    query.active_count = sizeof SHARERS / sizeof *SHARERS;
    query.explain = true;
    return hw_detect(ctx, network, &query, answer);
}

static hw_status decode(hw_context *ctx, hw_text bytes, hw_network *network, hw_model **model) {
    return hw_model_decode(ctx, hw_source_of(&bytes), network->graph, network->history, model);
}

static void a_stored_model_answers_the_same_and_damage_is_found(void **state) {
    hw_context *ctx = *state;
    hw_network network, other;
    hw_answer before, after;
    hw_buffer bytes = {.ctx = ctx};
    learn_network(ctx, RING, repeat_cascades(ctx, ORDERS, 3), &network);
    learn_network(ctx, RING, repeat_cascades(ctx, ORDERS, 2), &other);
    assert_ok(ctx, detect(ctx, &network, &before));
    assert_ok(ctx, hw_model_encode(ctx, network.model, hw_sink_of(&bytes)));
    hw_model_release(network.model);
    assert_ok(ctx, decode(ctx, (hw_text){bytes.data, bytes.length}, &network, &network.model));
    assert_ok(ctx, detect(ctx, &network, &after));
    assert_int_equal(after.listed, before.listed);
    for (uint32_t i = 0; i < after.listed; i++)
        assert_near(after.candidates[i].score, before.candidates[i].score, 0);

    hw_model *model;
    assert_fails(ctx, decode(ctx, (hw_text){bytes.data, bytes.length}, &other, &model), "corrupt");
    for (size_t at = 0; at < bytes.length; at++) {
        assert_fails(ctx, decode(ctx, (hw_text){bytes.data, at}, &network, &model), "corrupt");
        bytes.data[at] ^= 1;
        assert_fails(ctx, decode(ctx, (hw_text){bytes.data, bytes.length}, &network, &model),
                     "corrupt");
        bytes.data[at] ^= 1;
    }
    hw_free(bytes.data);
    hw_network_clear(&network);
    hw_network_clear(&other);
}

static hw_status merge_learn_and_store(hw_context *ctx, void *state) {
    const hw_network *given = state;
    hw_network own = {.graph = hw_graph_retain(given->graph)};
    hw_warnings warnings = {0};
    hw_buffer bytes = {.ctx = ctx};
    hw_model *learned = NULL;
    hw_status status = hw_history_merge(ctx, NULL, given->history, &own.history, &warnings);
    if (status == HW_OK)
        status = hw_model_learn(ctx, own.graph, own.history, &learned);
    if (status == HW_OK)
        status = hw_model_encode(ctx, learned, hw_sink_of(&bytes));
    if (status == HW_OK)
        status = decode(ctx, (hw_text){bytes.data, bytes.length}, &own, &own.model);
    hw_model_release(learned);
    hw_free(bytes.data);
    hw_network_clear(&own);
    return status;
}

static hw_status answer_one(hw_context *ctx, void *network) {
    hw_answer answer;
    return detect(ctx, network, &answer);
}

static hw_status evaluate(hw_context *ctx, hw_network *network, const char *method,
                          hw_report *report) {
    hw_contender contender = {hw_method_find(hw_text_of(method)), 0};
    hw_evaluation evaluation = {.contenders = &contender,
                                .contender_count = 1,
                                .trials = 1000,
                                .completeness = {NAN, NAN},
                                .confidence = 0.9,
                                .on_history = true};
    return hw_evaluate(ctx, network, &evaluation, report);
}

static hw_status evaluate_one(hw_context *ctx, void *network) {
    hw_report report;
    return evaluate(ctx, network, "jordan", &report);
}

static void any_allocation_may_fail_and_learning_can_be_stopped(void **state) {
    hw_context *ctx = *state;
    hw_network network;
    learn_network(ctx, RING, repeat_cascades(ctx, ORDERS, 1), &network);
    assert_ok(ctx, answer_one(ctx, &network)); /* so that what the network caches is there */
    fail_each_allocation(ctx, merge_learn_and_store, &network);
    fail_each_allocation(ctx, answer_one, &network);
    fail_each_allocation(ctx, evaluate_one, &network);
    hw_model *model;
    static const atomic_bool cancel = true;
    ctx->cancel = &cancel;
    assert_fails(ctx, hw_model_learn(ctx, network.graph, network.history, &model), "cancelled");
    ctx->cancel = NULL;
    hw_network_clear(&network);
}

/* Each cascade is a hub and ten accounts of its own, and is sent twice. A model that had seen one
 * would know its source for sure; one that has not can only guess among the ten. */
static void evaluation_never_scores_what_was_learned(void **state) {
    hw_context *ctx = *state;
    hw_buffer file = {.ctx = ctx};
    for (uint32_t cascade = 0; cascade < 160; cascade++)
        for (uint32_t i = 0; i <= 10; i++)
            hw_buffer_format(&file, i < 10 ? "%u,%u\n" : "%u,a\n", cascade, cascade / 2 * 10 + i);
    hw_buffer_append(&file, "", 1);
    hw_network network;
    hw_report report;
    learn_network(ctx, RING, read_history(ctx, file.data), &network);
    assert_ok(ctx, evaluate(ctx, &network, "auto", &report));
    assert_int_equal(report.trials, 80);
    assert_near(report.accuracy->top1.mean, 0.1, 1e-9);
    hw_free(file.data);
    hw_network_clear(&network);
}

/* Learning it pair by pair would take 5e9 steps. */
static void one_huge_cascade_is_learned_in_linear_memory(void **state) {
    hw_context *ctx = *state;
    enum {
        SHARES = 100000
    };
    hw_buffer file = {.ctx = ctx};
    for (uint32_t i = 0; i < SHARES; i++)
        hw_buffer_format(&file, "1,%u\n", i);
    hw_buffer_append(&file, "", 1);
    hw_history *history = read_history(ctx, file.data);
    hw_free(file.data);
    hw_network network;
    ctx->memory->limit = (size_t)400 * SHARES;
    learn_network(ctx, RING, history, &network);
    assert_true(hw_model_bytes(network.model) < (uint64_t)64 * SHARES);
    hw_network_clear(&network);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(a_stored_model_answers_the_same_and_damage_is_found),
        context_test(any_allocation_may_fail_and_learning_can_be_stopped),
        context_test(evaluation_never_scores_what_was_learned),
        context_test(one_huge_cascade_is_learned_in_linear_memory)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

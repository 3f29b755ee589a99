/* Past cascades from end to end. Whatever is read must come back the same from both exports and
 * from the store, must be learned from, and must then give a sound answer for its last cascade.
 * fuzz_snapshot.c feeds the decoders bytes of its own. */
#include <math.h>
#include <string.h>

#include "history/archive.h"
#include "support.h"

enum {
    MOST_SHARES_LEARNED = 40
};

static hw_buffer export_all(hw_context *ctx, const hw_history *history, bool json) {
    hw_buffer out = {.ctx = ctx};
    for (hw_export cursor = {.json = json}; !cursor.done;)
        fuzz_require(hw_history_export(history, &cursor, 64, &out) == HW_OK);
    return out;
}

static hw_status load(hw_context *ctx, hw_text file, uint64_t max_bytes, hw_history **history) {
    hw_warnings warnings = {0};
    return hw_history_read(ctx, hw_source_of(&file), &(hw_read_options){.max_bytes = max_bytes},
                           history, &warnings);
}

static void require_same(hw_context *ctx, hw_history *history, const hw_buffer *json) {
    hw_buffer again = export_all(ctx, history, true);
    fuzz_require(again.length == json->length && memcmp(again.data, json->data, json->length) == 0);
    hw_free(again.data);
    hw_history_release(history);
}

static void check_round_trips(hw_context *ctx, const hw_history *history) {
    hw_buffer json = export_all(ctx, history, true), csv = export_all(ctx, history, false);
    hw_buffer stored = {.ctx = ctx};
    hw_history *back;
    fuzz_require(load(ctx, (hw_text){json.data, json.length}, 0, &back) == HW_OK);
    require_same(ctx, back, &json);
    fuzz_require(load(ctx, (hw_text){csv.data, csv.length}, 0, &back) == HW_OK);
    require_same(ctx, back, &json);
    fuzz_require(hw_history_encode(ctx, history, hw_sink_of(&stored)) == HW_OK);
    fuzz_require(hw_history_decode(ctx, hw_source_of(&(hw_text){stored.data, stored.length}),
                                   &back) == HW_OK);
    require_same(ctx, back, &json);
    hw_free(json.data);
    hw_free(csv.data);
    hw_free(stored.data);
}

static void check_answer(hw_context *ctx, hw_network *network) {
    const hw_history *history = network->history;
    hw_sharer sharers[MOST_SHARES_LEARNED];
    hw_query query = hw_query_default();
    for (uint32_t at = history->start[history->count - 1]; at < history->start[history->count];
         at++)
        sharers[query.active_count++] =
            (hw_sharer){.id = hw_ids_text(&history->accounts, history->account[at]),
                        .time = history->time && at % 2 ? history->time[at] : NAN};
    query.active = sharers;
    query.top_k = 0;
    query.explain = true;
    hw_answer answer;
    fuzz_require(hw_detect(ctx, network, &query, &answer) == HW_OK);
    double score = 0, pattern = 0, past = 0;
    for (uint32_t i = 0; i < answer.listed; i++) {
        score += answer.candidates[i].score;
        pattern += answer.candidates[i].pattern;
        past += answer.candidates[i].past;
    }
    fuzz_require(fabs(score - 1) + fabs(pattern - 1) + fabs(past - 1) < 1e-9);
    fuzz_require(!answer.unknown_count && answer.tree_count + 1 >= answer.active_count);
}

static void check_learning(hw_context *ctx, hw_network *network) {
    hw_text edges = hw_text_of("a b 1\nb c 0.5\nc a 1e-9\n1 2 0.3\n2 a 0.1\n");
    hw_buffer stored = {.ctx = ctx};
    hw_model *model;
    fuzz_require(hw_graph_read(ctx, hw_source_of(&edges), &(hw_read_options){0}, &network->graph) ==
                 HW_OK);
    fuzz_require(hw_model_learn(ctx, network->graph, network->history, &model) == HW_OK);
    fuzz_require(hw_model_encode(ctx, model, hw_sink_of(&stored)) == HW_OK);
    fuzz_require(hw_model_decode(ctx, hw_source_of(&(hw_text){stored.data, stored.length}),
                                 network->graph, network->history, &network->model) == HW_OK);
    hw_model_release(model);
    hw_free(stored.data);
    check_answer(ctx, network);
}

void fuzz_one(hw_context *ctx, hw_text input) {
    hw_network network = {0};
    if (!fuzz_passed(ctx, load(ctx, input, 1 << 17, &network.history)))
        return;
    check_round_trips(ctx, network.history);
    /* Learning is slow beside reading, so most inputs skip it. */
    if (input.length % 4 == 0 &&
        network.history->start[network.history->count] <= MOST_SHARES_LEARNED)
        check_learning(ctx, &network);
    hw_network_clear(&network);
}

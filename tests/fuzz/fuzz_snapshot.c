/* The readers of stored graphs, histories, models and imports. No mutation would get past a
 * checksum, so the input is taken as a stream's content, tag and version first, and is given good
 * frames. A model has to fit its graph and history, so there the input is XORed onto one that does.
 */
#include <string.h>

#include "base/codec.h"
#include "graph/csr.h"
#include "headwater/regroup.h"
#include "headwater/snapshot.h"
#include "support.h"

enum {
    HEAD_BYTES = 8
};

static hw_text text_of(const hw_buffer *buffer) {
    return (hw_text){buffer->data, buffer->length};
}

static hw_buffer frame(hw_context *ctx, hw_text content) {
    hw_buffer framed = {.ctx = ctx};
    hw_encoder encoder;
    uint32_t version;
    memcpy(&version, content.data + 4, sizeof version);
    hw_encode_begin(&encoder, ctx, hw_sink_of(&framed), content.data, version);
    hw_encode_array(&encoder, content.data + HEAD_BYTES, content.length - HEAD_BYTES, 1);
    fuzz_require(hw_encode_finish(&encoder) == HW_OK);
    return framed;
}

static void try_graph(hw_context *ctx, hw_text bytes) {
    hw_graph *graph;
    if (!fuzz_passed(ctx, hw_graph_decode(ctx, hw_source_of(&bytes), &graph)))
        return;
    for (uint32_t node = 0; node < graph->ids.count; node++) {
        fuzz_require(hw_ids_find(&graph->ids, hw_ids_text(&graph->ids, node)) == node);
        for (uint32_t edge = graph->start[node]; edge < graph->start[node + 1]; edge++) {
            fuzz_require(hw_graph_find_edge(graph, node, graph->target[edge]) == edge);
            fuzz_require(hw_graph_weight(graph, edge) >= 0 && hw_graph_weight(graph, edge) <= 1);
        }
    }
    hw_buffer out = {.ctx = ctx};
    fuzz_require(hw_graph_encode(ctx, graph, hw_sink_of(&out)) == HW_OK);
    for (hw_export cursor = {.json = true}; !cursor.done;)
        fuzz_require(hw_graph_export(graph, &cursor, 4096, &out) == HW_OK);
    hw_free(out.data);
    hw_graph_release(graph);
}

static void try_history(hw_context *ctx, hw_text bytes) {
    hw_history *history, *merged;
    if (!fuzz_passed(ctx, hw_history_decode(ctx, hw_source_of(&bytes), &history)))
        return;
    hw_warnings warnings = {0};
    if (fuzz_passed(ctx, hw_history_merge(ctx, history, history, &merged, &warnings)))
        hw_history_release(merged);
    hw_buffer out = {.ctx = ctx};
    for (hw_export cursor = {.json = true}; !cursor.done;)
        fuzz_require(hw_history_export(history, &cursor, 4096, &out) == HW_OK);
    hw_free(out.data);
    hw_history_release(history);
}

/* Takes the posts of format 2 as far as the upgrade does. */
static void try_former_posts(hw_context *ctx, hw_text bytes) {
    hw_former_posts former = {0};
    hw_regrouping *work = NULL;
    hw_history *history = NULL;
    hw_regrouped result;
    const hw_row_changes *changes = NULL;
    bool passed = fuzz_passed(ctx, hw_former_posts_decode(ctx, hw_source_of(&bytes), &former));
    hw_regroup_job job = {former.history, .next_post = 1, .next_text = 1, .added = former.posts};
    passed = passed && former.posts && fuzz_passed(ctx, hw_regroup(ctx, &job, &work, &result)) &&
             fuzz_passed(ctx, hw_regroup_changes(ctx, work, &changes)) &&
             fuzz_passed(ctx, hw_former_posts_arrange(ctx, &former, result.history, &history));
    for (size_t i = 0; passed && i < changes->written; i++)
        passed = fuzz_passed(ctx, hw_regroup_row(work, i, &(hw_filed_post){0}));
    hw_history_release(history);
    hw_regroup_release(work);
    hw_former_posts_clear(&former);
}

/* Learned once, and kept for the life of the process. */
static struct {
    hw_memory memory;
    hw_graph *graph;
    hw_history *history;
    hw_buffer model;
} honest;

static void learn_honestly(void) {
    hw_context ctx;
    hw_context_init(&ctx, &honest.memory);
    hw_text edges = hw_text_of("a b\nb c\nc a\nb d\n");
    hw_text cascades = hw_text_of("cascade,node,time\n1,a,1\n1,b,2\n1,d,3\n2,b,4\n2,c,5\n2,e,6\n");
    hw_read_options options = {0};
    hw_warnings warnings = {0};
    hw_model *model;
    honest.model.ctx = &ctx;
    fuzz_require(hw_graph_read(&ctx, hw_source_of(&edges), &options, &honest.graph) == HW_OK);
    fuzz_require(hw_history_read(&ctx, hw_source_of(&cascades), &options, &honest.history,
                                 &warnings) == HW_OK);
    fuzz_require(hw_model_learn(&ctx, honest.graph, honest.history, &model) == HW_OK);
    fuzz_require(hw_model_encode(&ctx, model, hw_sink_of(&honest.model)) == HW_OK);
    honest.model.ctx = NULL;
    hw_model_release(model);
    hw_context_destroy(&ctx);
}

static void try_model(hw_context *ctx, hw_text changes) {
    if (!honest.graph)
        learn_honestly();
    uint32_t length;
    memcpy(&length, honest.model.data, sizeof length);
    unsigned char *content = hw_scratch_zero(ctx, length + changes.length, 1);
    fuzz_require(content);
    memcpy(content, honest.model.data + sizeof length, length);
    for (size_t i = HEAD_BYTES; i < changes.length; i++)
        content[i] ^= (unsigned char)changes.data[i];
    size_t total = length > changes.length ? length : changes.length;
    hw_buffer framed = frame(ctx, (hw_text){(const char *)content, total});
    hw_text bytes = text_of(&framed);
    hw_model *model;
    if (fuzz_passed(
            ctx, hw_model_decode(ctx, hw_source_of(&bytes), honest.graph, honest.history, &model)))
        hw_model_release(model);
    else
        fuzz_require(changes.length > HEAD_BYTES);
    hw_free(framed.data);
}

static void try_increment(hw_context *ctx, hw_text bytes) {
    if (!honest.graph)
        learn_honestly();
    hw_history *history, *folded;
    if (!fuzz_passed(ctx,
                     hw_history_decode_recent(ctx, hw_source_of(&bytes), honest.history, &history)))
        return;
    if (fuzz_passed(ctx, hw_history_fold(ctx, history, &folded))) {
        fuzz_require(hw_history_count(folded) == hw_history_count(history));
        hw_history_release(folded);
    }
    hw_history_release(history);
}

void fuzz_one(hw_context *ctx, hw_text input) {
    ctx->memory->limit = 16 << 20;
    if (input.length < HEAD_BYTES || memcmp(input.data, "HW", 2) != 0) {
        try_graph(ctx, input); /* for the frames themselves */
    } else if (memcmp(input.data, "HWMO", 4) == 0) {
        try_model(ctx, input);
    } else {
        hw_buffer framed = frame(ctx, input);
        (input.data[2] == 'G' ? try_graph : try_history)(ctx, text_of(&framed));
        try_former_posts(ctx, text_of(&framed));
        try_increment(ctx, text_of(&framed));
        hw_text bytes = text_of(&framed);
        fuzz_passed(ctx,
                    hw_import_report_decode(ctx, hw_source_of(&bytes), &(hw_import_report){0}));
        hw_free(framed.data);
    }
}

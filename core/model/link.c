/* The learned edges among a case's sharers: those that the history has a word on, over the uploaded
 * ones. An uploaded edge whose ends never met has failed each time that its source shared. */
#include <math.h>

#include "base/sort.h"
#include "model/forest/web.h"
#include "model/model.h"

/* The model's own edges among some accounts. */
static hw_status induce(hw_context *ctx, const hw_model *model, const uint32_t *account,
                        uint32_t count, hw_digraph *edges) {
    hw_keyed *members = hw_scratch(ctx, count, sizeof *members);
    uint32_t *sorted = hw_scratch(ctx, count, sizeof *sorted), known = 0;
    uint32_t *place = hw_scratch(ctx, count, sizeof *place);
    if (!members || !sorted || !place)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < count; i++) {
        members[i] = (hw_keyed){account[i], i};
        known += account[i] != HW_NO_NODE;
    }
    HW_TRY(hw_sort_keyed(ctx, members, count));
    for (uint32_t i = 0; i < count; i++) {
        sorted[i] = members[i].key;
        place[members[i].value] = i;
    }
    hw_digraph senders, forward;
    HW_TRY(hw_subgraph_induce(ctx, model->edges.senders, sorted, known, count - known, &senders));
    HW_TRY(hw_digraph_reverse(ctx, &senders, &forward, NULL));
    HW_TRY(hw_digraph_create(ctx, count, forward.start[count], edges));
    for (uint32_t from = 0, made = 0; from < count; from++) {
        for (uint32_t i = forward.start[place[from]]; i < forward.start[place[from] + 1]; i++) {
            edges->target[made] = members[forward.target[i]].value;
            edges->weight[made++] = forward.weight[i];
        }
        edges->start[from + 1] = made;
    }
    return HW_OK;
}

static hw_status overlay(hw_context *ctx, const hw_model *model, const uint32_t *account,
                         const hw_digraph *uploaded, const hw_digraph *learned, hw_digraph *both) {
    uint32_t count = uploaded->count;
    uint32_t *latest =
        hw_scratch_zero(ctx, count, sizeof *latest); /* 1 + its last learned sender */
    if (!latest)
        return HW_ERR_MEMORY;
    HW_TRY(hw_digraph_create(ctx, count, (size_t)uploaded->start[count] + learned->start[count],
                             both));
    for (uint32_t from = 0, made = 0; from < count; from++) {
        for (uint32_t i = learned->start[from]; i < learned->start[from + 1]; i++) {
            latest[learned->target[i]] = from + 1;
            both->target[made] = learned->target[i];
            both->weight[made++] = learned->weight[i];
        }
        double trials = model->edges.parameters.prior_trials;
        double left = trials / (trials + hw_activity_seen(&model->activity, account[from]));
        for (uint32_t i = uploaded->start[from]; i < uploaded->start[from + 1]; i++) {
            if (latest[uploaded->target[i]] == from + 1)
                continue;
            both->target[made] = uploaded->target[i];
            both->weight[made++] = fmax(uploaded->weight[i] * left, HW_LEAST_PROBABLE);
        }
        both->start[from + 1] = made;
    }
    return hw_check(ctx);
}

/* The edges among the first `count` nodes. */
static hw_status narrow(hw_context *ctx, const hw_digraph *graph, uint32_t count,
                        hw_digraph *part) {
    HW_TRY(hw_digraph_create(ctx, count, graph->start[count], part));
    for (uint32_t from = 0, made = 0; from < count; from++) {
        for (uint32_t i = graph->start[from]; i < graph->start[from + 1]; i++) {
            part->target[made] = graph->target[i];
            part->weight[made] = graph->weight[i];
            made += graph->target[i] < count;
        }
        part->start[from + 1] = made;
    }
    return HW_OK;
}

hw_status hw_model_link(hw_context *ctx, const hw_model *model, const hw_case *inquiry,
                        const hw_forest *forest, hw_reading *reading) {
    uint32_t count = forest->graph.count, listed = inquiry->evidence.count;
    reading->account = hw_scratch(ctx, count, sizeof *reading->account);
    reading->stray = hw_scratch(ctx, count, sizeof *reading->stray);
    if (!reading->account || !reading->stray)
        return HW_ERR_MEMORY;
    hw_ids_find_many(&model->history->accounts, forest->scores.id, sizeof *forest->scores.id, count,
                     reading->account);
    for (uint32_t i = 0; i < count; i++)
        reading->stray[i] =
            listed * hw_background_probability(inquiry->graph, &model->activity,
                                               &model->edges.parameters, reading->account[i]);
    hw_digraph learned, both;
    HW_TRY(induce(ctx, model, reading->account, count, &learned));
    HW_TRY(overlay(ctx, model, reading->account, &forest->graph, &learned, &both));
    HW_TRY(hw_times_filter(ctx, &inquiry->evidence, &both, &reading->graph));
    HW_TRY(narrow(ctx, &reading->graph, listed, &reading->sharers));
    return hw_components_find(ctx, &reading->sharers, &reading->components);
}

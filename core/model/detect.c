/* `auto` with a model. It starts from the forest's answer on the uploaded graph, and moves from
 * there to the learned blend as the history grows. Each score is the product of two parts, which
 * the reply shows: the spread pattern, and the account's past. */
#include <math.h>
#include <stdio.h>

#include "model/model.h"

/* With this many held-out cascades behind it, the blend is believed in full. */
#define ENOUGH_EXAMPLES 50.0

typedef struct verdict {
    const hw_model *model;
    const hw_case *inquiry;
    hw_forest forest;
    hw_reading reading;
    double trust; /* in the blend, against the answer with no history */
    double gaps;  /* in the blend for thinned cascades, against the one for those as recorded */
} verdict;

static double part_way(double from, double to, double share) {
    return from + (to - from) * share;
}

/* How far the case is more like a thinned cascade than a recorded one. Unless that is stated, the
 * sign of it is falling apart, in so far as recorded cascades seldom do. */
static double judge_gaps(const verdict *found) {
    hw_completeness stated = found->inquiry->query->completeness;
    const hw_model *model = found->model;
    double known = fmin(stated.sharers, 1) * fmin(stated.edges, 1);
    double shown = found->reading.components.roots > 1
                       ? 1 - model->fits.as_recorded.fragmented / model->fits.thinned.fragmented
                       : 0;
    return fmin(fmax((1 - known) / HW_HIDDEN_SHARE, shown), 1);
}

/* A recorded source is always listed, so the history can only tell how often the forest names an
 * unlisted one in vain. That says nothing of a list that its maker knows to be incomplete. */
static double unlisted_share(const verdict *found) {
    double share = found->reading.unlisted, stated = found->inquiry->query->completeness.sharers;
    if (!isnan(stated))
        return fmin(share, 1 - stated);
    return fmin(share, 0.5) * part_way(found->model->fits.as_recorded.unlisted,
                                       found->model->fits.thinned.unlisted, found->gaps);
}

/* Scales `values` to sum to 1 over the candidates, and zeroes the rest. */
static void share_out(const hw_scores *scores, double *values) {
    double sum = 0;
    for (uint32_t i = 0; i < scores->count; i++)
        sum += values[i] = scores->score[i] > 0 ? values[i] : 0;
    for (uint32_t i = 0; i < scores->count; i++)
        values[i] /= sum;
}

static hw_status blend(hw_context *ctx, verdict *found) {
    const hw_reading *reading = &found->reading;
    hw_scores *scores = &found->forest.scores;
    uint32_t listed = reading->sharers.count;
    double *pattern = scores->pattern = hw_scratch(ctx, scores->count, sizeof *pattern);
    double *past = scores->past = hw_scratch(ctx, scores->count, sizeof *past);
    if (!pattern || !past)
        return HW_ERR_MEMORY;
    double weight[HW_SIGNALS], timely = 0, elsewhere = 0, usual_past = 0;
    for (int k = 0; k < HW_SIGNALS; k++)
        weight[k] = (k < HW_FIRST_PAST ? 1 : found->trust) *
                    part_way(found->model->fits.as_recorded.weight[k],
                             found->model->fits.thinned.weight[k], found->gaps);
    hw_blend_apply(weight, 0, HW_FIRST_PAST, reading->signals, listed, pattern);
    hw_blend_apply(weight, HW_FIRST_PAST, HW_SIGNALS, reading->signals, listed, past);
    for (uint32_t i = 0; i < listed; i++)
        timely += pattern[i] *= reading->odds[i];
    for (uint32_t i = 0; i < listed; i++)
        usual_past += past[i] * (pattern[i] /= timely);
    for (uint32_t i = listed; i < scores->count; i++)
        elsewhere += scores->score[i];
    double unlisted = unlisted_share(found);
    for (uint32_t i = 0; i < scores->count; i++) {
        double learned = i < listed      ? pattern[i] * (1 - unlisted)
                         : elsewhere > 0 ? scores->score[i] / elsewhere * unlisted
                                         : 0;
        pattern[i] = (1 - found->trust) * scores->score[i] + found->trust * learned;
        past[i] = i < listed ? past[i] : usual_past;
        scores->score[i] = pattern[i] * past[i];
    }
    share_out(scores, pattern);
    share_out(scores, past);
    return HW_OK;
}

/* The groups and the tree are then found on the learned edges. */
static void adopt_edges(const hw_reading *reading, hw_forest *forest) {
    forest->graph = reading->graph;
    forest->sharers = reading->sharers;
    forest->components = reading->components;
    forest->gap = reading->stray;
}

/* Takes the accounts that the history knows off the answer's list of unknown ones. Near misses in
 * the graph are suggested elsewhere, and those in the history here. */
static hw_status recognise(hw_context *ctx, const hw_case *inquiry, hw_answer *answer) {
    const hw_ids *accounts = &inquiry->network->model->history->accounts;
    hw_text *unknown = hw_scratch(ctx, answer->unknown_count, sizeof *unknown);
    uint32_t count = 0;
    if (!unknown)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < answer->unknown_count; i++)
        if (hw_ids_find(accounts, answer->unknown[i]) == HW_NO_NODE)
            unknown[count++] = answer->unknown[i];
    answer->unknown = unknown;
    answer->unknown_count = count;
    bool all = count == answer->active_count;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t near = hw_ids_suggest(accounts, unknown[i]);
        if (near == HW_NO_NODE || hw_ids_suggest(&inquiry->graph->ids, unknown[i]) != HW_NO_NODE)
            continue;
        char message[sizeof answer->warnings.items->message];
        snprintf(message, sizeof message,
                 "The graph and its history lack %u of the %u sharers, such as \"%.*s\" (did you "
                 "mean \"%.*s\"?).",
                 count, answer->active_count, HW_QUOTE(unknown[i]),
                 HW_QUOTE(hw_ids_text(accounts, near)));
        if (all)
            return hw_fail_field(ctx, HW_ERR_UNPROCESSABLE, "unknown_nodes", "active",
                                 "%s Spell the ids as they were uploaded.", message);
        hw_warn(&answer->warnings, "unknown_nodes", "%s They count as sharers with no known edges.",
                message);
        break;
    }
    return all ? hw_case_refuse_unknown(ctx, inquiry) : HW_OK;
}

hw_status hw_model_detect(hw_context *ctx, hw_network *network, const hw_query *query,
                          hw_answer *answer) {
    const hw_model *model = network->model;
    hw_case inquiry;
    HW_TRY(hw_case_open(ctx, network, network->graph, query, &inquiry, answer));
    HW_TRY(recognise(ctx, &inquiry, answer));

    verdict found = {model, &inquiry,
                     .trust = fmin(model->fits.as_recorded.examples / ENOUGH_EXAMPLES, 1)};
    double level = query->confidence;
    HW_TRY(hw_forest_score(ctx, &inquiry, &found.forest, answer));
    HW_TRY(hw_model_read(ctx, model, &inquiry, &found.forest, &found.reading, &answer->solver));
    found.gaps = judge_gaps(&found);
    if (found.trust < 1) {
        HW_TRY(hw_forest_calibrate(ctx, &inquiry, &found.forest, &level, answer));
        hw_warn(
            &answer->warnings, "little_history",
            "Only %u of the past cascades could be used to test what was learned, so the answer "
            "leans on the uploaded graph. History counts in full from %.0f.",
            model->fits.as_recorded.examples, ENOUGH_EXAMPLES);
    }
    double learned_level =
        part_way(hw_blend_level(&model->fits.as_recorded, query->confidence),
                 hw_blend_level(&model->fits.thinned, query->confidence), found.gaps);
    HW_TRY(blend(ctx, &found));
    adopt_edges(&found.reading, &found.forest);
    answer->credible_basis = "history";
    answer->learned_from = model->history->count;
    return hw_forest_answer(ctx, &inquiry, &found.forest,
                            part_way(level, learned_level, found.trust), answer);
}

/* Xu, Teng, Zhou, Peng, Zhang and Zhang, "Identifying the diffusion source in complex networks with
 * limited observers" (2019). From the source, the hops to the sharers should grow with their times.
 * An account, listed or not, scores (1 + r) / 2, where r is Pearson's correlation of the two.
 *
 * In a directed graph few accounts may reach every timed sharer. The candidates are those that
 * reach the most, among the listed or the unlisted alone if `source_listed` says which. */
#include <math.h>

#include "methods/common/neighbourhood.h"
#include "methods/scorers.h"

/* Welford's running moments of hops and times. */
typedef struct moments {
    double count, hops, time, hops_squares, time_squares, products;
} moments;

static void add_pair(moments *sums, double hops, double time) {
    double hops_step = hops - sums->hops, time_step = time - sums->time;
    sums->count++;
    sums->hops += hops_step / sums->count;
    sums->time += time_step / sums->count;
    sums->hops_squares += hops_step * (hops - sums->hops);
    sums->time_squares += time_step * (time - sums->time);
    sums->products += hops_step * (time - sums->time);
}

static double correlation(const moments *sums) {
    double scale = sqrt(sums->hops_squares * sums->time_squares);
    return scale > 0 ? fmax(-1, sums->products / scale) : 0;
}

static hw_status measure(hw_context *ctx, const hw_case *inquiry, const hw_neighbourhood *around,
                         moments *sums) {
    hw_digraph reversed;
    HW_TRY(hw_digraph_reverse(ctx, &around->graph, &reversed, NULL));
    uint32_t *hops = hw_scratch(ctx, reversed.count, sizeof *hops);
    uint32_t *order = hw_scratch(ctx, reversed.count, sizeof *order);
    if (!hops || !order)
        return HW_ERR_MEMORY;
    const double *time = inquiry->evidence.time;
    double origin = NAN; /* times since 1970 would cost seven digits */
    for (uint32_t node = 0; node < reversed.count; node++) {
        uint32_t sharer = around->sharer[node];
        if (sharer == HW_NO_NODE || isnan(time[sharer]))
            continue;
        origin = isnan(origin) ? time[sharer] : origin;
        uint32_t count = hw_hops_from(&reversed, node, hops, order);
        for (uint32_t i = 0; i < count; i++)
            add_pair(&sums[order[i]], hops[order[i]], time[sharer] - origin);
        HW_TRY(hw_check(ctx));
    }
    return HW_OK;
}

hw_status hw_rule_pearson(hw_context *ctx, const hw_case *inquiry, hw_scores *scores) {
    hw_neighbourhood around;
    HW_TRY(hw_neighbourhood_grow(ctx, inquiry, (hw_growth){.others = HW_PEER_NEIGHBOURS}, &around));
    moments *sums = hw_scratch_zero(ctx, around.graph.count, sizeof *sums);
    if (!sums)
        return HW_ERR_MEMORY;
    HW_TRY(measure(ctx, inquiry, &around, sums));
    HW_TRY(hw_scores_unlisted(ctx, around.graph.count, scores));
    double most = 0;
    for (uint32_t node = 0; node < around.graph.count; node++) {
        bool unlisted = around.sharer[node] == HW_NO_NODE;
        bool ruled_out = inquiry->query->source_listed == (unlisted ? 1 : 0);
        if (ruled_out || sums[node].count < most)
            continue;
        if (sums[node].count > most)
            scores->count = 0;
        most = sums[node].count;
        uint32_t at = scores->count++;
        scores->id[at] = hw_ids_text(&inquiry->graph->ids, around.node[node]);
        scores->score[at] = (1 + correlation(&sums[node])) / 2;
        scores->unlisted[at] = unlisted;
    }
    return HW_OK;
}

#include "spread/hide.h"

#include <assert.h>
#include <math.h>

hw_sharer *hw_spreader_sharers(hw_context *ctx, const hw_spreader *spreader) {
    hw_sharer *sharers = hw_scratch(ctx, spreader->size, sizeof *sharers);
    for (uint32_t i = 0; sharers && i < spreader->size; i++)
        sharers[i] = (hw_sharer){.id = hw_ids_text(&spreader->graph->ids, spreader->shares[i].node),
                                 .time = spreader->shares[i].time};
    return sharers;
}

size_t hw_hide(gsl_rng *rng, hw_hiding hiding, hw_sharer *sharers, size_t count) {
    assert(count > 0);
    hw_text source = sharers[0].id;
    size_t kept = 0, missed = (size_t)(hiding.early * (double)(count - 1));
    for (size_t i = 0; i < count; i++) {
        double chance = i == 0 ? hiding.source : hiding.sharers;
        bool hidden = gsl_rng_uniform(rng) >= 1 - chance;
        if (!hidden && (i == 0 || i > missed))
            sharers[kept++] = sharers[i];
    }
    if (kept == 0 && count > 1)
        sharers[0] = sharers[1 + gsl_rng_uniform_int(rng, count - 1)];
    if (kept == 0)
        kept = 1;
    for (size_t i = 0; i < kept; i++) {
        bool lost = hw_text_compare(sharers[0].id, source) != 0 &&
                    hw_text_compare(sharers[i].via, source) == 0;
        if (!hiding.keep_via || lost)
            sharers[i].via = (hw_text){0};
        if (hiding.times)
            sharers[i] = (hw_sharer){.id = sharers[i].id, .time = NAN, .via = sharers[i].via};
    }
    return kept;
}

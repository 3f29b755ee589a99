#include "model/ranker/simulation_fits.h"

#include <assert.h>

#include "model/ranker/scenario.h"

/* Work is counted, not timed, so that the result is repeatable. The unit is about a nanosecond. */
#define BUDGET 5e8
#define PER_SPREAD_STEP 15.0
#define PER_DRAW 3000.0
#define PER_OPENED_SHARER 350.0

enum {
    MOST_EXAMPLES = 3000, /* by then a fit's own error is about a point */
    /* A small graph has few different cascades, and its requests should not wait for more. */
    EXAMPLES_PER_EDGE = 4,
    LEAST_WANTED = 400,
    DRAWS_PER_EXAMPLE = 20
};

typedef struct trials {
    hw_network *network;
    const hw_scenario *scenario;
    uint32_t kind;
    bool ongoing, late;
    hw_spreader spreader;
    hw_ranker *ranker;
    hw_example **examples;
    size_t count;
    unsigned has;
    double work;
} trials;

static hw_status ask(hw_context *ctx, trials *run, const hw_training_case *drawn,
                     bool with_source) {
    hw_candidates candidates = {0};
    HW_TRY(hw_training_case_open(ctx, run->network, drawn, with_source, run->ongoing, &candidates));
    run->work += PER_OPENED_SHARER * (double)drawn->count;
    if (run->scenario->kind_of(candidates.inquiry, candidates.order) != run->kind)
        return HW_OK;
    HW_TRY(hw_candidates_find(ctx, &candidates));
    run->work += run->scenario->cost(&candidates);
    assert(!run->count || run->has == candidates.has);
    run->has = candidates.has;
    HW_TRY(hw_example_make(ctx, &candidates, drawn->sharers[0].id, with_source, run->ranker,
                           &run->examples[run->count]));
    run->count++;
    return HW_OK;
}

static hw_status run_trials(hw_context *ctx, trials *run) {
    double by_size = LEAST_WANTED + (double)EXAMPLES_PER_EDGE * run->network->graph->edge_count;
    size_t wanted = (size_t)fmin(by_size, MOST_EXAMPLES);
    run->examples = hw_scratch(ctx, wanted + 1, sizeof(hw_example *));
    run->spreader.rng = hw_random_create(ctx, 0, run->kind);
    if (!run->examples || !run->spreader.rng)
        return HW_ERR_MEMORY;
    for (size_t draws = 0; run->count < wanted && draws < DRAWS_PER_EXAMPLE * wanted; draws++) {
        if (run->work + PER_SPREAD_STEP * (double)run->spreader.work > BUDGET)
            break;
        hw_mark mark = hw_scratch_mark(ctx);
        hw_training_case drawn = {.stated = {NAN, NAN}};
        HW_TRY(run->scenario->draw(ctx, &run->spreader, run->kind, run->late, &drawn));
        run->work += PER_DRAW;
        for (int with_source = 0; drawn.count > 1 && with_source < 2; with_source++) {
            hw_status status = ask(ctx, run, &drawn, with_source);
            /* One case that cannot be solved is no reason to refuse the rest. */
            if (status != HW_OK && status != HW_ERR_UNPROCESSABLE)
                return status;
        }
        hw_scratch_release(ctx, mark);
    }
    run->ranker->cascades = run->ranker->complete = (uint32_t)run->count / 2;
    hw_examples examples = {run->examples, NULL, run->count, run->has, .simulated = !run->ongoing};
    return hw_ranker_fit(ctx, &examples, run->ranker);
}

static hw_status make_fit(hw_context *ctx, trials *run) {
    hw_mark mark = hw_scratch_mark(ctx);
    run->spreader.graph = run->network->graph;
    hw_ranker_usual(run->ranker);
    /* No simulated sharer is a stranger, so s is not fitted. A graph that lacks edges also lacks
     * some accounts altogether, and those are as likely to have been first as any others. */
    run->ranker->coefficient[HW_WHETHER_STRANGER][HW_CONSTANT] = 0;
    run->ranker->coefficient[HW_WHETHER_STRANGER][HW_STRANGERS_FIRST] = 1;
    hw_status status = run->network->graph->edge_count ? run_trials(ctx, run) : HW_OK;
    for (size_t i = 0; i < run->count; i++)
        hw_free(run->examples[i]);
    hw_spreader_clear(&run->spreader);
    hw_scratch_release(ctx, mark);
    return status;
}

/* `run` comes with its network, scenario, kind, ongoing and late. */
static hw_status find_fit(hw_context *ctx, trials run, const hw_ranker **ranker) {
    size_t place =
        2 * (size_t)(run.kind + (run.ongoing ? hw_scenario_finished.kinds : 0)) + run.late;
    assert(run.kind < run.scenario->kinds && place < HW_NETWORK_FITS);
    void *published = atomic_load(&run.network->fits[place]);
    if (!published) {
        run.ranker = hw_alloc(ctx, 1, sizeof *run.ranker);
        if (!run.ranker)
            return HW_ERR_MEMORY;
        hw_status status = make_fit(ctx, &run);
        if (status == HW_OK &&
            atomic_compare_exchange_strong(&run.network->fits[place], &published, run.ranker))
            published = run.ranker;
        else
            hw_free(run.ranker);
        HW_TRY(status);
    }
    *ranker = published;
    return HW_OK;
}

hw_status hw_simulation_fit_find(hw_context *ctx, const hw_case *inquiry, const hw_order *order,
                                 bool late, const hw_ranker **ranker) {
    bool ongoing = inquiry->query->ongoing;
    const hw_scenario *scenario = ongoing ? &hw_scenario_ongoing : &hw_scenario_finished;
    trials run = {inquiry->network, scenario, scenario->kind_of(inquiry, order), ongoing,
                  .late = late};
    return find_fit(ctx, run, ranker);
}

hw_status hw_simulation_fits_prepare(hw_context *ctx, hw_network *network) {
    const hw_ranker *ranker;
    for (size_t i = 0; hw_usual_kind_at(i) != UINT32_MAX; i++)
        HW_TRY(find_fit(ctx, (trials){network, &hw_scenario_finished, .kind = hw_usual_kind_at(i)},
                        &ranker));
    return HW_OK;
}

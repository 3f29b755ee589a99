/* Makes the scores mean what they say, as far as rehearsals on the graph can tell. A power, which
 * leaves the order alone, is fitted to how well the leaders did. The credible set is then cut
 * where it held the source often enough, as in conformal prediction. */
#include <math.h>
#include <stdlib.h>

#include "model/forest/rehearse.h"

enum {
    LEAST_REHEARSALS = 50,
    LEVELS = 4,
    CELLS_PER_SHARE = 2 * LEVELS /* stated or not */
};

_Static_assert(CELLS_PER_SHARE *CELLS_PER_SHARE <= HW_NETWORK_FITS, "a slot for each setting");

static const double levels[LEVELS] = {1, 0.8, 0.5, 0.25};

/* The raw scores are near the truth, so a few rehearsals should not move them far: the power's
 * logarithm is pulled toward 0 with the strength of this many. */
#define RIDGE 30
/* Log scores further below the best count as this, so that the leaders set the power, and not a few
 * wild misses. */
#define LEAST_LOG_SCORE (-1.0F)
/* Below this virality, simulated cascades say little about the one in hand. */
#define LEAST_VIRALITY 0.5

typedef struct fit {
    double power;
    uint32_t count;
    float ahead[]; /* for each rehearsal, the score ranked ahead of the source; ascending */
} fit;

static double mass_above(const hw_rehearsal *rehearsal, double power, float bound) {
    double mass = 0;
    for (uint32_t i = 0; i < rehearsal->count; i++)
        if (rehearsal->log_score[i] > bound)
            mass += expf((rehearsal->whole ? 1 : (float)power) * rehearsal->log_score[i]);
    return mass;
}

/* How far the source's log score exceeds what the tempered scores expect of it. But for the
 * floor, this is the slope of the log likelihood in the power. */
static double surprise(const hw_rehearsal *rehearsal, float power) {
    double total = 0, expected = 0;
    for (uint32_t i = 0; i < rehearsal->count; i++) {
        double score = expf(power * rehearsal->log_score[i]);
        total += score;
        expected += score * fmaxf(rehearsal->log_score[i], LEAST_LOG_SCORE);
    }
    return fmaxf(rehearsal->source, LEAST_LOG_SCORE) - expected / total;
}

static double fit_power(const hw_rehearsal *rehearsals, uint32_t count) {
    double low = log(0.25), high = log(2);
    for (int round = 0; round < 8; round++) {
        double middle = (low + high) / 2, slope = -RIDGE * middle;
        for (uint32_t i = 0; i < count; i++)
            slope += rehearsals[i].whole ? 0 : surprise(&rehearsals[i], (float)exp(middle));
        *(slope < 0 ? &high : &low) = middle;
    }
    return exp((low + high) / 2);
}

static int ascending(const void *left, const void *right) {
    float one = *(const float *)left, other = *(const float *)right;
    return (one > other) - (one < other);
}

static hw_status make_fit(hw_context *ctx, hw_network *network, hw_setting setting, fit **made) {
    hw_mark mark = hw_scratch_mark(ctx);
    hw_rehearsal *rehearsals;
    uint32_t count;
    HW_TRY(hw_rehearse(ctx, network, setting, &rehearsals, &count));
    fit *result = *made = hw_alloc(ctx, 1, sizeof *result + count * sizeof *result->ahead);
    if (!result)
        return HW_ERR_MEMORY;
    result->count = count;
    result->power = fit_power(rehearsals, count);
    for (uint32_t i = 0; i < count; i++)
        result->ahead[i] = (float)(mass_above(&rehearsals[i], result->power, rehearsals[i].source) /
                                   mass_above(&rehearsals[i], result->power, -INFINITY));
    qsort(result->ahead, count, sizeof *result->ahead, ascending);
    hw_scratch_release(ctx, mark);
    return HW_OK;
}

static size_t nearest_level(double share) {
    size_t level = 0;
    while (level + 1 < LEVELS && share < (levels[level] + levels[level + 1]) / 2)
        level++;
    return level;
}

/* The fit for the nearest setting in which something is missing. */
static hw_status find_fit(hw_context *ctx, hw_network *network, const hw_forest *forest,
                          const fit **found) {
    size_t sharers = nearest_level(forest->completeness.sharers);
    size_t edges = nearest_level(forest->completeness.edges);
    if (sharers == 0 && edges == 0)
        *(forest->completeness.sharers < forest->completeness.edges ? &sharers : &edges) = 1;
    hw_setting setting = {{levels[sharers], levels[edges]}, {NAN, NAN}};
    if (!isnan(forest->stated.sharers)) {
        setting.stated.sharers = setting.actual.sharers;
        sharers += LEVELS;
    }
    if (!isnan(forest->stated.edges)) {
        setting.stated.edges = setting.actual.edges;
        edges += LEVELS;
    }
    _Atomic(void *) *slot = &network->fits[sharers * CELLS_PER_SHARE + edges];
    void *published = atomic_load(slot);
    if (!published) {
        fit *made;
        HW_TRY(make_fit(ctx, network, setting, &made));
        if (atomic_compare_exchange_strong(slot, &published, made))
            published = made;
        else
            hw_free(made);
    }
    *found = published;
    return HW_OK;
}

/* The cumulative score that held the source in all but this share of the rehearsals. */
static double enough_for(const fit *known, double missed) {
    double rank = ceil((known->count + 1) * (1 - missed));
    return rank <= known->count ? known->ahead[(size_t)rank - 1] + 1e-6 : 1;
}

/* The scores themselves are believed unless the rehearsals show that they fall short, or go well
 * beyond what was asked. Both bounds lean to the larger set. */
static double cut_level(const fit *known, double confidence) {
    double missed = 1 - confidence;
    double level =
        fmin(fmax(confidence, enough_for(known, 0.95 * missed)), enough_for(known, 0.85 * missed));
    /* Past this the misses are of sources with no score at all, which no cut would hold. */
    return fmin(fmax(level, confidence - missed * 2), 1 - missed / 10);
}

static void temper(hw_scores *scores, double power) {
    double total = 0;
    for (uint32_t i = 0; i < scores->count; i++) {
        if (scores->score[i] > 0)
            scores->score[i] = fmax(pow(scores->score[i], power), HW_LEAST_SCORE);
        total += scores->score[i];
    }
    for (uint32_t i = 0; i < scores->count; i++)
        scores->score[i] /= total;
}

hw_status hw_forest_calibrate(hw_context *ctx, const hw_case *inquiry, hw_forest *forest,
                              double *level, hw_answer *answer) {
    *level = inquiry->query->confidence;
    answer->credible_basis = forest->whole ? "model" : "uncalibrated";
    if (forest->whole)
        return HW_OK;
    const fit *known;
    HW_TRY(find_fit(ctx, inquiry->network, forest, &known));
    double power = known->power;
    if (forest->virality < LEAST_VIRALITY) {
        hw_warn(&answer->warnings, "weights_overstated",
                "The graph's probabilities predict over %.0f times as much resharing as these "
                "sharers show, so the scores were flattened and are only a guide. Upload measured "
                "probabilities or past cascades, or state a lower `completeness.sharers`.",
                floor(1 / forest->virality));
        power = fmin(power, 1);
    } else if (known->count >= LEAST_REHEARSALS) {
        answer->credible_basis = "simulation";
        *level = cut_level(known, *level);
    }
    temper(&forest->scores, power * fmax(pow(forest->virality, 0.5), 0.25));
    return HW_OK;
}

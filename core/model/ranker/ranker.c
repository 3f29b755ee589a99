/* A nested logit, fitted one level at a time (McFadden 1978). For a listed i and an unlisted j,
 *
 *     P(i | the source is listed) = exp(a.x_i) / sum over the listed of the same
 *     P(j | it is not)            = exp(b.x_j) / (exp(b.z) + sum over the unlisted of the same)
 *     odds that it is listed      = prior odds * exp(c.y)
 *
 * x is a candidate's signals, and z the case's: exp(b.z) stands for someone who cannot be named. y
 * is z, the means of x under the first two lines, and how sure those are. Training cases come in
 * pairs, with and without their source, so c is fitted at even prior odds and serves any other. */
#include "model/ranker/ranker.h"

#include <string.h>

#include "model/signals/table.h"

/* The usual variance of a coefficient about its prior mean. Where the model of the likelihoods is
 * the one that made the cases, those means are nearly right and should be held tighter. Both were
 * chosen on simulations and on held-out parts of the public training cascades. */
#define VARIANCE_REAL 0.05
#define VARIANCE_SIMULATED 0.015

/* Accusing the first resharer is worse than doubting the true source, so evidence that the source
 * is listed is cut by this factor. It was chosen to keep confident errors under a tenth on G9 with
 * the source deleted, and claims within five points. */
#define CAUTION 0.8

enum {
    LEAST_EXAMPLES = 20 /* fewer would move no coefficient far enough to be worth the work */
};

/* Sets `mean` to the features' mean under the chances, and returns their entropy. An alternative
 * with an offset stands for several alike. */
static double summarise(const hw_choice_set *set, uint32_t width, const double *chance,
                        float *mean) {
    double entropy = 0;
    for (uint32_t k = 0; k < width; k++)
        mean[k] = 0;
    for (uint32_t i = 0; i < set->count; i++) {
        if (chance[i] < 1e-9)
            continue;
        for (uint32_t k = 0; k < width; k++)
            mean[k] += (float)chance[i] * set->features[(size_t)i * width + k];
        entropy -= chance[i] * (log(chance[i]) - (set->offset ? set->offset[i] : 0));
    }
    return entropy;
}

/* The first two logits' chances, and from them y. */
static hw_status choose_within(hw_context *ctx, const hw_ranker *ranker, const hw_terms *terms,
                               const hw_choice_set *sets, double **chance, float *y) {
    uint32_t listed = terms->width[HW_AMONG_LISTED], unlisted = terms->width[HW_AMONG_UNLISTED];
    float *means[] = {[HW_AMONG_LISTED] = y + unlisted, [HW_AMONG_UNLISTED] = y};
    float *own = y + unlisted + listed - 1; /* by column number; HW_CONSTANT is among z */
    for (hw_logit_number logit = 0; logit < HW_WHETHER_LISTED; logit++) {
        double coefficients[2 * HW_MOST_COLUMNS];
        chance[logit] = hw_scratch(ctx, sets[logit].count, sizeof *chance[logit]);
        if (!chance[logit])
            return HW_ERR_MEMORY;
        hw_terms_gather(terms, logit, ranker, coefficients);
        hw_logit_chances(&sets[logit], terms->width[logit], coefficients, chance[logit]);
        own[HW_LISTED_ENTROPY + logit] =
            (float)summarise(&sets[logit], terms->width[logit], chance[logit], means[logit]);
    }
    memcpy(y, sets[HW_AMONG_UNLISTED].features, terms->case_width * sizeof *y);
    own[HW_LOG_UNKNOWN] = (float)hw_bounded_odds(log(chance[HW_AMONG_UNLISTED][0]));
    return HW_OK;
}

hw_status hw_ranker_predict(hw_context *ctx, const hw_ranker *ranker, const hw_terms *terms,
                            const hw_choice_set *sets, hw_prediction *prediction) {
    float y[2 * HW_MOST_COLUMNS] = {0};
    double coefficients[2 * HW_MOST_COLUMNS], log_odds = 0;
    HW_TRY(choose_within(ctx, ranker, terms, sets, prediction->chance, y));
    hw_terms_gather(terms, HW_WHETHER_LISTED, ranker, coefficients);
    for (uint32_t k = 0; k < terms->width[HW_WHETHER_LISTED]; k++)
        log_odds += coefficients[k] * y[k];
    /* n cascades cannot show that something is rarer than 1 in n + 2 (Laplace's rule). */
    double doubt = 1.0 / (fmax(ranker->cascades, LEAST_EXAMPLES) + 2);
    double listed = doubt + (1 - 2 * doubt) / (1 + exp(-hw_bounded_odds(log_odds)));
    double odds = listed / (1 - listed);
    prediction->bayes_factor = odds > 1 ? fmax(CAUTION * odds, 1) : odds;
    double *unlisted = prediction->chance[HW_AMONG_UNLISTED];
    for (uint32_t i = 0; i < sets[HW_AMONG_UNLISTED].count; i++)
        unlisted[i] *= 1 - doubt;
    unlisted[0] += doubt;
    return HW_OK;
}

/* Without times, the forest is the likelihood of the very model that is simulated. Among the
 * listed, the other signals could then learn only how simulated gaps differ from real ones, which
 * made claims on Advogato with half its edges 13 points too high. They keep their usual
 * coefficients. */
static void hold_all_but_forest(const hw_terms *terms, bool *held) {
    const hw_signal *owner[2 * HW_MOST_COLUMNS];
    bool has_forest = false;
    for (uint32_t k = 0; k < terms->width[HW_AMONG_LISTED]; k++) {
        hw_column_at(terms->term[HW_AMONG_LISTED][k].column, &owner[k]);
        has_forest |= owner[k] == &hw_signal_forest;
    }
    for (uint32_t k = 0; k < terms->width[HW_AMONG_LISTED]; k++)
        held[k] = has_forest && owner[k] != &hw_signal_forest;
}

static hw_status fit_logit(hw_context *ctx, const hw_terms *terms, hw_logit_number logit,
                           const hw_choice_set *sets, size_t count, hw_ranker *ranker) {
    double mean[2 * HW_MOST_COLUMNS], fitted[2 * HW_MOST_COLUMNS];
    hw_terms_gather(terms, logit, ranker, mean);
    double variance = ranker->simulated ? VARIANCE_SIMULATED : VARIANCE_REAL;
    bool held[2 * HW_MOST_COLUMNS] = {0};
    if (ranker->simulated && logit == HW_AMONG_LISTED)
        hold_all_but_forest(terms, held);
    hw_logit_prior prior = {mean, variance, logit == HW_AMONG_LISTED ? UINT32_MAX : HW_CONSTANT,
                            held};
    HW_TRY(hw_logit_fit(ctx, sets, count, terms->width[logit], prior, fitted));
    for (uint32_t k = 0; k < terms->width[logit]; k++)
        ranker->coefficient[terms->term[logit][k].part][terms->term[logit][k].column] = fitted[k];
    return HW_OK;
}

typedef struct training {
    hw_example *const *examples;
    const float *weights;
    size_t count;
    hw_terms terms;
    hw_choice_set *sets; /* room for one for each example */
} training;

static float weight_of(const training *cases, size_t index) {
    if (!cases->examples[index])
        return 0;
    return cases->weights ? cases->weights[index] : 1;
}

static hw_status fit_within(hw_context *ctx, const training *cases, hw_logit_number logit,
                            hw_ranker *ranker) {
    size_t made = 0;
    for (size_t i = 0; i < cases->count; i++) {
        if (weight_of(cases, i) == 0 || cases->examples[i]->holder != logit)
            continue;
        hw_choice_set *set = &cases->sets[made++];
        *set = cases->examples[i]->sets[logit];
        set->count += set->chosen == set->count;
        set->weight = weight_of(cases, i);
    }
    return fit_logit(ctx, &cases->terms, logit, cases->sets, made, ranker);
}

/* Two alternatives: "listed" with the features y, and "not" with zeros. */
static hw_status fit_whether(hw_context *ctx, const training *cases, hw_ranker *ranker) {
    size_t made = 0;
    for (size_t i = 0; i < cases->count; i++) {
        const hw_example *example = cases->examples[i];
        if (!example || weight_of(cases, i) == 0)
            continue;
        float *y =
            hw_scratch_zero(ctx, 2 * (size_t)cases->terms.width[HW_WHETHER_LISTED], sizeof *y);
        if (!y)
            return HW_ERR_MEMORY;
        hw_mark mark = hw_scratch_mark(ctx);
        double *chance[HW_WHETHER_LISTED];
        HW_TRY(choose_within(ctx, ranker, &cases->terms, example->sets, chance, y));
        hw_scratch_release(ctx, mark);
        cases->sets[made++] = (hw_choice_set){y, NULL, 2, example->holder, weight_of(cases, i)};
    }
    return fit_logit(ctx, &cases->terms, HW_WHETHER_LISTED, cases->sets, made, ranker);
}

hw_status hw_ranker_fit(hw_context *ctx, hw_example *const *examples, const float *weights,
                        size_t count, unsigned has, hw_ranker *ranker) {
    hw_mark mark = hw_scratch_mark(ctx);
    training cases = {examples, weights, count, .sets = hw_scratch(ctx, count, sizeof *cases.sets)};
    if (!cases.sets)
        return HW_ERR_MEMORY;
    hw_terms_list(has, &cases.terms);
    ranker->simulated = !weights && has & HW_HAS_FINISHED;
    uint32_t usable = 0;
    for (size_t i = 0; i < count; i++)
        usable += weight_of(&cases, i) > 0;
    ranker->cascades = usable / 2;
    if (usable >= LEAST_EXAMPLES) {
        HW_TRY(fit_within(ctx, &cases, HW_AMONG_LISTED, ranker));
        HW_TRY(fit_within(ctx, &cases, HW_AMONG_UNLISTED, ranker));
        HW_TRY(fit_whether(ctx, &cases, ranker));
    }
    hw_scratch_release(ctx, mark);
    return HW_OK;
}

/* A nested logit, fitted one level at a time (McFadden 1978). For a listed i and an unlisted j,
 *
 *     a(i) = exp(A.x_i) / sum over the listed of the same
 *     b(j) = d [j is unknown] + (1 - d) exp(U.x_j) / (exp(U.z) + sum over the unlisted of the same)
 *     s    = logistic(S.y)                            that a listed source is a stranger
 *     B    = odds(e + (1 - 2 e) logistic(L.y))        the Bayes factor for a listed source
 *
 * x is a candidate's signals, and z the case's: exp(U.z) stands for someone who cannot be named. y
 * is z, the means of x within the nests, and log b(unknown). Training cases come in pairs, with
 * and without their source, so L is fitted at even prior odds and serves any other.
 *
 * By Laplace's rule, n cascades cannot show that something is rarer than 1 in n + 2. That is d for
 * all the cascades of the fit, and e for those that are known to begin with their source. With none
 * of those, e is 1/2 and B is 1. A B above 1 is then cut by three tenths, but not below 1.
 *
 * B is taken as if there were no strangers, and B' with their share s in y, if that makes it
 * larger. Where all n listed sharers lead to one author, B = B' = n^r. The prior mean of r is 1,
 * since the root of a random recursive tree has a single child once in n times. */
#include "model/ranker/ranker.h"

/* The usual variance of a coefficient about its prior mean. Where the model of the likelihoods is
 * the one that made the cases, those means are nearly right and should be held tighter. Both were
 * chosen on simulations and on held-out parts of the public training cascades. */
#define VARIANCE_REAL 0.05
#define VARIANCE_SIMULATED 0.015
/* Accusing the first resharer is worse than doubting the true source, so a B above 1 is cut by this
 * factor. Without it, confident errors on G9 with the source deleted rise from 3% to 20%. */
#define CAUTION 0.7
/* Before any fit, the log odds of s are a line in those of the strangers' chance of being first. A
 * stranger with no time is then seldom the source, and one that the clock puts first usually is. */
#define STRANGER_CONSTANT (-1.75)
#define STRANGER_SLOPE 1.2

enum {
    LEAST_EXAMPLES = 20 /* fewer would move no coefficient far enough to be worth the work */
};

/* y, by column. The means among the unlisted are kept apart, since they share columns. */
typedef struct summary {
    double value[HW_MOST_COLUMNS], of_unlisted[HW_MOST_COLUMNS];
} summary;

void hw_ranker_usual(hw_ranker *ranker) {
    *ranker = (hw_ranker){0};
    for (uint32_t number = 0; hw_column_at(number, NULL); number++) {
        const hw_column *column = hw_column_at(number, NULL);
        if (column->of & HW_OF_LISTED)
            ranker->coefficient[HW_AMONG_LISTED][number] = column->usual;
        if (column->of & HW_OF_UNLISTED)
            ranker->coefficient[HW_AMONG_UNLISTED][number] = column->usual;
        if (column->of & HW_OF_CASE)
            ranker->coefficient[HW_WHETHER_LISTED][number] = column->usual;
    }
    ranker->coefficient[HW_WHETHER_STRANGER][HW_CONSTANT] = STRANGER_CONSTANT;
    ranker->coefficient[HW_WHETHER_STRANGER][HW_STRANGERS_FIRST] = STRANGER_SLOPE;
    ranker->coefficient[HW_WHETHER_LISTED][HW_RESHARES] = 1;
}

static void gather(const hw_terms *terms, hw_logit_number logit, const hw_ranker *ranker,
                   double *coefficients) {
    for (uint32_t k = 0; k < terms->width[logit]; k++)
        coefficients[k] =
            ranker->coefficient[terms->term[logit][k].part][terms->term[logit][k].column];
}

static double logistic(double log_odds) {
    return 1 / (1 + exp(-log_odds));
}

static double log_odds_of(double chance) {
    return hw_bounded_odds(log(chance) - log(fmax(1 - chance, 0)));
}

double hw_usual_strangers_share(double strangers_first) {
    return strangers_first > 0
               ? logistic(STRANGER_CONSTANT + STRANGER_SLOPE * log_odds_of(strangers_first))
               : 0;
}

void hw_ranker_choose(const hw_ranker *ranker, const hw_terms *terms, hw_logit_number nest,
                      const hw_choice_set *set, double *chance) {
    double coefficients[2 * HW_MOST_COLUMNS];
    gather(terms, nest, ranker, coefficients);
    hw_logit_chances(set, terms->width[nest], coefficients, chance);
}

/* Adds to `mean`, by column, the means of a nest's features under its chances. */
static void add_means(const hw_terms *terms, hw_logit_number nest, const hw_choice_set *set,
                      const double *chance, double *mean) {
    uint32_t width = terms->width[nest];
    for (uint32_t i = 0; i < set->count; i++)
        for (uint32_t k = 0; k < width; k++)
            mean[terms->term[nest][k].column] += chance[i] * set->features[(size_t)i * width + k];
}

/* The chances within the two nests, and from them y. */
static hw_status summarise(hw_context *ctx, const hw_ranker *ranker, const hw_terms *terms,
                           const hw_choices *choices, double **chance, summary *y) {
    *y = (summary){0};
    for (hw_logit_number nest = 0; nest < HW_NESTS; nest++) {
        const hw_choice_set *set = &choices->sets[nest];
        chance[nest] = hw_scratch(ctx, set->count, sizeof *chance[nest]);
        if (!chance[nest])
            return HW_ERR_MEMORY;
        hw_ranker_choose(ranker, terms, nest, set, chance[nest]);
        add_means(terms, nest, set, chance[nest],
                  nest == HW_AMONG_LISTED ? y->value : y->of_unlisted);
    }
    for (uint32_t k = 0; k < terms->case_width; k++)
        y->value[terms->term[HW_AMONG_UNLISTED][k].column] =
            choices->sets[HW_AMONG_UNLISTED].features[k];
    y->value[HW_LOG_UNKNOWN] = hw_bounded_odds(log(chance[HW_AMONG_UNLISTED][0]));
    y->value[HW_STRANGERS_FIRST] = log_odds_of(choices->strangers_first);
    return HW_OK;
}

static double feature_of(const summary *y, hw_term term) {
    return term.part == HW_WHETHER_BY_UNLISTED ? y->of_unlisted[term.column]
                                               : y->value[term.column];
}

static double weigh(const hw_ranker *ranker, const hw_terms *terms, hw_logit_number logit,
                    const summary *y) {
    double sum = 0;
    for (const hw_term *term = terms->term[logit]; term < terms->term[logit] + terms->width[logit];
         term++)
        sum += ranker->coefficient[term->part][term->column] * feature_of(y, *term);
    return sum;
}

static double strangers_share(const hw_ranker *ranker, const hw_terms *terms,
                              const hw_choices *choices, const summary *y) {
    return choices->strangers_first > 0 ? logistic(weigh(ranker, terms, HW_WHETHER_STRANGER, y))
                                        : 0;
}

static double bayes_factor(double log_odds, uint32_t cascades) {
    double doubt = 1.0 / (cascades + 2.0), listed = doubt + (1 - 2 * doubt) * logistic(log_odds);
    double odds = listed / (1 - listed);
    return odds > 1 ? fmax(CAUTION * odds, 1) : odds;
}

hw_status hw_ranker_predict(hw_context *ctx, const hw_ranker *ranker, const hw_terms *terms,
                            const hw_choices *choices, bool informed, hw_prediction *prediction) {
    summary y;
    double *chance[HW_NESTS];
    HW_TRY(summarise(ctx, ranker, terms, choices, chance, &y));
    const double *whether = ranker->coefficient[HW_WHETHER_LISTED];
    uint32_t complete = informed ? ranker->complete : 0;
    double log_odds = weigh(ranker, terms, HW_WHETHER_LISTED, &y);
    prediction->strangers = strangers_share(ranker, terms, choices, &y);
    prediction->factor = bayes_factor(log_odds, complete);
    prediction->strangers_factor = bayes_factor(
        log_odds + fmax(whether[HW_STRANGERS_SHARE], 0) * prediction->strangers, complete);
    if (choices->tree)
        prediction->factor = prediction->strangers_factor =
            pow(choices->tree, whether[HW_RESHARES]);
    double doubt = 1.0 / (ranker->cascades + 2.0), *unlisted = chance[HW_AMONG_UNLISTED];
    for (uint32_t i = 0; i < choices->sets[HW_AMONG_UNLISTED].count; i++)
        unlisted[i] *= 1 - doubt;
    unlisted[0] += doubt;
    prediction->chance[HW_AMONG_LISTED] = chance[HW_AMONG_LISTED];
    prediction->chance[HW_AMONG_UNLISTED] = unlisted;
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

typedef struct training {
    const hw_examples *examples;
    hw_terms terms;
    hw_choice_set *sets; /* room for one for each example */
    size_t count;        /* how many of those the logit in hand has */
} training;

static float weight_of(const hw_examples *examples, size_t index) {
    if (!examples->items[index])
        return 0;
    return examples->weights ? examples->weights[index] : 1;
}

static hw_status fit_logit(hw_context *ctx, const training *cases, hw_logit_number logit,
                           hw_ranker *ranker) {
    const hw_terms *terms = &cases->terms;
    bool simulated = cases->examples->simulated, held[2 * HW_MOST_COLUMNS] = {0};
    double mean[2 * HW_MOST_COLUMNS], fitted[2 * HW_MOST_COLUMNS];
    gather(terms, logit, ranker, mean);
    if (simulated && logit == HW_AMONG_LISTED)
        hold_all_but_forest(terms, held);
    bool free_constant = logit == HW_AMONG_UNLISTED || logit == HW_WHETHER_LISTED;
    hw_logit_prior prior = {mean, simulated ? VARIANCE_SIMULATED : VARIANCE_REAL,
                            free_constant ? HW_CONSTANT : UINT32_MAX, held};
    HW_TRY(hw_logit_fit(ctx, cases->sets, cases->count, terms->width[logit], prior, fitted));
    for (uint32_t k = 0; k < terms->width[logit]; k++)
        ranker->coefficient[terms->term[logit][k].part][terms->term[logit][k].column] = fitted[k];
    return HW_OK;
}

static void add_within(training *cases, hw_logit_number nest, const hw_example *example,
                       float weight) {
    if (example->source != (hw_source_place)nest)
        return;
    hw_choice_set *set = &cases->sets[cases->count++];
    *set = example->choices.sets[nest];
    set->count += set->chosen == set->count;
    set->weight = weight;
}

/* A choice between "yes", with the features y, and "no", with zeros. */
static hw_status add_whether(hw_context *ctx, training *cases, hw_logit_number logit,
                             const hw_ranker *ranker, const hw_example *example, float weight) {
    const hw_terms *terms = &cases->terms;
    const hw_choices *choices = &example->choices;
    bool unlisted = example->source == HW_SOURCE_UNLISTED, of_listing = logit == HW_WHETHER_LISTED;
    if (of_listing ? !example->complete : unlisted || choices->strangers_first == 0)
        return HW_OK;
    float *features = hw_scratch_zero(ctx, 2 * (size_t)terms->width[logit], sizeof *features);
    if (!features)
        return HW_ERR_MEMORY;
    hw_mark mark = hw_scratch_mark(ctx);
    double *chance[HW_NESTS];
    summary y;
    HW_TRY(summarise(ctx, ranker, terms, choices, chance, &y));
    hw_scratch_release(ctx, mark);
    y.value[HW_STRANGERS_SHARE] = strangers_share(ranker, terms, choices, &y);
    if (of_listing && choices->tree)
        y = (summary){.value[HW_RESHARES] = log(choices->tree)};
    for (uint32_t k = 0; k < terms->width[logit]; k++)
        features[k] = (float)feature_of(&y, terms->term[logit][k]);
    bool no = of_listing ? unlisted : example->source != HW_SOURCE_STRANGER;
    cases->sets[cases->count++] = (hw_choice_set){features, NULL, 2, no, weight};
    return HW_OK;
}

hw_status hw_ranker_fit(hw_context *ctx, const hw_examples *examples, hw_ranker *ranker) {
    hw_mark mark = hw_scratch_mark(ctx);
    training cases = {examples, .sets = hw_scratch(ctx, examples->count, sizeof *cases.sets)};
    if (!cases.sets)
        return HW_ERR_MEMORY;
    hw_terms_list(examples->has, &cases.terms);
    size_t usable = 0;
    for (size_t i = 0; i < examples->count; i++)
        usable += weight_of(examples, i) > 0;
    for (hw_logit_number logit = 0; usable >= LEAST_EXAMPLES && logit < HW_LOGITS; logit++) {
        cases.count = 0;
        for (size_t i = 0; i < examples->count; i++) {
            float weight = weight_of(examples, i);
            if (weight > 0 && logit < HW_NESTS)
                add_within(&cases, logit, examples->items[i], weight);
            else if (weight > 0)
                HW_TRY(add_whether(ctx, &cases, logit, ranker, examples->items[i], weight));
        }
        HW_TRY(fit_logit(ctx, &cases, logit, ranker));
    }
    hw_scratch_release(ctx, mark);
    return HW_OK;
}

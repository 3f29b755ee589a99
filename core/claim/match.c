/* The chance that each post makes a claim. Texts are scored, near-copies are joined into wordings,
 * and the posts of the best wordings are read. Then, with the regressions of fit.h,
 *
 *     g(i)     = max(among(i), alone(i)),
 *     P        = max(present, the highest alone(i)),
 *     match(i) = max(P g(i) / G, alone(i)),   where G is the chance, by g, that any post makes it,
 *     first(i) = P / G times what first.c makes of g.
 *
 * P keeps many poor matches from adding up to a likely one. `alone` keeps many good ones from
 * holding each other down, since `among` judges a post by its lead over the rest. If the claim is a
 * post, then g = match = max(alone, repeats). A post's standing, or a copy of the claim's very
 * words, sets alone.
 */
#include <math.h>
#include <stdlib.h>
#include <xxhash.h>

#include "claim/candidates.h"
#include "claim/first.h"
#include "claim/fit.h"
#include "text/copies.h"

/* This is set by hand, and is below 1 because the same words can be said of another event. */
#define COPY_CHANCE 0.97
/* A claim of fewer telling words than this occurs word for word by chance. */
#define LEAST_QUOTED 3.0
/* A wording's share in "the best matches" grows as exp(SHARPNESS score / top score). */
#define SHARPNESS 6.0
/* The labelled events each ran for about a day, so the fit knows nothing of longer gaps. */
#define MOST_HOURS 24.0
/* Nine in ten of pheme's claims have fewer telling words. A longer claim's weights are scaled down
 * to this length, or the words that two long texts share by chance would add up to a match. */
#define LONGEST_CLAIM 10.0

enum {
    WORDINGS_SHOWN = 30,
    MOST_POSTS = 10000,
    POSTS_OF_A_POOR_TEXT = 20,
    LEADING_WORDINGS = 3, /* these have all their posts read, however poorly they match */
    COMPARED_WORDS = 120  /* of a text, for HW_CLAIM_LIKE_BEST */
};

typedef struct scored_text {
    int64_t number;
    hw_text text, sketch;
    uint64_t letters; /* a hash of them */
    hw_overlap overlap;
    uint64_t *others; /* the stems of its words that are not the claim's, sorted */
    size_t other_count;
    bool quotes; /* it is a near-copy of the claim, or holds it word for word */
    uint32_t wording;
    double signals[HW_CLAIM_SIGNALS];
} scored_text;

/* A group of near-copies. */
typedef struct wording_group {
    const scored_text *best; /* of those with a post that is not excluded, or NULL */
    double time;             /* of its earliest post, or NAN */
    bool included;
} wording_group;

typedef struct matching {
    const hw_corpus *corpus;
    const hw_claim *claim;
    const hw_claim_fit *fit;
    hw_wording wording;
    hw_text sketch;
    scored_text *texts; /* best first */
    uint32_t text_count;
    hw_map text_places; /* by their numbers */
    wording_group *groups;
    uint32_t group_count;
    hw_claim_posts posts;
    bool cut;
} matching;

static double chance(const matching *self, hw_claim_part part, const double *signals) {
    double logit = 0;
    for (size_t i = 0; i < HW_CLAIM_SIGNALS; i++)
        logit += self->fit->coefficients[part][i] * signals[i];
    return 1 / (1 + exp(-logit));
}

static hw_status sketch(hw_context *ctx, hw_text text, hw_text *made) {
    char *room = hw_scratch(ctx, HW_SKETCH_BYTES, 1);
    if (!room)
        return HW_ERR_MEMORY;
    *made = hw_sketch_of(text, room);
    return HW_OK;
}

static int compare_terms(const void *left, const void *right) {
    uint64_t one = *(const uint64_t *)left, other = *(const uint64_t *)right;
    return (one > other) - (one < other);
}

static hw_status keep_other_words(hw_context *ctx, const matching *self, const hw_words *words,
                                  scored_text *text) {
    size_t most = words->count < COMPARED_WORDS ? words->count : COMPARED_WORDS, count = 0;
    text->others = hw_scratch(ctx, most, sizeof *text->others);
    if (!text->others)
        return HW_ERR_MEMORY;
    for (const hw_word *word = words->items; word < words->items + most; word++)
        if (!word->common && word->kind != HW_WORD_COMPOUND &&
            hw_map_get(&self->wording.places, word->stem) == HW_MAP_ABSENT)
            text->others[count++] = word->stem;
    qsort(text->others, count, sizeof *text->others, compare_terms);
    for (size_t i = 0; i < count; i++)
        if (i == 0 || text->others[i] != text->others[i - 1])
            text->others[text->other_count++] = text->others[i];
    return HW_OK;
}

static void set_own_signals(const hw_wording *wording, scored_text *text) {
    const hw_overlap *overlap = &text->overlap;
    double *signals = text->signals;
    signals[HW_CLAIM_ONE] = 1;
    if (!wording->count)
        return;
    signals[HW_CLAIM_WORDS] = overlap->size / wording->size;
    signals[HW_CLAIM_LOG_WORDS] = log(fmax(signals[HW_CLAIM_WORDS], 1.0 / HW_MOST_TERMS));
    double scale = fmin(LONGEST_CLAIM / wording->size, 1);
    signals[HW_CLAIM_HELD] = log1p(scale * overlap->import);
    signals[HW_CLAIM_MISSED] = log1p(scale * fmax(wording->import - overlap->import, 0));
    signals[HW_CLAIM_WEIGHT] = log1p(scale * overlap->weight);
    signals[HW_CLAIM_RAREST] = overlap->rarest;
    signals[HW_CLAIM_NAMES_MISSED] = overlap->missing_names / wording->weight;
    signals[HW_CLAIM_ALL_NUMBERS] = overlap->all_numbers;
    signals[HW_CLAIM_OTHER_NUMBERS] = overlap->other_numbers;
}

static hw_status score_text(hw_context *ctx, const matching *self, hw_analyzer *analyzer,
                            scored_text *text) {
    hw_words words;
    HW_TRY(hw_check(ctx));
    HW_TRY(hw_analyze(ctx, analyzer, text->text, &words));
    HW_TRY(sketch(ctx, text->text, &text->sketch));
    text->letters = words.count ? XXH3_64bits(words.letters.data, words.letters.length)
                                : (uint64_t)text->number;
    text->overlap = hw_wording_overlap(&self->wording, &words);
    text->quotes = self->wording.size >= LEAST_QUOTED &&
                   (hw_letters_hold(words.letters, self->wording.letters) ||
                    hw_sketches_alike(self->sketch, text->sketch));
    set_own_signals(&self->wording, text);
    return keep_other_words(ctx, self, &words, text);
}

static int compare_scores(const void *left, const void *right) {
    const scored_text *one = left, *other = right;
    if (one->overlap.score != other->overlap.score)
        return one->overlap.score > other->overlap.score ? -1 : 1;
    return hw_text_compare(one->text, other->text);
}

/* Posts with no text, which only a standing brings here, have the empty text number 0. */
static hw_status score_texts(hw_context *ctx, matching *self, hw_analyzer *analyzer) {
    const hw_claim *claim = self->claim;
    hw_words words;
    hw_texts found = {0};
    HW_TRY(hw_analyze(ctx, analyzer, claim->text, &words));
    HW_TRY(hw_wording_read(ctx, self->corpus, &words, &self->wording));
    HW_TRY(sketch(ctx, claim->text, &self->sketch));
    for (size_t i = 0; i < claim->known_count; i++)
        HW_TRY(hw_texts_add(ctx, &found, claim->known[i].text_number, claim->known[i].text));
    HW_TRY(hw_candidate_texts(ctx, self->corpus, &self->wording, &found, &self->cut));
    HW_TRY(hw_map_scratch(ctx, found.count, &self->text_places));
    self->texts = hw_scratch_zero(ctx, found.count, sizeof *self->texts);
    if (!self->texts)
        return HW_ERR_MEMORY;
    for (size_t i = 0; i < found.count; i++) {
        uint32_t next = self->text_count;
        if (hw_map_add(&self->text_places, (uint64_t)found.items[i].number, next) != next)
            continue;
        scored_text *text = &self->texts[self->text_count++];
        *text = (scored_text){found.items[i].number, .text = found.items[i].text};
        HW_TRY(score_text(ctx, self, analyzer, text));
    }
    qsort(self->texts, self->text_count, sizeof *self->texts, compare_scores);
    hw_map_empty(&self->text_places);
    for (uint32_t i = 0; i < self->text_count; i++)
        hw_map_add(&self->text_places, (uint64_t)self->texts[i].number, i);
    return HW_OK;
}

/* A text joins the wording of a better one that has its letters, or a key of its sketch and is
 * alike. So wordings are numbered from the best. */
static hw_status join_copies(hw_context *ctx, matching *self) {
    hw_map holders;
    HW_TRY(hw_map_scratch(ctx, (size_t)self->text_count * (HW_SKETCH_KEYS + 1), &holders));
    for (uint32_t i = 0; i < self->text_count; i++) {
        scored_text *text = &self->texts[i];
        int64_t keys[HW_SKETCH_KEYS];
        size_t count = hw_sketch_keys(text->sketch, keys);
        uint32_t like = hw_map_add(&holders, text->letters, i);
        for (size_t k = 0; k < count; k++) {
            uint32_t other = hw_map_add(&holders, (uint64_t)keys[k], i);
            if (other < like && hw_sketches_alike(text->sketch, self->texts[other].sketch))
                like = other;
        }
        text->wording = like < i ? self->texts[like].wording : self->group_count++;
    }
    self->groups = hw_scratch_zero(ctx, self->group_count, sizeof *self->groups);
    return self->groups ? HW_OK : HW_ERR_MEMORY;
}

static scored_text *text_of(const matching *self, const hw_claim_post *post) {
    return &self->texts[hw_map_get(&self->text_places, (uint64_t)post->text_number)];
}

/* How many of a text's posts are worth reading. */
static size_t posts_wanted(const matching *self, const scored_text *text) {
    if (!text->number)
        return 0;
    if (self->groups[text->wording].included)
        return MOST_POSTS;
    if (text->overlap.score <= 0)
        return 0;
    if (text->quotes || text->wording < LEADING_WORDINGS ||
        chance(self, HW_CLAIM_ALONE, text->signals) >= HW_LIKELY_MATCH)
        return MOST_POSTS;
    return text->wording < WORDINGS_SHOWN + self->claim->known_count ? POSTS_OF_A_POOR_TEXT : 0;
}

static hw_status read_posts(hw_context *ctx, matching *self) {
    const hw_claim *claim = self->claim;
    hw_claim_posts read = {0};
    for (const hw_claim_post *post = claim->known; post < claim->known + claim->known_count;
         post++) {
        HW_TRY(hw_claim_posts_add(ctx, &read, *post));
        /* Two posts that say "wow" are not one claim because one of them is. */
        const scored_text *text = text_of(self, post);
        int64_t keys[HW_SKETCH_KEYS];
        if (post->standing == HW_STANDING_INCLUDED && hw_sketch_keys(text->sketch, keys))
            self->groups[text->wording].included = true;
    }
    for (const scored_text *text = self->texts; text < self->texts + self->text_count; text++) {
        size_t wanted = posts_wanted(self, text), before = read.count;
        size_t left = before < MOST_POSTS ? MOST_POSTS - before : 1;
        size_t most = wanted < left ? wanted : left;
        if (most)
            HW_TRY(self->corpus->posts(ctx, self->corpus->state, text->number, most, &read));
        self->cut |= wanted == MOST_POSTS && read.count - before == most;
    }
    hw_map seen;
    HW_TRY(hw_map_scratch(ctx, read.count, &seen));
    self->posts = (hw_claim_posts){read.items, 0, read.capacity};
    for (uint32_t i = 0; i < read.count; i++)
        if (hw_map_add(&seen, (uint64_t)read.items[i].number, i) == i)
            self->posts.items[self->posts.count++] = read.items[i];
    if (self->posts.count)
        qsort(self->posts.items, self->posts.count, sizeof *read.items, hw_claim_posts_compare);
    return HW_OK;
}

/* An excluded post bears on no other, as if the collection lacked it. */
static void describe_groups(matching *self) {
    for (uint32_t i = 0; i < self->group_count; i++)
        self->groups[i].time = NAN;
    for (hw_claim_post *post = self->posts.items; post < self->posts.items + self->posts.count;
         post++) {
        scored_text *text = text_of(self, post);
        wording_group *group = &self->groups[text->wording];
        post->wording = text->wording;
        post->signals = text->signals;
        if (post->standing == HW_STANDING_EXCLUDED)
            continue;
        group->time = fmin(group->time, post->time);
        if (text->overlap.score > 0 && (!group->best || text < group->best))
            group->best = text;
    }
}

static double cosine(const scored_text *one, const scored_text *other) {
    size_t shared = 0;
    for (size_t i = 0, k = 0; i < one->other_count && k < other->other_count;) {
        uint64_t left = one->others[i], right = other->others[k];
        shared += left == right;
        i += left <= right;
        k += right <= left;
    }
    return shared ? (double)shared / sqrt((double)(one->other_count * other->other_count)) : 0;
}

static double log_hours(double time, double other_time) {
    return log1p(fmin(fabs(time - other_time) / 3600, MOST_HOURS));
}

static void set_hours(const matching *self, double time, double top_score, double *signals) {
    double sum = 0, weights = 0, nearest = INFINITY;
    size_t taken = 0;
    for (const wording_group *group = self->groups;
         group < self->groups + self->group_count && taken < WORDINGS_SHOWN; group++) {
        if (!group->best || isnan(group->time))
            continue;
        double weight = exp(SHARPNESS * group->best->overlap.score / top_score);
        sum += weight * log_hours(time, group->time);
        weights += weight;
        if (taken++ < LEADING_WORDINGS)
            nearest = fmin(nearest, log_hours(time, group->time));
    }
    signals[HW_CLAIM_HOURS] = taken ? sum / weights : 0;
    signals[HW_CLAIM_NEAREST] = taken ? nearest : 0;
}

static void set_relative_signals(matching *self) {
    const scored_text *best = NULL, *second = NULL;
    for (const wording_group *group = self->groups; group < self->groups + self->group_count;
         group++) {
        if (group->best && (!best || group->best < best)) {
            second = best;
            best = group->best;
        } else if (group->best && (!second || group->best < second)) {
            second = group->best;
        }
    }
    for (scored_text *text = self->texts; best && text < self->texts + self->text_count; text++) {
        double *signals = text->signals, top = best->overlap.score;
        double time = self->groups[text->wording].time;
        bool leads = text->wording == best->wording;
        double rival = !leads ? top : second ? second->overlap.score : 0;
        signals[HW_CLAIM_MARGIN] = (text->overlap.score - rival) / top;
        signals[HW_CLAIM_LIKE_BEST] = leads ? 0 : cosine(text, best);
        signals[HW_CLAIM_TIMED] = !isnan(time);
        /* Without a time, a post is taken to be as far off as any. */
        if (self->claim->is_post)
            signals[HW_CLAIM_HOURS] = log_hours(time, self->claim->time);
        else if (!isnan(time))
            set_hours(self, time, top, signals);
    }
}

static double chance_alone(const matching *self, const hw_claim_post *post) {
    const scored_text *text = text_of(self, post);
    if (post->standing == HW_STANDING_INCLUDED || post->standing == HW_STANDING_EXCLUDED)
        return post->standing == HW_STANDING_INCLUDED;
    if (post->standing == HW_STANDING_COPY || text->quotes || self->groups[text->wording].included)
        return COPY_CHANCE;
    double repeats = self->claim->is_post ? chance(self, HW_CLAIM_REPEATS, text->signals) : 0;
    return fmin(fmax(chance(self, HW_CLAIM_ALONE, text->signals), repeats), COPY_CHANCE);
}

static hw_status find_chances(hw_context *ctx, matching *self, double *present) {
    hw_claim_post *posts = self->posts.items, *end = posts + self->posts.count;
    double likeliest = 0, by_fit = 0, any = 0;
    *present = 0;
    for (hw_claim_post *post = posts; post < end; post++) {
        post->match = chance_alone(self, post);
        *present = fmax(*present, post->match);
        if (self->claim->is_post || post->standing != HW_STANDING_OPEN)
            continue;
        double among = fmin(chance(self, HW_CLAIM_AMONG, post->signals), COPY_CHANCE);
        post->match = fmax(post->match, among);
        if (among > likeliest) {
            likeliest = among;
            by_fit = fmin(chance(self, HW_CLAIM_PRESENT, post->signals), COPY_CHANCE);
        }
    }
    HW_TRY(hw_claim_find_first(ctx, posts, self->posts.count, self->group_count));
    for (const hw_claim_post *post = posts; post < end; post++)
        any += post->first;
    *present = self->claim->is_post ? any : fmax(*present, by_fit);
    for (hw_claim_post *post = posts; post < end && any > 0; post++) {
        double alone = chance_alone(self, post);
        post->match = alone == 1 ? 1 : fmax(post->match * *present / any, alone);
        post->first = fmin(post->first * *present / any, post->match);
    }
    return HW_OK;
}

static hw_status find_copies(hw_context *ctx, matching *self) {
    struct earliest {
        const hw_claim_post *post;
    } *earliest = hw_scratch_zero(ctx, self->group_count, sizeof *earliest);
    if (!earliest)
        return HW_ERR_MEMORY;
    for (hw_claim_post *post = self->posts.items; post < self->posts.items + self->posts.count;
         post++) {
        const hw_claim_post **first = &earliest[post->wording].post;
        if (!post->text.length || post->standing == HW_STANDING_EXCLUDED)
            continue;
        if (!*first)
            *first = post;
        else if (!post->shares && hw_text_compare(post->account, (*first)->account) != 0)
            post->copy_of = *first;
    }
    return HW_OK;
}

hw_status hw_claim_match(hw_context *ctx, const hw_corpus *corpus, const hw_claim *claim,
                         hw_matches *matches) {
    matching self = {corpus, claim, .fit = claim->fit ? claim->fit : &hw_claim_public_fit};
    hw_analyzer *analyzer;
    HW_TRY(hw_analyzer_create(ctx, &analyzer));
    hw_status status = score_texts(ctx, &self, analyzer);
    hw_analyzer_free(analyzer);
    HW_TRY(status);
    HW_TRY(join_copies(ctx, &self));
    HW_TRY(read_posts(ctx, &self));
    *matches = (hw_matches){self.posts.items, self.posts.count, .words = self.wording.telling,
                            .cut = self.cut};
    for (uint32_t i = 0; i < self.wording.count; i++)
        matches->unfound +=
            !self.wording.words[i].word.common && self.wording.words[i].root_holders == 0;
    if (!self.posts.count)
        return HW_OK;
    describe_groups(&self);
    set_relative_signals(&self);
    HW_TRY(find_chances(ctx, &self, &matches->present));
    return find_copies(ctx, &self);
}

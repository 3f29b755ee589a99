/* The chance that each post of the shortlist makes a claim. With the regressions of fit.h,
 *
 *     g(i)     = max(among(i), alone(i)),
 *     P        = max(present, the highest alone(i)),
 *     match(i) = max(P g(i) / G, alone(i)),
 *     first(i) = P / G times what first.c makes of g,
 *
 * where G is the chance, by g, that any post makes it. P keeps many poor matches from adding up to
 * a likely one. `alone` keeps many good ones from holding each other down, since `among` judges a
 * post by its lead over the rest. It is `plainly` or more for a post that has every word, and a
 * post's standing or a copy of the claim's very words overrules it. If the claim is itself a post,
 * then g = match = max(alone, repeats), less what the silences between the two take away. */
#include <math.h>

#include "claim/first.h"
#include "claim/shortlist.h"

/* This is set by hand, and is below 1 because the same words can be said of another event. */
#define COPY_CHANCE 0.97
/* A wording's share in "the best matches" grows as exp(SHARPNESS score / top score). */
#define SHARPNESS 6.0
/* The labelled events each ran for about a day, so the fit knows nothing of longer gaps. */
#define MOST_HOURS 24.0

static double cosine(const hw_scored_text *one, const hw_scored_text *other) {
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

static void set_hours(const hw_shortlist *self, double time, double top_score, double *signals) {
    double sum = 0, weights = 0, nearest = INFINITY;
    size_t taken = 0;
    for (const hw_copy_group *group = self->groups;
         group < self->groups + self->group_count && taken < HW_WORDINGS_SHOWN; group++) {
        if (!group->best || isnan(group->time))
            continue;
        double weight = exp(SHARPNESS * group->best->overlap.score / top_score);
        sum += weight * log_hours(time, group->time);
        weights += weight;
        if (taken++ < HW_LEADING_WORDINGS)
            nearest = fmin(nearest, log_hours(time, group->time));
    }
    signals[HW_CLAIM_HOURS] = taken ? sum / weights : 0;
    signals[HW_CLAIM_NEAREST] = taken ? nearest : 0;
}

static void set_relative_signals(hw_shortlist *self) {
    const hw_scored_text *best = NULL, *second = NULL;
    for (const hw_copy_group *group = self->groups; group < self->groups + self->group_count;
         group++) {
        if (group->best && (!best || group->best < best)) {
            second = best;
            best = group->best;
        } else if (group->best && (!second || group->best < second)) {
            second = group->best;
        }
    }
    for (hw_scored_text *text = self->texts; best && text < self->texts + self->text_count;
         text++) {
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

static double chance_alone(const hw_shortlist *self, const hw_claim_post *post) {
    const hw_scored_text *text = hw_shortlist_text(self, post);
    if (post->standing == HW_STANDING_INCLUDED || post->standing == HW_STANDING_EXCLUDED)
        return post->standing == HW_STANDING_INCLUDED;
    if (post->standing == HW_STANDING_COPY || text->quotes || self->groups[text->wording].included)
        return COPY_CHANCE;
    double repeats =
        self->claim->is_post ? hw_shortlist_chance(self, HW_CLAIM_REPEATS, text->signals) : 0;
    return fmin(fmax(hw_shortlist_alone(self, text), repeats), COPY_CHANCE);
}

/* News is told in formulas, so like words after a silence are often of another event. Going away
 * from the claim's own post, each silence of h hours between likely posts multiplies the odds of
 * all that lies beyond it by min(1, MOST_HOURS / h). The rule is set by hand, since no labelled
 * claim spans such a silence. A verbatim copy keeps its chance, since old hoaxes do come back. */
static void weigh_silences(hw_shortlist *self, bool backwards) {
    double last = self->claim->time, so_far = 1;
    for (size_t i = 0; i < self->posts.count; i++) {
        hw_claim_post *post = &self->posts.items[backwards ? self->posts.count - 1 - i : i];
        double hours = (backwards ? last - post->time : post->time - last) / 3600;
        if (!(hours >= 0))
            continue;
        bool kept = post->standing != HW_STANDING_OPEN || hw_shortlist_text(self, post)->verbatim;
        double factor = kept ? 1 : so_far * MOST_HOURS / fmax(hours, MOST_HOURS);
        if (post->match >= HW_LIKELY_MATCH) {
            last = post->time;
            so_far = factor;
        }
        post->match = factor * post->match / (factor * post->match + (1 - post->match));
    }
}

static hw_status find_chances_of_post(hw_context *ctx, hw_shortlist *self, double *present) {
    hw_claim_post *posts = self->posts.items, *end = posts + self->posts.count;
    for (hw_claim_post *post = posts; post < end; post++)
        post->match = chance_alone(self, post);
    weigh_silences(self, true);
    weigh_silences(self, false);
    HW_TRY(hw_claim_find_first(ctx, posts, self->posts.count, self->group_count));
    *present = 0;
    for (hw_claim_post *post = posts; post < end; post++) {
        *present += post->first;
        post->first = fmin(post->first, post->match);
    }
    return HW_OK;
}

static hw_status find_chances_of_words(hw_context *ctx, hw_shortlist *self, double *present) {
    hw_claim_post *posts = self->posts.items, *end = posts + self->posts.count;
    double likeliest = 0, by_fit = 0, any = 0;
    *present = 0;
    for (hw_claim_post *post = posts; post < end; post++) {
        post->match = chance_alone(self, post);
        *present = fmax(*present, post->match);
        if (post->standing != HW_STANDING_OPEN)
            continue;
        double among = fmin(hw_shortlist_chance(self, HW_CLAIM_AMONG, post->signals), COPY_CHANCE);
        post->match = fmax(post->match, among);
        if (among > likeliest) {
            likeliest = among;
            by_fit = fmin(hw_shortlist_chance(self, HW_CLAIM_PRESENT, post->signals), COPY_CHANCE);
        }
    }
    HW_TRY(hw_claim_find_first(ctx, posts, self->posts.count, self->group_count));
    for (const hw_claim_post *post = posts; post < end; post++)
        any += post->first;
    *present = fmax(*present, by_fit);
    for (hw_claim_post *post = posts; post < end && any > 0; post++) {
        double alone = chance_alone(self, post);
        post->match = alone == 1 ? 1 : fmax(post->match * *present / any, alone);
        post->first = fmin(post->first * *present / any, post->match);
    }
    return HW_OK;
}

static hw_status find_copies(hw_context *ctx, hw_shortlist *self) {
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
    hw_shortlist self;
    HW_TRY(hw_shortlist_make(ctx, corpus, claim, &self));
    *matches = (hw_matches){self.posts.items, self.posts.count, .words = self.wording.telling,
                            .cut = self.cut};
    for (uint32_t i = 0; i < self.wording.count; i++)
        matches->unfound +=
            !self.wording.words[i].word.common && self.wording.words[i].root_holders == 0;
    if (!self.posts.count)
        return HW_OK;
    set_relative_signals(&self);
    HW_TRY(claim->is_post ? find_chances_of_post(ctx, &self, &matches->present)
                          : find_chances_of_words(ctx, &self, &matches->present));
    return find_copies(ctx, &self);
}

/* With m(i) the chance that post i makes the claim, and independent posts in order of time,
 *
 *     first(i) = m(i) ∏ (1 - m(j))   over the earlier posts j.
 *
 * Near-copies are not independent: if the less likely of two makes the claim, so does the other. A
 * wording therefore has one factor, 1 - M, where M is the highest m of its posts so far, and a
 * later post of it can be first only with the chance by which its own m passes M.
 *
 * Posts whose times cannot be told apart share what they have together, in proportion to m. Posts
 * with no time come before all the others or after them, with even chances. */
#include "claim/first.h"

#include <math.h>
#include <string.h>

int hw_claim_posts_compare(const void *left, const void *right) {
    const hw_claim_post *one = left, *other = right;
    double time = isnan(one->time) ? INFINITY : one->time;
    double other_time = isnan(other->time) ? INFINITY : other->time;
    if (time != other_time)
        return time < other_time ? -1 : 1;
    return (one->number > other->number) - (one->number < other->number);
}

typedef struct sweep {
    double *highest; /* M above, for each wording */
    double *shared;  /* for each wording, the sum of what its posts in the tie add to M */
    double *before;  /* M as it was before the tie */
    double none;     /* the chance that no post so far makes the claim */
} sweep;

static void take_tie(sweep *self, hw_claim_post *from, hw_claim_post *to) {
    if (self->none <= 0)
        return;
    for (const hw_claim_post *post = from; post < to; post++) {
        self->before[post->wording] = self->highest[post->wording];
        self->shared[post->wording] = 0;
    }
    double none_before = self->none, total = 0;
    for (const hw_claim_post *post = from; post < to; post++) {
        double *highest = &self->highest[post->wording];
        self->shared[post->wording] += fmax(post->match - self->before[post->wording], 0);
        if (post->match > *highest) {
            self->none *= (1 - post->match) / (1 - *highest);
            total += post->match - *highest;
            *highest = post->match;
        }
    }
    for (hw_claim_post *post = from; post < to; post++) {
        double before = self->before[post->wording];
        if (post->match <= before)
            continue;
        double of_wording = (self->highest[post->wording] - before) / total;
        double of_post = (post->match - before) / self->shared[post->wording];
        post->first += (none_before - self->none) * of_wording * of_post;
    }
}

/* A bare date ties with every time of its day. */
static void take_timed(sweep *self, hw_claim_post *post, const hw_claim_post *end) {
    while (post < end) {
        hw_claim_post *from = post;
        for (double until = post->time;
             post < end && (post->time == from->time || post->time < until); post++)
            until = fmax(until, post->time + post->span);
        take_tie(self, from, post);
    }
}

hw_status hw_claim_find_first(hw_context *ctx, hw_claim_post *posts, size_t count,
                              uint32_t wordings) {
    double *room = hw_scratch_zero(ctx, 3 * (size_t)wordings, sizeof *room);
    if (!room)
        return HW_ERR_MEMORY;
    hw_claim_post *untimed = posts, *end = posts + count;
    for (hw_claim_post *post = posts; post < end; post++) {
        post->first = 0;
        untimed += !isnan(post->time);
    }
    sweep self = {room, room + wordings, room + 2 * (size_t)wordings, .none = 0.5};
    take_timed(&self, posts, untimed);
    take_tie(&self, untimed, end);
    memset(self.highest, 0, wordings * sizeof *room);
    self.none = 0.5;
    take_tie(&self, untimed, end);
    take_timed(&self, posts, untimed);
    return HW_OK;
}

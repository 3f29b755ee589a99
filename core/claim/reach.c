/* Counts of a claim's posts and their reshares. Nothing here is inferred. */
#include <math.h>
#include <stdlib.h>
#include <xxhash.h>

#include "base/map.h"
#include "claim/first.h"

static uint64_t hash_of(hw_text text, uint64_t seed) {
    return XXH3_64bits_withSeed(text.data, text.length, seed);
}

/* Whether the account is new to `seen` under that seed. Nobody knows how many the nameless are. */
static bool is_new(hw_map *seen, hw_text account, uint64_t seed, uint32_t place) {
    return account.length && hw_map_add(seen, hash_of(account, seed), place) == place;
}

static hw_status count_platforms(hw_context *ctx, const hw_claim_posts *shares, hw_reach *reach) {
    hw_map places, accounts;
    HW_TRY(hw_map_scratch(ctx, shares->count, &places));
    HW_TRY(hw_map_scratch(ctx, shares->count, &accounts));
    reach->platforms = hw_scratch_zero(ctx, shares->count, sizeof *reach->platforms);
    if (!reach->platforms)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < shares->count; i++) {
        const hw_claim_post *post = &shares->items[i];
        uint32_t place = hw_map_add(&places, hash_of(post->platform, 0), (uint32_t)places.count);
        hw_platform_reach *platform = &reach->platforms[place];
        if (!platform->posts++)
            platform->first = post;
        platform->accounts += is_new(&accounts, post->account, place, i);
    }
    reach->platform_count = (uint32_t)places.count;
    return HW_OK;
}

static int compare_amplifiers(const void *left, const void *right) {
    const hw_amplifier *one = left, *other = right;
    if (one->reshares != other->reshares)
        return one->reshares > other->reshares ? -1 : 1;
    if (one->followers != other->followers)
        return one->followers > other->followers ? -1 : 1;
    return hw_claim_posts_compare(one->post, other->post);
}

/* An amplifier was reshared, or else posted the claim itself to an audience that is known. */
static hw_status find_amplifiers(hw_context *ctx, const hw_claim_posts *shares, hw_reach *reach) {
    hw_map places;
    HW_TRY(hw_map_scratch(ctx, shares->count, &places));
    reach->amplifiers = hw_scratch_zero(ctx, shares->count, sizeof *reach->amplifiers);
    if (!reach->amplifiers)
        return HW_ERR_MEMORY;
    for (const hw_claim_post *post = shares->items; post < shares->items + shares->count; post++) {
        bool heard = post->match >= HW_LIKELY_MATCH && post->followers > 0;
        if (!post->account.length || (post->reshares <= 0 && !heard))
            continue;
        hw_amplifier *own = &reach->amplifiers[hw_map_add(&places, hash_of(post->account, 0),
                                                          (uint32_t)places.count)];
        if (!own->post || post->followers > own->followers)
            own->followers = post->followers;
        if (!own->post || post->reshares > own->post->reshares)
            own->post = post;
        own->reshares += post->reshares > 0 ? post->reshares : 0;
    }
    reach->amplifier_count = (uint32_t)places.count;
    qsort(reach->amplifiers, places.count, sizeof *reach->amplifiers, compare_amplifiers);
    return HW_OK;
}

hw_status hw_claim_reach(hw_context *ctx, hw_claim_posts *shares, hw_reach *reach) {
    *reach = (hw_reach){
        .posts = (uint32_t)shares->count, .first_time = NAN, .half_time = NAN, .last_time = NAN};
    if (!shares->count)
        return HW_OK;
    qsort(shares->items, shares->count, sizeof *shares->items, hw_claim_posts_compare);
    hw_map accounts;
    HW_TRY(hw_map_scratch(ctx, shares->count, &accounts));
    size_t timed = 0;
    for (uint32_t i = 0; i < shares->count; i++) {
        const hw_claim_post *post = &shares->items[i];
        reach->accounts += is_new(&accounts, post->account, 0, i);
        reach->reshares += post->match < HW_LIKELY_MATCH;
        reach->copies += post->copy_of != NULL;
        if (!isnan(post->time))
            timed++;
    }
    if (timed) {
        reach->first_time = shares->items[0].time;
        reach->half_time = shares->items[(timed - 1) / 2].time;
        reach->last_time = shares->items[timed - 1].time;
    }
    HW_TRY(count_platforms(ctx, shares, reach));
    return find_amplifiers(ctx, shares, reach);
}

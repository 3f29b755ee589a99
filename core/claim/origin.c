/* Who was first to make a claim. With H the chance beforehand that the collection holds the start,
 * P the chance that it holds the claim at all, and r the ranker's chances for a missing source,
 *
 *     probability(a) = H Σ first(i) over the posts i of account a  +  (1 - H) P r(a),
 *
 * and the rest is `source.unknown`. The request's `prior` and `inactive` then multiply these odds.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

#include "base/map.h"
#include "claim/first.h"
#include "detect/probability.h"
#include "detect/ranked.h"
#include "graph/spelling.h"

/* Two chances that agree this closely are a tie. */
#define TIE 1e-9
/* The finding names an account from this chance on. */
#define LEAST_NAMED 0.2

enum {
    REASON_BYTES = 200
};

typedef struct lead {
    hw_text id;
    double probability, first,
        match;                 /* the last two by all its posts: their sum, and the highest */
    const hw_claim_post *post; /* its likeliest to be first, or NULL if the ranker names it */
} lead;

typedef struct leads {
    lead *items;
    uint32_t count;
    hw_map places;
    double unknown;
} leads;

static bool is_named(hw_text account) {
    return account.length && !hw_id_is_placeholder(account);
}

static lead *lead_of(leads *all, hw_text id) {
    uint32_t place = hw_map_add(&all->places, XXH3_64bits(id.data, id.length), all->count);
    if (place == all->count)
        all->items[all->count++] = (lead){.id = id};
    return &all->items[place];
}

/* The query about those who shared the claim, for the ranker. */
static hw_status ask_about_shares(hw_context *ctx, const hw_query *query,
                                  const hw_claim_posts *shares, hw_query *asked) {
    hw_sharer *sharers = hw_scratch(ctx, shares->count + query->active_count, sizeof *sharers);
    if (!sharers)
        return HW_ERR_MEMORY;
    *asked = *query;
    asked->active = sharers;
    asked->active_count = 0;
    for (const hw_claim_post *post = shares->items; post < shares->items + shares->count; post++)
        if (post->account.length)
            sharers[asked->active_count++] =
                (hw_sharer){post->account, post->time, post->span, .via = post->via,
                            .reshare = post->match < HW_LIKELY_MATCH};
    for (size_t i = 0; i < query->active_count; i++)
        sharers[asked->active_count++] = query->active[i];
    return HW_OK;
}

static void answer_nothing(const hw_query *query, hw_answer *answer) {
    *answer = (hw_answer){.method = hw_method_name(query->method),
                          .source = {0, 0, 1},
                          .completeness = {NAN, NAN},
                          .solver.residual = NAN};
}

/* The ranker has nothing to say when no sharer is left, or none that it could use. */
static hw_status rank(hw_context *ctx, hw_network *network, const hw_query *query,
                      hw_answer *answer) {
    hw_status status =
        query->active_count ? hw_detect(ctx, network, query, answer) : HW_ERR_UNPROCESSABLE;
    if (status == HW_ERR_UNPROCESSABLE)
        answer_nothing(query, answer);
    return status == HW_ERR_UNPROCESSABLE ? HW_OK : status;
}

/* Adds `weight` times r. `*likeliest` is the account with the highest r. */
static void add_missing_sources(leads *all, const hw_answer *missing, double weight,
                                hw_lead *likeliest) {
    double named = 1 - missing->source.unknown, total = missing->source.unknown;
    for (uint32_t i = 0; i < missing->listed; i++)
        total += missing->candidates[i].observed ? 0 : missing->candidates[i].score * named;
    for (uint32_t i = 0; i < missing->listed && total > 0; i++) {
        const hw_candidate *candidate = &missing->candidates[i];
        double share = candidate->score * named / total;
        if (candidate->observed || !(share > 0))
            continue;
        if (share > likeliest->probability)
            *likeliest = (hw_lead){candidate->id, share};
        lead *own = lead_of(all, candidate->id);
        if (weight * share > own->probability) /* the post that it has is the lesser reason */
            own->post = NULL;
        own->probability += weight * share;
    }
}

static void add_authors(leads *all, const hw_matches *matches, double holds_start) {
    for (const hw_claim_post *post = matches->posts; post < matches->posts + matches->count;
         post++) {
        if (!is_named(post->account) || post->match <= 0)
            continue;
        lead *own = lead_of(all, post->account);
        own->probability += holds_start * post->first;
        own->first += post->first;
        own->match = fmax(own->match, post->match);
        if (!own->post || post->first > own->post->first)
            own->post = post;
    }
}

static double stated_odds(const hw_query *query, hw_text id) {
    for (size_t i = 0; i < query->inactive_count; i++)
        if (hw_ids_alike(query->inactive[i], id))
            return 0;
    for (size_t i = 0; i < query->prior_count; i++)
        if (hw_ids_alike(query->prior[i].id, id))
            return query->prior[i].odds;
    return 1;
}

static int compare_leads(const void *left, const void *right) {
    const lead *one = left, *other = right;
    if (one->probability != other->probability)
        return one->probability > other->probability ? -1 : 1;
    return hw_text_compare(one->id, other->id);
}

/* Applies the stated odds, drops the leads that have no chance, and sorts the others. */
static hw_status settle(hw_context *ctx, leads *all, const hw_query *query) {
    double total = 0;
    uint32_t kept = 0;
    all->unknown = 1;
    for (uint32_t i = 0; i < all->count; i++) {
        HW_TRY(hw_check(ctx));
        all->unknown -= all->items[i].probability;
        all->items[i].probability *= stated_odds(query, all->items[i].id);
        total += all->items[i].probability;
        if (all->items[i].probability > 0)
            all->items[kept++] = all->items[i];
    }
    all->count = kept;
    all->unknown = kept ? fmax(all->unknown, 0) : 1;
    total += all->unknown;
    all->unknown /= total;
    for (uint32_t i = 0; i < kept; i++)
        all->items[i].probability /= total;
    qsort(all->items, kept, sizeof *all->items, compare_leads);
    return HW_OK;
}

static hw_status give_reason(hw_context *ctx, const lead *own, hw_candidate *candidate) {
    hw_reason *reason = candidate->reasons = hw_scratch(ctx, 1, sizeof *reason);
    char *message = hw_scratch(ctx, REASON_BYTES, 1);
    if (!reason || !message)
        return HW_ERR_MEMORY;
    candidate->reason_count = 1;
    if (!own->post) {
        *reason = (hw_reason){"may_be_missing",
                              "It has no such post in your data, but the graph or the history "
                              "puts it ahead of those who do."};
        return HW_OK;
    }
    snprintf(message, REASON_BYTES,
             "Its closest post makes the claim with a chance of %.0f%%. Counting all its "
             "posts, the account is the earliest here to do so with a chance of %.0f%%.",
             100 * own->match, 100 * own->first);
    *reason = (hw_reason){"makes_claim", message};
    return HW_OK;
}

static hw_status list_candidates(hw_context *ctx, const leads *all, const hw_query *query,
                                 hw_answer *answer) {
    answer->candidate_count = all->count;
    answer->listed = query->top_k && query->top_k < all->count ? query->top_k : all->count;
    answer->candidates = hw_scratch(ctx, answer->listed, sizeof *answer->candidates);
    if (!answer->candidates)
        return HW_ERR_MEMORY;
    answer->source = (hw_source_chances){0, 0, all->unknown};
    answer->leaders = answer->credible_size = answer->starter_count = answer->origin_count = 0;
    answer->credible_probability = 0;
    answer->credible_basis = "public-data";
    double named = 0;
    for (const lead *own = all->items; own < all->items + all->count; own++) {
        named += own->probability;
        *(own->post ? &answer->source.listed : &answer->source.unlisted) += own->probability;
        answer->leaders += own->probability >= all->items[0].probability * (1 - TIE);
    }
    for (uint32_t i = 0; i < all->count; i++) {
        const lead *own = &all->items[i];
        if (answer->credible_probability < query->confidence * named) {
            answer->credible_probability += own->probability;
            answer->credible_size++;
        }
        if (i >= answer->listed)
            continue;
        answer->candidates[i] = (hw_candidate){own->id, own->probability / named,     NAN, NAN, NAN,
                                               NAN,     .observed = own->post != NULL};
        if (query->explain)
            HW_TRY(give_reason(ctx, own, &answer->candidates[i]));
    }
    answer->verdict = answer->leaders > 1 ? HW_TIED : HW_RANKED;
    hw_verdict_settle(answer);
    return HW_OK;
}

static bool is_likely(const hw_claim_post *post) {
    return post->match >= HW_LIKELY_MATCH;
}

/* Whether `later` certainly came after `post`. */
static bool follows(const hw_claim_post *later, const hw_claim_post *post) {
    return later->time > post->time && later->time >= post->time + post->span;
}

/* The author who is likeliest to be first here, if some post is likely to make the claim and no
 * nameless one outweighs it. */
static lead *find_earliest(const leads *all, const hw_query *query, const hw_matches *matches) {
    lead *best = NULL;
    for (lead *own = all->items; own < all->items + all->count; own++)
        if (own->post && (!best || own->first > best->first) && stated_odds(query, own->id) > 0)
            best = own;
    bool likely = false;
    for (const hw_claim_post *post = matches->posts; best && post < matches->posts + matches->count;
         post++) {
        if (post->first > best->first)
            return NULL;
        likely |= is_likely(post);
    }
    return likely ? best : NULL;
}

/* Compares the earliest author's post with the other accounts' likely ones. A lead of seconds says
 * nothing of who started a claim, so those who posted it at once share their chances evenly. */
static hw_status read_clock(hw_context *ctx, leads *all, const hw_matches *matches, lead *earliest,
                            hw_finding *finding) {
    const hw_claim_post *own = earliest->post;
    bool *seen = hw_scratch_zero(ctx, all->count + matches->count, sizeof *seen);
    uint32_t *at_once = hw_scratch(ctx, matches->count, sizeof *at_once), count = 0, tied = 1;
    if (!seen || !at_once)
        return HW_ERR_MEMORY;
    seen[at_once[count++] = (uint32_t)(earliest - all->items)] = true;
    double end = own->time + own->span, next = INFINITY, pooled = earliest->probability;
    for (const hw_claim_post *post = matches->posts; post < matches->posts + matches->count;
         post++) {
        if (!is_likely(post) || isnan(post->time) || follows(own, post) || !is_named(post->account))
            continue;
        lead *other = lead_of(all, post->account);
        if (seen[other - all->items])
            continue;
        seen[other - all->items] = true;
        next = fmin(next, post->time);
        tied += !follows(post, own);
        if (post->shares ||
            (follows(post, own) && post->time > own->time + HW_SIMULTANEOUS_SECONDS))
            continue;
        at_once[count++] = (uint32_t)(other - all->items);
        pooled += other->probability;
        end = fmax(end, post->time + post->span);
    }
    if (is_likely(own) && count >= HW_LEAST_SIMULTANEOUS) {
        finding->kind = HW_FINDING_SIMULTANEOUS;
        finding->count = count;
        finding->seconds = end - own->time;
        for (uint32_t i = 0; i < count; i++)
            all->items[at_once[i]].probability = pooled / count;
        return HW_OK;
    }
    if (earliest->first < LEAST_NAMED && !is_likely(own))
        return HW_OK;
    finding->kind = HW_FINDING_EARLIEST;
    finding->lead = (hw_lead){earliest->id, earliest->first};
    finding->count = tied;
    finding->seconds = isfinite(next) ? fmax(next - own->time, 0) : 0;
    return HW_OK;
}

/* What the posts themselves show. With no time, that is at most who wrote a reshared one. */
static hw_status read_record(hw_context *ctx, leads *all, const hw_query *query,
                             const hw_matches *matches, hw_finding *finding) {
    lead *earliest = find_earliest(all, query, matches);
    if (earliest && !isnan(earliest->post->time))
        return read_clock(ctx, all, matches, earliest, finding);
    if (earliest && earliest->first >= HW_LIKELY_MATCH && earliest->post->reshares > 0) {
        finding->kind = HW_FINDING_RECORDED;
        finding->lead = (hw_lead){earliest->id, earliest->first};
        finding->count = (uint32_t)earliest->post->reshares;
    }
    return HW_OK;
}

/* The ranker's warnings are of another question than the one that was asked, so they are dropped.
 */
static void warn_of_request(const hw_query *query, const hw_matches *matches,
                            hw_warnings *warnings) {
    warnings->count = 0;
    for (const hw_claim_post *post = matches->posts; post < matches->posts + matches->count; post++)
        for (size_t i = 0; i < query->inactive_count && is_likely(post); i++)
            if (hw_ids_alike(query->inactive[i], post->account))
                hw_warn(warnings, "record_contradicted",
                        "%.*s is in `inactive`, yet has a post that makes the claim. The request "
                        "was believed. If the post is about something else, put it in `exclude`.",
                        HW_QUOTE(post->account));
}

hw_status hw_claim_answer(hw_context *ctx, hw_network *network, const hw_query *query,
                          const hw_matches *matches, const hw_claim_posts *shares,
                          hw_answer *answer) {
    hw_query asked;
    HW_TRY(ask_about_shares(ctx, query, shares, &asked));
    if (asked.active_count && strcmp(hw_method_name(query->method), "auto") != 0)
        return hw_detect(ctx, network, &asked, answer);

    hw_query without_start = asked;
    without_start.source_listed = 0;
    without_start.top_k = 0;
    without_start.explain = false;
    without_start.prior_count = 0;
    HW_TRY(rank(ctx, network, &without_start, answer));
    size_t room = matches->count + answer->listed;
    leads all = {.items = hw_scratch(ctx, room, sizeof *all.items)};
    if (!all.items)
        return HW_ERR_MEMORY;
    HW_TRY(hw_map_scratch(ctx, room, &all.places));
    double holds_start = (1 - query->late_start) * hw_source_listed(query);
    hw_finding finding = {.scope = HW_SCOPE_CLAIM};
    add_authors(&all, matches, holds_start);
    HW_TRY(read_record(ctx, &all, query, matches, &finding));
    add_missing_sources(&all, answer, (1 - holds_start) * matches->present, &finding.if_missing);
    HW_TRY(settle(ctx, &all, query));
    if (finding.if_missing.id.length && stated_odds(query, finding.if_missing.id) == 0)
        finding.if_missing = (hw_lead){0};
    if (all.count && !all.items->post && all.items->probability >= LEAST_NAMED)
        finding = (hw_finding){HW_FINDING_INFERRED,
                               HW_SCOPE_CLAIM,
                               {all.items->id, all.items->probability},
                               .unlisted = true};

    if (query->explain) /* for the tree, which has its root among the sharers */
        HW_TRY(rank(ctx, network, &asked, answer));
    warn_of_request(query, matches, &answer->warnings);
    answer->unknown_count = answer->suggestion_count = 0;
    answer->source_listed = holds_start;
    HW_TRY(list_candidates(ctx, &all, query, answer));
    answer->finding = finding;
    return hw_finding_word(ctx, &answer->finding);
}

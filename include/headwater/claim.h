/* From a claim to the posts that make it, and to who made it first. docs/claims.md has the method.
 * An index only proposes texts; all scoring is here, so every store gives the same answer. Results
 * are in scratch. */
#ifndef HEADWATER_CLAIM_H
#define HEADWATER_CLAIM_H

#include "headwater/detect.h"
#include "headwater/terms.h"

/* A post with this chance of making the claim, or more, counts as making it. */
#define HW_LIKELY_MATCH 0.5

enum {
    HW_MOST_TERMS = 64,       /* of a longer claim, only the first words are scored */
    HW_MOST_CLAIM_TEXTS = 500 /* distinct texts that hold all of a claim's words */
};

/* What is known of a post before its words are read. */
typedef enum hw_standing {
    HW_STANDING_OPEN,
    HW_STANDING_INCLUDED, /* it makes the claim */
    HW_STANDING_EXCLUDED, /* it does not */
    HW_STANDING_COPY      /* it is one message with a post that does */
} hw_standing;

/* What is not known is empty, 0 for a number of a row, NAN for a time and -1 for a count. */
typedef struct hw_claim_post {
    int64_t number, text_number;
    hw_text text, account, platform;
    hw_text via; /* the account that it reshares or quotes */
    double time;
    float span; /* as hw_sharer's */
    int64_t reshares, followers;
    bool shares; /* it is a reshare or a quote, and so not offered as the account's own */
    hw_standing standing;
    const void *record; /* the caller's own; NULL for a sharer whom the request names */

    /* These are filled in. */
    double match;                        /* the chance that it makes the claim */
    double first;                        /* the chance that it is the earliest here that does */
    uint32_t wording;                    /* the same number for near-copies */
    const struct hw_claim_post *copy_of; /* another account's earlier post of that wording */
    const double *signals;               /* what the chances came from, for the fit */
} hw_claim_post;

/* Growing arrays in scratch, which start zeroed. */
typedef struct hw_claim_posts {
    hw_claim_post *items;
    size_t count, capacity;
} hw_claim_posts;

typedef struct hw_numbered_text {
    int64_t number;
    hw_text text; /* empty where only the number was asked for */
} hw_numbered_text;

typedef struct hw_texts {
    hw_numbered_text *items;
    size_t count, capacity;
} hw_texts;

hw_status hw_claim_posts_add(hw_context *ctx, hw_claim_posts *posts, hw_claim_post post);
hw_status hw_texts_add(hw_context *ctx, hw_texts *texts, int64_t number, hw_text text);

/* A collection of posts with its index. The last three functions append, and give only what has a
 * post within the caller's period. A text may be given that lacks a term that was asked for. */
typedef struct hw_corpus {
    void *state;
    double size; /* how many distinct texts it has */
    /* How many texts hold each term. Large counts may be estimates. */
    hw_status (*count)(hw_context *ctx, void *state, const uint64_t *terms, size_t count,
                       double *holders);
    /* For each term, the numbers of all the texts that hold it. */
    hw_status (*holders)(hw_context *ctx, void *state, const uint64_t *terms, size_t count,
                         hw_texts *numbers);
    /* The texts that hold all the terms: the `most` that were posted first. */
    hw_status (*holding_all)(hw_context *ctx, void *state, const uint64_t *terms, size_t count,
                             size_t most, hw_texts *texts);
    hw_status (*texts)(hw_context *ctx, void *state, const hw_numbered_text *numbers, size_t count,
                       hw_texts *texts);
    /* The `most` earliest posts of a text. */
    hw_status (*posts)(hw_context *ctx, void *state, int64_t text, size_t most,
                       hw_claim_posts *posts);
} hw_corpus;

typedef struct hw_claim {
    hw_text text;               /* may be empty */
    bool is_post;               /* the text is a post's own, and not someone's summary of a claim */
    double time;                /* of that post, or NAN */
    const hw_claim_post *known; /* posts with a standing; a post's first entry counts */
    size_t known_count;
    const struct hw_claim_fit *fit; /* NULL for the usual one */
} hw_claim;

typedef struct hw_matches {
    hw_claim_post *posts; /* oldest first, and those with no time last */
    size_t count;
    double present;          /* the chance that any of them makes the claim */
    uint32_t words, unfound; /* the claim's telling words, and those of them that no text holds */
    bool cut;                /* more posts match than were read */
} hw_matches;

hw_status hw_claim_match(hw_context *ctx, const hw_corpus *corpus, const hw_claim *claim,
                         hw_matches *matches);

/* Who was first to make the claim. `shares` are the posts with a likely match and their reshares.
 * `query` gives the options, and in `active` any further sharers. */
hw_status hw_claim_answer(hw_context *ctx, hw_network *network, const hw_query *query,
                          const hw_matches *matches, const hw_claim_posts *shares,
                          hw_answer *answer);

typedef struct hw_platform_reach {
    const hw_claim_post *first;
    uint32_t posts, accounts;
} hw_platform_reach;

typedef struct hw_amplifier {
    const hw_claim_post *post; /* the account's most reshared one */
    int64_t reshares, followers;
} hw_amplifier;

/* How far a claim went, as counted facts. */
typedef struct hw_reach {
    hw_platform_reach *platforms; /* in the order in which it reached them */
    hw_amplifier *amplifiers;     /* by reshares, and then by followers */
    uint32_t platform_count, amplifier_count;
    uint32_t posts, accounts, reshares, copies;
    double first_time, half_time, last_time; /* or NAN */
} hw_reach;

/* Sorts `shares` by time, and counts them. Those with no likely match count as reshares. */
hw_status hw_claim_reach(hw_context *ctx, hw_claim_posts *shares, hw_reach *reach);

/* A search of posts: words in any order, and phrases in quotes. */
typedef struct hw_search hw_search;

hw_status hw_search_open(hw_context *ctx, hw_analyzer *analyzer, const hw_corpus *corpus,
                         hw_text query, hw_search **search);
/* The terms that a text needs for a full match. There are none if the query has no words. */
const uint64_t *hw_search_terms(const hw_search *search, size_t *count);
/* Appends texts that may match in part. */
hw_status hw_search_propose(hw_context *ctx, const hw_search *search, hw_texts *texts);

typedef struct hw_search_score {
    double score; /* higher is better, and 0 is no match */
    bool full;    /* it has all of hw_search_terms */
} hw_search_score;

hw_status hw_search_judge(hw_context *ctx, const hw_search *search, hw_text text,
                          hw_search_score *score);

#endif

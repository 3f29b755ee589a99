/* The signals of a post, and the logistic regressions that turn them into chances. */
#ifndef HW_CLAIM_FIT_H
#define HW_CLAIM_FIT_H

/* A weight is a sum of idf, which is 1 for a word that no text holds. An import is the same
 * sum with a floor under each word (wording.c). */
typedef enum hw_claim_signal {
    HW_CLAIM_ONE,           /* always 1, for the intercept */
    HW_CLAIM_WORDS,         /* the share of the claim's words that the post holds */
    HW_CLAIM_LOG_WORDS,     /* its logarithm */
    HW_CLAIM_EVERY_WORD,    /* 1 if it holds all the telling words, and there are two or more */
    HW_CLAIM_HELD,          /* ln(1 + the import that it holds) */
    HW_CLAIM_MISSED,        /* ln(1 + the import that it lacks) */
    HW_CLAIM_WEIGHT,        /* ln(1 + the weight that it holds) */
    HW_CLAIM_RAREST,        /* the weight of the rarest word that it holds */
    HW_CLAIM_NAMES_MISSED,  /* the share of the weight that lies in names which it lacks */
    HW_CLAIM_ALL_NUMBERS,   /* 1 if the claim has numbers, and it has them all */
    HW_CLAIM_OTHER_NUMBERS, /* 1 if it has none of them, and has others */
    HW_CLAIM_MARGIN,        /* its lead over the best other wording, as a share of the top score */
    HW_CLAIM_LIKE_BEST,     /* the cosine of its other words with those of the best wording */
    HW_CLAIM_TIMED,         /* 1 if it has a time */
    HW_CLAIM_HOURS,   /* the mean of ln(1 + hours) to the best matches, or to the claim's post */
    HW_CLAIM_NEAREST, /* ln(1 + hours) to the nearest of the three best */
    HW_CLAIM_SIGNALS
} hw_claim_signal;

typedef enum hw_claim_part {
    HW_CLAIM_AMONG,   /* that a post makes the claim, given that one of those found does */
    HW_CLAIM_PRESENT, /* that one of them does, by the signals of the likeliest */
    HW_CLAIM_ALONE,   /* that a post does, whatever else was found */
    HW_CLAIM_PLAINLY, /* that a post does, given that one passage has every word */
    HW_CLAIM_REPEATS, /* that a post says the same as the post that stands for the claim */
    HW_CLAIM_PARTS
} hw_claim_part;

typedef struct hw_claim_fit {
    double coefficients[HW_CLAIM_PARTS][HW_CLAIM_SIGNALS];
} hw_claim_fit;

/* fit.c, which `tests/bench/run.sh claims fit` writes. */
extern const hw_claim_fit hw_claim_public_fit;

#endif

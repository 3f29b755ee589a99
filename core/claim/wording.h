/* A claim's words with their weights, and how much of them a text holds. */
#ifndef HW_CLAIM_WORDING_H
#define HW_CLAIM_WORDING_H

#include "base/map.h"
#include "headwater/claim.h"

typedef struct hw_weighted_word {
    hw_word word;
    double size;                       /* as a share of an ordinary word */
    double stem_holders, root_holders; /* how many texts hold each term */
    double import;              /* its weight, but no less than that of a word of middling rarity */
    double weight, root_weight; /* what a text gains by holding it */
} hw_weighted_word;

typedef struct hw_wording {
    hw_weighted_word words[HW_MOST_TERMS]; /* each stem once */
    uint32_t count, telling;               /* all of them, and those that are not common */
    double size, weight, import;           /* the sums over the words */
    size_t passage;                        /* how many words of a text are looked at together */
    hw_text letters;
    /* From a term to a place in `bits`. Each set of words has a bit for each of `words`. */
    hw_map places;
    struct hw_word_bits {
        uint64_t stems, roots;
    } bits[2 * HW_MOST_TERMS];
} hw_wording;

/* What a text holds of the claim, in the passage that holds most. */
typedef struct hw_overlap {
    double score;
    double weight, size, import; /* the sums over the words that it holds */
    double rarest;               /* the weight of the heaviest of those */
    double missing_names;        /* the weight of the capitalised words that it lacks */
    uint64_t stems;              /* a bit for each word whose stem is anywhere in the text */
    bool every_word;             /* it has the stem or the root of each word that is not common */
    bool all_numbers;            /* the claim has numbers, and the text has them all */
    bool other_numbers;          /* it has none of them, and has others */
} hw_overlap;

/* Common words such as "the" weigh little, and are not looked up: they have no holders. */
hw_status hw_wording_read(hw_context *ctx, const hw_corpus *corpus, const hw_words *words,
                          hw_wording *wording);

/* O(words). */
hw_overlap hw_wording_overlap(const hw_wording *wording, const hw_words *words);

/* Whether the letters of `text` hold those of `phrase`. */
bool hw_letters_hold(hw_text text, hw_text phrase);

#endif

/* The script chooses the Snowball stemmer (Porter 2001). Many languages share the Latin script, and
 * a post is too short to tell them apart. There the stem is the English one without a last a, e or
 * o, which also joins the genders and plurals of the Romance languages.
 *
 * The root is the stem's first five letters, which serves most European languages about as well as
 * their own stemmers do (McNamee, Nicholas and Mayfield 2009). In the Latin script the Portuguese
 * stemmer runs first, for the endings of short verbs. */
#include "text/stems.h"

#include <libstemmer.h>
#include <stdio.h>
#include <string.h>
#include <utf8proc.h>
#include <xxhash.h>

enum {
    ROOT_LETTERS = 5,
    SHORTEST_WITHOUT_VOWEL = 4,
    LONGEST_STEMMED = 96, /* bytes */
    LONGEST_LISTED = 16,
    FIRST_REMEMBERED = 1 << 10,
    MOST_REMEMBERED = 1 << 17
};

static const struct script {
    int32_t first, last;
    const char *stemmer;
} SCRIPTS[] = {{0, 0x24F, "english"},      {0x370, 0x3FF, "greek"},  {0x400, 0x52F, "russian"},
               {0x530, 0x58F, "armenian"}, {0x600, 0x6FF, "arabic"}, {0x900, 0x97F, "hindi"},
               {0xB80, 0xBFF, "tamil"},    {1, 0, "portuguese"}};

enum {
    SCRIPT_COUNT = sizeof SCRIPTS / sizeof *SCRIPTS,
    LATIN = 0,
    LATIN_ROOTS = SCRIPT_COUNT - 1
};

/* These lists are folded, and each word has a space on both sides. They leave out words that mean
 * something else in another language of the script, such as the German "die". */
static const char *const NUMBERS[] = {[2] = " two dois duas deux zwei два две двое двух ",
                                      [3] = " three tres trois drei три трое трех ",
                                      [4] =
                                          " four quatro cuatro quatre vier четыре четверо четырех ",
                                      [5] = " five cinco cinq funf пять пятеро пяти ",
                                      [6] = " six seis sechs шесть шестеро шести ",
                                      [7] = " seven sete siete sieben семь семеро ",
                                      [8] = " eight oito ocho huit acht восемь восьми ",
                                      [9] = " nine nove nueve neun девять девяти ",
                                      [10] = " ten dez diez dix zehn десять десяти ",
                                      [11] = " eleven onze ",
                                      [12] = " twelve doze doce douze zwolf "};
static const char COMMON_WORDS[] =
    " a an the of in on at to for from by with and or but is are was were be been being has have"
    " had do does did it its this that these those he she they his her their him them as s will"
    " would there who which what i we you our your my about into than then so if also rt"
    " o os e de da das dos em na nas no nos um uma que por para com foi ao aos se pelo pela"
    " el la los las y en del al un una es con su le les et du des une est dans sur au aux qui"
    " der den dem und ist ein eine einen von mit zu im auf fur sich dass sind wird wurde"
    " и в во на с со по к о об от до из за у для что как это а но же ли бы был была были было"
    " он она они его ее их при этом также который которые которая"
    " في من علي الي عن ان مع هذا هذه ذلك التي الذي و او ما قد هو هي كان ";

static const char FRAMING_WORDS[] =
    " video photo photograph image picture footage shows depicts reportedly alleged allegedly"
    " purportedly claims according reports ";

/* Irregular forms, and words that English news uses for one another, share a root. */
static const char *const RELATIVES[] = {
    " die died dies dying dead death deaths kill kills killed killing murdered ",
    " shoot shoots shooting shootings shot shots gunfire gunshots ",
    " injure injured injury injuries wounded hurt ",
    " police cop cops policeman policewoman ",
    " gunman gunmen shooter shooters ",
    " photo photos photograph photographs picture pictures image images ",
    " man men ",
    " woman women ",
    " child children kid kids ",
    " say says said saying ",
    " take takes took taken taking ",
    " hold holds held holding ",
    " run runs ran running ",
    " flee flees fled fleeing ",
    " find finds found finding ",
    " buy buys bought buying ",
    " sell sells sold selling ",
    " steal steals stole stolen stealing ",
    " give gives gave given giving ",
    " pay pays paid paying "};

typedef struct remembered {
    uint64_t hash;
    hw_word word;
} remembered;

struct hw_stemmers {
    struct sb_stemmer *snowball[SCRIPT_COUNT]; /* each made at its first use */
    /* Stemming is slow and words repeat. A word has one slot, by its hash, which the next word may
     * take. The table grows with use, so that a short query does not pay for a long import's. */
    remembered *recent;
    size_t slots, misses;
};

hw_status hw_stemmers_create(hw_context *ctx, hw_stemmers **stemmers) {
    *stemmers = hw_alloc_zero(ctx, 1, sizeof **stemmers);
    return *stemmers ? HW_OK : HW_ERR_MEMORY;
}

void hw_stemmers_free(hw_stemmers *stemmers) {
    if (!stemmers)
        return;
    for (size_t i = 0; i < SCRIPT_COUNT; i++)
        sb_stemmer_delete(stemmers->snowball[i]);
    hw_free(stemmers->recent);
    hw_free(stemmers);
}

uint64_t hw_term_of(hw_text text) {
    return XXH3_64bits(text.data, text.length);
}

/* The result lasts until that stemmer's next call. */
static hw_status run_snowball(hw_context *ctx, hw_stemmers *stemmers, size_t script,
                              hw_text *word) {
    struct sb_stemmer **stemmer = &stemmers->snowball[script];
    if (!*stemmer)
        *stemmer = sb_stemmer_new(SCRIPTS[script].stemmer, "UTF_8");
    const sb_symbol *stem =
        *stemmer ? sb_stemmer_stem(*stemmer, (const sb_symbol *)word->data, (int)word->length)
                 : NULL;
    if (!stem)
        return hw_fail(ctx, HW_ERR_MEMORY, "out_of_memory",
                       "The %s stemmer could not be started. Try again later.",
                       SCRIPTS[script].stemmer);
    if (sb_stemmer_length(*stemmer) > 0)
        *word = (hw_text){(const char *)stem, (size_t)sb_stemmer_length(*stemmer)};
    return HW_OK;
}

static size_t script_of(hw_text word) {
    int32_t point = 0;
    utf8proc_iterate((const uint8_t *)word.data, (utf8proc_ssize_t)word.length, &point);
    size_t script = 0;
    while (script < SCRIPT_COUNT && (point < SCRIPTS[script].first || point > SCRIPTS[script].last))
        script++;
    return script;
}

static hw_text without_last_vowels(hw_text stem) {
    while (stem.length > SHORTEST_WITHOUT_VOWEL && strchr("aeo", stem.data[stem.length - 1]))
        stem.length--;
    return stem;
}

static hw_text first_letters(hw_text stem) {
    size_t length = 0;
    for (size_t letters = 0; length < stem.length; length++)
        if ((stem.data[length] & 0xC0) != 0x80 && letters++ == ROOT_LETTERS)
            break;
    return (hw_text){stem.data, length};
}

/* Sets `common`, `framing` and the root of a word that has relatives. Returns whether the word is a
 * number that is spelled out, which then has the terms of its digits. */
static bool read_listed(hw_text folded, hw_word *word) {
    char spaced[LONGEST_LISTED + 3];
    snprintf(spaced, sizeof spaced, " %.*s ", (int)folded.length, folded.data);
    word->common = strstr(COMMON_WORDS, spaced) != NULL;
    word->framing = strstr(FRAMING_WORDS, spaced) != NULL;
    bool english = (unsigned char)folded.data[0] < 0x80;
    for (size_t i = 0; english && i < sizeof RELATIVES / sizeof *RELATIVES; i++)
        if (strstr(RELATIVES[i], spaced))
            word->root = hw_term_of(hw_text_of(RELATIVES[i]));
    for (size_t number = 0; number < sizeof NUMBERS / sizeof *NUMBERS; number++) {
        if (!NUMBERS[number] || !strstr(NUMBERS[number], spaced))
            continue;
        snprintf(spaced, sizeof spaced, "%zu", number);
        word->stem = word->root = hw_term_of(hw_text_of(spaced));
        word->kind = HW_WORD_NUMBER;
        return true;
    }
    return false;
}

static hw_status stem_anew(hw_context *ctx, hw_stemmers *stemmers, hw_text folded, hw_word *word) {
    *word = (hw_word){.kind = HW_WORD_PLAIN};
    if (folded.length <= LONGEST_LISTED && read_listed(folded, word))
        return HW_OK;
    size_t script = folded.length <= LONGEST_STEMMED ? script_of(folded) : SCRIPT_COUNT;
    hw_text stem = folded;
    if (script < SCRIPT_COUNT)
        HW_TRY(run_snowball(ctx, stemmers, script, &stem));
    hw_text root = stem;
    if (script == LATIN) {
        HW_TRY(run_snowball(ctx, stemmers, LATIN_ROOTS, &root));
        stem = without_last_vowels(stem);
    }
    word->stem = hw_term_of(stem);
    if (!word->root)
        word->root = hw_term_of(first_letters(root));
    return HW_OK;
}

static hw_status make_room(hw_context *ctx, hw_stemmers *stemmers) {
    if (stemmers->misses < stemmers->slots || stemmers->slots >= MOST_REMEMBERED)
        return HW_OK;
    size_t slots = stemmers->slots ? 2 * stemmers->slots : FIRST_REMEMBERED;
    remembered *recent = hw_alloc_zero(ctx, slots, sizeof *recent);
    if (!recent)
        return HW_ERR_MEMORY;
    for (size_t i = 0; i < stemmers->slots; i++)
        if (stemmers->recent[i].hash)
            recent[stemmers->recent[i].hash & (slots - 1)] = stemmers->recent[i];
    hw_free(stemmers->recent);
    stemmers->recent = recent;
    stemmers->slots = slots;
    return HW_OK;
}

hw_status hw_stem(hw_context *ctx, hw_stemmers *stemmers, hw_text folded, hw_word *word) {
    HW_TRY(make_room(ctx, stemmers));
    uint64_t hash = hw_term_of(folded);
    remembered *slot = &stemmers->recent[hash & (stemmers->slots - 1)];
    if (slot->hash != hash) {
        HW_TRY(stem_anew(ctx, stemmers, folded, word));
        *slot = (remembered){hash, *word};
        stemmers->misses++;
    }
    *word = slot->word;
    return HW_OK;
}

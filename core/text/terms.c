/* A text is folded, without its links, and then cut into words. Markdown needs no rule of its own:
 * its marks are punctuation, and its targets are links. */
#include "headwater/terms.h"

#include <string.h>
#include <strings.h>
#include <utf8proc.h>

#include "text/letters.h"
#include "text/stems.h"

enum {
    RIGHT_QUOTE = 0x2019,
    MOST_BYTES_A_LETTER = 4
};

struct hw_analyzer {
    hw_stemmers *stemmers;
    hw_letter *folded; /* the text in hand */
    size_t folded_count, folded_room;
    char *letters;
    size_t letters_length, letters_room;
    hw_word *words;
    size_t word_count, word_room;
};

hw_status hw_analyzer_create(hw_context *ctx, hw_analyzer **analyzer) {
    hw_analyzer *made = hw_alloc_zero(ctx, 1, sizeof *made);
    hw_status status = made ? hw_stemmers_create(ctx, &made->stemmers) : HW_ERR_MEMORY;
    if (status == HW_OK)
        *analyzer = made;
    else
        hw_free(made);
    return status;
}

void hw_analyzer_free(hw_analyzer *analyzer) {
    if (!analyzer)
        return;
    hw_stemmers_free(analyzer->stemmers);
    hw_free(analyzer->folded);
    hw_free(analyzer->letters);
    hw_free(analyzer->words);
    hw_free(analyzer);
}

/* The length of the link that starts `text`, or 0. A link ends where ASCII does, since Chinese goes
 * on after one without a space. X writes the address of a picture without its scheme. */
static size_t link_length(hw_text text) {
    static const char *const starts[] = {"http://", "https://", "pic.twitter.com/"};
    char first = (char)(text.data[0] | ' ');
    if (first != 'h' && first != 'p')
        return 0;
    for (size_t i = 0; i < sizeof starts / sizeof *starts; i++) {
        size_t length = strlen(starts[i]);
        if (text.length < length || strncasecmp(text.data, starts[i], length) != 0)
            continue;
        for (; length < text.length; length++) {
            unsigned char byte = (unsigned char)text.data[length];
            if (byte <= ' ' || byte >= 0x7F || strchr("\"<>)]", byte))
                break;
        }
        return length;
    }
    return 0;
}

static hw_status fold_text(hw_context *ctx, hw_analyzer *analyzer, hw_text text) {
    size_t count = 0;
    while (text.length) {
        if (count + HW_MAX_FOLDED > analyzer->folded_room)
            HW_TRY(hw_reserve(ctx, &analyzer->folded, &analyzer->folded_room, count + HW_MAX_FOLDED,
                              sizeof *analyzer->folded));
        size_t link = link_length(text);
        if (link) {
            text = (hw_text){text.data + link, text.length - link};
            analyzer->folded[count++] = (hw_letter){' ', HW_LETTER_NONE};
        } else {
            count = hw_letters_take(&text, analyzer->folded, count);
        }
    }
    analyzer->folded_count = count;
    return hw_reserve(ctx, &analyzer->letters, &analyzer->letters_room,
                      MOST_BYTES_A_LETTER * (count + 1), 1);
}

/* Past either end of the text there is a space. */
static hw_letter letter_at(const hw_analyzer *analyzer, size_t at) {
    return at < analyzer->folded_count ? analyzer->folded[at] : (hw_letter){' ', HW_LETTER_NONE};
}

static bool is_alphabetic(hw_letter letter) {
    return letter.class == HW_LETTER_LOWER || letter.class == HW_LETTER_UPPER;
}

static bool is_digit(hw_letter letter) {
    return letter.class == HW_LETTER_DIGIT;
}

static bool is_in_word(hw_letter letter) {
    return is_alphabetic(letter) || is_digit(letter);
}

/* Whether the punctuation at `at` lies within a word, as in 7,000 and U.S. and don't, and in a tag
 * such as #river_watch. */
static bool joins(const hw_analyzer *analyzer, size_t at, bool tagged) {
    int32_t point = letter_at(analyzer, at).point;
    hw_letter before = letter_at(analyzer, at - 1), after = letter_at(analyzer, at + 1);
    if (!is_in_word(after))
        return false;
    if (point == '_')
        return tagged;
    if ((point == ',' || point == '.') && is_digit(before))
        return is_digit(after) && is_digit(letter_at(analyzer, at + 2)) &&
               is_digit(letter_at(analyzer, at + 3)) && !is_digit(letter_at(analyzer, at + 4));
    if (!is_alphabetic(after) || is_in_word(letter_at(analyzer, at + 2)))
        return false;
    if (point == '.')
        return !is_in_word(letter_at(analyzer, at - 2));
    return (point == '\'' || point == RIGHT_QUOTE) && before.point == 'n' && after.point == 't';
}

/* Writes the letters from `from` up to `to` after those that are kept, without keeping them. */
static hw_text spell(hw_analyzer *analyzer, size_t from, size_t to) {
    char *start = analyzer->letters + analyzer->letters_length, *end = start;
    for (const hw_letter *letter = analyzer->folded + from; from < to; from++, letter++) {
        if (letter->class == HW_LETTER_NONE)
            continue;
        if (letter->point < 0x80)
            *end++ = (char)letter->point;
        else
            end += utf8proc_encode_char(letter->point, (uint8_t *)end);
    }
    return (hw_text){start, (size_t)(end - start)};
}

static hw_status add(hw_context *ctx, hw_analyzer *analyzer, hw_word word) {
    if (analyzer->word_count == analyzer->word_room)
        HW_TRY(hw_reserve(ctx, &analyzer->words, &analyzer->word_room, analyzer->word_count + 1,
                          sizeof word));
    analyzer->words[analyzer->word_count++] = word;
    return HW_OK;
}

/* A word of the same letters has the same stem, whether it stands alone or as a tag. */
static hw_status read_word(hw_context *ctx, hw_analyzer *analyzer, size_t from, size_t to,
                           hw_word *word) {
    hw_text spelled = spell(analyzer, from, to);
    size_t digits = 0;
    for (size_t i = 0; i < spelled.length; i++)
        digits += spelled.data[i] >= '0' && spelled.data[i] <= '9';
    if (!digits)
        return hw_stem(ctx, analyzer->stemmers, spelled, word);
    uint64_t term = hw_term_of(spelled);
    *word = (hw_word){term, term, .kind = HW_WORD_NUMBER};
    return HW_OK;
}

/* The end of the part of a word that starts at `from`. Digits part from letters everywhere. In a
 * tag or a handle a capital starts a part too, so that #NYPDFail is NYPD and Fail. */
static size_t part_end(const hw_analyzer *analyzer, size_t from, size_t to, bool tagged) {
    for (size_t at = from + 1; at < to; at++) {
        hw_letter before = analyzer->folded[at - 1], here = analyzer->folded[at];
        if (before.point == '_' ||
            (is_in_word(before) && is_in_word(here) && is_digit(before) != is_digit(here)))
            return at;
        if (tagged && here.class == HW_LETTER_UPPER &&
            (before.class == HW_LETTER_LOWER ||
             letter_at(analyzer, at + 1).class == HW_LETTER_LOWER))
            return at;
    }
    return to;
}

static hw_status take_word(hw_context *ctx, hw_analyzer *analyzer, size_t *at, bool opens) {
    size_t from = *at, to = from + 1;
    int32_t before = letter_at(analyzer, from - 1).point;
    bool tagged = before == '#' || before == '@';
    while (is_in_word(letter_at(analyzer, to)) || joins(analyzer, to, tagged))
        to++;
    *at = to;
    hw_word word;
    HW_TRY(read_word(ctx, analyzer, from, to, &word));
    word.capital = !opens && analyzer->folded[from].class == HW_LETTER_UPPER;
    bool compound = part_end(analyzer, from, to, tagged) < to;
    if (compound)
        word.kind = HW_WORD_COMPOUND;
    HW_TRY(add(ctx, analyzer, word));
    for (size_t start = from, end; compound && start < to; start = end) {
        end = part_end(analyzer, start, to, tagged);
        HW_TRY(read_word(ctx, analyzer, start, end, &word));
        word.part = true;
        HW_TRY(add(ctx, analyzer, word));
    }
    analyzer->letters_length += spell(analyzer, from, to).length;
    return HW_OK;
}

/* Without spaces, each character is a root, and with the next one it is a stem. */
static hw_status take_character(hw_context *ctx, hw_analyzer *analyzer, size_t *at) {
    size_t from = (*at)++;
    bool paired = letter_at(analyzer, from + 1).class == HW_LETTER_UNSPACED;
    hw_word word = {.stem = hw_term_of(spell(analyzer, from, from + 1 + paired)),
                    .kind = HW_WORD_PAIR};
    hw_text character = spell(analyzer, from, from + 1);
    word.root = hw_term_of(character);
    analyzer->letters_length += character.length;
    return add(ctx, analyzer, word);
}

static bool ends_sentence(int32_t point) {
    return point == '.' || point == '!' || point == '?' || point == ':' || point == '\n';
}

hw_status hw_analyze(hw_context *ctx, hw_analyzer *analyzer, hw_text text, hw_words *words) {
    analyzer->word_count = analyzer->letters_length = 0;
    HW_TRY(fold_text(ctx, analyzer, text));
    bool opens = true;
    for (size_t at = 0; at < analyzer->folded_count;) {
        hw_letter letter = analyzer->folded[at];
        if (letter.class == HW_LETTER_NONE) {
            opens = opens || ends_sentence(letter.point);
            at++;
            continue;
        }
        HW_TRY(letter.class == HW_LETTER_UNSPACED ? take_character(ctx, analyzer, &at)
                                                  : take_word(ctx, analyzer, &at, opens));
        opens = false;
    }
    *words = (hw_words){
        analyzer->words, analyzer->word_count, {analyzer->letters, analyzer->letters_length}};
    return HW_OK;
}

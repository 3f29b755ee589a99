/* The form is Unicode's NFKC with case folding. Marks are dropped where writers often omit them,
 * as in Latin, Greek, Cyrillic, Hebrew and Arabic, and kept where they are vowels, as in the
 * scripts of India. */
#include "text/letters.h"

#include <utf8proc.h>

enum {
    CYRILLIC_I = 0x438,
    CYRILLIC_SHORT_I = 0x439,
    COMBINING_BREVE = 0x306,
    ARABIC_TATWEEL = 0x640,
    ZERO_WIDTH_SPACE = 0x200B
};

static bool within(int32_t point, int32_t first, int32_t last) {
    return point >= first && point <= last;
}

static bool is_unspaced(int32_t point) {
    return within(point, 0xE00, 0xEFF) ||   /* Thai and Lao */
           within(point, 0x1000, 0x109F) || /* Burmese */
           within(point, 0x1100, 0x11FF) || /* the parts of Korean syllables */
           within(point, 0x1780, 0x17FF) || /* Khmer */
           within(point, 0x2E80, 0x9FFF) || /* Chinese and Japanese */
           within(point, 0xAC00, 0xD7FF) || /* Korean */
           within(point, 0x20000, 0x323AF); /* rarer Chinese */
}

static bool is_optional_mark(int32_t point) {
    return point < 0x900 || within(point, 0x1AB0, 0x20FF) || point >= 0xFE00;
}

/* Letters that people write for one another, and that Unicode does not decompose. */
static int32_t usual_letter(int32_t point) {
    static const int32_t pairs[][2] = {
        {0xF8, 'o'},    {0x111, 'd'},   {0x131, 'i'},   {0x142, 'l'}, /* ø đ ı ł */
        {0x629, 0x647}, {0x649, 0x64A}, {0x671, 0x627}, /* teh marbuta, alef maksura and wasla */
        {0x6A9, 0x643}, {0x6CC, 0x64A},                 /* the Persian kaf and yeh */
    };
    for (size_t i = 0; i < sizeof pairs / sizeof *pairs; i++)
        if (pairs[i][0] == point)
            return pairs[i][1];
    return point;
}

/* Unicode keeps each script's digits together, from 0 to 9. */
static int32_t ascii_digit(int32_t point) {
    int32_t before = 0;
    while (utf8proc_category(point - before - 1) == UTF8PROC_CATEGORY_ND)
        before++;
    return '0' + before % 10;
}

static hw_letter fold_ascii(char byte) {
    if (byte >= 'a' && byte <= 'z')
        return (hw_letter){byte, HW_LETTER_LOWER};
    if (byte >= 'A' && byte <= 'Z')
        return (hw_letter){byte - 'A' + 'a', HW_LETTER_UPPER};
    return (hw_letter){byte, byte >= '0' && byte <= '9' ? HW_LETTER_DIGIT : HW_LETTER_NONE};
}

/* Joins a kana to its voicing mark, and the parts of a Korean syllable to each other. */
static bool compose(hw_letter *last, int32_t point) {
    int32_t pair[] = {last->point, point};
    if (utf8proc_normalize_utf32(pair, 2, UTF8PROC_COMPOSE) != 1)
        return false;
    last->point = pair[0];
    return true;
}

static size_t append(hw_letter *letters, size_t count, int32_t point, bool upper) {
    hw_letter *last = count ? &letters[count - 1] : NULL;
    utf8proc_category_t category = utf8proc_category(point);
    bool mark = category >= UTF8PROC_CATEGORY_MN && category <= UTF8PROC_CATEGORY_ME;
    bool letter = category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_LO;
    /* The short i is a letter of its own, by which the Russian stemmer knows many endings. */
    if (point == COMBINING_BREVE && count && last->point == CYRILLIC_I)
        last->point = CYRILLIC_SHORT_I;
    if ((mark && is_optional_mark(point)) || point == ARABIC_TATWEEL ||
        (category == UTF8PROC_CATEGORY_CF && point != ZERO_WIDTH_SPACE))
        return count;
    if (category == UTF8PROC_CATEGORY_ND) {
        letters[count] = (hw_letter){ascii_digit(point), HW_LETTER_DIGIT};
    } else if (!letter && !mark) {
        letters[count] = (hw_letter){point, HW_LETTER_NONE};
    } else if (!is_unspaced(point)) {
        letters[count] =
            (hw_letter){usual_letter(point), upper ? HW_LETTER_UPPER : HW_LETTER_LOWER};
    } else {
        if (count && last->class == HW_LETTER_UNSPACED && compose(last, point))
            return count;
        letters[count] = (hw_letter){point, HW_LETTER_UNSPACED};
    }
    return count + 1;
}

size_t hw_letters_take(hw_text *text, hw_letter *letters, size_t count) {
    if ((unsigned char)text->data[0] < 0x80) {
        letters[count] = fold_ascii(text->data[0]);
        *text = (hw_text){text->data + 1, text->length - 1};
        return count + 1;
    }
    int32_t point;
    utf8proc_ssize_t read =
        utf8proc_iterate((const uint8_t *)text->data, (utf8proc_ssize_t)text->length, &point);
    size_t length = read > 0 ? (size_t)read : 1;
    *text = (hw_text){text->data + length, text->length - length};
    utf8proc_category_t category = read > 0 ? utf8proc_category(point) : UTF8PROC_CATEGORY_SO;
    /* A symbol is not spelled out, or the trade mark sign would join the name before it. */
    if (category >= UTF8PROC_CATEGORY_SM && category <= UTF8PROC_CATEGORY_SO) {
        letters[count] = (hw_letter){' ', HW_LETTER_NONE};
        return count + 1;
    }
    int32_t points[HW_MAX_FOLDED];
    int boundary = 0;
    utf8proc_ssize_t made = utf8proc_decompose_char(
        point, points, HW_MAX_FOLDED, UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT | UTF8PROC_CASEFOLD,
        &boundary);
    for (utf8proc_ssize_t i = 0; i < made && i < HW_MAX_FOLDED; i++)
        count = append(letters, count, points[i], i == 0 && category == UTF8PROC_CATEGORY_LU);
    return count;
}

/* strtod would take most of a weighted file's time. Up to 19 digits with up to 27 decimal places
 * are one integer divided by a power of five, which 128-bit arithmetic does exactly. */
#include "formats/text/number.h"

#include <endian.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "formats/text/names.h"

enum {
    EXACT_DIGITS = 19,
    EXACT_PLACES = 27,
    LONGEST_NUMBER = 1100, /* a double written out in full */
    LONGEST_LOCAL = 64
};

static double divide(uint64_t digits, unsigned places) {
    static const uint64_t powers_of_five[] = {1, 5, 25, 125, 625, 3125, 15625};
    static const uint64_t powers_of_78125[] = {1, 78125, 6103515625, 476837158203125};
    uint64_t divisor = powers_of_five[places % 7] * powers_of_78125[places / 7];
    double value;
    int shift = 0;
    if ((digits | divisor) >> 53 == 0) {
        value = (double)digits / (double)divisor;
    } else {
        /* A quotient of 62 or 63 bits, whose lowest bit tells of a remainder, rounds rightly. */
        shift = 62 + __builtin_clzll(digits) - __builtin_clzll(divisor);
        int up = shift < 0 ? 0 : shift;
        divisor <<= up - shift;
        __extension__ unsigned __int128 scaled = (unsigned __int128)digits << up, whole = divisor;
        uint64_t quotient = (uint64_t)(scaled / whole);
        value = (double)(int64_t)(quotient | (quotient * whole != scaled));
    }
    uint64_t bits = (uint64_t)(1023 - shift - (int)places) << 52;
    double scale;
    memcpy(&scale, &bits, sizeof scale);
    return value * scale;
}

static double convert_slowly(const char *first, const char *end, long exponent) {
    char text[LONGEST_NUMBER + 24], *out = text;
    for (; first < end; first++)
        if (*first != '.')
            *out++ = *first;
    snprintf(out, 24, "e%ld", exponent);
    return strtod(text, NULL);
}

/* Joins the digits in pairs, and then the pairs, with one multiplication each. */
static inline bool read_four_digits(const char *at, uint32_t *value) {
    uint32_t word;
    memcpy(&word, at, sizeof word);
    word = le32toh(word) ^ 0x30303030U;
    if ((word | (word + 0x06060606U)) & 0xF0F0F0F0U)
        return false;
    uint32_t pairs = word * 10 + (word >> 8);
    *value = (pairs & 0xFF) * 100 + (pairs >> 16 & 0xFF);
    return true;
}

static inline const char *read_digits(const char *at, const char *end, uint64_t *digits) {
    uint64_t value = *digits;
    for (uint32_t four; end - at >= 4 && read_four_digits(at, &four); at += 4)
        value = value * 10000 + four;
    for (; at < end && hw_is_digit(*at); at++)
        value = value * 10 + (uint64_t)(*at - '0');
    *digits = value;
    return at;
}

static bool read_exponent(const char *at, const char *end, long *exponent) {
    if ((*at | 0x20) != 'e' || ++at == end)
        return false;
    bool negative = *at == '-';
    if (negative || *at == '+')
        at++;
    uint64_t size;
    if (!hw_number_integer((hw_text){at, (size_t)(end - at)}, &size))
        return false;
    long bounded = size < 100000 ? (long)size : 100000;
    *exponent += negative ? -bounded : bounded;
    return true;
}

static bool parse_scaled(hw_text text, long exponent, double *value) {
    if (!text.length || text.length > LONGEST_NUMBER)
        return false;
    bool negative = text.data[0] == '-';
    const char *first = negative || text.data[0] == '+' ? text.data + 1 : text.data;
    const char *end = text.data + text.length;
    uint64_t digits = 0;
    const char *at = read_digits(first, end, &digits);
    long count = at - first;
    if (at < end && *at == '.') {
        const char *fraction = at + 1;
        at = read_digits(fraction, end, &digits);
        count += at - fraction;
        exponent -= at - fraction;
    }
    if (!count || (at < end && !read_exponent(at, end, &exponent)))
        return false;
    for (const char *lead = first; count > EXACT_DIGITS && *lead <= '0'; lead++)
        count -= *lead == '0';
    if (count <= EXACT_DIGITS && exponent <= 0 && exponent >= -EXACT_PLACES)
        *value = digits ? divide(digits, (unsigned)-exponent) : 0;
    else
        *value = convert_slowly(first, at, exponent);
    if (negative)
        *value = -*value;
    return true;
}

/* Most weights are "0." and a few digits. Both those and the power of ten are exact in a double, so
 * one division rounds rightly. */
static inline bool parse_short_fraction(hw_text text, double *value) {
    static const double powers_of_ten[] = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                           1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    if (text.length < 3 || text.length - 2 >= sizeof powers_of_ten / sizeof *powers_of_ten ||
        text.data[0] != '0' || text.data[1] != '.')
        return false;
    const char *end = text.data + text.length;
    uint64_t digits = 0;
    if (read_digits(text.data + 2, end, &digits) != end)
        return false;
    *value = (double)(int64_t)digits / powers_of_ten[text.length - 2];
    return true;
}

bool hw_number_parse(hw_text text, double *value) {
    return parse_short_fraction(text, value) || parse_scaled(text, 0, value);
}

bool hw_number_integer(hw_text text, uint64_t *value) {
    *value = 0;
    for (size_t i = 0; i < text.length; i++)
        if (!hw_is_digit(text.data[i]) || __builtin_mul_overflow(*value, 10U, value) ||
            __builtin_add_overflow(*value, (unsigned)(text.data[i] - '0'), value))
            return false;
    return text.length > 0;
}

/* The length of the separator of thousands that starts `text`, given the decimal mark. */
static size_t separator_length(hw_text text, char mark) {
    static const char *const others[] = {" ", "'", "\xC2\xA0", "\xE2\x80\xAF", "\xE2\x80\x99"};
    if (text.data[0] == (mark == '.' ? ',' : '.'))
        return 1;
    for (size_t i = 0; i < sizeof others / sizeof *others; i++)
        if (hw_text_starts(text, others[i]))
            return strlen(others[i]);
    return 0;
}

/* Reads `text` on the supposition that its decimal mark is `mark`. */
static bool parse_marked(hw_text text, char mark, long exponent, double *value) {
    char plain[LONGEST_LOCAL] = "";
    size_t length = 0, at = 0, group = 0;
    bool grouped = false;
    if (text.length > sizeof plain)
        return mark == '.' && parse_scaled(text, exponent, value);
    for (; at < text.length && text.data[at] != mark && !hw_is_letter(text.data[at]);) {
        size_t skip = hw_is_digit(text.data[at])
                          ? 0
                          : separator_length((hw_text){text.data + at, text.length - at}, mark);
        if (!skip) {
            group += hw_is_digit(text.data[at]);
            plain[length++] = text.data[at++];
            continue;
        }
        if (grouped ? group != 3 : !group || group > 3 || plain[length - group] == '0')
            return false;
        grouped = true;
        group = 0;
        at += skip;
    }
    for (; at < text.length; at++)
        plain[length++] = (char)(text.data[at] == mark ? '.' : text.data[at]);
    return (!grouped || group == 3) && parse_scaled((hw_text){plain, length}, exponent, value);
}

bool hw_number_parse_local(hw_text text, char *mark, double *value) {
    if (*mark == '.' && hw_number_parse(text, value))
        return true;
    long exponent = 0;
    if (text.length && text.data[text.length - 1] == '%') {
        text = hw_text_trim((hw_text){text.data, text.length - 1});
        exponent = -2;
    }
    uint64_t whole;
    if (hw_number_integer(text, &whole))
        return parse_scaled(text, exponent, value);
    if (*mark)
        return parse_marked(text, *mark, exponent, value);
    double with_comma;
    bool comma = parse_marked(text, ',', exponent, &with_comma);
    bool point = parse_marked(text, '.', exponent, value);
    if (comma && point)
        return !memchr(text.data, ',', text.length);
    if (comma)
        *value = with_comma;
    if (comma || point)
        *mark = comma ? ',' : '.';
    return comma || point;
}

bool hw_number_any(hw_text text) {
    double value;
    return hw_number_parse_local(text, &(char){'.'}, &value) ||
           hw_number_parse_local(text, &(char){','}, &value);
}

/* A token is taken only once all of it is in the window, and is unescaped where it lies. */
#include "formats/text/json.h"

#include <assert.h>
#include <endian.h>
#include <inttypes.h>
#include <string.h>
#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include "formats/text/encoding.h"
#include "formats/text/names.h"

enum expecting {
    VALUE,
    FIRST_ITEM,
    COLON,
    COMMA
};

static hw_status broken(const hw_json *json, const char *cause) {
    const hw_input *input = json->input;
    hw_text near = {input->at, 0};
    while (near.length < 30 && near.data[near.length] != '\n')
        near.length++;
    if (input->at == input->end)
        return hw_fail_line(input->ctx, HW_ERR_INVALID, "invalid_json", input->line,
                            "The JSON stops before its end. Check that all of it was sent.");
    return hw_fail_line(input->ctx, HW_ERR_INVALID, "invalid_json", input->line,
                        "The JSON is broken on line %" PRIu64 ", at `%.*s`: %s. Correct it there.",
                        input->line, HW_QUOTE(near), cause);
}

static inline hw_status skip_space(hw_input *input) {
    while ((unsigned char)*input->at <= ' ') {
        if (input->at == input->end) {
            if (input->finished)
                break;
            HW_TRY(hw_input_fill(input));
        } else if (*input->at == ' ' || *input->at == '\t' || *input->at == '\n') {
            input->line += *input->at++ == '\n';
        } else {
            break;
        }
    }
    return HW_OK;
}

/* The code unit of a \u escape, or 0 if `at` does not start one. */
static uint32_t code_unit(const char *at) {
    uint32_t unit = 0;
    if (at[0] != '\\' || at[1] != 'u')
        return 0;
    for (int i = 2; i < 6; i++) {
        int digit = hw_is_digit(at[i]) ? at[i] - '0' : (at[i] | 0x20) - 'a' + 10;
        if (digit > 15 || !(hw_is_digit(at[i]) || hw_is_letter(at[i])))
            return 0;
        unit = unit << 4 | (uint32_t)digit;
    }
    return unit;
}

/* Half a surrogate pair, as a tweet cut short leaves, and \u0000 both become U+FFFD. */
static bool unescape(char *at, const char *end, hw_text *text) {
    static const char letters[] = "\"\\/bfnrt", meanings[] = "\"\\/\b\f\n\r\t";
    char *out = at;
    while (at < end) {
        const char *letter = *at == '\\' ? strchr(letters, at[1]) : NULL;
        if (*at != '\\' || letter) {
            *out++ = *(letter ? meanings + (letter - letters) : at);
            at += letter ? 2 : 1;
            continue;
        }
        uint32_t point = code_unit(at);
        if (!point && strncmp(at, "\\u0000", 6) != 0)
            return false;
        at += 6;
        if (point >> 10 == 0x36 && code_unit(at) >> 10 == 0x37) {
            point = 0x10000 + ((point & 0x3FF) << 10) + (code_unit(at) & 0x3FF);
            at += 6;
        }
        out = hw_encoding_put(out, !point || point >> 11 == 0x1B ? 0xFFFD : point);
    }
    text->length = (size_t)(out - text->data);
    return true;
}

/* The first quote, backslash or control character. The window's padding is one. */
static inline char *find_special(char *at, const char *end) {
#ifdef __SSE2__
    for (; end - at >= 16; at += 16) {
        __m128i bytes = _mm_loadu_si128((const void *)at);
        __m128i marks = _mm_or_si128(_mm_cmpeq_epi8(bytes, _mm_set1_epi8('"')),
                                     _mm_cmpeq_epi8(bytes, _mm_set1_epi8('\\')));
        __m128i controls = _mm_cmpeq_epi8(_mm_min_epu8(bytes, _mm_set1_epi8(' ' - 1)), bytes);
        unsigned found = (unsigned)_mm_movemask_epi8(_mm_or_si128(marks, controls));
        if (found)
            return at + __builtin_ctz(found);
    }
#else
    (void)end;
#endif
    while (*at != '"' && *at != '\\' && (unsigned char)*at >= ' ')
        at++;
    return at;
}

static hw_status take_any_string(hw_json *json) {
    hw_input *input = json->input;
    for (;;) {
        char *first = input->at + 1, *at = find_special(first, input->end);
        bool escaped = *at == '\\';
        while (*at == '\\')
            at = find_special(at + (at[1] == '\n' ? 1 : 2), input->end);
        if (*at == '"') {
            json->text = (hw_text){first, (size_t)(at - first)};
            if (escaped && !unescape(first, at, &json->text))
                return broken(json, "a backslash starts no valid escape");
            input->at = at + 1;
            return HW_OK;
        }
        if (at < input->end || input->finished)
            return broken(json, "a string is not closed, or holds a raw tab or line break");
        HW_TRY(hw_input_fill(input));
    }
}

/* Most strings are whole in the window and have no escapes. */
static inline hw_status take_string(hw_json *json) {
    hw_input *input = json->input;
    char *first = input->at + 1, *at = find_special(first, input->end);
    if (*at != '"')
        return take_any_string(json);
    json->text = (hw_text){first, (size_t)(at - first)};
    input->at = at + 1;
    return HW_OK;
}

static const char *after_digits(const char *at) {
    while (hw_is_digit(*at))
        at++;
    return at;
}

/* The end of the number or word at `first`, which is `first` if there is none. */
static const char *scan_bare(const char *first, hw_json_kind *kind) {
    static const struct {
        const char *word;
        hw_json_kind kind;
    } words[] = {{"true", HW_JSON_TRUE},           {"false", HW_JSON_FALSE},
                 {"null", HW_JSON_NULL},           {"NaN", HW_JSON_NOT_FINITE},
                 {"Infinity", HW_JSON_NOT_FINITE}, {"-Infinity", HW_JSON_NOT_FINITE}};
    const char *at = first + (*first == '-');
    if (!hw_is_digit(*at)) {
        for (size_t i = 0; i < sizeof words / sizeof *words; i++)
            if (*first == words[i].word[0] &&
                strncmp(first, words[i].word, strlen(words[i].word)) == 0) {
                *kind = words[i].kind;
                return first + strlen(words[i].word);
            }
        return first;
    }
    const char *whole = at = *at == '0' ? at + 1 : after_digits(at);
    if (*at == '.' && hw_is_digit(at[1]))
        at = after_digits(at + 1);
    if ((*at | 0x20) == 'e') {
        const char *digits = at + 1 + (at[1] == '-' || at[1] == '+');
        at = hw_is_digit(*digits) ? after_digits(digits) : at;
    }
    *kind = at == whole ? HW_JSON_INTEGER : HW_JSON_REAL;
    return at;
}

static hw_status take_bare(hw_json *json) {
    hw_input *input = json->input;
    const char *end;
    while (input->end - (end = scan_bare(input->at, &json->kind)) < 10 && !input->finished)
        HW_TRY(hw_input_fill(input));
    if (end == input->at)
        return broken(json, *end == ']' ? "a comma comes after the last item"
                                        : "a value should be here, with any text in double quotes");
    json->text = (hw_text){input->at, (size_t)(end - input->at)};
    input->at += json->text.length;
    return HW_OK;
}

static inline hw_status take_value(hw_json *json) {
    hw_input *input = json->input;
    json->expecting = COMMA;
    if (*input->at == '"') {
        json->kind = HW_JSON_STRING;
        return take_string(json);
    }
    if (*input->at != '{' && *input->at != '[')
        return take_bare(json);
    if (json->depth == HW_MAX_NESTING)
        return hw_fail_line(input->ctx, HW_ERR_TOO_LARGE, "nesting_too_deep", input->line,
                            "The JSON is nested deeper than the limit of %d levels. Flatten it.",
                            HW_MAX_NESTING);
    json->text = (hw_text){input->at, 1};
    json->in_object[++json->depth] = *input->at++ == '{';
    json->kind = json->in_object[json->depth] ? HW_JSON_OBJECT : HW_JSON_ARRAY;
    json->expecting = FIRST_ITEM;
    return HW_OK;
}

/* Passes over the likes of `window.YTD.tweets.part0 =` before a value at the top. */
static hw_status skip_assignment(hw_input *input) {
    enum {
        LONGEST = 128
    };
    while (input->end - input->at < LONGEST && !input->finished)
        HW_TRY(hw_input_fill(input));
    hw_text text = hw_input_window(input);
    size_t line = (size_t)((char *)rawmemchr(text.data, '\n') - text.data);
    char *sign = memchr(input->at, '=', line < LONGEST ? line : LONGEST);
    if (sign && hw_text_starts(text, HW_JSON_ASSIGNMENT))
        input->at = sign + 1;
    return skip_space(input);
}

hw_status hw_json_next(hw_json *json) {
    hw_input *input = json->input;
    HW_TRY(skip_space(input));
    if (!json->depth && json->many && *input->at == HW_JSON_ASSIGNMENT[0])
        HW_TRY(skip_assignment(input));
    bool in_object = json->in_object[json->depth], after_key = json->expecting == COLON;
    if (json->expecting == COMMA && !json->depth) {
        if (json->many && input->at < input->end)
            return take_value(json);
        json->kind = HW_JSON_END;
        return input->at == input->end ? HW_OK : broken(json, "more follows the one value allowed");
    }
    if (json->depth && !after_key && *input->at == (in_object ? '}' : ']')) {
        json->text = (hw_text){input->at++, 1};
        json->depth--;
        json->kind = HW_JSON_CLOSE;
        json->expecting = COMMA;
        return HW_OK;
    }
    if (after_key || json->expecting == COMMA) {
        if (*input->at != (after_key ? ':' : ','))
            return broken(json, after_key ? "a colon should be here"
                                          : "a comma or a closing bracket should be here");
        input->at++;
        HW_TRY(skip_space(input));
    }
    if (!in_object || after_key)
        return take_value(json);
    if (*input->at != '"')
        return broken(json, *input->at == '}' ? "a comma comes after the last item"
                                              : "a name in double quotes should be here");
    json->kind = HW_JSON_KEY;
    json->expecting = COLON;
    return take_string(json);
}

/* Compares a word at a time; both texts are followed by at least 8 bytes. */
static inline bool same_padded(const char *one, const char *other, size_t length) {
    uint64_t left, right;
    for (;; one += sizeof left, other += sizeof left, length -= sizeof left) {
        memcpy(&left, one, sizeof left);
        memcpy(&right, other, sizeof right);
        if (length < sizeof left)
            return (le64toh(left ^ right) & ((UINT64_C(1) << 8 * length) - 1)) == 0;
        if (left != right)
            return false;
    }
}

hw_status hw_json_guess_member(hw_json *json, hw_text spelled, bool *guessed) {
    assert(json->in_object[json->depth] && json->expecting != COLON);
    hw_input *input = json->input;
    char *at = input->at;
    *guessed = false;
    if ((size_t)(input->end - at) < spelled.length + 4)
        return HW_OK;
    if (json->expecting == COMMA && *at++ != ',')
        return HW_OK;
    if (*at == ' ')
        at++;
    if (!same_padded(at, spelled.data, spelled.length))
        return HW_OK;
    *guessed = true;
    at += spelled.length;
    input->at = *at == ' ' ? at + 1 : at;
    HW_TRY(skip_space(input));
    return take_value(json);
}

hw_status hw_json_skip(hw_json *json) {
    if (json->kind == HW_JSON_OBJECT || json->kind == HW_JSON_ARRAY)
        for (uint32_t depth = json->depth; json->depth >= depth;)
            HW_TRY(hw_json_next(json));
    return HW_OK;
}

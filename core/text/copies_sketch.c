/* A text is taken as the set A of its runs of five letters, without links, mentions, tags and a
 * footer. Two texts are compared as in Broder 1997, "On the resemblance and containment of
 * documents":
 *
 *     resemblance = |A ∩ B| / |A ∪ B|,      containment = |A ∩ B| / min(|A|, |B|).
 *
 * A sketch keeps the 256 smallest hashes of the runs. So both are exact for short texts, and for
 * long ones they are measured on a sample: the runs whose hashes lie below the lower of the two
 * sketches' limits.
 *
 * Keys are hashes of runs of 16 letters, which unrelated texts seldom share. Half of them are the
 * smallest in the whole text, which similar texts are likely to have in common. The others are
 * winnowed from its opening (Schleimer, Wilkerson and Aiken 2003): they are the smallest in each
 * window of 24 runs, so two openings that share 39 letters are sure to share a key.
 *
 * The bytes are the counts of keys and of numbers, one byte each, and of letters, in two; then the
 * keys, of eight bytes; then the hashes of the numbers and those of the runs, of two bytes and in
 * ascending order. All are little-endian. */
#include "text/copies_sketch.h"

#include <ctype.h>
#include <string.h>

#include "base/random.h"
#include "base/slices.h"
#include "headwater/links.h"
#include "text/letters.h"

enum {
    RUN = 5, /* near one word, so one changed word in fifteen leaves a resemblance of 0.8 */
    KEY_RUN = 16,
    WINDOW = 24,
    KEYS_OF_EACH_KIND = HW_SKETCH_KEYS / 2,
    MOST_RUNS = 256,
    MOST_NUMBERS = 12,
    HEAD_BYTES = 4,
    RECENT = 32, /* more than KEY_RUN and WINDOW */
    /* About six words. Greetings and "please share this" are shorter. */
    LEAST_LETTERS = 24,
    /* About a sentence. A shorter phrase turns up inside unrelated posts. */
    LEAST_CONTAINED_LETTERS = 40,
    LEAST_SAMPLE = 8, /* of the shorter text's runs */
    /* A last line is a footer if it links to a profile or names an account, and is this short. */
    FOOTER_CHARACTERS = 120,
    SIGNATURE_CHARACTERS = 40
};

/* Between the 0.8 of a lightly edited text and the 1/3 of two that have one half in common. */
static const double LEAST_RESEMBLANCE = 0.55;
/* It allows for "the mayor said" at the end of a sentence. */
static const double LEAST_CONTAINMENT = 0.75;
static const uint64_t MULTIPLIER = 0x100000001B3U;

typedef struct sketcher {
    size_t letters;
    uint64_t prefixes[RECENT]; /* polynomial hashes of the text up to each of the latest letters */
    uint64_t long_runs[RECENT];
    uint64_t run_power, key_power;
    uint64_t runs[65536 / 64]; /* a bit for each hash */
    uint64_t smallest[KEYS_OF_EACH_KIND], winnowed[KEYS_OF_EACH_KIND], numbers[MOST_NUMBERS];
    size_t smallest_count, winnowed_count, number_count;
    uint64_t number; /* the digits in hand behind a 1, or 0 */
} sketcher;

/* Adds a value to an ascending set that keeps only its `most` smallest. */
static void keep_smallest(uint64_t *values, size_t *count, size_t most, uint64_t value) {
    size_t at = *count;
    while (at && values[at - 1] > value)
        at--;
    if (at == most || (at && values[at - 1] == value))
        return;
    *count += *count < most;
    memmove(values + at + 1, values + at, (*count - 1 - at) * sizeof *values);
    values[at] = value;
}

static void winnow(sketcher *work) {
    uint64_t least = UINT64_MAX;
    for (size_t back = 0; back < WINDOW; back++) {
        uint64_t run = work->long_runs[(work->letters - back) % RECENT];
        least = run < least ? run : least;
    }
    if (!work->winnowed_count || work->winnowed[work->winnowed_count - 1] != least)
        work->winnowed[work->winnowed_count++] = least;
}

static void add_letter(sketcher *work, uint64_t letter) {
    size_t count = ++work->letters;
    uint64_t prefix = work->prefixes[(count - 1) % RECENT] * MULTIPLIER + letter;
    work->prefixes[count % RECENT] = prefix;
    if (count >= RUN) {
        uint64_t run = hw_mix(prefix - work->prefixes[(count - RUN) % RECENT] * work->run_power);
        work->runs[run >> 54] |= UINT64_C(1) << (run >> 48 & 63);
    }
    if (count < KEY_RUN)
        return;
    uint64_t run = hw_mix(prefix - work->prefixes[(count - KEY_RUN) % RECENT] * work->key_power);
    work->long_runs[count % RECENT] = run;
    keep_smallest(work->smallest, &work->smallest_count, KEYS_OF_EACH_KIND, run);
    if (count >= KEY_RUN + WINDOW - 1 && work->winnowed_count < KEYS_OF_EACH_KIND)
        winnow(work);
}

/* How many letters of an alphabet say as much: three for Han, and two for a syllable's sign. */
static uint64_t weight_of(int32_t point) {
    if ((point >= 0x3400 && point <= 0x9FFF) || point >= 0x20000)
        return 3;
    return (point >= 0x3040 && point <= 0x30FF) || (point >= 0xAC00 && point <= 0xD7A3) ? 2 : 1;
}

/* Thousands are dropped, so that 889,000 agrees with "889 thousand". */
static void end_number(sketcher *work) {
    while (work->number && work->number % 1000 == 0)
        work->number /= 1000;
    if (work->number)
        keep_smallest(work->numbers, &work->number_count, MOST_NUMBERS, hw_mix(work->number) >> 48);
    work->number = 0;
}

/* Whether a sign stands within a number, as in 1,500 or 1 500 or 2.5. `rest` follows it. */
static bool continues_number(int32_t sign, hw_text rest) {
    size_t digits = 0;
    while (digits < rest.length && digits < 4 && isdigit((unsigned char)rest.data[digits]))
        digits++;
    return sign == ' ' ? digits == 3 : digits && (sign == '.' || sign == ',');
}

/* The length of the run of letters, digits and underscores that starts `text`. */
static size_t word_length(hw_text text) {
    hw_text rest = text;
    while (rest.length) {
        hw_letter letters[HW_MAX_FOLDED];
        hw_text next = rest;
        if (hw_letters_take(&next, letters, 0) && letters[0].class == HW_LETTER_NONE &&
            letters[0].point != '_')
            break;
        rest = next;
    }
    return text.length - rest.length;
}

/* The length of the mention or tag that starts `text`, if it is to be left out. A tag counts as a
 * word where a sentence goes on after it, and a pair of signs, as on Weibo, encloses a topic. */
static size_t ignored_length(hw_text text) {
    size_t length = 1;
    if (text.data[0] == '@') {
        while (length < text.length && (isalnum((unsigned char)text.data[length]) ||
                                        text.data[length] == '_' || text.data[length] == '.'))
            length++;
        return length;
    }
    length += word_length(hw_text_after(text, 1));
    hw_text rest = hw_text_after(text, length);
    if (length > 1 && rest.length && rest.data[0] == '#')
        return length + 1;
    bool goes_on = false;
    if (rest.length > 1 && rest.data[0] == ' ') {
        hw_letter next[HW_MAX_FOLDED];
        rest = hw_text_after(rest, 1);
        goes_on = hw_letters_take(&rest, next, 0) && next[0].class != HW_LETTER_NONE &&
                  next[0].class != HW_LETTER_UPPER;
    }
    return goes_on || (length > 1 && isdigit((unsigned char)text.data[1])) ? 0 : length;
}

static void add_words(sketcher *work, hw_text text) {
    while (text.length) {
        size_t ignored = text.data[0] == '@' || text.data[0] == '#' ? ignored_length(text) : 0;
        if (ignored) {
            text = hw_text_after(text, ignored);
            end_number(work);
            continue;
        }
        hw_letter letters[HW_MAX_FOLDED];
        size_t count = hw_letters_take(&text, letters, 0);
        for (size_t i = 0; i < count; i++) {
            int32_t point = letters[i].point;
            if (letters[i].class == HW_LETTER_DIGIT)
                work->number = (work->number ? 10 * work->number : 10) + (uint64_t)(point - '0');
            else if (work->number && !continues_number(point, text))
                end_number(work);
            for (uint64_t part = 0; letters[i].class != HW_LETTER_NONE && part < weight_of(point);
                 part++)
                add_letter(work, (uint64_t)point + (part << 24));
        }
    }
    end_number(work);
}

/* Takes what stands before the next link, and the link too, which may be empty. */
static hw_text take_words(hw_text *text, hw_text *address) {
    hw_text words = *text;
    if (hw_link_next(text, address))
        words.length = (size_t)(address->data - words.data);
    else
        address->length = 0;
    return words;
}

/* A link that was cut short is no link, but no words either. */
static void add_text(sketcher *work, hw_text text) {
    for (hw_text address; text.length;) {
        hw_text words = take_words(&text, &address);
        const char *cut = memmem(words.data, words.length, "://", 3);
        while (cut) {
            size_t start = (size_t)(cut - words.data), end = start;
            while (start && isalpha((unsigned char)words.data[start - 1]))
                start--;
            while (end < words.length && (signed char)words.data[end] > ' ')
                end++;
            add_words(work, (hw_text){words.data, start});
            words = hw_text_after(words, end);
            cut = memmem(words.data, words.length, "://", 3);
        }
        add_words(work, words);
    }
}

/* Whether a line such as "Subscribe | Send us news" is a footer, after `before` bytes of text. */
static bool is_footer(hw_text line, size_t before) {
    size_t bytes = 0, characters = 0;
    bool place = false, mention = false;
    for (hw_text address; line.length && characters <= FOOTER_CHARACTERS;) {
        hw_text words = take_words(&line, &address);
        bytes += words.length;
        mention |= memchr(words.data, '@', words.length) != NULL;
        for (size_t i = 0; i < words.length; i++)
            characters += isalnum((unsigned char)words.data[i]) || (words.data[i] & 0xC0) == 0xC0;
        hw_link link;
        place = place || (address.length && hw_link_read(address, &link) == HW_LINK_PLACE);
    }
    if (!characters)
        return true;
    return bytes < 2 * before && ((place && characters <= FOOTER_CHARACTERS) ||
                                  (mention && characters <= SIGNATURE_CHARACTERS));
}

hw_text hw_text_without_footer(hw_text text) {
    const char *newline;
    while (text.length && (newline = memrchr(text.data, '\n', text.length))) {
        size_t before = (size_t)(newline - text.data);
        if (!is_footer(hw_text_after(text, before + 1), before))
            break;
        text.length = before;
    }
    return text;
}

static char *put(char *out, uint64_t value, size_t bytes) {
    for (size_t i = 0; i < bytes; i++)
        *out++ = (char)(value >> 8 * i);
    return out;
}

static uint64_t get(const char *in, size_t bytes) {
    uint64_t value = 0;
    for (size_t i = 0; i < bytes; i++)
        value |= (uint64_t)(unsigned char)in[i] << 8 * i;
    return value;
}

hw_text hw_sketch_of(hw_text text, char room[HW_SKETCH_BYTES]) {
    sketcher work = {.run_power = 1, .key_power = 1};
    for (size_t i = 0; i < KEY_RUN; i++) {
        work.run_power *= i < RUN ? MULTIPLIER : 1;
        work.key_power *= MULTIPLIER;
    }
    add_text(&work, hw_text_without_footer(text));
    if (work.letters < RUN)
        return (hw_text){room, 0};
    uint64_t keys[HW_SKETCH_KEYS];
    size_t key_count = 0;
    for (size_t i = 0; work.letters >= LEAST_LETTERS && i < work.smallest_count; i++)
        keep_smallest(keys, &key_count, HW_SKETCH_KEYS, work.smallest[i]);
    for (size_t i = 0; i < work.winnowed_count; i++)
        keep_smallest(keys, &key_count, HW_SKETCH_KEYS, work.winnowed[i]);

    char *out = put(put(room, key_count, 1), work.number_count, 1);
    out = put(out, work.letters < UINT16_MAX ? work.letters : UINT16_MAX, 2);
    for (size_t i = 0; i < key_count; i++)
        out = put(out, hw_mix(keys[i]), 8); /* small hashes would crowd one end of an index */
    for (size_t i = 0; i < work.number_count; i++)
        out = put(out, work.numbers[i], 2);
    size_t kept = 0;
    for (size_t word = 0; word < sizeof work.runs / sizeof *work.runs; word++)
        for (uint64_t bits = work.runs[word]; bits && kept < MOST_RUNS; bits &= bits - 1, kept++)
            out = put(out, 64 * word + (size_t)__builtin_ctzll(bits), 2);
    return (hw_text){room, (size_t)(out - room)};
}

/* Ascending hashes of two bytes each. */
typedef struct hashes {
    const char *data;
    size_t count;
} hashes;

/* A sketch's parts. Bytes that are no sketch give an empty one. */
typedef struct view {
    size_t key_count, letters;
    const char *keys;
    hashes numbers, runs;
} view;

static view view_of(hw_text sketch) {
    if (sketch.length < HEAD_BYTES)
        return (view){0};
    size_t keys = get(sketch.data, 1), numbers = get(sketch.data + 1, 1);
    size_t runs_start = HEAD_BYTES + 8 * keys + 2 * numbers;
    if (keys > HW_SKETCH_KEYS || runs_start > sketch.length)
        return (view){0};
    return (view){keys,
                  get(sketch.data + 2, 2),
                  sketch.data + HEAD_BYTES,
                  {sketch.data + HEAD_BYTES + 8 * keys, numbers},
                  {sketch.data + runs_start, (sketch.length - runs_start) / 2}};
}

size_t hw_sketch_keys(hw_text sketch, int64_t keys[HW_SKETCH_KEYS]) {
    view parts = view_of(sketch);
    for (size_t i = 0; i < parts.key_count; i++)
        keys[i] = (int64_t)get(parts.keys + 8 * i, 8);
    return parts.key_count;
}

size_t hw_sketch_letters(hw_text sketch) {
    return view_of(sketch).letters;
}

typedef struct overlap {
    size_t one, other, shared;
} overlap;

/* Counts two sets and what they share. One that has `most` members was cut there, so the other is
 * counted only as far. */
static overlap count_overlap(hashes one, hashes other, size_t most) {
    overlap counts = {0};
    while (counts.one < one.count && counts.other < other.count) {
        uint64_t left = get(one.data + 2 * counts.one, 2);
        uint64_t right = get(other.data + 2 * counts.other, 2);
        counts.one += left <= right;
        counts.other += right <= left;
        counts.shared += left == right;
    }
    if (counts.one < most && counts.other < most)
        return (overlap){one.count, other.count, counts.shared};
    return counts;
}

static size_t lesser(size_t one, size_t other) {
    return one < other ? one : other;
}

hw_likeness hw_sketches_compare(hw_text one, hw_text other) {
    view left = view_of(one), right = view_of(other);
    overlap runs = count_overlap(left.runs, right.runs, MOST_RUNS);
    size_t fewer = lesser(runs.one, runs.other), letters = lesser(left.letters, right.letters);
    if (!fewer)
        return (hw_likeness){0};
    /* Numbers differ if each text has one that the other lacks, unless most of them agree. */
    overlap numbers = count_overlap(left.numbers, right.numbers, MOST_NUMBERS);
    size_t unmatched = lesser(numbers.one, numbers.other) - numbers.shared;
    hw_likeness found = {(double)runs.shared / (double)(runs.one + runs.other - runs.shared),
                         (double)runs.shared / (double)fewer, 4 * unmatched > numbers.shared,
                         false};
    bool contained = found.containment >= LEAST_CONTAINMENT && letters >= LEAST_CONTAINED_LETTERS &&
                     fewer >= LEAST_SAMPLE;
    /* Two short texts resemble each other if they only begin with one greeting. */
    bool resembles = found.resemblance >= LEAST_RESEMBLANCE &&
                     (runs.shared + RUN > LEAST_LETTERS || found.resemblance == 1);
    found.alike = letters >= LEAST_LETTERS && !found.numbers_differ && (resembles || contained);
    return found;
}

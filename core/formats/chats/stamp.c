/* A stamp is five or six numbers, with signs and perhaps words between them. The forms and the
 * words are those of Unicode's locale data (CLDR), from which phones take them. */
#include "formats/chats/stamp.h"

#include <string.h>
#include <time.h>
#include <utf8proc.h>

#include "formats/time/written.h"
#include "text/letters.h"

enum {
    MOST_NUMBERS = 6,
    GAP_BYTES = 64,
    /* WhatsApp began in 2009, which is 2552 in Thailand's calendar and 1388 in Iran's. The Islamic
     * calendar, which was then at 1430, is not read. */
    BUDDHIST_ERA = 543,
    FIRST_BUDDHIST_YEAR = 2552,
    FIRST_PERSIAN_YEAR = 1388,
    FIRST_ISLAMIC_YEAR = 1430,
    FIRST_YEAR = 1990
};

typedef enum period {
    MORNING,   /* 12 is midnight */
    AFTERNOON, /* 12 is noon */
    MIDDAY,    /* from 10 to 12, or early in the afternoon */
    NIGHT,     /* the late evening, or the small hours */
    FILLER,    /* such as "at" and "year" */
    UNKNOWN
} period;

/* In lower case, without spaces and full stops. */
static const char *const WORDS[] = {
    [MORNING] =
        "am vm vorm morgens vormittags fm ap de dop pd πμ öö дп пробяд претпл priekšp "
        "priešpiet rn sa pg sf to ص قظ قبلازظهر 上午 早上 凌晨 清晨 午前 오전 새벽 पूर्वाह्न सुबह "
        "පෙව ጥዋት ກ່ອນທ່ຽງ ก่อนเที่ยง delamañana delamadrugada damanhã damadrugada dumatin",
    [AFTERNOON] =
        "pm nm nachm nachmittags abends em ip du odp pop md μμ ös пп слобяд попл pēcp "
        "popiet in ch ptg ym tk م بظ بعدازظهر 下午 傍晚 午後 오후 저녁 अपराह्न शाम පව ከሰዓት "
        "ຫຼັງທ່ຽງ หลังเที่ยง delatarde datarde delaprèsmidi dusoir",
    [MIDDAY] = "mittags 中午 दोपहर delmediodía meiodia",
    [NIGHT] = "nachts 晚上 半夜 午夜 밤 रात delanoche danoite",
    [FILLER] = "à às a las alas at um kl klo h s uhr ч г р ж น 日 일 ที่ lúc pukul"};

/* What stands before a number, or after the last. */
typedef struct gap {
    char sign; /* the first ASCII one other than a space, or 0 */
    bool spaced;
    size_t length;
    char letters[GAP_BYTES];
} gap;

typedef struct pieces {
    size_t count;
    int numbers[MOST_NUMBERS], widths[MOST_NUMBERS];
    gap gaps[MOST_NUMBERS + 1];
} pieces;

static bool add_to_gap(gap *into, int32_t point) {
    utf8proc_category_t category = utf8proc_category(point);
    if (category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_ME) {
        if (into->length + 4 > GAP_BYTES)
            return false;
        into->length += (size_t)utf8proc_encode_char(utf8proc_tolower(point),
                                                     (uint8_t *)into->letters + into->length);
    } else if (category == UTF8PROC_CATEGORY_ZS) {
        into->spaced = true;
    } else if (point < 0x80) {
        if (!point || !strchr(":./-,'", point))
            return false;
        into->sign = (char)(into->sign ? into->sign : point);
    }
    return true;
}

static bool split(hw_text text, pieces *found) {
    *found = (pieces){0};
    for (bool in_number = false; text.length;) {
        int32_t point;
        hw_letter letters[HW_MAX_FOLDED];
        if (utf8proc_iterate((const uint8_t *)text.data, (utf8proc_ssize_t)text.length, &point) <=
            0)
            return false;
        bool digit = hw_letters_take(&text, letters, 0) == 1 && letters[0].class == HW_LETTER_DIGIT;
        if (digit && !in_number && found->count++ == MOST_NUMBERS)
            return false;
        in_number = digit;
        if (digit ? ++found->widths[found->count - 1] > 4
                  : !add_to_gap(&found->gaps[found->count], point))
            return false;
        if (digit)
            found->numbers[found->count - 1] =
                10 * found->numbers[found->count - 1] + letters[0].point - '0';
    }
    return found->count >= MOST_NUMBERS - 1;
}

static period find_word(hw_text word) {
    for (int kind = MORNING; kind < UNKNOWN; kind++) {
        for (const char *at = WORDS[kind], *end; *at; at = end + (*end == ' ')) {
            end = strchrnul(at, ' ');
            if (hw_text_compare((hw_text){at, (size_t)(end - at)}, word) == 0)
                return (period)kind;
        }
    }
    return UNKNOWN;
}

/* A filler may come first, as in "г., ч. pm" or "14일 오후". */
static period period_of(const gap *words) {
    period found = words->length ? find_word((hw_text){words->letters, words->length}) : FILLER;
    for (size_t at = 1; found == UNKNOWN && at < words->length; at++)
        if (find_word((hw_text){words->letters, at}) == FILLER)
            found = find_word((hw_text){words->letters + at, words->length - at});
    return found;
}

static int hour_in(period when, int hour) {
    if (when == FILLER || when == UNKNOWN || hour > 12)
        return hour;
    if (when == MIDDAY)
        return hour < 10 ? hour + 12 : hour;
    bool late = when == AFTERNOON || (when == NIGHT && hour >= 6 && hour < 12);
    return hour % 12 + (late ? 12 : 0);
}

bool hw_stamp_read(hw_text text, hw_chat_stamp *stamp) {
    pieces found;
    if (text.length > HW_STAMP_BYTES || !split(text, &found))
        return false;
    /* The clock comes first in Vietnam, and in what is copied from a chat. */
    size_t clock_count = found.count - 3;
    size_t clock = found.gaps[1].sign == ':' ? 0 : 3, date = clock ? 0 : clock_count;
    const gap *first = &found.gaps[date + 1], *second = &found.gaps[date + 2];
    if (first->sign != second->sign || !(first->sign || first->length) || first->sign == ',' ||
        first->sign == ':' || (clock && found.gaps[0].length))
        return false;
    *stamp =
        (hw_chat_stamp){.year_at = -1,
                        .dotted = first->sign == '.',
                        .korean = first->sign == '.' && first->spaced &&
                                  found.gaps[date + 3].sign == '.' && found.widths[date + 2] < 4,
                        .minute = found.numbers[clock + 1],
                        .second = clock_count == 3 ? found.numbers[clock + 2] : 0};
    for (size_t i = 0; i < 3; i++) {
        stamp->date[i] = found.numbers[date + i];
        stamp->year_at = found.widths[date + i] == 4 ? (int)i : stamp->year_at;
    }
    period before = period_of(&found.gaps[clock]),
           after = period_of(&found.gaps[clock + clock_count]);
    period when = before < after ? before : after;
    int hour = found.numbers[clock];
    stamp->whole_day = hour > 12;
    stamp->unclear = when >= FILLER && (before == UNKNOWN || after == UNKNOWN);
    stamp->hour = hour_in(when, hour);
    return stamp->year_at != 1 && hour <= 24 && stamp->minute < 60 && stamp->second < 60;
}

void hw_stamp_habits_learn(hw_stamp_habits *habits, const hw_chat_stamp *stamp) {
    if (habits->count++) {
        habits->first_changes += stamp->date[0] != habits->latest.date[0];
        habits->last_changes += stamp->date[2] != habits->latest.date[2];
    }
    habits->latest = *stamp;
    habits->month_first |= stamp->date[1] > 12;
    habits->whole_day |= stamp->whole_day;
}

/* Iran's year starts at the spring equinox. It has six months of 31 days and then months of 30, and
 * 8 years in 33 are leap years. */
static void from_persian(int date[3]) {
    int year = date[0], month = date[1] - 1;
    int64_t days = 365 * (year - 1403) + (8 * year + 21) / 33 - (8 * 1403 + 21) / 33 +
                   (month < 6 ? 31 * month : 30 * month + 6) + date[2] - 1;
    time_t noon = (hw_days_from_epoch(2024, 3, 20) + days) * HW_DAY_SECONDS;
    struct tm day;
    gmtime_r(&noon, &day);
    date[0] = day.tm_year + 1900;
    date[1] = day.tm_mon + 1;
    date[2] = day.tm_mday;
}

bool hw_stamp_write(hw_buffer *out, const hw_chat_stamp *stamp, const hw_stamp_habits *habits) {
    if (stamp->unclear && !habits->whole_day)
        return false;
    /* A short year comes first if the last number runs on while the first stands still. */
    bool year_first = stamp->year_at == 0 ||
                      (stamp->year_at < 0 && !habits->month_first &&
                       (stamp->korean || (!habits->first_changes && habits->last_changes > 1)));
    int date[] = {stamp->date[year_first ? 0 : 2], stamp->date[1], stamp->date[year_first ? 2 : 0]};
    if (stamp->year_at < 0)
        date[0] += date[0] >= FIRST_BUDDHIST_YEAR % 100 ? 2500 : 2000;
    if (date[0] >= FIRST_BUDDHIST_YEAR)
        date[0] -= BUDDHIST_ERA;
    if (year_first && date[0] >= FIRST_PERSIAN_YEAR && date[0] < FIRST_ISLAMIC_YEAR)
        from_persian(date);
    if (date[0] < FIRST_YEAR)
        return false;
    /* No locale puts the month first between full stops, though a user may. */
    if (year_first || (stamp->dotted && !habits->month_first))
        hw_buffer_format(out, "%04d-%02d-%02d", date[0], date[1], date[2]);
    else
        hw_buffer_format(out, "%d/%d/%d", date[2], date[1], date[0]);
    hw_buffer_format(out, " %02d:%02d:%02d", stamp->hour, stamp->minute, stamp->second);
    return true;
}

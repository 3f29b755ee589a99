#include "formats/archive/cells.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "formats/text/encoding.h"
#include "formats/text/names.h"
#include "formats/text/number.h"

enum {
    DAYS_1900_TO_1970 = 25569, /* with the 29 February 1900 that spreadsheets count */
    DAYS_1904_TO_1970 = 24107,
    DAYS_TO_YEAR_9999 = 2958465,
    DAY_MILLISECONDS = 86400000,
    ESCAPE_BYTES = sizeof "_x000D_" - 1
};

/* ECMA-376, part 1, section 18.8.30. Those from 27 to 36 and from 50 to 58 are East Asian. */
hw_cell_style hw_cell_style_of_id(uint64_t id) {
    if (id == 9 || id == 10)
        return HW_CELL_PERCENT;
    if (id == 22)
        return HW_CELL_DATE_AND_CLOCK;
    if (id == 46)
        return HW_CELL_DURATION;
    if ((id >= 18 && id <= 21) || id == 32 || id == 33 || id == 45 || id == 47)
        return HW_CELL_CLOCK;
    if ((id >= 14 && id <= 17) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58))
        return HW_CELL_DATE;
    return HW_CELL_NUMBER;
}

hw_cell_style hw_cell_style_of_code(hw_text code) {
    bool date = false, clock = false, percent = false;
    const char *end = code.data + code.length;
    for (const char *at = code.data; at && at < end && *at != ';'; at++) {
        int letter = hw_is_letter(*at) ? *at | 0x20 : 0;
        if (*at == '[' && at + 2 < end && strchr("hms", at[1]) && strchr("hms]", at[2]))
            return HW_CELL_DURATION;
        if (*at == '"' || *at == '[') {
            const char *close = memchr(at + 1, *at == '"' ? '"' : ']', (size_t)(end - at - 1));
            at = close ? close : end - 1;
        } else if (strchr("\\_*", *at) && at + 1 < end) {
            at++;
        } else {
            date |= letter == 'y' || letter == 'd';
            clock |= letter == 'h' || letter == 's';
            percent |= *at == '%';
        }
    }
    if (date)
        return clock ? HW_CELL_DATE_AND_CLOCK : HW_CELL_DATE;
    if (clock)
        return HW_CELL_CLOCK;
    return percent ? HW_CELL_PERCENT : HW_CELL_NUMBER;
}

/* A sheet may write any UTF-16 unit as in _x000D_ (ECMA-376, part 1, section 22.9.2.19). */
static bool read_unit(hw_text text, uint32_t *unit) {
    char digits[5] = "";
    if (text.length < ESCAPE_BYTES || !hw_text_starts(text, "_x") ||
        text.data[ESCAPE_BYTES - 1] != '_')
        return false;
    memcpy(digits, text.data + 2, 4);
    *unit = (uint32_t)strtoul(digits, NULL, 16);
    return strspn(digits, "0123456789ABCDEFabcdef") == 4;
}

/* The length of the escape that starts `text`, or 0. Half of a surrogate pair is none. */
static size_t read_escape(hw_text text, uint32_t *point) {
    uint32_t low;
    if (!read_unit(text, point))
        return 0;
    if (*point < 0xD800 || *point > 0xDFFF)
        return ESCAPE_BYTES;
    if (*point >= 0xDC00 ||
        !read_unit((hw_text){text.data + ESCAPE_BYTES, text.length - ESCAPE_BYTES}, &low) ||
        low < 0xDC00 || low > 0xDFFF)
        return 0;
    *point = 0x10000 + ((*point - 0xD800) << 10) + (low - 0xDC00);
    return 2 * ESCAPE_BYTES;
}

void hw_cell_write_text(hw_buffer *out, hw_text text) {
    if (!text.length)
        return;
    hw_buffer_string(out, "\"");
    size_t written = 0;
    for (size_t at = 0; at < text.length; at++) {
        char byte = text.data[at], character[4];
        uint32_t point = 0;
        size_t escape =
            byte == '_' ? read_escape((hw_text){text.data + at, text.length - at}, &point) : 0;
        if (!escape && byte != '"' && byte != '\n' && byte != '\r')
            continue;
        hw_buffer_append(out, text.data + written, at - written);
        point = escape ? point : (uint32_t)byte;
        const char *end = hw_encoding_put(character, point < ' ' ? ' ' : point);
        hw_buffer_append(out, character, (size_t)(end - character));
        hw_buffer_string(out, point == '"' ? "\"" : "");
        written = at + (escape ? escape : 1);
        at = written - 1;
    }
    hw_buffer_append(out, text.data + written, text.length - written);
    hw_buffer_string(out, "\"");
}

/* A format may hide the time of day, which is kept all the same. */
static void write_time(hw_buffer *out, double days, hw_cell_style style, bool from_1904) {
    int64_t milliseconds = llround(days * DAY_MILLISECONDS);
    int64_t whole_days = milliseconds / DAY_MILLISECONDS;
    int clock = (int)(milliseconds % DAY_MILLISECONDS);
    bool has_date = style != HW_CELL_CLOCK || whole_days > 0;
    time_t midnight = (whole_days - (from_1904 ? DAYS_1904_TO_1970 : DAYS_1900_TO_1970)) * 86400;
    struct tm date;
    if (has_date && gmtime_r(&midnight, &date))
        hw_buffer_format(out, "%04d-%02d-%02d", date.tm_year + 1900, date.tm_mon + 1, date.tm_mday);
    if (style == HW_CELL_DATE && !clock)
        return;
    hw_buffer_format(out, "%s%02d:%02d:%02d", has_date ? " " : "", clock / 3600000,
                     clock / 60000 % 60, clock / 1000 % 60);
    if (clock % 1000)
        hw_buffer_format(out, ".%03d", clock % 1000);
}

/* A whole number is written in full while a double holds it exactly. Past that it stays as the
 * sheet has it: either every digit, or an exponent that shows digits to be lost. */
void hw_cell_write_number(hw_buffer *out, hw_text held, hw_cell_style style, bool from_1904) {
    double value;
    if (!hw_number_parse(held, &value)) {
        hw_cell_write_text(out, held);
    } else if (style == HW_CELL_PERCENT && fabs(value) < 1e9) {
        hw_buffer_number(out, 100 * value);
        hw_buffer_string(out, "%");
    } else if (style == HW_CELL_DURATION && fabs(value) <= DAYS_TO_YEAR_9999) {
        hw_buffer_number(out, round(value * DAY_MILLISECONDS) / 1000);
    } else if (style >= HW_CELL_DATE && value >= 0 && value <= DAYS_TO_YEAR_9999) {
        write_time(out, value, style, from_1904);
    } else if (value == floor(value) && fabs(value) < 0x1p53) {
        hw_buffer_string(out, value < 0 ? "-" : "");
        hw_buffer_integer(out, (uint64_t)fabs(value));
    } else {
        hw_buffer_append(out, held.data, held.length);
    }
}

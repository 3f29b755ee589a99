#include "cli/terminal.h"

#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>
#include <utf8proc.h>

enum {
    NARROWEST = 40,
    WIDEST = 100, /* longer lines are hard to read */
    BAR_WIDTH = 30
};
static const double seconds_between_draws = 0.1;

static double next_draw;
static int columns_drawn;

static bool is_control(utf8proc_int32_t point) {
    const utf8proc_property_t *property = utf8proc_get_property(point);
    int bidi = property->bidi_class, category = property->category;
    bool embeds = bidi == UTF8PROC_BIDI_CLASS_LRE || bidi == UTF8PROC_BIDI_CLASS_RLE ||
                  bidi == UTF8PROC_BIDI_CLASS_LRO || bidi == UTF8PROC_BIDI_CLASS_RLO ||
                  bidi == UTF8PROC_BIDI_CLASS_PDF;
    bool isolates = bidi == UTF8PROC_BIDI_CLASS_LRI || bidi == UTF8PROC_BIDI_CLASS_RLI ||
                    bidi == UTF8PROC_BIDI_CLASS_FSI || bidi == UTF8PROC_BIDI_CLASS_PDI;
    return embeds || isolates || category == UTF8PROC_CATEGORY_CC ||
           category == UTF8PROC_CATEGORY_ZL || category == UTF8PROC_CATEGORY_ZP;
}

int hw_terminal_print(FILE *out, hw_text text) {
    static const int escape_columns = sizeof "\\u0000" - 1;
    int columns = 0;
    for (size_t at = 0; at < text.length;) {
        utf8proc_int32_t point;
        utf8proc_ssize_t bytes = utf8proc_iterate((const utf8proc_uint8_t *)text.data + at,
                                                  (utf8proc_ssize_t)(text.length - at), &point);
        bool valid = bytes > 0, escaped = !valid || is_control(point);
        if (out && escaped)
            fprintf(out, "\\u%04x", valid ? (unsigned)point : 0xFFFDU);
        else if (out)
            fwrite(text.data + at, 1, (size_t)bytes, out);
        columns += escaped ? escape_columns : utf8proc_charwidth(point);
        at += valid ? (size_t)bytes : 1;
    }
    return columns;
}

void hw_terminal_pad(FILE *out, hw_text text, int width) {
    int left = width - hw_terminal_print(out, text);
    fprintf(out, "%*s", left > 0 ? left : 0, "");
}

int hw_terminal_width(void) {
    const char *stated = getenv("COLUMNS");
    long width = stated ? strtol(stated, NULL, 10) : 0;
    struct winsize window;
    if (width <= 0 && ioctl(STDOUT_FILENO, TIOCGWINSZ, &window) == 0)
        width = window.ws_col;
    return width <= 0 ? 0 : width < NARROWEST ? NARROWEST : width > WIDEST ? WIDEST : (int)width;
}

/* Takes the next word off `rest`. Some scripts have no spaces, so a word ends at `most_columns`. */
static hw_text take_word(hw_text *rest, int most_columns) {
    size_t first = 0;
    while (first < rest->length && isspace((unsigned char)rest->data[first]))
        first++;
    size_t end = first;
    for (int columns = 0; end < rest->length && columns < most_columns &&
                          !isspace((unsigned char)rest->data[end]);) {
        size_t bytes = hw_text_character((hw_text){rest->data + end, rest->length - end});
        bytes = bytes ? bytes : 1;
        columns += hw_terminal_print(NULL, (hw_text){rest->data + end, bytes});
        end += bytes;
    }
    hw_text word = {rest->data + first, end - first};
    *rest = (hw_text){rest->data + end, rest->length - end};
    return word;
}

void hw_terminal_paragraph(const char *opening, hw_text text, int most_columns) {
    int width = hw_terminal_width(), indent = hw_terminal_print(stdout, hw_text_of(opening));
    int column = indent, left = most_columns ? most_columns : INT_MAX;
    while (text.length && left > 0) {
        hw_text word = take_word(&text, left);
        int columns = hw_terminal_print(NULL, word);
        if (!word.length)
            break;
        if (column > indent && width && column + 1 + columns > width)
            column = printf("\n%*s", indent, "") - 1;
        else if (column > indent)
            column += printf(" ");
        column += hw_terminal_print(stdout, word);
        left -= columns + 1;
    }
    puts(hw_text_trim(text).length ? "..." : "");
}

void hw_terminal_bold(bool on) {
    const char *plain = getenv("NO_COLOR"), *kind = getenv("TERM");
    if (isatty(STDOUT_FILENO) && !(plain && *plain) && kind && strcmp(kind, "dumb") != 0)
        fputs(on ? "\033[1m" : "\033[0m", stdout);
}

void hw_progress_bar(const char *stage, double share) {
    double now = hw_clock();
    if (now < next_draw)
        return;
    bool first = next_draw == 0;
    next_draw = now + seconds_between_draws;
    if (first || !isatty(STDERR_FILENO))
        return;
    share = fmin(share, 1);
    char bar[BAR_WIDTH + 1] = "";
    for (int i = 0; i < BAR_WIDTH; i++)
        bar[i] = i < share * BAR_WIDTH ? '#' : '.';
    columns_drawn = fprintf(stderr, "\r%-8s [%s] %3.0f%%", stage, bar, 100 * share);
}

void hw_progress_erase(void) {
    if (columns_drawn > 0)
        fprintf(stderr, "\r%*s\r", columns_drawn, "");
    columns_drawn = 0;
}

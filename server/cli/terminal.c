#include "cli/terminal.h"

#include <utf8proc.h>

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

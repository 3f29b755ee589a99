#include "formats/text/entities.h"

#include <stdlib.h>
#include <string.h>

#include "formats/text/encoding.h"
#include "formats/text/names.h"

enum {
    LONGEST_ENTITY = sizeof "&#x0010FFFF;" - 1
};

/* The names of HTML 4 for letters and punctuation, in runs of consecutive code points. A dash is a
 * code point with no name. */
static const struct {
    uint32_t first;
    const char *names;
} RUNS[] = {
    {'"', "quot - - - amp apos"},
    {'<', "lt - gt"},
    {0xA0, "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg "
           "plusmn sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 "
           "iquest Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml "
           "Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash "
           "Ugrave Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml aring "
           "aelig ccedil egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde ograve "
           "oacute ocirc otilde ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml"},
    {0x152, "OElig oelig"},
    {0x160, "Scaron scaron"},
    {0x178, "Yuml"},
    {0x391, "Alpha Beta Gamma Delta Epsilon Zeta Eta Theta Iota Kappa Lambda Mu Nu Xi Omicron Pi "
            "Rho - Sigma Tau Upsilon Phi Chi Psi Omega"},
    {0x3B1, "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi "
            "rho sigmaf sigma tau upsilon phi chi psi omega"},
    {0x2002, "ensp emsp - - - - - thinsp - - zwnj zwj lrm rlm - - - ndash mdash - - - lsquo rsquo "
             "sbquo - ldquo rdquo bdquo - dagger Dagger bull - - - hellip"},
    {0x2039, "lsaquo rsaquo"},
    {0x20AC, "euro"},
    {0x2122, "trade"},
    {0x2190, "larr uarr rarr darr harr"},
};

static uint32_t point_of_name(hw_text name) {
    for (size_t i = 0; i < sizeof RUNS / sizeof *RUNS; i++) {
        uint32_t point = RUNS[i].first;
        for (const char *names = RUNS[i].names; *names; point++)
            if (hw_text_compare(hw_name_next(&names), name) == 0)
                return point;
    }
    return 0;
}

uint32_t hw_entity_read(hw_text text, size_t *length) {
    if (text.length < 4 || text.data[0] != '&')
        return 0;
    const char *name = text.data + 1;
    const char *end =
        memchr(text.data, ';', text.length < LONGEST_ENTITY ? text.length : LONGEST_ENTITY);
    if (!end)
        return 0;
    *length = (size_t)(end + 1 - text.data);
    if (name[0] != '#')
        return hw_is_letter(name[0]) ? point_of_name((hw_text){name, (size_t)(end - name)}) : 0;
    bool hex = (name[1] | 0x20) == 'x';
    const char *digits = name + 1 + hex;
    if (digits == end ||
        digits + strspn(digits, hex ? "0123456789abcdefABCDEF" : "0123456789") != end)
        return 0;
    unsigned long point = strtoul(digits, NULL, hex ? 16 : 10);
    return point <= 0x10FFFF && (point < 0xD800 || point > 0xDFFF) ? (uint32_t)point : 0;
}

size_t hw_entities_decode(char *text, size_t length) {
    char *out = text;
    for (size_t at = 0, taken; at < length; at += taken) {
        uint32_t point =
            text[at] == '&' ? hw_entity_read((hw_text){text + at, length - at}, &taken) : 0;
        if (point) {
            out = hw_encoding_put(out, point);
        } else {
            *out++ = text[at];
            taken = 1;
        }
    }
    return (size_t)(out - text);
}

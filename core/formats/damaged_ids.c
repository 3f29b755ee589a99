#include "formats/damaged_ids.h"

#include <string.h>

#include "formats/text/names.h"
#include "graph/spelling.h"

enum {
    KEPT_DIGITS = 15, /* by a spreadsheet, which writes zeros for the rest */
    LONG_DIGITS = 18
};

static size_t pass_digits(hw_text id, size_t at) {
    while (at < id.length && hw_is_digit(id.data[at]))
        at++;
    return at;
}

/* As from "0.5 1 2", "1 -> 2", "1 2;" or "(1, 2)". */
static bool is_debris(hw_text id) {
    char first = id.data[0], last = id.data[id.length - 1];
    if (first == '0' && id.length > 2 && (id.data[1] == '.' || id.data[1] == ','))
        return pass_digits(id, 2) == id.length;
    if (first == '(' || first == '[')
        return !memchr(id.data, first == '(' ? ')' : ']', id.length);
    return last == ';' || last == ',' || last == ':' || (first == '"' && last != '"') ||
           (id.length <= 3 && strchr("-=<", first) && strchr("->", last));
}

void hw_id_audit_note(hw_id_audit *audit, hw_text id) {
    if (!audit->debris.length && is_debris(id))
        audit->debris = id;
    size_t at = pass_digits(id, 0);
    if (at == id.length && at >= LONG_DIGITS) {
        audit->long_count++;
        if (memcmp(id.data + KEPT_DIGITS, "000", 3) == 0 && !audit->rounded_count++)
            audit->rounded = id;
    }
    if (!at || at == id.length || audit->as_real.length)
        return;
    bool point_zero = hw_text_is((hw_text){id.data + at, id.length - at}, ".0");
    if (id.data[at] == '.' || id.data[at] == ',')
        at = pass_digits(id, at + 1);
    if (point_zero || (at + 2 < id.length && (id.data[at] | 0x20) == 'e' &&
                       id.data[at + 1] == '+' && pass_digits(id, at + 2) == id.length))
        audit->as_real = id;
}

void hw_id_audit_tell(const hw_id_audit *audit, hw_warnings *warnings) {
    if (audit->debris.length)
        hw_warn(warnings, "suspect_ids",
                "\"%.*s\" was read as an id, but looks like a weight or punctuation. If it is not "
                "an id, correct the file, or set delimiter= or choose the columns.",
                HW_QUOTE(audit->debris));
    bool rounded = audit->rounded_count > 2 && audit->rounded_count == audit->long_count;
    hw_text id = audit->as_real.length ? audit->as_real : audit->rounded;
    if (audit->as_real.length || rounded)
        hw_warn(warnings, "rounded_ids",
                "The id \"%.*s\" looks like a number that a spreadsheet or data frame has rounded "
                "or rewritten, so accounts may be merged or fail to match. Export again with the "
                "id columns as text.",
                HW_QUOTE(id));
}

/* Of two ids that are alike, at least one is not its own key. */
static bool may_differ_from_key(hw_text id) {
    bool found = id.data[0] == '@';
    for (size_t i = 0; i < id.length; i++)
        found |= id.data[i] >= 'A' && id.data[i] <= 'Z';
    return found || !hw_id_is_plain(id);
}

void hw_ids_warn_similar(const hw_ids *ids, hw_warnings *warnings) {
    for (uint32_t node = 0; node < ids->count; node++) {
        hw_text id = hw_ids_text(ids, node);
        uint32_t other = may_differ_from_key(id) ? hw_ids_other_spelling(ids, node) : HW_NO_NODE;
        if (other == HW_NO_NODE)
            continue;
        hw_warn(warnings, "similar_ids",
                "Some ids, such as \"%.*s\" and \"%.*s\", differ only in letter case, a leading @, "
                "a profile URL, Unicode form or a trailing .0. They were kept apart. If they are "
                "one account, set merge_ids=true.",
                HW_QUOTE(id), HW_QUOTE(hw_ids_text(ids, other)));
        return;
    }
}

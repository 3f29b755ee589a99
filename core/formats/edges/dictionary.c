#include "formats/edges/dictionary.h"

#include <string.h>

#include "formats/text/number.h"

/* Takes from `*rest` up to the first `stop` that is outside quotes and brackets. */
static hw_text take_until(hw_text *rest, char stop) {
    size_t at = 0, depth = 0;
    for (char quote = 0; at < rest->length && (quote || depth || rest->data[at] != stop); at++) {
        char byte = rest->data[at];
        if (quote && byte == '\\' && at + 1 < rest->length)
            at++;
        else if (quote ? byte == quote : byte == '\'' || byte == '"')
            quote = (char)(quote ? 0 : byte);
        else if (!quote && (byte == '(' || byte == '[' || byte == '{'))
            depth++;
        else if (!quote && depth && (byte == ')' || byte == ']' || byte == '}'))
            depth--;
    }
    hw_text taken = hw_text_trim((hw_text){rest->data, at});
    at += at < rest->length;
    *rest = (hw_text){rest->data + at, rest->length - at};
    return taken;
}

/* Without NumPy's np.float64(…) or the like, and without quotes. */
static hw_text unwrap(hw_text text) {
    const char *open = text.length && text.data[text.length - 1] == ')'
                           ? memchr(text.data, '(', text.length)
                           : NULL;
    if (open)
        text = (hw_text){open + 1, text.length - (size_t)(open - text.data) - 2};
    if (text.length > 1 && (text.data[0] == '\'' || text.data[0] == '"'))
        text = (hw_text){text.data + 1, text.length - 2};
    return text;
}

hw_text hw_dictionary_weight(hw_loader *loader, hw_text cell) {
    if (cell.length < 2 || cell.data[0] != '{' || cell.data[cell.length - 1] != '}')
        return cell;
    hw_text rest = {cell.data + 1, cell.length - 2}, weight = hw_text_of("");
    for (int best = -1; rest.length && best;) {
        hw_text key = unwrap(take_until(&rest, ':')), value = unwrap(take_until(&rest, ','));
        int rank = hw_loader_weight_rank(loader, key);
        if (rank >= 0 && (best < 0 || rank < best)) {
            best = rank;
            weight = hw_text_is(value, "None") ? hw_text_of("") : value;
        } else if (!loader->unused_number.text[0] && hw_number_any(value) &&
                   hw_name_may_be_weight(key)) {
            loader->unused_number = hw_name_of(key);
        }
    }
    return weight;
}

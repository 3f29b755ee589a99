#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#include "formats/loader.h"
#include "formats/text/number.h"
#include "graph/checks.h"

hw_status hw_loader_weighting(hw_loader *loader, hw_text text) {
    static const char prefix[] = "constant:";
    int choice = hw_text_choice(text, hw_weighting_names);
    bool valid = choice >= 0 && choice != HW_WEIGHTS_CONSTANT;
    if (hw_text_starts(text, prefix)) {
        hw_text number = {text.data + strlen(prefix), text.length - strlen(prefix)};
        choice = HW_WEIGHTS_CONSTANT;
        valid = hw_number_parse(number, &loader->constant) && loader->constant > 0 &&
                loader->constant <= 1;
    }
    if (!valid)
        return hw_fail_field(loader->ctx, HW_ERR_INVALID, "invalid_parameter", "weights",
                             "weights must be auto, probability, count, weighted-cascade or "
                             "constant:P with P above 0 and at most 1, not \"%.*s\".",
                             HW_QUOTE(text));
    loader->weighting = (hw_weighting)choice;
    loader->reads_weights &= choice != HW_WEIGHTS_CASCADE && choice != HW_WEIGHTS_CONSTANT;
    return HW_OK;
}

int hw_loader_weight_rank(const hw_loader *loader, hw_text name) {
    if (!loader->reads_weights)
        return -1;
    if (loader->weight)
        return hw_text_is(name, loader->weight)        ? 0
               : hw_name_matches(name, loader->weight) ? 1
                                                       : -1;
    return hw_name_weight_rank(name);
}

static hw_status ambiguous_mark(hw_loader *loader, uint64_t line) {
    return hw_fail_line(loader->ctx, HW_ERR_UNPROCESSABLE, "ambiguous_number", line,
                        "The weight on line %" PRIu64 " is ambiguous: its comma or point may mark "
                        "decimals or thousands. Set decimal=point or decimal=comma, and write all "
                        "weights that way.",
                        line);
}

static hw_status parse_other(hw_loader *loader, hw_text text, uint64_t line, double *weight) {
    int word = hw_name_rank(text, "inf infinity nan");
    if (word >= 0) {
        *weight = word == 2 ? NAN : text.data[0] == '-' ? -INFINITY : INFINITY;
        return HW_OK;
    }
    if (hw_number_any(text))
        return ambiguous_mark(loader, line);
    return hw_fail_line(loader->ctx, HW_ERR_UNPROCESSABLE, "invalid_weight", line,
                        "The weight \"%.*s\" on line %" PRIu64 " is not a number. Correct it, or "
                        "choose the weights with weight=, or leave them out with weight=none. If "
                        "the line is a title or a header, set skip_rows=.",
                        HW_QUOTE(text), line);
}

hw_status hw_loader_weight(hw_loader *loader, hw_text text, uint64_t line, double *weight) {
    *weight = NAN;
    if (!text.length || !loader->reads_weights)
        return HW_OK;
    if (!hw_number_parse_local(text, &loader->decimal_mark, weight))
        HW_TRY(parse_other(loader, text, line, weight));
    if (!loader->decimal_mark && !loader->first_grouped && memchr(text.data, '.', text.length))
        loader->first_grouped = line;
    if (*weight > 1 && !loader->first_above_one) {
        loader->first_above_one = line;
        loader->above_one = *weight;
    }
    if (*weight >= HW_SMALLEST_COUNT && *weight <= HW_LARGEST_WEIGHT)
        return HW_OK;
    if (*weight > 0 && !loader->first_tiny) {
        loader->first_tiny = line;
        loader->tiny = *weight;
    }
    return hw_weight_check(loader->ctx, *weight, loader->weighting, line);
}

static hw_status check_missing(hw_loader *loader, hw_weighting weighting) {
    uint64_t line = loader->first_unweighted;
    if (line && weighting == HW_WEIGHTS_PROBABILITY)
        return hw_fail_line(loader->ctx, HW_ERR_UNPROCESSABLE, "missing_weight", line,
                            "The edge on line %" PRIu64 " has no weight, and probabilities need "
                            "one on every edge. Fill it in, or set weights=weighted-cascade to "
                            "derive them all. If the line is not an edge, set skip_rows=.",
                            line);
    if (line && loader->weighted && weighting == HW_WEIGHTS_COUNT)
        hw_warn(&loader->warnings, "missing_weights",
                "Edges with no weight were counted as 1: %" PRIu64 ", the first on line %" PRIu64
                ".",
                loader->edges - loader->weighted, line);
    return HW_OK;
}

hw_status hw_loader_check_weights(hw_loader *loader) {
    bool open = loader->weighting == HW_WEIGHTS_AUTO;
    hw_weighting weighting = open ? hw_builder_weighting(loader->builder) : loader->weighting;
    if (loader->weight && loader->reads_weights && loader->edges && !loader->weighted)
        return hw_fail_field(loader->ctx, HW_ERR_UNPROCESSABLE, "unknown_column", "weight",
                             "No edge has a value for \"%.80s\". Check the name, or leave weight= "
                             "out.",
                             loader->weight);
    if (loader->first_grouped &&
        (loader->decimal_mark ? loader->decimal_mark == ',' : loader->doubts_points))
        return ambiguous_mark(loader, loader->first_grouped);
    if (loader->first_above_one && !open)
        HW_TRY(hw_weight_check(loader->ctx, loader->above_one, weighting, loader->first_above_one));
    if (loader->first_tiny)
        HW_TRY(hw_weight_check(loader->ctx, loader->tiny, weighting, loader->first_tiny));
    if (open && weighting == HW_WEIGHTS_CASCADE && loader->reads_weights &&
        loader->unused_number.text[0])
        hw_warn(&loader->warnings, "columns_ignored",
                "The edges have a number called \"%s\", which was not used. If it is their weight, "
                "name it with weight=.",
                loader->unused_number.text);
    return check_missing(loader, weighting);
}

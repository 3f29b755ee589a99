/* Which two columns hold an edge's ends, and which way it runs. */
#include <inttypes.h>

#include "formats/edges/layout.h"
#include "formats/text/columns.h"

/* A stated direction speaks of the columns in the file's order, so that is how they are kept. */
static void orient_followers(hw_loader *loader, hw_layout *layout) {
    size_t leader = layout->ends[0], follower = layout->ends[1];
    hw_direction implied = leader < follower ? HW_DIRECTION_FORWARD : HW_DIRECTION_REVERSE;
    hw_text from = layout->header->cells[leader], to = layout->header->cells[follower];
    layout->ends[0] = leader < follower ? leader : follower;
    layout->ends[1] = leader < follower ? follower : leader;
    layout->sender = leader < follower ? 0 : 1;
    if (loader->direction == HW_DIRECTION_AUTO) {
        hw_loader_imply(loader, implied, "its header shows who follows or reshares whom");
    } else if (loader->direction != implied && loader->direction != HW_DIRECTION_BOTH) {
        hw_warn(&loader->warnings, "direction_overridden",
                "With direction=%s, messages pass from \"%.*s\" to \"%.*s\". The header suggests "
                "the opposite.",
                hw_direction_names[loader->direction], HW_QUOTE(to), HW_QUOTE(from));
    }
}

static hw_status ambiguous(hw_loader *loader, const hw_row *header, const char *cause) {
    return hw_fail_line(loader->ctx, HW_ERR_UNPROCESSABLE, "ambiguous_columns", header->line,
                        "The header on line %" PRIu64 " %s. Choose the columns with source=, "
                        "target= and weight=, by name or by number from 1.",
                        header->line, cause);
}

hw_status hw_layout_check_unique(hw_loader *loader, const hw_row *header, size_t column) {
    hw_name name = hw_name_of(hw_row_cell(header, column));
    for (size_t i = 0; i < header->count && name.text[0]; i++)
        if (i != column && hw_name_matches(header->cells[i], name.text))
            return ambiguous(loader, header, "has the same name twice");
    return HW_OK;
}

/* Beside a column of accounts or of parent posts, a bare "id" is the post's. */
static hw_status check_accounts(hw_loader *loader, const hw_row *header, size_t column,
                                size_t other) {
    hw_text heading = header->cells[column];
    bool post_id = hw_name_rank(heading, "id idstr") >= 0 &&
                   hw_column_rank(hw_row_cell(header, other), HW_COLUMN_ACCOUNT) >= 0;
    if (!post_id && !hw_heading_is_post(heading))
        return HW_OK;
    return hw_fail_line(loader->ctx, HW_ERR_UNPROCESSABLE, "ambiguous_columns", header->line,
                        "By the header on line %" PRIu64 ", the column \"%.*s\" holds posts or "
                        "messages, and an edge joins two accounts. Send a list of shares as posts "
                        "or cascades, or choose the columns with source= and target=.",
                        header->line, HW_QUOTE(heading));
}

/* Under headings that are not known, the ends are the columns that can be nothing else. */
static hw_status take_in_order(hw_loader *loader, hw_layout *layout) {
    const hw_row *header = layout->header;
    size_t others[3], count = 0, used = 0;
    for (size_t i = 0; i < header->count && count < 3; i++)
        if (header->cells[i].length && i != layout->ends[0] && i != layout->ends[1] &&
            ((header->count == 2 && hw_name_weight_rank(header->cells[i]) != 0) ||
             (hw_loader_weight_rank(loader, header->cells[i]) < 0 &&
              hw_name_weight_rank(header->cells[i]) < 0 && !hw_name_is_time(header->cells[i]) &&
              hw_name_rank(header->cells[i], "type") < 0)))
            others[count++] = i;
    size_t open = 0;
    for (size_t end = 0; end < 2; end++)
        open += layout->ends[end] == HW_NO_COLUMN;
    bool plain_three = hw_row_find(header, "followers followerscount") == HW_NO_COLUMN &&
                       header->count == 3 && count == 3 && hw_name_may_be_weight(header->cells[0]);
    if (count != open && !plain_three)
        return ambiguous(loader, header, "does not tell which columns hold the ends of an edge");
    for (size_t end = 0; end < 2; end++)
        if (layout->ends[end] == HW_NO_COLUMN)
            layout->ends[end] = others[used++];
    for (size_t i = 0; i < open; i++)
        HW_TRY(
            check_accounts(loader, header, others[i], layout->ends[layout->ends[0] == others[i]]));
    if (open == 2)
        hw_warn(
            &loader->warnings, "columns_assumed",
            "Line %" PRIu64 " was read as a header, with \"%.*s\" as the source and \"%.*s\" as "
            "the target. Set source= and target=, or header=false, to choose otherwise.",
            header->line, HW_QUOTE(header->cells[others[0]]), HW_QUOTE(header->cells[others[1]]));
    return HW_OK;
}

static hw_status take_by_name(hw_loader *loader, hw_layout *layout) {
    size_t *ends = layout->ends, named[2];
    hw_pairing pairing = hw_headings_pair(layout->header, named);
    if (!pairing)
        return take_in_order(loader, layout);
    if (ends[0] != HW_NO_COLUMN || ends[1] != HW_NO_COLUMN) {
        size_t open = ends[0] == HW_NO_COLUMN ? 0 : 1, chosen = 1 - open;
        ends[open] = named[open] == ends[chosen] ? named[chosen] : named[open];
        return HW_OK;
    }
    for (size_t end = 0; end < 2; end++) {
        ends[end] = named[end];
        HW_TRY(hw_layout_check_unique(loader, layout->header, named[end]));
    }
    layout->of_reshares = pairing == HW_PAIR_RESHARES;
    if (pairing == HW_PAIR_FOLLOWS || pairing == HW_PAIR_RESHARES)
        orient_followers(loader, layout);
    return HW_OK;
}

hw_status hw_layout_find_ends(hw_loader *loader, hw_layout *layout) {
    static const char *const parameters[] = {"source", "target"};
    const char *choices[] = {loader->options->source, loader->options->target};
    size_t *ends = layout->ends;
    for (size_t end = 0; end < 2; end++) {
        ends[end] = HW_NO_COLUMN;
        if (choices[end])
            HW_TRY(hw_row_require(loader->ctx, layout->header, parameters[end], choices[end],
                                  &ends[end]));
    }
    if (layout->header && (!choices[0] || !choices[1]))
        return take_by_name(loader, layout);
    if (!choices[0])
        ends[0] = ends[1] == 0 ? 1 : 0;
    if (!choices[1])
        ends[1] = ends[0] == 1 ? 0 : 1;
    if (ends[0] == ends[1])
        return hw_fail_field(loader->ctx, HW_ERR_INVALID, "invalid_parameter", "target",
                             "source and target name the same column. Choose two.");
    return HW_OK;
}

/* Whether a file that was sent as something else is an export of posts. What the plain readers can
 * read rightly is left to them. */
#include "formats/edges/layout.h"
#include "formats/posts/headings.h"
#include "formats/posts/hook.h"
#include "formats/posts/readers.h"
#include "formats/text/columns.h"

static bool asks_for_posts(const hw_read_options *options) {
    const char *choices[HW_POST_COLUMNS];
    hw_post_choices(options, choices);
    bool asked = options->group || options->replies;
    for (size_t i = 0; i < HW_POST_COLUMNS; i++)
        asked |= choices[i] != NULL;
    return asked;
}

static bool has_own(const hw_post_layout *layout, hw_post_part part) {
    return hw_post_layout_has(layout, HW_SLOT_OWN, part);
}

/* Whether a column such as "url" or "tweet_id" has repeats, and so names what was shared. */
static bool names_cascades(const hw_table *table, const hw_row *header) {
    size_t column = hw_columns_find(header, HW_COLUMN_CASCADE);
    return column != HW_NO_COLUMN && hw_column_repeats(table, header, column);
}

/* Whether a column of the sample holds prose, or addresses. */
static bool has_content(const hw_post_layout *layout) {
    const hw_post_survey *survey = &layout->survey;
    for (size_t i = 0; i < survey->count; i++) {
        hw_binding binding = survey->bindings[i];
        const hw_census *values = &survey->values[i];
        if (binding.slot != HW_SLOT_OWN)
            continue;
        if (binding.part == HW_PART_TEXT &&
            (values->prose || values->links ||
             hw_column_rank(survey->paths[i], HW_COLUMN_CASCADE) < 0))
            return true;
        if ((binding.part == HW_PART_LINK || binding.part == HW_PART_URL) && values->links &&
            has_own(layout, HW_PART_TIME))
            return true;
    }
    return false;
}

/* The next two are for a tool that we do not know. */
static bool table_has_posts(const hw_table *table, const hw_row *header,
                            const hw_post_layout *layout, hw_posts_purpose purpose) {
    bool post = has_own(layout, HW_PART_POST), text = has_own(layout, HW_PART_TEXT);
    if (purpose == HW_POSTS_AS_GRAPH || purpose == HW_POSTS_AS_ANYTHING) {
        size_t ends[2];
        hw_pairing pairing = hw_headings_pair(header, ends);
        if ((pairing && pairing != HW_PAIR_RESHARES) ||
            hw_row_find(header, "weight") != HW_NO_COLUMN)
            return false;
    }
    if (purpose == HW_POSTS_AS_ANYTHING && has_content(layout))
        return true;
    if (!hw_post_layout_has_author(layout))
        return false;
    if (post && hw_post_layout_has(layout, HW_SLOT_RESHARED, HW_PART_POST))
        return true;
    bool via = hw_post_layout_has_account(layout, HW_SLOT_RESHARED);
    if (purpose >= HW_POSTS_AS_CASCADES &&
        (has_own(layout, HW_PART_CASCADE) || names_cascades(table, header)))
        return false;
    return ((post || text) && via) || (post && text && has_own(layout, HW_PART_TIME));
}

static bool json_has_posts(hw_text list, const hw_post_layout *layout, hw_posts_purpose purpose) {
    const hw_post_survey *survey = &layout->survey;
    if (hw_path_rank(list, "nodes links edges cascades active") >= 0)
        return false;
    for (size_t i = 0; i < survey->count; i++)
        if (hw_path_rank(survey->paths[i], "target to") >= 0)
            return false;
    if (purpose == HW_POSTS_AS_ANYTHING && has_own(layout, HW_PART_TIME) && has_content(layout))
        return true;
    if (!hw_post_layout_has_author(layout))
        return false;
    if (has_own(layout, HW_PART_POST) &&
        (hw_post_layout_has(layout, HW_SLOT_RESHARED, HW_PART_POST) ||
         hw_post_layout_has_account(layout, HW_SLOT_RESHARED)))
        return true;
    return has_own(layout, HW_PART_TIME) &&
           (has_own(layout, HW_PART_TEXT) || has_own(layout, HW_PART_LINK));
}

static hw_status recognise(const hw_input *input, const hw_table *table,
                           const hw_read_options *options, hw_posts_purpose purpose, bool *found) {
    hw_post_layout *layout = hw_scratch(input->ctx, 1, sizeof *layout);
    hw_post_table columns = {0};
    hw_text list = {0};
    if (!layout)
        return HW_ERR_MEMORY;
    if (table)
        HW_TRY(hw_posts_survey_table(table, options, layout, &columns));
    else
        HW_TRY(hw_posts_survey_json(input, options, layout, &list));
    if (!hw_shape_is_generic(layout->shape))
        *found = !(purpose == HW_POSTS_AS_GRAPH && layout->shape->holds == HW_SHAPE_EDGES);
    else if (table)
        *found = columns.header && table_has_posts(table, columns.header, layout, purpose);
    else
        *found = json_has_posts(list, layout, purpose);
    return HW_OK;
}

hw_status hw_posts_recognise(const hw_input *input, const hw_table *table,
                             const hw_read_options *options, hw_posts_purpose purpose,
                             bool *found) {
    hw_read_options heeded = hw_posts_options_for(options, purpose);
    *found = false;
    if (options->source || options->target || options->column || options->time_column)
        return HW_OK;
    *found = asks_for_posts(&heeded);
    /* No export has fewer columns, and most other files do. */
    bool narrow = table != NULL;
    for (size_t i = 0; table && i < table->sample_count; i++)
        narrow &= table->sample[i].count < (purpose == HW_POSTS_AS_ANYTHING ? 2U : 3U);
    if (*found || narrow)
        return HW_OK;
    hw_mark mark = hw_scratch_mark(input->ctx);
    hw_status status = recognise(input, table, &heeded, purpose, found);
    hw_scratch_release(input->ctx, mark);
    return status;
}

hw_status hw_posts_are_json(hw_context *ctx, hw_text body, const hw_read_options *options,
                            bool *found) {
    hw_warnings unused;
    hw_input input;
    unused.count = 0;
    *found = false;
    hw_status status = hw_input_open(ctx, hw_source_of(&body), options, &unused, &input);
    if (status == HW_OK && hw_input_is_json(&input))
        status = hw_posts_recognise(&input, NULL, options, HW_POSTS_AS_SHARERS, found);
    hw_input_close(&input);
    return status;
}

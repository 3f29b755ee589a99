/* The two ways in which posts come: as the rows of a table, and as objects of JSON. */
#ifndef HW_FORMATS_POSTS_READERS_H
#define HW_FORMATS_POSTS_READERS_H

#include "formats/posts/relatives.h"
#include "formats/text/table.h"

/* A table's columns. The arrays are in scratch. */
typedef struct hw_post_table {
    const hw_row *header; /* or NULL */
    hw_text *headings;
    hw_binding *bindings;
    size_t width;
} hw_post_table;

typedef struct hw_json_survey {
    hw_text *paths; /* in scratch */
    size_t count;
    hw_text list; /* the name of the list of posts, if that is not a usual one */
} hw_json_survey;

/* These two begin `layout` and bind what the start of the file shows, which they do not consume. */
hw_status hw_posts_survey_table(const hw_table *table, const hw_read_options *options,
                                hw_post_layout *layout, hw_post_table *found);
hw_status hw_posts_survey_json(const hw_input *input, const hw_read_options *options,
                               hw_post_layout *layout, hw_json_survey *survey);

/* These read all the rows, and leave the collector to be finished. */
hw_status hw_posts_read_table(hw_table *table, const hw_read_options *options,
                              hw_post_reader *reader);
hw_status hw_posts_read_json(hw_input *input, const hw_read_options *options,
                             hw_post_reader *reader);

/* Either of them, and the finish: `table` is NULL for JSON. */
hw_status hw_posts_collect(hw_input *input, hw_table *table, const hw_read_options *options,
                           hw_collector *collector);

/* Fails with `unknown_column`, and names the headings. */
hw_status hw_posts_refuse_column(hw_context *ctx, hw_post_column column, const char *choice,
                                 const hw_text *headings, size_t count);

#endif

/* The two ways in which posts come: as the rows of a table, and as objects of JSON. */
#ifndef HW_FORMATS_POSTS_READERS_H
#define HW_FORMATS_POSTS_READERS_H

#include "formats/posts/relatives.h"
#include "formats/text/table.h"

/* The first `width` paths of its layout's survey are a table's columns. The rest lie within cells.
 */
typedef struct hw_post_table {
    const hw_row *header; /* or NULL */
    size_t width;
} hw_post_table;

/* These two begin `layout` from the start of the file, which they do not consume. `*list` is the
 * name of the list of posts, if that is not a usual one. */
hw_status hw_posts_survey_table(const hw_table *table, const hw_read_options *options,
                                hw_post_layout *layout, hw_post_table *found);
hw_status hw_posts_survey_json(const hw_input *input, const hw_read_options *options,
                               hw_post_layout *layout, hw_text *list);

/* These read all the rows, and leave the reader to be flushed. */
hw_status hw_posts_read_table(hw_table *table, const hw_read_options *options,
                              hw_post_reader *reader);
hw_status hw_posts_read_json(hw_input *input, const hw_read_options *options,
                             hw_post_reader *reader);

/* Either of them, and the collector's finish: `table` is NULL for JSON. */
hw_status hw_posts_collect(hw_input *input, hw_table *table, const hw_read_options *options,
                           hw_collector *collector);

#endif

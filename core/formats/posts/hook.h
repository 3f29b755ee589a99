/* An export of posts where a graph, a list of sharers or past cascades were expected. */
#ifndef HW_FORMATS_POSTS_HOOK_H
#define HW_FORMATS_POSTS_HOOK_H

#include "formats/loader.h"
#include "formats/text/table.h"

typedef enum hw_posts_purpose {
    HW_POSTS_AS_GRAPH,
    HW_POSTS_AS_SHARERS,
    HW_POSTS_AS_CASCADES,
    HW_POSTS_AS_ANYTHING /* for a preview, to which any table with texts or links is posts */
} hw_posts_purpose;

/* Beside a list of sharers, `cascade` names a stored cascade and not a column. */
static inline hw_read_options hw_posts_options_for(const hw_read_options *options,
                                                   hw_posts_purpose purpose) {
    hw_read_options heeded = *options;
    if (purpose == HW_POSTS_AS_SHARERS)
        heeded.cascade = NULL;
    return heeded;
}

/* In all of these, `table` is the input's opened table, or NULL if the input is JSON. */

/* Tells from the start of the file, and consumes nothing. It is an export if a known tool wrote it,
 * if a parameter for posts is given, or if it has posts that point at others. It is not if a
 * parameter for the other kind of file is given, such as `source` or `column`. */
hw_status hw_posts_recognise(const hw_input *input, const hw_table *table,
                             const hw_read_options *options, hw_posts_purpose purpose, bool *found);

/* An edge from each reshared or quoted account to the one that did so. Replies count on request, or
 * if there is nothing else. */
hw_status hw_posts_read_graph(hw_loader *loader, hw_table *table);

/* Everyone who shared, with times and `via`, in scratch. It warns if they shared several messages.
 */
hw_status hw_posts_read_sharers(hw_input *input, hw_table *table, const hw_read_options *options,
                                hw_sharer **sharers, size_t *count);

/* The cascades that importing it would make, with no posts kept. */
hw_status hw_posts_read_cascades(hw_input *input, hw_table *table, const hw_read_options *options,
                                 hw_history **history);

#endif

/* The routes that read stored posts, and what claims and cases share with them. */
#ifndef HW_API_SEARCH_H
#define HW_API_SEARCH_H

#include "api/fields.h"
#include "store/search.h"

extern const char *const hw_post_list_parameters[];
hw_handler hw_api_list_posts, hw_api_get_post;

/* A whole post. It asks the store for the post's imports, and for what it reshares or quotes. */
json_t *hw_json_of_post(hw_session *session, int64_t collection, const hw_stored_post *post);

/* The same for a post that was matched with a claim, with its `match`. */
json_t *hw_json_of_match(hw_searcher *searcher, const hw_claim_post *post);

/* Reads `since` and `until`. A bare date in `until` includes its day. */
hw_status hw_period_read(hw_context *ctx, const hw_fields *fields, hw_post_filter *filter);

/* Whether the text is one link and nothing else. */
bool hw_is_one_link(hw_text text);
/* Whether one of a post's links ends in the post's id, and so is its own address. On a site that we
 * do not know, a column called "url" is imported as a link. */
bool hw_link_names_post(hw_text link, const hw_stored_post *post);
/* Appends the posts that have that address to `at`, and up to `most` that link to it to `linking`.
 */
void hw_find_by_link(hw_searcher *searcher, hw_text address, size_t most, hw_stored_posts *at,
                     hw_stored_posts *linking);
/* Fails with `post_not_found`, which blames `field` unless that is empty. */
hw_status hw_require_post(hw_searcher *searcher, hw_text key, const char *field,
                          const hw_stored_post **post);

#endif

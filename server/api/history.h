/* The routes for posts, imports, single cascades and accounts, and what they share. */
#ifndef HW_API_HISTORY_H
#define HW_API_HISTORY_H

#include "api/change.h"

/* posts.c */
extern const char *const hw_post_parameters[];
hw_handler hw_api_import_posts;

/* imports.c */
extern const char *const hw_import_list_parameters[];
hw_handler hw_api_list_imports, hw_api_undo_import;
json_t *hw_json_of_import(const hw_import_report *report);

/* cascades.c */
extern const char *const hw_cascade_parameters[], *const hw_cascade_list_parameters[];
hw_handler hw_api_list_cascades, hw_api_get_cascade, hw_api_delete_cascade;
json_t *hw_json_of_cascade_summary(const hw_cascade_summary *summary);

/* For each of a cascade's sharers, the address of its post or nothing, in scratch. While the store
 * is down there are none. NULL when out of memory. */
hw_text *hw_api_share_urls(hw_context *ctx, const hw_request *request,
                           const hw_cascade_summary *summary, const hw_sharer *sharers);

/* Reads the parameter `q`. */
hw_status hw_api_search(hw_context *ctx, const hw_request *request, hw_text_search *search);
/* What orders the items of a list that have one rank. It depends on the id alone. */
uint64_t hw_api_tie(hw_text id);

/* accounts.c */
extern const char *const hw_account_list_parameters[];
hw_handler hw_api_list_accounts, hw_api_get_account;

#endif

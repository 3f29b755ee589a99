/* The routes for posts, imports, single cascades and accounts, and what they share. */
#ifndef HW_API_HISTORY_H
#define HW_API_HISTORY_H

#include "api/change.h"
#include "headwater/posts.h"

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

/* Replaces the request's history by what `remove` makes of it without request->item, and replies
 * 204. `remove` is hw_history_undo or hw_history_delete. */
typedef hw_status hw_history_remover(hw_context *ctx, const hw_history *older,
                                     const hw_graph *graph, hw_text item, hw_history **newer);
hw_status hw_api_remove_from_history(hw_context *ctx, hw_request *request,
                                     hw_history_remover *remove);

/* Reads the parameter `q`. */
hw_status hw_api_search(hw_context *ctx, const hw_request *request, hw_text_search *search);
/* What orders the items of a list that have one rank. It depends on the id alone. */
uint64_t hw_api_tie(hw_text id);

/* accounts.c */
extern const char *const hw_account_list_parameters[];
hw_handler hw_api_list_accounts, hw_api_get_account;

#endif

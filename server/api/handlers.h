/* The handlers of the routes whose files have no header of their own. */
#ifndef HW_API_HANDLERS_H
#define HW_API_HANDLERS_H

#include "http/request.h"

/* graphs.c */
hw_handler hw_api_list, hw_api_describe, hw_api_put, hw_api_delete;
/* export.c */
hw_handler hw_api_export_edges, hw_api_export_cascades;
/* patch.c */
hw_handler hw_api_patch;
/* cascades.c */
hw_handler hw_api_add_cascades, hw_api_forget_cascades;

/* erase.c */
extern const char *const hw_erase_parameters[];
hw_handler hw_api_erase_account;

/* detect.c */
hw_handler hw_api_detect;
/* Detects, and writes the answer or else the problem, which ctx->error then holds too. `began` is
 * by hw_clock; `warnings` and `timing` may be NULL. */
hw_status hw_api_answer(hw_context *ctx, const hw_request *request, const hw_query *query,
                        const hw_warnings *warnings, double began, hw_buffer *out,
                        hw_timing *timing);
/* methods.c */
hw_handler hw_api_methods;
/* batch.c */
hw_handler hw_api_batch;

/* simulate.c */
hw_handler hw_api_simulate;
/* evaluate.c */
hw_handler hw_api_evaluate;

/* operations.c */
hw_handler hw_api_health, hw_api_ready, hw_api_metrics;
/* assets.c */
hw_handler hw_api_asset;

#endif

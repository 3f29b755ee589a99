/* The routes of jobs, and what the handlers that start one share. */
#ifndef HW_API_JOBS_H
#define HW_API_JOBS_H

#include "http/request.h"

hw_handler hw_api_list_jobs, hw_api_get_job, hw_api_stop_job;
extern const char *const hw_job_list_parameters[];

/* Records a job on that version of the request's graph, and makes the empty `reply` its 202. After
 * HW_OK, hw_api_end_job must follow. */
hw_status hw_api_start_job(hw_context *ctx, const hw_request *request, hw_job_kind kind,
                           uint64_t version, hw_reply *reply, hw_job **job);
/* For a handler in the write lane that has read its body and is about to change the graph. Accepts
 * the write, and returns when every write that was accepted before it has ended (turns.h).
 *
 * If `job` is not NULL and the client prefers it, this replies 202 before it waits. The rest of the
 * handler is then the job `*job`, whose result is the handler's reply; request->state and the
 * context's callbacks are taken over for that. */
hw_status hw_api_take_turn(hw_context *ctx, hw_request *request, const char **job);
/* Ends the job with the JSON `result` or, if `error` is not NULL, with that problem and its HTTP
 * `status`. An error of HW_ERR_CANCELLED cancels it. */
void hw_api_end_job(const hw_service *service, hw_job *job, hw_text result, const hw_error *error,
                    unsigned status);

#endif

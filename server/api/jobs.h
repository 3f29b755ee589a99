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
/* For a handler in the write lane: replies 202 at once, and makes the rest of the handler a job,
 * whose result is the handler's reply. It takes over request->state and the context's callbacks. */
hw_status hw_api_continue_as_job(hw_context *ctx, hw_request *request, const char **id);
/* Ends the job with the JSON `result` or, if `error` is not NULL, with that problem and its HTTP
 * `status`. An error of HW_ERR_CANCELLED cancels it. */
void hw_api_end_job(const hw_service *service, hw_job *job, hw_text result, const hw_error *error,
                    unsigned status);

#endif

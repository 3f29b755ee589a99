/* The HTTP side of the daemon. All of it belongs to the loop's thread. */
#ifndef HW_HTTP_SERVER_H
#define HW_HTTP_SERVER_H

#include "service.h"

typedef struct hw_http hw_http;

/* Reads the keys and listens. Requests are served once the loop runs. `*http` is set, for
 * hw_http_close, even after a failure. */
hw_status hw_http_open(hw_context *ctx, uv_loop_t *loop, hw_service *service, hw_http **http);
/* Logs the address. */
void hw_http_announce(const hw_http *http);
/* Keeps the old keys if the new ones cannot be read. */
void hw_http_reload_keys(hw_http *http);

void hw_http_stop_accepting(hw_http *http);
/* Stops the work of every request under way, and drops clients that are still sending or reading.
 */
void hw_http_cancel_all(hw_http *http);
size_t hw_http_requests(const hw_http *http);
/* Once no request is left. It is freed as the loop runs on. Accepts NULL. */
void hw_http_close(hw_http *http);

#endif

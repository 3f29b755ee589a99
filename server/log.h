/* One line an event on standard error, as text or JSON. Any thread may log. */
#ifndef HW_SERVER_LOG_H
#define HW_SERVER_LOG_H

#include <stdbool.h>
#include <stddef.h>

#include "headwater/status.h"

typedef enum hw_log_level {
    HW_LOG_DEBUG,
    HW_LOG_INFO,
    HW_LOG_WARN,
    HW_LOG_ERROR
} hw_log_level;

/* Indexed by the enumeration, and NULL-terminated. */
extern const char *const hw_log_level_names[];

/* Before any other thread starts. */
void hw_log_configure(hw_log_level level, bool json);

/* The message is escaped, so users' text cannot forge a line. */
void hw_log(hw_log_level level, const char *format, ...) HW_PRINTF(2, 3);

typedef struct hw_log_field {
    const char *name, *value;
    bool number;
} hw_log_field;

/* A fixed message followed by named values, escaped likewise. */
void hw_log_event(hw_log_level level, const char *message, const hw_log_field *fields,
                  size_t count);
bool hw_log_enabled(hw_log_level level);

#endif

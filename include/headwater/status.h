/* How the core reports: a status to branch on, an error for a person, and warnings. */
#ifndef HEADWATER_STATUS_H
#define HEADWATER_STATUS_H

#include <stdint.h>

#define HW_PRINTF(string, first) __attribute__((format(printf, string, first)))

typedef enum hw_status {
    HW_OK = 0,
    HW_ERR_INVALID,       /* a request or parameter is malformed */
    HW_ERR_UNPROCESSABLE, /* well formed, but its content cannot be used */
    HW_ERR_UNSUPPORTED,   /* a format that is recognised and not read */
    HW_ERR_TOO_LARGE,     /* past a stated limit */
    HW_ERR_NOT_FOUND,
    HW_ERR_CONFLICT,
    HW_ERR_PRECONDITION,
    HW_ERR_MEMORY,
    HW_ERR_CANCELLED,
    HW_ERR_DEADLINE,
    HW_ERR_CORRUPT, /* stored bytes fail their checks */
    HW_ERR_FULL,    /* no room on the disk */
    HW_ERR_UNAVAILABLE,
    HW_ERR_INTERNAL
} hw_status;

typedef struct hw_error {
    hw_status status;
    const char *code; /* stable snake_case, in static storage */
    char detail[640]; /* names the cause and says what to do */
    char field[96];   /* the field or parameter to blame, or empty */
    uint64_t line;    /* the 1-based line to blame, or 0 */
} hw_error;

/* Returns from the calling function unless `call` gives HW_OK. For functions with nothing to free.
 */
#define HW_TRY(call)                                                                               \
    do {                                                                                           \
        hw_status hw_try_status = (call);                                                          \
        if (hw_try_status != HW_OK)                                                                \
            return hw_try_status;                                                                  \
    } while (0)

enum {
    HW_MAX_WARNINGS = 16
};

typedef struct hw_warning {
    char code[40];
    char message[400];
} hw_warning;

/* Fixed in size, so that warning never fails. Setting `count` to 0 initialises it. */
typedef struct hw_warnings {
    uint32_t count;
    hw_warning items[HW_MAX_WARNINGS];
} hw_warnings;

/* Adds a warning, unless the list already has one with that code. */
void hw_warn(hw_warnings *warnings, const char *code, const char *format, ...) HW_PRINTF(3, 4);
/* The same for each of `more`, which may be NULL. */
void hw_warn_all(hw_warnings *warnings, const hw_warnings *more);

#endif

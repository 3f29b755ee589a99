/* How a file would be read, with nothing stored. */
#ifndef HW_API_PREVIEW_H
#define HW_API_PREVIEW_H

#include "http/request.h"

extern const char *const hw_preview_parameters[];

hw_handler hw_api_preview;

#endif

#ifndef HW_API_ROUTES_H
#define HW_API_ROUTES_H

#include "http/request.h"

/* Ends with a NULL path. */
extern const hw_route hw_routes[];

#endif

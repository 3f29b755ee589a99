#ifndef HW_API_ROUTES_H
#define HW_API_ROUTES_H

#include "http/request.h"

/* Ends with a NULL path. */
extern const hw_route hw_routes[];

/* The row with that method and that path, as the table spells it. There must be one. */
const hw_route *hw_route_find(const char *method, const char *path);

#endif

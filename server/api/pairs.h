/* The route that counts pairs of accounts which share together. */
#ifndef HW_API_PAIRS_H
#define HW_API_PAIRS_H

#include "http/request.h"

extern const char *const hw_pair_list_parameters[];
hw_handler hw_api_list_pairs;

#endif

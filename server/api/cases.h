/* The routes of saved cases. */
#ifndef HW_API_CASES_H
#define HW_API_CASES_H

#include "http/request.h"

hw_handler hw_api_save_case, hw_api_list_cases, hw_api_get_case, hw_api_edit_case,
    hw_api_delete_case;
extern const char *const hw_case_parameters[], *const hw_case_list_parameters[];

#endif

/* The JSON that simulation and evaluation have in common. */
#ifndef HW_API_SPREAD_H
#define HW_API_SPREAD_H

#include "api/fields.h"
#include "headwater/spread.h"

/* Reads the fields of the model, the sizes and `seed` over the defaults in `simulation`. */
hw_status hw_spread_fields(hw_context *ctx, const hw_fields *fields, hw_simulation *simulation);

hw_status hw_report_write(hw_context *ctx, hw_buffer *out, const hw_evaluation *evaluation,
                          const hw_report *report);

#endif

/* The checks that the options of every reader share. */
#include "formats/text/names.h"
#include "headwater/formats.h"

hw_status hw_option_refuse(hw_context *ctx, const char *name, const char *value,
                           const char *allowed) {
    return hw_fail_field(ctx, HW_ERR_INVALID, "invalid_parameter", name,
                         "%s must be %s, not \"%.80s\".", name, allowed, value);
}

hw_status hw_option_flag(hw_context *ctx, const char *name, const char *value, bool *flag) {
    int truth = value ? hw_cell_truth(hw_text_of(value)) : 0;
    *flag = truth == 1;
    return truth < 0 ? hw_option_refuse(ctx, name, value, "true or false") : HW_OK;
}

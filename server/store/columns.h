/* Values that more than one table keeps. */
#ifndef HW_SERVER_STORE_COLUMNS_H
#define HW_SERVER_STORE_COLUMNS_H

#include "store/driver.h"
#include "store/store.h"

/* Copies a text column, cut to fit. */
void hw_column_copy(hw_value column, char *string, size_t capacity);
/* Copies a text column into scratch. */
hw_status hw_column_keep(hw_context *ctx, hw_value column, hw_text *text);

/* A random id for a job or a case. */
hw_status hw_row_id_create(hw_context *ctx, char id[HW_ROW_ID_LENGTH + 1]);
/* Whether it has only an id's characters. PostgreSQL would refuse text that is not UTF-8. */
bool hw_row_id_is_valid(const char *id);

#endif

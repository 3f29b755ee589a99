/* One sheet of a workbook as comma-separated text, in which line n is the sheet's row n. Every
 * reader of tables thereby reads workbooks too. */
#ifndef HW_FORMATS_SHEET_H
#define HW_FORMATS_SHEET_H

#include "formats/archive/workbook.h"

typedef struct hw_sheet hw_sheet;

/* The archive and the workbook must outlast it. Close it after a failure too. */
hw_status hw_sheet_open(hw_context *ctx, hw_zip *zip, const hw_workbook *book, uint32_t number,
                        hw_sheet **sheet);
/* Accepts NULL. */
void hw_sheet_close(hw_sheet *sheet);
/* Before anything has been read from its source. */
bool hw_sheet_is_empty(const hw_sheet *sheet);
hw_source hw_sheet_source(hw_sheet *sheet);

#endif

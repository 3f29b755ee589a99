/* An Excel workbook (xlsx; ECMA-376, part 1): the parts that every sheet depends on. */
#ifndef HW_FORMATS_WORKBOOK_H
#define HW_FORMATS_WORKBOOK_H

#include "formats/archive/cells.h"
#include "formats/archive/zip.h"

typedef struct hw_workbook_sheet {
    uint32_t file; /* in the archive */
    bool hidden;
} hw_workbook_sheet;

/* Start zeroed. */
typedef struct hw_workbook {
    hw_ids sheet_names;
    hw_workbook_sheet *sheets; /* numbered as their names are */
    bool from_1904;
    hw_buffer strings; /* the shared strings, end to end */
    size_t *string_ends, string_count;
    hw_cell_style *styles;
    size_t style_count;
    size_t sheet_capacity, string_capacity, style_capacity;
} hw_workbook;

bool hw_zip_is_workbook(const hw_zip *zip);
/* Close it after a failure too. */
hw_status hw_workbook_open(hw_context *ctx, hw_zip *zip, hw_workbook *book);
void hw_workbook_close(hw_workbook *book);
hw_text hw_workbook_string(const hw_workbook *book, size_t index);

#endif

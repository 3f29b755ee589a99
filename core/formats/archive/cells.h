/* A workbook's cells as CSV. A sheet holds dates as numbers, and only their format tells so. */
#ifndef HW_FORMATS_CELLS_H
#define HW_FORMATS_CELLS_H

#include "headwater/text.h"

typedef enum hw_cell_style {
    HW_CELL_NUMBER,
    HW_CELL_PERCENT,
    HW_CELL_DATE,
    HW_CELL_DATE_AND_CLOCK,
    HW_CELL_CLOCK,
    HW_CELL_DURATION
} hw_cell_style;

/* Of a built-in number format, and of one that is spelled out, as in "dd/mm/yyyy". */
hw_cell_style hw_cell_style_of_id(uint64_t id);
hw_cell_style hw_cell_style_of_code(hw_text code);

/* In quotes, with a space for each line break, so that a row of the sheet is one line. */
void hw_cell_write_text(hw_buffer *out, hw_text text);
/* `held` is the number as the sheet has it. Days count from 1900, or from 1904. */
void hw_cell_write_number(hw_buffer *out, hw_text held, hw_cell_style style, bool from_1904);

#endif

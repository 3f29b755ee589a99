/* What a reader tells a preview of the choices that it made. Each does nothing unless the options
 * have `notes`. A failed allocation shows in the notes' buffers. */
#ifndef HW_FORMATS_NOTES_H
#define HW_FORMATS_NOTES_H

#include "formats/text/row.h"
#include "headwater/formats.h"

/* `format` is in static storage. */
void hw_note_format(const hw_read_options *options, const char *format);
void hw_note_sheet(const hw_read_options *options, hw_text name);
void hw_note_heading(const hw_read_options *options, hw_text heading);
/* All of a table's, in place of any noted before: the numbers up to `width` if `header` is NULL. */
void hw_note_headings(const hw_read_options *options, const hw_row *header, size_t width);
void hw_note_edge(const hw_read_options *options, hw_text sender, hw_text receiver);
/* That what the parameter `role` would choose was read from `heading`. */
void hw_note_choice(const hw_read_options *options, const char *role, hw_text heading);
/* The same for a column of a table, unless it is HW_NO_COLUMN. `header` may be NULL. */
void hw_note_column(const hw_read_options *options, const char *role, const hw_row *header,
                    size_t column);

#endif

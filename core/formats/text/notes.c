#include "formats/text/notes.h"

#include <stdio.h>

enum {
    MOST_HEADINGS = 1000,
    NUMBER_BYTES = 24
};

static void append(hw_buffer *list, hw_text item) {
    hw_buffer_append(list, item.data, item.length);
    hw_buffer_append(list, "", 1);
}

/* What a user would give to choose this column. */
static hw_text name_column(const hw_row *header, size_t column, char number[NUMBER_BYTES]) {
    if (header && hw_row_cell(header, column).length)
        return header->cells[column];
    snprintf(number, NUMBER_BYTES, "%zu", column + 1);
    return hw_text_of(number);
}

void hw_note_format(const hw_read_options *options, const char *format) {
    if (options->notes)
        options->notes->format = format;
}

void hw_note_sheet(const hw_read_options *options, hw_text name) {
    if (options->notes)
        append(&options->notes->sheets, name);
}

void hw_note_heading(const hw_read_options *options, hw_text heading) {
    if (options->notes)
        append(&options->notes->headings, heading);
}

void hw_note_headings(const hw_read_options *options, const hw_row *header, size_t width) {
    char number[NUMBER_BYTES];
    if (!options->notes)
        return;
    options->notes->headings.length = 0;
    for (size_t i = 0; i < (header ? header->count : width) && i < MOST_HEADINGS; i++)
        hw_note_heading(options, name_column(header, i, number));
}

void hw_note_edge(const hw_read_options *options, hw_text sender, hw_text receiver) {
    if (!options->notes)
        return;
    append(&options->notes->edges, sender);
    append(&options->notes->edges, receiver);
}

void hw_note_choice(const hw_read_options *options, const char *role, hw_text heading) {
    if (!options->notes)
        return;
    append(&options->notes->columns, hw_text_of(role));
    append(&options->notes->columns, heading);
}

void hw_note_column(const hw_read_options *options, const char *role, const hw_row *header,
                    size_t column) {
    char number[NUMBER_BYTES];
    if (options->notes && column != HW_NO_COLUMN)
        hw_note_choice(options, role, name_column(header, column, number));
}

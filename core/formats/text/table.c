#include "formats/text/table.h"

#include <inttypes.h>
#include <stdio.h>

#include "formats/text/comments.h"
#include "formats/text/names.h"
#include "formats/text/number.h"

static hw_status parse_delimiter(hw_context *ctx, const char *text, char *delimiter) {
    static const char named[] = {0,         '\t',      '\t',           ',', ';', '|',
                                 HW_SPACES, HW_SPACES, HW_NO_DELIMITER};
    int rank =
        hw_name_rank(hw_text_of(text), "auto tab t comma semicolon pipe space whitespace none");
    if (text[0] && !text[1] && !hw_is_letter(*text) && !hw_is_digit(*text) && *text != '"' &&
        (*text == '\t' || (*text >= ' ' && *text <= '~')))
        *delimiter = *text;
    else if (rank >= 0)
        *delimiter = named[rank];
    else
        return hw_option_refuse(
            ctx, "delimiter", text,
            "one punctuation mark, or comma, semicolon, tab, pipe, space or none");
    return HW_OK;
}

static hw_status skip_lines(hw_input *input, const char *how_many) {
    uint64_t count = 0;
    if (how_many && !hw_number_integer(hw_text_of(how_many), &count))
        return hw_option_refuse(input->ctx, "skip_rows", how_many, "a whole number of lines");
    for (hw_text line = {"", 0}; count && line.data; count--)
        HW_TRY(hw_input_line(input, &line));
    return HW_OK;
}

hw_status hw_table_open(hw_input *input, const hw_read_options *options, char fallback,
                        hw_table *table) {
    *table = (hw_table){.input = input};
    char delimiter = 0;
    if (options->delimiter)
        HW_TRY(parse_delimiter(input->ctx, options->delimiter, &delimiter));
    if (input->is_sheet)
        delimiter = ',';
    int header = options->header
                     ? hw_name_rank(hw_text_of(options->header), "auto true yes 1 false no 0")
                     : 0;
    if (header < 0)
        return hw_option_refuse(input->ctx, "header", options->header, "true or false");
    table->header_stated = header > 0;
    table->has_header = header > 0 && header < 4;
    HW_TRY(skip_lines(input, options->skip_rows));
    const char *at = input->at; /* Excel's own way to name the delimiter */
    if (hw_text_starts(hw_input_window(input), "sep=") && strchr(HW_DELIMITERS, at[4]) &&
        at[5] == '\n') {
        delimiter = (char)(delimiter ? delimiter : at[4]);
        HW_TRY(skip_lines(input, "1"));
    }
    return hw_table_sample(table, delimiter, fallback);
}

void hw_table_close(hw_table *table) {
    hw_free(table->splitter.row.cells);
    hw_free(table->sample_text);
    hw_free(table->sample_cells);
}

static hw_status skip_comment(hw_table *table) {
    hw_input *input = table->input;
    hw_text line;
    HW_TRY(hw_input_line(input, &line));
    if (!table->numeric && table->sample_count && input->line > table->sample[0].line &&
        line.length > 1 && hw_is_letter(line.data[1]))
        hw_warn(input->warnings, "skipped_rows",
                "Line %" PRIu64 ", \"%.*s\", and any like it were skipped as comments. Put an id "
                "that starts with # or %% in double quotes.",
                input->line - 1, HW_QUOTE(line));
    return HW_OK;
}

hw_status hw_table_next(hw_table *table, const hw_row **row) {
    hw_input *input = table->input;
    hw_splitter *splitter = &table->splitter;
    *row = NULL;
    while (input->at < input->end || !input->finished) {
        input->at = hw_row_skip_blanks(input->at, table->splitter.delimiter);
        if (hw_is_comment(input->at, table->splitter.delimiter, table->numeric) &&
            (input->finished || rawmemchr(input->at, '\n') != input->end)) {
            HW_TRY(skip_comment(table));
            continue;
        }
        HW_TRY(hw_row_split(input->ctx, splitter, input->at, input->end, input->finished));
        if (!splitter->next && input->finished)
            return hw_fail_line(input->ctx, HW_ERR_UNPROCESSABLE, "invalid_row", input->line,
                                "A quote opened on line %" PRIu64 " is never closed. Close it, or "
                                "check that the whole file was sent.",
                                input->line);
        if (!splitter->next) {
            HW_TRY(hw_input_fill(input));
            continue;
        }
        splitter->row.line = input->line;
        input->line += 1 + splitter->breaks;
        input->at = splitter->next;
        if (splitter->row.count) {
            *row = &splitter->row;
            break;
        }
    }
    return HW_OK;
}

hw_status hw_table_skip(hw_table *table, size_t titles, bool header) {
    if (titles)
        hw_warn(table->input->warnings, "skipped_rows",
                "The rows above line %" PRIu64 ", from \"%.*s\" on, were skipped as a title.",
                table->sample[titles].line, HW_QUOTE(table->sample[0].cells[0]));
    const hw_row *row;
    for (size_t i = 0; i < (header ? titles + 1 : titles); i++)
        HW_TRY(hw_table_next(table, &row));
    return HW_OK;
}

size_t hw_row_find(const hw_row *header, const char *names) {
    size_t column = HW_NO_COLUMN;
    int best = -1;
    for (size_t i = 0; i < header->count; i++) {
        int rank = hw_name_rank(header->cells[i], names);
        if (rank >= 0 && (best < 0 || rank < best)) {
            best = rank;
            column = i;
        }
    }
    return column;
}

size_t hw_row_choose(const hw_row *header, const char *choice) {
    uint64_t number;
    if (hw_number_integer(hw_text_of(choice), &number))
        return number ? number - 1 : HW_NO_COLUMN;
    size_t column = HW_NO_COLUMN;
    for (size_t i = 0; header && i < header->count; i++) {
        if (hw_text_is(header->cells[i], choice))
            return i;
        if (column == HW_NO_COLUMN && hw_name_matches(header->cells[i], choice))
            column = i;
    }
    return column;
}

hw_status hw_row_require(hw_context *ctx, const hw_row *header, const char *parameter,
                         const char *choice, size_t *column) {
    *column = hw_row_choose(header, choice);
    if (*column != HW_NO_COLUMN && (!header || *column < header->width))
        return HW_OK;
    char names[300] = "";
    for (size_t i = 0, used = 0; header && i < header->count && used < sizeof names; i++)
        used += (size_t)snprintf(names + used, sizeof names - used, "%s\"%.*s\"",
                                 i ? ", " : " The first row has ", HW_QUOTE(header->cells[i]));
    return hw_fail_field(ctx, HW_ERR_UNPROCESSABLE, "unknown_column", parameter,
                         "There is no column \"%.80s\". Set %s= to a name in the header or to a "
                         "number from 1.%s%s",
                         choice, parameter, names, *names ? "." : "");
}

bool hw_row_equal(const hw_row *one, const hw_row *other) {
    if (one->count != other->count)
        return false;
    for (size_t i = 0; i < one->count; i++)
        if (one->cells[i].length != other->cells[i].length ||
            memcmp(one->cells[i].data, other->cells[i].data, one->cells[i].length) != 0)
            return false;
    return true;
}

/* Each delimiter is tried on a copy of the first lines, and the one that divides most rows wins. */
#include "formats/text/comments.h"
#include "formats/text/names.h"
#include "formats/text/number.h"
#include "formats/text/table.h"

static const char candidates[] = HW_DELIMITERS;

static void note_comment(hw_table *table, const char *at, const char *stop) {
    while (hw_is_comment_mark(at))
        at++;
    if (table->comment_count == HW_SAMPLE_COMMENTS)
        table->comment_count--;
    table->comments[table->comment_count++] = hw_text_trim((hw_text){at, (size_t)(stop - at)});
}

static hw_status note_row(hw_table *table, size_t *cells) {
    const hw_row *row = &table->splitter.row;
    HW_TRY(hw_reserve(table->input->ctx, &table->sample_cells, &table->sample_capacity,
                      *cells + row->count, sizeof *row->cells));
    memcpy(table->sample_cells + *cells, row->cells, row->count * sizeof *row->cells);
    *cells += row->count;
    table->sample[table->sample_count++] = *row;
    return HW_OK;
}

static hw_status take_sample(hw_table *table, char delimiter) {
    const hw_input *input = table->input;
    hw_splitter *splitter = &table->splitter;
    size_t length = hw_input_window(input).length, cells = 0;
    char *at = memcpy(table->sample_text, input->at, length + HW_INPUT_PADDING), *end = at + length;
    splitter->delimiter = delimiter;
    table->sample_count = table->comment_count = 0;
    for (uint64_t line = input->line; at && at < end && table->sample_count < HW_SAMPLE_ROWS;
         line++) {
        at = hw_row_skip_blanks(at, table->splitter.delimiter);
        if (hw_is_comment(at, table->splitter.delimiter, table->numeric)) {
            char *stop = rawmemchr(at, '\n');
            if (!table->sample_count)
                note_comment(table, at, stop);
            at = stop + 1;
            continue;
        }
        splitter->row.line = line;
        HW_TRY(hw_row_split(input->ctx, splitter, at, end, input->finished));
        at = splitter->next;
        line += splitter->breaks;
        if (at && splitter->row.count)
            HW_TRY(note_row(table, &cells));
    }
    table->sampled_all = at && at >= end && input->finished;
    cells = 0;
    for (size_t i = 0; i < table->sample_count; cells += table->sample[i++].count)
        table->sample[i].cells = table->sample_cells + cells;
    return HW_OK;
}

/* What a sample looks like under one delimiter. Most count rows of two cells or more. */
typedef struct fit {
    size_t rows, divided;
    size_t trailing;  /* rows of one cell, and a delimiter after it */
    size_t clean;     /* no other delimiter lies in the first two cells, save as punctuation */
    size_t numeric;   /* the first two cells are numbers */
    size_t fractions; /* the second and last cell is a number below 1 */
    size_t weighted;  /* the first two cells are clean and the third is a number */
    size_t regular;   /* as wide as the last row */
    size_t tall;      /* a quoted cell has a line break */
} fit;

static bool is_clean(hw_text cell) {
    for (size_t i = 0; i < cell.length; i++)
        if (memchr(candidates, cell.data[i], sizeof candidates - 1) &&
            (i + 1 == cell.length || cell.data[i + 1] != ' '))
            return false;
    return true;
}

/* It may be a comment or start with a hashtag, so it has a say only if all rows are like it. */
static bool is_marked(const hw_row *row) {
    return !row->quoted && hw_is_comment_mark(row->cells[0].data);
}

static bool is_tall(const hw_row *row) {
    for (size_t i = 0; i < row->count; i++)
        if (memchr(row->cells[i].data, '\n', row->cells[i].length))
            return true;
    return false;
}

static hw_status try_delimiter(hw_table *table, char delimiter, fit *found) {
    HW_TRY(take_sample(table, delimiter));
    *found = (fit){0};
    bool all_marked = true;
    for (size_t i = 0; i < table->sample_count; i++)
        all_marked = all_marked && is_marked(&table->sample[i]);
    for (const hw_row *row = table->sample; row < table->sample + table->sample_count; row++) {
        if (is_marked(row) && !all_marked)
            continue;
        found->rows++;
        found->trailing += row->count == 1 && row->width > 1;
        if (row->count < 2)
            continue;
        double value;
        bool clean = is_clean(row->cells[0]) && is_clean(row->cells[1]);
        found->divided++;
        found->regular += row->width == table->sample[table->sample_count - 1].width;
        found->tall += is_tall(row);
        found->clean += clean;
        found->numeric +=
            hw_number_parse(row->cells[0], &value) && hw_number_parse(row->cells[1], &value);
        found->fractions +=
            row->count == 2 && hw_number_parse(row->cells[1], &value) && value > 0 && value < 1;
        found->weighted += clean && row->count > 2 &&
                           (hw_number_any(row->cells[2]) || hw_text_starts(row->cells[2], "{"));
    }
    return HW_OK;
}

/* Spaces are the last resort, since names have them. But "1 2<tab>5" and "a b 0,5" need them. */
static bool prefer_spaces(fit spaces, fit best, char delimiter) {
    if (spaces.divided < best.divided)
        return false;
    if (best.divided * 2 <= best.rows && best.divided < spaces.divided)
        return true;
    if (spaces.numeric > best.numeric && spaces.numeric * 2 > spaces.rows)
        return true;
    return (delimiter == ',' || delimiter == '\t') && !best.weighted && spaces.weighted &&
           spaces.weighted + 1 >= spaces.rows && (delimiter == ',' || best.fractions == best.rows);
}

/* Under a wrong delimiter the quotes round a text are not seen, so each of its lines is a row, and
 * may well be divided. Quoted line breaks in rows of one width, but for a title, are no accident.
 */
static bool is_proven(fit found) {
    size_t irregular = found.rows - found.regular;
    return found.tall && found.regular > irregular &&
           (irregular <= 2 || irregular * 10 <= found.rows);
}

/* But a semicolon beside a quote can fake one. It is not believed against a delimiter that gives
 * every row, the header too, one width. */
static bool outweighs(fit one, fit other) {
    bool flawless = other.rows > 1 && other.regular == other.rows;
    return is_proven(one) && !is_proven(other) && (one.regular == one.rows || !flawless);
}

static bool is_better(fit found, fit best) {
    if (outweighs(found, best) || outweighs(best, found))
        return outweighs(found, best);
    return found.divided > best.divided ||
           (found.divided == best.divided && found.clean > best.clean);
}

static hw_status sniff(hw_table *table, char fallback, char *delimiter) {
    hw_text window = hw_input_window(table->input);
    fit best = {0}, found;
    *delimiter = fallback;
    for (const char *candidate = candidates; *candidate; candidate++) {
        if (!memchr(window.data, *candidate, window.length))
            continue;
        HW_TRY(try_delimiter(table, *candidate, &found));
        if (is_better(found, best)) {
            best = found;
            *delimiter = *candidate;
        }
        if (!best.divided && fallback == HW_NO_DELIMITER && found.trailing * 2 >= found.rows &&
            found.trailing)
            *delimiter = *candidate;
    }
    if (fallback == HW_SPACES && best.divided && !is_proven(best)) {
        HW_TRY(try_delimiter(table, HW_SPACES, &found));
        if (prefer_spaces(found, best, *delimiter))
            *delimiter = HW_SPACES;
    }
    return HW_OK;
}

/* Samples ever more of the file until it has a few rows, since comments or cells may be long. */
hw_status hw_table_sample(hw_table *table, char stated, char fallback) {
    hw_input *input = table->input;
    for (;;) {
        size_t length = hw_input_window(input).length;
        hw_free(table->sample_text);
        table->sample_text = hw_alloc(input->ctx, length + HW_INPUT_PADDING, 1);
        if (!table->sample_text)
            return HW_ERR_MEMORY;
        char delimiter = stated;
        if (!stated)
            HW_TRY(sniff(table, fallback, &delimiter));
        fit found;
        HW_TRY(try_delimiter(table, delimiter, &found));
        if (input->finished || table->sample_count >= 20 ||
            (table->sample_count && length > HW_MAX_LINE_BYTES)) {
            table->numeric = found.numeric && found.numeric == found.rows;
            return table->numeric ? take_sample(table, delimiter) : HW_OK;
        }
        do
            HW_TRY(hw_input_fill(input));
        while (!input->finished && hw_input_window(input).length <= HW_MAX_LINE_BYTES &&
               hw_input_window(input).length < 4 * length);
    }
}

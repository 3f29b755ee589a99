#include "formats/archive/unpack.h"

#include <stdio.h>
#include <strings.h>

#include "formats/archive/sheet.h"
#include "formats/text/names.h"
#include "formats/text/notes.h"
#include "formats/text/number.h"
#include "formats/text/signature.h"

enum {
    MOST_EMPTY_SHEETS = 16 /* passed over in looking for one with rows */
};

struct hw_unpacker {
    hw_zip zip;
    hw_workbook book;
    hw_sheet *sheet;
    hw_ids data_files; /* their names */
};

typedef struct name_list {
    char text[240];
} name_list;

static name_list list_names(const hw_ids *names) {
    name_list list = {""};
    size_t used = 0;
    for (uint32_t i = 0; i < names->count; i++) {
        if (used + sizeof ", \"\" and more" + 80 > sizeof list.text) {
            snprintf(list.text + used, sizeof list.text - used, " and more");
            break;
        }
        used += (size_t)snprintf(list.text + used, sizeof list.text - used, "%s\"%.*s\"",
                                 i ? ", " : "", HW_QUOTE(hw_ids_text(names, i)));
    }
    return list;
}

static hw_text after_last(hw_text text, char mark) {
    const char *found = memrchr(text.data, mark, text.length);
    return found ? (hw_text){found + 1, text.length - (size_t)(found + 1 - text.data)} : text;
}

/* By name, else by name without folders or regard to case, else by number. */
static hw_status choose(hw_context *ctx, const hw_ids *names, const char *choice, const char *what,
                        uint32_t *chosen) {
    uint64_t number;
    *chosen = hw_ids_find(names, hw_text_of(choice));
    for (uint32_t i = 0; i < names->count && *chosen == HW_NO_NODE; i++)
        if (hw_name_matches(after_last(hw_ids_text(names, i), '/'), choice))
            *chosen = i;
    if (*chosen == HW_NO_NODE && hw_number_integer(hw_text_of(choice), &number) && number >= 1 &&
        number <= names->count)
        *chosen = (uint32_t)number - 1;
    if (*chosen != HW_NO_NODE)
        return HW_OK;
    return hw_fail_field(
        ctx, HW_ERR_INVALID, "invalid_parameter", "sheet",
        "There is no %s \"%.80s\". Set sheet= to a number from 1, or to one of %s.", what, choice,
        list_names(names).text);
}

static void note_names(const hw_read_options *options, const hw_ids *names) {
    for (uint32_t i = 0; i < names->count; i++)
        hw_note_sheet(options, hw_ids_text(names, i));
}

/* The one called Edges, as NodeXL's and Gephi's are, or else the first that shows any rows. */
static hw_status open_usual_sheet(hw_context *ctx, hw_unpacker *from, uint32_t *number) {
    const hw_workbook *book = &from->book;
    for (*number = 0; *number < book->sheet_names.count; ++*number)
        if (hw_name_matches(hw_ids_text(&book->sheet_names, *number), "edges"))
            return hw_sheet_open(ctx, &from->zip, book, *number, &from->sheet);
    unsigned tried = 0;
    for (*number = 0; *number < book->sheet_names.count && tried < MOST_EMPTY_SHEETS; ++*number) {
        if (book->sheets[*number].hidden)
            continue;
        tried++;
        HW_TRY(hw_sheet_open(ctx, &from->zip, book, *number, &from->sheet));
        if (!hw_sheet_is_empty(from->sheet))
            return HW_OK;
        hw_sheet_close(from->sheet);
        from->sheet = NULL;
    }
    *number = 0;
    return hw_sheet_open(ctx, &from->zip, book, 0, &from->sheet);
}

static hw_status open_workbook(hw_context *ctx, hw_unpacker *from, const hw_read_options *options,
                               hw_warnings *warnings) {
    const hw_ids *names = &from->book.sheet_names;
    uint32_t number;
    HW_TRY(hw_workbook_open(ctx, &from->zip, &from->book));
    note_names(options, names);
    if (options->sheet) {
        HW_TRY(choose(ctx, names, options->sheet, "sheet", &number));
        HW_TRY(hw_sheet_open(ctx, &from->zip, &from->book, number, &from->sheet));
    } else {
        HW_TRY(open_usual_sheet(ctx, from, &number));
        if (names->count > 1)
            hw_warn(warnings, "sheet_assumed",
                    "The sheet \"%.*s\" was read. Set sheet= to choose among %s.",
                    HW_QUOTE(hw_ids_text(names, number)), list_names(names).text);
    }
    hw_note_choice(options, "sheet", hw_ids_text(names, number));
    return HW_OK;
}

/* Not what an operating system, an author or a platform adds beside the data. */
static bool is_data(hw_text path) {
    hw_text name = after_last(path, '/');
    const char *dot = memchr(name.data, '.', name.length);
    hw_text stem = {name.data, dot ? (size_t)(dot - name.data) : name.length};
    if (!stem.length || memmem(path.data, path.length, "__MACOSX/", 9) ||
        hw_name_rank(stem, "readme license licence copying citation changelog") >= 0)
        return false;
    return !dot ||
           hw_name_rank(after_last(name, '.'),
                        "md html htm css js pdf doc docx rtf bib db ini png jpg jpeg gif svg "
                        "webp tgs mp3 mp4 mov ogg webm") < 0;
}

static hw_status open_data_file(hw_context *ctx, hw_unpacker *from, const hw_read_options *options,
                                hw_source *source) {
    const hw_ids *names = &from->zip.names;
    if (hw_ids_find(names, hw_text_of("[Content_Types].xml")) != HW_NO_NODE)
        return hw_signature_refuse(ctx, "an Office file other than xlsx",
                                   "Save the table as xlsx or CSV and send that.");
    uint32_t chosen = 0;
    for (uint32_t file = 0, added; file < names->count; file++)
        if (is_data(hw_ids_text(names, file)))
            HW_TRY(hw_ids_add(ctx, &from->data_files, hw_ids_text(names, file), &added));
    if (!from->data_files.count)
        return hw_signature_refuse(ctx, "a zip archive with no file of data",
                                   "Send the CSV, JSON or graph file itself.");
    if (from->data_files.count > 1) {
        note_names(options, &from->data_files);
        if (!options->sheet)
            return hw_fail_field(
                ctx, HW_ERR_UNPROCESSABLE, "ambiguous_file", "sheet",
                "The zip archive holds %u files of data: %s. Choose one with sheet=.",
                from->data_files.count, list_names(&from->data_files).text);
        HW_TRY(choose(ctx, &from->data_files, options->sheet, "file", &chosen));
        hw_note_choice(options, "sheet", hw_ids_text(&from->data_files, chosen));
    }
    return hw_zip_file(ctx, &from->zip, hw_ids_find(names, hw_ids_text(&from->data_files, chosen)),
                       source);
}

/* An OpenDocument file is a zip archive too, whose first entry names its type. */
bool hw_starts_as_zip(hw_text start) {
    const size_t first_entry = 100;
    return hw_text_starts(start, "PK\3\4") &&
           !memmem(start.data, start.length < first_entry ? start.length : first_entry,
                   "opendocument", 12);
}

hw_status hw_unpacker_open(hw_context *ctx, hw_source *source, hw_text start,
                           const hw_read_options *options, hw_warnings *warnings,
                           hw_unpacker **unpacker) {
    hw_unpacker *made = *unpacker = hw_alloc_zero(ctx, 1, sizeof *made);
    if (!made)
        return HW_ERR_MEMORY;
    HW_TRY(hw_zip_open(ctx, start, *source, options->max_bytes, &made->zip));
    if (!hw_zip_is_workbook(&made->zip))
        return open_data_file(ctx, made, options, source);
    HW_TRY(open_workbook(ctx, made, options, warnings));
    *source = hw_sheet_source(made->sheet);
    return HW_OK;
}

bool hw_unpacker_gives_sheet(const hw_unpacker *unpacker) {
    return unpacker->sheet != NULL;
}

void hw_unpacker_close(hw_unpacker *unpacker) {
    if (!unpacker)
        return;
    hw_sheet_close(unpacker->sheet);
    hw_workbook_close(&unpacker->book);
    hw_zip_close(&unpacker->zip);
    hw_ids_clear(&unpacker->data_files);
    hw_free(unpacker);
}

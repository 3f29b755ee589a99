#include "formats/archive/workbook.h"

#include <assert.h>
#include <stdio.h>

#include "base/map.h"
#include "formats/archive/part.h"
#include "formats/text/names.h"
#include "formats/text/number.h"
#include "graph/spelling.h"

typedef struct reader {
    hw_zip *zip;
    hw_workbook *book;
    hw_ids relations;      /* the ids of those that lead to worksheets */
    uint32_t *sheet_files; /* numbered as they are */
    size_t file_capacity;
    uint32_t strings_file, styles_file;
    hw_map formats; /* from a number format's id to its hw_cell_style */
    bool in_cell_formats, in_number_formats;
} reader;

static bool ends_with(hw_text text, const char *ending) {
    size_t length = strlen(ending);
    return text.length >= length && memcmp(text.data + text.length - length, ending, length) == 0;
}

/* Parts are named without regard to case. */
static uint32_t find_part(const hw_zip *zip, const char *path) {
    return hw_ids_match(&zip->names, hw_text_of(path));
}

static uint32_t find_target(const hw_zip *zip, hw_text target) {
    char path[128];
    if (hw_text_starts(target, "/"))
        snprintf(path, sizeof path, "%.*s",
                 HW_QUOTE(((hw_text){target.data + 1, target.length - 1})));
    else
        snprintf(path, sizeof path, "xl/%.*s", HW_QUOTE(target));
    return find_part(zip, path);
}

static hw_status open_relation(hw_xml_part *part, const char *name, const char **attributes) {
    reader *from = part->state;
    if (strcmp(name, "Relationship") != 0)
        return HW_OK;
    hw_text type = hw_xml_attribute(attributes, "Type");
    uint32_t file = find_target(from->zip, hw_xml_attribute(attributes, "Target")), relation;
    if (ends_with(type, "/sharedStrings"))
        from->strings_file = file;
    if (ends_with(type, "/styles"))
        from->styles_file = file;
    if (!ends_with(type, "/worksheet") || file == HW_NO_NODE)
        return HW_OK;
    HW_TRY(hw_reserve(part->ctx, &from->sheet_files, &from->file_capacity,
                      (size_t)from->relations.count + 1, sizeof *from->sheet_files));
    HW_TRY(hw_ids_add(part->ctx, &from->relations, hw_xml_attribute(attributes, "Id"), &relation));
    from->sheet_files[relation] = file;
    return HW_OK;
}

static hw_status open_outline(hw_xml_part *part, const char *name, const char **attributes) {
    reader *from = part->state;
    hw_workbook *book = from->book;
    if (strcmp(name, "workbookPr") == 0)
        book->from_1904 |= hw_name_rank(hw_xml_attribute(attributes, "date1904"), "1 true") >= 0;
    uint32_t relation = HW_NO_NODE, sheet;
    for (const char **pair = attributes; *pair && strcmp(name, "sheet") == 0; pair += 2)
        if (strcmp(hw_xml_unprefixed(pair[0]), "id") == 0)
            relation = hw_ids_find(&from->relations, hw_text_of(pair[1]));
    if (relation == HW_NO_NODE)
        return HW_OK;
    HW_TRY(hw_reserve(part->ctx, &book->sheets, &book->sheet_capacity,
                      (size_t)book->sheet_names.count + 1, sizeof *book->sheets));
    HW_TRY(hw_ids_add(part->ctx, &book->sheet_names, hw_xml_attribute(attributes, "name"), &sheet));
    bool hidden = hw_name_rank(hw_xml_attribute(attributes, "state"), "hidden veryhidden") >= 0;
    book->sheets[sheet] = (hw_workbook_sheet){from->sheet_files[relation], hidden};
    return HW_OK;
}

static hw_status open_style(hw_xml_part *part, const char *name, const char **attributes) {
    reader *from = part->state;
    hw_workbook *book = from->book;
    uint64_t format = 0;
    from->in_cell_formats |= strcmp(name, "cellXfs") == 0;
    from->in_number_formats |= strcmp(name, "numFmts") == 0;
    hw_number_integer(hw_xml_attribute(attributes, "numFmtId"), &format);
    if (from->in_number_formats && strcmp(name, "numFmt") == 0) {
        if (from->formats.count == from->formats.room)
            HW_TRY(hw_map_reserve(part->ctx, &from->formats, 2 * from->formats.count + 8));
        hw_map_add(&from->formats, (uint16_t)format,
                   hw_cell_style_of_code(hw_xml_attribute(attributes, "formatCode")));
    }
    if (!from->in_cell_formats || strcmp(name, "xf") != 0)
        return HW_OK;
    HW_TRY(hw_reserve(part->ctx, &book->styles, &book->style_capacity, book->style_count + 1,
                      sizeof *book->styles));
    uint32_t own = hw_map_get(&from->formats, (uint16_t)format);
    book->styles[book->style_count++] =
        own == HW_MAP_ABSENT ? hw_cell_style_of_id(format) : (hw_cell_style)own;
    return HW_OK;
}

static hw_status close_style(hw_xml_part *part, const char *name) {
    reader *from = part->state;
    from->in_cell_formats &= strcmp(name, "cellXfs") != 0;
    from->in_number_formats &= strcmp(name, "numFmts") != 0;
    return HW_OK;
}

static hw_status open_string(hw_xml_part *part, const char *name, const char **attributes) {
    (void)attributes;
    if (strcmp(name, "si") == 0)
        part->text.length = 0;
    return HW_OK;
}

static hw_status close_string(hw_xml_part *part, const char *name) {
    hw_workbook *book = ((reader *)part->state)->book;
    if (strcmp(name, "si") != 0)
        return HW_OK;
    HW_TRY(hw_reserve(part->ctx, &book->string_ends, &book->string_capacity, book->string_count + 1,
                      sizeof *book->string_ends));
    hw_buffer_append(&book->strings, part->text.data, part->text.length);
    book->string_ends[book->string_count++] = book->strings.length;
    return book->strings.failed ? HW_ERR_MEMORY : HW_OK;
}

static hw_status read_parts(hw_context *ctx, reader *from) {
    hw_zip *zip = from->zip;
    HW_TRY(hw_xml_part_read(ctx, zip, find_part(zip, "xl/_rels/workbook.xml.rels"),
                            (hw_xml_part_handlers){open_relation, NULL}, from));
    HW_TRY(hw_xml_part_read(ctx, zip, find_part(zip, "xl/workbook.xml"),
                            (hw_xml_part_handlers){open_outline, NULL}, from));
    if (!from->book->sheet_names.count)
        return hw_zip_damaged(ctx, "it has no worksheet");
    HW_TRY(hw_xml_part_read(ctx, zip, from->styles_file,
                            (hw_xml_part_handlers){open_style, close_style}, from));
    return hw_xml_part_read(ctx, zip, from->strings_file,
                            (hw_xml_part_handlers){open_string, close_string}, from);
}

bool hw_zip_is_workbook(const hw_zip *zip) {
    return find_part(zip, "xl/workbook.xml") != HW_NO_NODE;
}

hw_status hw_workbook_open(hw_context *ctx, hw_zip *zip, hw_workbook *book) {
    *book = (hw_workbook){.strings = {.ctx = ctx}};
    reader from = {.zip = zip, .book = book, .strings_file = HW_NO_NODE, .styles_file = HW_NO_NODE};
    hw_status status = read_parts(ctx, &from);
    hw_ids_clear(&from.relations);
    hw_map_free(&from.formats);
    hw_free(from.sheet_files);
    return status;
}

void hw_workbook_close(hw_workbook *book) {
    hw_ids_clear(&book->sheet_names);
    hw_free(book->sheets);
    hw_free(book->strings.data);
    hw_free(book->string_ends);
    hw_free(book->styles);
}

hw_text hw_workbook_string(const hw_workbook *book, size_t index) {
    assert(index < book->string_count);
    size_t start = index ? book->string_ends[index - 1] : 0, end = book->string_ends[index];
    return end > start ? (hw_text){book->strings.data + start, end - start} : hw_text_of("");
}

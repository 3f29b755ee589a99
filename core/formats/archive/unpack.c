#include "formats/archive/unpack.h"

#include <stdio.h>
#include <strings.h>

#include "formats/archive/sheet.h"
#include "formats/text/names.h"
#include "formats/text/notes.h"
#include "formats/text/number.h"
#include "formats/text/signature.h"

enum {
    MOST_EMPTY_SHEETS = 16, /* passed over in looking for one with rows */
    MOST_MEMBERS = 1000
};

struct hw_unpacker {
    hw_zip zip;
    hw_workbook book;
    hw_sheet *sheet;
    hw_ids data_files; /* their names */
    /* The files of a platform's archive that are read in turn, by their numbers in the zip. */
    uint32_t members[MOST_MEMBERS];
    size_t member_count, next_member;
    hw_source member;
};

/* Where platforms keep the posts in the archives that they give their users. In a name, # stands
 * for any digits. All files that have the `names` are read as one, in that order. */
static const struct {
    const char *sign; /* a file that marks such an archive; if NULL, the first must stand alone */
    const char *names;
} EXPORTS[] = {
    {"tweets.js", "account.js tweets.js tweets-part#.js"}, /* X */
    {"tweet.js", "account.js tweet.js tweet-part#.js"},    /* Twitter, until 2022 */
    {"actor.json", "outbox.json"},                         /* Mastodon */
    {NULL, "result.json"},                                 /* Telegram */
    {NULL, "messages#.html"},
    {NULL, "_chat.txt"}, /* WhatsApp on the iPhone */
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
                        "webp heic tgs mp3 mp4 m4a aac mov ogg opus webm 3gp vcf") < 0;
}

static bool has_name(hw_text path, hw_text pattern) {
    hw_text name = after_last(path, '/');
    size_t at = 0;
    for (size_t i = 0; i < pattern.length; i++) {
        while (pattern.data[i] == '#' && at < name.length && hw_is_digit(name.data[at]))
            at++;
        if (pattern.data[i] != '#' && (at == name.length || name.data[at++] != pattern.data[i]))
            return false;
    }
    return at == name.length;
}

static size_t depth_of(hw_text path) {
    size_t depth = 0;
    for (size_t i = 0; i < path.length; i++)
        depth += path.data[i] == '/';
    return depth;
}

/* Whether the first member is alone: other files of data are attachments, in folders below it. */
static bool stands_alone(const hw_unpacker *from) {
    hw_text first = hw_ids_text(&from->zip.names, from->members[0]);
    for (uint32_t i = 0; i < from->data_files.count; i++) {
        hw_text other = hw_ids_text(&from->data_files, i);
        if (depth_of(other) <= depth_of(first) && hw_text_compare(other, first) != 0)
            return false;
    }
    return true;
}

/* Leaves no members unless the zip is a platform's archive. */
static hw_status find_members(hw_context *ctx, hw_unpacker *from) {
    const hw_ids *files = &from->zip.names;
    for (size_t i = 0; i < sizeof EXPORTS / sizeof *EXPORTS; i++) {
        bool signed_so = false;
        for (const char *names = EXPORTS[i].names; *names;) {
            hw_text pattern = hw_name_next(&names);
            for (uint32_t file = 0; file < files->count; file++) {
                hw_text path = hw_ids_text(files, file);
                signed_so |= EXPORTS[i].sign && has_name(path, hw_text_of(EXPORTS[i].sign));
                if (!has_name(path, pattern))
                    continue;
                if (from->member_count == MOST_MEMBERS)
                    return hw_fail(ctx, HW_ERR_TOO_LARGE, "body_too_large",
                                   "The archive has more than %d files of posts. Send it in parts.",
                                   MOST_MEMBERS);
                from->members[from->member_count++] = file;
            }
        }
        if (from->member_count && (EXPORTS[i].sign ? signed_so : stands_alone(from)))
            return HW_OK;
        from->member_count = 0;
    }
    return HW_OK;
}

/* A line end divides one member from the next. */
static hw_status read_members(hw_context *ctx, void *state, void *into, size_t capacity,
                              size_t *got) {
    hw_unpacker *from = state;
    HW_TRY(from->member.read(ctx, from->member.state, into, capacity, got));
    if (*got || from->next_member == from->member_count)
        return HW_OK;
    *(char *)into = '\n';
    *got = 1;
    return hw_zip_file(ctx, &from->zip, from->members[from->next_member++], &from->member);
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
    if (!options->sheet)
        HW_TRY(find_members(ctx, from));
    if (from->member_count) {
        *source = (hw_source){read_members, from};
        return hw_zip_file(ctx, &from->zip, from->members[from->next_member++], &from->member);
    }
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

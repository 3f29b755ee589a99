#include "formats/text/signature.h"

#include <string.h>

#include "formats/text/names.h"

enum {
    TAR_BLOCK = 512,
    TAR_MAGIC_AT = 257
};

static const char save_sheet[] = "Save the sheet as xlsx or CSV and send that.";
static const char unpack[] = "Unpack it and send the CSV or other file inside, plain or gzipped.";
static const char export_text[] = "Export the data as CSV, or a graph as GraphML, and send that.";
static const char save_in_r[] = "Load it in R, and save the table with write.csv.";

/* `inside`, where there is one, must also occur in the first bytes. */
static const struct {
    const char *magic, *inside, *what, *advice;
} signatures[] = {
    {"PK\3\4", "opendocument", "an OpenDocument file (ods)", save_sheet},
    {"PK\3\4", NULL, "zip three layers deep", unpack},
    {"PK\5\6", NULL, "an empty zip archive", unpack},
    {"\xD0\xCF\x11\xE0", NULL, "an old Office file such as xls, or a workbook with a password",
     save_sheet},
    {"BZh", "1AY&SY", "a bzip2 file", unpack},
    {"\xFD\x37zXZ", NULL, "an xz file", unpack},
    {"\x28\xB5\x2F\xFD", NULL, "a Zstandard file", unpack},
    {"7z\xBC\xAF", NULL, "a 7-Zip archive", unpack},
    {"Rar!\x1A", NULL, "a RAR archive", unpack},
    {"\x1F\x8B", NULL, "gzip three layers deep", unpack},
    {"\x04\x22\x4D\x18", NULL, "an LZ4 file", unpack},
    {"PAR1\x15", NULL, "a Parquet file",
     "Convert it to CSV, as pandas does with read_parquet(\"in.parquet\").to_csv(\"out.csv\", "
     "index=False)."},
    {"ARROW1", "\xFF\xFF", "an Arrow or Feather file",
     "Convert it to CSV, as pandas does with read_feather(\"in.feather\").to_csv(\"out.csv\", "
     "index=False)."},
    {"Obj\x01", "avro", "an Avro file", "Convert it to JSON Lines, as avro-tools tojson does."},
    {"WARC/1.", NULL, "a web archive (WARC)",
     "Send the export of the tool that collected the posts."},
    {"$FL2@(#)", NULL, "an SPSS file", export_text},
    {"<stata_dta>", NULL, "a Stata file", export_text},
    {"\x3A\xA2\x65roots", NULL, "a Bluesky repository (CAR)",
     "Convert its records to JSON Lines, or collect the posts through Bluesky's API."},
    {"\x80\x02\x63", NULL, "a Python pickle", export_text},
    {"\x80\x03\x63", NULL, "a Python pickle", export_text},
    {"\x93NUMPY", NULL, "a NumPy array", export_text},
    {"\x89HDF", NULL, "an HDF5 file", export_text},
    {"\x80\x04\x95", NULL, "a Python pickle", export_text},
    {"\x80\x05\x95", NULL, "a Python pickle", export_text},
    {"RDX2\n", NULL, "an R data file", save_in_r},
    {"RDX3\n", NULL, "an R data file", save_in_r},
    {"MATLAB 5.0 MAT-file", NULL, "a MATLAB file", export_text},
    {"SQLite format 3", NULL, "an SQLite database",
     "Write its table as CSV, as sqlite3 -header -csv FILE 'SELECT * FROM posts' does."},
    {"%PDF-", NULL, "a PDF document", export_text},
    {"{\\rtf", NULL, "a rich text (RTF) document", "Save it as plain text and send that."},
    {"\x89PNG", NULL, "a PNG image", export_text},
    {"\xFF\xD8\xFF", NULL, "a JPEG image", export_text},
    {"version https://git-lfs", NULL, "a Git LFS pointer", "Fetch the file that it stands for."},
};

hw_status hw_signature_refuse(hw_context *ctx, const char *what, const char *advice) {
    return hw_fail(ctx, HW_ERR_UNSUPPORTED, "unsupported_format",
                   "This is %s, which is not read. %s", what, advice);
}

/* Our own CSV exports start so, and their ids may hold any control character. */
static bool starts_with_headings(hw_text start) {
    size_t at = 0, commas = 0;
    while (at < start.length &&
           (hw_is_letter(start.data[at]) || start.data[at] == '_' || start.data[at] == ','))
        commas += start.data[at++] == ',';
    return commas > 1 && at < start.length && (start.data[at] == '\n' || start.data[at] == '\r');
}

/* One line in quotes, in which the file's line ends and quotes are escaped. */
static bool is_json_string(hw_text start) {
    start = hw_text_trim(start);
    if (!hw_text_starts(start, "\"") || memchr(start.data, '\n', start.length) ||
        !memmem(start.data, start.length, "\\n", 2))
        return false;
    for (size_t at = 1; at + 1 < start.length; at++) {
        if (start.data[at] == '"')
            return false;
        at += start.data[at] == '\\';
    }
    return true;
}

/* What HTTP clients make of a file unless they are told to leave it alone. */
static hw_status check_wrapping(hw_context *ctx, hw_text start) {
    static const char form_part[] = "form-data;";
    const char *cause = NULL;
    if (is_json_string(start))
        cause = "one JSON string: the file was quoted as JSON on its way";
    else if (hw_text_starts(start, "--") &&
             memmem(start.data, start.length < TAR_BLOCK ? start.length : TAR_BLOCK, form_part,
                    sizeof form_part - 1))
        cause = "a multipart form, with the file inside it";
    else if (hw_text_is(start, "[object File]") || hw_text_is(start, "[object Blob]"))
        cause = "what JavaScript writes when it turns a File or Blob into text";
    if (!cause)
        return HW_OK;
    return hw_fail_line(
        ctx, HW_ERR_UNPROCESSABLE, "invalid_row", 1,
        "The body is %s. Send the file's bytes as they are: curl -T FILE does, and a "
        "generated client needs its bodySerializer set to pass them on.",
        cause);
}

hw_status hw_signature_check(hw_context *ctx, hw_text start, bool wide) {
    HW_TRY(check_wrapping(ctx, start));
    for (size_t i = 0; i < sizeof signatures / sizeof *signatures; i++) {
        const char *inside = signatures[i].inside;
        if (hw_text_starts(start, signatures[i].magic) &&
            (!inside || memmem(start.data, start.length, inside, strlen(inside))))
            return hw_signature_refuse(ctx, signatures[i].what, signatures[i].advice);
    }
    if (start.length > 5 && memcmp(start.data, "X\n\0\0\0", 5) == 0)
        return hw_signature_refuse(ctx, "an R data file (rds)", save_in_r);
    if (start.length >= TAR_BLOCK && !start.data[TAR_MAGIC_AT - 1] &&
        memcmp(start.data + TAR_MAGIC_AT, "ustar", 5) == 0)
        return hw_signature_refuse(ctx, "a tar archive", unpack);
    size_t controls = 0;
    for (size_t i = 0; i < start.length && i < TAR_BLOCK; i++)
        controls += (unsigned char)start.data[i] < '\t';
    if (controls > 4 && !wide && !starts_with_headings(start))
        return hw_signature_refuse(ctx, "binary data", export_text);
    return HW_OK;
}

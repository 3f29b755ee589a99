/* The C library's iconv does the converting. It loads a module for each character set, so it is
 * given only names from the table here, never a user's own words. */
#include "formats/text/encoding.h"

#include <errno.h>
#include <iconv.h>
#include <string.h>

#include "formats/text/gunzip.h"
#include "formats/text/names.h"

struct hw_recoder {
    hw_source source;
    iconv_t converter;
    bool converting, ended;
    bool by_byte;
    hw_text ready;
    size_t held;
    char raw[HW_CHUNK_BYTES], converted[4 * HW_CHUNK_BYTES];
};

static const struct {
    const char *name, *spellings;
} encodings[] = {
    {"UTF-8", "utf8 utf8sig utf8bom ascii usascii"},
    {"UTF-16LE", "utf16le utf16 ucs2 unicode"},
    {"UTF-16BE", "utf16be"},
    {"UTF-32LE", "utf32le utf32"},
    {"UTF-32BE", "utf32be"},
    {"WINDOWS-1252", "windows1252 cp1252 latin1 iso88591 ansi"},
    {"WINDOWS-1250", "windows1250 cp1250"},
    {"WINDOWS-1251", "windows1251 cp1251"},
    {"WINDOWS-1253", "windows1253 cp1253"},
    {"WINDOWS-1254", "windows1254 cp1254 iso88599 latin5"},
    {"WINDOWS-1255", "windows1255 cp1255"},
    {"WINDOWS-1256", "windows1256 cp1256"},
    {"WINDOWS-1257", "windows1257 cp1257"},
    {"WINDOWS-1258", "windows1258 cp1258"},
    {"CP874", "windows874 cp874 tis620"},
    {"ISO-8859-2", "iso88592 latin2"},
    {"ISO-8859-5", "iso88595"},
    {"ISO-8859-7", "iso88597"},
    {"ISO-8859-15", "iso885915 latin9"},
    {"KOI8-R", "koi8r"},
    {"MACINTOSH", "macintosh macroman"},
    {"CP437", "cp437 ibm437"},
    {"CP850", "cp850 ibm850"},
    {"GB18030", "gb18030 gbk gb2312 cp936"},
    {"BIG5", "big5 cp950"},
    {"CP932", "cp932 shiftjis sjis windows31j"},
    {"EUC-JP", "eucjp"},
    {"CP949", "cp949 euckr uhc"},
};

static const char *named(hw_text spelling) {
    for (size_t i = 0; i < sizeof encodings / sizeof *encodings; i++)
        if (hw_name_rank(spelling, encodings[i].spellings) >= 0)
            return encodings[i].name;
    return NULL;
}

static const char *marked(hw_text start) {
    static const struct {
        hw_text mark;
        const char *name;
    } marks[] = {{{"\xEF\xBB\xBF", 3}, "UTF-8"},
                 {{"\xFF\xFE\0\0", 4}, "UTF-32LE"},
                 {{"\0\0\xFE\xFF", 4}, "UTF-32BE"},
                 {{"\xFF\xFE", 2}, "UTF-16LE"},
                 {{"\xFE\xFF", 2}, "UTF-16BE"}};
    for (size_t i = 0; i < sizeof marks / sizeof *marks; i++)
        if (start.length >= marks[i].mark.length &&
            memcmp(start.data, marks[i].mark.data, marks[i].mark.length) == 0)
            return marks[i].name;
    return NULL;
}

/* Separators and digits leave a zero in every other byte of UTF-16, whatever the script. */
static const char *unmarked_utf16(hw_text start) {
    size_t zeros[2] = {0, 0}, length = start.length < 1024 ? start.length : 1024;
    for (size_t i = 0; i < length; i++)
        zeros[i % 2] += !start.data[i];
    for (size_t side = 0; side < 2; side++)
        if (zeros[side] > 1 + length / 10 && zeros[1 - side] <= zeros[side] / 8)
            return side ? "UTF-16LE" : "UTF-16BE";
    return NULL;
}

/* Editors change a file's encoding and leave its declaration, so a claim to be Unicode counts for
 * nothing here, nor does Latin-1: both are told from the bytes. */
static const char *declared_in_xml(hw_text start) {
    const char *close = hw_text_starts(start, "<?xml") ? memchr(start.data, '>', start.length) : 0;
    const char *key = close ? memmem(start.data, (size_t)(close - start.data), "encoding", 8) : 0;
    if (!key)
        return NULL;
    const char *end = memmem(key, (size_t)(close - key), "standalone", 10);
    const char *name = named((hw_text){key + 8, (size_t)((end ? end : close) - key - 8)});
    return name && strncmp(name, "UTF", 3) != 0 && strcmp(name, "WINDOWS-1252") != 0 ? name : NULL;
}

hw_status hw_encoding_choose(hw_context *ctx, hw_text start, const char *stated,
                             const char **encoding) {
    bool chosen = stated && strcmp(stated, "auto") != 0;
    const char *name = chosen ? named(hw_text_of(stated)) : unmarked_utf16(start);
    if (chosen && !name)
        return hw_fail_field(ctx, HW_ERR_INVALID, "invalid_parameter", "encoding",
                             "The encoding \"%.80s\" is not known. Use utf-8, utf-16le, utf-16be, "
                             "windows-1250 to windows-1258, latin1, macroman, gbk, big5, "
                             "shift_jis or euc-kr, or save the file as UTF-8.",
                             stated);
    const char *mark = marked(start);
    *encoding = mark ? mark : name;
    if (!*encoding)
        *encoding = declared_in_xml(start);
    return HW_OK;
}

/* As iconv. From Windows-1255 the C library joins a Hebrew letter and its points into one of
 * Unicode's presentation forms, which no one types. Given a byte at a time, it cannot. */
static size_t convert(hw_recoder *recoder, char **in, size_t *left, char **out, size_t *room) {
    if (!recoder->by_byte)
        return iconv(recoder->converter, in, left, out, room);
    for (; *left; --*left) {
        size_t one = 1;
        if (iconv(recoder->converter, in, &one, out, room) == (size_t)-1)
            return (size_t)-1;
        iconv(recoder->converter, NULL, NULL, out, room);
    }
    return 0;
}

static hw_status convert_chunk(hw_context *ctx, hw_recoder *recoder) {
    size_t got, room = sizeof recoder->converted - 16;
    HW_TRY(hw_source_fill(ctx, recoder->source, recoder->raw + recoder->held,
                          sizeof recoder->raw - recoder->held, &got));
    size_t left = recoder->held + got;
    bool last = left < sizeof recoder->raw;
    char *in = recoder->raw, *out = recoder->converted;
    bool invalid = convert(recoder, &in, &left, &out, &room) == (size_t)-1 &&
                   (errno == EILSEQ || (errno == EINVAL && last));
    recoder->ended = invalid || (last && !left);
    if (recoder->ended)
        iconv(recoder->converter, NULL, NULL, &out, &room);
    if (invalid)
        *out++ = '\xFF';
    memmove(recoder->raw, in, left);
    recoder->held = left;
    recoder->ready = (hw_text){recoder->converted, (size_t)(out - recoder->converted)};
    return HW_OK;
}

static hw_status read_utf8(hw_context *ctx, void *state, void *into, size_t capacity, size_t *got) {
    hw_recoder *recoder = state;
    while (!recoder->ready.length && !recoder->ended)
        HW_TRY(convert_chunk(ctx, recoder));
    return hw_source_fill(ctx, hw_source_of(&recoder->ready), into, capacity, got);
}

hw_status hw_recoder_open(hw_context *ctx, hw_source *source, hw_text start, const char *encoding,
                          hw_recoder **recoder) {
    hw_recoder *made = *recoder = hw_alloc_zero(ctx, 1, sizeof *made);
    if (!made)
        return HW_ERR_MEMORY;
    made->source = *source;
    made->held = start.length;
    memcpy(made->raw, start.data, start.length);
    *source = (hw_source){read_utf8, made};
    made->by_byte = strcmp(encoding, "WINDOWS-1255") == 0;
    made->converter = iconv_open("UTF-8", encoding);
    made->converting = (intptr_t)made->converter != -1;
    if (!made->converting)
        return hw_fail(ctx, HW_ERR_UNSUPPORTED, "unsupported_format",
                       "This server cannot convert from %s. Save the file as UTF-8.", encoding);
    return HW_OK;
}

void hw_recoder_close(hw_recoder *recoder) {
    if (recoder && recoder->converting)
        iconv_close(recoder->converter);
    hw_free(recoder);
}

uint32_t hw_encoding_western(unsigned char byte) {
    static const uint16_t from_0x80[] = {
        0x20AC, 0,      0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0,      0x017D, 0,      0,      0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0,      0x017E, 0x0178};
    return byte < 0xA0 ? from_0x80[byte & 0x1F] : byte;
}

char *hw_encoding_put(char *out, uint32_t point) {
    static const unsigned char lead[] = {0, 0xC0, 0xE0, 0xF0};
    static const uint32_t longer_from[] = {0x80, 0x800, 0x10000};
    unsigned more = 0;
    while (more < 3 && point >= longer_from[more])
        more++;
    *out++ = (char)(lead[more] | point >> 6 * more);
    while (more--)
        *out++ = (char)(0x80 | (point >> 6 * more & 0x3F));
    return out;
}

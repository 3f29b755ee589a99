/* Bytes that are not UTF-8 are read one by one as Windows-1252, which also mends a UTF-8 file with
 * a stray byte in it. Western text has few such bytes in a row and other scripts have many, so a
 * long run is refused rather than guessed at. */
#include "formats/text/input.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "formats/archive/unpack.h"
#include "formats/chats/chat.h"
#include "formats/text/encoding.h"
#include "formats/text/gunzip.h"
#include "formats/text/names.h"
#include "formats/text/signature.h"

enum {
    GZIP_LAYERS = 2, /* a .gz file, sent by a client that compresses whatever it sends */
    ZIP_LAYERS = 2,  /* a workbook in a zip archive */
    LONGEST_WESTERN_RUN = 3,
    LONGEST_CHARACTER = 4
};

static const char byte_order_mark[] = "\xEF\xBB\xBF";

struct hw_transcoder {
    hw_source source;
    hw_gunzip *gunzip[GZIP_LAYERS + ZIP_LAYERS];
    hw_unpacker *unpackers[ZIP_LAYERS];
    hw_recoder *recoder;
    hw_chat *chat;
    const char *encoding; /* NULL while it is open to guessing */
    char *window;
    size_t capacity, held;
    unsigned strays;
    bool mid_line;
    char raw[HW_CHUNK_BYTES];
};

/* How many bytes at the start are ASCII other than NUL and CR, to the nearest word below. */
static size_t plain_words(const char *data, size_t length) {
    const uint64_t ones = 0x0101010101010101U;
    size_t at = 0;
    for (uint64_t word; at + sizeof word <= length; at += sizeof word) {
        memcpy(&word, data + at, sizeof word);
        if ((word | (word - ones) | ((word ^ '\r' * ones) - ones)) & 0x80 * ones)
            break;
    }
    return at;
}

static uint64_t line_of_end(const hw_input *input) {
    uint64_t line = input->line;
    for (const char *at = input->at; at < input->end; at++)
        line += *at == '\n';
    return line;
}

static hw_status put_stray(hw_input *input, unsigned char byte) {
    hw_transcoder *decoder = input->decoder;
    uint32_t point = byte ? hw_encoding_western(byte) : 0;
    if (point && !decoder->encoding && ++decoder->strays <= LONGEST_WESTERN_RUN) {
        hw_warn(input->warnings, "encoding_assumed",
                "Some bytes are not UTF-8 and were read as Windows-1252. If accented ids look "
                "wrong, set encoding=.");
        input->end = hw_encoding_put(input->end, point);
        return HW_OK;
    }
    uint64_t line = line_of_end(input);
    if (!byte)
        return hw_fail_line(input->ctx, HW_ERR_UNPROCESSABLE, "invalid_encoding", line,
                            "Line %" PRIu64 " holds a NUL byte, which text does not. Remove it, or "
                            "if the file is UTF-16, set encoding=utf-16le.",
                            line);
    return hw_fail_line(input->ctx, HW_ERR_UNPROCESSABLE, "invalid_encoding", line,
                        "Line %" PRIu64 " is not valid %s. Save the file as UTF-8, or name its "
                        "encoding, as in encoding=windows-1251, gbk, shift_jis or euc-kr.",
                        line, decoder->encoding ? decoder->encoding : "UTF-8 or Western text");
}

/* Moves one character, or one line end, from `*raw` to the window. */
static hw_status put_character(hw_input *input, hw_text *raw) {
    hw_transcoder *decoder = input->decoder;
    char byte = raw->data[0];
    size_t length = byte & 0x80 ? hw_text_character(*raw) : byte != 0;
    if (!length) {
        HW_TRY(put_stray(input, (unsigned char)byte));
        length = 1;
    } else if (length == 1) {
        *input->end++ = (char)(byte == '\r' ? '\n' : byte);
        if (byte == '\r' && raw->length > 1 && raw->data[1] == '\n')
            length = 2;
        decoder->strays = 0;
    } else if (!hw_text_starts(*raw, byte_order_mark) ||
               (input->end > input->at ? input->end[-1] != '\n' : decoder->mid_line)) {
        input->end = mempcpy(input->end, raw->data, length);
    }
    *raw = (hw_text){raw->data + length, raw->length - length};
    return HW_OK;
}

/* A chunk's last few bytes wait for the next, in case they are half a character or half a CRLF. */
static hw_status put_chunk(hw_input *input, hw_text raw) {
    hw_transcoder *decoder = input->decoder;
    size_t waiting = input->finished ? 0 : LONGEST_CHARACTER;
    while (raw.length > waiting) {
        size_t plain = plain_words(raw.data, raw.length);
        if (plain) {
            input->end = mempcpy(input->end, raw.data, plain);
            raw = (hw_text){raw.data + plain, raw.length - plain};
            decoder->strays = 0;
        }
        for (size_t i = 0; i < sizeof(uint64_t) && raw.length > waiting; i++)
            HW_TRY(put_character(input, &raw));
    }
    if (input->end > input->at)
        decoder->mid_line = input->end[-1] != '\n';
    memmove(decoder->raw, raw.data, raw.length);
    decoder->held = raw.length;
    memset(input->end, '\n', HW_INPUT_PADDING);
    return HW_OK;
}

static hw_status read_chunk(hw_input *input) {
    hw_transcoder *decoder = input->decoder;
    size_t got;
    HW_TRY(hw_source_fill(input->ctx, decoder->source, decoder->raw + decoder->held,
                          sizeof decoder->raw - decoder->held, &got));
    decoder->held += got;
    return hw_check(input->ctx);
}

hw_status hw_input_fill(hw_input *input) {
    hw_transcoder *decoder = input->decoder;
    size_t kept = decoder->window ? (size_t)(input->end - input->at) : 0;
    if (kept > HW_MAX_LINE_BYTES)
        return hw_fail_line(input->ctx, HW_ERR_TOO_LARGE, "line_too_long", input->line,
                            "A row or value on line %" PRIu64 " is longer than the limit of %d "
                            "bytes. Look there for a quote that is never closed. With curl, send a "
                            "file by -T or --data-binary, since -d removes its line ends.",
                            input->line, HW_MAX_LINE_BYTES);
    if (kept)
        memmove(decoder->window, input->at, kept);
    HW_TRY(hw_reserve(input->ctx, &decoder->window, &decoder->capacity,
                      kept + 3 * HW_CHUNK_BYTES + HW_INPUT_PADDING, 1));
    input->at = decoder->window;
    input->end = input->at + kept;
    HW_TRY(read_chunk(input));
    input->finished = decoder->held < sizeof decoder->raw;
    return put_chunk(input, (hw_text){decoder->raw, decoder->held});
}

/* What comes out of an archive may be gzipped, and is held to the limit on size like the rest. */
static hw_status unpack(hw_input *input, const hw_read_options *options) {
    hw_transcoder *decoder = input->decoder;
    for (size_t i = 0; i < ZIP_LAYERS; i++) {
        hw_text start = {decoder->raw, decoder->held};
        if (!hw_starts_as_zip(start))
            break;
        HW_TRY(hw_unpacker_open(input->ctx, &decoder->source, start, options, input->warnings,
                                &decoder->unpackers[i]));
        HW_TRY(hw_gunzip_open(input->ctx, &decoder->source, options->max_bytes,
                              &decoder->gunzip[GZIP_LAYERS + i]));
        input->is_sheet = hw_unpacker_gives_sheet(decoder->unpackers[i]);
        decoder->held = 0;
        HW_TRY(read_chunk(input));
    }
    if (options->sheet && !decoder->unpackers[0])
        hw_warn(input->warnings, "parameters_ignored",
                "sheet is for workbooks and zip archives, and this is neither.");
    return HW_OK;
}

hw_status hw_input_open(hw_context *ctx, hw_source source, const hw_read_options *options,
                        hw_warnings *warnings, hw_input *input) {
    hw_transcoder *decoder = hw_alloc(ctx, 1, sizeof *decoder);
    *input = (hw_input){.ctx = ctx, .warnings = warnings, .line = 1, .decoder = decoder};
    if (!decoder)
        return HW_ERR_MEMORY;
    memset(decoder, 0, offsetof(hw_transcoder, raw));
    decoder->source = source;
    for (size_t i = 0; i < GZIP_LAYERS; i++)
        HW_TRY(hw_gunzip_open(ctx, &decoder->source, options->max_bytes, &decoder->gunzip[i]));
    if (options->gzip && !hw_gunzip_inflates(decoder->gunzip[0]))
        return hw_fail(ctx, HW_ERR_INVALID, "invalid_gzip",
                       "Content-Encoding says gzip, but the body is not. Compress the body or "
                       "leave the header out.");
    HW_TRY(read_chunk(input));
    HW_TRY(unpack(input, options));
    if (input->is_sheet)
        return hw_input_fill(input);
    hw_text start = {decoder->raw, decoder->held};
    HW_TRY(hw_encoding_choose(ctx, start, options->encoding, &decoder->encoding));
    bool foreign = decoder->encoding && strcmp(decoder->encoding, "UTF-8") != 0;
    HW_TRY(hw_signature_check(ctx, start, foreign && strncmp(decoder->encoding, "UTF", 3) == 0));
    if (foreign) {
        HW_TRY(hw_recoder_open(ctx, &decoder->source, start, decoder->encoding, &decoder->recoder));
        decoder->held = 0;
        HW_TRY(read_chunk(input));
    }
    HW_TRY(hw_chat_open(ctx, &decoder->source, (hw_text){decoder->raw, decoder->held},
                        &decoder->chat));
    if (decoder->chat)
        decoder->held = 0;
    return hw_input_fill(input);
}

void hw_input_close(hw_input *input) {
    hw_transcoder *decoder = input->decoder;
    if (!decoder)
        return;
    for (size_t i = 0; i < GZIP_LAYERS + ZIP_LAYERS; i++)
        hw_gunzip_close(decoder->gunzip[i]);
    for (size_t i = 0; i < ZIP_LAYERS; i++)
        hw_unpacker_close(decoder->unpackers[i]);
    hw_recoder_close(decoder->recoder);
    hw_chat_close(decoder->chat);
    hw_free(decoder->window);
    hw_free(decoder);
    input->decoder = NULL;
}

hw_status hw_input_blame_sheet(const hw_input *input, hw_status status) {
    if (!input->is_sheet || (status != HW_ERR_UNPROCESSABLE && status != HW_ERR_INVALID))
        return status;
    hw_error *error = &input->ctx->error;
    size_t used = strlen(error->detail);
    for (uint32_t i = 0; i < input->warnings->count; i++)
        if (strcmp(input->warnings->items[i].code, "sheet_assumed") == 0)
            snprintf(error->detail + used, sizeof error->detail - used, " %s",
                     input->warnings->items[i].message);
    return status;
}

hw_status hw_input_line(hw_input *input, hw_text *line) {
    char *stop;
    while ((stop = rawmemchr(input->at, '\n')) == input->end && !input->finished)
        HW_TRY(hw_input_fill(input));
    *line = (hw_text){input->at < input->end ? input->at : NULL, (size_t)(stop - input->at)};
    input->at = stop < input->end ? stop + 1 : stop;
    input->line++;
    return HW_OK;
}

static bool is_clean(hw_text text) {
    for (size_t at = 0, length; at < text.length; at += length) {
        length = plain_words(text.data + at, text.length - at);
        if (!length && text.data[at])
            length = hw_text_character((hw_text){text.data + at, text.length - at});
        if (!length)
            return false;
    }
    return true;
}

static hw_status drain(hw_input *input, hw_buffer *out) {
    for (;;) {
        hw_buffer_append(out, input->at, hw_input_window(input).length);
        input->line = line_of_end(input);
        input->at = input->end;
        if (out->failed || input->finished)
            return out->failed ? HW_ERR_MEMORY : HW_OK;
        HW_TRY(hw_input_fill(input));
    }
}

hw_status hw_body_decode(hw_context *ctx, hw_text body, const hw_read_options *options,
                         hw_text *decoded, hw_warnings *warnings) {
    if (!options->gzip && !options->encoding && is_clean(body)) {
        *decoded = hw_text_starts(body, byte_order_mark) ? (hw_text){body.data + 3, body.length - 3}
                                                         : body;
        return HW_OK;
    }
    hw_input input;
    hw_buffer out = {.ctx = ctx};
    hw_status status = hw_input_open(ctx, hw_source_of(&body), options, warnings, &input);
    if (status == HW_OK)
        status = drain(&input, &out);
    hw_input_close(&input);
    if (status == HW_OK) {
        *decoded = (hw_text){out.data, out.length};
        status = hw_text_keep(ctx, decoded);
    }
    hw_free(out.data);
    return status;
}

hw_status hw_text_keep(hw_context *ctx, hw_text *text) {
    char *copy = hw_scratch(ctx, text->length, 1);
    if (!copy)
        return HW_ERR_MEMORY;
    if (text->length)
        memcpy(copy, text->data, text->length);
    text->data = copy;
    return HW_OK;
}

/* A frame is a 32-bit length, that many bytes, and the XXH3 of both, seeded with the checksum of
 * the frame before. The chain catches frames that are missing, swapped or from another stream, and
 * an empty frame marks the end, so a cut cannot pass either. */
#include "base/codec.h"

#include <string.h>
#include <xxhash.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "values are copied as they lie");

enum {
    TAG_BYTES = 4,
    HEAD_BYTES = sizeof(uint32_t),
    TAIL_BYTES = sizeof(uint64_t),
    BUFFER_BYTES = HEAD_BYTES + HW_CODEC_FRAME_BYTES + TAIL_BYTES
};

static size_t smaller(size_t left, size_t right) {
    return left < right ? left : right;
}

static void write_frame(hw_encoder *encoder) {
    if (encoder->status == HW_OK)
        encoder->status = hw_check(encoder->ctx);
    if (encoder->status != HW_OK)
        return;
    uint32_t length = (uint32_t)encoder->used;
    size_t summed = HEAD_BYTES + encoder->used;
    memcpy(encoder->frame, &length, HEAD_BYTES);
    encoder->checksum = XXH3_64bits_withSeed(encoder->frame, summed, encoder->checksum);
    memcpy(encoder->frame + summed, &encoder->checksum, TAIL_BYTES);
    encoder->status =
        encoder->sink.write(encoder->ctx, encoder->sink.state, encoder->frame, summed + TAIL_BYTES);
    encoder->used = 0;
}

void hw_encode_array(hw_encoder *encoder, const void *items, size_t count, size_t size) {
    for (size_t at = 0, total = count * size; at < total && encoder->status == HW_OK;) {
        size_t piece = smaller(total - at, HW_CODEC_FRAME_BYTES - encoder->used);
        memcpy(encoder->frame + HEAD_BYTES + encoder->used, (const char *)items + at, piece);
        at += piece;
        encoder->used += piece;
        if (encoder->used == HW_CODEC_FRAME_BYTES)
            write_frame(encoder);
    }
}

void hw_encode_u32(hw_encoder *encoder, uint32_t value) {
    hw_encode_array(encoder, &value, 1, sizeof value);
}

void hw_encode_u64(hw_encoder *encoder, uint64_t value) {
    hw_encode_array(encoder, &value, 1, sizeof value);
}

void hw_encode_f64(hw_encoder *encoder, double value) {
    hw_encode_array(encoder, &value, 1, sizeof value);
}

void hw_encode_string(hw_encoder *encoder, const char *string) {
    size_t length = strlen(string);
    hw_encode_u32(encoder, (uint32_t)length);
    hw_encode_array(encoder, string, length, 1);
}

void hw_encode_begin(hw_encoder *encoder, hw_context *ctx, hw_sink sink, const char *tag,
                     uint32_t version) {
    *encoder = (hw_encoder){.ctx = ctx, .sink = sink, .frame = hw_alloc(ctx, BUFFER_BYTES, 1)};
    encoder->status = encoder->frame ? HW_OK : HW_ERR_MEMORY;
    hw_encode_array(encoder, tag, TAG_BYTES, 1);
    hw_encode_u32(encoder, version);
}

hw_status hw_encode_finish(hw_encoder *encoder) {
    if (encoder->used)
        write_frame(encoder);
    write_frame(encoder);
    hw_free(encoder->frame);
    return encoder->status;
}

bool hw_decode_require(hw_decoder *decoder, bool holds, const char *what) {
    if (!holds && decoder->status == HW_OK)
        decoder->status =
            hw_fail(decoder->ctx, HW_ERR_CORRUPT, "corrupt", "The stored data has a bad %s.", what);
    return decoder->status == HW_OK;
}

/* How many of `length` bytes the source still had. */
static size_t pull(hw_decoder *decoder, char *into, size_t length) {
    size_t at = 0;
    for (size_t got = 1; at < length && got && decoder->status == HW_OK; at += got) {
        got = 0;
        decoder->status =
            decoder->source.read(decoder->ctx, decoder->source.state, into + at, length - at, &got);
    }
    return at;
}

static bool read_frame(hw_decoder *decoder) {
    decoder->used = decoder->length = 0;
    decoder->status = hw_check(decoder->ctx);
    if (!hw_decode_require(decoder, pull(decoder, decoder->frame, HEAD_BYTES) == HEAD_BYTES, "end"))
        return false;
    uint32_t length;
    memcpy(&length, decoder->frame, HEAD_BYTES);
    size_t rest = (size_t)length + TAIL_BYTES, summed = HEAD_BYTES + (size_t)length;
    if (!hw_decode_require(decoder, length <= HW_CODEC_FRAME_BYTES, "frame length") ||
        !hw_decode_require(decoder, pull(decoder, decoder->frame + HEAD_BYTES, rest) == rest,
                           "end"))
        return false;
    decoder->checksum = XXH3_64bits_withSeed(decoder->frame, summed, decoder->checksum);
    decoder->length = length;
    return hw_decode_require(
        decoder, memcmp(decoder->frame + summed, &decoder->checksum, TAIL_BYTES) == 0, "checksum");
}

void hw_decode_into(hw_decoder *decoder, void *items, size_t count, size_t size) {
    for (size_t at = 0, total = count * size; at < total && decoder->status == HW_OK;) {
        if (decoder->used == decoder->length &&
            !(read_frame(decoder) && hw_decode_require(decoder, decoder->length > 0, "end")))
            return;
        size_t piece = smaller(total - at, decoder->length - decoder->used);
        memcpy((char *)items + at, decoder->frame + HEAD_BYTES + decoder->used, piece);
        at += piece;
        decoder->used += piece;
    }
}

uint32_t hw_decode_u32(hw_decoder *decoder) {
    uint32_t value = 0;
    hw_decode_into(decoder, &value, 1, sizeof value);
    return decoder->status == HW_OK ? value : 0;
}

uint64_t hw_decode_u64(hw_decoder *decoder) {
    uint64_t value = 0;
    hw_decode_into(decoder, &value, 1, sizeof value);
    return decoder->status == HW_OK ? value : 0;
}

double hw_decode_f64(hw_decoder *decoder) {
    double value = 0;
    hw_decode_into(decoder, &value, 1, sizeof value);
    return decoder->status == HW_OK ? value : 0;
}

void *hw_decode_array(hw_decoder *decoder, uint64_t count, size_t size) {
    if (!hw_decode_require(decoder, count <= SIZE_MAX / 4 / size, "length"))
        return NULL;
    void *items = hw_alloc(decoder->ctx, count, size);
    if (!items)
        decoder->status = HW_ERR_MEMORY;
    hw_decode_into(decoder, items, count, size);
    if (decoder->status == HW_OK)
        return items;
    hw_free(items);
    return NULL;
}

void hw_decode_string(hw_decoder *decoder, char *string, size_t capacity) {
    uint32_t length = hw_decode_u32(decoder);
    if (hw_decode_require(decoder, length < capacity, "string"))
        hw_decode_into(decoder, string, length, 1);
    string[decoder->status == HW_OK ? length : 0] = '\0';
}

void hw_decode_begin(hw_decoder *decoder, hw_context *ctx, hw_source source, const char *tag,
                     uint32_t newest) {
    *decoder = (hw_decoder){.ctx = ctx, .source = source, .frame = hw_alloc(ctx, BUFFER_BYTES, 1)};
    decoder->status = decoder->frame ? HW_OK : HW_ERR_MEMORY;
    char found[TAG_BYTES] = {0};
    hw_decode_into(decoder, found, TAG_BYTES, 1);
    hw_decode_require(decoder, memcmp(found, tag, TAG_BYTES) == 0, "tag");
    decoder->version = hw_decode_u32(decoder);
    hw_decode_require(decoder, decoder->version >= 1 && decoder->version <= newest,
                      "version, which a newer Headwater may have written");
}

hw_status hw_decode_finish(hw_decoder *decoder) {
    if (hw_decode_require(decoder, decoder->used == decoder->length, "end") && read_frame(decoder))
        hw_decode_require(decoder, !decoder->length && !pull(decoder, decoder->frame, 1), "end");
    hw_free(decoder->frame);
    return decoder->status;
}

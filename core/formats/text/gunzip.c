/* A gzip file may be several members end to end, as bgzip and `cat` make them. One that stops in
 * the middle of a member is refused: half a graph must not replace a whole one. */
#include "formats/text/gunzip.h"

#include <inttypes.h>
#include <string.h>
#include <zlib.h>

enum {
    PACKED_BYTES = 32 << 10,
    GZIP_WINDOW = 16 + MAX_WBITS
};

struct hw_gunzip {
    hw_source source;
    uint64_t given, max_bytes;
    z_stream stream;       /* its input is `magic` at first, whether or not that is gzip's */
    unsigned char *packed; /* NULL when passing on */
    unsigned char magic[2];
    bool in_member, ended;
};

hw_status hw_source_fill(hw_context *ctx, hw_source source, void *into, size_t capacity,
                         size_t *got) {
    *got = 0;
    for (size_t more = 1; more && *got < capacity; *got += more)
        HW_TRY(source.read(ctx, source.state, (char *)into + *got, capacity - *got, &more));
    return HW_OK;
}

hw_status hw_refuse_size(hw_context *ctx, uint64_t max_bytes, bool unzipped) {
    return hw_fail(ctx, HW_ERR_TOO_LARGE, "body_too_large",
                   "The body%s passes the limit of %" PRIu64 " bytes. Send less, or have the "
                   "operator raise --max-upload (for files) or --max-request.",
                   unzipped ? ", once unzipped," : "", max_bytes);
}

static void *allocate(void *ctx, unsigned count, unsigned size) {
    return hw_alloc(ctx, count, size);
}

static void release(void *ctx, void *block) {
    (void)ctx;
    hw_free(block);
}

static hw_status damaged(hw_context *ctx, const char *cause) {
    return hw_fail(ctx, HW_ERR_INVALID, "invalid_gzip",
                   "The gzip data is damaged (%s). Compress the file again, and with curl send it "
                   "by -T or --data-binary.",
                   cause);
}

static hw_status inflate_step(hw_context *ctx, hw_gunzip *gunzip) {
    z_stream *stream = &gunzip->stream;
    if (!stream->avail_in) {
        size_t got;
        HW_TRY(gunzip->source.read(ctx, gunzip->source.state, gunzip->packed, PACKED_BYTES, &got));
        stream->next_in = gunzip->packed;
        stream->avail_in = (unsigned)got;
        gunzip->ended = !got;
        if (!got)
            return gunzip->in_member ? damaged(ctx, "it stops before its end") : HW_OK;
    }
    if (!gunzip->in_member && !*stream->next_in) { /* padding */
        stream->next_in++;
        stream->avail_in--;
        return HW_OK;
    }
    int result = inflate(stream, Z_NO_FLUSH);
    gunzip->in_member = result != Z_STREAM_END;
    if (result == Z_STREAM_END)
        result = inflateReset(stream);
    if (result == Z_MEM_ERROR)
        return HW_ERR_MEMORY;
    return result == Z_OK ? hw_check(ctx) : damaged(ctx, stream->msg ? stream->msg : "bad data");
}

static hw_status read_plain(hw_context *ctx, void *state, void *into, size_t capacity,
                            size_t *got) {
    hw_gunzip *gunzip = state;
    z_stream *stream = &gunzip->stream;
    *got = 0;
    if (gunzip->packed) {
        unsigned room = capacity < UINT32_MAX ? (unsigned)capacity : UINT32_MAX;
        stream->next_out = into;
        stream->avail_out = room;
        while (stream->avail_out == room && !gunzip->ended)
            HW_TRY(inflate_step(ctx, gunzip));
        *got = room - stream->avail_out;
    } else if (stream->avail_in) {
        *(unsigned char *)into = *stream->next_in++;
        stream->avail_in--;
        *got = 1;
    } else if (!gunzip->ended) {
        HW_TRY(gunzip->source.read(ctx, gunzip->source.state, into, capacity, got));
        gunzip->ended = !*got;
    }
    gunzip->given += *got;
    if (gunzip->max_bytes && gunzip->given > gunzip->max_bytes)
        return hw_refuse_size(ctx, gunzip->max_bytes, gunzip->packed != NULL);
    return HW_OK;
}

hw_status hw_gunzip_open(hw_context *ctx, hw_source *source, uint64_t max_bytes,
                         hw_gunzip **gunzip) {
    hw_gunzip *made = *gunzip = hw_alloc(ctx, 1, sizeof *made);
    if (!made)
        return HW_ERR_MEMORY;
    *made = (hw_gunzip){.source = *source, .max_bytes = max_bytes};
    *source = (hw_source){read_plain, made};
    size_t got;
    HW_TRY(hw_source_fill(ctx, made->source, made->magic, sizeof made->magic, &got));
    made->ended = got < sizeof made->magic;
    made->stream = (z_stream){.next_in = made->magic,
                              .avail_in = (unsigned)got,
                              .zalloc = allocate,
                              .zfree = release,
                              .opaque = ctx};
    if (made->ended || memcmp(made->magic, "\x1F\x8B", sizeof made->magic) != 0)
        return HW_OK;
    made->packed = hw_alloc(ctx, PACKED_BYTES, 1);
    return made->packed && inflateInit2(&made->stream, GZIP_WINDOW) == Z_OK ? HW_OK : HW_ERR_MEMORY;
}

bool hw_gunzip_inflates(const hw_gunzip *gunzip) {
    return gunzip->packed != NULL;
}

void hw_gunzip_close(hw_gunzip *gunzip) {
    if (!gunzip)
        return;
    if (gunzip->packed)
        inflateEnd(&gunzip->stream);
    hw_free(gunzip->packed);
    hw_free(gunzip);
}

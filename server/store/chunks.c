/* Parts stream through one chunk of memory, whatever their size. */
#include "store/chunks.h"

#include <string.h>
#define XXH_INLINE_ALL
#include <xxhash.h>

enum {
    CHUNK_BYTES = 512 << 10 /* not part of the format: a reader takes any size */
};

typedef struct stream {
    XXH3_state_t hash;
    hw_session *session; /* NULL when only the digest is wanted */
    const hw_record *record;
    hw_part part;
    uint64_t number;
    hw_buffer chunk;
    size_t used;
} stream;

#define PART_KEY(record, part)                                                                     \
    HW_STRING((record)->description.name), HW_INTEGER(part),                                       \
        HW_INTEGER((record)->parts[part].version)

static hw_status insert_chunk(stream *out) {
    hw_text data = {out->chunk.data, out->chunk.length};
    hw_session_run(
        out->session,
        (hw_statement){
            "INSERT INTO headwater_chunks (name, part, part_version, number, data)"
            " VALUES ($1, $2, $3, $4, $5)",
            HW_VALUES(PART_KEY(out->record, out->part), HW_INTEGER(out->number), HW_BYTES(data))});
    out->number++;
    out->chunk.length = 0;
    return out->session->status;
}

static hw_status write_bytes(hw_context *ctx, void *state, const void *data, size_t length) {
    (void)ctx;
    stream *out = state;
    XXH3_64bits_update(&out->hash, data, length);
    for (size_t at = 0; out->session && at < length;) {
        size_t room = CHUNK_BYTES - out->chunk.length;
        size_t piece = length - at < room ? length - at : room;
        hw_buffer_append(&out->chunk, (const char *)data + at, piece);
        if (out->chunk.failed)
            return HW_ERR_MEMORY;
        at += piece;
        if (piece == room)
            HW_TRY(insert_chunk(out));
    }
    return HW_OK;
}

static hw_status write_part(hw_context *ctx, stream *out, hw_part_encoder encode, const void *state,
                            uint64_t *digest) {
    out->chunk.ctx = ctx;
    XXH3_64bits_reset(&out->hash);
    hw_status status = encode(ctx, state, out->part, (hw_sink){write_bytes, out});
    if (status == HW_OK && out->chunk.length)
        status = insert_chunk(out);
    hw_free(out->chunk.data);
    *digest = XXH3_64bits_digest(&out->hash);
    return status;
}

hw_status hw_store_digest(hw_context *ctx, hw_part part, hw_part_encoder encode, const void *state,
                          uint64_t *digest) {
    return write_part(ctx, &(stream){.part = part}, encode, state, digest);
}

void hw_chunks_write(hw_session *session, hw_record *record, hw_part part, hw_part_encoder encode,
                     const void *state) {
    if (session->status != HW_OK)
        return;
    stream out = {.session = session->store->lasting ? session : NULL, record, part};
    session->status = write_part(session->ctx, &out, encode, state, &record->parts[part].digest);
}

void hw_chunks_delete(hw_session *session, const hw_record *record, hw_part part) {
    hw_session_run(session, (hw_statement){"DELETE FROM headwater_chunks"
                                           " WHERE name = $1 AND part = $2 AND part_version = $3",
                                           HW_VALUES(PART_KEY(record, part))});
}

static hw_status keep_chunk(hw_context *ctx, void *state, const hw_value *columns) {
    (void)ctx;
    hw_buffer *chunk = state;
    hw_buffer_append(chunk, columns[0].text.data, columns[0].text.length);
    return chunk->failed ? HW_ERR_MEMORY : HW_OK;
}

static hw_status read_bytes(hw_context *ctx, void *state, void *into, size_t capacity,
                            size_t *got) {
    (void)ctx;
    stream *in = state;
    if (in->used == in->chunk.length) {
        in->used = in->chunk.length = 0;
        hw_session_run(
            in->session,
            (hw_statement){"SELECT data FROM headwater_chunks"
                           " WHERE name = $1 AND part = $2 AND part_version = $3 AND number = $4",
                           HW_VALUES(PART_KEY(in->record, in->part), HW_INTEGER(in->number)),
                           keep_chunk, &in->chunk});
        HW_TRY(in->session->status);
        in->number++;
        XXH3_64bits_update(&in->hash, in->chunk.data, in->chunk.length);
    }
    *got = in->chunk.length - in->used < capacity ? in->chunk.length - in->used : capacity;
    if (*got)
        memcpy(into, in->chunk.data + in->used, *got);
    in->used += *got;
    return HW_OK;
}

hw_status hw_store_fetch(hw_session *session, const hw_record *record, hw_part part,
                         hw_part_decoder decode, void *state) {
    hw_context *ctx = session->ctx;
    stream in = {.session = session, record, part, .chunk = {.ctx = ctx}};
    XXH3_64bits_reset(&in.hash);
    hw_status status = decode(ctx, state, part, (hw_source){read_bytes, &in});
    hw_free(in.chunk.data);
    if (status == HW_OK && XXH3_64bits_digest(&in.hash) != record->parts[part].digest)
        return hw_fail(ctx, HW_ERR_CORRUPT, "corrupt", "The stored data has a bad digest.");
    return status;
}

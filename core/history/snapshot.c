/* A history as stored. Every version is read for good: it is the only copy of what users sent. */
#include "history/snapshot.h"

#include <math.h>

#include "graph/snapshot_ids.h"
#include "history/recent.h"

static const char RECENT_TAG[] = "HWRE";
enum {
    VERSION = 3 /* of a history, and of the cascades in an increment */
};

static void encode_optional(hw_encoder *encoder, const void *items, size_t count, size_t size) {
    hw_encode_u32(encoder, items != NULL);
    if (items)
        hw_encode_array(encoder, items, count, size);
}

static void encode_cascades(hw_encoder *encoder, const hw_history *history) {
    uint32_t shares = history->start[history->count];
    size_t ends = (size_t)history->count + 1;
    hw_encode_ids(encoder, &history->accounts);
    hw_encode_ids(encoder, &history->names);
    hw_encode_u32(encoder, history->unnamed);
    hw_encode_array(encoder, history->source, history->count, sizeof *history->source);
    hw_encode_array(encoder, history->start, ends, sizeof *history->start);
    hw_encode_array(encoder, history->account, shares, sizeof *history->account);
    encode_optional(encoder, history->time, shares, sizeof *history->time);
    encode_optional(encoder, history->span, shares, sizeof *history->span);
    encode_optional(encoder, history->via, shares, sizeof *history->via);
    encode_optional(encoder, history->zoneless, shares, sizeof *history->zoneless);
    encode_optional(encoder, history->reshare, shares, sizeof *history->reshare);
    hw_encode_array(encoder, history->origin, history->count, sizeof *history->origin);
    encode_optional(encoder, history->note_start, ends, sizeof *history->note_start);
    if (history->note_start)
        hw_encode_array(encoder, history->notes, history->note_start[history->count], 1);
}

hw_status hw_history_encode(hw_context *ctx, const hw_history *history, hw_sink sink) {
    hw_encoder encoder;
    hw_encode_begin(&encoder, ctx, sink, HW_HISTORY_TAG, VERSION);
    encode_cascades(&encoder, history);
    return hw_encode_finish(&encoder);
}

hw_status hw_history_encode_recent(hw_context *ctx, const hw_history *history, hw_sink sink) {
    hw_encoder encoder;
    hw_encode_begin(&encoder, ctx, sink, RECENT_TAG, VERSION);
    encode_cascades(&encoder, history->recent);
    hw_encode_u32(&encoder, history->gone_count);
    hw_encode_array(&encoder, history->gone, history->gone_count, sizeof *history->gone);
    return hw_encode_finish(&encoder);
}

static bool cascades_are_sound(const hw_history *history, hw_source_kind last_kind) {
    bool sound = history->start[0] == 0 && history->start[history->count] <= HW_MOST_SHARES;
    for (uint32_t cascade = 0; cascade < history->count; cascade++) {
        sound &= history->start[cascade] < history->start[cascade + 1];
        sound &= history->source[cascade] <= last_kind;
    }
    return sound;
}

static bool share_is_sound(const hw_history *history, uint32_t cascade, uint32_t share) {
    uint32_t via = hw_history_via(history, share);
    if (via != HW_NO_NODE && (via < history->start[cascade] || via >= share))
        return false;
    if (history->span && !(history->span[share] >= 0 && history->span[share] < HW_END_OF_TIME))
        return false;
    if (history->time && fabs(history->time[share]) >= HW_END_OF_TIME)
        return false;
    return history->account[share] < history->accounts.count;
}

/* `latest` is zeroed, and keeps for each account 1 + the last cascade that it was in. */
static bool shares_are_sound(const hw_history *history, uint32_t *latest) {
    for (uint32_t cascade = 0; cascade < history->count; cascade++) {
        for (uint32_t at = history->start[cascade]; at < history->start[cascade + 1]; at++) {
            if (!share_is_sound(history, cascade, at) ||
                latest[history->account[at]] == cascade + 1)
                return false;
            latest[history->account[at]] = cascade + 1;
        }
    }
    return true;
}

/* Version 1 keeps ids only for the cascades that came with one, numbered by first mention. */
static void decode_first_names(hw_decoder *decoder, hw_history *history) {
    hw_ids names = {0};
    hw_decode_ids(decoder, &names);
    history->count = hw_decode_u32(decoder);
    uint32_t *name = hw_decode_array(decoder, history->count, sizeof *name), next = 0;
    for (uint32_t cascade = 0; decoder->status == HW_OK && cascade < history->count; cascade++) {
        hw_text id = {0};
        if (name[cascade] != HW_NO_NODE) {
            if (!hw_decode_require(decoder, name[cascade] == next && next < names.count, "cascade"))
                break;
            id = hw_ids_text(&names, next++);
        }
        decoder->status = hw_history_name_next(decoder->ctx, history, id);
    }
    hw_decode_require(decoder, next == names.count, "cascade");
    hw_free(name);
    hw_ids_clear(&names);
}

static void *decode_optional(hw_decoder *decoder, size_t count, size_t size) {
    uint32_t present = hw_decode_u32(decoder);
    if (!hw_decode_require(decoder, present <= 1, "flag") || !present)
        return NULL;
    return hw_decode_array(decoder, count, size);
}

static void decode_shares(hw_decoder *decoder, hw_history *history) {
    uint32_t shares = history->start[history->count];
    history->account = hw_decode_array(decoder, shares, sizeof *history->account);
    history->time = decode_optional(decoder, shares, sizeof *history->time);
    if (decoder->version > 1) {
        history->span = decode_optional(decoder, shares, sizeof *history->span);
        history->via = decode_optional(decoder, shares, sizeof *history->via);
        history->zoneless = decode_optional(decoder, shares, sizeof *history->zoneless);
    }
    if (decoder->version > 2) {
        history->reshare = decode_optional(decoder, shares, sizeof *history->reshare);
        history->origin = hw_decode_array(decoder, history->count, sizeof *history->origin);
    } else if (decoder->status == HW_OK) {
        history->origin = hw_alloc_zero(decoder->ctx, history->count, sizeof *history->origin);
        decoder->status = history->origin ? HW_OK : HW_ERR_MEMORY;
    }
    for (uint32_t i = 0; decoder->status == HW_OK && i < history->count; i++)
        hw_decode_require(decoder, history->origin[i] <= HW_ORIGIN_GROUPED, "cascade");
    if (decoder->status != HW_OK)
        return;
    uint32_t *latest = hw_alloc_zero(decoder->ctx, history->accounts.count, sizeof *latest);
    if (latest)
        hw_decode_require(decoder, shares_are_sound(history, latest), "share");
    else
        decoder->status = HW_ERR_MEMORY;
    hw_free(latest);
}

static void decode_notes(hw_decoder *decoder, hw_history *history) {
    const uint64_t *start = history->note_start =
        decode_optional(decoder, (size_t)history->count + 1, sizeof *history->note_start);
    if (!start)
        return;
    bool sound = start[0] == 0;
    for (uint32_t cascade = 0; cascade < history->count; cascade++)
        sound &= start[cascade] <= start[cascade + 1];
    if (hw_decode_require(decoder, sound, "note"))
        history->notes = hw_decode_array(decoder, start[history->count], 1);
}

void hw_history_decode_cascades(hw_decoder *decoder, hw_history *history) {
    hw_decode_ids(decoder, &history->accounts);
    bool first_version = decoder->version == 1;
    if (first_version) {
        decode_first_names(decoder, history);
    } else {
        hw_decode_ids(decoder, &history->names);
        history->count = history->names.count;
        history->unnamed = hw_decode_u32(decoder);
    }
    history->source = hw_decode_array(decoder, history->count, sizeof *history->source);
    history->start = hw_decode_array(decoder, (size_t)history->count + 1, sizeof *history->start);
    hw_source_kind last_kind = first_version ? HW_SOURCE_STATED : HW_SOURCE_UNSURE;
    if (decoder->status == HW_OK &&
        hw_decode_require(decoder, cascades_are_sound(history, last_kind), "cascade"))
        decode_shares(decoder, history);
    if (decoder->version > 2)
        decode_notes(decoder, history);
}

hw_status hw_history_decode(hw_context *ctx, hw_source source, hw_history **history) {
    hw_history *made = hw_history_create(ctx);
    *history = NULL;
    if (!made)
        return HW_ERR_MEMORY;
    hw_decoder decoder;
    hw_decode_begin(&decoder, ctx, source, HW_HISTORY_TAG, VERSION);
    hw_history_decode_cascades(&decoder, made);
    /* Version 2 could hold posts too. The upgrade has made rows of them, unless they were damaged.
     */
    if (decoder.version == 2)
        hw_decode_require(&decoder, !hw_decode_u32(&decoder), "list of posts");
    hw_status status = hw_decode_finish(&decoder);
    if (status == HW_OK)
        *history = made;
    else
        hw_history_release(made);
    return status;
}

static void decode_increment(hw_decoder *decoder, hw_history *history) {
    hw_decode_require(decoder, decoder->version == VERSION, "increment");
    hw_history_decode_cascades(decoder, history->recent);
    uint32_t count = hw_decode_u32(decoder);
    const uint32_t *gone = history->gone = hw_decode_array(decoder, count, sizeof *history->gone);
    for (uint32_t i = 0; i < count && decoder->status == HW_OK; i++)
        hw_decode_require(decoder, gone[i] < history->count && (!i || gone[i - 1] < gone[i]),
                          "increment");
    history->gone_count = decoder->status == HW_OK ? count : 0;
}

hw_status hw_history_decode_recent(hw_context *ctx, hw_source source, hw_history *base,
                                   hw_history **history) {
    hw_history *made = hw_history_over(ctx, base);
    *history = NULL;
    if (made)
        made->recent = hw_history_create(ctx);
    hw_status status = HW_ERR_MEMORY;
    if (made && made->recent) {
        hw_decoder decoder;
        hw_decode_begin(&decoder, ctx, source, RECENT_TAG, VERSION);
        decode_increment(&decoder, made);
        status = hw_decode_finish(&decoder);
    }
    if (status == HW_OK)
        *history = made;
    else
        hw_history_release(made);
    return status;
}

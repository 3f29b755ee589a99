/* A history as stored. This format is kept for good: it is the only copy of what users sent. */
#include <math.h>

#include "graph/snapshot_ids.h"
#include "history/archive.h"

static const char TAG[] = "HWHI";
enum {
    VERSION = 1
};

hw_status hw_history_encode(hw_context *ctx, const hw_history *history, hw_sink sink) {
    uint32_t shares = history->start[history->count];
    hw_encoder encoder;
    hw_encode_begin(&encoder, ctx, sink, TAG, VERSION);
    hw_encode_ids(&encoder, &history->accounts);
    hw_encode_ids(&encoder, &history->names);
    hw_encode_u32(&encoder, history->count);
    hw_encode_array(&encoder, history->name, history->count, sizeof *history->name);
    hw_encode_array(&encoder, history->pinned, history->count, sizeof *history->pinned);
    hw_encode_array(&encoder, history->start, (size_t)history->count + 1, sizeof *history->start);
    hw_encode_array(&encoder, history->account, shares, sizeof *history->account);
    hw_encode_u32(&encoder, history->time != NULL);
    if (history->time)
        hw_encode_array(&encoder, history->time, shares, sizeof *history->time);
    return hw_encode_finish(&encoder);
}

/* Ids are numbered by first mention, so each name is the next one. */
static bool cascades_are_sound(const hw_history *history) {
    uint32_t names = 0;
    bool sound = history->start[0] == 0 && history->start[history->count] <= INT32_MAX;
    for (uint32_t cascade = 0; cascade < history->count; cascade++) {
        sound &= history->start[cascade] < history->start[cascade + 1];
        sound &= history->pinned[cascade] <= 1;
        sound &= history->name[cascade] == HW_NO_NODE || history->name[cascade] == names++;
    }
    return sound && names == history->names.count;
}

/* `latest` is zeroed, and keeps for each account 1 + the last cascade that it was in. */
static bool shares_are_sound(const hw_history *history, uint32_t *latest) {
    for (uint32_t cascade = 0; cascade < history->count; cascade++) {
        for (uint32_t at = history->start[cascade]; at < history->start[cascade + 1]; at++) {
            uint32_t account = history->account[at];
            if (account >= history->accounts.count || latest[account] == cascade + 1 ||
                (history->time && fabs(history->time[at]) >= HW_END_OF_TIME))
                return false;
            latest[account] = cascade + 1;
        }
    }
    return true;
}

static void decode_cascades(hw_decoder *decoder, hw_history *history) {
    history->count = hw_decode_u32(decoder);
    history->name = hw_decode_array(decoder, history->count, sizeof *history->name);
    history->pinned = hw_decode_array(decoder, history->count, sizeof *history->pinned);
    history->start = hw_decode_array(decoder, (size_t)history->count + 1, sizeof *history->start);
    if (decoder->status != HW_OK ||
        !hw_decode_require(decoder, cascades_are_sound(history), "cascade"))
        return;
    uint32_t shares = history->start[history->count];
    history->account = hw_decode_array(decoder, shares, sizeof *history->account);
    uint32_t timed = hw_decode_u32(decoder);
    if (hw_decode_require(decoder, timed <= 1, "flag") && timed)
        history->time = hw_decode_array(decoder, shares, sizeof *history->time);
    if (decoder->status != HW_OK)
        return;
    uint32_t *latest = hw_alloc_zero(decoder->ctx, history->accounts.count, sizeof *latest);
    if (latest)
        hw_decode_require(decoder, shares_are_sound(history, latest), "share");
    else
        decoder->status = HW_ERR_MEMORY;
    hw_free(latest);
}

hw_status hw_history_decode(hw_context *ctx, hw_source source, hw_history **history) {
    hw_history *made = hw_history_create(ctx);
    *history = NULL;
    if (!made)
        return HW_ERR_MEMORY;
    hw_decoder decoder;
    hw_decode_begin(&decoder, ctx, source, TAG, VERSION);
    hw_decode_ids(&decoder, &made->accounts);
    hw_decode_ids(&decoder, &made->names);
    decode_cascades(&decoder, made);
    hw_status status = hw_decode_finish(&decoder);
    if (status == HW_OK)
        *history = made;
    else
        hw_history_release(made);
    return status;
}

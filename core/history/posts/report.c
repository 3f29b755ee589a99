/* What is known of an import as a whole, and how that is stored. */
#include <math.h>
#include <stdio.h>

#include "base/codec.h"
#include "base/random.h"
#include "headwater/regroup.h"
#include "history/posts/accounts.h"

static const char TAG[] = "HWIM";
enum {
    VERSION = 1
};

/* Cascades that imports made only echo the last choice of ids or handles, so they have no say. */
static bool has_given_cascades(const hw_history *history) {
    for (uint32_t cascade = 0; history && cascade < history->count; cascade++)
        if (!hw_history_is_imported(history, cascade))
            return true;
    return false;
}

static void describe_posts(const hw_posts *posts, hw_import_report *report) {
    uint32_t platform = HW_NO_NODE;
    bool several = false;
    for (const hw_post *post = posts->items; post < posts->items + posts->count; post++) {
        if (post->flags & HW_POST_NAMED)
            continue;
        report->first_time = fmin(report->first_time, post->time);
        report->last_time = fmax(report->last_time, post->time);
        several |= platform != HW_NO_NODE && post->platform != platform;
        platform = post->platform;
    }
    hw_text name = hw_posts_spell(&posts->topics, several ? HW_NO_NODE : platform);
    snprintf(report->platform, sizeof report->platform, "%.*s", (int)name.length, name.data);
}

hw_status hw_posts_examine(hw_context *ctx, hw_posts *posts, const hw_graph *graph,
                           const hw_history *history, hw_post_rules usual, hw_file_facts *facts,
                           hw_import_report *report) {
    const hw_respeller known = {.graph = graph,
                                .history = has_given_cascades(history) ? history : NULL};
    hw_post_rules rules = {hw_posts_go_by_id(posts, &known, usual.by_id), posts->by_text};
    *report = posts->report;
    if (rules.by_id && posts->id_column[0])
        memcpy(report->columns[HW_POST_COLUMN_ACCOUNT], posts->id_column, HW_POST_PATH_BYTES);
    describe_posts(posts, report);
    uint64_t digest = rules.by_text, fingerprint = 0;
    hw_buffer reading = {.ctx = ctx};
    for (uint32_t i = 0; i < posts->count && !reading.failed; i++) {
        hw_post *post = &posts->items[i];
        post->file = 0;
        post->place = i;
        reading.length = 0;
        hw_post_encode(posts, i, (hw_text){0}, &reading);
        digest =
            hw_mix(digest + post->key) + hw_post_hash((hw_text){reading.data, reading.length}, 0);
        if (post->words != HW_NO_NODE)
            digest += hw_mix(hw_post_hash(hw_ids_text(&posts->texts, post->words), 0));
        if (!(post->flags & (HW_POST_NAMED | HW_POST_ASIDE)))
            fingerprint += hw_post_print(posts, post);
    }
    hw_free(reading.data);
    /* The imports of format 2 have their serials here, and so come first. */
    for (uint32_t i = 0; i < posts->count; i++)
        posts->items[i].file = (uint32_t)(hw_mix(digest) >> 32) | UINT32_C(1) << 31;
    *facts = (hw_file_facts){rules, (int64_t)digest, (int64_t)fingerprint};
    return reading.failed ? HW_ERR_MEMORY : HW_OK;
}

#define COUNTS(report)                                                                             \
    {                                                                                              \
        &(report)->serial, &(report)->posts, &(report)->new_posts, &(report)->accounts,            \
            &(report)->cascades, &(report)->lone_posts, &(report)->changed_sources                 \
    }

hw_status hw_import_report_encode(hw_context *ctx, const hw_import_report *report, hw_sink sink) {
    const uint64_t *counts[] = COUNTS(report);
    const char *strings[] = {report->id,       report->format, report->replaced,
                             report->platform, report->file,   report->sha256};
    hw_encoder encoder;
    hw_encode_begin(&encoder, ctx, sink, TAG, VERSION);
    for (size_t i = 0; i < sizeof strings / sizeof *strings; i++)
        hw_encode_string(&encoder, strings[i]);
    for (size_t i = 0; i < HW_POST_COLUMNS; i++)
        hw_encode_string(&encoder, report->columns[i]);
    for (size_t i = 0; i < sizeof counts / sizeof *counts; i++)
        hw_encode_u64(&encoder, *counts[i]);
    hw_encode_f64(&encoder, report->created_at);
    hw_encode_f64(&encoder, report->first_time);
    hw_encode_f64(&encoder, report->last_time);
    hw_encode_u32(&encoder, HW_SKIP_REASONS);
    hw_encode_array(&encoder, report->skipped, HW_SKIP_REASONS, sizeof *report->skipped);
    uint32_t length = sizeof report->options;
    while (length && !report->options[length - 1])
        length--;
    hw_encode_u32(&encoder, length);
    hw_encode_array(&encoder, report->options, length, 1);
    return hw_encode_finish(&encoder);
}

static double decode_time(hw_decoder *decoder) {
    double time = hw_decode_f64(decoder);
    hw_decode_require(decoder, !(fabs(time) >= HW_END_OF_TIME), "time of an import");
    return time;
}

hw_status hw_import_report_decode(hw_context *ctx, hw_source source, hw_import_report *report) {
    uint64_t *counts[] = COUNTS(report);
    *report = (hw_import_report){0};
    hw_decoder decoder;
    hw_decode_begin(&decoder, ctx, source, TAG, VERSION);
    hw_decode_string(&decoder, report->id, sizeof report->id);
    hw_decode_string(&decoder, report->format, sizeof report->format);
    hw_decode_string(&decoder, report->replaced, sizeof report->replaced);
    hw_decode_string(&decoder, report->platform, sizeof report->platform);
    hw_decode_string(&decoder, report->file, sizeof report->file);
    hw_decode_string(&decoder, report->sha256, sizeof report->sha256);
    for (size_t i = 0; i < HW_POST_COLUMNS; i++)
        hw_decode_string(&decoder, report->columns[i], sizeof report->columns[i]);
    for (size_t i = 0; i < sizeof counts / sizeof *counts; i++)
        *counts[i] = hw_decode_u64(&decoder);
    report->created_at = decode_time(&decoder);
    report->first_time = decode_time(&decoder);
    report->last_time = decode_time(&decoder);
    uint32_t reasons = hw_decode_u32(&decoder);
    if (hw_decode_require(&decoder, reasons <= HW_SKIP_REASONS, "count of reasons"))
        hw_decode_into(&decoder, report->skipped, reasons, sizeof *report->skipped);
    uint32_t length = hw_decode_u32(&decoder);
    if (hw_decode_require(&decoder, length + 3ULL <= sizeof report->options, "list of options"))
        hw_decode_into(&decoder, report->options, length, 1);
    return hw_decode_finish(&decoder);
}

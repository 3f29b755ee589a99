#include "formats/posts/collector.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "graph/spelling.h"
#include "history/archive.h"

static hw_status read_choice(hw_context *ctx, const char *name, const char *value,
                             const char *const *names, const char *allowed, int *choice) {
    if (!value)
        return HW_OK;
    *choice = hw_text_choice(hw_text_of(value), names);
    return *choice >= 0 ? HW_OK : hw_option_refuse(ctx, name, value, allowed);
}

static hw_status read_platform(hw_context *ctx, const char *value, char name[HW_PLATFORM_BYTES]) {
    if (!value)
        return HW_OK;
    hw_text given = hw_text_trim(hw_text_of(value));
    bool sound = given.length && given.length < HW_PLATFORM_BYTES;
    for (size_t at = 0, length = 0; sound && at < given.length; at += length) {
        length = hw_text_character((hw_text){given.data + at, given.length - at});
        sound = length && (unsigned char)given.data[at] >= ' ';
    }
    if (!sound)
        return hw_option_refuse(ctx, "platform", value,
                                "a name of 1 to 63 bytes, such as telegram");
    for (size_t i = 0; i < given.length; i++)
        name[i] = (char)(given.data[i] >= 'A' && given.data[i] <= 'Z' ? given.data[i] - 'A' + 'a'
                                                                      : given.data[i]);
    if (strcmp(name, "twitter") == 0)
        memcpy(name, "x", sizeof "x");
    return HW_OK;
}

hw_status hw_collector_create(hw_context *ctx, const hw_read_options *options,
                              hw_warnings *warnings, hw_collector **collector) {
    static const char *const groups[] = {"reshare", "link", "text", NULL};
    static const char *const kinds[] = {"auto", "handle", "id", NULL};
    hw_collector *made = *collector = hw_alloc_zero(ctx, 1, sizeof *made);
    if (!made)
        return HW_ERR_MEMORY;
    made->ctx = made->links.ctx = ctx;
    made->last_platform = HW_NO_NODE;
    made->is_sequel = options->is_sequel;
    made->warnings = warnings;
    made->preview = options->notes != NULL;
    made->posts = hw_posts_create(ctx);
    if (!made->posts)
        return HW_ERR_MEMORY;
    int group = HW_GROUP_LINK, ids = HW_IDS_AUTO;
    HW_TRY(read_choice(ctx, "group", options->group, groups, "reshare, link or text", &group));
    HW_TRY(read_choice(ctx, "ids", options->ids, kinds, "handle or id", &ids));
    made->group = (hw_group_by)group;
    made->posts->ids = (hw_id_choice)ids;
    made->posts->by_text = group == HW_GROUP_TEXT;
    HW_TRY(read_platform(ctx, options->platform, made->platform));
    HW_TRY(hw_option_flag(ctx, "keep_text", options->keep_text ? options->keep_text : "true",
                          &made->keeps_text));
    HW_TRY(hw_option_flag(ctx, "replies", options->replies, &made->replies));
    return hw_times_open(ctx, options, &made->times);
}

void hw_collector_destroy(hw_collector *collector) {
    if (!collector)
        return;
    hw_posts_release(collector->posts);
    hw_times_close(&collector->times);
    hw_map_free(&collector->keys);
    hw_free(collector->described);
    hw_free(collector->links.data);
    hw_free(collector);
}

hw_status hw_collector_add_account(hw_collector *collector, hw_text account, hw_text name,
                                   hw_text followers) {
    uint32_t id = 0, handle = 0;
    if (account.length > HW_MAX_ID_BYTES || name.length > HW_MAX_ID_BYTES)
        return HW_OK;
    HW_TRY(hw_collector_name(collector, account, &id));
    HW_TRY(hw_collector_name(collector, name, &handle));
    if (id == HW_NO_NODE)
        return HW_OK;
    HW_TRY(hw_reserve(collector->ctx, &collector->described, &collector->described_capacity,
                      (size_t)id + 1, sizeof *collector->described));
    while (collector->described_count <= id)
        collector->described[collector->described_count++] =
            (struct hw_described_account){HW_NO_NODE, HW_NO_NODE};
    collector->described[id] =
        (struct hw_described_account){handle, hw_collector_read_count(followers)};
    return HW_OK;
}

static hw_status refuse_empty(const hw_collector *collector) {
    const uint64_t *skipped = collector->posts->report.skipped;
    if (skipped[HW_SKIP_REPLY])
        return hw_fail(collector->ctx, HW_ERR_UNPROCESSABLE, "no_posts",
                       "All the posts are replies, which do not count as shares. Set replies=true "
                       "to count them.");
    if (skipped[HW_SKIP_NO_ACCOUNT])
        return hw_fail_field(collector->ctx, HW_ERR_UNPROCESSABLE, "no_posts", "account",
                             "None of the %" PRIu64 " posts names its account. Export them with "
                             "their authors, or choose the column or path with account=.",
                             skipped[HW_SKIP_NO_ACCOUNT]);
    return hw_fail(
        collector->ctx, HW_ERR_UNPROCESSABLE, "no_posts",
        "The file holds no posts. Send an export with a row or an object for each post.");
}

static void tell(const hw_collector *collector) {
    hw_warnings *warnings = collector->warnings;
    if (collector->times_unread)
        hw_warn(warnings, "unreadable_times",
                "Times that could not be read: %" PRIu64 ", the first on line %" PRIu64 ". Those "
                "posts were kept with no time. %.200s",
                collector->times_unread, collector->first_unread.line,
                collector->first_unread.detail);
    if (collector->rounded)
        hw_warn(warnings, "rounded_ids",
                "Rows with an id such as 1.7E+18, whose digits a spreadsheet has lost: %" PRIu64
                ". Those ids were left out. Export the file again, and do not save it from a "
                "spreadsheet.",
                collector->rounded);
    if (collector->by_author)
        hw_warn(warnings, "grouped_by_author",
                "The file tells whom each post reshared, but not which message. All the reshares "
                "of one account were taken as one message. Add the post's id, text or link.");
}

hw_status hw_collector_finish(hw_collector *collector) {
    hw_posts *posts = collector->posts;
    if (collector->times_unread > collector->times_read) {
        collector->ctx->error = collector->first_unread;
        return collector->first_unread.status;
    }
    /* A piece of a stream may hold nothing but replies and deletions. */
    bool adds = posts->report.skipped[HW_SKIP_REPLY] && collector->is_sequel;
    for (uint32_t i = 0; !posts->report.posts && !adds && i < posts->count; i++)
        adds = collector->is_sequel && posts->items[i].flags & HW_POST_DELETED;
    if (!posts->report.posts && !adds)
        return refuse_empty(collector);
    HW_TRY(hw_collector_flush_names(collector));
    HW_TRY(hw_times_finish(collector->ctx, &collector->times, collector->warnings));
    for (hw_post *post = posts->items; post < posts->items + posts->count; post++) {
        post->time = hw_times_final(&collector->times, post->time);
        if (fabs(post->time) >= HW_END_OF_TIME)
            post->time = NAN;
        post->place = (uint32_t)(post - posts->items);
        if (post->id >= collector->described_count)
            continue;
        if (post->handle == HW_NO_NODE)
            post->handle = collector->described[post->id].handle;
        if (post->followers == HW_NO_NODE)
            post->followers = collector->described[post->id].followers;
    }
    hw_posts_outline *outline = collector->outline;
    for (size_t i = 0; outline && i < outline->sample_count; i++)
        outline->samples[i].time = hw_times_final(&collector->times, outline->samples[i].time);
    tell(collector);
    hw_map_free(&collector->keys);
    HW_TRY(hw_history_trim(collector->ctx, &posts->items, posts->count, sizeof *posts->items));
    posts->capacity = posts->count;
    return HW_OK;
}

#include "formats/posts/collector.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "formats/posts/links.h"
#include "formats/posts/text.h"
#include "formats/text/input.h"
#include "formats/text/number.h"
#include "graph/spelling.h"
#include "history/archive.h"

/* An id on X holds the milliseconds since this moment, above its lowest 22 bits. */
#define X_EPOCH_MILLISECONDS UINT64_C(1288834974657)

static hw_status read_choice(hw_context *ctx, const char *name, const char *value,
                             const char *const *names, const char *allowed, int *choice) {
    if (!value)
        return HW_OK;
    *choice = hw_text_choice(hw_text_of(value), names);
    if (*choice >= 0)
        return HW_OK;
    return hw_fail_field(ctx, HW_ERR_INVALID, "invalid_parameter", name,
                         "%s must be %s, not \"%.80s\".", name, allowed, value);
}

hw_status hw_collector_create(hw_context *ctx, const hw_read_options *options,
                              hw_warnings *warnings, hw_collector **collector) {
    static const char *const groups[] = {"reshare", "link", "text", NULL};
    static const char *const kinds[] = {"auto", "handle", "id", NULL};
    hw_collector *made = *collector = hw_alloc_zero(ctx, 1, sizeof *made);
    if (!made)
        return HW_ERR_MEMORY;
    made->ctx = made->listed.ctx = ctx;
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
    HW_TRY(hw_option_flag(ctx, "replies", options->replies, &made->replies));
    return hw_times_open(ctx, options, &made->times);
}

void hw_collector_destroy(hw_collector *collector) {
    if (!collector)
        return;
    hw_posts_release(collector->posts);
    hw_times_close(&collector->times);
    hw_map_free(&collector->keys);
    hw_free(collector->handle_of);
    hw_free(collector->listed.data);
    hw_free(collector);
}

static double time_of_x_id(hw_text id) {
    uint64_t number = 0;
    if (id.length < 17 || !hw_number_integer(id, &number))
        return NAN;
    uint64_t seconds = ((number >> 22) + X_EPOCH_MILLISECONDS) / 1000;
    return (double)seconds;
}

/* A parent that the row names by an id on X is dated by that id, provided that the row's own id
 * gives the row's own time, which shows that they are real. */
static void date_parent(hw_collector *collector, const hw_text *own, uint32_t record,
                        const hw_text *parent, uint32_t parent_record) {
    hw_post *items = collector->posts->items;
    if (collector->layout.platform->site != HW_SITE_X || !isnan(items[parent_record].time) ||
        !(items[parent_record].flags & HW_POST_NAMED))
        return;
    double time = time_of_x_id(parent[HW_PART_POST]);
    if (fabs(time_of_x_id(own[HW_PART_POST]) - items[record].time) <= 1 &&
        time <= items[record].time)
        items[parent_record].time = time;
}

/* Adds a post that the row only names. */
static hw_status put_named(hw_collector *collector, hw_post_source source, uint32_t *record) {
    bool repeat = false;
    source.flags = HW_POST_NAMED;
    if (!source.values[HW_PART_POST].length)
        source.flags |= HW_POST_UNIDENTIFIED;
    return hw_collector_put(collector, &source, record, &repeat);
}

static uint64_t key_of(const hw_collector *collector, uint32_t record) {
    return collector->posts->items[record].key;
}

static bool is_named(const hw_text *values) {
    return values[HW_PART_POST].length || values[HW_PART_ID].length ||
           values[HW_PART_HANDLE].length;
}

/* The parent of a row's parent: what a reshared post quotes, or the start of a reply's thread. */
static hw_status put_grandparent(hw_collector *collector, hw_post_row *row,
                                 const hw_row_meaning *meaning, hw_post_source *parent) {
    hw_post_source source = *parent;
    hw_text thread[HW_PARTS], *own = row->values[HW_SLOT_OWN];
    if (meaning->kind == HW_POST_RESHARE) {
        bool nested = is_named(row->values[HW_SLOT_RESHARED_QUOTED]);
        source.values = row->values[nested ? HW_SLOT_RESHARED_QUOTED : HW_SLOT_QUOTED];
        if (!source.values[HW_PART_POST].length)
            return HW_OK;
        parent->kind = HW_POST_QUOTE;
    } else if (meaning->kind == HW_POST_REPLY && !parent->values[HW_PART_POST].length &&
               own[HW_PART_THREAD].length &&
               hw_text_compare(own[HW_PART_THREAD], own[HW_PART_POST]) != 0) {
        memset(thread, 0, sizeof thread);
        thread[HW_PART_POST] = own[HW_PART_THREAD];
        source.values = thread;
        parent->kind = HW_POST_REPLY;
    } else {
        return HW_OK;
    }
    uint32_t record = 0;
    HW_TRY(put_named(collector, source, &record));
    parent->parent = key_of(collector, record);
    return HW_OK;
}

/* A reshare has the text and the links of its parent, so it lends them if the row has no others. */
static hw_status put_parent(hw_collector *collector, hw_post_row *row,
                            const hw_row_meaning *meaning, const hw_post_source *child,
                            uint32_t *record) {
    hw_text *own = row->values[HW_SLOT_OWN], *values = row->values[meaning->parent];
    row->slots |= 1U << meaning->parent;
    if (meaning->kind == HW_POST_RESHARE || collector->layout.platform->traits & HW_TRAIT_BY_LINK) {
        if (!values[HW_PART_LINK].length)
            values[HW_PART_LINK] = own[HW_PART_LINK];
        if (!values[HW_PART_TEXT].length)
            values[HW_PART_TEXT] = own[HW_PART_TEXT];
    }
    values[HW_PART_CASCADE] = own[HW_PART_CASCADE];
    hw_post_source source = {.values = values, .chat = child->chat, .line = row->line};
    for (int part = HW_PART_POST; !values[HW_PART_POST].length && part <= HW_PART_TIME; part++)
        source.child = hw_post_hash(own[part], source.child);
    HW_TRY(put_grandparent(collector, row, meaning, &source));
    return put_named(collector, source, record);
}

/* On X, to link to another post is to quote it. */
static void find_linked_quote(hw_post_row *row, hw_row_meaning *meaning) {
    const hw_text *own = row->values[HW_SLOT_OWN];
    hw_text rest = own[HW_PART_LINK].length ? own[HW_PART_LINK] : own[HW_PART_TEXT];
    hw_text address, id, handle;
    if (!rest.length || !own[HW_PART_POST].length || !memmem(rest.data, rest.length, "/status", 7))
        return;
    while (hw_link_next(&rest, &address)) {
        if (!hw_link_is_status(address, false, &id, &handle) ||
            hw_text_compare(id, own[HW_PART_POST]) == 0)
            continue;
        row->values[HW_SLOT_QUOTED][HW_PART_POST] = id;
        row->values[HW_SLOT_QUOTED][HW_PART_HANDLE] = handle;
        *meaning = (hw_row_meaning){-1, HW_POST_QUOTE, HW_SLOT_QUOTED, false};
        return;
    }
}

static hw_status keep_sample(hw_collector *collector, const hw_post_source *source,
                             const hw_text *parent, uint32_t record) {
    hw_posts_outline *outline = collector->outline;
    if (!outline || outline->sample_count == HW_POST_SAMPLES)
        return HW_OK;
    static const hw_text nothing[HW_PARTS];
    const hw_text *own = source->values;
    hw_post_part name = collector->posts->ids == HW_IDS_ID || collector->layout.ids == HW_IDS_ID
                            ? HW_PART_ID
                            : HW_PART_HANDLE;
    hw_post_part other = name == HW_PART_ID ? HW_PART_HANDLE : HW_PART_ID;
    char label[HW_LABEL_BYTES];
    parent = parent ? parent : nothing;
    hw_text links = own[HW_PART_LINK];
    hw_post_sample sample = {
        .kind = source->kind,
        .time = collector->posts->items[record].time,
        .account = own[own[name].length ? name : other],
        .post = own[HW_PART_POST],
        .parent = parent[HW_PART_POST],
        .via = parent[parent[name].length ? name : other],
        .text = hw_post_text_label(
            hw_post_text_plain(own[HW_PART_TEXT],
                               collector->layout.platform->traits & HW_TRAIT_HTML,
                               collector->plain),
            label)};
    if (!hw_link_next(&links, &sample.link))
        sample.link.length = 0;
    hw_text *texts[] = {&sample.account, &sample.post, &sample.parent,
                        &sample.via,     &sample.link, &sample.text};
    for (size_t i = 0; i < sizeof texts / sizeof(hw_text *); i++)
        HW_TRY(hw_text_keep(collector->ctx, texts[i]));
    outline->samples[outline->sample_count++] = sample;
    return HW_OK;
}

/* Adds the post that the row stands for, and counts the row. */
static hw_status put_own(hw_collector *collector, const hw_post_source *source,
                         const hw_text *parent, uint32_t *record) {
    hw_import_report *report = &collector->posts->report;
    bool repeat = false;
    HW_TRY(hw_collector_put(collector, source, record, &repeat));
    if (repeat)
        report->skipped[HW_SKIP_DUPLICATE]++;
    else if (!source->values[HW_PART_ID].length && !source->values[HW_PART_HANDLE].length)
        report->skipped[HW_SKIP_NO_ACCOUNT]++;
    else
        report->posts++;
    return repeat ? HW_OK : keep_sample(collector, source, parent, *record);
}

static uint64_t chat_of(const hw_collector *collector, const hw_text *own) {
    if (!(collector->layout.platform->traits & HW_TRAIT_CHAT_IDS))
        return 0;
    return hw_post_hash(own[own[HW_PART_CHAT].length ? HW_PART_CHAT : HW_PART_ID], 0);
}

hw_status hw_collector_add(hw_collector *collector, hw_post_row *row, bool context) {
    const hw_platform *platform = collector->layout.platform;
    hw_text *own = row->values[HW_SLOT_OWN], *reposter = row->values[HW_SLOT_REPOSTER];
    hw_row_meaning meaning = hw_post_row_interpret(row, platform);
    bool reposted = reposter[HW_PART_ID].length || reposter[HW_PART_HANDLE].length;
    collector->rounded += meaning.rounded;
    if (meaning.kind == HW_POST_REPLY && !collector->replies) {
        meaning.kind = HW_POST_ORIGINAL;
        meaning.skip = reposted || context ? -1 : HW_SKIP_REPLY;
    }
    if (meaning.skip >= 0) {
        collector->posts->report.skipped[meaning.skip] += !context;
        return HW_OK;
    }
    if (meaning.kind == HW_POST_ORIGINAL && platform->site == HW_SITE_X)
        find_linked_quote(row, &meaning);
    hw_post_source source = {.values = own,
                             .kind = meaning.kind,
                             .flags = collector->layout.relays ? HW_POST_RELAYS : 0,
                             .chat = chat_of(collector, own),
                             .line = row->line};
    uint32_t parent = HW_NO_NODE, record = 0;
    const hw_text *parent_values = NULL;
    if (meaning.kind != HW_POST_ORIGINAL) {
        HW_TRY(put_parent(collector, row, &meaning, &source, &parent));
        source.parent = key_of(collector, parent);
        parent_values = row->values[meaning.parent];
    }
    if (reposted || context)
        HW_TRY(put_named(collector, source, &record));
    else
        HW_TRY(put_own(collector, &source, parent_values, &record));
    if (parent_values)
        date_parent(collector, own, record, parent_values, parent);
    if (!reposted)
        return HW_OK;
    source = (hw_post_source){.values = reposter,
                              .kind = HW_POST_RESHARE,
                              .parent = key_of(collector, record),
                              .line = row->line};
    return put_own(collector, &source, own, &record);
}

hw_status hw_collector_add_account(hw_collector *collector, const hw_post_row *row) {
    const hw_text *values = row->values[HW_SLOT_OWN];
    uint32_t id = 0, handle = 0;
    if (values[HW_PART_POST].length > HW_MAX_ID_BYTES ||
        values[HW_PART_HANDLE].length > HW_MAX_ID_BYTES)
        return HW_OK;
    HW_TRY(hw_collector_name(collector, values[HW_PART_POST], &id));
    HW_TRY(hw_collector_name(collector, values[HW_PART_HANDLE], &handle));
    if (id == HW_NO_NODE)
        return HW_OK;
    HW_TRY(hw_reserve(collector->ctx, &collector->handle_of, &collector->handle_capacity,
                      (size_t)id + 1, sizeof *collector->handle_of));
    while (collector->handle_count <= id)
        collector->handle_of[collector->handle_count++] = HW_NO_NODE;
    collector->handle_of[id] = handle;
    return HW_OK;
}

hw_status hw_collector_list(hw_collector *collector, const hw_post_row *row) {
    for (int part = HW_PART_ID; part <= HW_PART_HANDLE; part++) {
        hw_text name = row->values[HW_SLOT_OWN][part];
        hw_buffer_append(&collector->listed, name.data, name.length);
        hw_buffer_append(&collector->listed, "", 1);
    }
    return collector->listed.failed ? HW_ERR_MEMORY : HW_OK;
}

hw_status hw_collector_end_list(hw_collector *collector, hw_post_row *row) {
    hw_text listed = {collector->listed.data, collector->listed.length}, reshared[HW_PARTS];
    char made_up[24];
    memcpy(reshared, row->values[HW_SLOT_RESHARED], sizeof reshared);
    if (!is_named(reshared)) {
        snprintf(made_up, sizeof made_up, "list-%012" PRIx64, hw_post_hash(listed, 0) >> 16);
        reshared[HW_PART_POST] = hw_text_of(made_up);
    }
    for (size_t at = 0; at < listed.length;) {
        hw_post_row_clear_slot(row, HW_SLOT_OWN);
        for (int part = HW_PART_ID; part <= HW_PART_HANDLE; part++) {
            row->values[HW_SLOT_OWN][part] = hw_text_of(listed.data + at);
            at += row->values[HW_SLOT_OWN][part].length + 1;
        }
        memcpy(row->values[HW_SLOT_RESHARED], reshared, sizeof reshared);
        row->slots |= 1U << HW_SLOT_OWN | 1U << HW_SLOT_RESHARED;
        HW_TRY(hw_collector_add(collector, row, false));
    }
    collector->listed.length = 0;
    hw_post_row_clear(row);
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
    if (collector->by_author && !(collector->layout.platform->traits & HW_TRAIT_ACCOUNTS))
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
    if (!posts->report.posts)
        return refuse_empty(collector);
    HW_TRY(hw_collector_flush_names(collector));
    HW_TRY(hw_times_finish(collector->ctx, &collector->times, collector->warnings));
    for (hw_post *post = posts->items; post < posts->items + posts->count; post++) {
        post->time = hw_times_final(&collector->times, post->time);
        if (fabs(post->time) >= HW_END_OF_TIME)
            post->time = NAN;
        if (post->handle == HW_NO_NODE && post->id < collector->handle_count)
            post->handle = collector->handle_of[post->id];
    }
    hw_posts_outline *outline = collector->outline;
    for (size_t i = 0; outline && i < outline->sample_count; i++)
        outline->samples[i].time = hw_times_final(&collector->times, outline->samples[i].time);
    if (posts->ids == HW_IDS_AUTO)
        posts->ids = collector->layout.ids;
    tell(collector);
    hw_map_free(&collector->keys);
    HW_TRY(hw_ids_index_spellings(collector->ctx, &posts->names));
    return hw_posts_shrink(collector->ctx, posts);
}

/* The posts that one row tells of: its own, its parent, and at times that parent's parent. */
#include <math.h>

#include "formats/posts/collector.h"
#include "formats/posts/links.h"
#include "formats/posts/text.h"
#include "formats/text/input.h"
#include "formats/text/number.h"

/* An id on X holds the milliseconds since this moment, above its lowest 22 bits. */
#define X_EPOCH_MILLISECONDS UINT64_C(1288834974657)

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

/* The parent of a row's parent: what a reshared post quotes, or the start of a reply's thread. */
static hw_status put_grandparent(hw_collector *collector, hw_post_row *row,
                                 const hw_row_meaning *meaning, hw_post_source *parent) {
    hw_post_source source = *parent;
    hw_text thread[HW_PARTS], *own = row->values[HW_SLOT_OWN];
    if (meaning->kind == HW_POST_RESHARE) {
        bool nested = hw_post_is_named(row->values[HW_SLOT_RESHARED_QUOTED]);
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

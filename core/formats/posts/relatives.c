/* The posts that one row tells of: its own, its parent, and at times that parent's parent. */
#include "formats/posts/relatives.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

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
static void date_parent(hw_post_reader *reader, const hw_text *own, uint32_t record,
                        const hw_text *parent, uint32_t parent_record) {
    hw_post *items = reader->collector->posts->items;
    if (reader->layout.platform->site != HW_SITE_X || !isnan(items[parent_record].time) ||
        !(items[parent_record].flags & HW_POST_NAMED))
        return;
    double time = time_of_x_id(parent[HW_PART_POST]);
    if (fabs(time_of_x_id(own[HW_PART_POST]) - items[record].time) <= 1 &&
        time <= items[record].time)
        items[parent_record].time = time;
}

/* Adds a post that the row only names. */
static hw_status put_named(hw_post_reader *reader, hw_post_source source, uint32_t *record) {
    bool repeat = false;
    source.flags = (source.flags & HW_POST_DISPLAY_NAME) | HW_POST_NAMED;
    if (!source.values[HW_PART_POST].length)
        source.flags |= HW_POST_UNIDENTIFIED;
    return hw_collector_put(reader->collector, &source, record, &repeat);
}

static uint64_t key_of(const hw_post_reader *reader, uint32_t record) {
    return reader->collector->posts->items[record].key;
}

/* The parent of a row's parent: what a reshared post quotes, or the start of a reply's thread. */
static hw_status put_grandparent(hw_post_reader *reader, hw_post_row *row,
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
    HW_TRY(put_named(reader, source, &record));
    parent->parent = key_of(reader, record);
    return HW_OK;
}

/* A reshare has the text and the links of its parent, so it lends them if the row has no others. */
static hw_status put_parent(hw_post_reader *reader, hw_post_row *row, const hw_row_meaning *meaning,
                            const hw_post_source *child, uint32_t *record) {
    hw_text *own = row->values[HW_SLOT_OWN], *values = row->values[meaning->parent];
    row->slots |= 1U << meaning->parent;
    if (meaning->kind == HW_POST_RESHARE || reader->layout.platform->traits & HW_TRAIT_BY_LINK) {
        if (!values[HW_PART_LINK].length)
            values[HW_PART_LINK] = own[HW_PART_LINK];
        if (!values[HW_PART_TEXT].length)
            values[HW_PART_TEXT] = own[HW_PART_TEXT];
    }
    values[HW_PART_CASCADE] = own[HW_PART_CASCADE];
    hw_post_source source = *child;
    source.values = values;
    source.kind = HW_POST_ORIGINAL;
    for (int part = HW_PART_POST; !values[HW_PART_POST].length && part <= HW_PART_TIME; part++)
        source.child = hw_post_hash(own[part], source.child);
    HW_TRY(put_grandparent(reader, row, meaning, &source));
    return put_named(reader, source, record);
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

static hw_status keep_sample(hw_post_reader *reader, const hw_post_source *source,
                             const hw_text *parent, uint32_t record) {
    hw_posts_outline *outline = reader->collector->outline;
    if (!outline || outline->sample_count == HW_POST_SAMPLES)
        return HW_OK;
    static const hw_text nothing[HW_PARTS];
    const hw_text *own = source->values;
    hw_post_part name =
        reader->collector->posts->ids == HW_IDS_ID || reader->layout.ids == HW_IDS_ID
            ? HW_PART_ID
            : HW_PART_HANDLE;
    hw_post_part other = name == HW_PART_ID ? HW_PART_HANDLE : HW_PART_ID;
    char label[HW_LABEL_BYTES];
    parent = parent ? parent : nothing;
    hw_text links = own[HW_PART_LINK];
    hw_post_sample sample = {.kind = source->kind,
                             .time = reader->collector->posts->items[record].time,
                             .account = own[own[name].length ? name : other],
                             .post = own[HW_PART_POST],
                             .parent = parent[HW_PART_POST],
                             .via = parent[parent[name].length ? name : other],
                             .text = hw_post_text_label(own[HW_PART_TEXT], label)};
    if (!hw_link_next(&links, &sample.link))
        sample.link.length = 0;
    hw_text *texts[] = {&sample.account, &sample.post, &sample.parent,
                        &sample.via,     &sample.link, &sample.text};
    for (size_t i = 0; i < sizeof texts / sizeof(hw_text *); i++)
        HW_TRY(hw_text_keep(reader->collector->ctx, texts[i]));
    outline->samples[outline->sample_count++] = sample;
    return HW_OK;
}

/* Adds the post that the row stands for, and counts the row. */
static hw_status put_own(hw_post_reader *reader, const hw_post_source *source,
                         const hw_text *parent, uint32_t *record) {
    hw_import_report *report = &reader->collector->posts->report;
    bool repeat = false;
    HW_TRY(hw_collector_put(reader->collector, source, record, &repeat));
    if (repeat)
        report->skipped[HW_SKIP_DUPLICATE]++;
    else if (!source->values[HW_PART_ID].length && !source->values[HW_PART_HANDLE].length)
        report->skipped[HW_SKIP_NO_ACCOUNT]++;
    else
        report->posts++;
    return repeat ? HW_OK : keep_sample(reader, source, parent, *record);
}

static uint64_t chat_of(const hw_post_reader *reader, const hw_text *own) {
    if (!(reader->layout.platform->traits & HW_TRAIT_CHAT_IDS))
        return 0;
    return hw_post_hash(own[own[HW_PART_CHAT].length ? HW_PART_CHAT : HW_PART_ID], 0);
}

/* Values lie in the row's own room, so they can be rewritten where they are. */
static void make_plain(hw_post_row *row, const hw_platform *platform) {
    for (int slot = 0; slot < HW_SLOTS; slot++) {
        hw_text *text = &row->values[slot][HW_PART_TEXT], *url = &row->values[slot][HW_PART_URL];
        if (text->length)
            *text = hw_post_text_plain(*text, platform->traits & HW_TRAIT_HTML,
                                       row->room + (text->data - row->room));
        if (!platform->home || !url->length || url->data[0] != '/')
            continue;
        size_t length = strlen(platform->home) + url->length;
        char *whole = hw_post_row_take(row, length);
        if (whole) {
            memcpy(stpcpy(whole, platform->home), url->data, url->length);
            *url = (hw_text){whole, length};
        }
    }
}

hw_status hw_post_reader_add(hw_post_reader *reader, hw_post_row *row, bool context) {
    const hw_platform *platform = reader->layout.platform;
    hw_text *own = row->values[HW_SLOT_OWN], *reposter = row->values[HW_SLOT_REPOSTER];
    hw_row_meaning meaning = hw_post_row_interpret(row, platform);
    make_plain(row, platform);
    bool reposted = reposter[HW_PART_ID].length || reposter[HW_PART_HANDLE].length;
    reader->collector->rounded += meaning.rounded;
    if (meaning.kind == HW_POST_REPLY && !reader->collector->replies) {
        meaning.kind = HW_POST_ORIGINAL;
        meaning.skip = reposted || context ? -1 : HW_SKIP_REPLY;
    }
    if (meaning.skip >= 0) {
        reader->collector->posts->report.skipped[meaning.skip] += !context;
        return HW_OK;
    }
    if (meaning.kind == HW_POST_ORIGINAL && platform->site == HW_SITE_X)
        find_linked_quote(row, &meaning);
    hw_post_source source = {
        .values = own,
        .kind = meaning.kind,
        .flags = (reader->layout.relays ? HW_POST_RELAYS : 0) |
                 (platform->traits & HW_TRAIT_DISPLAY_NAMES ? HW_POST_DISPLAY_NAME : 0),
        .site = platform->site,
        .by_link = platform->traits & HW_TRAIT_BY_LINK,
        .textless = !(platform->traits & HW_TRAIT_ACCOUNTS) &&
                    !hw_post_layout_has(&reader->layout, HW_SLOT_OWN, HW_PART_TEXT),
        .chat = chat_of(reader, own),
        .line = row->line};
    uint32_t parent = HW_NO_NODE, record = 0;
    const hw_text *parent_values = NULL;
    if (meaning.kind != HW_POST_ORIGINAL) {
        HW_TRY(put_parent(reader, row, &meaning, &source, &parent));
        source.parent = key_of(reader, parent);
        parent_values = row->values[meaning.parent];
    }
    if (reposted || context)
        HW_TRY(put_named(reader, source, &record));
    else
        HW_TRY(put_own(reader, &source, parent_values, &record));
    if (parent_values)
        date_parent(reader, own, record, parent_values, parent);
    if (!reposted)
        return HW_OK;
    source.values = reposter;
    source.kind = HW_POST_RESHARE;
    source.parent = key_of(reader, record);
    return put_own(reader, &source, own, &record);
}

hw_status hw_post_reader_list(hw_post_reader *reader, const hw_post_row *row) {
    for (int part = HW_PART_ID; part <= HW_PART_HANDLE; part++) {
        hw_text name = row->values[HW_SLOT_OWN][part];
        hw_buffer_append(&reader->listed, name.data, name.length);
        hw_buffer_append(&reader->listed, "", 1);
    }
    return reader->listed.failed ? HW_ERR_MEMORY : HW_OK;
}

hw_status hw_post_reader_end_list(hw_post_reader *reader, hw_post_row *row) {
    hw_text listed = {reader->listed.data, reader->listed.length}, reshared[HW_PARTS];
    char made_up[24];
    memcpy(reshared, row->values[HW_SLOT_RESHARED], sizeof reshared);
    if (!hw_post_is_named(reshared)) {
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
        HW_TRY(hw_post_reader_add(reader, row, false));
    }
    reader->listed.length = 0;
    hw_post_row_clear(row);
    return HW_OK;
}

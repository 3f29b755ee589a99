#include "formats/posts/relatives.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "formats/posts/interpret.h"
#include "formats/posts/text.h"
#include "formats/text/input.h"
#include "formats/text/names.h"
#include "formats/text/number.h"
#include "headwater/links.h"

/* An id on X holds the milliseconds since this moment, above its lowest 22 bits. */
#define X_EPOCH_MILLISECONDS UINT64_C(1288834974657)

enum {
    LONGEST_EDIT_SECONDS = 2 * 3600, /* X allows an hour */
    ALBUM_SECONDS = 2                /* Telegram sends an album's pictures one by one */
};

hw_post_reader *hw_post_reader_open(hw_collector *collector) {
    hw_context *ctx = collector->ctx;
    hw_post_reader *reader = hw_scratch_zero(ctx, 1, sizeof *reader);
    if (!reader)
        return NULL;
    reader->collector = collector;
    reader->listed.ctx = reader->album.ctx = reader->waiting.ctx = reader->aliased.ctx = ctx;
    reader->spare = hw_post_row_create(ctx);
    return reader->spare ? reader : NULL;
}

void hw_post_reader_close(hw_post_reader *reader) {
    if (!reader)
        return;
    hw_free(reader->listed.data);
    hw_free(reader->album.data);
    hw_free(reader->waiting.data);
    hw_free(reader->aliased.data);
    hw_map_free(&reader->aliases);
}

bool hw_post_reader_has_enough(const hw_post_reader *reader) {
    return hw_collector_has_enough(reader->collector) &&
           !hw_times_lack_order(&reader->collector->times);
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
    if (!isnan(items[parent_record].time) || !(items[parent_record].flags & HW_POST_NAMED))
        return;
    double time = time_of_x_id(parent[HW_PART_POST]);
    if (fabs(time_of_x_id(own[HW_PART_POST]) - items[record].time) <= 1 &&
        time <= items[record].time)
        items[parent_record].time = time;
}

static uint64_t key_of(const hw_collector *collector, uint32_t record) {
    return collector->posts->items[record].key;
}

static hw_post_source source_of(const hw_post_reader *reader, const hw_post_row *row,
                                const hw_text *values) {
    const hw_post_layout *layout = &reader->layout;
    const hw_platform *platform = row->meaning.platform;
    hw_text chat = values[HW_PART_CHAT];
    return (hw_post_source){.values = values,
                            .flags = layout->shape->display_names ? HW_POST_DISPLAY_NAME : 0,
                            .site = platform ? platform->site : HW_SITE_OTHER,
                            .chat = chat.length ? hw_post_hash(chat, 0) : 0,
                            .line = row->line,
                            .aside =
                                row->meaning.kind == HW_POST_REPLY && !reader->collector->replies,
                            .by_link = layout->shape->by_link,
                            .whole_text = platform && platform->whole_text,
                            .textless = layout->shape->holds < HW_SHAPE_RESHARERS &&
                                        !hw_post_layout_has(layout, HW_SLOT_OWN, HW_PART_TEXT)};
}

/* The id of the first version of an edited post, or nothing. */
static hw_text first_version(const hw_text *values) {
    hw_text versions = values[HW_PART_VERSIONS], id = values[HW_PART_POST];
    if (!id.length || versions.length <= 2 * id.length - 1)
        return hw_text_of("");
    const char *own = memmem(versions.data, versions.length, id.data, id.length);
    hw_text first = {versions.data, 0};
    while (own && first.data < own && !hw_is_digit(*first.data))
        first.data++;
    while (own && first.data + first.length < own && hw_is_digit(first.data[first.length]))
        first.length++;
    return first.length <= HW_MAX_ID_BYTES ? first : hw_text_of("");
}

/* Each version of an edited post on X has its own id and its own reshares. A later version is put
 * as a quote of the first, which takes over the parent, so that they make one message. */
static hw_status put_post(hw_collector *collector, hw_post_source source, uint32_t *record,
                          bool *repeat) {
    hw_text id = first_version(source.values);
    if (id.length && (source.kind == HW_POST_ORIGINAL || source.kind == HW_POST_QUOTE)) {
        hw_text values[HW_PARTS];
        char time[24];
        memcpy(values, source.values, sizeof values);
        double gap = time_of_x_id(values[HW_PART_POST]) - time_of_x_id(id);
        if (gap > 0 && gap <= LONGEST_EDIT_SECONDS) {
            snprintf(time, sizeof time, "%.0f", time_of_x_id(id));
            values[HW_PART_TIME] = hw_text_of(time);
            values[HW_PART_CLOCK].length = 0;
        }
        values[HW_PART_POST] = id;
        values[HW_PART_URL].length = 0;
        hw_post_source first = source;
        first.values = values;
        first.flags |= HW_POST_NAMED;
        HW_TRY(hw_collector_put(collector, &first, record, repeat));
        source.kind = HW_POST_QUOTE;
        source.parent = key_of(collector, *record);
    }
    return hw_collector_put(collector, &source, record, repeat);
}

/* Adds a post that the row only names. */
static hw_status put_named(hw_collector *collector, hw_post_source source, uint32_t *record) {
    bool repeat = false;
    source.flags = (source.flags & HW_POST_DISPLAY_NAME) | HW_POST_NAMED;
    if (!source.values[HW_PART_POST].length)
        source.flags |= HW_POST_UNIDENTIFIED;
    return put_post(collector, source, record, &repeat);
}

/* The posts above a row's own, nearest first. Each but the last has the next as its parent. */
typedef struct ancestry {
    hw_post_slot slots[HW_SLOTS];
    hw_post_kind kinds[HW_SLOTS];
    size_t count;
} ancestry;

/* `kind` is what the post before it is to this one. */
static void add_ancestor(ancestry *found, hw_post_slot slot, hw_post_kind kind) {
    if (found->count)
        found->kinds[found->count - 1] = kind;
    found->slots[found->count] = slot;
    found->kinds[found->count++] = HW_POST_ORIGINAL;
}

static bool has_id(const hw_post_row *row, hw_post_slot slot) {
    return hw_post_row_has(row, slot) && row->values[slot][HW_PART_POST].length;
}

static void find_ancestors(hw_post_row *row, ancestry *found) {
    const hw_row_meaning *meaning = &row->meaning;
    const hw_text *own = row->values[HW_SLOT_OWN];
    found->count = 0;
    if (meaning->kind == HW_POST_RESHARE && has_id(row, HW_SLOT_RELAY) &&
        has_id(row, meaning->parent))
        add_ancestor(found, HW_SLOT_RELAY, HW_POST_RESHARE);
    add_ancestor(found, meaning->parent, HW_POST_RESHARE);
    if (meaning->kind == HW_POST_REPLY) {
        /* A reply that does not say which post it answers is at least within its thread. */
        if (has_id(row, meaning->parent) || !own[HW_PART_THREAD].length ||
            hw_text_compare(own[HW_PART_THREAD], own[HW_PART_POST]) == 0)
            return;
        hw_post_row_set(row, HW_SLOT_RELAY, HW_PART_POST, own[HW_PART_THREAD]);
        hw_post_row_set(row, HW_SLOT_RELAY, HW_PART_PLATFORM, own[HW_PART_PLATFORM]);
        add_ancestor(found, HW_SLOT_RELAY, HW_POST_REPLY);
        return;
    }
    if (meaning->kind == HW_POST_QUOTE && meaning->parent != HW_SLOT_QUOTED)
        return;
    hw_post_slot slot =
        meaning->parent == HW_SLOT_QUOTED ? hw_slot_below(HW_SLOT_QUOTED) : HW_SLOT_QUOTED;
    for (hw_post_slot before = meaning->parent;
         has_id(row, slot) &&
         hw_text_compare(row->values[slot][HW_PART_POST], row->values[before][HW_PART_POST]) != 0;
         before = slot, slot = hw_slot_below(slot))
        add_ancestor(found, slot, HW_POST_QUOTE);
}

/* Adds the posts above the row's own, from the top down. `*record` is the nearest. A reshare has
 * the text and the links of its parent, so it lends them if the row has no others. */
static hw_status put_ancestors(hw_post_reader *reader, hw_post_row *row, uint32_t *record,
                               const hw_text **nearest) {
    hw_text *own = row->values[HW_SLOT_OWN], *parent = row->values[row->meaning.parent];
    if (row->meaning.kind == HW_POST_RESHARE || reader->layout.shape->by_link) {
        if (!parent[HW_PART_LINK].length)
            parent[HW_PART_LINK] = own[HW_PART_LINK];
        if (!parent[HW_PART_TEXT].length)
            parent[HW_PART_TEXT] = own[HW_PART_TEXT];
    }
    hw_post_row_set(row, row->meaning.parent, HW_PART_CASCADE, own[HW_PART_CASCADE]);
    ancestry found;
    find_ancestors(row, &found);
    uint64_t above = 0;
    for (size_t i = found.count; i-- > 0;) {
        *nearest = row->values[found.slots[i]];
        hw_post_source source = source_of(reader, row, *nearest);
        source.kind = found.kinds[i];
        source.parent = above;
        for (int part = HW_PART_POST; !(*nearest)[HW_PART_POST].length && part <= HW_PART_TIME;
             part++)
            source.child = hw_post_hash(own[part], source.child);
        HW_TRY(put_named(reader->collector, source, record));
        above = key_of(reader->collector, *record);
    }
    return HW_OK;
}

static bool goes_by_id(const hw_post_reader *reader) {
    return reader->collector->posts->ids == HW_IDS_ID || reader->layout.ids == HW_IDS_ID;
}

static hw_status keep_sample(hw_post_reader *reader, const hw_post_source *source,
                             const hw_text *parent, uint32_t record) {
    hw_collector *collector = reader->collector;
    hw_posts_outline *outline = collector->outline;
    if (!outline || outline->sample_count == HW_POST_SAMPLES)
        return HW_OK;
    static const hw_text nothing[HW_PARTS];
    const hw_text *own = source->values;
    hw_post_part name = goes_by_id(reader) ? HW_PART_ID : HW_PART_HANDLE;
    hw_post_part other = name == HW_PART_ID ? HW_PART_HANDLE : HW_PART_ID;
    char label[HW_LABEL_BYTES];
    parent = parent ? parent : nothing;
    hw_text links = own[HW_PART_LINK];
    hw_post_sample sample = {.kind = source->kind,
                             .time = collector->posts->items[record].time,
                             .account = own[own[name].length ? name : other],
                             .post = own[HW_PART_POST],
                             .parent = parent[HW_PART_POST],
                             .via = parent[parent[name].length ? name : other],
                             .text = hw_post_label(own[HW_PART_TEXT], label)};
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
static hw_status put_own(hw_post_reader *reader, const hw_post_source *source,
                         const hw_text *parent, uint32_t *record) {
    hw_import_report *report = &reader->collector->posts->report;
    bool repeat = false;
    HW_TRY(put_post(reader->collector, *source, record, &repeat));
    if (source->aside)
        report->skipped[HW_SKIP_REPLY]++;
    else if (repeat)
        report->skipped[HW_SKIP_DUPLICATE]++;
    else if (!hw_post_has_account(source->values))
        report->skipped[HW_SKIP_NO_ACCOUNT]++;
    else
        report->posts++;
    return repeat || source->aside ? HW_OK : keep_sample(reader, source, parent, *record);
}

static hw_status hand_over(hw_post_reader *reader, hw_post_row *row) {
    hw_collector *collector = reader->collector;
    hw_row_meaning *meaning = &row->meaning;
    hw_text *own = row->values[HW_SLOT_OWN];
    bool reposted = hw_post_has_account(row->values[HW_SLOT_REPOSTER]);
    /* A reply that others reshared is a message of its own. */
    if (meaning->kind == HW_POST_REPLY && !collector->replies && (reposted || meaning->context))
        meaning->kind = HW_POST_ORIGINAL;
    hw_post_source source = source_of(reader, row, own);
    source.kind = meaning->kind;
    source.flags |= reader->layout.relays ? HW_POST_RELAYS : 0;
    uint32_t parent = HW_NO_NODE, record = 0;
    const hw_text *parent_values = NULL;
    if (meaning->kind != HW_POST_ORIGINAL) {
        HW_TRY(put_ancestors(reader, row, &parent, &parent_values));
        source.parent = key_of(collector, parent);
    }
    if (reposted || meaning->context)
        HW_TRY(put_named(collector, source, &record));
    else
        HW_TRY(put_own(reader, &source, parent_values, &record));
    if (parent_values && source.site == HW_SITE_X)
        date_parent(collector, own, record, parent_values, parent);
    if (!reposted)
        return HW_OK;
    source = source_of(reader, row, row->values[HW_SLOT_REPOSTER]);
    source.kind = HW_POST_RESHARE;
    source.parent = key_of(collector, record);
    return put_own(reader, &source, own, &record);
}

static hw_status put_deletion(hw_post_reader *reader, const hw_post_row *row) {
    const hw_text *own = row->values[HW_SLOT_OWN];
    hw_text values[HW_PARTS] = {[HW_PART_POST] = own[HW_PART_DELETED],
                                [HW_PART_ID] = own[HW_PART_ID],
                                [HW_PART_PLATFORM] = own[HW_PART_PLATFORM]};
    if (values[HW_PART_POST].length > HW_MAX_ID_BYTES ||
        values[HW_PART_ID].length > HW_MAX_ID_BYTES)
        return HW_OK;
    hw_post_source source = source_of(reader, row, values);
    uint32_t record = 0;
    source.deleted = true;
    return put_named(reader->collector, source, &record);
}

static hw_status remember_aliases(hw_post_reader *reader, const hw_post_row *row) {
    hw_map *aliases = &reader->aliases;
    for (uint64_t slots = row->slots; slots; slots &= slots - 1) {
        const hw_text *values = row->values[__builtin_ctzll(slots)];
        if (!values[HW_PART_ALIAS].length || !values[HW_PART_POST].length ||
            reader->aliased.length >= HW_MAP_ABSENT)
            continue;
        if (aliases->count == aliases->room)
            HW_TRY(hw_map_reserve(reader->collector->ctx, aliases, 2 * aliases->count + 64));
        uint32_t place = (uint32_t)reader->aliased.length;
        if (hw_map_add(aliases, hw_post_hash(values[HW_PART_ALIAS], 0), place) != place)
            continue;
        const hw_text named[] = {values[HW_PART_CHAT], values[HW_PART_POST]};
        for (size_t i = 0; i < 2; i++) {
            hw_buffer_append(&reader->aliased, named[i].data, named[i].length);
            hw_buffer_append(&reader->aliased, "", 1);
        }
        if (reader->aliased.failed)
            return HW_ERR_MEMORY;
    }
    return HW_OK;
}

/* Gives the parent its id if it goes by an alias. False if that may yet be learned. */
static bool resolve_alias(const hw_post_reader *reader, hw_post_row *row, bool last_chance) {
    hw_text *parent = row->values[row->meaning.parent], alias = parent[HW_PART_ALIAS];
    if (row->meaning.kind == HW_POST_ORIGINAL || parent[HW_PART_POST].length || !alias.length)
        return true;
    uint32_t place = hw_map_get(&reader->aliases, hw_post_hash(alias, 0));
    if (place != HW_MAP_ABSENT) {
        parent[HW_PART_CHAT] = hw_text_of(reader->aliased.data + place);
        parent[HW_PART_POST] =
            hw_text_of(parent[HW_PART_CHAT].data + parent[HW_PART_CHAT].length + 1);
    } else if (last_chance && alias.length <= HW_MAX_ID_BYTES) {
        parent[HW_PART_CHAT] = row->values[HW_SLOT_OWN][HW_PART_CHAT];
        parent[HW_PART_POST] = alias;
    }
    return place != HW_MAP_ABSENT;
}

static hw_status flush_album(hw_post_reader *reader) {
    hw_text saved = {reader->album.data, reader->album.length};
    if (!saved.length)
        return HW_OK;
    hw_post_row_load(reader->spare, &saved);
    reader->album.length = 0;
    return hand_over(reader, reader->spare);
}

/* Two captions are two messages that were forwarded at once. */
static bool are_one_album(const hw_text *one, const hw_text *other) {
    uint64_t times[2];
    if (hw_text_compare(one[HW_PART_ALBUM], other[HW_PART_ALBUM]) != 0 ||
        (one[HW_PART_TEXT].length && other[HW_PART_TEXT].length))
        return false;
    return !hw_number_integer(one[HW_PART_TIME], &times[0]) ||
           !hw_number_integer(other[HW_PART_TIME], &times[1]) ||
           fabs((double)times[0] - (double)times[1]) <= ALBUM_SECONDS;
}

/* An album has a row for each picture. The one with the caption, or else the first, stands for it.
 */
static hw_status add_picture(hw_post_reader *reader, const hw_post_row *row) {
    hw_text saved = {reader->album.data, reader->album.length};
    const hw_text *own = row->values[HW_SLOT_OWN], *held = reader->spare->values[HW_SLOT_OWN];
    if (saved.length)
        hw_post_row_load(reader->spare, &saved);
    if (reader->album.length && are_one_album(held, own)) {
        hw_text id = own[HW_PART_POST], held_id = held[HW_PART_POST];
        bool earlier = id.length != held_id.length ? id.length < held_id.length
                                                   : hw_text_compare(id, held_id) < 0;
        reader->collector->posts->report.skipped[HW_SKIP_NOT_A_POST]++;
        if (held[HW_PART_TEXT].length || (!own[HW_PART_TEXT].length && !earlier))
            return HW_OK;
        reader->album.length = 0;
    }
    HW_TRY(flush_album(reader));
    hw_post_row_save(row, &reader->album);
    return reader->album.failed ? HW_ERR_MEMORY : HW_OK;
}

hw_status hw_post_reader_add(hw_post_reader *reader, hw_post_row *row, bool context) {
    hw_post_row_interpret(row, &reader->layout);
    row->meaning.context = context;
    return row->failed ? HW_ERR_MEMORY : hw_post_reader_take(reader, row);
}

hw_status hw_post_reader_take(hw_post_reader *reader, hw_post_row *row) {
    const hw_text *own = row->values[HW_SLOT_OWN];
    reader->collector->rounded += row->meaning.rounded;
    if (row->meaning.skip >= 0) {
        reader->collector->posts->report.skipped[row->meaning.skip] += !row->meaning.context;
        return own[HW_PART_DELETED].length ? put_deletion(reader, row) : HW_OK;
    }
    reader->tally.timed += own[HW_PART_TIME].length > 0;
    reader->tally.worded += own[HW_PART_TEXT].length > 0;
    if (own[HW_PART_ALBUM].length)
        return add_picture(reader, row);
    HW_TRY(flush_album(reader));
    if (own[HW_PART_ALIAS].length)
        HW_TRY(remember_aliases(reader, row));
    if (resolve_alias(reader, row, false))
        return hand_over(reader, row);
    hw_post_row_save(row, &reader->waiting);
    return reader->waiting.failed ? HW_ERR_MEMORY : HW_OK;
}

/* The samples were taken before the accounts were described. */
hw_status hw_post_reader_add_account(hw_post_reader *reader, const hw_post_row *row) {
    hw_collector *collector = reader->collector;
    hw_posts_outline *outline = collector->outline;
    hw_text id = row->values[HW_SLOT_OWN][HW_PART_POST];
    hw_text handle = row->values[HW_SLOT_OWN][HW_PART_HANDLE];
    bool shown = outline && id.length && handle.length && !goes_by_id(reader);
    for (size_t i = 0; shown && i < 2 * outline->sample_count; i++) {
        hw_text *name = i % 2 ? &outline->samples[i / 2].via : &outline->samples[i / 2].account;
        if (hw_text_compare(*name, id) != 0)
            continue;
        *name = handle;
        HW_TRY(hw_text_keep(collector->ctx, name));
    }
    return hw_collector_add_account(collector, id, handle,
                                    row->values[HW_SLOT_OWN][HW_PART_FOLLOWERS]);
}

hw_status hw_post_reader_add_owner(hw_post_reader *reader, const hw_post_row *row) {
    hw_post_layout *layout = &reader->layout;
    if (layout->author.length)
        return HW_OK;
    layout->author_id = row->values[HW_SLOT_OWNER][HW_PART_ID];
    layout->author = row->values[HW_SLOT_OWNER][HW_PART_HANDLE];
    HW_TRY(hw_text_keep(reader->collector->ctx, &layout->author_id));
    return hw_text_keep(reader->collector->ctx, &layout->author);
}

hw_status hw_post_reader_list(hw_post_reader *reader, const hw_post_row *row) {
    hw_post_row_save(row, &reader->listed);
    return reader->listed.failed ? HW_ERR_MEMORY : HW_OK;
}

/* Where the file does not say which post its accounts reshared, they give it an id themselves. */
hw_status hw_post_reader_end_list(hw_post_reader *reader, const hw_post_row *page) {
    const hw_text all = {reader->listed.data, reader->listed.length};
    hw_post_row *row = reader->spare;
    hw_text reshared[HW_PARTS] = {0};
    char made_up[24];
    if (page)
        memcpy(reshared, page->values[HW_SLOT_RESHARED], sizeof reshared);
    if (!hw_post_is_named(reshared)) {
        uint64_t hash = 0;
        for (hw_text listed = all; listed.length;) {
            hw_post_row_load(row, &listed);
            for (int part = HW_PART_ID; part <= HW_PART_HANDLE; part++)
                hash = hw_post_hash(row->values[HW_SLOT_OWN][part], hash);
        }
        snprintf(made_up, sizeof made_up, "list-%012" PRIx64, hash >> 16);
        reshared[HW_PART_POST] = hw_text_of(made_up);
    }
    reader->listed.length = 0;
    for (hw_text listed = all; listed.length;) {
        hw_post_row_load(row, &listed);
        for (int part = 0; part < HW_PARTS; part++)
            hw_post_row_set(row, HW_SLOT_RESHARED, (hw_post_part)part, reshared[part]);
        HW_TRY(hw_post_reader_add(reader, row, false));
    }
    return HW_OK;
}

hw_status hw_post_reader_flush(hw_post_reader *reader) {
    HW_TRY(flush_album(reader));
    HW_TRY(hw_post_reader_end_list(reader, NULL));
    for (hw_text waiting = {reader->waiting.data, reader->waiting.length}; waiting.length;) {
        hw_post_row_load(reader->spare, &waiting);
        resolve_alias(reader, reader->spare, true);
        HW_TRY(hand_over(reader, reader->spare));
    }
    return HW_OK;
}

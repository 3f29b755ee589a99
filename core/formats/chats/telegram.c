/* The pages are not XML, but they are regular, and each part of a message is a <div> of one class:
 *
 *     <div class="message default clearfix" id="message41">
 *      <div class="pull_right date details" title="14.03.2024 09:00:07 UTC+01:00">
 *      <div class="from_name">                 left out if the message is "joined" to the last
 *      <div class="forwarded body">            with a from_name and a date of its own
 *      <div class="reply_to details">          with a link to #go_to_message40
 *      <div class="text">
 *
 * This follows export_output_html.cpp in Telegram Desktop's source. */
#include "formats/chats/telegram.h"

#include <string.h>

#include "base/slices.h"
#include "formats/text/entities.h"
#include "formats/text/names.h"
#include "headwater/links.h"

/* A row is written only when the next message has begun, since that may belong to its album. */
typedef struct reader {
    bool in_header, in_message, in_reply;
    bool waiting; /* the fields hold a row that is yet to be written */
    size_t field; /* 1 + the one that the page's text goes to, or 0 */
    /* Of the message in hand. */
    bool joined, dated, forwarded, in_album;
    size_t id_length;
    char id[24];
} reader;

static bool holds(hw_text text, const char *part) {
    return memmem(text.data, text.length, part, strlen(part)) != NULL;
}

static bool recognise(hw_text start) {
    const char *first = memchr(start.data, '<', start.length < 16 ? start.length : 16);
    return first &&
           hw_text_starts(hw_text_after(start, (size_t)(first - start.data)), "<!DOCTYPE html") &&
           holds(start, "class=\"history\"") && holds(start, "<div class=\"message ");
}

/* The value of an attribute, whose `opening` is as in ` class="`; or empty. */
static hw_text attribute(hw_text tag, const char *opening) {
    const char *found = memmem(tag.data, tag.length, opening, strlen(opening));
    if (!found)
        return hw_text_of("");
    hw_text rest = hw_text_after(tag, (size_t)(found - tag.data) + strlen(opening));
    const char *end = memchr(rest.data, '"', rest.length);
    return (hw_text){rest.data, end ? (size_t)(end - rest.data) : 0};
}

static void append_decoded(hw_buffer *out, hw_text text) {
    size_t start = out->length;
    hw_buffer_append(out, text.data, text.length);
    if (out->length > start)
        out->length = start + hw_entities_decode(out->data + start, out->length - start);
}

/* The day comes first in every locale. */
static hw_text reorder_time(hw_text title, char room[static 64]) {
    const size_t date = sizeof "14.03.2024" - 1;
    if (title.length < date || title.length > 64 || title.data[2] != '.' || title.data[5] != '.')
        return title;
    memcpy(room, title.data, title.length);
    memcpy(room, title.data + 6, 4);
    memcpy(room + 5, title.data + 3, 2);
    memcpy(room + 8, title.data, 2);
    room[4] = room[7] = '-';
    return (hw_text){room, title.length};
}

static void set_field(hw_chat_table *table, hw_chat_field field, hw_text value) {
    table->fields[field].length = 0;
    hw_buffer_append(&table->fields[field], value.data, value.length);
}

static void gather(reader *from, hw_chat_table *table, hw_chat_field field) {
    table->fields[field].length = 0;
    from->field = 1 + field;
}

/* A message that a bot helped to write is from "Ann via @bot". A chat's title is not its name in
 * addresses, and gets a word after it so that it cannot be taken for that. */
static void end_field(reader *from, hw_chat_table *table) {
    if (from->field == 1 + HW_CHAT_AUTHOR || from->field == 1 + HW_CHAT_FORWARDED_FROM) {
        hw_buffer *name = &table->fields[from->field - 1];
        const char *via = name->length ? memmem(name->data, name->length, " via @", 6) : NULL;
        name->length = via ? (size_t)(via - name->data) : name->length;
    }
    if (from->field == 1 + HW_CHAT_NAME) {
        hw_buffer *title = &table->fields[HW_CHAT_NAME];
        while (title->length && (unsigned char)title->data[title->length - 1] <= ' ')
            title->length--;
        hw_buffer_string(title, " (chat)");
    }
    from->field = 0;
}

static void begin_message(reader *from, hw_text tag) {
    hw_text class = attribute(tag, " class=\""), id = attribute(tag, " id=\"message");
    *from = (reader){.in_message = holds(class, "default"),
                     .joined = holds(class, "joined"),
                     .waiting = from->waiting};
    from->id_length = id.length <= sizeof from->id ? id.length : 0;
    memcpy(from->id, id.data, from->id_length);
}

static void write_waiting(reader *from, hw_chat_table *table) {
    if (from->waiting)
        hw_chat_write_row(table);
    from->waiting = false;
}

/* The sender and the origin of a forward stay, for a message that is joined to this one. */
static void next_row(reader *from, hw_chat_table *table) {
    write_waiting(from, table);
    from->waiting = true;
    from->in_album = false;
    set_field(table, HW_CHAT_ID, (hw_text){from->id, from->id_length});
    table->fields[HW_CHAT_TEXT].length = table->fields[HW_CHAT_LINKS].length = 0;
    table->fields[HW_CHAT_REPLY_TO].length = 0;
    if (!from->joined)
        table->fields[HW_CHAT_AUTHOR].length = table->fields[HW_CHAT_FORWARDED_FROM].length =
            table->fields[HW_CHAT_FORWARDED_TIME].length = 0;
}

/* The pictures of an album are messages of one sender and one time, of which at most one has a
 * text. They make one row. */
static void read_time(reader *from, hw_text title, hw_chat_table *table) {
    char room[64];
    hw_text time = reorder_time(title, room);
    from->dated = true;
    from->in_album = from->joined && from->waiting &&
                     hw_text_compare(time, hw_chat_field_text(table, HW_CHAT_TIME)) == 0;
    if (!from->in_album)
        next_row(from, table);
    set_field(table, HW_CHAT_TIME, time);
}

static void read_division(reader *from, hw_text tag, hw_chat_table *table) {
    hw_text class = attribute(tag, " class=\"");
    if (hw_text_starts(class, "message ")) {
        begin_message(from, tag);
    } else if (hw_text_is(class, "page_header")) {
        write_waiting(from, table);
        *from = (reader){.in_header = true};
    } else if (from->in_header && hw_text_is(class, "text bold")) {
        gather(from, table, HW_CHAT_NAME);
    } else if (from->in_message && !from->dated && holds(class, "date details")) {
        read_time(from, attribute(tag, " title=\""), table);
    } else if (!from->dated) {
        return;
    } else if (hw_text_is(class, "from_name")) {
        gather(from, table, from->forwarded ? HW_CHAT_FORWARDED_FROM : HW_CHAT_AUTHOR);
    } else if (hw_text_is(class, "forwarded body")) {
        from->forwarded = true;
    } else if (hw_text_starts(class, "reply_to")) {
        from->in_reply = !from->forwarded; /* a forward's is of the chat that it came from */
    } else if (hw_text_is(class, "text")) {
        if (from->in_album && hw_chat_field_text(table, HW_CHAT_TEXT).length)
            next_row(from, table);
        gather(from, table, HW_CHAT_TEXT);
    }
}

static void read_anchor(const reader *from, hw_text target, hw_chat_table *table) {
    static const char reply[] = "#go_to_message";
    const char *mark = memmem(target.data, target.length, reply, sizeof reply - 1);
    if (from->in_reply && mark) {
        set_field(table, HW_CHAT_REPLY_TO,
                  hw_text_after(target, (size_t)(mark - target.data) + sizeof reply - 1));
    } else if (from->field == 1 + HW_CHAT_TEXT && target.length && hw_link_has_scheme(target)) {
        append_decoded(&table->fields[HW_CHAT_LINKS], target);
        hw_buffer_string(&table->fields[HW_CHAT_LINKS], " ");
    }
}

/* Several posts may be forwarded in one second. Those of an album were also written in one. */
static void read_forwarded_time(reader *from, hw_text title, hw_chat_table *table) {
    char room[64];
    hw_text time = reorder_time(title, room);
    if (from->in_album &&
        hw_text_compare(time, hw_chat_field_text(table, HW_CHAT_FORWARDED_TIME)) != 0)
        next_row(from, table);
    set_field(table, HW_CHAT_FORWARDED_TIME, time);
}

static void read_tag(reader *from, hw_text tag, hw_chat_table *table) {
    if (hw_text_starts(tag, "<div") || hw_text_starts(tag, "</div")) {
        end_field(from, table);
        from->in_reply = false;
        if (tag.data[1] != '/')
            read_division(from, tag, table);
    } else if (hw_text_starts(tag, "<a ")) {
        read_anchor(from, attribute(tag, " href=\""), table);
    } else if (hw_text_starts(tag, "<span") && from->field == 1 + HW_CHAT_FORWARDED_FROM) {
        end_field(from, table);
        read_forwarded_time(from, attribute(tag, " title=\""), table);
    } else if (from->field == 1 + HW_CHAT_TEXT &&
               (hw_text_starts(tag, "<br") || hw_text_starts(tag, "</blockquote"))) {
        hw_buffer_string(&table->fields[HW_CHAT_TEXT], "\n");
    }
}

static size_t read_page(hw_text text, bool last, void *state, hw_chat_table *table) {
    reader *from = state;
    hw_text rest = text;
    for (const char *open; (open = memchr(rest.data, '<', rest.length));) {
        hw_text words = {rest.data, (size_t)(open - rest.data)},
                tag = hw_text_after(rest, words.length);
        const char *close = memchr(tag.data, '>', tag.length);
        if (!close)
            break;
        tag.length = (size_t)(close + 1 - open);
        if (from->field)
            append_decoded(&table->fields[from->field - 1], words);
        read_tag(from, tag, table);
        rest = hw_text_after(rest, words.length + tag.length);
    }
    if (last)
        write_waiting(from, table);
    return text.length - rest.length;
}

const hw_chat_reader hw_telegram_reader = {"telegram", sizeof(reader), recognise, read_page};

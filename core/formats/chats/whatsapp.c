/* A message starts a line with its time and its sender, and runs on until the next one does:
 *
 *     14/03/2024, 9:00 am - Ann: text          on Android
 *     [14/03/2024, 09:00:07] Ann: text         on the iPhone
 *
 * The file has no ids and does not say what was forwarded or replied to. WhatsApp's own notices and
 * what stands for a picture are left out, since equal words would make them one message. */
#include "formats/chats/whatsapp.h"

#include <string.h>

#include "base/slices.h"
#include "formats/chats/stamp.h"
#include "formats/text/names.h"

enum {
    MARK_BYTES = 3,
    LONGEST_SENDER = 160,
    LONGEST_NOTICE = 100
};

/* The iPhone starts each notice with this mark of direction. */
static const char IPHONE_MARK[] = "\xE2\x80\x8E";

/* Android puts its notices in brackets, but for these. */
static const char *const DELETIONS[] = {"null",
                                        "This message was deleted",
                                        "You deleted this message",
                                        "Waiting for this message",
                                        "Se eliminó este mensaje",
                                        "Este mensaje fue eliminado",
                                        "Eliminaste este mensaje",
                                        "Mensagem apagada",
                                        "Esta mensagem foi apagada",
                                        "Ce message a été supprimé",
                                        "Vous avez supprimé ce message",
                                        "Diese Nachricht wurde gelöscht",
                                        "Du hast diese Nachricht gelöscht",
                                        "Questo messaggio è stato eliminato",
                                        "Dit bericht is verwijderd",
                                        "Pesan ini telah dihapus",
                                        "Данное сообщение удалено",
                                        NULL};

typedef struct reader {
    hw_stamp_habits habits;
    bool in_message;
    bool marked; /* its first line began with the iPhone's mark, as that of a picture does */
} reader;

/* A byte-order mark, or one of the invisible marks of direction: U+200E, U+200F, U+202A to U+202E
 * and U+2066 to U+2069. */
static bool starts_with_mark(hw_text text) {
    if (text.length < MARK_BYTES)
        return false;
    unsigned char last = (unsigned char)text.data[2];
    if (hw_text_starts(text, "\xE2\x80"))
        return last == 0x8E || last == 0x8F || (last >= 0xAA && last <= 0xAE);
    return (hw_text_starts(text, "\xE2\x81") && last >= 0xA6 && last <= 0xA9) ||
           hw_text_starts(text, "\xEF\xBB\xBF");
}

static hw_text without_marks(hw_text text) {
    while (starts_with_mark(text))
        text = hw_text_after(text, MARK_BYTES);
    return text;
}

/* The length of the space that starts `text`, which may be a no-break one; or 0. */
static size_t space_length(hw_text text) {
    if (hw_text_starts(text, "\xE2\x80\xAF"))
        return 3;
    return hw_text_starts(text, "\xC2\xA0") ? 2 : hw_text_starts(text, " ");
}

static hw_text take_line(hw_text *text) {
    hw_text line = {text->data, 0};
    while (line.length < text->length && line.data[line.length] != '\n' &&
           line.data[line.length] != '\r')
        line.length++;
    *text = hw_text_after(*text, line.length);
    hw_text_take_start(text, hw_text_of("\r"));
    hw_text_take_start(text, hw_text_of("\n"));
    return line;
}

/* Takes what comes before the first `sign` that ends a word, if that is within `reach` bytes. */
static bool take_before(hw_text *line, const char *sign, size_t reach, hw_text *taken) {
    hw_text mark = hw_text_of(sign);
    for (size_t at = 0; at < line->length && at <= reach; at++) {
        hw_text rest = hw_text_after(*line, at);
        if (rest.data[0] == sign[0] && hw_text_take_start(&rest, mark) &&
            (!rest.length || space_length(rest))) {
            *taken = (hw_text){line->data, at};
            *line = hw_text_trim(hw_text_after(rest, space_length(rest)));
            return true;
        }
    }
    return false;
}

/* Takes the time off the start of a line, if it has one. Older iPhones end it with a colon. */
static bool take_stamp(hw_text *line, hw_text *written, hw_chat_stamp *stamp) {
    static const char *const endings[] = {"]", "-", "–", ":"};
    hw_text start = hw_text_trim(without_marks(*line));
    bool bracket = hw_text_take_start(&start, hw_text_of("["));
    for (size_t i = !bracket; i < (bracket ? 1 : sizeof endings / sizeof *endings); i++) {
        hw_text rest = start;
        if (take_before(&rest, endings[i], HW_STAMP_BYTES, written) &&
            hw_stamp_read(*written, stamp) && !(endings[i][0] == ':' && stamp->unclear)) {
            *written = hw_text_trim(*written);
            *line = rest;
            return true;
        }
    }
    return false;
}

/* A notice has no sender, though it may quote a group's name that has a colon in it. */
static bool take_sender(hw_text *line, hw_text *sender) {
    if (!take_before(line, ":", LONGEST_SENDER, sender))
        return false;
    size_t quotes = 0;
    for (size_t i = 0; i < sender->length; i++) {
        hw_text rest = hw_text_after(*sender, i);
        quotes += rest.data[0] == '"' || hw_text_starts(rest, "“") || hw_text_starts(rest, "”") ||
                  hw_text_starts(rest, "„") || hw_text_starts(rest, "«") ||
                  hw_text_starts(rest, "»");
    }
    return sender->length && quotes % 2 == 0;
}

/* A pasted list may start "14/03/2024 09:00 - ann" as well, but then no text follows. */
static bool recognise(hw_text start) {
    hw_text written, sender;
    hw_chat_stamp stamp;
    for (bool begun = false; start.length;) {
        hw_text line = take_line(&start);
        if (take_stamp(&line, &written, &stamp)) {
            if (take_sender(&line, &sender) && line.length)
                return true;
            begun = true;
        } else if (!begun && hw_text_trim(without_marks(line)).length) {
            return false;
        }
    }
    return false;
}

/* Without marks, with plain spaces, and without the "~" of someone who is not among the contacts.
 */
static void put_sender(hw_buffer *out, hw_text sender) {
    sender = without_marks(sender);
    sender = hw_text_after(sender, sender.length > 1 && sender.data[0] == '~');
    while ((sender = without_marks(sender)).length) {
        size_t space = space_length(sender);
        bool hyphen = hw_text_starts(sender, "\xE2\x80\x91");
        hw_buffer_append(out, space ? " " : hyphen ? "-" : sender.data, 1);
        sender = hw_text_after(sender, space ? space : hyphen ? 3 : 1);
    }
}

/* The sender's own words in a line. They lack "<Media omitted>", "<This message was edited>" and
 * "IMG-20240314-WA0001.jpg (file attached)", in any language. */
static hw_text own_words(hw_text line, bool first, bool marked) {
    hw_text bare = without_marks(line);
    if (first && line.length <= LONGEST_NOTICE + LONGEST_SENDER &&
        hw_text_starts(line, IPHONE_MARK) && !memmem(line.data, line.length, "://", 3))
        return (hw_text){line.data, 0};
    if (!bare.length)
        return bare;
    char last = bare.data[bare.length - 1];
    const char *open = last == '>' ? memrchr(bare.data, '<', bare.length) : NULL;
    if (open && bare.data + bare.length - open <= LONGEST_NOTICE &&
        !memmem(open, (size_t)(bare.data + bare.length - open), "://", 3))
        bare.length = (size_t)(open - bare.data);
    /* The iPhone puts "image omitted" after a caption, behind its mark. */
    const char *mark = marked ? memmem(bare.data, bare.length, IPHONE_MARK, MARK_BYTES) : NULL;
    if (mark && bare.data + bare.length - mark <= LONGEST_NOTICE / 2)
        bare.length = (size_t)(mark - bare.data);
    while (bare.length >= MARK_BYTES &&
           starts_with_mark(hw_text_after(bare, bare.length - MARK_BYTES)))
        bare.length -= MARK_BYTES;
    hw_text sentence = {bare.data, bare.length - (bare.length && last == '.')};
    bool file =
        last == ')' && bare.length <= LONGEST_NOTICE && memmem(bare.data, bare.length, "-WA", 3);
    if (first && (file || hw_text_choice(sentence, DELETIONS) >= 0))
        bare.length = 0;
    return bare;
}

static void end_message(reader *from, hw_chat_table *table) {
    if (from->in_message && hw_chat_field_text(table, HW_CHAT_TEXT).length)
        hw_chat_write_row(table);
    from->in_message = false;
    for (size_t i = 0; i < HW_CHAT_FIELDS; i++)
        table->fields[i].length = 0;
}

static void read_line(reader *from, hw_text line, hw_chat_table *table) {
    hw_buffer *text = &table->fields[HW_CHAT_TEXT], *time = &table->fields[HW_CHAT_TIME];
    hw_text written, sender;
    hw_chat_stamp stamp;
    bool marked = hw_text_starts(line, IPHONE_MARK), first = take_stamp(&line, &written, &stamp);
    if (first) {
        from->marked = marked;
        end_message(from, table);
        from->in_message = take_sender(&line, &sender);
    }
    if (!from->in_message)
        return;
    if (first) {
        put_sender(&table->fields[HW_CHAT_AUTHOR], sender);
        /* What cannot be told is passed on as it is, and so is reported as unread. */
        if (!hw_stamp_write(time, &stamp, &from->habits))
            hw_buffer_format(time, "(%.*s)", (int)written.length, written.data);
    }
    line = own_words(line, first, from->marked);
    hw_buffer_append(text, line.data, line.length);
    hw_buffer_string(text, "\n");
}

static size_t read_text(hw_text text, bool last, void *state, hw_chat_table *table) {
    reader *from = state;
    /* A carriage return at the very end may be half of a line's end. */
    for (size_t whole = text.length; !last && text.length; text.length--) {
        char byte = text.data[text.length - 1];
        if (byte == '\n' || (byte == '\r' && text.length < whole))
            break;
    }
    /* The first lines settle how the whole file is read. */
    hw_chat_stamp stamp;
    for (hw_text rest = from->habits.count ? (hw_text){0} : text, written; rest.length;) {
        hw_text line = take_line(&rest);
        if (take_stamp(&line, &written, &stamp))
            hw_stamp_habits_learn(&from->habits, &stamp);
    }
    for (hw_text rest = text; rest.length;)
        read_line(from, take_line(&rest), table);
    if (last)
        end_message(from, table);
    return text.length;
}

const hw_chat_reader hw_whatsapp_reader = {"whatsapp", sizeof(reader), recognise, read_text};

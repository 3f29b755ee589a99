#include "formats/chats/chat.h"

#include <string.h>

#include "formats/chats/telegram.h"
#include "formats/chats/whatsapp.h"
#include "formats/text/encoding.h"
#include "formats/text/gunzip.h"
#include "formats/text/limits.h"

static const hw_chat_reader *const READERS[] = {&hw_telegram_reader, &hw_whatsapp_reader};

struct hw_chat {
    const hw_chat_reader *reader;
    void *state;
    hw_source source;
    hw_buffer unread;
    hw_chat_table table; /* of whose rows `given` bytes have been read */
    size_t given;
    bool ended;
};

/* Reads one more chunk, and has the reader turn what it can into rows. */
static hw_status advance(hw_context *ctx, hw_chat *chat) {
    hw_buffer *unread = &chat->unread;
    size_t got, held = unread->length;
    for (size_t i = 0; i < HW_CHAT_FIELDS; i++)
        held += chat->table.fields[i].length;
    if (held > HW_MAX_LINE_BYTES)
        return hw_fail(ctx, HW_ERR_TOO_LARGE, "line_too_long",
                       "A message of the chat is longer than the limit of %d bytes. Export the "
                       "chat again, and send the file as it is.",
                       HW_MAX_LINE_BYTES);
    HW_TRY(hw_reserve(ctx, &unread->data, &unread->capacity, unread->length + HW_CHUNK_BYTES, 1));
    HW_TRY(hw_source_fill(ctx, chat->source, unread->data + unread->length, HW_CHUNK_BYTES, &got));
    unread->length += got;
    chat->ended = got < HW_CHUNK_BYTES;
    size_t used = chat->reader->read((hw_text){unread->data, unread->length}, chat->ended,
                                     chat->state, &chat->table);
    unread->length -= used;
    memmove(unread->data, unread->data + used, unread->length);
    return hw_chat_table_failed(&chat->table) ? HW_ERR_MEMORY : hw_check(ctx);
}

static hw_status read_rows(hw_context *ctx, void *state, void *into, size_t capacity, size_t *got) {
    hw_chat *chat = state;
    hw_buffer *rows = &chat->table.rows;
    if (chat->given == rows->length)
        chat->given = rows->length = 0;
    while (!rows->length && !chat->ended)
        HW_TRY(advance(ctx, chat));
    size_t ready = rows->length - chat->given;
    *got = ready < capacity ? ready : capacity;
    memcpy(into, rows->data + chat->given, *got);
    chat->given += *got;
    return HW_OK;
}

hw_status hw_chat_open(hw_context *ctx, hw_source *source, hw_text start, hw_chat **chat) {
    *chat = NULL;
    for (size_t i = 0; i < sizeof READERS / sizeof(const hw_chat_reader *); i++) {
        const hw_chat_reader *reader = READERS[i];
        if (!reader->recognise(start))
            continue;
        hw_chat *made = *chat = hw_alloc(ctx, 1, sizeof *made);
        if (!made)
            return HW_ERR_MEMORY;
        *made = (hw_chat){reader, hw_alloc_zero(ctx, 1, reader->state_bytes), *source,
                          .unread = {.ctx = ctx}};
        hw_chat_table_begin(ctx, reader->platform, &made->table);
        hw_buffer_append(&made->unread, start.data, start.length);
        *source = (hw_source){read_rows, made};
        bool failed = !made->state || made->unread.failed || hw_chat_table_failed(&made->table);
        return failed ? HW_ERR_MEMORY : HW_OK;
    }
    return HW_OK;
}

void hw_chat_close(hw_chat *chat) {
    if (!chat)
        return;
    hw_chat_table_clear(&chat->table);
    hw_free(chat->unread.data);
    hw_free(chat->state);
    hw_free(chat);
}

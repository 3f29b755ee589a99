/* A message that is being gathered from a chat, and what a reader of one kind of chat must do. */
#ifndef HW_FORMATS_CHATS_MESSAGE_H
#define HW_FORMATS_CHATS_MESSAGE_H

#include "headwater/text.h"

/* The table's columns after the first, which names the platform. */
typedef enum hw_chat_field {
    HW_CHAT_NAME,
    HW_CHAT_ID,
    HW_CHAT_AUTHOR,
    HW_CHAT_TIME,
    HW_CHAT_TEXT,
    HW_CHAT_LINKS,
    HW_CHAT_FORWARDED_FROM,
    HW_CHAT_FORWARDED_TIME,
    HW_CHAT_REPLY_TO,
    HW_CHAT_FIELDS
} hw_chat_field;

typedef struct hw_chat_table {
    const char *platform;
    hw_buffer fields[HW_CHAT_FIELDS]; /* of the message in hand */
    hw_buffer rows;
} hw_chat_table;

void hw_chat_table_begin(hw_context *ctx, const char *platform, hw_chat_table *table);
void hw_chat_table_clear(hw_chat_table *table);
/* Whether memory ran out in any of its buffers. */
bool hw_chat_table_failed(const hw_chat_table *table);

/* Without white space round it. */
hw_text hw_chat_field_text(const hw_chat_table *table, hw_chat_field field);
/* Writes the fields as a row, and leaves them as they are. */
void hw_chat_write_row(hw_chat_table *table);

typedef struct hw_chat_reader {
    const char *platform;
    size_t state_bytes;
    bool (*recognise)(hw_text start);
    /* Reads what is complete of `text`, and returns its length. With `last`, no more will come.
     * `state` is zeroed before the first call. */
    size_t (*read)(hw_text text, bool last, void *state, hw_chat_table *table);
} hw_chat_reader;

#endif

/* A chat's export as comma-separated text, with a row for each message. Every reader of tables
 * thereby reads WhatsApp's text files and Telegram's HTML too. */
#ifndef HW_FORMATS_CHATS_CHAT_H
#define HW_FORMATS_CHATS_CHAT_H

#include "headwater/text.h"

typedef struct hw_chat hw_chat;

/* `start` is the first of `*source`'s bytes, in UTF-8, and was already read. If it begins a chat,
 * this replaces the source with one that gives the whole table. Otherwise `*chat` is NULL. Close it
 * after a failure too. */
hw_status hw_chat_open(hw_context *ctx, hw_source *source, hw_text start, hw_chat **chat);
/* Accepts NULL. */
void hw_chat_close(hw_chat *chat);

#endif

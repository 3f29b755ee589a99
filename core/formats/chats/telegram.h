/* The pages messages.html, messages2.html and so on, which Telegram Desktop exports by default. */
#ifndef HW_FORMATS_CHATS_TELEGRAM_H
#define HW_FORMATS_CHATS_TELEGRAM_H

#include "formats/chats/message.h"

extern const hw_chat_reader hw_telegram_reader;

#endif

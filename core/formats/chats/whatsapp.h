/* The text file that WhatsApp's "Export chat" writes, on Android and on the iPhone. */
#ifndef HW_FORMATS_CHATS_WHATSAPP_H
#define HW_FORMATS_CHATS_WHATSAPP_H

#include "formats/chats/message.h"

extern const hw_chat_reader hw_whatsapp_reader;

#endif

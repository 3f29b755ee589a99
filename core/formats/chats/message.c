#include "formats/chats/message.h"

#include <string.h>

void hw_chat_table_begin(hw_context *ctx, const char *platform, hw_chat_table *table) {
    *table = (hw_chat_table){.platform = platform, .rows = {.ctx = ctx}};
    for (size_t i = 0; i < HW_CHAT_FIELDS; i++)
        table->fields[i].ctx = ctx;
    hw_buffer_string(&table->rows, "chat_platform,chat,id,author,time,text,links,forwarded_from,"
                                   "forwarded_time,reply_to\n");
}

void hw_chat_table_clear(hw_chat_table *table) {
    for (size_t i = 0; i < HW_CHAT_FIELDS; i++)
        hw_free(table->fields[i].data);
    hw_free(table->rows.data);
}

bool hw_chat_table_failed(const hw_chat_table *table) {
    bool failed = table->rows.failed;
    for (size_t i = 0; i < HW_CHAT_FIELDS; i++)
        failed |= table->fields[i].failed;
    return failed;
}

hw_text hw_chat_field_text(const hw_chat_table *table, hw_chat_field field) {
    const hw_buffer *held = &table->fields[field];
    return held->length ? hw_text_trim((hw_text){held->data, held->length}) : hw_text_of("");
}

void hw_chat_write_row(hw_chat_table *table) {
    hw_buffer *out = &table->rows;
    hw_buffer_string(out, table->platform);
    for (int field = 0; field < HW_CHAT_FIELDS; field++) {
        hw_text rest = hw_chat_field_text(table, (hw_chat_field)field);
        hw_buffer_string(out, ",\"");
        for (const char *quote; (quote = memchr(rest.data, '"', rest.length));) {
            size_t length = (size_t)(quote + 1 - rest.data);
            hw_buffer_append(out, rest.data, length);
            hw_buffer_string(out, "\"");
            rest = (hw_text){quote + 1, rest.length - length};
        }
        hw_buffer_append(out, rest.data, rest.length);
        hw_buffer_string(out, "\"");
    }
    hw_buffer_string(out, "\n");
}

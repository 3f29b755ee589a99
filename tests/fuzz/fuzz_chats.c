/* WhatsApp's and Telegram's chats. Whatever is taken for one becomes whole rows of ten cells. */
#include "formats/chats/chat.h"
#include "support.h"

void fuzz_one(hw_context *ctx, hw_text input) {
    /* The last quarter comes in a chunk of its own. */
    hw_text start = {input.data, input.length - input.length / 4};
    hw_text rest = {input.data + start.length, input.length - start.length};
    hw_source source = hw_source_of(&rest);
    hw_chat *chat;
    bool quoted = false, passed = fuzz_passed(ctx, hw_chat_open(ctx, &source, start, &chat));
    for (size_t got = 1, commas = 0; passed && chat && got;) {
        char rows[100];
        passed = fuzz_passed(ctx, source.read(ctx, source.state, rows, sizeof rows, &got));
        for (size_t i = 0; passed && i < got; i++) {
            quoted ^= rows[i] == '"';
            commas += !quoted && rows[i] == ',';
            if (!quoted && rows[i] == '\n') {
                fuzz_require(commas == 9);
                commas = 0;
            }
        }
    }
    fuzz_require(!passed || !quoted);
    hw_chat_close(chat);
}

/* Chats, as the tables that every reader gets of them. */
#include "support.h"

#include <stdio.h>
#include <string.h>

#include "formats/chats/chat.h"

/* The rows without the header and without quotes, or nothing if it is no chat. */
static hw_status convert(hw_context *ctx, const char *file, char rows[2048]) {
    hw_text start = hw_text_of(file), rest = {0};
    hw_source source = hw_source_of(&rest);
    hw_chat *chat;
    hw_status status = hw_chat_open(ctx, &source, start, &chat);
    bool header = true;
    for (size_t got = 1; status == HW_OK && chat && got;) {
        status = source.read(ctx, source.state, rows, 1, &got);
        if (status != HW_OK || !got)
            break;
        bool kept = !header && *rows != '"';
        header &= *rows != '\n';
        rows += kept;
    }
    *rows = 0;
    hw_chat_close(chat);
    return status;
}

static hw_status convert_once(hw_context *ctx, void *file) {
    char rows[2048];
    return convert(ctx, file, rows);
}

static void assert_rows(hw_context *ctx, const char *file, const char *expected) {
    char rows[2048];
    assert_ok(ctx, convert(ctx, file, rows));
    assert_string_equal(rows, expected);
    fail_each_allocation(ctx, convert_once, (void *)file);
}

/* Each is five past one in the afternoon of 14 March 2024, unless it says otherwise. */
static void whatsapp_is_read_in_any_locale(void **state) {
    static const char *const cases[][2] = {
        {"3/14/24, 1:05\u202fPM - ", "3/14/2024 13:05:00"},
        {"14/03/2024 à 13:05 - ", "14/3/2024 13:05:00"},
        {"14/3/2024, 1:05 p.\u00a0m. - ", "14/3/2024 13:05:00"},
        {"14-03-2024 13:05 - ", "14/3/2024 13:05:00"},
        {"14/03/24 13.05 - ", "14/3/2024 13:05:00"},
        {"\ufeff\u200e[14.03.24, 13:05:07] ", "2024-03-14 13:05:07"},
        {"[03.14.24 13:05:07] ", "3/14/2024 13:05:07"},
        {"04.03.24 13.05.07: ", "2024-03-04 13:05:07"},
        {"14.03.24, 1:05 nachm. - ", "2024-03-14 13:05:00"},
        {"14.03.24, 12:05 nachts - ", "2024-03-14 00:05:00"},
        {"14.3.2024 klo 13.05 - ", "2024-03-14 13:05:00"},
        {"14.03.24 г., 13:05 ч. - ", "2024-03-14 13:05:00"},
        {"2024-03-14 13 h 05 - ", "2024-03-14 13:05:00"},
        {"[2024-03-14 01 h 05 min 07 s p.m.] ", "2024-03-14 13:05:07"},
        {"2024/3/14 下午1:05 - ", "2024-03-14 13:05:00"},
        {"2024/3/14 晚上11:05 - ", "2024-03-14 23:05:00"},
        {"24. 3. 14. 오후 1:05 - ", "2024-03-14 13:05:00"},
        {"2024년 3월 14일 오후 1:05 - ", "2024-03-14 13:05:00"},
        {"١٤\u200f/٣\u200f/٢٠٢٤، ١:٠٥ م - ", "14/3/2024 13:05:00"},
        {"[۱۴۰۲/۱۲/۲۴, ۱۳:۰۵:۰۷] ", "2024-03-14 13:05:07"},
        {"[14/3/2567 BE, 13:05:07] ", "14/3/2024 13:05:07"},
        {"[13:05, 14/03/2024] ", "14/3/2024 13:05:00"},
        /* A word that may mean the afternoon is not guessed at. */
        {"14/03/2024, 1:05 xy - ", "(14/03/2024, 1:05 xy)"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char file[200], expected[200], rows[2048];
        snprintf(file, sizeof file, "%sAnn: Hello", cases[i][0]);
        snprintf(expected, sizeof expected, "whatsapp,,,Ann,%s,Hello,,,,\n", cases[i][1]);
        assert_ok(*state, convert(*state, file, rows));
        assert_string_equal(rows, expected);
    }
}

static void whatsapp_notices_and_pictures_are_left_out(void **state) {
    assert_rows(*state,
                "2024-03-14, 09:00 - Ann: One: two\r\n\r\n2024-03-14 10:30 is when\r\n"
                "2024-03-14, 09:01 - Ann changed the group name to \"News: east\"\n"
                "2024-03-14,\u00a009:02\u00a0-\u00a0Ann added Bo\r"
                "2024-03-14, 09:03\u00a0-\u00a0Bo:\u00a0<Medien ausgeschlossen>\n"
                "2024-03-14, 09:04 - Bo: Diese Nachricht wurde gelöscht.\n"
                "2024-03-14, 09:05 - +44 20 7946 0000: IMG-20240314-WA0001.jpg (file attached)\n"
                "A caption <This message was edited>\n",
                "whatsapp,,,Ann,2024-03-14 09:00:00,One: two\n\n2024-03-14 10:30 is when,,,,\n"
                "whatsapp,,,+44 20 7946 0000,2024-03-14 09:05:00,A caption,,,,\n");
    assert_rows(*state,
                "[14.03.24, 09:00:07] The Street: \u200eMessages and calls are encrypted.\n"
                "\u200e[14.03.24, 09:01:07] Ann: \u200eimage omitted\n"
                "\u200e[14.03.24, 09:02:07] ~\u202fBo: Look \u200e<attached: 0001-PHOTO.jpg>\n"
                "\u200e[14.03.24, 09:03:07] Cy: See this \u200eimage omitted\n",
                "whatsapp,,,Bo,2024-03-14 09:02:07,Look,,,,\n"
                "whatsapp,,,Cy,2024-03-14 09:03:07,See this,,,,\n");
}

static void lists_and_tables_are_not_taken_for_chats(void **state) {
    static const char *const files[] = {"14/03/2024 09:00 - ann\n14/03/2024 09:05 - bob\n",
                                        "2024-03-14 09:00,ann,Note: this\n",
                                        "time,text\n14/03/2024 09:00 - Ann: Hello\n",
                                        "1 2 3 4 5: a: b\n", "<!DOCTYPE html><p>Hello"};
    char rows[2048];
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        assert_ok(*state, convert(*state, files[i], rows));
        assert_string_equal(rows, "");
    }
}

#define MESSAGE(class, id, clock)                                                                  \
    "<div class=\"message default clearfix" class "\" id=\"message" id "\">\n<div class=\"body\">" \
                                                  "<div class=\"pull_right date details\" "        \
                                                  "title=\"04.03.2024 " clock                      \
                                                  " UTC+01:00\">\n09:00\n</div>"
#define FROM(name) "<div class=\"from_name\">\n" name "\n</div>"
#define FORWARD(clock)                                                                             \
    "<div class=\"pull_left forwarded userpic_wrap\"></div><div class=\"forwarded body\">" FROM(   \
        "Alder <span class=\"date details\" title=\"03.03.2024 " clock "\"> 03.03.2024</span>")
#define TEXT(text) "<div class=\"text\">\n" text "\n</div>"

static void telegram_pages_give_senders_forwards_and_replies(void **state) {
    static const char *const parts[] = {
        "<!DOCTYPE html><div class=\"page_header\"><div class=\"text bold\">\nEast &amp; "
        "West\n</div>",
        "</div><div class=\"history\"><div class=\"message service\" id=\"message-1\">",
        "<div class=\"body details\">4 March 2024</div></div>",
        MESSAGE("", "1", "09:00:00") FROM("Ann via @gif"),
        TEXT("<b>It&apos;s</b><br><a href=\"https://a.org/x?a=1&amp;b=2\">shut</a> <a "
             "href=\"\">#a</a>"),
        MESSAGE(" joined", "2", "09:00:30") "<div class=\"reply_to details\">In reply to ",
        "<a href=\"messages2.html#go_to_message1\">this message</a></div>" TEXT("Still"),
        /* An album, whose text is on its second picture; then another post, forwarded with it. */
        MESSAGE("", "3", "09:05:00") FROM("Bo") FORWARD("08:00:00"),
        MESSAGE(" joined", "4", "09:05:00") FORWARD("08:00:00") TEXT("Flood"),
        MESSAGE(" joined", "5", "09:05:00") FORWARD("08:00:00"),
        MESSAGE(" joined", "6", "09:05:00") FORWARD("08:30:00") TEXT("Fire"),
        MESSAGE("", "7", "09:09:00") FROM("Cy") TEXT("Own words")};
    char file[4096], *end = file;
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++)
        end = stpcpy(end, parts[i]);
    assert_rows(
        *state, file,
        "telegram,East & West (chat),1,Ann,2024-03-04 09:00:00 UTC+01:00,It's\nshut "
        "#a,https://a.org/x?a=1&b=2,,,\n"
        "telegram,East & West (chat),2,Ann,2024-03-04 09:00:30 UTC+01:00,Still,,,,1\n"
        "telegram,East & West (chat),3,Bo,2024-03-04 09:05:00 UTC+01:00,Flood,,Alder,2024-03-03 "
        "08:00:00,\n"
        "telegram,East & West (chat),6,Bo,2024-03-04 09:05:00 UTC+01:00,Fire,,Alder,2024-03-03 "
        "08:30:00,\n"
        "telegram,East & West (chat),7,Cy,2024-03-04 09:09:00 UTC+01:00,Own words,,,,\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(whatsapp_is_read_in_any_locale),
        context_test(whatsapp_notices_and_pictures_are_left_out),
        context_test(lists_and_tables_are_not_taken_for_chats),
        context_test(telegram_pages_give_senders_forwards_and_replies),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

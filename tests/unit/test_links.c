/* Finding links, comparing them, and telling what they name. */
#include "support.h"

#include <stdio.h>
#include <string.h>

#include "graph/spelling.h"
#include "text/link.h"

static void assert_text(hw_text text, const char *expected, const char *of) {
    if (!hw_text_is(text, expected))
        fail_msg("%s: \"%.*s\" should be \"%s\"", of, (int)text.length, text.data, expected);
}

static void links_are_found_in_prose_and_markdown(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"See (https://a.org/x). Or HTTP://b.org/y!", "https://a.org/x HTTP://b.org/y "},
        {"[Read](https://a.org/x)**, [more](https://a.org/y)and",
         "https://a.org/x https://a.org/y "},
        {"[w](https://a.org/wiki/Mole_(animal)) too", "https://a.org/wiki/Mole_(animal) "},
        {"[a.org/shown](https://b.org/real)", "https://b.org/real "},
        {"**https://a.org/x** __https://a.org/y__", "https://a.org/x https://a.org/y "},
        {"https://a.org/x,https://a.org/y|https://a.org/z",
         "https://a.org/x https://a.org/y https://a.org/z "},
        {"['https://a.org/x', 'https://a.org/y']", "https://a.org/x https://a.org/y "},
        {"«https://ru.example/вода»🔥 https://a.org/x👇now",
         "https://ru.example/вода https://a.org/x "},
        {"看http://t.cn/A6b大家，https://a.org/停水。好", "http://t.cn/A6b https://a.org/停水 "},
        {"Look...t.me/alder/41, or www.a.shoes/x", "t.me/alder/41 www.a.shoes/x "},
        {"news.example.org/2024/1… https://a.org/cut... a.org/whole", "a.org/whole "},
        {"and/or 12.03/2024 Node.js/Deno ann@a.org/x /usr/lib.so/x ftp://a.org/x https://", ""},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char found[256] = "", *end = found;
        for (hw_text rest = hw_text_of(cases[i][0]), address; hw_link_next(&rest, &address);)
            end += sprintf(end, "%.*s ", (int)address.length, address.data);
        assert_string_equal(found, cases[i][1]);
    }
}

/* Each list is one page, and no two lists are. */
static void addresses_of_one_page_are_compared_alike(void **state) {
    (void)state;
    static const char *const pages[][12] = {
        {"https://www.youtube.com/watch?v=Ab_-1", "youtu.be/Ab_-1?si=x",
         "m.youtube.com/shorts/Ab_-1", "youtube.com/live/Ab_-1",
         "youtube.com/watch?app=desktop&v=Ab_-1&list=P", "youtube-nocookie.com/embed/Ab_-1",
         "https://www.google.com/url?sa=t&url=https%3A%2F%2Fyoutu.be%2FAb_-1"},
        {"https://www.youtube.com/watch?v=ab_-1"},
        {"https://news.example/2024/flood.html",
         "www.google.com/amp/s/news.example/2024/flood.html",
         "amp.news.example/2024/flood.amp.html?m=1", "NEWS.example:443/2024/flood.html?ref=tw1#top",
         "https://web.archive.org/web/20240314090000id_/https://news.example/2024/flood.html",
         "https://news-example.cdn.ampproject.org/c/s/news.example/2024/flood.html?usqp=1",
         "https://archive.ph/2024.03.14-090000/http:/news.example/2024/flood.html",
         "l.facebook.com/l.php?u=https%3A%2F%2Fnews.example%2F2024%2Fflood.html%3Ffbclid%3D1&h=x",
         "news.example/2024/flood.html?sh=1a&guccounter=1&guce_referrer=Q",
         "news.example/2024/flood.html?pnespid=A&mtm_campaign=x"},
        {"help.example/kb.php?ref=4011-A", "help.example/kb.php?utm_source=x&ref=4011-A"},
        {"help.example/kb.php?ref=7320-W"},
        {"help.example/kb.php?id=4", "help.example/kb.php?id=4&ref=mail"},
        {"help.example/index.php?id=4&x=1", "help.example/index.php?x=1&amp;id=4"},
        {"example.org/flood", "example.org/flood/?ref=twitter", "example.org/amp/flood"},
        {"example.org/caf%C3%A9", "example.org/café/amp"},
        {"example.org/%e2%ee%e4%e0", "example.org/%E2%EE%E4%E0"},
        {"facebook.com/7001/posts/9001", "m.facebook.com/story.php?story_fbid=9001&id=7001",
         "de-de.facebook.com/alder/videos/a-title/9001/", "facebook.com/photo/?fbid=9001&set=a.5",
         "facebook.com/watch/?v=9001", "facebook.com/groups/7/permalink/9001/", "fb.com/reel/9001",
         "facebook.com/login/?next=https%3A%2F%2Fwww.facebook.com%2Falder%2Fvideos%2F9001"},
        {"facebook.com/share/p/AbC/", "facebook.com/share/p/AbC?mibextid=1"},
        {"t.me/alder/41", "telegram.me/Alder/41?single", "t.me/s/alder/41", "t.me/alder/7/41"},
        {"t.me/birch/41"},
        {"t.me/alder/s/41"},
        {"t.me/c/123/41"},
        {"tiktok.com/@alder/video/73?_r=1", "tiktok.com/@other/video/73", "tiktok.com/embed/v2/73"},
        {"vm.tiktok.com/ZMabc/"},
        {"instagram.com/p/Cx1/?igsh=1", "instagram.com/alder/reel/Cx1", "instagram.com/reels/Cx1",
         "instagram.com/accounts/login/?next=%2Fp%2FCx1%2F"},
        {"old.reddit.com/r/a/comments/1aa/title/?context=3", "redd.it/1aa",
         "np.reddit.com/comments/1aa"},
        {"reddit.com/r/a/comments/1aa/title/kc9"},
        {"x.com/a/status/12", "mobile.twitter.com/B/status/12/photo/1?s=20",
         "twitter.com/statuses/12", "fxtwitter.com/a/status/12", "twitter.com/#!/a/status/12",
         "x.com/i/web/status/12"},
        {"bsky.app/profile/a.example/post/3kabcdefghijk",
         "at://did:plc:a/app.bsky.feed.post/3kabcdefghijk"},
        {"bsky.app/profile/did:plc:a/post/1", "at://did:plc:a/app.bsky.feed.post/1"},
        {"at://did:plc:b/app.bsky.feed.post/1"},
        {"one.example/@Ann/11", "one.example/users/ann/statuses/11/activity"},
        {"two.example/@ann/11"},
        {"vk.com/wall-1_2", "m.vk.com/alder?w=wall-1_2"},
    };
    enum {
        COUNT = sizeof pages / sizeof *pages
    };
    static hw_link firsts[COUNT];
    for (size_t page = 0; page < COUNT; page++) {
        hw_link_read(hw_text_of(pages[page][0]), &firsts[page]);
        for (const char *const *address = pages[page]; *address; address++) {
            hw_link link;
            if (hw_link_read(hw_text_of(*address), &link) != HW_LINK_MESSAGE)
                fail_msg("%s is no message", *address);
            for (size_t other = 0; other <= page; other++)
                if ((hw_text_compare(link.text, firsts[other].text) == 0) != (other == page))
                    fail_msg("%s beside %s", *address, pages[other][0]);
        }
    }
}

static void a_link_tells_its_platform_post_and_account(void **state) {
    (void)state;
    static const struct {
        const char *address;
        hw_link_kind kind;
        const char *platform, *post, *account;
    } cases[] = {
        {"https://twitter.com/Ann/status/12", HW_LINK_MESSAGE, "x", "12", "Ann"},
        {"https://x.com/Ann/with_replies?s=1", HW_LINK_PLACE, "x", "", "Ann"},
        {"https://x.com/search?q=ann", HW_LINK_PLACE, "x", "", ""},
        {"t.me/s/alder", HW_LINK_PLACE, "telegram", "", "alder"},
        {"t.me/alder_bot?start=1", HW_LINK_PLACE, "telegram", "", "alder_bot"},
        {"t.me/+AbC", HW_LINK_PLACE, "telegram", "", ""},
        {"t.me/joinchat/AbC", HW_LINK_PLACE, "telegram", "", ""},
        {"t.me/c/123/41", HW_LINK_MESSAGE, "telegram", "41", "123"},
        {"youtube.com/@alder/videos", HW_LINK_PLACE, "youtube", "", "alder"},
        {"youtube.com/playlist?list=P", HW_LINK_MESSAGE, "youtube", "", ""},
        {"linkedin.com/in/alder", HW_LINK_PLACE, "linkedin", "", "alder"},
        {"one.example/@ann", HW_LINK_PLACE, "mastodon", "", "ann"},
        {"chat.whatsapp.com/AbC", HW_LINK_PLACE, NULL, "", ""},
        {"https://media1.tenor.com/m/a/cat?hh=4", HW_LINK_PLACE, NULL, "", ""},
        {"https://example.org/en/?utm_source=x", HW_LINK_PLACE, NULL, "", ""},
        {"https://x.com@elsewhere.example/a/status/12", HW_LINK_NONE, NULL, "", ""},
        {"https://x.com.elsewhere.example/a/status/12", HW_LINK_MESSAGE, NULL, "", ""},
        {"u/ann", HW_LINK_NONE, NULL, "", ""},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        hw_link link;
        const char *address = cases[i].address;
        if (hw_link_read(hw_text_of(address), &link) != cases[i].kind)
            fail_msg("the kind of %s", address);
        assert_string_equal(link.platform ? link.platform : "",
                            cases[i].platform ? cases[i].platform : "");
        assert_text(link.post, cases[i].post, address);
        assert_text(link.account, cases[i].account, address);
    }
}

static void a_post_has_the_address_that_links_to_it_have(void **state) {
    (void)state;
    static const char *const cases[][4] = {
        {"x", "", "12", "https://twitter.com/a/status/12"},
        {"x", "", "/a/status/12#m", "https://twitter.com/a/status/12"},
        {"x", "", "https://nitter.example/a/status/12", "https://twitter.com/a/status/12"},
        {"telegram", "Alder", "41", "https://t.me/alder/41"},
        {"telegram", "-100123", "41", "https://t.me/c/123/41"},
        {"reddit", "ann", "t3_1aa", "https://redd.it/1aa"},
        {"facebook", "", "7001_9001", "https://facebook.com/7001/posts/9001"},
        {"youtube", "", "Ab_-1", "https://youtu.be/Ab_-1"},
        {"bluesky", "", "at://did:plc:a/app.bsky.feed.post/1", "bsky.app/profile/did:plc:a/post/1"},
    };
    hw_link own, link;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        hw_link_of_post(cases[i][0], hw_text_of(cases[i][1]), hw_text_of(cases[i][2]), &own);
        assert_int_equal(hw_link_read(hw_text_of(cases[i][3]), &link), HW_LINK_MESSAGE);
        if (hw_text_compare(own.text, link.text) != 0)
            fail_msg("%s on %s", cases[i][2], cases[i][0]);
    }
    hw_text id = hw_text_of("41");
    assert_int_equal(hw_link_of_post("telegram", hw_text_of("A Desk"), id, &own), HW_LINK_NONE);
    assert_int_equal(hw_link_of_post("survey", hw_text_of("ann"), id, &own), HW_LINK_NONE);
}

static void a_live_blog_is_told_by_its_address(void **state) {
    (void)state;
    static const struct {
        const char *link;
        hw_link_steadiness expected;
    } cases[] = {
        {"news.example/live", HW_LINK_LIVE},
        {"news.example/world/live/2024/mar/14/flood", HW_LINK_LIVE},
        {"news.example/flood-in-the-east-live-updates-12", HW_LINK_LIVE},
        {"news.example/where-they-live-now", HW_LINK_STEADY},
        {"news.example/world", HW_LINK_SECTION},
        {"t.co/AbC", HW_LINK_SHORTENED},
        {"t.me/live/41", HW_LINK_STEADY},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        if (hw_link_steadiness_of(hw_text_of(cases[i].link)) != cases[i].expected)
            fail_msg("%s", cases[i].link);
}

static void only_a_profile_spells_an_account(void **state) {
    (void)state;
    static const char *const spellings[] = {"@NewGuy", "https://x.com/newguy?s=20",
                                            "twitter.com/newguy/with_replies",
                                            "https://code.example/newguy"};
    hw_id_key_space space;
    hw_text author;
    static const char *const authors[] = {"newguy",    "newguy",    "[unknown]",
                                          "[unknown]", "[unknown]", "newguy@one.example"};
    static const char *const others[] = {
        "https://x.com/newguy/status/12",   "t.me/newguy/41",
        "https://youtu.be/newguy",          "https://t.co/newguy",
        "https://news.example/2024/newguy", "https://one.example/@newguy/11"};
    hw_text name = hw_text_of("newguy");
    for (size_t i = 0; i < sizeof spellings / sizeof *spellings; i++) {
        assert_true(hw_ids_alike(name, hw_text_of(spellings[i])));
        assert_false(hw_id_is_other_link(hw_text_of(spellings[i]), &space, &author));
    }
    for (size_t i = 0; i < sizeof others / sizeof *others; i++) {
        assert_false(hw_ids_alike(name, hw_text_of(others[i])));
        assert_true(hw_id_is_other_link(hw_text_of(others[i]), &space, &author));
        assert_text(author, authors[i], others[i]);
    }
    assert_false(hw_id_is_other_link(hw_text_of("AC/DC"), &space, &author));
    assert_false(hw_ids_alike(hw_text_of("x.com/newguy"), hw_text_of("t.me/newguy")));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(links_are_found_in_prose_and_markdown),
        cmocka_unit_test(addresses_of_one_page_are_compared_alike),
        cmocka_unit_test(a_link_tells_its_platform_post_and_account),
        cmocka_unit_test(a_post_has_the_address_that_links_to_it_have),
        cmocka_unit_test(a_live_blog_is_told_by_its_address),
        cmocka_unit_test(only_a_profile_spells_an_account),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

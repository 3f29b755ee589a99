#include "formats/posts/platforms.h"

#include "formats/text/names.h"

/* clang-format off */
static const hw_platform platforms[] = {
    {"x", "x twitter xtwitter twitterx tw", .home = "https://x.com", .site = HW_SITE_X},
    {"telegram", "telegram tg", "https://t.me/%c/%p", .whole_text = true},
    {"bluesky", "bluesky bsky", .site = HW_SITE_BLUESKY, .whole_text = true},
    {"mastodon", "mastodon", .whole_text = true},
    {"reddit", "reddit", .home = "https://www.reddit.com", .whole_text = true},
    {"facebook", "facebook fb facebookdirect", .whole_text = true},
    {"instagram", "instagram ig instagramdirect", "https://www.instagram.com/p/%p/", .whole_text = true},
    {"threads", "threads", "https://www.threads.com/@%h/post/%p", .whole_text = true},
    {"tiktok", "tiktok", "https://www.tiktok.com/@%h/video/%p", .whole_text = true},
    {"youtube", "youtube yt", .whole_text = true},
    {"whatsapp", "whatsapp", .whole_text = true},
    {"vk", "vk vkontakte вконтакте", .whole_text = true},
};
/* clang-format on */

/* A list such as "SOCIALMEDIA,SOCIALMEDIA_TWITTER" goes by its last word. */
const hw_platform *hw_platform_named(hw_text word) {
    hw_text last = word;
    for (size_t i = 0; i < word.length; i++)
        if (word.data[i] == '_' || word.data[i] == ',')
            last = (hw_text){word.data + i + 1, word.length - i - 1};
    for (size_t i = 0; i < sizeof platforms / sizeof *platforms; i++)
        if (hw_text_is(word, platforms[i].name))
            return &platforms[i];
    for (size_t i = 0; last.length && i < sizeof platforms / sizeof *platforms; i++)
        if (hw_name_rank(word, platforms[i].words) >= 0 ||
            hw_name_rank(last, platforms[i].words) >= 0)
            return &platforms[i];
    return NULL;
}

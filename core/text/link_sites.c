#include "text/link_sites.h"

#include <assert.h>
#include <ctype.h>
#include <pthread.h>
#include <string.h>
#include <strings.h>
#include <xxhash.h>

static const hw_link_site SITES[] = {
    {"x",
     "x.com twitter.com fxtwitter.com vxtwitter.com fixupx.com fixvx.com twittpr.com xcancel.com "
     "nitter.net nitter.poast.org nitter.privacydev.net .fxtwitter.com",
     .wrappers = "login?redirect_after_login={url} i/flow/login?redirect_after_login={url}",
     .posts = {{"i/web/status/{number}/** i/status/{number}/** statuses/{number}/** "
                "{account}/status|statuses/{number}/** intent/retweet|like?tweet_id={number}",
                "x.com/i/status/{number}"}},
     .places =
         "home|explore|search|login|share|messages|settings|i hashtag/* i/lists|communities/*",
     .profiles = "i/user/{account} intent/user|follow?screen_name={account} "
                 "intent/user|follow?user_id={account} @{account} {account} "
                 "{account}/with_replies|media|likes|highlights|articles|followers|following|"
                 "verified_followers|photo|header_photo|about",
     .trackers = "s t lang mx cxt prefetchtimestamp"},
    {"telegram", "t.me telegram.me telegram.dog",
     .wrappers = "iv?url={url} share/url?url={url} share?url={url}",
     .places = "joinchat|boost|addlist|addstickers|addemoji|addtheme|setlanguage|proxy|socks|"
               "invoice|giftcode|contact|m/** +* c/*",
     .posts = {{"c/{chat}/{number} c/{chat}/*/{number}", "t.me/c/{chat}/{number}"},
               {"s/{account}/{number} {account}/{number} {account}/{number}/{number}",
                "t.me/{account}/{number}"}},
     .profiles = "s/{account} @{account} {account}", .trackers = "*"},
    {"bluesky", "bsky.app fxbsky.app vxbsky.app bskx.app bskyx.app staging.bsky.app",
     /* A record key of 13 characters is a time to the microsecond, so it names the post whether
      * the author is given by handle or by DID. */
     .posts = {{"profile/{account}/post/{tid}/** post/{tid}", "bsky.app/post/{tid}"},
               {"profile/{account}/post/{id}/**", "bsky.app/profile/{account}/post/{id}"}},
     .places = "hashtag|search|starter-pack|start/** profile/*/feed|lists/*",
     .profiles = "profile/{account} profile/{account}/followers|follows"},
    {.hosts = "go.bsky.app", .wrappers = "redirect?u={url}", .places = "*"},
    {"facebook", "facebook.com fb.com .facebook.com",
     .wrappers = "l.php?u={url} flx/warn?u={url} login|login.php?next={url} "
                 "sharer.php|sharer/**?u={url} plugins/post.php|video.php?href={url}",
     .posts = {{"story.php|permalink.php?story_fbid={id} photo.php|photo?fbid={id} "
                "watch|video.php/**?v={id} reel/{id} groups/*/posts|permalink/{id} "
                "groups/*?multi_permalinks={id} {account}/posts|videos|photos/*/{number} "
                "{account}/posts|videos|photos/{id}",
                "facebook.com/story.php?story_fbid={id}"}},
     .places = "watch|search|login|login.php|story.php|permalink.php|photo.php|photo|home.php "
               "groups|hashtag/*",
     .profiles = "profile.php?id={account} people|pages/*/{account} p/{account} {account} "
                 "{account}/about|photos|videos|posts|reels|friends|followers",
     .trackers = "_rdc _rdr locale rdid share_url extid paipv eav wtsid fs s d ref refsrc",
     .id_prefix_ends = '_'},
    {"instagram", "instagram.com instagr.am l.instagram.com ddinstagram.com",
     .wrappers = "?u={url} accounts/login?next={url}",
     .posts = {{"p|reel|reels|tv/{id}/** {account}/p|reel/{id}/**", "instagram.com/p/{id}"}},
     .places = "explore|accounts/**",
     .profiles = "_u|stories/{account} {account} {account}/reels|tagged|profilecard",
     .trackers = "*"},
    {"threads", "threads.net threads.com l.threads.net l.threads.com", .wrappers = "?u={url}",
     .posts = {{"@{account}/post/{id}/** t/{id}", "threads.net/t/{id}"}},
     .profiles = "@{account} @{account}/replies|reposts|media", .trackers = "*"},
    {"tiktok", "tiktok.com vxtiktok.com tiktokv.com",
     .wrappers = "link/**?target={url} login?redirect_url={url}",
     .posts = {{"@{account}/video|photo/{number} @/video/{number} share|embed/video|v2/{number} "
                "v|embed|video/{number}",
                "tiktok.com/@/video/{number}"}},
     .places = "tag|music|discover/* foryou|explore|search",
     .profiles = "@{account} @{account}/live", .trackers = "*"},
    {"youtube", "youtube.com music.youtube.com youtube-nocookie.com",
     .wrappers = "redirect?q={url} attribution_link?u={url}",
     .posts = {{"watch?v={id} shorts|live|embed|v|watch/{id}", "youtube.com/watch?v={id}"}},
     .places = "watch|results hashtag|feed/*", .pages = "playlist",
     .profiles = "channel|c|user/{account}/** @{account}/** {account}",
     .trackers = "si t feature hl pp ab_channel app"},
    {"youtube", "youtu.be", .posts = {{"{id}", "youtube.com/watch?v={id}"}}},
    {"reddit", "reddit.com .reddit.com rxddit.com",
     .wrappers = "login?dest={url} media?url={url} *?url={url}",
     .posts = {{"r|u|user/*/comments/{id} r|u|user/*/comments/{id}/* comments|gallery/{id} "
                "comments/{id}/*",
                "reddit.com/comments/{id}"}},
     .places = "* r/* r/*/new|top|hot|wiki|about/**",
     .profiles = "u|user/{account} u|user/{account}/submitted|comments|overview", .trackers = "*",
     .id_prefix_ends = '_'},
    {"reddit", "redd.it", .posts = {{"{id}", "reddit.com/comments/{id}"}}},
    {"vk", "vk.com vk.ru vkontakte.ru", .wrappers = "away.php?to={url}",
     .posts = {{"**?w=wall{id} wall{id}", "vk.com/wall{id}"}},
     .pages = "video-* photo-* clip-* topic-* @*", .profiles = "{account}"},
    {"truthsocial", "truthsocial.com",
     .posts = {{"@{account}/posts/{number} @{account}/{number} users/{account}/statuses/{number}",
                "truthsocial.com/@{account}/{number}"}},
     .profiles = "@{account}"},
    {"linkedin", "linkedin.com .linkedin.com", .wrappers = "redir|safety/*?url={url}",
     .places = "groups/*", .profiles = "in|company|school/{account}/**",
     .trackers = "trk trackingid rcm lipi originalsubdomain"},
    {"weibo", "weibo.com weibo.cn", .profiles = "u|n|profile/{account} {account}"},
    {"rumble", "rumble.com", .profiles = "c|user/{account}/**", .trackers = "*"},
    {"medium", "medium.com", .profiles = "@{account} {account}", .trackers = "source sk"},
    {"gab", "gab.com", .places = "groups/*", .profiles = "{account}"},
    {"twitch", "twitch.tv", .profiles = "{account}"},

    /* Archives and caches, and search engines' redirects. */
    {.hosts = "archive.org", .wrappers = "web/*/{url}"},
    {.hosts = "archive.today archive.ph archive.is archive.li archive.md archive.vn archive.fo",
     .wrappers = "newest|oldest|latest/{url} o/*/{url} 2*/{url}",
     .shortens = true},
    {.hosts = "google.com google.co.uk google.de google.fr google.es google.it google.ru google.ca "
              "google.com.br google.co.in google.com.au",
     .wrappers = "url?q={url} url?url={url} amp/s/{url} amp/{url}"},
    {.hosts = ".cdn.ampproject.org", .wrappers = "c|v/s/{url} c|v/{url}"},
    {.hosts = ".safelinks.protection.outlook.com", .wrappers = "?url={url}"},
    {.hosts = "12ft.io", .wrappers = "proxy?q={url} {url}"},
    {.hosts = "consent.youtube.com consent.google.com", .wrappers = "*?continue={url}"},

    /* Invitations, tip jars, lists of links and GIFs. */
    {.hosts = "chat.whatsapp.com", .places = "**"},
    {.hosts = "wa.me api.whatsapp.com", .places = "**"},
    {.hosts = "whatsapp.com", .places = "channel/*"},
    {.hosts = "discord.gg", .places = "**"},
    {.hosts = "discord.com discordapp.com", .places = "invite/*"},
    {.hosts = "signal.group signal.me invite.viber.com", .places = "**"},
    {.hosts = "tenor.com .tenor.com giphy.com .giphy.com gph.is gfycat.com .klipy.com",
     .places = "**"},
    {.hosts = "linktr.ee taplink.cc beacons.ai paypal.me cash.app donationalerts.com",
     .places = "**"},
    {.hosts = "ko-fi.com", .places = "*"},
    {.hosts = "buymeacoffee.com", .places = "*"},
    {.hosts = "patreon.com", .places = "* c/*"},
    {.hosts = "boosty.to", .places = "* */donate"},
    {.hosts = "ok.ru", .places = "* group|profile/*"},
    {.hosts = "dzen.ru zen.yandex.ru", .places = "* id/*"},
    {.hosts = "max.ru", .places = "* join/*"},
    {.hosts = "rutube.ru", .places = "channel|u/*"},
    {.hosts = "bitchute.com", .places = "channel/*"},
    {.hosts = "open.spotify.com", .places = "user|artist|show/*", .trackers = "*"},

    /* Sites with trackers of their own. */
    {.hosts = ".substack.com",
     .places = "subscribe|about",
     .trackers = "r s triedredirect showwelcome*"},
    {.hosts = "nytimes.com",
     .trackers = "unlocked_article_code referringsource sgrp pvid searchresultposition"},
    {.hosts = "washingtonpost.com", .trackers = "itid pwapi_token tid"},
    {.hosts = "wsj.com", .trackers = "st reflink page"},
    {.hosts = "bloomberg.com", .trackers = "sref srnd leadsource embedded-checkout accesstoken"},
    {.hosts = "msn.com", .trackers = "cvid ei pc li"},

    {.hosts = "pic.x.com pic.twitter.com", .shortens = true},
    {.hosts = "vm.tiktok.com vt.tiktok.com", .trackers = "*", .shortens = true},
    {.hosts = "t.co", .shortens = true},
    {.hosts = "bit.ly", .shortens = true},
    {.hosts = "ow.ly", .shortens = true},
    {.hosts = "buff.ly", .shortens = true},
    {.hosts = "is.gd", .shortens = true},
    {.hosts = "goo.gl", .shortens = true},
    {.hosts = "tinyurl.com", .shortens = true},
    {.hosts = "dlvr.it", .shortens = true},
    {.hosts = "trib.al", .shortens = true},
    {.hosts = "clck.ru", .shortens = true},
    {.hosts = "t.cn", .shortens = true},
    {.hosts = "fb.me", .shortens = true},
    {.hosts = "fb.watch", .shortens = true},
    {.hosts = "lnkd.in", .shortens = true},
    {.hosts = "vk.cc", .shortens = true},
};

const hw_link_site hw_mastodon_site = {
    "mastodon",
    .posts = {{"@{account}/{number} users/{account}/statuses/{number}/**",
               "{host}/@{account}/{number}"}},
    .profiles = "@{account} @{account}/with_replies|media|followers|following users/{account}"};

const hw_link_site hw_any_site = {
    .places = "home|index.html|index.htm|index.php|default.aspx groups|tag|tags|hashtag/*",
    .profiles = "profile|user|channel/{account}",
    .trackers = "utm_* mtm_* pk_* at_* hsa_* ns_* wt_* wt.* __cft__* __tn__ fbclid gclid dclid "
                "gbraid wbraid gad_* srsltid msclkid yclid ysclid twclid ttclid igshid igsh "
                "mibextid mc_cid mc_eid mkt_tok _hsenc _hsmi _ga _gl ref_src ref_url referrer cmp "
                "cmpid ocid ncid smid smtyp ito xtor sfnsn __twitter_impression amp amp_* usqp "
                "_amp outputtype share_id rdt spm guccounter guce_* pnespid soc_src soc_trk "
                "sr_share taid mbid xid intcmp s_cid ftag echobox erid share_type m=0 m=1 "
                "is_from_webapp sender_device"};

const char hw_doubtful_parameters[] = "ref source src from via share sh mod rss origin campaign";
const char hw_same_page_subdomains[] = "www m mobile amp old web";
const char hw_live_words[] =
    "live liveblog liveblogs livestream liveticker newsticker newsblog ticker directo diretta "
    "vivo";

enum {
    SITE_COUNT = sizeof SITES / sizeof *SITES,
    HOST_SLOTS = 512 /* at least twice the hosts */
};

bool hw_link_list_next(const char **list, hw_text *item) {
    if (!*list || !**list)
        return false;
    const char *end = strchrnul(*list, ' ');
    *item = (hw_text){*list, (size_t)(end - *list)};
    *list = end + (*end == ' ');
    return true;
}

bool hw_link_list_has(const char *list, hw_text word) {
    int first = word.length ? tolower((unsigned char)word.data[0]) : 0;
    for (hw_text item; first && hw_link_list_next(&list, &item);) {
        if (item.data[0] != first && item.data[0] != '*')
            continue;
        bool prefix = item.data[item.length - 1] == '*';
        size_t length = item.length - prefix;
        if ((prefix ? word.length >= length : word.length == length) &&
            strncasecmp(item.data, word.data, length) == 0)
            return true;
    }
    return false;
}

/* An index of the table by host, made at its first use. */
static struct host_slot {
    hw_text host;
    const hw_link_site *site;
} host_slots[HOST_SLOTS];

static struct host_slot *slot_of(hw_text host) {
    size_t at = XXH3_64bits(host.data, host.length) % HOST_SLOTS;
    while (host_slots[at].site && hw_text_compare(host_slots[at].host, host) != 0)
        at = (at + 1) % HOST_SLOTS;
    return &host_slots[at];
}

static void index_hosts(void) {
    for (size_t i = 0; i < SITE_COUNT; i++) {
        const char *hosts = SITES[i].hosts;
        for (hw_text host; hw_link_list_next(&hosts, &host);) {
            assert(!slot_of(host)->site);
            *slot_of(host) = (struct host_slot){host, &SITES[i]};
        }
    }
}

const hw_link_site *hw_link_site_of_host(hw_text host, bool *exact) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, index_hosts);
    const hw_link_site *site = slot_of(host)->site;
    *exact = site != NULL;
    for (size_t at = 1; !site && at < host.length; at++)
        if (host.data[at] == '.')
            site = slot_of((hw_text){host.data + at, host.length - at})->site;
    return site;
}

const hw_link_site *hw_link_site_of_platform(const char *platform) {
    for (size_t i = 0; platform && i < SITE_COUNT; i++)
        if (SITES[i].platform && strcmp(SITES[i].platform, platform) == 0)
            return &SITES[i];
    return NULL;
}

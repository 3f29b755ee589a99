/* The tools whose exports are known by name. To add one, add a row ahead of any that it would also
 * match, and a made-up sample to tests/data/exports. */
#include "formats/posts/platform.h"

#include "formats/text/names.h"

#define OWN [HW_SLOT_OWN]
#define RESHARED [HW_SLOT_RESHARED]
#define QUOTED [HW_SLOT_QUOTED]
#define REPLIED [HW_SLOT_REPLIED]
#define RELATED [HW_SLOT_RELATED]
#define REPOSTER [HW_SLOT_REPOSTER]
#define POST [HW_PART_POST]
#define ID [HW_PART_ID]
#define HANDLE [HW_PART_HANDLE]
#define TIME [HW_PART_TIME]
#define TEXT [HW_PART_TEXT]
#define LINK [HW_PART_LINK]
#define URL [HW_PART_URL]
#define MARK [HW_PART_MARK]
#define KIND [HW_PART_KIND]
#define CASCADE [HW_PART_CASCADE]
#define CHAT [HW_PART_CHAT]
#define THREAD [HW_PART_THREAD]
#define VETO [HW_PART_VETO]
#define UNDER [HW_PART_UNDER]

#define TELEGRAM_PREFIXES "user channel chat PeerChannel(channel_id= PeerUser(user_id="

/* A table with no TIME here has it found as in any other table. */
/* clang-format off */
/* NOLINTBEGIN(bugprone-suspicious-missing-comma): long lists of names are split over lines */
static const hw_platform platforms[] = {
    {"zeeschuimer-x", "rest_id legacy.created_at|core.user_results.result.rest_id", HW_SITE_X, .transparent = "tweet", .parts = {
        OWN = {POST = "rest_id legacy.id_str", TIME = "legacy.created_at",
               ID = "core.user_results.result.rest_id legacy.user_id_str",
               HANDLE = "core.user_results.result.core.screen_name "
                        "core.user_results.result.legacy.screen_name",
               TEXT = "legacy.full_text", LINK = "legacy.entities.urls.expanded_url",
               THREAD = "legacy.conversation_id_str"},
        RESHARED = {UNDER = "legacy.retweeted_status_result.result"},
        QUOTED = {UNDER = "quoted_status_result.result", POST = "legacy.quoted_status_id_str"},
        REPLIED = {POST = "legacy.in_reply_to_status_id_str", ID = "legacy.in_reply_to_user_id_str",
                   HANDLE = "legacy.in_reply_to_screen_name"}}},
    {"rtweet", "status_id screen_name is_retweet", HW_SITE_X, .prefixes = "x", .parts = {
        OWN = {POST = "status_id", ID = "user_id", HANDLE = "screen_name", TIME = "created_at",
               TEXT = "text", LINK = "urls_expanded_url", URL = "status_url"},
        RESHARED = {POST = "retweet_status_id", ID = "retweet_user_id", MARK = "is_retweet",
                    HANDLE = "retweet_screen_name", TIME = "retweet_created_at",
                    TEXT = "retweet_text"},
        QUOTED = {POST = "quoted_status_id", ID = "quoted_user_id", HANDLE = "quoted_screen_name",
                  TIME = "quoted_created_at", TEXT = "quoted_text"},
        REPLIED = {POST = "reply_to_status_id", ID = "reply_to_user_id",
                   HANDLE = "reply_to_screen_name"}}},
    {"minet-twitter", "user_screen_name retweeted_id|to_tweetid", HW_SITE_X, .parts = {
        OWN = {POST = "id", ID = "user_id", HANDLE = "user_screen_name", TEXT = "text",
               TIME = "timestamp_utc time local_time", LINK = "links", URL = "url"},
        RESHARED = {POST = "retweeted_id", ID = "retweeted_user_id",
                    HANDLE = "retweeted_user retweeted_user_name", TIME = "retweeted_timestamp_utc"},
        QUOTED = {POST = "quoted_id", ID = "quoted_user_id", HANDLE = "quoted_user quoted_user_name",
                  TIME = "quoted_timestamp_utc"},
        REPLIED = {POST = "to_tweetid", ID = "to_userid", HANDLE = "to_username"}}},
    {"twarc-json2csv", "user_screen_name retweet_or_quote_id tweet_type", HW_SITE_X, .parts = {
        OWN = {POST = "id", ID = "user_id", HANDLE = "user_screen_name", TIME = "created_at",
               TEXT = "text", LINK = "urls", URL = "tweet_url", KIND = "tweet_type"},
        REPLIED = {POST = "in_reply_to_status_id", ID = "in_reply_to_user_id",
                   HANDLE = "in_reply_to_screen_name"},
        RELATED = {POST = "retweet_or_quote_id", ID = "retweet_or_quote_user_id",
                   HANDLE = "retweet_or_quote_screen_name"}}},
    {"twitter-v1", "id_str|retweeted_status.id|in_reply_to_status_id|entities.urls.expanded_url "
                   "created_at user.screen_name|user.id_str|user_id_str", HW_SITE_X, .parts = {
        OWN = {POST = "id_str id", ID = "user.id_str user.id", HANDLE = "user.screen_name",
               TIME = "created_at", TEXT = "extended_tweet.full_text full_text text",
               LINK = "extended_tweet.entities.urls.expanded_url entities.urls.expanded_url"},
        RESHARED = {UNDER = "retweeted_status", POST = "retweeted_status_id_str"},
        QUOTED = {UNDER = "quoted_status", POST = "quoted_status_id_str quoted_status_id"},
        REPLIED = {POST = "in_reply_to_status_id_str in_reply_to_status_id",
                   ID = "in_reply_to_user_id_str in_reply_to_user_id",
                   HANDLE = "in_reply_to_screen_name"}}},
    {"4cat-twitter", "thread_id body author is_retweet", HW_SITE_X, .parts = {
        OWN = {POST = "id", ID = "author_id", HANDLE = "author", TIME = "unix_timestamp timestamp",
               TEXT = "body", LINK = "urls", URL = "link", THREAD = "thread_id"},
        RESHARED = {POST = "retweeted_tweet_id", HANDLE = "retweeted_user", MARK = "is_retweet"},
        QUOTED = {POST = "quote_tweet_id quoted_tweet_id", HANDLE = "quote_author quoted_user",
                  TEXT = "quote_body"},
        REPLIED = {HANDLE = "replied_author replied_user reply_to", MARK = "is_reply"}}},
    {"x-api-v2", "id author_id referenced_tweets.id|referenced_tweets.retweeted.id|conversation_id|"
                 "edit_history_tweet_ids|entities.urls.expanded_url|includes|meta.result_count",
     HW_SITE_X, .parts = {
        OWN = {POST = "id", ID = "author_id", HANDLE = "author.username author_user.username username",
               TIME = "created_at", TEXT = "note_tweet.text text",
               LINK = "entities.urls.expanded_url entities.urls"},
        RESHARED = {POST = "referenced_tweets.retweeted.id", ID = "retweeted_user_id",
                    HANDLE = "retweeted_username"},
        QUOTED = {POST = "referenced_tweets.quoted.id", ID = "quoted_user_id",
                  HANDLE = "quoted_username"},
        REPLIED = {POST = "referenced_tweets.replied_to.id", ID = "in_reply_to_user_id",
                   HANDLE = "in_reply_to_username in_reply_to_user.username"},
        RELATED = {UNDER = "referenced_tweets", KIND = "referenced_tweets.type"}}},
    {"dmi-tcat", "from_user_name id text", HW_SITE_X, .parts = {
        OWN = {POST = "id", ID = "from_user_id", HANDLE = "from_user_name", TIME = "time created_at",
               TEXT = "text", LINK = "urls_followed urls_expanded"},
        RESHARED = {POST = "retweet_id"},
        QUOTED = {POST = "quoted_status_id"},
        REPLIED = {POST = "in_reply_to_status_id", HANDLE = "to_user_name"}}},
    {"nodexl", "vertex_1 vertex_2 relationship tweet|imported_id", HW_SITE_X, HW_TRAIT_EDGES, .parts = {
        OWN = {POST = "imported_id twitter_page_for_tweet", HANDLE = "vertex_1", TEXT = "tweet",
               TIME = "tweet_date_utc relationship_date_utc", LINK = "urls_in_tweet",
               URL = "twitter_page_for_tweet", KIND = "relationship"},
        RESHARED = {POST = "retweet_id"},
        QUOTED = {POST = "quoted_status_id"},
        REPLIED = {POST = "in_reply_to_tweet_id"},
        RELATED = {HANDLE = "vertex_2"}}},
    {"meltwater", "hit_sentence influencer url", HW_SITE_X, .parts = {
        OWN = {POST = "url", ID = "twitter_id", HANDLE = "twitter_screen_name influencer",
               TEXT = "hit_sentence opening_text headline"}}},
    {"hoaxy", "from_user_id to_user_id tweet_type", HW_SITE_X,
     HW_TRAIT_BY_LINK | HW_TRAIT_SENDER_FIRST | HW_TRAIT_EDGES, .parts = {
        OWN = {POST = "tweet_id", ID = "to_user_id", HANDLE = "to_user_screen_name", TEXT = "title",
               TIME = "tweet_created_at", LINK = "canonical_url url", KIND = "tweet_type",
               VETO = "is_mention"},
        RELATED = {ID = "from_user_id", HANDLE = "from_user_screen_name"}}},
    {"coordination-toolkit", "message_id user_id repost_id reply_id", .parts = {
        OWN = {POST = "message_id", ID = "user_id", HANDLE = "username", TIME = "timestamp",
               TEXT = "message", LINK = "urls"},
        RESHARED = {POST = "repost_id"},
        REPLIED = {POST = "reply_id"}}},
    {"coortweet", "object_id content_id timestamp_share", .traits = HW_TRAIT_OBJECTS | HW_TRAIT_BY_LINK,
     .parts = {
        OWN = {POST = "content_id", ID = "account_id id_user", TIME = "timestamp_share",
               CASCADE = "object_id"}}},
    {"crowdtangle", "user_name|facebook_id url link total_interactions|post_created|created", .parts = {
        OWN = {POST = "url", ID = "facebook_id", HANDLE = "user_name", LINK = "final_link link",
               TEXT = "message link_text description image_text"}}},
    {"crowdtangle-api", "platformId account.platformId postUrl", .parts = {
        OWN = {POST = "postUrl", ID = "account.platformId", HANDLE = "account.handle", TIME = "date",
               LINK = "expandedLinks.expanded link", TEXT = "message title description"}}},
    {"meta-content-library", "post_owner.id creation_time", .parts = {
        OWN = {POST = "id", ID = "post_owner.id", HANDLE = "post_owner.username", TEXT = "text",
               TIME = "creation_time", LINK = "link_attachment.link", URL = "mcl_url",
               KIND = "content_type"},
        RESHARED = {POST = "shared_post_id"}}},
    {"telegram-tracker", "channel_name forward_msg_from_peer_name",
     .traits = HW_TRAIT_CHAT_IDS, .parts = {
        OWN = {POST = "msg_link msg_id", ID = "channel_id", HANDLE = "channel_name", TIME = "date",
               TEXT = "message", LINK = "url"},
        RESHARED = {POST = "forward_msg_link", ID = "forward_msg_from_peer_id", MARK = "is_forward",
                    HANDLE = "forward_msg_from_peer_name", TIME = "forward_msg_date"},
        REPLIED = {POST = "reply_msg_link reply_to_msg_id", MARK = "is_reply"}}},
    {"telepathy", "to from from_id timestamp", .traits = HW_TRAIT_EDGES | HW_TRAIT_DISPLAY_NAMES,
     .prefixes = TELEGRAM_PREFIXES, .parts = {
        OWN = {HANDLE = "to", TIME = "timestamp"},
        RESHARED = {ID = "from_id", HANDLE = "from"}}},
    {"telegram-desktop", "messages date from_id|actor_id|from", .prefixes = TELEGRAM_PREFIXES,
     .traits = HW_TRAIT_CHAT_IDS | HW_TRAIT_DISPLAY_NAMES | HW_TRAIT_NULL_IS_GONE, .parts = {
        OWN = {POST = "id", ID = "from_id", HANDLE = "from", TIME = "date_unixtime date",
               TEXT = "text|text.text", LINK = "text.href", KIND = "type"},
        RESHARED = {ID = "forwarded_from_id", HANDLE = "forwarded_from"},
        REPLIED = {POST = "reply_to_message_id"}}},
    {"minet-bluesky", "uri user_did text", HW_SITE_BLUESKY, .parts = {
        OWN = {POST = "uri", ID = "user_did", HANDLE = "user_handle", TIME = "timestamp_utc",
               TEXT = "text", LINK = "links card_link", URL = "url"},
        QUOTED = {POST = "quoted_uri", ID = "quoted_user_did", HANDLE = "quoted_user_handle",
                  TIME = "quoted_timestamp_utc", URL = "quoted_url"},
        REPLIED = {POST = "to_post_uri", ID = "to_user_did"},
        REPOSTER = {ID = "repost_by_user_did", HANDLE = "repost_by_user_handle",
                    TIME = "repost_timestamp_utc"}}},
    /* Times that a server gave come first: a client may write any createdAt. */
    {"bluesky-jetstream", "did time_us kind", HW_SITE_BLUESKY, HW_TRAIT_EVENTS, .parts = {
        OWN = {POST = "commit.rkey", ID = "did", TIME = "time_us", TEXT = "commit.record.text",
               LINK = "commit.record.embed.external.uri|commit.record.embed.media.external.uri|"
                      "commit.record.facets.features.uri",
               KIND = "commit.collection", VETO = "commit.operation"},
        RESHARED = {POST = "commit.record.subject.uri"},
        QUOTED = {POST = "commit.record.embed.record.uri commit.record.embed.record.record.uri"},
        REPLIED = {POST = "commit.record.reply.parent.uri"}}},
    {"bluesky", "uri|post.uri author.did|post.author.did", HW_SITE_BLUESKY, .transparent = "post",
     .parts = {
        OWN = {POST = "uri", ID = "author.did", HANDLE = "author.handle",
               TIME = "indexedAt record.createdAt", TEXT = "record.text value.text",
               LINK = "record.embed.external.uri|record.embed.media.external.uri|"
                      "record.facets.features.uri|value.embed.external.uri|value.facets.features.uri"},
        QUOTED = {UNDER = "embed.record.record embed.record",
                  POST = "record.embed.record.uri record.embed.record.record.uri"},
        REPLIED = {UNDER = "reply.parent", POST = "record.reply.parent.uri"},
        REPOSTER = {ID = "reason.by.did", HANDLE = "reason.by.handle", TIME = "reason.indexedAt"}}},
    {"bluesky-reposted-by", "repostedBy", HW_SITE_BLUESKY, HW_TRAIT_ACCOUNTS, .parts = {
        OWN = {ID = "did", HANDLE = "handle"},
        RESHARED = {POST = "uri"}}},
    {"bluesky-follows", "follows did handle", .traits = HW_TRAIT_ACCOUNTS | HW_TRAIT_FOLLOWED, .parts = {
        OWN = {ID = "did", HANDLE = "handle"},
        RESHARED = {UNDER = "subject"}}},
    {"bluesky-followers", "followers did handle subject.did|cursor|createdAt",
     .traits = HW_TRAIT_ACCOUNTS | HW_TRAIT_FOLLOWERS, .parts = {
        OWN = {ID = "did", HANDLE = "handle"},
        RESHARED = {UNDER = "subject"}}},
    /* An account's id holds only on one server, so it goes by its address alone. */
    {"mastodon", "account.acct created_at", .traits = HW_TRAIT_HTML, .parts = {
        OWN = {POST = "id", HANDLE = "account.acct", TIME = "created_at", TEXT = "content",
               LINK = "card.url", URL = "url"},
        RESHARED = {UNDER = "reblog"},
        QUOTED = {UNDER = "quote.quoted_status quote"},
        REPLIED = {POST = "in_reply_to_id"}}},
    {"mastodon-reblogged-by", "acct username display_name", .traits = HW_TRAIT_ACCOUNTS, .parts = {
        OWN = {HANDLE = "acct"}}},
    {"reddit", "author created_utc subreddit|permalink", .prefixes = "t1_ t3_",
     .home = "https://www.reddit.com", .parts = {
        OWN = {POST = "id", HANDLE = "author", TIME = "created_utc", TEXT = "title body",
               LINK = "url_overridden_by_dest url", URL = "permalink"},
        RESHARED = {UNDER = "crosspost_parent_list", POST = "crosspost_parent"},
        REPLIED = {POST = "parent_id"}}},
    {"x-retweeted-by", "id name username meta.result_count", HW_SITE_X, HW_TRAIT_ACCOUNTS, .parts = {
        OWN = {ID = "id", HANDLE = "username"}}},
    {"generic", "", .traits = HW_TRAIT_VOCABULARY | HW_TRAIT_DISPLAY_NAMES, .parts = {
        OWN = {HANDLE = "screen_name user.screen_name handle user.username author.username",
               TEXT = "raw_content", KIND = "tweet_type post_type kind type",
               URL = "permalink post_url tweet_url status_url post_link",
               LINK = "link|links|links.url|url|urls|expanded_url|expanded_urls|shared_url|outlinks|"
                      "entities.urls.expanded_url",
               CASCADE = "cascade cascade_id case_id story story_id claim claim_id rumor rumor_id "
                         "rumour rumour_id object_id"},
        RESHARED = {UNDER = "retweeted_status retweeted_tweet retweet repost_of reshare_of reblog",
                    MARK = "is_retweet is_repost is_reshare is_forward"},
        QUOTED = {UNDER = "quoted_status quoted_tweet quoted_post quote",
                  POST = "quoted_id quote_id quoted_status_id quoted_tweet_id quoted_post_id quote_url",
                  ID = "quoted_user_id", HANDLE = "quoted_user quoted_username quoted_screen_name"},
        REPLIED = {POST = "reply_id reply_to_id in_reply_to_id in_reply_to_status_id "
                          "in_reply_to_tweet_id reply_to_status_id replied_to_id",
                   ID = "in_reply_to_user_id", HANDLE = "in_reply_to_screen_name in_reply_to_username",
                   MARK = "is_reply"},
        RELATED = {UNDER = "referenced_tweets", KIND = "referenced_tweets.type"}}},
};
/* NOLINTEND(bugprone-suspicious-missing-comma) */
/* clang-format on */

const hw_platform *hw_platform_find(const hw_text *headings, size_t count, bool json) {
    for (const hw_platform *platform = platforms;; platform++) {
        bool met = json || !(platform->traits & HW_TRAIT_ACCOUNTS);
        for (const char *needs = platform->needs; met && *needs;) {
            hw_text need = hw_name_next(&needs);
            met = false;
            for (size_t i = 0; i < count && !met; i++)
                met = hw_path_is_among(headings[i], need);
        }
        if (met)
            return platform;
    }
}

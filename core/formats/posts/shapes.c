/* The tools whose exports are known by name. To add one, add a row ahead of any that it would also
 * match, and a made-up sample to the tests. */
#include "formats/posts/shapes.h"

#include <string.h>

#include "formats/posts/headings.h"
#include "formats/posts/mends.h"
#include "formats/text/names.h"

#define OWN [HW_SLOT_OWN]
#define RESHARED [HW_SLOT_RESHARED]
#define QUOTED [HW_SLOT_QUOTED]
#define REPLIED [HW_SLOT_REPLIED]
#define RELATED [HW_SLOT_RELATED]
#define REPOSTER [HW_SLOT_REPOSTER]
#define RELAY [HW_SLOT_RELAY]
#define OWNER [HW_SLOT_OWNER]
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
#define PLATFORM [HW_PART_PLATFORM]
#define FOLLOWERS [HW_PART_FOLLOWERS]
#define TITLE [HW_PART_TITLE]
#define PROFILE [HW_PART_PROFILE]
#define VERSIONS [HW_PART_VERSIONS]
#define ALBUM [HW_PART_ALBUM]
#define ALIAS [HW_PART_ALIAS]
#define DELETED [HW_PART_DELETED]
#define UNDER [HW_PART_UNDER]

#define TELEGRAM_PREFIXES "user channel chat PeerChannel(channel_id= PeerUser(user_id= -100"
#define BLUESKY_LINKS(record)                                                                      \
    record ".embed.external.uri|" record ".embed.media.external.uri|" record ".facets.features."   \
           "uri"

/* A shape with no TIME here has it found as in any other file. */
/* clang-format off */
/* NOLINTBEGIN(bugprone-suspicious-missing-comma): long lists of names are split over lines */
static const hw_shape shapes[] = {
    /* X */
    {"zeeschuimer-x", "rest_id legacy.created_at|core.user_results.result.rest_id", "x",
     .transparent = "tweet", .parts = {
        OWN = {POST = "rest_id legacy.id_str", TIME = "legacy.created_at",
               ID = "core.user_results.result.rest_id legacy.user_id_str",
               HANDLE = "core.user_results.result.core.screen_name "
                        "core.user_results.result.legacy.screen_name",
               FOLLOWERS = "core.user_results.result.legacy.followers_count",
               TEXT = "note_tweet.note_tweet_results.result.text legacy.full_text",
               LINK = "legacy.entities.urls.expanded_url|"
                      "note_tweet.note_tweet_results.result.entity_set.urls.expanded_url",
               VERSIONS = "edit_control.edit_control_initial.edit_tweet_ids "
                          "edit_control.edit_tweet_ids",
               THREAD = "legacy.conversation_id_str"},
        RESHARED = {UNDER = "legacy.retweeted_status_result.result"},
        QUOTED = {UNDER = "quoted_status_result.result quotedRefResult.result",
                  POST = "legacy.quoted_status_id_str"},
        REPLIED = {POST = "legacy.in_reply_to_status_id_str", ID = "legacy.in_reply_to_user_id_str",
                   HANDLE = "legacy.in_reply_to_screen_name"}}},
    {"rtweet", "status_id screen_name is_retweet", "x", .prefixes = "x", .parts = {
        OWN = {POST = "status_id", ID = "user_id", HANDLE = "screen_name", TIME = "created_at",
               TEXT = "text", LINK = "urls_expanded_url", URL = "status_url",
               FOLLOWERS = "followers_count"},
        RESHARED = {POST = "retweet_status_id", ID = "retweet_user_id", MARK = "is_retweet",
                    HANDLE = "retweet_screen_name", TIME = "retweet_created_at",
                    TEXT = "retweet_text", FOLLOWERS = "retweet_followers_count"},
        QUOTED = {POST = "quoted_status_id", ID = "quoted_user_id", HANDLE = "quoted_screen_name",
                  TIME = "quoted_created_at", TEXT = "quoted_text",
                  FOLLOWERS = "quoted_followers_count"},
        REPLIED = {POST = "reply_to_status_id", ID = "reply_to_user_id",
                   HANDLE = "reply_to_screen_name"}}},
    {"minet-twitter", "user_screen_name retweeted_id|to_tweetid", "x", .parts = {
        OWN = {POST = "id", ID = "user_id", HANDLE = "user_screen_name", TEXT = "text",
               TIME = "timestamp_utc time local_time", LINK = "links", URL = "url",
               FOLLOWERS = "user_followers"},
        RESHARED = {POST = "retweeted_id", ID = "retweeted_user_id",
                    HANDLE = "retweeted_user retweeted_user_name", TIME = "retweeted_timestamp_utc"},
        QUOTED = {POST = "quoted_id", ID = "quoted_user_id", HANDLE = "quoted_user quoted_user_name",
                  TIME = "quoted_timestamp_utc"},
        REPLIED = {POST = "to_tweetid", ID = "to_userid", HANDLE = "to_username"}}},
    {"twarc-json2csv", "user_screen_name retweet_or_quote_id tweet_type", "x", .parts = {
        OWN = {POST = "id", ID = "user_id", HANDLE = "user_screen_name", TIME = "created_at",
               TEXT = "text", LINK = "urls", URL = "tweet_url", KIND = "tweet_type",
               FOLLOWERS = "user_followers_count"},
        REPLIED = {POST = "in_reply_to_status_id", ID = "in_reply_to_user_id",
                   HANDLE = "in_reply_to_screen_name"},
        RELATED = {POST = "retweet_or_quote_id", ID = "retweet_or_quote_user_id",
                   HANDLE = "retweet_or_quote_screen_name"}}},
    {"apify-x", "author.userName createdAt twitterUrl|isQuote|quoteId|inReplyToId", "x", .parts = {
        OWN = {POST = "id", ID = "author.id", HANDLE = "author.userName", TIME = "createdAt",
               TEXT = "fullText text", LINK = "entities.urls.expanded_url", URL = "url twitterUrl",
               FOLLOWERS = "author.followers", THREAD = "conversationId"},
        RESHARED = {UNDER = "retweet retweeted_tweet", POST = "retweetId", MARK = "isRetweet"},
        QUOTED = {UNDER = "quote quoted_tweet", POST = "quoteId"},
        REPLIED = {POST = "inReplyToId", ID = "inReplyToUserId", HANDLE = "inReplyToUsername",
                   MARK = "isReply"}}},
    {"twitter-v1", "id_str|retweeted_status.id|in_reply_to_status_id|entities.urls.expanded_url "
                   "created_at user.screen_name|user.id_str|user_id_str", "x", .parts = {
        OWN = {POST = "id_str id", ID = "user.id_str user.id", HANDLE = "user.screen_name username",
               TIME = "created_at", TEXT = "extended_tweet.full_text full_text text",
               LINK = "extended_tweet.entities.urls.expanded_url|"
                      "extended_tweet.entities.urls.unwound.url "
                      "entities.urls.expanded_url|entities.urls.unwound.url",
               FOLLOWERS = "user.followers_count", VERSIONS = "edit_history.edit_tweet_ids",
               DELETED = "delete.status.id_str"},
        RESHARED = {UNDER = "retweeted_status", POST = "retweeted_status_id_str"},
        QUOTED = {UNDER = "quoted_status", POST = "quoted_status_id_str quoted_status_id"},
        REPLIED = {POST = "in_reply_to_status_id_str in_reply_to_status_id",
                   ID = "in_reply_to_user_id_str in_reply_to_user_id",
                   HANDLE = "in_reply_to_screen_name"}}},
    {"x-archive", "tweet id_str full_text created_at", "x",
     .caveat = "This is tweets.js from X's archive, which does not name its author. Send the whole "
               "zip file, or give the author's handle. Set account=@name.", .parts = {
        OWN = {POST = "id_str", TIME = "created_at", TEXT = "full_text",
               LINK = "entities.urls.expanded_url",
               VERSIONS = "edit_info.edit.editControlInitial.editTweetIds"},
        REPLIED = {POST = "in_reply_to_status_id_str", ID = "in_reply_to_user_id_str",
                   HANDLE = "in_reply_to_screen_name"},
        OWNER = {ID = "account.accountId", HANDLE = "account.username"}}},
    {"4cat-twitter", "thread_id body author is_retweet", "x", .parts = {
        OWN = {POST = "id", ID = "author_id", HANDLE = "author", TIME = "unix_timestamp timestamp",
               TEXT = "body", LINK = "urls", URL = "link", THREAD = "thread_id",
               FOLLOWERS = "author_followers"},
        RESHARED = {POST = "retweeted_tweet_id", HANDLE = "retweeted_user", MARK = "is_retweet"},
        QUOTED = {POST = "quote_tweet_id quoted_tweet_id", HANDLE = "quote_author quoted_user",
                  TEXT = "quote_body"},
        REPLIED = {HANDLE = "replied_author replied_user reply_to", MARK = "is_reply"}}},
    {"x-api-v2", "id author_id referenced_tweets.id|referenced_tweets.retweeted.id|conversation_id|"
                 "edit_history_tweet_ids|entities.urls.expanded_url|includes|meta.result_count",
     "x", .parts = {
        OWN = {POST = "id", ID = "author_id", HANDLE = "author.username author_user.username username",
               TIME = "created_at", TEXT = "note_tweet.text text",
               LINK = "entities.urls.expanded_url|entities.urls.unwound_url|"
                      "note_tweet.entities.urls.expanded_url|note_tweet.entities.urls.unwound_url "
                      "entities.urls",
               FOLLOWERS = "author.public_metrics.followers_count public_metrics.followers_count",
               VERSIONS = "edit_history_tweet_ids"},
        RESHARED = {POST = "referenced_tweets.retweeted.id", ID = "retweeted_user_id",
                    HANDLE = "retweeted_username"},
        QUOTED = {POST = "referenced_tweets.quoted.id", ID = "quoted_user_id",
                  HANDLE = "quoted_username"},
        REPLIED = {POST = "referenced_tweets.replied_to.id", ID = "in_reply_to_user_id",
                   HANDLE = "in_reply_to_username in_reply_to_user.username"},
        RELATED = {UNDER = "referenced_tweets", KIND = "referenced_tweets.type"}}},
    /* twscrape writes the same. */
    {"snscrape-x", "conversationId date user.username rawContent|renderedContent|content", "x", .parts = {
        OWN = {POST = "id_str id", ID = "user.id_str user.id", HANDLE = "user.username", TIME = "date",
               TEXT = "rawContent content renderedContent", LINK = "links.url|outlinks", URL = "url",
               FOLLOWERS = "user.followersCount", THREAD = "conversationId"},
        RESHARED = {UNDER = "retweetedTweet", POST = "retweetedTweet"},
        QUOTED = {UNDER = "quotedTweet", POST = "quotedTweet"},
        REPLIED = {POST = "inReplyToTweetIdStr inReplyToTweetId", ID = "inReplyToUser.id",
                   HANDLE = "inReplyToUser.username"}}},
    {"twint", "conversation_id username tweet reply_to|reply_to.screen_name|user_rt|quote_url", "x",
     hw_mend_twint, .parts = {
        OWN = {POST = "id", ID = "user_id_str user_id", HANDLE = "username", TEXT = "tweet",
               LINK = "urls", URL = "link", THREAD = "conversation_id"},
        RESHARED = {POST = "retweet_id", ID = "user_rt_id", TIME = "retweet_date", TEXT = "user_rt"},
        QUOTED = {POST = "quote_url"},
        REPLIED = {ID = "reply_to.id", HANDLE = "reply_to.screen_name"}}},
    /* A retweet is shown as its original, with no word of who retweeted it. */
    {"nitter", "link user.username is-retweet|quoted-post.link|external-link", "x", .parts = {
        OWN = {POST = "link", ID = "user.profile_id", HANDLE = "user.username", TIME = "date",
               TEXT = "text", LINK = "external-link"},
        QUOTED = {UNDER = "quoted-post"},
        REPLIED = {HANDLE = "replying-to"}}},
    {"dmi-tcat", "from_user_name id text", "x", .parts = {
        OWN = {POST = "id", ID = "from_user_id", HANDLE = "from_user_name", TIME = "time created_at",
               TEXT = "text", LINK = "urls_followed urls_expanded",
               FOLLOWERS = "from_user_followercount"},
        RESHARED = {POST = "retweet_id"},
        QUOTED = {POST = "quoted_status_id"},
        REPLIED = {POST = "in_reply_to_status_id", HANDLE = "to_user_name"}}},
    {"nodexl", "vertex_1 vertex_2 relationship tweet|imported_id", "x", .holds = HW_SHAPE_EDGES, .parts = {
        OWN = {POST = "imported_id twitter_page_for_tweet", HANDLE = "vertex_1", TEXT = "tweet",
               TIME = "tweet_date_utc relationship_date_utc", LINK = "urls_in_tweet",
               URL = "twitter_page_for_tweet", KIND = "relationship"},
        RESHARED = {POST = "retweet_id"},
        QUOTED = {POST = "quoted_status_id"},
        REPLIED = {POST = "in_reply_to_tweet_id"},
        RELATED = {HANDLE = "vertex_2"}}},
    {"hoaxy", "from_user_id to_user_id tweet_type", "x", hw_mend_hoaxy, HW_SHAPE_EDGES,
     .by_link = true, .parts = {
        OWN = {POST = "tweet_id", ID = "to_user_id", HANDLE = "to_user_screen_name", TEXT = "title",
               TIME = "tweet_created_at", LINK = "canonical_url url", KIND = "tweet_type",
               VETO = "is_mention"},
        RELATED = {ID = "from_user_id", HANDLE = "from_user_screen_name"}}},

    /* Tools for several platforms */
    {"meltwater", "hit_sentence influencer url", .parts = {
        OWN = {POST = "url", ID = "twitter_id", HANDLE = "twitter_screen_name influencer",
               TEXT = "hit_sentence opening_text headline", PLATFORM = "source",
               FOLLOWERS = "twitter_followers"}}},
    {"talkwalker", "url published extra_author_attributes.short_name|extra_author_attributes.name",
     .mend = hw_mend_talkwalker, .display_names = true, .prefixes = "tw:", .parts = {
        OWN = {POST = "url", ID = "extra_author_attributes.id", TIME = "published",
               HANDLE = "extra_author_attributes.short_name extra_author_attributes.name",
               TITLE = "title", TEXT = "content content_snippet", KIND = "tags_internal",
               LINK = "entity_urls.expanded_url entity_urls.url entity_urls", PLATFORM = "source_type",
               FOLLOWERS = "source_extended_attributes.twitter_followers "
                           "source_extended_attributes.facebook_followers "
                           "source_extended_attributes.instagram_followers"},
        RELATED = {POST = "parent_url"}}},
    {"junkipedia", "post_body_text ChannelName|ChannelID", .mend = hw_mend_junkipedia,
     .display_names = true, .parts = {
        OWN = {POST = "PostUrl PostId", ID = "ChannelUid ChannelID", HANDLE = "ChannelName",
               TIME = "published_at", TEXT = "post_body_text", PLATFORM = "Platform"}}},
    /* Its `timestamp` is when the post was collected. */
    {"bright-data", "date_posted user_posted|user_username_raw", .mend = hw_mend_bright_data, .parts = {
        OWN = {POST = "id post_id", ID = "user_id user_posted_id profile_id", TIME = "date_posted",
               HANDLE = "user_posted profile_handle user_username_raw", URL = "url", TITLE = "title",
               TEXT = "description content", LINK = "external_url|post_external_link|embedded_links",
               FOLLOWERS = "followers page_followers", MARK = "is_repost"},
        QUOTED = {UNDER = "quoted_post", TIME = "quoted_post.data_posted"},
        RELATED = {POST = "parent_post_details.post_id", ID = "parent_post_details.profile_id",
                   TIME = "parent_post_details.date_posted"}}},
    {"coordination-toolkit", "message_id user_id repost_id reply_id", .parts = {
        OWN = {POST = "message_id", ID = "user_id", HANDLE = "username", TIME = "timestamp",
               TEXT = "message", LINK = "urls"},
        RESHARED = {POST = "repost_id"},
        REPLIED = {POST = "reply_id"}}},
    {"coortweet", "object_id content_id timestamp_share", .mend = hw_mend_coortweet, .by_link = true,
     .parts = {
        OWN = {POST = "content_id", ID = "account_id id_user", TIME = "timestamp_share",
               CASCADE = "object_id"}}},

    /* Facebook, Instagram, Threads and TikTok */
    {"crowdtangle", "user_name|facebook_id url link total_interactions|post_created|created", .parts = {
        OWN = {POST = "url", ID = "facebook_id", HANDLE = "user_name", LINK = "final_link link",
               TEXT = "message link_text description image_text",
               FOLLOWERS = "followers_at_posting likes_at_posting"}}},
    {"crowdtangle-api", "platformId account.platformId postUrl", .parts = {
        OWN = {POST = "postUrl", ID = "account.platformId", HANDLE = "account.handle", TIME = "date",
               LINK = "expandedLinks.expanded link", TEXT = "message title description",
               PLATFORM = "platform", FOLLOWERS = "subscriberCount"}}},
    {"meta-content-library", "post_owner.id creation_time", .parts = {
        OWN = {POST = "id", ID = "post_owner.id", HANDLE = "post_owner.username", TEXT = "text",
               TIME = "creation_time", LINK = "link_attachment.link", URL = "mcl_url",
               KIND = "content_type"},
        RESHARED = {POST = "shared_post_id"}}},
    {"threads", "code taken_at text_post_app_info.direct_reply_count", "threads", .parts = {
        OWN = {POST = "code", ID = "user.pk", HANDLE = "user.username", TIME = "taken_at",
               TEXT = "caption.text", LINK = "text_post_app_info.link_preview_attachment.url"},
        RESHARED = {UNDER = "text_post_app_info.share_info.reposted_post"},
        QUOTED = {UNDER = "text_post_app_info.share_info.quoted_post"},
        REPLIED = {HANDLE = "text_post_app_info.reply_to_author.username"}}},
    /* Instagram's own objects, as Zeeschuimer, Instaloader, instagrapi and Apify save them. */
    {"instagram", "code|shortcode user.username|owner.username|owner.id "
                  "taken_at|taken_at_timestamp|displayUrl", "instagram", .transparent = "node", .parts = {
        OWN = {POST = "code shortcode", ID = "user.pk user.id owner.id",
               HANDLE = "user.username owner.username", TIME = "taken_at taken_at_timestamp timestamp",
               TEXT = "caption.text edge_media_to_caption.edges.text caption",
               FOLLOWERS = "owner.edge_followed_by.count user.follower_count"}}},
    {"tiktok-comments", "cid aweme_id text", "tiktok", .parts = {
        OWN = {POST = "cid", ID = "user.uid", HANDLE = "user.unique_id", TIME = "create_time",
               TEXT = "text", URL = "share_info.url"},
        REPLIED = {POST = "aweme_id"}}},
    /* The site's objects, the app's, the Research API's and Apify's. */
    {"tiktok", "author.uniqueId|authorMeta.name|voice_to_text|region_code|music.id|"
               "videos.video_description "
               "desc|video_desc|video_description|webVideoUrl|videos.video_description", "tiktok",
     .lists = "itemList item_list aweme_list videos", .transparent = "item", .parts = {
        OWN = {POST = "video_id aweme_id id", ID = "author.id author.uid authorMeta.id",
               HANDLE = "author.uniqueId authorMeta.name author.username username author",
               TIME = "createTime video_createTime createTimeISO", URL = "webVideoUrl",
               TEXT = "desc video_desc video_description text",
               FOLLOWERS = "authorStats.followerCount authorMeta.fans author.follower_count"},
        QUOTED = {POST = "duetInfo.duetFromId"}}},

    /* Telegram and WhatsApp */
    {"telegram-tracker", "channel_name forward_msg_from_peer_name", "telegram", hw_mend_telegram, .parts = {
        OWN = {POST = "msg_link msg_id", ID = "channel_id", HANDLE = "channel_name", TIME = "date",
               TEXT = "message", LINK = "url"},
        RESHARED = {POST = "forward_msg_link", ID = "forward_msg_from_peer_id", MARK = "is_forward",
                    HANDLE = "forward_msg_from_peer_name", TIME = "forward_msg_date"},
        REPLIED = {POST = "reply_msg_link reply_to_msg_id", MARK = "is_reply"}}},
    {"4cat-telegram", "chat body author_forwarded_from_name|author_forwarded_from_id", "telegram",
     hw_mend_4cat_telegram, .display_names = true, .parts = {
        OWN = {POST = "id", CHAT = "chat", ID = "author", HANDLE = "author_username author_name",
               TIME = "unix_timestamp timestamp", TEXT = "body", LINK = "link_attached|body_markdown"},
        RESHARED = {ID = "author_forwarded_from_id", TIME = "unix_timestamp_forwarded_from",
                    HANDLE = "author_forwarded_from_username author_forwarded_from_name"},
        REPLIED = {POST = "reply_to", MARK = "is_reply"}}},
    {"telepathy", "to from from_id timestamp", "telegram", .holds = HW_SHAPE_EDGES,
     .display_names = true, .prefixes = TELEGRAM_PREFIXES, .parts = {
        OWN = {HANDLE = "to", TIME = "timestamp"},
        RESHARED = {ID = "from_id from_id.channel_id from_id.user_id", HANDLE = "from"}}},
    {"telepathy", "source target label source_id username timestamp", "telegram",
     .holds = HW_SHAPE_EDGES, .display_names = true, .prefixes = TELEGRAM_PREFIXES, .parts = {
        OWN = {HANDLE = "target", TIME = "timestamp"},
        RESHARED = {ID = "source_id source_id.channel_id source_id.user_id", HANDLE = "source"}}},
    {"telepathy", "to message_id display_name message_text", "telegram", hw_mend_telegram,
     .display_names = true, .prefixes = TELEGRAM_PREFIXES, .parts = {
        OWN = {POST = "message_id", CHAT = "to", ID = "user_id user_id.user_id user_id.channel_id",
               HANDLE = "display_name", TIME = "timestamp", TEXT = "message_text", URL = "url"},
        REPLIED = {POST = "reply_to_id"}}},
    {"telethon", "peer_id.channel_id|peer_id.chat_id|peer_id.user_id|to_id.channel_id date", "telegram",
     hw_mend_telegram, .display_names = true, .prefixes = TELEGRAM_PREFIXES, .parts = {
        OWN = {POST = "id", ID = "from_id.user_id from_id.channel_id from_id", TIME = "date",
               CHAT = "peer_id.channel_id peer_id.chat_id peer_id.user_id to_id.channel_id",
               HANDLE = "sender.username", TEXT = "message", KIND = "_ _type", ALBUM = "grouped_id",
               LINK = "entities.url|media.webpage.url"},
        RESHARED = {POST = "fwd_from.channel_post", TIME = "fwd_from.date", HANDLE = "fwd_from.from_name",
                    ID = "fwd_from.from_id.channel_id fwd_from.from_id.user_id fwd_from.channel_id "
                         "fwd_from.from_id"},
        REPLIED = {POST = "reply_to.reply_to_msg_id reply_to_msg_id",
                   CHAT = "reply_to.reply_to_peer_id.channel_id"}}},
    /* Pyrogram writes the same. */
    {"telegram-bot-api", "chat.id chat.type date message_id|id", "telegram", hw_mend_telegram,
     .display_names = true, .prefixes = TELEGRAM_PREFIXES, .transparent = "message channel_post", .parts = {
        OWN = {POST = "message_id id", CHAT = "chat.id", TIME = "date", TEXT = "text caption",
               ID = "sender_chat.id from.id from_user.id", ALBUM = "media_group_id",
               HANDLE = "sender_chat.username sender_chat.title from.username from_user.username",
               LINK = "entities.url|caption_entities.url|web_page.url"},
        RESHARED = {POST = "forward_origin.message_id forward_from_message_id",
                    ID = "forward_origin.chat.id forward_origin.sender_user.id forward_from_chat.id "
                         "forward_from.id",
                    HANDLE = "forward_origin.chat.username forward_origin.sender_user.username "
                             "forward_from_chat.username forward_from.username "
                             "forward_origin.chat.title forward_from_chat.title forward_sender_name",
                    TIME = "forward_origin.date forward_date"},
        REPLIED = {POST = "reply_to_message_id reply_to_message.message_id"}}},
    /* The table that formats/chats makes of WhatsApp's text and of Telegram's HTML. */
    {"chat", "chat_platform author", NULL, hw_mend_telegram, .display_names = true, .parts = {
        OWN = {PLATFORM = "chat_platform", CHAT = "chat", POST = "id", HANDLE = "author",
               TIME = "time", TEXT = "text", LINK = "links"},
        RESHARED = {HANDLE = "forwarded_from", TIME = "forwarded_time"},
        REPLIED = {POST = "reply_to"}}},
    /* An export of a whole account may have thousands of contacts before its first message. */
    {"telegram-desktop", "messages|personal_information.user_id|contacts.list.phone_number|"
                         "frequent_contacts.about date|about from_id|actor_id|from|about",
     "telegram", hw_mend_telegram_desktop, .display_names = true, .prefixes = TELEGRAM_PREFIXES,
     .lists = "left_chats", .pages_are_chats = true, .parts = {
        OWN = {POST = "id", ID = "from_id", HANDLE = "from", TIME = "date_unixtime date",
               TEXT = "text|text.text", LINK = "text.href", KIND = "type", ALBUM = "photo file"},
        RESHARED = {ID = "forwarded_from_id", HANDLE = "forwarded_from"},
        REPLIED = {POST = "reply_to_message_id", CHAT = "reply_to_peer_id"}}},

    /* Bluesky. Times that a server gave come first, since a client may write any createdAt. */
    {"minet-bluesky", "uri user_did text", "bluesky", hw_mend_minet_bluesky, .parts = {
        OWN = {POST = "uri", ID = "user_did", HANDLE = "user_handle", TEXT = "text", URL = "url",
               TIME = "indexed_at_utc timestamp_utc", LINK = "links card_link"},
        QUOTED = {POST = "quoted_uri", ID = "quoted_user_did", HANDLE = "quoted_user_handle",
                  TIME = "quoted_timestamp_utc", URL = "quoted_url"},
        REPLIED = {POST = "to_post_uri", ID = "to_user_did"},
        REPOSTER = {ID = "repost_by_user_did", HANDLE = "repost_by_user_handle",
                    TIME = "repost_timestamp_utc"}}},
    {"4cat-bluesky", "thread_id body quoted_post replied_to_post", "bluesky", hw_mend_4cat_bluesky, .parts = {
        OWN = {POST = "id", ID = "author_id", HANDLE = "author", TIME = "timestamp created_at",
               TEXT = "body", LINK = "links", URL = "link"},
        QUOTED = {URL = "quoted_post", HANDLE = "quoted_user"},
        REPLIED = {URL = "replied_to_post", HANDLE = "replied_to_user"}}},
    {"bluesky-jetstream", "did time_us|seq kind|type|collection", "bluesky", hw_mend_jetstream,
     .transparent = "commit payload", .parts = {
        OWN = {POST = "rkey", ID = "did", TIME = "time_us time", TEXT = "record.text",
               LINK = BLUESKY_LINKS("record"), KIND = "collection", VETO = "operation"},
        RESHARED = {POST = "record.subject.uri"},
        RELAY = {POST = "record.via.uri"},
        QUOTED = {POST = "record.embed.record.uri record.embed.record.record.uri"},
        REPLIED = {POST = "record.reply.parent.uri"}}},
    {"bluesky-tap", "record.did record.collection record.action", "bluesky", hw_mend_jetstream, .parts = {
        OWN = {POST = "record.rkey", ID = "record.did", TIME = "record.record.createdAt",
               TEXT = "record.record.text", LINK = BLUESKY_LINKS("record.record"),
               KIND = "record.collection", VETO = "record.action"},
        RESHARED = {POST = "record.record.subject.uri"},
        RELAY = {POST = "record.record.via.uri"},
        QUOTED = {POST = "record.record.embed.record.uri record.record.embed.record.record.uri"},
        REPLIED = {POST = "record.record.reply.parent.uri"}}},
    {"bluesky", "uri author.did", "bluesky", .transparent = "post thread",
     .lists = "thread replies parent", .parts = {
        OWN = {POST = "uri", ID = "author.did", HANDLE = "author.handle",
               TIME = "indexedAt record.createdAt", TEXT = "record.text value.text",
               LINK = BLUESKY_LINKS("record") "|" BLUESKY_LINKS("value"),
               FOLLOWERS = "author.followersCount"},
        QUOTED = {UNDER = "embed.record.record embed.record embeds.record.record embeds.record",
                  POST = "record.embed.record.uri record.embed.record.record.uri "
                         "value.embed.record.uri value.embed.record.record.uri"},
        REPLIED = {UNDER = "reply.parent", POST = "record.reply.parent.uri"},
        REPOSTER = {ID = "reason.by.did", HANDLE = "reason.by.handle", TIME = "reason.indexedAt"}}},
    {"bluesky-reposted-by", "repostedBy", "bluesky", .holds = HW_SHAPE_RESHARERS, .parts = {
        OWN = {ID = "did", HANDLE = "handle"},
        RESHARED = {POST = "uri"}}},
    {"bluesky-follows", "follows did handle", "bluesky", hw_mend_followed, HW_SHAPE_FOLLOWS, .parts = {
        OWN = {ID = "did", HANDLE = "handle"},
        RESHARED = {UNDER = "subject"}}},
    {"bluesky-followers", "followers did handle subject.did|cursor|createdAt", "bluesky",
     .holds = HW_SHAPE_FOLLOWS, .parts = {
        OWN = {ID = "did", HANDLE = "handle"},
        RESHARED = {UNDER = "subject"}}},

    /* Mastodon. An account's id holds only on one server, so it goes by its handle alone. */
    {"mastodon", "account.acct created_at", "mastodon", hw_mend_fediverse, .html = true,
     .lists = "ancestors descendants", .parts = {
        OWN = {POST = "uri", ALIAS = "id", HANDLE = "account.acct", PROFILE = "account.url",
               TIME = "created_at", TEXT = "content", LINK = "card.url", URL = "url",
               FOLLOWERS = "account.followers_count"},
        RESHARED = {UNDER = "reblog"},
        QUOTED = {UNDER = "quote.quoted_status quote", ALIAS = "quote.quoted_status_id"},
        REPLIED = {ALIAS = "in_reply_to_id"}}},
    {"mastodon-archive", "orderedItems actor published", "mastodon", hw_mend_fediverse, .html = true, .parts = {
        OWN = {POST = "object.id id", PROFILE = "actor", TIME = "published", TEXT = "object.content",
               URL = "object.url", KIND = "type"},
        RESHARED = {POST = "object"},
        QUOTED = {POST = "object.quote object.quoteUri object.quoteUrl"},
        REPLIED = {POST = "object.inReplyTo"}}},
    {"mastodon-reblogged-by", "acct username display_name", "mastodon", hw_mend_fediverse,
     HW_SHAPE_RESHARERS,
     .caveat = "This list of accounts was read as those who boosted one post. Mastodon lists "
               "followers in the same form: if it is such a list, nothing was shared.", .parts = {
        OWN = {HANDLE = "acct", PROFILE = "url", FOLLOWERS = "followers_count"}}},

    {"reddit", "author created_utc subreddit|permalink", "reddit", hw_mend_reddit,
     .prefixes = "t1_ t3_", .lists = "replies", .parts = {
        OWN = {POST = "id", HANDLE = "author", TIME = "created_utc", TITLE = "title",
               TEXT = "selftext body", LINK = "url_overridden_by_dest url", URL = "permalink"},
        RESHARED = {UNDER = "crosspost_parent_list", POST = "crosspost_parent"},
        REPLIED = {POST = "parent_id link_id"}}},
    {"x-retweeted-by", "id name username meta.result_count", "x", .holds = HW_SHAPE_RESHARERS, .parts = {
        OWN = {ID = "id", HANDLE = "username", FOLLOWERS = "public_metrics.followers_count"}}},

    /* Any other tool. Its other headings are those of formats/text/columns.c. */
    {"generic", "", .display_names = true, .parts = {
        OWN = {VERSIONS = "edit_history_tweet_ids"},
        RESHARED = {UNDER = "retweeted_status retweeted_tweet retweet repost_of reshare_of reblog",
                    MARK = "is_retweet is_repost is_reshare is_forward is_forwarded"},
        QUOTED = {UNDER = "quoted_status quoted_tweet quoted_post quote"},
        REPLIED = {MARK = "is_reply is_comment"},
        RELATED = {UNDER = "referenced_tweets", KIND = "referenced_tweets.type"}}},
};
/* NOLINTEND(bugprone-suspicious-missing-comma) */
/* clang-format on */

static bool is_item_number(hw_text level) {
    for (size_t i = 0; i < level.length; i++)
        if (!hw_is_digit(level.data[i]))
            return false;
    return level.length;
}

hw_text hw_shape_path(const hw_shape *shape, hw_text path, char room[HW_PATH_BYTES]) {
    if (path.length >= HW_PATH_BYTES)
        return path;
    size_t length = 0;
    for (size_t start = 0, end = 0; start < path.length; start = ++end) {
        while (end < path.length && path.data[end] != '.' && path.data[end] != '/')
            end++;
        hw_text level = {path.data + start, end - start};
        if ((start && is_item_number(level)) ||
            (end < path.length && hw_path_rank(level, shape->transparent) >= 0))
            continue;
        if (length)
            room[length++] = '.';
        memcpy(room + length, level.data, level.length);
        length += level.length;
    }
    return (hw_text){room, length};
}

static bool has_heading(const hw_shape *shape, hw_text need, const hw_text *headings,
                        size_t count) {
    char room[HW_PATH_BYTES];
    for (size_t i = 0; i < count; i++)
        if (hw_path_is_among(
                shape->transparent ? hw_shape_path(shape, headings[i], room) : headings[i], need))
            return true;
    return false;
}

const hw_shape *hw_shape_find(const hw_text *headings, size_t count, bool json) {
    for (const hw_shape *shape = shapes;; shape++) {
        bool met = json || shape->holds < HW_SHAPE_RESHARERS;
        for (const char *needs = shape->needs; met && *needs;)
            met = has_heading(shape, hw_name_next(&needs), headings, count);
        if (met)
            return shape;
    }
}

/* A heading is known in one of two ways. It may be a name that is listed for a role. Or it may be
 * put together from known words, as "Channel Username" and "post_body_text" are: each word is of
 * one sort, and a role says which sorts it needs and which it allows. */
#include "formats/text/columns.h"

#include <assert.h>
#include <string.h>

#include "formats/text/names.h"

#define ACCOUNT_IDS "userid useridstr accountid authorid userdid authordid "
#define OTHER_IDS                                                                                  \
    "postownerid ownerid facebookid twitterid senderid posterid retweeterid actorid uid did "      \
    "pageid channelid "
#define SURE_HANDLES "screenname userscreenname handle userusername authorusername "
#define OTHER_HANDLES                                                                              \
    "userhandle authorhandle authorscreenname accountusername accounthandle postownerusername "    \
    "twitterscreenname twitterhandle acct accountaddress author "
#define NAMES "authorname accountname channelname "
#define VIA_IDS                                                                                    \
    "viaid retweeteduserid retweetuserid retweetedauthorid retweetedstatususerid rtuserid "        \
    "reposteduserid originalauthorid originaluserid parentuserid parentauthorid forwardedfromid "
#define VIA_HANDLES                                                                                \
    "retweeteduser retweetedusername retweetedscreenname retweeteduserscreenname "                 \
    "retweetscreenname retweetedauthor retweetedfrom rtuser reposteduser repostedfrom "            \
    "resharedfrom sharedfrom forwardedfrom originalauthor originaluser originalposter parentuser " \
    "parentauthor "

enum {
    WHO = 1 << 0,    /* an account */
    PLACE = 1 << 1,  /* an account only beside a word for its name or id */
    HANDLE = 1 << 2, /* an account's unique name */
    NAME = 1 << 3,
    ID = 1 << 4,
    POST = 1 << 5,
    MEDIA = 1 << 6, /* a post, or else a file that a post shows */
    TEXT = 1 << 7,
    LINK = 1 << 8,
    FOLLOWERS = 1 << 9,
    COUNT = 1 << 10,
    RESHARED = 1 << 11,
    FROM = 1 << 12,
    QUOTED = 1 << 13,
    REPLIED = 1 << 14,
    DESCRIPTION = 1 << 15, /* the text of a post or a video, but alone as often a profile's */
    FILLER = 1 << 16
};

/* Words are spelled as hw_name_of gives them: in lower case, and without accents. */
static const struct {
    unsigned sort;
    const char *words;
} sorts[] = {
    {WHO,
     "user author account channel owner poster sender creator "
     "autor autore auteur autora forfattare forfatter usuario utilisateur utente benutzer "
     "nutzer gebruiker uzytkownik uzytkownika uzivatel anvandare konto compte cuenta conta canal "
     "canale "
     "kanal kanaal absender verfasser remitente remetente expediteur mittente afzender nadawca "
     "автор автора пользователь пользователя аккаунт канал канала отправитель користувач"},
    {PLACE, "page profile member pagina seite perfil profil"},
    {HANDLE, "username handle screenname uniqueid shortname login acct pseudo логин"},
    {NAME, "name displayname fullname nickname nombre nom nome naam nazwa имя название"},
    {ID, "id idstr"},
    {POST, "post tweet message msg status toot publication publicacion publicacao beitrag beitrags "
           "nachricht nachrichten mensaje mensagem messaggio bericht пост поста публикации "
           "сообщения"},
    {MEDIA, "video media aweme"},
    {TEXT, "text body content caption desc texto texte testo tekst inhalt contenido conteudo "
           "contenu contenuto inhoud tresc текст содержание"},
    {DESCRIPTION, "description"},
    {LINK, "url urls link links enlace enlaces lien liens ligacao collegamento odkaz lank ссылка "
           "ссылки посилання"},
    {FOLLOWERS, "followers follower subscribers subscriber fans seguidores abonnes abonnenten "
                "volgers obserwujacy подписчики подписчиков"},
    {COUNT, "count num number anzahl numero"},
    {RESHARED, "retweeted retweet reposted repost reshared forwarded forward fwd original "
               "reenviado encaminhado weitergeleitet inoltrato transfere переслано"},
    {FROM, "from von от"},
    {QUOTED, "quoted quote"},
    {REPLIED, "inreplyto replyto repliedto replyingto replied"},
    {FILLER,
     "of the unique posted meta info attributes extra raw full expanded external shared twitter "
     "telegram facebook instagram tiktok youtube de del du d do da di dell des der на"}};

typedef struct phrase {
    unsigned needed, allowed;
} phrase;

/* clang-format off */
#define NO_PHRASES {{0, 0}}
#define ID_PHRASES(whose) {(whose) | WHO | ID, POST | MEDIA | FROM}, {(whose) | PLACE | ID, WHO}
#define HANDLE_PHRASES(whose) {(whose) | HANDLE, WHO | PLACE | POST | MEDIA | FROM}, \
                              {(whose) | WHO | NAME, POST | MEDIA | FROM}
#define VIA_ID_PHRASES {RESHARED | WHO | ID, POST | FROM}, {RESHARED | FROM | ID, 0}
#define VIA_PHRASES HANDLE_PHRASES(RESHARED), {RESHARED | WHO, POST | FROM}, {RESHARED | FROM, NAME}

/* Both names and phrases come best first. Ids come before handles, which accounts change. */
static const struct {
    const char *names;
    phrase phrases[6];
} roles[HW_COLUMN_ROLES] = {
    [HW_COLUMN_ACCOUNT] = {"node nodeid active sharer sharers sharerid " ACCOUNT_IDS
                           "user users account accounts username " SURE_HANDLES OTHER_HANDLES
                           "retweeter reposter resharer poster influencer " OTHER_IDS NAMES
                           "channel nodes who postedby",
                           {{WHO | ID, POST | MEDIA}, {HANDLE, WHO | PLACE | POST | MEDIA},
                            {WHO, POST | MEDIA}, {WHO | NAME, POST | MEDIA}}},
    [HW_COLUMN_ACCOUNT_ID] = {ACCOUNT_IDS OTHER_IDS, {ID_PHRASES(0)}},
    [HW_COLUMN_HANDLE] = {SURE_HANDLES "username " OTHER_HANDLES,
                          {{HANDLE, WHO | PLACE | POST | MEDIA | FROM}}},
    [HW_COLUMN_NAME] = {NAMES, {{WHO | NAME, POST | MEDIA | FROM}, {PLACE | NAME, 0},
                                {WHO | FROM, 0}}},
    [HW_COLUMN_LABEL] = {"name id ids idstr displayname pagename profileurl", NO_PHRASES},
    [HW_COLUMN_NOUN] = {"id userid useridstr nodeid accountid authorid channelid userdid did node "
                        "user account vertex name username screenname userscreenname handle "
                        "userhandle authorusername nodename label author authorname channel "
                        "channelname person actor",
                        {{WHO | ID, 0}, {HANDLE, WHO}, {WHO, NAME}}},
    [HW_COLUMN_RESHARER] = {"retweeterid reposterid resharerid retweeteruserid retweeter reposter "
                            "resharer retweetedby repostedby retweeterscreenname retweeterusername "
                            "retweetername reposterhandle", NO_PHRASES},
    [HW_COLUMN_VIA] = {"via " VIA_IDS VIA_HANDLES, {VIA_ID_PHRASES, VIA_PHRASES}},
    [HW_COLUMN_VIA_ID] = {VIA_IDS, {VIA_ID_PHRASES}},
    [HW_COLUMN_VIA_HANDLE] = {VIA_HANDLES, {VIA_PHRASES}},
    [HW_COLUMN_TIME] = {"time timestamp sharedat retweetedat repostedat tweetcreatedat postcreated "
                        "createdat datetime timestamputc createdutc unixtimestamp postedat "
                        "publishedat creationtime timestampshare timeus date", NO_PHRASES},
    [HW_COLUMN_POST] = {"postid tweetid statusid messageid msgid contentid post uri idstr id",
                        {{POST | ID, 0}, {MEDIA | ID, 0}}},
    [HW_COLUMN_PARENT] = {"parent parentid parentpostid retweetedid retweetid retweetedstatusid "
                          "retweetedtweetid retweetstatusid repostid repostof sharedpostid "
                          "reshareof originalpostid originaltweetid originalid twitterretweetof",
                          {{RESHARED | ID, POST}, {RESHARED | POST | LINK, 0}}},
    [HW_COLUMN_QUOTED_POST] = {"", {{QUOTED | ID, POST}, {QUOTED | LINK, POST}}},
    [HW_COLUMN_QUOTED_ID] = {"", {ID_PHRASES(QUOTED)}},
    [HW_COLUMN_QUOTED_HANDLE] = {"", {HANDLE_PHRASES(QUOTED), {QUOTED | WHO, POST}}},
    [HW_COLUMN_REPLIED_POST] = {"replyid", {{REPLIED | ID, POST}, {REPLIED | LINK, POST}}},
    [HW_COLUMN_REPLIED_ID] = {"", {ID_PHRASES(REPLIED)}},
    [HW_COLUMN_REPLIED_HANDLE] = {"", {HANDLE_PHRASES(REPLIED), {REPLIED, WHO | POST}}},
    [HW_COLUMN_ADDRESS] = {"permalink", {{POST | LINK, 0}}},
    [HW_COLUMN_LINK] = {"link links expandedurl expandedurls urls sharedurl url linksurl outlinks "
                        "entitiesurlsexpandedurl entitiesurlsunwoundurl unwoundurl finallink",
                        {{LINK, 0}}},
    [HW_COLUMN_TEXT] = {"rawcontent text fulltext body content message tweet tweettext posttext "
                        "caption title nachricht mensaje mensagem messaggio wiadomosc сообщение",
                        {{TEXT, POST | MEDIA}, {DESCRIPTION | MEDIA, 0}, {DESCRIPTION | POST, 0}}},
    [HW_COLUMN_KIND] = {"tweettype posttype kind type", NO_PHRASES},
    [HW_COLUMN_PLATFORM] = {"platform network socialnetwork socialmedia sourceplatform plattform "
                            "plateforme plataforma piattaforma platforma redsocial redesocial "
                            "reseausocial платформа соцсеть", NO_PHRASES},
    [HW_COLUMN_FOLLOWERS] = {"publicmetricsfollowerscount", {{FOLLOWERS, COUNT | WHO | PLACE}}},
    [HW_COLUMN_COMMENT] = {"commentid commenturl commenttext commentbody commentcontent commenter "
                           "commentauthor commentuser textdisplay textoriginal", NO_PHRASES},
    [HW_COLUMN_STORY] = {"cascade cascadeid caseid story storyid claim claimid rumor rumorid rumour "
                         "rumourid objectid", NO_PHRASES},
    [HW_COLUMN_CASCADE] = {"cascade cascadeid case caseid message messageid story storyid claim "
                           "claimid rumor rumorid rumour rumourid objectid thread threadid "
                           "conversationid item itemid url link hashtag topic post postid tweetid "
                           "cascada kaskade geruecht gerucht rumeur",
                           {{LINK, 0}}},
    [HW_COLUMN_SOURCE_MARK] = {"issource", NO_PHRASES},
    [HW_COLUMN_OBSERVED] = {"observed", NO_PHRASES},
    [HW_COLUMN_PROFILE] = {"followers followerscount followercount publicmetricsfollowerscount "
                           "following followingcount follows followscount friends friendscount "
                           "statusescount tweetcount postscount description bio biography verified "
                           "protected avatar profileimageurl profileimageurlhttps", NO_PHRASES},
};
/* clang-format on */

/* The sorts of the words that `name` is made of, or 0 if it cannot be made of known words. Of two
 * ways to reach a place in the name, the one whose last word is longer counts: "username" is a
 * handle, and not a user and a name. */
static unsigned sorts_of(const char *name) {
    size_t length = strlen(name);
    unsigned before[HW_NAME_BYTES] = {FILLER}; /* the sorts up to each place that is reached */
    for (size_t at = 0; at < length; at++) {
        for (size_t i = 0; before[at] && i < sizeof sorts / sizeof *sorts; i++) {
            for (const char *words = sorts[i].words; *words;) {
                hw_text word = hw_name_next(&words);
                if (word.data[0] == name[at] && word.length <= length - at &&
                    !before[at + word.length] && memcmp(word.data, name + at, word.length) == 0)
                    before[at + word.length] = before[at] | sorts[i].sort;
            }
        }
    }
    return before[length] & ~(unsigned)FILLER;
}

int hw_column_rank(hw_text heading, hw_column_role role) {
    assert(role < HW_COLUMN_ROLES);
    int rank = hw_name_rank(heading, roles[role].names);
    const phrase *phrases = roles[role].phrases;
    if (rank >= 0 || !phrases[0].needed)
        return rank;
    unsigned found = sorts_of(hw_name_of(heading).text);
    for (int i = 0; i < (int)(sizeof roles[role].phrases / sizeof *phrases) && phrases[i].needed;
         i++)
        if ((found & ~phrases[i].allowed) == phrases[i].needed)
            return HW_PHRASE_RANK + i;
    return -1;
}

size_t hw_columns_find(const hw_row *header, hw_column_role role) {
    size_t column = HW_NO_COLUMN;
    int best = -1;
    for (size_t i = 0; i < header->count; i++) {
        int rank = hw_column_rank(header->cells[i], role);
        if (rank >= 0 && (best < 0 || rank < best)) {
            best = rank;
            column = i;
        }
    }
    return column;
}

bool hw_heading_is_post(hw_text cell) {
    static const hw_column_role of_posts[] = {HW_COLUMN_POST,        HW_COLUMN_PARENT,
                                              HW_COLUMN_TEXT,        HW_COLUMN_CASCADE,
                                              HW_COLUMN_QUOTED_POST, HW_COLUMN_REPLIED_POST};
    if (hw_name_rank(cell, "id idstr parent") >= 0)
        return false;
    for (size_t i = 0; i < sizeof of_posts / sizeof *of_posts; i++)
        if (hw_column_rank(cell, of_posts[i]) >= 0)
            return true;
    return hw_name_ends_in(hw_name_of(cell),
                           "tweetid tweetids statusid postid messageid commentid");
}

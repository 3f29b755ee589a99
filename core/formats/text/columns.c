#include "formats/text/columns.h"

#include <assert.h>

#include "formats/text/names.h"

#define ACCOUNT_IDS "userid useridstr accountid authorid userdid authordid "
#define OTHER_IDS                                                                                  \
    "postownerid ownerid facebookid twitterid senderid posterid retweeterid actorid uid did "      \
    "pageid channelid "
#define HANDLES                                                                                    \
    "username screenname userscreenname handle userhandle userusername authorusername "            \
    "authorhandle authorscreenname accountusername accounthandle postownerusername "               \
    "twitterscreenname twitterhandle acct accountaddress author "
#define OTHER_HANDLES "authorname accountname channelname "
#define VIA_IDS                                                                                    \
    "viaid retweeteduserid retweetuserid retweetedauthorid retweetedstatususerid rtuserid "        \
    "reposteduserid originalauthorid originaluserid parentuserid parentauthorid forwardedfromid "
#define VIA_HANDLES                                                                                \
    "retweeteduser retweetedusername retweetedscreenname retweeteduserscreenname "                 \
    "retweetscreenname retweetedauthor retweetedfrom rtuser reposteduser repostedfrom "            \
    "resharedfrom sharedfrom forwardedfrom originalauthor originaluser originalposter parentuser " \
    "parentauthor "

/* Best first: ids come before handles, which accounts change. */
static const char *const names_of_role[HW_COLUMN_ROLES] = {
    [HW_COLUMN_ACCOUNT] = "node nodeid active sharer sharers sharerid " ACCOUNT_IDS
                          "user users account accounts " HANDLES
                          "retweeter reposter resharer poster influencer " OTHER_IDS OTHER_HANDLES
                          "channel nodes who",
    [HW_COLUMN_ACCOUNT_ID] = ACCOUNT_IDS OTHER_IDS,
    [HW_COLUMN_HANDLE] = HANDLES OTHER_HANDLES,
    [HW_COLUMN_LABEL] = "name id ids idstr displayname pagename profileurl",
    [HW_COLUMN_RESHARER] =
        "retweeterid reposterid resharerid retweeteruserid retweeter reposter resharer retweetedby "
        "repostedby retweeterscreenname retweeterusername retweetername reposterhandle",
    [HW_COLUMN_VIA] = "via " VIA_IDS VIA_HANDLES,
    [HW_COLUMN_VIA_ID] = VIA_IDS,
    [HW_COLUMN_VIA_HANDLE] = VIA_HANDLES,
    [HW_COLUMN_TIME] = "time timestamp sharedat retweetedat repostedat tweetcreatedat postcreated "
                       "createdat datetime timestamputc createdutc unixtimestamp postedat "
                       "publishedat creationtime timestampshare timeus date",
    [HW_COLUMN_POST] = "postid tweetid statusid messageid msgid contentid post uri idstr id",
    [HW_COLUMN_PARENT] = "parent parentid parentpostid retweetedid retweetid retweetedstatusid "
                         "retweetedtweetid retweetstatusid repostid repostof sharedpostid "
                         "reshareof originalpostid originaltweetid originalid",
    [HW_COLUMN_LINK] = "link links expandedurl expandedurls urls sharedurl url",
    [HW_COLUMN_TEXT] = "text fulltext body content message tweet tweettext posttext caption title",
    [HW_COLUMN_CASCADE] = "cascade cascadeid case caseid message messageid story storyid claim "
                          "claimid rumor rumorid rumour rumourid objectid thread threadid "
                          "conversationid item itemid url link hashtag topic post postid tweetid",
    [HW_COLUMN_SOURCE_MARK] = "issource",
    [HW_COLUMN_OBSERVED] = "observed",
    [HW_COLUMN_PROFILE] = "followers followerscount followercount publicmetricsfollowerscount "
                          "following followingcount follows followscount friends friendscount "
                          "statusescount tweetcount postscount description bio verified protected "
                          "avatar profileimageurl profileimageurlhttps",
};

int hw_column_rank(hw_text heading, hw_column_role role) {
    assert(role < HW_COLUMN_ROLES);
    return hw_name_rank(heading, names_of_role[role]);
}

size_t hw_columns_find(const hw_row *header, hw_column_role role) {
    assert(role < HW_COLUMN_ROLES);
    return hw_row_find(header, names_of_role[role]);
}

bool hw_heading_is_post(hw_text cell) {
    static const hw_column_role roles[] = {HW_COLUMN_POST, HW_COLUMN_PARENT, HW_COLUMN_TEXT,
                                           HW_COLUMN_CASCADE};
    if (hw_name_rank(cell, "id idstr parent") >= 0)
        return false;
    for (size_t i = 0; i < sizeof roles / sizeof *roles; i++)
        if (hw_column_rank(cell, roles[i]) >= 0)
            return true;
    hw_name name = hw_name_of(cell);
    if (hw_name_ends_in(name, "tweetid statusid postid messageid commentid"))
        return true;
    return hw_name_rank(cell, "tweetids inreplytoid replytoid quotedid") >= 0;
}

int hw_cell_truth(hw_text cell) {
    if (hw_name_rank(cell, "1 true yes") >= 0)
        return 1;
    return hw_name_rank(cell, "0 false no") >= 0 ? 0 : -1;
}

/* Pairs of headings that name the two ends of an edge. A heading is a role, such as "from", with
 * perhaps a noun before or after it, such as "user_id". */
#include <string.h>

#include "formats/edges/layout.h"
#include "formats/text/columns.h"

enum {
    MOST_COLUMNS = 256,
    /* Added to a pair's rank, which is otherwise the places of its nouns in the list. */
    OTHER_NOUN = 200,
    OTHER_KIND = 400
};

#define POSTERS "user account author screenname handle channel poster fromuser"

static const struct pair {
    const char *senders, *receivers;
    hw_pairing pairing;
    bool of_posts; /* with "id" alone after it, the sender's role names a post */
} pairs[] = {
    {"source src sources", "target dst dest destination tgt trg targets sink", HW_PAIR_PLAIN,
     false},
    {"from", "to", HW_PAIR_PLAIN, false},
    {"followee followed following follows leader influencer friend", "follower", HW_PAIR_FOLLOWS,
     false},
    {"followed followee", "following", HW_PAIR_FOLLOWS, false},
    {"retweeted reposted reshared retweetee original author poster",
     "retweeter reposter resharer sharer retweetedby repostedby sharedby retweeting",
     HW_PAIR_FOLLOWS, false},
    {"user account source",
     "follower retweeter reposter resharer subscriber retweetedby followedby", HW_PAIR_FOLLOWS,
     false},
    {"followee followed following follows", POSTERS, HW_PAIR_FOLLOWS, false},
    {"retweeted reposted reshared retweet repost rt retweetedstatus retweetedfrom retweetof "
     "repostedfrom resharedfrom sharedfrom forwarded forwardedfrom fwdfrom boosted reblogged "
     "original parent via",
     POSTERS " node sharer", HW_PAIR_RESHARES, true},
    {"quoted quote quotedstatus", POSTERS, HW_PAIR_RESHARES, true},
    {"inreplyto replyto repliedto replied reply", POSTERS, HW_PAIR_RESHARES, true},
    {"author postauthor poster op original repliedto replyto quoted", "commenter replier quoter",
     HW_PAIR_FOLLOWS, false},
    {"channel page", "subscriber follower", HW_PAIR_FOLLOWS, false},
    {"seguido seguito suivi gefolgt gevolgd obserwowany usuario utilisateur utente benutzer nutzer "
     "konto compte cuenta conta автор канал",
     "seguidor seguace abonne abonnent follower volger obserwujacy подписчик", HW_PAIR_FOLLOWS,
     false},
    {"sender source from", "receiver recipient to target", HW_PAIR_FLOW, false},
    {"origin origen origem origine", "destination dest target destino destinazione", HW_PAIR_FLOW,
     false},
    {"influencer", "influenced influencee", HW_PAIR_FLOW, false},
    {"parent", "child", HW_PAIR_FLOW, false},
    {"start", "end", HW_PAIR_FLOW, false},
    {"quelle von", "ziel nach", HW_PAIR_FLOW, false},
    {"source fuente fonte bron zrodło источник", "cible destino destinazione doel cel цель",
     HW_PAIR_FLOW, false},
    {"absender remitente remetente expediteur mittente afzender nadawca отправитель",
     "empfanger destinatario destinataire ontvanger odbiorca получатель", HW_PAIR_FLOW, false},
    {POSTERS, "mentioned mention mentions", HW_PAIR_FLOW, false},
    {"1", "2", HW_PAIR_NUMBERED, false},
    {"a", "b", HW_PAIR_NUMBERED, false},
};

/* 0 for the bare role, more for one with a noun, -1 if `name` is neither. */
static int rank_role(hw_text name, const char *roles) {
    while (*roles) {
        hw_text role = hw_name_next(&roles);
        if (name.length < role.length)
            continue;
        size_t rest = name.length - role.length;
        bool first = memcmp(name.data, role.data, role.length) == 0;
        if (!first && memcmp(name.data + rest, role.data, role.length) != 0)
            continue;
        int noun =
            hw_column_rank((hw_text){name.data + (first ? role.length : 0), rest}, HW_COLUMN_NOUN);
        if (rest ? noun >= 0 : role.length > 1)
            return noun + 1;
    }
    return -1;
}

/* The best two columns with the same noun, or failing that, with the same kind of name. */
static bool find_pair(const hw_row *row, const struct pair *pair, size_t ends[2]) {
    const int with_id_alone = 1;
    int senders[MOST_COLUMNS], receivers[MOST_COLUMNS], best = -1;
    bool is_id[MOST_COLUMNS];
    size_t count = row->count < MOST_COLUMNS ? row->count : MOST_COLUMNS;
    /* Beside "followers", a bare "following" or "follows" is a count or a flag in a profile. */
    bool has_counts = hw_row_find(row, "followers followerscount") != HW_NO_COLUMN;
    for (size_t i = 0; i < count; i++) {
        hw_name name = hw_name_of(row->cells[i]);
        senders[i] = rank_role(hw_text_of(name.text), pair->senders);
        receivers[i] = rank_role(hw_text_of(name.text), pair->receivers);
        is_id[i] = hw_name_is_id(row->cells[i]);
        if ((pair->of_posts && senders[i] == with_id_alone) ||
            (has_counts && hw_name_rank(row->cells[i], "following follows") >= 0))
            senders[i] = -1;
    }
    for (size_t from = 0; from < count; from++)
        for (size_t to = 0; to < count && senders[from] >= 0; to++) {
            int rank = senders[from] + receivers[to];
            if (senders[from] != receivers[to])
                rank += OTHER_NOUN;
            if (is_id[from] != is_id[to])
                rank += OTHER_KIND;
            /* A bare "retweet" or "reply" is more often a flag than an account. */
            if (pair->of_posts && !senders[from])
                rank += OTHER_KIND;
            if (from != to && receivers[to] >= 0 && (best < 0 || rank < best)) {
                best = rank;
                ends[0] = from;
                ends[1] = to;
            }
        }
    return best >= 0;
}

/* NodeXL's importers for social media add these columns, and write who acts as Vertex 1. */
static bool is_nodexl(const hw_row *row, const size_t ends[2]) {
    return hw_name_matches(row->cells[ends[0]], "vertex1") &&
           hw_row_find(row, "relationship relationshipdateutc tweet tweetdateutc importedid") !=
               HW_NO_COLUMN;
}

hw_pairing hw_headings_pair(const hw_row *row, size_t ends[2]) {
    for (const struct pair *pair = pairs; pair < pairs + sizeof pairs / sizeof *pairs; pair++) {
        if (!find_pair(row, pair, ends))
            continue;
        if (!is_nodexl(row, ends))
            return pair->pairing;
        size_t vertex_1 = ends[0];
        ends[0] = ends[1];
        ends[1] = vertex_1;
        return HW_PAIR_FOLLOWS;
    }
    return HW_PAIR_NONE;
}

bool hw_heading_is_account(hw_text cell) {
    hw_name name = hw_name_of(cell);
    for (size_t i = 0; pairs[i].pairing != HW_PAIR_NUMBERED; i++)
        if (rank_role(hw_text_of(name.text), pairs[i].senders) >= 0 ||
            rank_role(hw_text_of(name.text), pairs[i].receivers) >= 0)
            return true;
    return hw_column_rank(cell, HW_COLUMN_NOUN) >= 0 ||
           hw_column_rank(cell, HW_COLUMN_ACCOUNT) >= 0;
}

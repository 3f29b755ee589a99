/* A heading is a role, such as "from", with perhaps a noun before or after it, such as "user_id".
 */
#include <string.h>

#include "formats/edges/layout.h"

enum {
    MOST_COLUMNS = 256
};

/* Best first: ids come before names, which accounts change. */
static const char nouns[] =
    "id userid useridstr nodeid accountid authorid node user account vertex "
    "name username screenname userscreenname handle nodename label author "
    "person actor";

static const struct {
    const char *senders, *receivers;
    hw_pairing pairing;
} pairs[] = {
    {"source src sources", "target dst dest destination tgt trg targets sink", HW_PAIR_PLAIN},
    {"from", "to", HW_PAIR_PLAIN},
    {"followee followed following follows leader influencer friend", "follower", HW_PAIR_FOLLOWS},
    {"followed followee", "following", HW_PAIR_FOLLOWS},
    {"retweeted reposted reshared retweetee original author poster",
     "retweeter reposter resharer sharer", HW_PAIR_FOLLOWS},
    {"user account source", "follower retweeter reposter resharer subscriber", HW_PAIR_FOLLOWS},
    {"followee followed following follows retweeted reposted", "user account", HW_PAIR_FOLLOWS},
    {"sender source from", "receiver recipient to target", HW_PAIR_FLOW},
    {"origin origen origem origine", "destination dest target destino destinazione", HW_PAIR_FLOW},
    {"influencer", "influenced influencee", HW_PAIR_FLOW},
    {"parent", "child", HW_PAIR_FLOW},
    {"start", "end", HW_PAIR_FLOW},
    {"quelle von", "ziel nach", HW_PAIR_FLOW},
    {"source", "cible", HW_PAIR_FLOW},
    {"1", "2", HW_PAIR_NUMBERED},
    {"a", "b", HW_PAIR_NUMBERED},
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
        int noun = hw_name_rank((hw_text){name.data + (first ? role.length : 0), rest}, nouns);
        if (rest ? noun >= 0 : role.length > 1)
            return noun + 1;
    }
    return -1;
}

/* The best two columns with the same noun, or failing that, with any. */
static bool find_pair(const hw_row *row, const char *senders, const char *receivers,
                      size_t ends[2]) {
    int ranks[2][MOST_COLUMNS], best = -1;
    size_t count = row->count < MOST_COLUMNS ? row->count : MOST_COLUMNS;
    for (size_t i = 0; i < count; i++) {
        hw_name name = hw_name_of(row->cells[i]);
        ranks[0][i] = rank_role(hw_text_of(name.text), senders);
        ranks[1][i] = rank_role(hw_text_of(name.text), receivers);
    }
    for (size_t from = 0; from < count; from++)
        for (size_t to = 0; to < count && ranks[0][from] >= 0; to++) {
            int rank = ranks[0][from] + ranks[1][to] + (ranks[0][from] == ranks[1][to] ? 0 : 100);
            if (from != to && ranks[1][to] >= 0 && (best < 0 || rank < best)) {
                best = rank;
                ends[0] = from;
                ends[1] = to;
            }
        }
    return best >= 0;
}

hw_pairing hw_headings_pair(const hw_row *row, size_t ends[2]) {
    for (size_t i = 0; i < sizeof pairs / sizeof *pairs; i++)
        if (find_pair(row, pairs[i].senders, pairs[i].receivers, ends))
            return pairs[i].pairing;
    return HW_PAIR_NONE;
}

bool hw_heading_is_account(hw_text cell) {
    hw_name name = hw_name_of(cell);
    for (size_t i = 0; pairs[i].pairing != HW_PAIR_NUMBERED; i++)
        if (rank_role(hw_text_of(name.text), pairs[i].senders) >= 0 ||
            rank_role(hw_text_of(name.text), pairs[i].receivers) >= 0)
            return true;
    return hw_name_rank(cell, nouns) >= 0;
}

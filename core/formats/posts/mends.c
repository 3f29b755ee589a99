#include "formats/posts/mends.h"

#include <string.h>

#include "formats/text/names.h"
#include "graph/spelling.h"
#include "headwater/links.h"
#include "history/archive.h"

enum {
    LEAST_POST_DIGITS = 15 /* X's ids have had more since 2010; a row's number has fewer */
};

static const hw_text nothing = {"", 0};

static bool same(hw_text one, hw_text other) {
    return hw_text_compare(one, other) == 0;
}

static bool contains(hw_text text, const char *word) {
    return text.length && memmem(text.data, text.length, word, strlen(word));
}

static bool is_number(hw_text text) {
    for (size_t i = 0; i < text.length; i++)
        if (!hw_is_digit(text.data[i]))
            return false;
    return text.length;
}

static void set_own(hw_post_row *row, hw_post_part part, const char *word) {
    hw_post_row_set(row, HW_SLOT_OWN, part, hw_text_of(word));
}

static void swap_accounts(hw_post_row *row, hw_post_slot slot) {
    for (int part = HW_PART_ID; part <= HW_PART_HANDLE; part++) {
        hw_text own = row->values[HW_SLOT_OWN][part];
        hw_post_row_set(row, HW_SLOT_OWN, (hw_post_part)part, row->values[slot][part]);
        hw_post_row_set(row, slot, (hw_post_part)part, own);
    }
}

/* An edge runs from the reshared account in a reshare or a quote, and otherwise from the author to
 * whom the post mentions. A mention repeats a post, but it may be the only row of an original. */
void hw_mend_hoaxy(hw_post_row *row) {
    int kind = hw_post_row_kind(row, row->values[HW_SLOT_OWN][HW_PART_KIND]);
    if (kind != HW_POST_RESHARE && kind != HW_POST_QUOTE)
        swap_accounts(row, HW_SLOT_RELATED);
    if (kind == HW_POST_ORIGINAL)
        set_own(row, HW_PART_VETO, "");
}

/* The shared object may be a link, the id of a reshared post, or any other name for a message. */
void hw_mend_coortweet(hw_post_row *row) {
    hw_text *own = row->values[HW_SLOT_OWN], object = own[HW_PART_CASCADE];
    hw_link link;
    if (hw_link_has_scheme(object) && hw_link_read(object, &link) == HW_LINK_MESSAGE)
        own[HW_PART_LINK] = object;
    else if (object.length < LEAST_POST_DIGITS || !is_number(object))
        return;
    else
        hw_post_row_set(row, HW_SLOT_RESHARED, HW_PART_POST, object);
    own[HW_PART_CASCADE] = nothing;
}

/* Older versions list the author of every tweet under reply_to, so the conversation decides. In a
 * retweet they describe the original, and give the retweeter's handle under user_rt. */
void hw_mend_twint(hw_post_row *row) {
    hw_text *own = row->values[HW_SLOT_OWN], *reshared = row->values[HW_SLOT_RESHARED];
    hw_text user_rt = reshared[HW_PART_TEXT];
    if (user_rt.length && !contains(user_rt, " ") && !hw_text_starts(own[HW_PART_TEXT], "RT @")) {
        reshared[HW_PART_HANDLE] = user_rt;
        for (int part = HW_PART_POST; part <= HW_PART_TIME; part++)
            hw_post_row_set(row, HW_SLOT_REPOSTER, (hw_post_part)part, reshared[part]);
        hw_post_row_clear_slot(row, HW_SLOT_RESHARED);
    }
    if (same(own[HW_PART_THREAD], own[HW_PART_POST]))
        hw_post_row_clear_slot(row, HW_SLOT_REPLIED);
    else if (own[HW_PART_THREAD].length)
        hw_post_row_set(row, HW_SLOT_REPLIED, HW_PART_MARK, hw_text_of("true"));
}

/* An original is its own parent, and whatever has another is tagged as a comment. Other tags, or
 * the text, tell the shares. */
void hw_mend_talkwalker(hw_post_row *row) {
    hw_text tags = row->values[HW_SLOT_OWN][HW_PART_KIND];
    hw_text text = row->values[HW_SLOT_OWN][HW_PART_TEXT];
    if (same(row->values[HW_SLOT_RELATED][HW_PART_POST], row->values[HW_SLOT_OWN][HW_PART_POST]))
        hw_post_row_clear_slot(row, HW_SLOT_RELATED);
    if (contains(tags, "Quote") || hw_text_starts(text, "QT @"))
        set_own(row, HW_PART_KIND, "quote");
    else if (contains(tags, "Repost") || contains(tags, "Retweet") || hw_text_starts(text, "RT @"))
        set_own(row, HW_PART_KIND, "reshare");
    else if (hw_post_row_has(row, HW_SLOT_RELATED) || contains(tags, "Comment"))
        set_own(row, HW_PART_KIND, "reply");
}

/* A post is its own parent, or has none, unless it is a reply or a repost. Where a repost is its
 * own parent, the row describes the original. */
void hw_mend_bright_data(hw_post_row *row) {
    hw_text *own = row->values[HW_SLOT_OWN], parent = row->values[HW_SLOT_RELATED][HW_PART_POST];
    if (parent.length && !same(parent, own[HW_PART_POST]))
        set_own(row, HW_PART_KIND, hw_cell_truth(own[HW_PART_MARK]) == 1 ? "reshare" : "reply");
}

/* A channel's name is for display, and retweets name accounts by the handle in the address. */
void hw_mend_junkipedia(hw_post_row *row) {
    hw_text *own = row->values[HW_SLOT_OWN];
    hw_link link;
    if (hw_link_read(own[HW_PART_POST], &link) && link.platform &&
        strcmp(link.platform, "x") == 0 && link.account.length &&
        !hw_ids_alike(link.account, own[HW_PART_HANDLE]))
        own[HW_PART_HANDLE] = hw_post_row_join(row, &link.account, 1);
}

/* Each chat numbers its own messages, and what a channel posts has no other author. */
void hw_mend_telegram(hw_post_row *row) {
    hw_text *own = row->values[HW_SLOT_OWN], *forwarded = row->values[HW_SLOT_RESHARED];
    hw_text chat = own[HW_PART_CHAT];
    if (!hw_post_has_account(own))
        own[chat.length && is_number((hw_text){chat.data + 1, chat.length - 1}) ? HW_PART_ID
                                                                                : HW_PART_HANDLE] =
            chat;
    if (!chat.length)
        own[HW_PART_CHAT] = own[HW_PART_ID];
    if (!forwarded[HW_PART_CHAT].length)
        forwarded[HW_PART_CHAT] = forwarded[HW_PART_ID];
    if (!forwarded[HW_PART_CHAT].length && !hw_link_has_scheme(forwarded[HW_PART_POST]))
        forwarded[HW_PART_POST] = nothing;
    if (forwarded[HW_PART_TIME].length)
        forwarded[HW_PART_MARK] = hw_text_of("true");
}

/* A forward from a deleted account has null for its name. The pictures of an album have nothing in
 * common but their sender and their time, which is compared later if it is a number. */
void hw_mend_telegram_desktop(hw_post_row *row) {
    hw_text *own = row->values[HW_SLOT_OWN];
    if (row->nulled >> HW_SLOT_RESHARED & 1)
        hw_post_row_set(row, HW_SLOT_RESHARED, HW_PART_HANDLE, hw_text_of(HW_UNKNOWN_NAME));
    hw_mend_telegram(row);
    if (own[HW_PART_ALBUM].length)
        own[HW_PART_ALBUM] =
            hw_post_row_join(row,
                             (hw_text[]){own[HW_PART_CHAT], own[HW_PART_ID],
                                         is_number(own[HW_PART_TIME]) ? nothing : own[HW_PART_TIME],
                                         row->values[HW_SLOT_RESHARED][HW_PART_HANDLE]},
                             4);
}

/* An id is the chat, a hyphen and the message's number, but a reply gives the number alone. */
void hw_mend_4cat_telegram(hw_post_row *row) {
    hw_text *own = row->values[HW_SLOT_OWN], id = own[HW_PART_POST], chat = own[HW_PART_CHAT];
    if (chat.length && id.length > chat.length + 1 && id.data[chat.length] == '-' &&
        memcmp(id.data, chat.data, chat.length) == 0)
        own[HW_PART_POST] = (hw_text){id.data + chat.length + 1, id.length - chat.length - 1};
    hw_mend_telegram(row);
}

/* An event gives the three parts of a post's address apart, and most events are not about posts. */
void hw_mend_jetstream(hw_post_row *row) {
    hw_text *own = row->values[HW_SLOT_OWN], slash = hw_text_of("/");
    if (hw_post_row_kind(row, own[HW_PART_KIND]) < HW_POST_ORIGINAL) {
        set_own(row, HW_PART_VETO, "true");
        return;
    }
    if (own[HW_PART_ID].length && own[HW_PART_POST].length)
        own[HW_PART_POST] =
            hw_post_row_join(row,
                             (hw_text[]){hw_text_of("at://"), own[HW_PART_ID], slash,
                                         own[HW_PART_KIND], slash, own[HW_PART_POST]},
                             6);
    if (hw_text_is(own[HW_PART_VETO], "delete"))
        own[HW_PART_DELETED] = own[HW_PART_POST];
}

/* Its times are in UTC, but only their headings say so. */
void hw_mend_minet_bluesky(hw_post_row *row) {
    hw_text *time = &row->values[HW_SLOT_OWN][HW_PART_TIME];
    if (time->length >= sizeof "2024-03-14T09:00" && hw_is_digit(time->data[time->length - 1]) &&
        contains(*time, "T") && !contains(*time, "+"))
        *time = hw_post_row_join(row, (hw_text[]){*time, hw_text_of("Z")}, 2);
}

/* Other posts go by their address on the web, or by a word such as DELETED. */
void hw_mend_4cat_bluesky(hw_post_row *row) {
    static const hw_post_slot slots[] = {HW_SLOT_OWN, HW_SLOT_QUOTED, HW_SLOT_REPLIED};
    for (size_t i = 0; i < sizeof slots / sizeof *slots; i++) {
        hw_text *values = row->values[slots[i]];
        if (hw_link_has_scheme(values[HW_PART_URL]))
            values[HW_PART_ALIAS] = values[HW_PART_URL];
        else if (values[HW_PART_URL].length)
            values[HW_PART_MARK] = hw_text_of("true");
    }
}

/* Messages pass from the listed accounts to the one that follows them. */
void hw_mend_followed(hw_post_row *row) {
    swap_accounts(row, HW_SLOT_RESHARED);
}

/* Takes what comes before the next slash, and the slash. */
static hw_text take_segment(hw_text *path) {
    const char *slash = path->length ? memchr(path->data, '/', path->length) : NULL;
    hw_text segment = {path->data, slash ? (size_t)(slash - path->data) : path->length};
    size_t taken = segment.length + (slash != NULL);
    if (taken)
        *path = (hw_text){path->data + taken, path->length - taken};
    return segment;
}

/* What an address such as https://SERVER/users/NAME/statuses/NUMBER tells. Any part may be empty.
 */
typedef struct federated {
    hw_text server, name, number;
} federated;

static federated read_federated(hw_text address) {
    federated found = {nothing, nothing, nothing};
    if (!hw_link_has_scheme(address))
        return found;
    take_segment(&address);
    take_segment(&address);
    found.server = take_segment(&address);
    hw_text first = take_segment(&address);
    bool numbered = hw_text_is(first, "ap"); /* newer servers put a number for the name */
    if (numbered)
        first = take_segment(&address);
    if (hw_text_is(first, "users"))
        found.name = take_segment(&address);
    else if (hw_text_starts(first, "@"))
        found.name = (hw_text){first.data + 1, first.length - 1};
    hw_text next = take_segment(&address);
    next = hw_text_is(next, "statuses") ? take_segment(&address) : next;
    if (found.name.length && is_number(next))
        found.number = next;
    if (numbered)
        found.name = nothing;
    return found;
}

/* Each server gives its own ids to all posts, and leaves its name off its own accounts. Only a
 * post's `uri` is the same everywhere, and it holds the id that the author's server gave. */
static void mend_federated(hw_post_row *row, hw_text *values, bool own) {
    federated post = read_federated(values[HW_PART_POST]);
    federated account = read_federated(values[HW_PART_PROFILE]);
    if (!account.server.length)
        account = post;
    hw_text name = values[HW_PART_HANDLE].length ? values[HW_PART_HANDLE] : account.name;
    if (name.length && account.server.length && !contains(name, "@"))
        name = hw_post_row_join(row, (hw_text[]){name, hw_text_of("@"), account.server}, 3);
    values[HW_PART_HANDLE] = name.length ? name : values[HW_PART_PROFILE];
    if (post.number.length) {
        if (!values[HW_PART_URL].length)
            values[HW_PART_URL] = values[HW_PART_POST];
        values[HW_PART_POST] = post.number;
        values[HW_PART_CHAT] = post.server;
    } else if (!values[HW_PART_POST].length && (own || hw_post_has_account(values))) {
        values[HW_PART_POST] = values[HW_PART_ALIAS];
    }
}

void hw_mend_fediverse(hw_post_row *row) {
    for (uint64_t slots = row->slots; slots; slots &= slots - 1) {
        int slot = __builtin_ctzll(slots);
        mend_federated(row, row->values[slot], slot == HW_SLOT_OWN);
    }
}

/* A post whose body was taken down keeps its title. */
void hw_mend_reddit(hw_post_row *row) {
    hw_text *text = &row->values[HW_SLOT_OWN][HW_PART_TEXT];
    if (hw_text_is(*text, "[removed]") || hw_text_is(*text, "[deleted]"))
        *text = nothing;
}

/* Links as they are compared, and what they name. Two links that lead to one page have one compared
 * text. Nothing here allocates or uses the network, and any thread may call it. */
#ifndef HEADWATER_LINKS_H
#define HEADWATER_LINKS_H

#include "headwater/text.h"

enum {
    HW_LINK_BYTES = 2048,    /* a longer address is not read */
    HW_LINK_NAME_BYTES = 256 /* nor is a longer id or name within one */
};

typedef enum hw_link_kind {
    HW_LINK_NONE,    /* too long, or no address at all */
    HW_LINK_MESSAGE, /* a page or a post */
    HW_LINK_PLACE    /* a home page, profile, tag, invitation or GIF: unrelated posts point there */
} hw_link_kind;

/* The texts lie in the link itself, so they do not outlast it, and it must not be copied. */
typedef struct hw_link {
    /* What is compared: host, path and query, as in "example.org/flood?id=7". */
    hw_text text;
    /* "x", "telegram", "bluesky", "mastodon", "reddit", "facebook", "instagram", "threads",
     * "tiktok", "youtube", "vk" and so on; or NULL on any other site. */
    const char *platform;
    hw_text host;    /* the start of `text` */
    hw_text post;    /* the id of the post that it names, or empty */
    hw_text account; /* whose profile it is, or the post's author if the address tells; or empty */
    bool shortened;  /* it stands for another address, as t.co's do */
    char room[HW_LINK_BYTES + 4 * HW_LINK_NAME_BYTES];
} hw_link;

/* Whether the text starts with http:// or https://. */
bool hw_link_has_scheme(hw_text text);

/* Takes the next address from prose, Markdown or a list, with or without a scheme. One that was cut
 * short with "…" is passed over. False if there is none. */
bool hw_link_next(hw_text *text, hw_text *address);

/* Reads an address, whose scheme may be missing. It looks through redirects, archives and AMP
 * caches, drops "www." and its like, a last slash, the fragment and tracking parameters, and sorts
 * the other parameters. All addresses of one post on a platform get one text. */
hw_link_kind hw_link_read(hw_text address, hw_link *link);

/* The same for an address that is known to be on `platform`, whatever its host: a mirror's, or a
 * relative one such as "/name/status/7". */
hw_link_kind hw_link_read_on(const char *platform, hw_text address, hw_link *link);

/* What hw_link_read gives for a link to this post. The id is as the platform's exports write it.
 * `account` is the author's handle, or on Telegram the channel's name or number; it may be empty
 * where the id is enough. HW_LINK_NONE if no address follows from these. */
hw_link_kind hw_link_of_post(const char *platform, hw_text account, hw_text id, hw_link *link);

#endif

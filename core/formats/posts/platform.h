/* What a collection tool calls each part of a post. A platform is data, not code: one row of the
 * table in platforms.c serves a tool's tables and its JSON alike. */
#ifndef HW_FORMATS_POSTS_PLATFORM_H
#define HW_FORMATS_POSTS_PLATFORM_H

#include "formats/posts/headings.h"
#include "formats/posts/source.h"

/* The posts that one row may tell of. */
typedef enum hw_post_slot {
    HW_SLOT_OWN,
    HW_SLOT_RESHARED,
    HW_SLOT_QUOTED,
    HW_SLOT_REPLIED,
    HW_SLOT_RESHARED_QUOTED, /* what the reshared post quotes */
    HW_SLOT_RELATED,         /* one of the first three, as its KIND or the row's says */
    HW_SLOT_REPOSTER,        /* the row describes the original, and this is who reshared it */
    HW_SLOTS
} hw_post_slot;

typedef enum hw_platform_trait {
    HW_TRAIT_VOCABULARY = 1 << 0,    /* the names of formats/text/columns.h count too */
    HW_TRAIT_DISPLAY_NAMES = 1 << 1, /* its handles are not unique */
    HW_TRAIT_HTML = 1 << 2,          /* its texts are */
    HW_TRAIT_CHAT_IDS = 1 << 3,      /* each chat numbers its own posts */
    HW_TRAIT_EVENTS = 1 << 4,        /* a row is a post only if its KIND says so */
    HW_TRAIT_NULL_IS_GONE = 1 << 5,  /* a reshared account that is null was deleted */
    HW_TRAIT_BY_LINK = 1 << 6,       /* its LINK names the message, for a parent too */
    HW_TRAIT_OBJECTS = 1 << 7,       /* its CASCADE may be a link, or the reshared post's id */
    HW_TRAIT_SENDER_FIRST = 1 << 8,  /* but in a reshare or quote, RELATED is who posted */
    HW_TRAIT_EDGES = 1 << 9,         /* as a graph it is read as a list of edges */
    HW_TRAIT_ACCOUNTS = 1 << 10,     /* it lists the accounts that reshared one post */
    HW_TRAIT_FOLLOWERS = 1 << 11,    /* or that follow one account */
    HW_TRAIT_FOLLOWED = 1 << 12      /* or that one account follows */
} hw_platform_trait;

/* Each string is a list of columns or dotted paths, best first, with spaces between. Case and
 * punctuation do not count, so "post_created" is also "Post Created". The values of "a|b" are
 * joined. */
typedef struct hw_platform {
    const char *name;
    const char *needs; /* a file has all of these; of "a|b", either */
    hw_post_site site;
    unsigned traits;
    const char *prefixes;    /* what it puts before ids */
    const char *transparent; /* a level of JSON that is only sometimes there */
    const char *home;        /* what its relative addresses start from */
    const char *parts[HW_SLOTS][HW_PARTS];
} hw_platform;

/* The first platform whose needs the headings meet. The last is for a tool that we do not know, and
 * needs nothing. Those with HW_TRAIT_ACCOUNTS are only for JSON. */
const hw_platform *hw_platform_find(const hw_text *headings, size_t count, bool json);

#endif

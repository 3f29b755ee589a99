/* The shape of an export: what a collection tool calls each part of a post. A shape is one row of
 * the table in shapes.c, which serves a tool's tables and its JSON alike. */
#ifndef HW_FORMATS_POSTS_SHAPES_H
#define HW_FORMATS_POSTS_SHAPES_H

#include "formats/posts/row.h"

typedef enum hw_shape_holds {
    HW_SHAPE_POSTS,
    HW_SHAPE_EDGES,     /* posts, which as a graph are read as a list of edges */
    HW_SHAPE_RESHARERS, /* the accounts that reshared one post; only in JSON */
    HW_SHAPE_FOLLOWS    /* the accounts that follow one account, or that it follows; likewise */
} hw_shape_holds;

/* Each list is of columns or dotted paths, best first, with spaces between. Case and punctuation do
 * not count, so "post_created" is also "Post Created". The values of "a|b" are joined. */
typedef struct hw_shape {
    const char *name;
    const char *needs;    /* a file has all of these; of "a|b", either */
    const char *platform; /* NULL if each row says, or none does */
    /* Rewrites a row as a plainer tool would have written it; or NULL. */
    void (*mend)(hw_post_row *row);
    hw_shape_holds holds;
    bool html;               /* its texts are */
    bool display_names;      /* two accounts may have one of its handles */
    bool by_link;            /* its LINK names the message, for a parent too */
    bool pages_are_chats;    /* the id of the object around a post is its CHAT */
    const char *prefixes;    /* what it puts before ids */
    const char *transparent; /* levels of JSON that are only sometimes there */
    const char *lists;       /* keys that hold posts, beyond the usual ones */
    const char *caveat; /* what to tell the user if its rows name no account, or if it is a list */
    const char *parts[HW_NAMED_SLOTS][HW_PARTS];
} hw_shape;

enum {
    HW_PATH_BYTES = 1024 /* a longer path means nothing */
};

/* The first shape whose needs the headings meet, or else the generic one. */
const hw_shape *hw_shape_find(const hw_text *headings, size_t count, bool json);

/* Whether it stands for any tool that we do not know, so that the common vocabulary applies. */
static inline bool hw_shape_is_generic(const hw_shape *shape) {
    return !shape->needs[0];
}

/* A path as the shape's lists spell it: with dots for slashes, and without transparent levels and
 * the numbers of a list's items. It is `path` itself, or lies in `room`. */
hw_text hw_shape_path(const hw_shape *shape, hw_text path, char room[HW_PATH_BYTES]);

#endif

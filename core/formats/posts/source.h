/* One post as a reader hands it to the collector. Nothing in it depends on the tool that wrote the
 * file: ids are tidy, the text is plain and whole, and addresses are absolute. */
#ifndef HW_FORMATS_POSTS_SOURCE_H
#define HW_FORMATS_POSTS_SOURCE_H

#include "history/posts/table.h"

typedef enum hw_post_part {
    HW_PART_POST, /* its id, or else its address */
    HW_PART_ID,   /* of the account */
    HW_PART_HANDLE,
    HW_PART_TIME,
    HW_PART_CLOCK,
    HW_PART_ZONE,
    HW_PART_TEXT,
    HW_PART_LINK, /* the links that the tool lists apart from the text */
    HW_PART_URL,  /* its own address, where the file gives one or its ids imply one */
    HW_PART_CASCADE,
    HW_PART_CHAT,     /* the chat or the server within which its id is unique, if not everywhere */
    HW_PART_PLATFORM, /* in lower case, such as "x" or "telegram"; empty if the file does not say */
    HW_PART_FOLLOWERS, /* of its account, as the file spells the number */
    /* The collector needs none of the rest. */
    HW_PART_TITLE,   /* goes before its text */
    HW_PART_PROFILE, /* the address of its account */
    HW_PART_MARK,    /* true if there is such a post, though nothing else may be known of it */
    HW_PART_KIND,
    HW_PART_THREAD,   /* the post that began its conversation */
    HW_PART_VERSIONS, /* the ids of all versions of a post that may be edited, oldest first */
    HW_PART_ALBUM,    /* what it has in common with the other pictures of one message */
    HW_PART_ALIAS,    /* another id, by which only this file knows it */
    HW_PART_VETO,     /* true if the row is no post */
    HW_PART_DELETED,  /* the id of a post that the row withdraws */
    HW_PART_UNDER, /* not a value: where a post is nested, with parts named as the row's own are */
    HW_PARTS
} hw_post_part;

typedef struct hw_post_source {
    const hw_text *values; /* by hw_post_part; what is not known is empty */
    hw_post_kind kind;
    unsigned flags; /* of hw_post_flag */
    hw_post_site site;
    uint64_t parent; /* its key, or 0 */
    uint64_t chat;   /* a hash of HW_PART_CHAT, or 0 */
    uint64_t child;  /* of an unidentified post: a hash of the row that names it */
    uint64_t line;
    bool aside;      /* a reply that is no share, or a post that only such a reply names */
    bool deleted;    /* the row says only that the post with this id was deleted */
    bool by_link;    /* its link names the message, even where only reshares are to be grouped */
    bool whole_text; /* reshares repeat a text whole, so all of it tells two posts apart */
    bool textless;   /* the file has no column for texts */
} hw_post_source;

#endif

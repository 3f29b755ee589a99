/* The one vocabulary of columns: what a heading means, whichever kind of file it is in. Names are
 * compared as hw_name_of gives them. Those that only one tool writes are in formats/posts. */
#ifndef HW_FORMATS_COLUMNS_H
#define HW_FORMATS_COLUMNS_H

#include "formats/text/names.h"
#include "formats/text/table.h"

typedef enum hw_column_role {
    HW_COLUMN_ACCOUNT,    /* who shared or posted, by any kind of name */
    HW_COLUMN_ACCOUNT_ID, /* the same, by a platform's id */
    HW_COLUMN_HANDLE,     /* the same, by a handle */
    HW_COLUMN_NAME,       /* the same, by a name that others may have too */
    HW_COLUMN_NOUN,       /* what stands beside a role, as "user" does in "from_user" */
    HW_COLUMN_LABEL,      /* an account only in a table of accounts, such as "name" and "id" */
    HW_COLUMN_RESHARER,   /* such as "retweeter", beside which "author" is the reshared */
    HW_COLUMN_VIA,        /* the account that was reshared, by any kind of name */
    HW_COLUMN_VIA_ID,
    HW_COLUMN_VIA_HANDLE,
    HW_COLUMN_TIME,
    HW_COLUMN_POST,   /* the row's own post */
    HW_COLUMN_PARENT, /* the post that it reshares */
    HW_COLUMN_QUOTED_POST,
    HW_COLUMN_QUOTED_ID,
    HW_COLUMN_QUOTED_HANDLE,
    HW_COLUMN_REPLIED_POST,
    HW_COLUMN_REPLIED_ID,
    HW_COLUMN_REPLIED_HANDLE,
    HW_COLUMN_ADDRESS, /* the post's own */
    HW_COLUMN_LINK,
    HW_COLUMN_TEXT,
    HW_COLUMN_KIND, /* such as "retweet" */
    HW_COLUMN_PLATFORM,
    HW_COLUMN_FOLLOWERS,
    HW_COLUMN_COMMENT,     /* only a table of comments has such a column */
    HW_COLUMN_STORY,       /* says outright which cascade a row belongs to */
    HW_COLUMN_CASCADE,     /* may say so, as a link or a post's id does in a log of shares */
    HW_COLUMN_SOURCE_MARK, /* true for the account that started a cascade */
    HW_COLUMN_OBSERVED,    /* false for an account that an answer only inferred */
    HW_COLUMN_PROFILE,     /* a fact about an account, such as its number of followers */
    HW_COLUMN_ROLES
} hw_column_role;

enum {
    HW_PHRASE_RANK = 80 /* from here on a heading is not listed, but made of known words */
};

/* How surely a heading has this role: 0 is best, and -1 is not at all. */
int hw_column_rank(hw_text heading, hw_column_role role);
/* The column that most surely has this role, or HW_NO_COLUMN. */
size_t hw_columns_find(const hw_row *header, hw_column_role role);

/* Whether a heading stands over posts, their text or their topics, and so not over accounts. */
bool hw_heading_is_post(hw_text cell);

/* Where the time of sharing lies, for hw_times_read. Either may be HW_NO_COLUMN. */
typedef struct hw_time_columns {
    size_t date;
    size_t clock; /* the time of day, if `date` lacks it */
    size_t zone;  /* an offset or a zone's abbreviation, if neither has one */
} hw_time_columns;

/* Whether a heading may stand over the time of an account, of the collection or of another post. */
bool hw_heading_times_something_else(hw_text heading);
/* The fullest time among the headings for one, as the sampled rows show it; or with no such
 * heading, a column of dates. Times of other things are passed over. `header` is one of the table's
 * sample. */
hw_time_columns hw_columns_find_time(const hw_table *table, const hw_row *header);
/* The same when the user chose the column `date`. */
hw_time_columns hw_columns_complete_time(const hw_table *table, const hw_row *header, size_t date);
/* hw_times_read on a row. */
hw_status hw_columns_read_time(hw_context *ctx, hw_times *times, const hw_time_columns *columns,
                               const hw_row *row, hw_time *time);

/* The column that tells when each account was made, if the rows describe accounts and not posts;
 * otherwise HW_NO_COLUMN. */
size_t hw_columns_find_account_age(const hw_table *table, const hw_row *header);

#endif

/* Exports of posts: reading one, and looking through the cascades that were made of them.
 * headwater/regroup.h makes those cascades. */
#ifndef HEADWATER_POSTS_H
#define HEADWATER_POSTS_H

#include "headwater/history.h"

typedef struct hw_posts hw_posts;

/* The values of these enumerations are stored: add to their ends. */
typedef enum hw_post_kind {
    HW_POST_ORIGINAL,
    HW_POST_RESHARE,
    HW_POST_QUOTE,
    HW_POST_REPLY
} hw_post_kind;

/* The parameters that choose a column. */
typedef enum hw_post_column {
    HW_POST_COLUMN_ACCOUNT,
    HW_POST_COLUMN_TIME,
    HW_POST_COLUMN_POST,
    HW_POST_COLUMN_PARENT,
    HW_POST_COLUMN_VIA,
    HW_POST_COLUMN_LINK,
    HW_POST_COLUMN_TEXT,
    HW_POST_COLUMN_CASCADE,
    HW_POST_COLUMNS
} hw_post_column;

typedef enum hw_skip_reason {
    HW_SKIP_REPLY,
    HW_SKIP_DUPLICATE,
    HW_SKIP_NO_ACCOUNT,
    HW_SKIP_NOT_A_POST, /* such as a like, a mention or a notice that someone joined */
    HW_SKIP_LONG_ID,
    HW_SKIP_EXTRA_CELLS,
    HW_SKIP_ERASED,
    HW_SKIP_REASONS
} hw_skip_reason;

/* As replies spell them; indexed by the enumerations. */
extern const char *const hw_post_kind_names[];
extern const char *const hw_post_column_names[HW_POST_COLUMNS];
extern const char *const hw_skip_reason_names[HW_SKIP_REASONS];

enum {
    HW_POST_PATH_BYTES = 96,
    HW_PLATFORM_BYTES = 64,
    HW_FILE_NAME_BYTES = 256,
    HW_IMPORT_ID_BYTES = 16,
    HW_IMPORT_OPTION_BYTES = 2048,
    HW_POST_SAMPLES = 8,
    HW_POST_WORDS_BYTES = 400
};

typedef struct hw_import_report {
    char id[HW_IMPORT_ID_BYTES];
    char format[32];                                   /* the tool that was recognised */
    char columns[HW_POST_COLUMNS][HW_POST_PATH_BYTES]; /* empty where there was none */
    uint64_t serial;                                   /* higher than that of each earlier import */
    double created_at;
    uint64_t posts, new_posts; /* in the file, and of those, not stored before */
    uint64_t accounts, cascades;
    uint64_t lone_posts; /* kept, but in no cascade until someone else shares the same */
    uint64_t skipped[HW_SKIP_REASONS];
    uint64_t changed_sources;     /* known cascades that now have another first account */
    double first_time, last_time; /* of its posts, or NAN */
    /* Each of these is empty where it is not known. */
    char replaced[HW_IMPORT_ID_BYTES]; /* the import that it corrects */
    char platform[HW_PLATFORM_BYTES];  /* if its posts have just one */
    char file[HW_FILE_NAME_BYTES];
    char sha256[65];
    char options[HW_IMPORT_OPTION_BYTES]; /* each parameter's name and value, with a NUL after each
                                           */
} hw_import_report;

/* As hw_graph_encode and hw_graph_decode. */
hw_status hw_import_report_encode(hw_context *ctx, const hw_import_report *report, hw_sink sink);
hw_status hw_import_report_decode(hw_context *ctx, hw_source source, hw_import_report *report);

/* A row as it was read. What it lacks is empty, or NAN. */
typedef struct hw_post_sample {
    hw_post_kind kind;
    double time;
    hw_text account, post, parent, via, link, text;
} hw_post_sample;

/* As in "B reshared A at 09:04". `time` is its time as the caller spells it, or empty. */
hw_text hw_post_sample_words(const hw_post_sample *sample, hw_text time,
                             char room[HW_POST_WORDS_BYTES]);

/* What a file looks like, in scratch. As much as was found is filled in after a failure too. */
typedef struct hw_posts_outline {
    hw_import_report report; /* its format, columns, posts and skipped */
    hw_text *headings;       /* the columns or paths that there are to choose from */
    size_t heading_count;
    hw_post_sample samples[HW_POST_SAMPLES];
    size_t sample_count;
} hw_posts_outline;

/* Reads a table, JSON or JSON Lines. `outline` may be NULL. Memory follows the posts that are kept,
 * not the file. O(bytes). */
hw_status hw_posts_read(hw_context *ctx, hw_source source, const hw_read_options *options,
                        hw_posts **posts, hw_posts_outline *outline, hw_warnings *warnings);
/* Whether a whole body is an export in JSON, which hw_sharers_read takes as it does a table. */
hw_status hw_posts_are_json(hw_context *ctx, hw_text body, const hw_read_options *options,
                            bool *found);
/* Accepts NULL. */
void hw_posts_release(hw_posts *posts);

/* From here on a cascade is a number below hw_history_end that the history holds, and texts point
 * into the history. The first accepts NULL. */
uint32_t hw_history_end(const hw_history *history);
bool hw_history_holds(const hw_history *history, uint32_t cascade);

/* How a cascade came to be, which limits what its first account means. The values are stored. */
typedef enum hw_cascade_origin {
    HW_ORIGIN_GIVEN,    /* it was sent as a cascade */
    HW_ORIGIN_RECORDED, /* every post leads by reshares to one post, whose author may be unknown */
    HW_ORIGIN_GROUPED   /* a link, a wording or a column holds several posts together */
} hw_cascade_origin;

typedef struct hw_cascade_summary {
    hw_text id;
    hw_text label;  /* the start of its text, or else its link or id */
    hw_text link;   /* as links are compared: with no scheme or tracking; or empty */
    hw_text source; /* the account that the data shows to have started it, or empty */
    uint32_t sharers;
    hw_cascade_origin origin;
    bool imported;                /* posts are stored under its id */
    double first_time, last_time; /* or NAN */
} hw_cascade_summary;

/* `history` may be NULL. Fails with `cascade_not_found`. */
hw_status hw_history_require(hw_context *ctx, const hw_history *history, hw_text id,
                             uint32_t *cascade);
/* O(its sharers). */
hw_cascade_summary hw_history_summarise(const hw_history *history, uint32_t cascade);
/* A cascade's sharers in order, with their times and `via`, in scratch; NULL when out of memory. */
hw_sharer *hw_history_sharers(hw_context *ctx, const hw_history *history, uint32_t cascade);

typedef struct hw_account_summary {
    hw_text id;
    uint32_t followers, started, joined;
} hw_account_summary;

/* Every account of the history (which may be NULL) and of the graph, in scratch. O(shares + nodes).
 */
hw_status hw_accounts_list(hw_context *ctx, const hw_graph *graph, const hw_history *history,
                           hw_account_summary **accounts, size_t *count);
/* One account, and in scratch the cascades that it started and then those that it joined. `id` may
 * be spelled loosely. Fails with `account_not_found`. O(shares). */
hw_status hw_accounts_find(hw_context *ctx, const hw_graph *graph, const hw_history *history,
                           hw_text id, hw_account_summary *account, uint32_t **cascades);

/* A search that heeds neither letter case nor accents. Its arrays are in scratch. */
typedef struct hw_text_search {
    hw_text words; /* folded, and each followed by a space */
    char *room;
} hw_text_search;

hw_status hw_text_search_begin(hw_context *ctx, hw_text query, hw_text_search *search);
/* Whether each word of the query is in one of the texts. */
bool hw_text_search_matches(const hw_text_search *search, const hw_text *texts, size_t count);

#endif

/* What the columns of an edge list mean, told from its header, its comments and its first rows. */
#ifndef HW_FORMATS_LAYOUT_H
#define HW_FORMATS_LAYOUT_H

#include "formats/loader.h"
#include "formats/text/table.h"

enum {
    HW_COMMENT_COLUMNS = 16
};

typedef struct hw_layout {
    size_t ends[2], weight, type; /* columns; the last two may be HW_NO_COLUMN */
    const hw_row *header;         /* NULL if there is none */
    size_t titles, first_edge;    /* positions in the table's sample */
    size_t width;                 /* of the header, or else of the first edge */
    bool undirected;              /* the comments say so */
    bool of_reshares;             /* a row with no sender is a post that reshares nothing */
    size_t sender;                /* its place in `ends`, if `of_reshares` */
    bool percent;                 /* the weight's heading says so */
    hw_row comment;               /* a header that was written as a comment */
    hw_text comment_cells[HW_COMMENT_COLUMNS];
} hw_layout;

/* The table has at least one row. May set the loader's direction and decimal mark. */
hw_status hw_layout_find(hw_loader *loader, const hw_table *table, hw_layout *layout);

/* header.c: sets `header` and `titles`. */
void hw_layout_find_header(hw_loader *loader, const hw_table *table, hw_layout *layout);

/* ends.c */

hw_status hw_layout_find_ends(hw_loader *loader, hw_layout *layout);
/* Fails with `ambiguous_columns` if another column has the same heading. */
hw_status hw_layout_check_unique(hw_loader *loader, const hw_row *header, size_t column);

/* headings.c */

typedef enum hw_pairing {
    HW_PAIR_NONE,
    HW_PAIR_PLAIN,    /* source and target, or from and to */
    HW_PAIR_FLOW,     /* other words for the one who sends and the one who receives */
    HW_PAIR_FOLLOWS,  /* ends[0] is followed or reshared by ends[1] */
    HW_PAIR_RESHARES, /* the same, in rows that are posts by ends[1] */
    HW_PAIR_NUMBERED, /* such as "Vertex 1" and "Vertex 2" */
} hw_pairing;

/* Finds two headings that name the ends of an edge. */
hw_pairing hw_headings_pair(const hw_row *row, size_t ends[2]);
/* Whether a cell is a word that might head a column of accounts. */
bool hw_heading_is_account(hw_text cell);

#endif

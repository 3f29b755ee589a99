/* Bounds that keep a reader's memory from following what a file claims. */
#ifndef HW_FORMATS_LIMITS_H
#define HW_FORMATS_LIMITS_H

enum {
    HW_MAX_LINE_BYTES = 1 << 20, /* of a row, or of one value in JSON or XML */
    HW_MAX_NESTING = 256,
    HW_MAX_UNMENTIONED = 1 << 22 /* nodes that a file may declare by their count alone */
};

#endif

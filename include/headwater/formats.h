/* Files as people have them, in and out. Readers stream: memory follows the graph, not the file. */
#ifndef HEADWATER_FORMATS_H
#define HEADWATER_FORMATS_H

#include "headwater/detect.h"
#include "headwater/graph.h"

/* How a file was read, for a preview. Each buffer holds strings end to end, each with its NUL. */
typedef struct hw_read_notes {
    const char *format;
    hw_buffer sheets, headings;
    hw_buffer columns; /* pairs: a parameter, and the heading that it would have chosen */
    hw_buffer edges;   /* pairs: the sender and the receiver of each of the first few */
} hw_read_notes;

/* Overrides for what a reader would sniff. Each is the query parameter of that name as the user
 * wrote it, or NULL; the reader checks it and names it in the error. */
typedef struct hw_read_options {
    const char *format, *direction, *weights;
    const char *source, *target, *weight;
    const char *skip_rows, *delimiter, *encoding;
    const char *header, *decimal, *label;
    const char *column, *time_column; /* of a list of sharers */
    const char *sheet;                /* of a workbook, or the file in a zip archive */
    const char *timezone, *date_order;
    const char *merge_ids; /* see hw_option_flag */
    /* Of an export of posts. */
    const char *group, *ids, *replies, *platform, *keep_text;
    bool is_sequel; /* it adds to earlier posts, so it may be all replies or deletions */
    const char *account, *time, *post, *parent, *via, *link, *text, *cascade;
    const hw_graph *graph;            /* optional: the one whose accounts the file should name */
    const struct hw_history *history; /* optional: likewise */
    hw_read_notes *notes; /* optional: filled in, and then a graph's first edges are enough */
    bool partial;         /* in a preview, the file is only the first part of a larger one */
    bool gzip;            /* the sender declared gzip; it is also recognised by its magic bytes */
    uint64_t max_bytes;   /* after gunzip; 0 for no limit */
} hw_read_options;

/* Reads the option `name`, whose `value` is true, false or NULL for false. */
hw_status hw_option_flag(hw_context *ctx, const char *name, const char *value, bool *flag);
/* Fails with `invalid_parameter`, naming what is `allowed`. */
hw_status hw_option_refuse(hw_context *ctx, const char *name, const char *value,
                           const char *allowed);

/* Reads a graph in any supported format. O(bytes). */
hw_status hw_graph_read(hw_context *ctx, hw_source source, const hw_read_options *options,
                        hw_graph **graph);

/* Reads a text or CSV list of ids, with an optional time column, into scratch. Of the options it
 * heeds column, time_column, header, skip_rows, delimiter, encoding, gzip and max_bytes. */
hw_status hw_sharers_read(hw_context *ctx, hw_text body, const hw_read_options *options,
                          hw_sharer **sharers, size_t *count, hw_warnings *warnings);

/* A whole body as UTF-8 with no byte-order mark, gunzipped if need be: part of `body` itself when
 * that is all it takes, otherwise in scratch. */
hw_status hw_body_decode(hw_context *ctx, hw_text body, const hw_read_options *options,
                         hw_text *decoded, hw_warnings *warnings);

/* Whether the first line is one whole JSON object or array, and another starts on the next. */
bool hw_text_is_json_lines(hw_text text);

/* How far an export has come. Start with all but `json` zeroed. */
typedef struct hw_export {
    bool json; /* otherwise CSV */
    bool done;
    uint32_t stage;
    uint64_t item, part;
} hw_export;

/* Appends roughly `bytes` more of the export to `out`, and sets cursor->done with the last. */
hw_status hw_graph_export(const hw_graph *graph, hw_export *cursor, size_t bytes, hw_buffer *out);

#endif

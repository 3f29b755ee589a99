/* Tables of files and what each must give. */
#ifndef HW_TESTS_READING_H
#define HW_TESTS_READING_H

#include "headwater/formats.h"
#include "support.h"

/* `outcome` is either "!code@line", or the edges sorted as in "a>b=0.5 b>c=1", then any nodes
 * without edges, then " [code]" for each warning but those on how weights were chosen and on the
 * default direction. */
typedef struct reading {
    const char *file, *outcome;
    hw_read_options options;
} reading;

#define assert_readings(ctx, cases) check_readings(ctx, cases, sizeof(cases) / sizeof *(cases))
/* Each is read whole and a byte at a time, and again with each allocation failing. */
void check_readings(hw_context *ctx, const reading *cases, size_t count);
void assert_reads(hw_context *ctx, hw_text file, hw_read_options options, const char *outcome);
void assert_graph(hw_context *ctx, const hw_graph *graph, const char *outcome);
/* The graph in a file that must load. */
hw_graph *read_graph(hw_context *ctx, hw_text file, hw_read_options options);

#endif

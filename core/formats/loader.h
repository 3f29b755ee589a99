/* Where every reader puts what it finds. The loader applies the options that all formats share:
 * direction, the meaning of weights, and labels in place of ids. */
#ifndef HW_FORMATS_LOADER_H
#define HW_FORMATS_LOADER_H

#include "formats/text/input.h"
#include "formats/text/names.h"
#include "graph/builder.h"

enum {
    HW_LOADER_BATCH = HW_IDS_BATCH / 2,
    HW_PREVIEW_EDGES = 1024,
    HW_EXAMPLE_EDGES = 6
};

typedef struct hw_file_edge {
    hw_text ends[2]; /* trimmed, in the file's order */
    double weight;   /* from hw_loader_weight, or NAN for none */
    bool undirected; /* the file says so */
    uint64_t line;
} hw_file_edge;

typedef struct hw_loader {
    hw_context *ctx;
    const hw_read_options *options;
    hw_input input;
    hw_warnings warnings;
    hw_builder *builder;

    /* From the options. A reader may settle those that are left open. */
    hw_direction direction;
    hw_weighting weighting;
    double constant;
    char decimal_mark;  /* '.' or ',', or 0 */
    bool doubts_points; /* while that is 0, "1.234" may well be a thousand and more */
    bool reads_weights; /* otherwise a reader need not look for them */
    const char *weight; /* the column or attribute that the user chose, or NULL */

    bool merges_ids;
    const char *label;  /* the attribute that names the nodes, or NULL */
    bool label_assumed; /* by the format: the ids stand if the labels cannot */

    /* Why the reader took the direction that it did, as words to follow "because". NULL while that
     * is only the default, and empty if there is nothing to tell. */
    const char *direction_cause;
    bool has_enough; /* for a preview: the reader was stopped with HW_ERR_CANCELLED */

    uint64_t edges, undirected, weighted;
    uint64_t anonymous;    /* edges left out, since an end was a placeholder */
    hw_name unused_number; /* an attribute that might have been the weight */

    /* private */
    uint64_t first_unweighted, first_above_one, first_tiny, first_grouped; /* lines, or 0 */
    double above_one, tiny;
    uint32_t examples[HW_EXAMPLE_EDGES][2]; /* the first edges that are kept, sender first */
    size_t example_count;
    hw_ids spellings; /* under merge_ids, each account as it was first written */
    hw_ids labels;
    bool labels_repeat;
    uint32_t *labelled; /* the node of each label */
    size_t labelled_capacity;
    size_t waiting, text_used;
    hw_text ends[HW_IDS_BATCH];
    double weights[HW_LOADER_BATCH];
    bool both_ways[HW_LOADER_BATCH];
    char text[4 * HW_MAX_ID_BYTES];
} hw_loader;

hw_status hw_loader_edge(hw_loader *loader, const hw_file_edge *edge);
hw_status hw_loader_node(hw_loader *loader, hw_text id, uint64_t line, uint32_t *node);
/* Whether to go on adding nodes that a file declares by their count alone. A preview stops early.
 */
static inline bool hw_loader_wants_node(const hw_loader *loader) {
    return !loader->options->notes || hw_builder_ids(loader->builder)->count < 4 * HW_PREVIEW_EDGES;
}
/* Edges wait in a batch: this puts them in the builder. */
hw_status hw_loader_flush(hw_loader *loader);
/* As hw_builder_rename. */
void hw_loader_rename(hw_loader *loader, hw_ids *ids, const uint32_t *map);
/* For a file that says only after its edges that they are undirected. */
hw_status hw_loader_mirror(hw_loader *loader);
/* Takes `direction` for this `cause`, unless the user stated one. It comes before any edge. */
void hw_loader_imply(hw_loader *loader, hw_direction direction, const char *cause);
/* Fails with `empty_graph` if nothing was read. */
hw_status hw_loader_require_nodes(hw_loader *loader);

/* finish.c */

hw_status hw_loader_finish(hw_loader *loader, hw_graph **graph);

/* weights.c */

/* Reads a value of the `weights` parameter into `weighting` and `constant`. */
hw_status hw_loader_weighting(hw_loader *loader, hw_text text);
/* How surely an attribute of this name is the weight: 0 is best, and -1 is not at all. */
int hw_loader_weight_rank(const hw_loader *loader, hw_text name);
/* A checked weight from trimmed text, or NAN if that is empty. */
hw_status hw_loader_weight(hw_loader *loader, hw_text text, uint64_t line, double *weight);
/* Once all edges are in: whether their weights suit the weighting. */
hw_status hw_loader_check_weights(hw_loader *loader);

/* labels.c */

/* For a format whose ids only number the nodes: they go by their labels, unless the user chose. */
void hw_loader_assume_labels(hw_loader *loader);
/* Offers one of a node's attributes, which becomes its id if `label` is set. */
hw_status hw_loader_label(hw_loader *loader, uint32_t node, hw_text name, hw_text value,
                          uint64_t line);
/* Whether hw_loader_label has any use for an attribute of this name. */
bool hw_loader_wants_label(const hw_loader *loader, hw_text name);
hw_status hw_loader_apply_labels(hw_loader *loader);

#endif

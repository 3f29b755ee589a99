#include <stdio.h>
#include <string.h>

#include "formats/readers.h"
#include "formats/text/columns.h"
#include "formats/text/notes.h"

/* The first whose `sniff` agrees reads a file of no stated format. */
static const struct {
    const char *name;
    bool (*sniff)(const hw_input *input);
    hw_status (*read)(hw_loader *loader);
} formats[] = {
    {"json", hw_input_is_json, hw_read_json_graph},
    {"graphml", hw_input_is_xml, hw_read_xml_graph},
    {"gexf", hw_input_is_xml, hw_read_xml_graph},
    {"mtx", hw_input_is_matrix_market, hw_read_matrix_market},
    {"gml", hw_input_is_gml, hw_read_gml},
    {"pajek", hw_input_is_pajek, hw_read_pajek},
    {"gdf", hw_input_is_gdf, hw_read_gdf},
    {"edges", NULL, hw_read_edge_list},
};

enum {
    FORMAT_COUNT = sizeof formats / sizeof *formats
};

static size_t sniff(const hw_input *input) {
    size_t format = 0;
    while (formats[format].sniff && !formats[format].sniff(input))
        format++;
    return format;
}

bool hw_input_is_table(const hw_input *input) {
    return !formats[sniff(input)].sniff;
}

static hw_status refuse_format(hw_context *ctx, const char *name) {
    char allowed[160] = "auto";
    for (size_t format = 0; format < FORMAT_COUNT; format++) {
        size_t used = strlen(allowed);
        snprintf(allowed + used, sizeof allowed - used, "%s%s",
                 format + 1 < FORMAT_COUNT ? ", " : " or ", formats[format].name);
    }
    return hw_option_refuse(ctx, "format", name, allowed);
}

/* Leaves `*format` at FORMAT_COUNT for one to be sniffed. */
static hw_status take_options(hw_loader *loader, size_t *format) {
    static const char *const marks[] = {"auto", "point", ".", "comma", ",", NULL};
    static const char mark_of_choice[] = {0, '.', '.', ',', ','};
    const hw_read_options *options = loader->options;
    const char *name = options->format ? options->format : "auto";
    for (*format = 0; *format < FORMAT_COUNT && strcmp(formats[*format].name, name) != 0;)
        ++*format;
    if (*format == FORMAT_COUNT && strcmp(name, "auto") != 0)
        return refuse_format(loader->ctx, name);
    name = options->direction ? options->direction : "auto";
    int choice = hw_text_choice(hw_text_of(name), hw_direction_names);
    if (choice < 0)
        return hw_option_refuse(loader->ctx, "direction", name, "forward, reverse or both");
    loader->direction = (hw_direction)choice;
    name = options->decimal ? options->decimal : "auto";
    choice = hw_text_choice(hw_text_of(name), marks);
    if (choice < 0)
        return hw_option_refuse(loader->ctx, "decimal", name, "point or comma");
    loader->decimal_mark = mark_of_choice[choice];
    HW_TRY(hw_option_flag(loader->ctx, "merge_ids", options->merge_ids, &loader->merges_ids));
    loader->label = options->label && strcmp(options->label, "none") != 0 ? options->label : NULL;
    loader->reads_weights = !options->weight || strcmp(options->weight, "none") != 0;
    loader->weight = loader->reads_weights ? options->weight : NULL;
    return hw_loader_weighting(loader, hw_text_of(options->weights ? options->weights : "auto"));
}

static hw_status load(hw_loader *loader, hw_source source, hw_graph **graph) {
    const hw_read_options *options = loader->options;
    hw_input *input = &loader->input;
    size_t format;
    HW_TRY(take_options(loader, &format));
    HW_TRY(hw_input_open(loader->ctx, source, options, &loader->warnings, input));
    if (input->finished && !hw_text_trim(hw_input_window(input)).length)
        return hw_fail(loader->ctx, HW_ERR_UNPROCESSABLE, "empty_graph",
                       "The file is empty. Send it as the body, as curl -T FILE does.");
    if (format == FORMAT_COUNT) {
        HW_TRY(hw_refuse_other_graphs(input));
        format = sniff(input);
    }
    if (formats[format].sniff && (options->skip_rows || options->delimiter || options->header))
        hw_warn(&loader->warnings, "parameters_ignored",
                "skip_rows, delimiter and header are for edge lists, and this is not one. If it "
                "is, set format=edges.");
    if (formats[format].sniff && !loader->decimal_mark)
        loader->decimal_mark = '.';
    hw_note_format(options, formats[format].name);
    hw_status status = formats[format].read(loader);
    if (status != HW_OK && !loader->has_enough)
        return hw_input_blame_sheet(input, status);
    return hw_loader_finish(loader, graph);
}

hw_status hw_graph_read(hw_context *ctx, hw_source source, const hw_read_options *options,
                        hw_graph **graph) {
    hw_loader *loader = hw_alloc_zero(ctx, 1, sizeof *loader);
    if (!loader)
        return HW_ERR_MEMORY;
    loader->ctx = ctx;
    loader->options = options;
    loader->builder = hw_builder_create(ctx);
    hw_status status = loader->builder ? load(loader, source, graph) : HW_ERR_MEMORY;
    hw_input_close(&loader->input);
    hw_builder_destroy(loader->builder);
    hw_ids_clear(&loader->spellings);
    hw_ids_clear(&loader->labels);
    hw_free(loader->labelled);
    hw_free(loader);
    return status;
}

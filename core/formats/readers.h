/* One reader a format. Each takes the loader's input from its start to its end. */
#ifndef HW_FORMATS_READERS_H
#define HW_FORMATS_READERS_H

#include "formats/loader.h"
#include "formats/text/table.h"

hw_status hw_read_edge_list(hw_loader *loader);
hw_status hw_read_json_graph(hw_loader *loader);
hw_status hw_read_matrix_market(hw_loader *loader);
hw_status hw_read_gml(hw_loader *loader);
hw_status hw_read_pajek(hw_loader *loader);
hw_status hw_read_gdf(hw_loader *loader);
/* An export of posts: an opened table, or JSON if that is NULL. */
hw_status hw_read_reshares(hw_loader *loader, hw_table *table);
/* GraphML or GEXF, as the root element says. */
hw_status hw_read_xml_graph(hw_loader *loader);

/* Whether the window starts as that format does. */
bool hw_input_is_matrix_market(const hw_input *input);
bool hw_input_is_gml(const hw_input *input);
bool hw_input_is_pajek(const hw_input *input);
bool hw_input_is_gdf(const hw_input *input);
bool hw_input_is_xml(const hw_input *input);
/* Whether it starts as none of them does. */
bool hw_input_is_table(const hw_input *input);
/* Fails with `unsupported_format` if it starts as a graph in a text format that is not read. */
hw_status hw_refuse_other_graphs(const hw_input *input);

#endif

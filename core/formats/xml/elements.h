/* What the GraphML and GEXF readers share: expat's events, and the node or edge being read. */
#ifndef HW_FORMATS_XML_ELEMENTS_H
#define HW_FORMATS_XML_ELEMENTS_H

#include "formats/loader.h"
#include "formats/xml/parser.h"

typedef struct hw_xml hw_xml;

/* The events of one format. `attributes` alternates names and values, and ends in NULL. */
typedef struct hw_xml_dialect {
    const char *root;
    hw_status (*open)(hw_xml *xml, const char *name, const char **attributes);
    hw_status (*close)(hw_xml *xml, const char *name);
} hw_xml_dialect;

extern const hw_xml_dialect hw_graphml, hw_gexf;

/* A declared attribute that is of use. Its `key` is empty while there is none. */
typedef struct hw_xml_key {
    hw_buffer key, name;
    int rank;
} hw_xml_key;

struct hw_xml {
    hw_loader *loader;
    uint32_t depth; /* of the element that opens or closes; the root's is 1 */
    /* By depth, and inherited from the element above. */
    bool undirected[HW_MAX_NESTING + 1];
    uint32_t node[HW_MAX_NESTING + 1];

    hw_xml_key weight, label;
    hw_xml_key graphics;     /* of yEd's nodes, among which is the label that it shows */
    uint32_t graphics_depth; /* 0 outside them */
    bool has_shown_label;
    double default_weight;
    bool declaring_edges, declaring_weight;
    uint32_t edge_depth; /* 0 outside an edge */
    hw_file_edge edge;
    hw_buffer ends;

    /* A dialect sets this to the depth of an element to hear nothing more until it closes. If it
     * sets `keeping` too, `text` then has the element's text. */
    uint32_t quiet_depth;
    bool keeping;
    hw_buffer text;

    /* private */
    XML_Parser parser;
    const hw_xml_dialect *dialect;
    hw_name prefix;
    uint64_t lines_before;
    uint32_t graphs;
    hw_status status;
};

uint64_t hw_xml_line(const hw_xml *xml);
/* Fails with `invalid_xml` at the current line. */
hw_status hw_xml_broken(const hw_xml *xml, const char *cause);

hw_text hw_xml_text(const hw_buffer *buffer);
/* Notes a declared attribute of edges, or of nodes, if it is the best yet for a weight or label. */
hw_status hw_xml_declare(hw_xml *xml, bool of_edges, hw_text key, hw_text name, int rank);
bool hw_xml_is_key(const hw_xml_key *declared, hw_text key);
hw_status hw_xml_open_graph(hw_xml *xml, hw_text direction);
hw_status hw_xml_open_node(hw_xml *xml, const char **attributes);
hw_status hw_xml_open_edge(hw_xml *xml, const char **attributes, hw_text direction);
/* Adds the open edge, if it is the element that closes. */
hw_status hw_xml_close_edge(hw_xml *xml);

#endif

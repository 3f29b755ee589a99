#include "formats/xml/elements.h"

#include <inttypes.h>
#include <string.h>

uint64_t hw_xml_line(const hw_xml *xml) {
    return xml->lines_before + XML_GetCurrentLineNumber(xml->parser);
}

hw_status hw_xml_broken(const hw_xml *xml, const char *cause) {
    uint64_t line = hw_xml_line(xml);
    return hw_fail_line(xml->loader->ctx, HW_ERR_INVALID, "invalid_xml", line,
                        "The XML cannot be read on line %" PRIu64 ": %s. Correct it there, or "
                        "export the graph again and check that all of it is sent.",
                        line, cause);
}

hw_text hw_xml_text(const hw_buffer *buffer) {
    return hw_text_trim((hw_text){buffer->length ? buffer->data : "", buffer->length});
}

hw_status hw_xml_declare(hw_xml *xml, bool of_edges, hw_text key, hw_text name, int rank) {
    hw_xml_key *best = of_edges ? &xml->weight : &xml->label;
    if (rank < 0 || (best->key.length && best->rank <= rank))
        return HW_OK;
    xml->declaring_weight |= of_edges;
    best->rank = rank;
    best->key.length = best->name.length = 0;
    hw_buffer_append(&best->key, key.data, key.length);
    hw_buffer_append(&best->name, name.data, name.length);
    return best->key.failed || best->name.failed ? HW_ERR_MEMORY : HW_OK;
}

bool hw_xml_is_key(const hw_xml_key *declared, hw_text key) {
    return key.length && !hw_text_compare((hw_text){declared->key.data, declared->key.length}, key);
}

/* Sets `*undirected` from a word such as "directed" or "false", unless that is empty. */
static hw_status read_direction(const hw_xml *xml, hw_text word, bool *undirected) {
    if (!word.length)
        return HW_OK;
    int rank = hw_name_rank(word, "directed true 1 undirected false 0 mutual");
    *undirected = rank > 2;
    return rank < 0 ? hw_xml_broken(xml, "an edge type must be directed or undirected") : HW_OK;
}

hw_status hw_xml_open_graph(hw_xml *xml, hw_text direction) {
    if (xml->depth == 2 && xml->graphs++)
        hw_warn(&xml->loader->warnings, "graphs_merged",
                "The file holds several graphs, which were read as one.");
    xml->node[xml->depth] = HW_NO_NODE;
    /* Gephi writes "mixed" when each edge has its own type. */
    return hw_text_is(direction, "mixed")
               ? HW_OK
               : read_direction(xml, direction, &xml->undirected[xml->depth]);
}

hw_status hw_xml_open_node(hw_xml *xml, const char **attributes) {
    return hw_loader_node(xml->loader, hw_xml_attribute(attributes, "id"), hw_xml_line(xml),
                          &xml->node[xml->depth]);
}

hw_status hw_xml_open_edge(hw_xml *xml, const char **attributes, hw_text direction) {
    const hw_read_options *options = xml->loader->options;
    hw_text source = hw_xml_attribute(attributes, options->source ? options->source : "source");
    hw_text target = hw_xml_attribute(attributes, options->target ? options->target : "target");
    if (xml->edge_depth)
        return hw_xml_broken(xml, "an edge lies within another");
    if (!source.length || !target.length)
        return hw_fail_line(xml->loader->ctx, HW_ERR_UNPROCESSABLE, "invalid_edge",
                            hw_xml_line(xml),
                            "An edge has no %s attribute. Fill it in, or remove the edge.",
                            source.length ? "target" : "source");
    xml->ends.length = 0;
    hw_buffer_append(&xml->ends, source.data, source.length);
    hw_buffer_append(&xml->ends, target.data, target.length);
    if (xml->ends.failed)
        return HW_ERR_MEMORY;
    xml->edge_depth = xml->depth;
    xml->node[xml->depth] = HW_NO_NODE;
    xml->edge = (hw_file_edge){
        {{xml->ends.data, source.length}, {xml->ends.data + source.length, target.length}},
        xml->default_weight,
        xml->undirected[xml->depth],
        hw_xml_line(xml)};
    return read_direction(xml, direction, &xml->edge.undirected);
}

hw_status hw_xml_close_edge(hw_xml *xml) {
    if (xml->depth != xml->edge_depth)
        return HW_OK;
    xml->edge_depth = 0;
    return hw_loader_edge(xml->loader, &xml->edge);
}

/* GEXF: edges are undirected and weigh 1 unless the file says otherwise. A declared attribute takes
 * the place of the built-in weight only if it is called "weight" or the user names it. */
#include <math.h>
#include <string.h>

#include "formats/xml/elements.h"

static hw_status declare_attribute(hw_xml *xml, const char **attributes) {
    hw_loader *loader = xml->loader;
    hw_text key = hw_xml_attribute(attributes, "id"), name = hw_xml_attribute(attributes, "title");
    xml->declaring_weight = false;
    if (!xml->declaring_edges)
        return hw_xml_declare(xml, false, key, name,
                              loader->options->label && hw_loader_wants_label(loader, name) ? 0
                                                                                            : -1);
    if (hw_name_rank(hw_xml_attribute(attributes, "type"), "integer long float double") >= 0 &&
        hw_name_may_be_weight(name))
        loader->unused_number = hw_name_of(name);
    int rank = hw_loader_weight_rank(loader, name);
    return hw_xml_declare(xml, true, key, name, loader->weight || rank == 0 ? rank : -1);
}

static hw_status open_edge(hw_xml *xml, const char **attributes) {
    hw_loader *loader = xml->loader;
    HW_TRY(hw_xml_open_edge(xml, attributes, hw_xml_attribute(attributes, "type")));
    if (loader->weight && !hw_name_matches(hw_text_of("weight"), loader->weight))
        return HW_OK;
    hw_text weight = hw_xml_attribute(attributes, "weight");
    if (!weight.length && !isnan(xml->default_weight))
        return HW_OK;
    return hw_loader_weight(loader, weight.length ? weight : hw_text_of("1"), xml->edge.line,
                            &xml->edge.weight);
}

static hw_status take_value(hw_xml *xml, const char **attributes) {
    hw_text key = hw_xml_attribute(attributes, "for"),
            value = hw_xml_attribute(attributes, "value");
    key = key.length ? key : hw_xml_attribute(attributes, "id"); /* before version 1.1 */
    if (xml->node[xml->depth] != HW_NO_NODE && hw_xml_is_key(&xml->label, key))
        return hw_loader_label(xml->loader, xml->node[xml->depth], hw_xml_text(&xml->label.name),
                               value, hw_xml_line(xml));
    bool built_in = !xml->loader->weight && hw_text_is(key, "weight");
    if (!xml->edge_depth || !(built_in || hw_xml_is_key(&xml->weight, key)))
        return HW_OK;
    if (hw_xml_attribute(attributes, "start").length ||
        hw_xml_attribute(attributes, "end").length ||
        hw_xml_attribute(attributes, "timestamp").length)
        hw_warn(&xml->loader->warnings, "dynamic_weights",
                "The weights change over time. Each edge got the last that is listed for it.");
    return hw_loader_weight(xml->loader, value, hw_xml_line(xml), &xml->edge.weight);
}

static hw_status open_element(hw_xml *xml, const char *name, const char **attributes) {
    if (strcmp(name, "edge") == 0)
        return open_edge(xml, attributes);
    if (strcmp(name, "attvalue") == 0)
        return take_value(xml, attributes);
    if (strcmp(name, "node") == 0) {
        hw_text label = hw_text_of("label");
        HW_TRY(hw_xml_open_node(xml, attributes));
        return hw_loader_wants_label(xml->loader, label)
                   ? hw_loader_label(xml->loader, xml->node[xml->depth], label,
                                     hw_xml_attribute(attributes, "label"), hw_xml_line(xml))
                   : HW_OK;
    }
    if (strcmp(name, "graph") == 0) {
        hw_text type = hw_xml_attribute(attributes, "defaultedgetype");
        return hw_xml_open_graph(xml, type.length ? type : hw_text_of("undirected"));
    }
    if (strcmp(name, "attribute") == 0)
        return declare_attribute(xml, attributes);
    if (strcmp(name, "attributes") == 0)
        xml->declaring_edges = hw_text_is(hw_xml_attribute(attributes, "class"), "edge");
    if (strcmp(name, "default") == 0) {
        xml->quiet_depth = xml->depth;
        xml->keeping = xml->declaring_weight;
    }
    return HW_OK;
}

static hw_status close_element(hw_xml *xml, const char *name) {
    (void)name;
    return xml->keeping ? hw_loader_weight(xml->loader, hw_xml_text(&xml->text), hw_xml_line(xml),
                                           &xml->default_weight)
                        : hw_xml_close_edge(xml);
}

const hw_xml_dialect hw_gexf = {"gexf", open_element, close_element};

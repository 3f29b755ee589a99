/* GraphML: attributes are declared by <key> and given by <data>. Nested graphs are flattened. */
#include <math.h>
#include <string.h>

#include "formats/text/signature.h"
#include "formats/xml/elements.h"

/* yEd numbers its nodes n0, n1 and so on, and its users never see those ids. */
static hw_status declare_graphics(hw_xml *xml, hw_text key) {
    const char *chosen = xml->loader->options->label;
    if (chosen && (!hw_name_matches(hw_text_of("label"), chosen) || xml->label.key.length))
        return HW_OK;
    hw_loader_assume_labels(xml->loader);
    xml->graphics.key.length = 0;
    hw_buffer_append(&xml->graphics.key, key.data, key.length);
    return xml->graphics.key.failed ? HW_ERR_MEMORY : HW_OK;
}

static hw_status declare_key(hw_xml *xml, const char **attributes) {
    hw_loader *loader = xml->loader;
    hw_text key = hw_xml_attribute(attributes, "id"), owner = hw_xml_attribute(attributes, "for");
    hw_text name = hw_xml_attribute(attributes, "attr.name");
    bool for_all = !owner.length || hw_text_is(owner, "all");
    name = name.length ? name : key;
    xml->declaring_weight = false;
    if ((for_all || hw_text_is(owner, "node")) && hw_loader_wants_label(loader, name))
        HW_TRY(hw_xml_declare(xml, false, key, name, 0));
    if (hw_text_is(hw_xml_attribute(attributes, "yfiles.type"), "nodegraphics"))
        return declare_graphics(xml, key);
    if (!for_all && !hw_text_is(owner, "edge"))
        return HW_OK;
    if (hw_text_is(key, "E-Relationship") && !loader->edges)
        hw_loader_imply(loader, HW_DIRECTION_REVERSE,
                        "NodeXL's edges start at the account that follows or reshares");
    if (hw_name_rank(hw_xml_attribute(attributes, "attr.type"), "int long float double") >= 0 &&
        hw_name_may_be_weight(name))
        loader->unused_number = hw_name_of(name);
    bool chosen = loader->weight && hw_text_is(key, loader->weight);
    HW_TRY(hw_xml_declare(xml, true, key, name, chosen ? 2 : hw_loader_weight_rank(loader, name)));
    if (xml->declaring_weight)
        xml->default_weight = NAN;
    return HW_OK;
}

static hw_status open_data(hw_xml *xml, hw_text key) {
    bool of_node = xml->node[xml->depth] != HW_NO_NODE;
    if (of_node && hw_xml_is_key(&xml->graphics, key)) {
        xml->graphics_depth = xml->depth;
        xml->has_shown_label = false;
        return HW_OK;
    }
    xml->quiet_depth = xml->depth;
    if (!xml->edge_depth || xml->edge_depth != xml->depth - 1) {
        xml->keeping = of_node && hw_xml_is_key(&xml->label, key) && !xml->graphics.key.length;
        return HW_OK;
    }
    if (!xml->weight.key.length) /* files written by hand leave the key undeclared */
        HW_TRY(hw_xml_declare(xml, true, key, key, hw_loader_weight_rank(xml->loader, key)));
    xml->keeping = hw_xml_is_key(&xml->weight, key);
    return HW_OK;
}

static hw_status open_element(hw_xml *xml, const char *name, const char **attributes) {
    if (xml->graphics_depth) {
        xml->keeping = !xml->has_shown_label && strcmp(hw_xml_unprefixed(name), "NodeLabel") == 0;
        xml->quiet_depth = xml->keeping ? xml->depth : 0;
        return HW_OK;
    }
    if (strcmp(name, "data") == 0)
        return open_data(xml, hw_xml_attribute(attributes, "key"));
    if (strcmp(name, "edge") == 0) {
        HW_TRY(hw_xml_open_edge(xml, attributes, hw_xml_attribute(attributes, "directed")));
        hw_text weight = hw_xml_attribute(attributes, "weight");
        return weight.length && !xml->loader->weight
                   ? hw_loader_weight(xml->loader, weight, xml->edge.line, &xml->edge.weight)
                   : HW_OK;
    }
    if (strcmp(name, "node") == 0)
        return hw_xml_open_node(xml, attributes);
    if (strcmp(name, "graph") == 0)
        return hw_xml_open_graph(xml, hw_xml_attribute(attributes, "edgedefault"));
    if (strcmp(name, "key") == 0)
        return declare_key(xml, attributes);
    if (strcmp(name, "hyperedge") == 0)
        return hw_signature_refuse(xml->loader->ctx, "GraphML with hyperedges",
                                   "Export it with edges between pairs of nodes.");
    xml->quiet_depth = xml->depth;
    xml->keeping = xml->declaring_weight && strcmp(name, "default") == 0;
    return HW_OK;
}

static hw_status close_element(hw_xml *xml, const char *name) {
    if (xml->depth == xml->graphics_depth)
        xml->graphics_depth = 0;
    if (!xml->keeping)
        return hw_xml_close_edge(xml);
    hw_text text = hw_xml_text(&xml->text);
    xml->has_shown_label = text.length > 0;
    uint32_t node = xml->node[xml->depth];
    if (strcmp(name, "default") == 0)
        return hw_loader_weight(xml->loader, text, hw_xml_line(xml), &xml->default_weight);
    if (node != HW_NO_NODE)
        return hw_loader_label(xml->loader, node, hw_xml_text(&xml->label.name), text,
                               hw_xml_line(xml));
    return text.length ? hw_loader_weight(xml->loader, text, hw_xml_line(xml), &xml->edge.weight)
                       : HW_OK;
}

const hw_xml_dialect hw_graphml = {"graphml", open_element, close_element};

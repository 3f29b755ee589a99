/* Gephi and igraph number their nodes and keep the names in an attribute. The ids stand unless the
 * user asks for the names, which must then tell the nodes apart. In GML, Pajek and yEd's files the
 * labels are taken unasked, if they can be. */
#include "formats/loader.h"
#include "graph/checks.h"
#include "graph/spelling.h"

void hw_loader_assume_labels(hw_loader *loader) {
    if (loader->options->label)
        return;
    loader->label = "label";
    loader->label_assumed = true;
}

bool hw_loader_wants_label(const hw_loader *loader, hw_text name) {
    const char *chosen = loader->options->label;
    return chosen ? hw_name_matches(name, chosen)
                  : hw_name_rank(name, "label name screenname username") >= 0;
}

static hw_status repeated(hw_loader *loader, hw_text label, uint64_t line) {
    if (loader->label_assumed) {
        loader->labels_repeat = true;
        hw_warn(&loader->warnings, "labels_ignored",
                "Nodes go by their ids, since two have the label \"%.*s\". Make the labels differ "
                "to use them.",
                HW_QUOTE(label));
        return HW_OK;
    }
    return hw_fail_line(loader->ctx, HW_ERR_UNPROCESSABLE, "duplicate_node", line,
                        "Two nodes would be called \"%.*s\". Make their labels differ, or leave "
                        "label= out.",
                        HW_QUOTE(label));
}

hw_status hw_loader_label(hw_loader *loader, uint32_t node, hw_text name, hw_text value,
                          uint64_t line) {
    hw_text id = hw_ids_text(hw_builder_ids(loader->builder), node);
    if (!value.length || loader->labels_repeat || hw_id_is_placeholder(value))
        return HW_OK;
    if (!loader->label) {
        if (hw_text_compare(id, value) && !loader->options->label)
            hw_warn(&loader->warnings, "labels_ignored",
                    "Nodes go by their ids, such as \"%.*s\", not by names such as \"%.*s\". Set "
                    "label=%.*s to use the names.",
                    HW_QUOTE(id), HW_QUOTE(value), HW_QUOTE(name));
        return HW_OK;
    }
    uint32_t known = loader->labels.count, label;
    HW_TRY(hw_id_check(loader->ctx, value, line));
    HW_TRY(hw_reserve(loader->ctx, &loader->labelled, &loader->labelled_capacity, (size_t)known + 1,
                      sizeof *loader->labelled));
    HW_TRY(hw_ids_add(loader->ctx, &loader->labels, value, &label));
    if (label < known && loader->labelled[label] != node)
        return repeated(loader, value, line);
    loader->labelled[label] = node;
    return HW_OK;
}

/* `map` comes with each node's label, counted from 1, and leaves with its new number. */
static hw_status name_nodes(hw_loader *loader, uint32_t *map, hw_ids *names) {
    const hw_ids *ids = hw_builder_ids(loader->builder);
    for (uint32_t node = 0; node < ids->count; node++) {
        hw_text name =
            map[node] ? hw_ids_text(&loader->labels, map[node] - 1) : hw_ids_text(ids, node);
        HW_TRY(hw_ids_add(loader->ctx, names, name, &map[node]));
        if (map[node] != node)
            return repeated(loader, name, 0);
    }
    return HW_OK;
}

static void tell_assumed(hw_loader *loader) {
    for (uint32_t label = 0; label < loader->labels.count; label++) {
        hw_text id = hw_ids_text(hw_builder_ids(loader->builder), loader->labelled[label]);
        if (hw_text_compare(id, hw_ids_text(&loader->labels, label)) == 0)
            continue;
        hw_warn(&loader->warnings, "labels_used",
                "Nodes go by their labels, such as \"%.*s\", not by ids such as \"%.*s\". Set "
                "label=none to use the ids.",
                HW_QUOTE(hw_ids_text(&loader->labels, label)), HW_QUOTE(id));
        return;
    }
}

hw_status hw_loader_apply_labels(hw_loader *loader) {
    if (!loader->label || loader->labels_repeat || (loader->label_assumed && !loader->labels.count))
        return HW_OK;
    if (!loader->labels.count)
        return hw_fail_field(loader->ctx, HW_ERR_UNPROCESSABLE, "unknown_column", "label",
                             "No node has an attribute called \"%.80s\". Check the name, or leave "
                             "label= out.",
                             loader->options->label);
    uint32_t *map = hw_alloc_zero(loader->ctx, hw_builder_ids(loader->builder)->count, sizeof *map);
    if (!map)
        return HW_ERR_MEMORY;
    for (uint32_t label = 0; label < loader->labels.count; label++)
        map[loader->labelled[label]] = label + 1;
    hw_ids names = {0};
    hw_status status = name_nodes(loader, map, &names);
    if (status == HW_OK && !loader->labels_repeat) {
        if (loader->label_assumed)
            tell_assumed(loader);
        if (loader->merges_ids)
            hw_warn(&loader->warnings, "parameters_ignored",
                    "merge_ids merges ids, not labels. To merge these, export the graph as an edge "
                    "list of names.");
        hw_loader_rename(loader, &names, map);
    }
    hw_ids_clear(&names);
    hw_free(map);
    return status;
}

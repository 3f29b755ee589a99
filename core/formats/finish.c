/* The end of loading: the graph is built, and its warnings tell what was assumed on the way. */
#include "formats/damaged_ids.h"
#include "formats/loader.h"
#include "formats/text/notes.h"

/* One of the file's own edges in words lets a reader see at once if all of them run backwards. */
static void tell_direction(hw_loader *loader, const hw_graph *graph) {
    const char *cause = loader->direction_cause;
    bool by_default = !cause && loader->direction == HW_DIRECTION_AUTO;
    if (!loader->example_count || graph->direction == HW_DIRECTION_BOTH ||
        !(by_default || (cause && *cause)))
        return;
    hw_text from = hw_ids_text(&graph->ids, loader->examples[0][0]);
    hw_text to = hw_ids_text(&graph->ids, loader->examples[0][1]);
    if (by_default)
        hw_warn(&loader->warnings, "direction_assumed",
                "The file does not say which way its edges run, so messages pass from \"%.*s\" to "
                "\"%.*s\", and so on. If a row means that the first follows or reshares the "
                "second, set direction=reverse; if not, direction=forward ends this warning.",
                HW_QUOTE(from), HW_QUOTE(to));
    else
        hw_warn(&loader->warnings, "direction_assumed",
                "The file was read with direction=%s, because %s: messages pass from \"%.*s\" to "
                "\"%.*s\", and so on. Set direction= to choose otherwise.",
                hw_direction_names[graph->direction], cause, HW_QUOTE(from), HW_QUOTE(to));
}

static hw_direction settle_direction(hw_loader *loader) {
    bool stated = loader->direction != HW_DIRECTION_AUTO && !loader->direction_cause;
    if (!stated && loader->edges && loader->undirected == loader->edges)
        return HW_DIRECTION_BOTH;
    if (loader->direction == HW_DIRECTION_AUTO)
        return HW_DIRECTION_FORWARD;
    if (loader->undirected && loader->direction != HW_DIRECTION_BOTH && stated)
        hw_warn(&loader->warnings, "direction_overridden",
                "The file marks edges as undirected, but they were read one way only, as "
                "direction=%s. Set direction=both to have both ways.",
                hw_direction_names[loader->direction]);
    return loader->direction;
}

hw_status hw_loader_finish(hw_loader *loader, hw_graph **graph) {
    HW_TRY(hw_loader_flush(loader));
    HW_TRY(hw_loader_check_weights(loader));
    HW_TRY(hw_loader_apply_labels(loader));
    const hw_ids *ids = hw_builder_ids(loader->builder);
    hw_id_audit audit = {0};
    for (uint32_t node = 0; node < ids->count; node++)
        hw_id_audit_note(&audit, hw_ids_text(ids, node));
    hw_id_audit_tell(&audit, &loader->warnings);
    hw_direction direction = settle_direction(loader);
    HW_TRY(hw_builder_finish(loader->ctx, loader->builder, loader->weighting, loader->constant,
                             graph));
    (*graph)->direction = direction;
    tell_direction(loader, *graph);
    for (size_t i = 0; i < loader->example_count; i++)
        hw_note_edge(loader->options, hw_ids_text(&(*graph)->ids, loader->examples[i][0]),
                     hw_ids_text(&(*graph)->ids, loader->examples[i][1]));
    if (!loader->merges_ids)
        hw_ids_warn_similar(&(*graph)->ids, &loader->warnings);
    hw_warn_all(&loader->warnings, &(*graph)->warnings);
    (*graph)->warnings = loader->warnings;
    return HW_OK;
}

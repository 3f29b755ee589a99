/* expat, fed from the decoded window. It is given no way to fetch anything, and a document that
 * declares an entity is refused, so none can expand. */
#include "formats/xml/elements.h"

#include <math.h>
#include <string.h>

#include "formats/readers.h"
#include "formats/text/notes.h"
#include "formats/text/signature.h"

/* An id may be in angle brackets too, as e-mail addresses and RDF's are. */
bool hw_input_is_xml(const hw_input *input) {
    hw_text text = hw_text_after_comments(hw_input_window(input));
    if (!hw_text_starts(text, "<"))
        return false;
    return hw_text_starts(text, "<?") || hw_text_starts(text, "<!") ||
           hw_text_starts(text, "<graphml") || hw_text_starts(text, "<gexf") ||
           (text.data[text.length - 1] == '>' && memmem(text.data, text.length, "</", 2)) ||
           memmem(text.data, text.length < 200 ? text.length : 200, " xmlns", 6);
}

static hw_status too_long(const hw_xml *xml) {
    return hw_fail_line(xml->loader->ctx, HW_ERR_TOO_LARGE, "line_too_long", hw_xml_line(xml),
                        "A tag, comment or value is longer than the limit of %d bytes. Shorten it.",
                        HW_MAX_LINE_BYTES);
}

static hw_status open_root(hw_xml *xml, const char *name) {
    static const hw_xml_dialect *const dialects[] = {&hw_graphml, &hw_gexf};
    const char *colon = strchr(name, ':'), *format = xml->loader->options->format;
    if (colon && colon + 1 - name < HW_NAME_BYTES) {
        memcpy(xml->prefix.text, name, (size_t)(colon + 1 - name));
        name = colon + 1;
    }
    for (size_t i = 0; i < 2; i++)
        if (strcmp(name, dialects[i]->root) == 0)
            xml->dialect = dialects[i];
    if (!xml->dialect)
        return hw_signature_refuse(xml->loader->ctx,
                                   hw_name_matches(hw_text_of(name), "html")
                                       ? "a web page (HTML)"
                                       : "XML other than GraphML and GEXF",
                                   "Export the graph as GraphML, GEXF or CSV, and send that.");
    hw_note_format(xml->loader->options, xml->dialect->root);
    if (format && strcmp(format, "auto") != 0 && strcmp(format, name) != 0)
        return hw_fail_field(xml->loader->ctx, HW_ERR_INVALID, "invalid_parameter", "format",
                             "The file is %s, not %s. Leave format= out.", name, format);
    return HW_OK;
}

static const char *local_name(const hw_xml *xml, const char *name) {
    size_t length = xml->prefix.text[0] ? strlen(xml->prefix.text) : 0;
    return length && strncmp(name, xml->prefix.text, length) == 0 ? name + length : name;
}

static hw_status open_element(hw_xml *xml, const char *name, const char **attributes) {
    if (xml->depth == HW_MAX_NESTING)
        return hw_fail_line(
            xml->loader->ctx, HW_ERR_TOO_LARGE, "nesting_too_deep", hw_xml_line(xml),
            "The XML is nested deeper than the limit of %d levels. Flatten it.", HW_MAX_NESTING);
    uint32_t depth = ++xml->depth;
    xml->undirected[depth] = xml->undirected[depth - 1];
    xml->node[depth] = xml->node[depth - 1];
    if (depth == 1)
        return open_root(xml, name);
    return xml->quiet_depth ? HW_OK : xml->dialect->open(xml, local_name(xml, name), attributes);
}

/* expat may report a little more after it is stopped, so each handler looks at the status first. */
static void settle(hw_xml *xml, hw_status status) {
    xml->status = status;
    if (status != HW_OK)
        XML_StopParser(xml->parser, XML_FALSE);
}

static void on_open(void *state, const char *name, const char **attributes) {
    hw_xml *xml = state;
    if (xml->status == HW_OK)
        settle(xml, open_element(xml, name, attributes));
}

static void on_close(void *state, const char *name) {
    hw_xml *xml = state;
    if (xml->status != HW_OK)
        return;
    if (!xml->quiet_depth || xml->quiet_depth == xml->depth) {
        settle(xml, xml->dialect->close(xml, local_name(xml, name)));
        xml->quiet_depth = 0;
        xml->keeping = false;
        xml->text.length = 0;
    }
    xml->depth--;
}

static void on_text(void *state, const char *text, int length) {
    hw_xml *xml = state;
    if (!xml->keeping || xml->status != HW_OK)
        return;
    hw_buffer_append(&xml->text, text, (size_t)length);
    if (xml->text.failed || xml->text.length > HW_MAX_LINE_BYTES)
        settle(xml, xml->text.failed ? HW_ERR_MEMORY : too_long(xml));
}

static void on_doctype(void *state, const char *name, const char *system, const char *public,
                       int has_subset) {
    (void)name, (void)system, (void)public;
    if (has_subset)
        settle(state, hw_xml_broken(state, "its DOCTYPE has declarations, such as entities, which "
                                           "are not allowed"));
}

static void on_skipped_entity(void *state, const char *name, int is_parameter) {
    (void)name, (void)is_parameter;
    if (((hw_xml *)state)->status == HW_OK)
        settle(state, hw_xml_broken(state, "external entities are not allowed"));
}

static hw_status parse(hw_xml *xml) {
    hw_input *input = &xml->loader->input;
    XML_SetUserData(xml->parser, xml);
    XML_SetElementHandler(xml->parser, on_open, on_close);
    XML_SetCharacterDataHandler(xml->parser, on_text);
    XML_SetStartDoctypeDeclHandler(xml->parser, on_doctype);
    XML_SetSkippedEntityHandler(xml->parser, on_skipped_entity);
    for (; input->at < input->end && strchr(" \t\n", *input->at); input->at++)
        xml->lines_before += *input->at == '\n';
    for (hw_expat_progress progress = {0};;) {
        hw_text window = hw_input_window(input);
        if (hw_expat_feed(input->ctx, xml->parser, window, input->finished) != XML_STATUS_OK) {
            enum XML_Error error = XML_GetErrorCode(xml->parser);
            if (xml->status != HW_OK || error == XML_ERROR_NO_MEMORY)
                return xml->status != HW_OK ? xml->status : HW_ERR_MEMORY;
            return hw_xml_broken(xml, XML_ErrorString(error));
        }
        if (input->finished)
            return HW_OK;
        if (hw_expat_is_stuck(xml->parser, &progress, window.length))
            return too_long(xml);
        input->at = input->end;
        input->line = hw_xml_line(xml);
        HW_TRY(hw_input_fill(input));
    }
}

hw_status hw_read_xml_graph(hw_loader *loader) {
    hw_xml xml = {.loader = loader, .node = {HW_NO_NODE}, .default_weight = NAN};
    hw_buffer *buffers[] = {&xml.weight.key,   &xml.weight.name, &xml.label.key, &xml.label.name,
                            &xml.graphics.key, &xml.ends,        &xml.text};
    for (size_t i = 0; i < sizeof buffers / sizeof(hw_buffer *); i++)
        buffers[i]->ctx = loader->ctx;
    xml.parser = hw_expat_create(loader->ctx, "UTF-8");
    hw_status status = xml.parser ? parse(&xml) : HW_ERR_MEMORY;
    XML_ParserFree(xml.parser);
    for (size_t i = 0; i < sizeof buffers / sizeof(hw_buffer *); i++)
        hw_free(buffers[i]->data);
    return status == HW_OK ? hw_loader_require_nodes(loader) : status;
}

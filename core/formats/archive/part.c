#include "formats/archive/part.h"

#include "formats/text/gunzip.h"
#include "formats/text/limits.h"

static hw_status too_long(hw_context *ctx) {
    return hw_fail(
        ctx, HW_ERR_TOO_LARGE, "line_too_long",
        "A cell or tag of the workbook is longer than the limit of %d bytes. Shorten it.",
        HW_MAX_LINE_BYTES);
}

/* expat may report a little more after it is stopped, so each handler looks at the status first. */
static void stop_on_failure(hw_xml_part *part, hw_status status) {
    part->status = status;
    if (status != HW_OK)
        XML_StopParser(part->parser, XML_FALSE);
}

static void on_open(void *state, const char *name, const char **attributes) {
    hw_xml_part *part = state;
    if (part->status != HW_OK)
        return;
    name = hw_xml_unprefixed(name);
    part->in_phonetics |= strcmp(name, "rPh") == 0;
    part->in_text = (name[0] == 't' || name[0] == 'v') && !name[1] && !part->in_phonetics;
    stop_on_failure(part, ++part->depth > HW_MAX_NESTING
                              ? hw_zip_damaged(part->ctx, "its XML is nested too deeply")
                              : part->handlers.open(part, name, attributes));
}

static void on_close(void *state, const char *name) {
    hw_xml_part *part = state;
    if (part->status != HW_OK)
        return;
    name = hw_xml_unprefixed(name);
    part->depth--;
    part->in_text = false;
    part->in_phonetics &= strcmp(name, "rPh") != 0;
    if (part->handlers.close)
        stop_on_failure(part, part->handlers.close(part, name));
}

static void on_text(void *state, const char *text, int length) {
    hw_xml_part *part = state;
    if (!part->in_text || part->status != HW_OK)
        return;
    hw_buffer_append(&part->text, text, (size_t)length);
    if (part->text.failed)
        stop_on_failure(part, HW_ERR_MEMORY);
    else if (part->text.length > HW_MAX_LINE_BYTES)
        stop_on_failure(part, too_long(part->ctx));
}

/* With no DOCTYPE there are no entities, to expand or to fetch. */
static void on_doctype(void *state, const char *name, const char *system, const char *public,
                       int has_subset) {
    hw_xml_part *part = state;
    (void)name, (void)system, (void)public, (void)has_subset;
    stop_on_failure(part, hw_zip_damaged(part->ctx, "its XML has a DOCTYPE"));
}

hw_status hw_xml_part_open(hw_context *ctx, hw_zip *zip, uint32_t file,
                           hw_xml_part_handlers handlers, void *state, hw_xml_part **part) {
    hw_xml_part *made = *part = hw_alloc_zero(ctx, 1, sizeof *made);
    if (!made)
        return HW_ERR_MEMORY;
    made->ctx = made->text.ctx = ctx;
    made->state = state;
    made->handlers = handlers;
    made->parser = hw_expat_create(ctx, NULL);
    if (!made->parser)
        return HW_ERR_MEMORY;
    XML_SetUserData(made->parser, made);
    XML_SetElementHandler(made->parser, on_open, on_close);
    XML_SetCharacterDataHandler(made->parser, on_text);
    XML_SetStartDoctypeDeclHandler(made->parser, on_doctype);
    return hw_zip_file(ctx, zip, file, &made->source);
}

void hw_xml_part_close(hw_xml_part *part) {
    if (!part)
        return;
    XML_ParserFree(part->parser);
    hw_free(part->text.data);
    hw_free(part);
}

void hw_xml_part_pause(hw_xml_part *part) {
    if (!part->paused)
        XML_StopParser(part->parser, XML_TRUE);
    part->paused = true;
}

hw_status hw_xml_part_step(hw_xml_part *part) {
    hw_context *ctx = part->ctx;
    bool resuming = part->paused;
    part->paused = false;
    if (!resuming)
        HW_TRY(hw_source_fill(ctx, part->source, part->chunk, sizeof part->chunk,
                              &part->chunk_length));
    bool last = part->chunk_length < sizeof part->chunk;
    enum XML_Status result =
        resuming
            ? hw_expat_resume(ctx, part->parser)
            : hw_expat_feed(ctx, part->parser, (hw_text){part->chunk, part->chunk_length}, last);
    HW_TRY(part->status);
    if (result == XML_STATUS_ERROR) {
        enum XML_Error error = XML_GetErrorCode(part->parser);
        return error == XML_ERROR_NO_MEMORY ? HW_ERR_MEMORY
                                            : hw_zip_damaged(ctx, XML_ErrorString(error));
    }
    part->paused = result == XML_STATUS_SUSPENDED;
    if (part->paused)
        return HW_OK;
    part->ended = last;
    return !last && hw_expat_is_stuck(part->parser, &part->progress, part->chunk_length)
               ? too_long(ctx)
               : HW_OK;
}

hw_status hw_xml_part_read(hw_context *ctx, hw_zip *zip, uint32_t file,
                           hw_xml_part_handlers handlers, void *state) {
    if (file == HW_NO_NODE)
        return HW_OK;
    hw_xml_part *part;
    hw_status status = hw_xml_part_open(ctx, zip, file, handlers, state, &part);
    while (status == HW_OK && !part->ended)
        status = hw_xml_part_step(part);
    hw_xml_part_close(part);
    return status;
}

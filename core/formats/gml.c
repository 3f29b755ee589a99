/* GML: nested lists of keys and values, as in graph [ node [ id 0 label "a" ] edge [ … ] ]. Its ids
 * only number the nodes, so they go by their labels. */
#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <string.h>

#include "formats/readers.h"
#include "formats/text/entities.h"
#include "formats/text/number.h"

typedef enum token_kind {
    END,
    OPEN,
    CLOSE,
    WORD, /* a key or a number */
    STRING
} token_kind;

/* A node or an edge. Its texts are copied, since a token lasts only until the next. */
typedef struct item {
    hw_buffer texts[2]; /* a node's id and label, or an edge's ends */
    int rank;           /* of the key that the label or weight came under */
    hw_file_edge edge;
} item;

typedef struct reader {
    hw_loader *loader;
    hw_input *input;
    token_kind kind;
    hw_text text;
    hw_name key;
    item item;
    bool direction_stated, undirected;
} reader;

static hw_status broken(const reader *from, const char *cause) {
    uint64_t line = from->input->line;
    return hw_fail_line(from->loader->ctx, HW_ERR_UNPROCESSABLE, "invalid_graph", line,
                        "The GML cannot be read on line %" PRIu64
                        ": %s. Correct it there, or export "
                        "the graph again and check that all of it is sent.",
                        line, cause);
}

static hw_status skip_space(hw_input *input) {
    for (hw_text comment;;) {
        if (input->at == input->end) {
            if (input->finished)
                return HW_OK;
            HW_TRY(hw_input_fill(input));
        } else if (*input->at == '#') {
            HW_TRY(hw_input_line(input, &comment));
        } else if (strchr(" \t\n", *input->at)) {
            input->line += *input->at == '\n';
            input->at++;
        } else {
            return HW_OK;
        }
    }
}

static hw_status take_string(reader *from) {
    hw_input *input = from->input;
    char *close;
    while (!(close = memchr(input->at + 1, '"', hw_input_window(input).length - 1))) {
        if (input->finished)
            return broken(from, "a quote is never closed");
        HW_TRY(hw_input_fill(input));
    }
    for (const char *at = input->at; at < close; at++)
        input->line += *at == '\n';
    from->kind = STRING;
    size_t length = hw_entities_decode(input->at + 1, (size_t)(close - input->at - 1));
    from->text = hw_text_trim((hw_text){input->at + 1, length});
    input->at = close + 1;
    return HW_OK;
}

static hw_status next_token(reader *from) {
    hw_input *input = from->input;
    HW_TRY(skip_space(input));
    from->kind = END;
    if (input->at == input->end)
        return HW_OK;
    if (*input->at == '"')
        return take_string(from);
    if (*input->at == '[' || *input->at == ']') {
        from->kind = *input->at++ == '[' ? OPEN : CLOSE;
        return HW_OK;
    }
    size_t length;
    while ((length = strcspn(input->at, " \t\n[]\"")) == hw_input_window(input).length &&
           !input->finished)
        HW_TRY(hw_input_fill(input));
    from->kind = WORD;
    from->text = hw_text_trim((hw_text){input->at, length});
    input->at += length;
    return HW_OK;
}

/* Moves to the value of the next key, or sets `*found` to false at a token of the kind `ending`. */
static hw_status next_pair(reader *from, token_kind ending, bool *found) {
    HW_TRY(next_token(from));
    *found = from->kind != ending;
    if (!*found)
        return HW_OK;
    if (from->kind != WORD)
        return broken(from, from->kind == END ? "a [ is never closed" : "a key should be here");
    from->key = hw_name_of(from->text);
    HW_TRY(next_token(from));
    return from->kind == END || from->kind == CLOSE ? broken(from, "a key has no value") : HW_OK;
}

static hw_status skip_value(reader *from) {
    for (uint64_t depth = from->kind == OPEN; depth;) {
        HW_TRY(next_token(from));
        if (from->kind == END)
            return broken(from, "a [ is never closed");
        depth += from->kind == OPEN;
        depth -= from->kind == CLOSE;
    }
    return HW_OK;
}

static bool key_is(const reader *from, const char *name) {
    return hw_name_matches(hw_text_of(from->key.text), name);
}

static hw_status hold(reader *from, size_t slot) {
    hw_buffer *held = &from->item.texts[slot];
    held->length = 0;
    hw_buffer_append(held, from->text.data, from->text.length);
    return held->failed ? HW_ERR_MEMORY : HW_OK;
}

static hw_text held(const reader *from, size_t slot) {
    const hw_buffer *buffer = &from->item.texts[slot];
    return buffer->length ? (hw_text){buffer->data, buffer->length} : hw_text_of("");
}

static hw_status take_node_value(reader *from) {
    hw_text key = hw_text_of(from->key.text);
    const char *chosen = from->loader->options->label;
    int rank = hw_name_rank(key, "label name");
    if (chosen)
        rank = key_is(from, chosen) ? 0 : -1;
    if (key_is(from, "id"))
        HW_TRY(hold(from, 0));
    if (rank < 0 || rank >= from->item.rank || !from->text.length)
        return HW_OK;
    from->item.rank = rank;
    return hold(from, 1);
}

static hw_status take_edge_value(reader *from) {
    hw_loader *loader = from->loader;
    const hw_read_options *options = loader->options;
    hw_text key = hw_text_of(from->key.text);
    if (key_is(from, options->source ? options->source : "source"))
        return hold(from, 0);
    if (key_is(from, options->target ? options->target : "target"))
        return hold(from, 1);
    if (key_is(from, "directed")) {
        from->item.edge.undirected = hw_text_is(from->text, "0");
        from->direction_stated = true;
        return HW_OK;
    }
    int rank = hw_loader_weight_rank(loader, key);
    bool number = hw_number_any(from->text);
    if (rank < 0 && number && hw_name_may_be_weight(key) && !key_is(from, "label"))
        loader->unused_number = from->key;
    if (rank < 0 || rank >= from->item.rank || (rank && !number))
        return HW_OK;
    from->item.rank = rank;
    return hw_loader_weight(loader, from->text, from->input->line, &from->item.edge.weight);
}

static hw_status read_item(reader *from, bool is_node) {
    hw_loader *loader = from->loader;
    hw_file_edge *edge = &from->item.edge;
    from->item.texts[0].length = from->item.texts[1].length = 0;
    from->item.rank = INT_MAX;
    *edge =
        (hw_file_edge){.weight = NAN, .undirected = from->undirected, .line = from->input->line};
    for (bool found;;) {
        HW_TRY(next_pair(from, CLOSE, &found));
        if (!found)
            break;
        if (from->kind == OPEN)
            HW_TRY(skip_value(from));
        else
            HW_TRY(is_node ? take_node_value(from) : take_edge_value(from));
    }
    edge->ends[0] = held(from, 0);
    edge->ends[1] = held(from, 1);
    if (!edge->ends[0].length || (!is_node && !edge->ends[1].length))
        return broken(from,
                      is_node ? "a node has no id" : "an edge lacks its source or its target");
    if (!is_node)
        return hw_loader_edge(loader, edge);
    uint32_t node;
    HW_TRY(hw_loader_node(loader, held(from, 0), edge->line, &node));
    return hw_loader_label(loader, node, hw_text_of("label"), held(from, 1), edge->line);
}

/* A graph is undirected unless it says otherwise, which it may do after its edges. */
static hw_status read_graph(reader *from) {
    hw_loader *loader = from->loader;
    for (bool found;;) {
        HW_TRY(next_pair(from, CLOSE, &found));
        if (!found)
            return from->direction_stated ? HW_OK : hw_loader_mirror(loader);
        if (from->kind == OPEN && (key_is(from, "node") || key_is(from, "edge"))) {
            HW_TRY(read_item(from, key_is(from, "node")));
        } else if (from->kind != OPEN && key_is(from, "directed")) {
            from->undirected = hw_name_rank(from->text, "0 false") >= 0;
            if (from->undirected && loader->edges && !from->direction_stated)
                HW_TRY(hw_loader_mirror(loader));
            from->direction_stated = true;
        } else {
            HW_TRY(skip_value(from));
        }
    }
}

static hw_status read_document(reader *from) {
    bool has_graph = false;
    for (bool found;;) {
        HW_TRY(next_pair(from, END, &found));
        if (!found)
            return hw_loader_require_nodes(from->loader);
        if (from->kind != OPEN || !key_is(from, "graph")) {
            HW_TRY(skip_value(from));
            continue;
        }
        if (has_graph)
            return broken(from, "a second graph starts here, and only one can be read");
        has_graph = true;
        HW_TRY(read_graph(from));
    }
}

hw_status hw_read_gml(hw_loader *loader) {
    reader from = {.loader = loader, .input = &loader->input};
    from.item.texts[0].ctx = from.item.texts[1].ctx = loader->ctx;
    hw_loader_assume_labels(loader);
    hw_status status = read_document(&from);
    hw_free(from.item.texts[0].data);
    hw_free(from.item.texts[1].data);
    return status;
}

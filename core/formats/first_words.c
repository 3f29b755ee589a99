/* Graph formats that are known by their first words. Taken for edge lists, those that are not read
 * would give nonsense. */
#include <string.h>
#include <strings.h>

#include "formats/readers.h"
#include "formats/text/signature.h"

/* A space in `opening` stands for any white space or none, a ~ for at least some, and a ? for a
 * name or nothing. */
static const struct {
    const char *opening, *what;
} others[] = {
    {"digraph ? {", "a Graphviz DOT file"},
    {"graph ? {", "a Graphviz DOT file"},
    {"strict~digraph", "a Graphviz DOT file"},
    {"strict~graph", "a Graphviz DOT file"},
    {"dl~n =", "a UCINET DL file"},
    {"dl~format =", "a UCINET DL file"},
    {"*node~data", "a Netdraw VNA file"},
    {"(tlp~", "a Tulip file"},
    {"leda.graph", "a LEDA file"},
};

static const char *pass_name(const char *at, const char *end) {
    bool quoted = false;
    for (; at < end && *at != '\n' && (quoted || (*at > ' ' && *at != '{' && *at != ',')); at++)
        quoted ^= *at == '"';
    return at;
}

static bool opens_with(hw_text text, const char *opening) {
    const char *at = text.data, *end = at + text.length;
    for (; *opening; opening++) {
        const char *before = at;
        if (*opening == '?') {
            at = pass_name(at, end);
        } else if (*opening == ' ' || *opening == '~') {
            while (at < end && strchr(" \t\n", *at))
                at++;
            if (*opening == '~' && at == before)
                return false;
        } else if (at == end || strncasecmp(at++, opening, 1) != 0) {
            return false;
        }
    }
    /* An edge from a node called "graph" may have NetworkX's dictionary after it. */
    return opening[-1] != '{' || at == end || (*at != '\'' && *at != '}');
}

static hw_text first_words(const hw_input *input) {
    return hw_text_after_comments(hw_input_window(input));
}

bool hw_input_is_gml(const hw_input *input) {
    hw_text text = first_words(input);
    for (const char *stop; (opens_with(text, "creator~") || opens_with(text, "comment~") ||
                            opens_with(text, "version~")) &&
                           (stop = memchr(text.data, '\n', text.length));)
        text = hw_text_after_comments((hw_text){stop, text.length - (size_t)(stop - text.data)});
    return opens_with(text, "graph [");
}

bool hw_input_is_pajek(const hw_input *input) {
    hw_text text = first_words(input);
    return opens_with(text, "*vertices~") || opens_with(text, "*network~") ||
           opens_with(text, "*arcs~") || opens_with(text, "*edges~");
}

bool hw_input_is_gdf(const hw_input *input) {
    return opens_with(first_words(input), "nodedef>") || opens_with(first_words(input), "edgedef>");
}

hw_status hw_refuse_other_graphs(const hw_input *input) {
    hw_text text = first_words(input);
    for (size_t i = 0; i < sizeof others / sizeof *others; i++)
        if (opens_with(text, others[i].opening))
            return hw_signature_refuse(input->ctx, others[i].what,
                                       "Export the graph as GraphML, GEXF or a CSV edge list, as "
                                       "Gephi, igraph and NetworkX can, and send that.");
    return HW_OK;
}

/* The table of methods. A new method is one file under methods/ and one row here. */
#include "methods/common/method.h"
#include "methods/markov.h"
#include "methods/scorers.h"
#include "model/forest/forest.h"

static const hw_method methods[] = {
    {"auto", .detect = hw_detect_auto, .walks = true},
    {"forest", .detect = hw_forest_detect},
    {"no-loops", hw_score_no_loops, .walks = true, .probabilistic = true},
    {"self-loops", hw_score_self_loops, .walks = true, .probabilistic = true},
    {"naive", hw_score_naive, .walks = true},
    {"random", .score = hw_score_random},
    {"max-out-degree", .score = hw_score_max_out_degree},
    {"min-in-degree", .score = hw_score_min_in_degree},
    {"max-degree-ratio", .score = hw_score_max_degree_ratio},
    {"influence", .score = hw_score_influence},
    {"arborescence", .score = hw_score_arborescence},
    {"mcmc", hw_score_mcmc, .walks = true, .probabilistic = true},
    {"exact", hw_score_exact, .probabilistic = true},
    {"posterior", hw_score_posterior, .walks = true, .probabilistic = true},
    {"jordan", hw_score_jordan, .tolerant = true},
    {"rumor-centrality", hw_score_rumor_centrality, .tolerant = true},
};

const hw_method *hw_method_at(size_t index) {
    return index < sizeof methods / sizeof *methods ? &methods[index] : NULL;
}

const hw_method *hw_method_find(hw_text name) {
    const hw_method *method;
    for (size_t i = 0; (method = hw_method_at(i)); i++)
        if (hw_text_is(name, method->name))
            break;
    return method;
}

const char *hw_method_name(const hw_method *method) {
    return method->name;
}

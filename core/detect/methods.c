/* The table of methods. A new method is one file under methods/ and one row here. */
#include "detect/auto.h"
#include "methods/markov.h"
#include "methods/scorers.h"

static const hw_method methods[] = {
    {"auto", "Best for the evidence", .detect = hw_detect_auto, .walks = true,
     .probabilistic = true, .compared = true},
    {"forest", "Ranker on the uploaded graph alone", .detect = hw_detect_forest,
     .probabilistic = true},
    {"learned", "Ranker fitted on past cascades", .detect = hw_detect_learned,
     .needs_history = true, .probabilistic = true},
    {"no-loops", "Markov chain without self-loops", hw_score_no_loops, .walks = true,
     .probabilistic = true},
    {"self-loops", "Markov chain with self-loops", hw_score_self_loops, .walks = true,
     .probabilistic = true},
    {"naive", "Naive Markov chain", hw_score_naive, .walks = true},
    {"random", "Random order", .score = hw_score_random},
    {"max-out-degree", "Greatest weight out", .score = hw_score_max_out_degree},
    {"min-in-degree", "Least weight in", .score = hw_score_min_in_degree},
    {"max-degree-ratio", "Greatest ratio of weight out to in", .score = hw_score_max_degree_ratio},
    {"influence", "Greatest simulated influence", .score = hw_score_influence},
    {"arborescence", "Likeliest single tree", .score = hw_score_arborescence},
    {"mcmc", "Markov chain Monte Carlo", hw_score_mcmc, .walks = true, .probabilistic = true},
    {"exact", "Exact likelihood, for few candidates", hw_score_exact, .probabilistic = true},
    {"posterior", "Sampled likelihood", hw_score_posterior, .walks = true, .probabilistic = true},
    {"jordan", "Jordan centre", hw_score_jordan, .tolerant = true},
    {"rumor-centrality", "Rumor centrality", hw_score_rumor_centrality, .tolerant = true},
    {"most-followers", "Most followers", .rule = hw_rule_most_followers, .names_unlisted = true,
     .compared = true},
    {"most-followers-among-sharers", "Most followers among the sharers",
     .rule = hw_rule_most_followers_among_sharers, .names_unlisted = true, .compared = true},
    {"earliest", "Earliest sharer", .rule = hw_rule_earliest, .needs_times = true,
     .needs_no_graph = true, .compared = true},
    {"most-started", "Started the most past cascades", .rule = hw_rule_most_started,
     .names_unlisted = true, .needs_history = true, .needs_no_graph = true, .compared = true},
    {"lpsi", "Label propagation (LPSI)", .rule = hw_rule_lpsi},
    {"lisn", "Likelihood by hops (LISN)", .rule = hw_rule_lisn},
    {"netsleuth", "NetSleuth", .rule = hw_rule_netsleuth},
    {"pearson", "Correlation of hops with times", .rule = hw_rule_pearson, .names_unlisted = true,
     .needs_times = true},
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

hw_method_summary hw_method_summarise(const hw_method *method) {
    return (hw_method_summary){.title = method->title,
                               .needs_complete = method->score && !method->tolerant,
                               .needs_edges = !method->detect && !method->needs_no_graph,
                               .needs_times = method->needs_times,
                               .needs_history = method->needs_history,
                               .walks = method->walks,
                               .probabilistic = method->probabilistic,
                               .compared = method->compared};
}

#include "api/answer.h"

#include <math.h>

#include "api/values.h"
#include "http/json.h"

void hw_answer_graph(hw_buffer *out, const char *name, uint64_t version) {
    hw_json_open(out, "graph", '{');
    hw_json_string(out, "name", name);
    hw_json_integer(out, "version", version);
    hw_json_close(out, '}');
}

void hw_answer_ids(hw_buffer *out, const char *key, const hw_text *ids, size_t count) {
    hw_json_open(out, key, '[');
    for (size_t i = 0; i < count; i++)
        hw_json_text(out, NULL, ids[i]);
    hw_json_close(out, ']');
}

void hw_answer_tree(hw_buffer *out, const hw_tree_edge *edges, size_t count) {
    hw_json_open(out, "tree", '[');
    for (size_t i = 0; i < count; i++) {
        hw_json_open(out, NULL, '{');
        hw_json_text(out, "source", edges[i].source);
        hw_json_text(out, "target", edges[i].target);
        hw_json_number(out, "weight", edges[i].weight);
        hw_json_bool(out, "inferred", edges[i].inferred);
        if (edges[i].recorded)
            hw_json_bool(out, "recorded", true);
        hw_json_close(out, '}');
    }
    hw_json_close(out, ']');
}

void hw_answer_findings(hw_buffer *out, const hw_answer *answer) {
    if (answer->origin_count) {
        hw_json_open(out, "origins", '[');
        for (uint32_t i = 0; i < answer->origin_count; i++) {
            hw_json_open(out, NULL, '{');
            hw_json_text(out, "node", answer->origins[i].id);
            hw_json_number(out, "share", answer->origins[i].share);
            hw_json_integer(out, "size", answer->origins[i].size);
            hw_json_close(out, '}');
        }
        hw_json_close(out, ']');
    }
    if (answer->unknown_count)
        hw_answer_ids(out, "unknown_nodes", answer->unknown, answer->unknown_count);
    if (answer->suggestion_count) {
        hw_json_open(out, "suggestions", '[');
        for (uint32_t i = 0; i < answer->suggestion_count; i++) {
            hw_json_open(out, NULL, '{');
            hw_json_text(out, "given", answer->suggestions[i].given);
            hw_json_text(out, "did_you_mean", answer->suggestions[i].did_you_mean);
            hw_json_close(out, '}');
        }
        hw_json_close(out, ']');
    }
}

static void write_finding(hw_buffer *out, const hw_finding *finding) {
    hw_json_open(out, "finding", '{');
    hw_json_string(out, "kind", hw_finding_kind_name(finding->kind));
    if (finding->lead.id.length)
        hw_json_text(out, "node", finding->lead.id);
    hw_json_string(out, "scope", hw_finding_scope_name(finding->scope));
    hw_json_string(out, "message", finding->message);
    if (finding->if_missing.id.length) {
        hw_json_open(out, "if_missing", '{');
        hw_json_text(out, "node", finding->if_missing.id);
        hw_json_number(out, "probability", finding->if_missing.probability);
        hw_json_close(out, '}');
    }
    hw_json_close(out, '}');
}

static void write_reasons(hw_buffer *out, const hw_candidate *candidate) {
    hw_json_open(out, "reasons", '[');
    for (uint32_t i = 0; i < candidate->reason_count; i++) {
        hw_json_open(out, NULL, '{');
        hw_json_string(out, "code", candidate->reasons[i].code);
        hw_json_string(out, "message", candidate->reasons[i].message);
        hw_json_close(out, '}');
    }
    hw_json_close(out, ']');
}

static void write_candidates(hw_buffer *out, const hw_answer *answer, bool explain) {
    hw_json_open(out, "candidates", '[');
    for (uint32_t i = 0; i < answer->listed; i++) {
        const hw_candidate *candidate = &answer->candidates[i];
        hw_json_open(out, NULL, '{');
        hw_json_integer(out, "rank", (uint64_t)i + 1);
        hw_json_text(out, "node", candidate->id);
        hw_json_number(out, "score", candidate->score);
        hw_json_number(out, "probability", candidate->score * (1 - answer->source.unknown));
        hw_json_number(out, "stationary", candidate->stationary);
        hw_json_number(out, "in_weight", candidate->in_weight);
        hw_json_number(out, "pattern", candidate->pattern);
        hw_json_number(out, "past", candidate->past);
        if (!candidate->observed)
            hw_json_bool(out, "observed", false);
        if (explain)
            write_reasons(out, candidate);
        hw_json_close(out, '}');
    }
    hw_json_close(out, ']');
}

static void write_source(hw_buffer *out, const hw_answer *answer) {
    if (!isnan(answer->source.unknown)) {
        hw_json_open(out, "source", '{');
        hw_json_number(out, "listed", answer->source.listed);
        hw_json_number(out, "unlisted", answer->source.unlisted);
        hw_json_number(out, "unknown", answer->source.unknown);
        hw_json_close(out, '}');
    }
    hw_json_number(out, "source_listed", answer->source_listed);
    if (!answer->starter_count)
        return;
    hw_json_open(out, "starters", '[');
    for (uint32_t i = 0; i < answer->starter_count; i++) {
        hw_json_open(out, NULL, '{');
        hw_json_text(out, "node", answer->starters[i].id);
        hw_json_number(out, "probability", answer->starters[i].probability);
        hw_json_close(out, '}');
    }
    hw_json_close(out, ']');
}

/* In the form that `active` takes. */
static void write_sharers(hw_buffer *out, const hw_answer *answer) {
    hw_json_open(out, "sharers", '[');
    for (size_t i = 0; i < answer->sharer_count; i++) {
        const hw_sharer *sharer = &answer->sharers[i];
        hw_json_open(out, NULL, '{');
        hw_json_text(out, "node", sharer->id);
        if (!isnan(sharer->time)) {
            char room[HW_TIME_BYTES];
            hw_text time = hw_time_spell(sharer->time, room);
            if (sharer->zoneless)
                time.length--; /* its Z */
            hw_json_text(out, "time", time);
            if (sharer->span > 0)
                hw_json_number(out, "span", sharer->span);
        }
        if (sharer->via.length)
            hw_json_text(out, "via", sharer->via);
        hw_json_close(out, '}');
    }
    hw_json_close(out, ']');
}

static void write_assumptions(hw_buffer *out, const hw_answer *answer) {
    if (!isnan(answer->completeness.sharers) || !isnan(answer->completeness.edges)) {
        hw_json_open(out, "completeness", '{');
        hw_json_number(out, "sharers", answer->completeness.sharers);
        hw_json_number(out, "edges", answer->completeness.edges);
        hw_json_bool(out, "estimated", answer->completeness_estimated);
        hw_json_close(out, '}');
    }
    if (answer->learned_from)
        hw_json_integer(out, "learned_from", answer->learned_from);
}

static void write_solver(hw_buffer *out, const hw_solver_report *solver) {
    hw_json_open(out, "solver", '{');
    hw_json_string(out, "name", solver->name ? solver->name : "none");
    hw_json_number(out, "residual", solver->residual);
    if (solver->iterations)
        hw_json_integer(out, "iterations", solver->iterations);
    hw_json_close(out, '}');
}

void hw_answer_write(hw_buffer *out, const hw_description *graph, const hw_query *query,
                     const hw_answer *answer, double seconds) {
    static const char *const verdicts[] = {[HW_CERTAIN] = "certain",
                                           [HW_RANKED] = "ranked",
                                           [HW_TIED] = "tied",
                                           [HW_FRAGMENTED] = "fragmented"};
    hw_answer_graph(out, graph->name, graph->version);
    if (query->cascade.length)
        hw_json_text(out, "cascade", query->cascade);
    if (answer->label.length)
        hw_json_text(out, "label", answer->label);
    hw_json_string(out, "method", answer->method);
    hw_json_string(out, "status", verdicts[answer->verdict]);
    if (answer->finding.message)
        write_finding(out, &answer->finding);
    hw_json_integer(out, "active_count", answer->active_count);
    hw_json_integer(out, "candidate_count", answer->candidate_count);
    write_source(out, answer);
    write_candidates(out, answer, query->explain);
    hw_json_open(out, "credible_set", '{');
    hw_json_number(out, "level", query->confidence);
    hw_json_integer(out, "size", answer->credible_size);
    hw_json_string(out, "basis", answer->credible_basis);
    hw_json_number(out, "probability", answer->credible_probability);
    hw_json_close(out, '}');
    write_assumptions(out, answer);
    hw_answer_findings(out, answer);
    if (query->explain) {
        write_sharers(out, answer);
        hw_answer_tree(out, answer->tree, answer->tree_count);
    }
    write_solver(out, &answer->solver);
    hw_json_number(out, "elapsed_ms", round(seconds * 1e6) / 1e3);
    hw_json_warnings(out, &answer->warnings);
}

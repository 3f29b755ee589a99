/* Fits the coefficients that ship with the project; coefficients.py runs it.
 *
 *     fit_public fit|score GRAPH TRAINING SCORED [GRAPH TRAINING SCORED]...
 *
 * Each three files are one public set: an edge list and two histories. `fit` prints the table's
 * rows, fitted on all the TRAINING cascades. `score` puts each set's SCORED cascades to the ranker
 * as fitted on the other sets, with no times, and prints a line for each answer. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "history/archive.h"
#include "model/ranker/real_cases.h"

/* Each set counts as this many cascades, whatever its size. It is kept low because a user's network
 * is like none of them, and what they do not agree on should stay near 0. */
#define SET_WEIGHT 100.0

enum {
    MOST_SETS = 8,
    MOST_CASCADES = 600 /* of one set */
};

typedef struct public_set {
    hw_network network;
    hw_history *training, *scored;
    size_t first, end; /* its places among the cases */
} public_set;

static hw_context context;
static hw_history_fits fits;

/* Takes the place of the library's, so that detection uses what was just fitted. */
const hw_history_fits *hw_public_fits(void) {
    return &fits;
}

static void require(bool holds, const char *what) {
    if (!holds) {
        fprintf(stderr, "fit_public: %s\n", what);
        exit(1);
    }
}

static void check(hw_status status) {
    require(status == HW_OK, context.error.detail);
}

static hw_status read_some(hw_context *ctx, void *file, void *into, size_t room, size_t *got) {
    *got = fread(into, 1, room, file);
    return ferror(file) ? hw_fail(ctx, HW_ERR_INVALID, "unreadable", "A file cannot be read.")
                        : HW_OK;
}

static void load(const char *path, hw_graph **graph, hw_history **history) {
    FILE *file = fopen(path, "rb");
    require(file, path);
    hw_source source = {read_some, file};
    hw_read_options options = {.direction = graph ? "forward" : NULL};
    check(graph ? hw_graph_read(&context, source, &options, graph)
                : hw_history_read(&context, source, &options, history, &(hw_warnings){0}));
    fclose(file);
}

static void add_cases(public_set *set, hw_real_cases *cases) {
    uint32_t stride = set->training->count / MOST_CASCADES + 1;
    set->end = set->first;
    for (uint32_t cascade = 0; cascade < set->training->count; cascade += stride) {
        hw_mark mark = hw_scratch_mark(&context);
        if (hw_real_case_is_usable(set->training, cascade))
            check(hw_real_cases_add(&context, cases, set->end++,
                                    (hw_case_reader){.network = &set->network}, set->training,
                                    cascade));
        hw_scratch_release(&context, mark);
    }
}

static void fit_without(const public_set *sets, int count, int left_out,
                        const hw_real_cases *cases) {
    static float weights[MOST_SETS * MOST_CASCADES];
    for (int i = 0; i < count; i++)
        for (size_t place = sets[i].first; place < sets[i].end; place++)
            weights[place] =
                i == left_out ? 0 : (float)(SET_WEIGHT / (double)(sets[i].end - sets[i].first));
    for (int kind = 0; kind < HW_HISTORY_FITS; kind++)
        hw_ranker_usual(&fits.ranker[kind]);
    check(hw_real_cases_fit(&context, cases, weights, false, &fits));
    for (int kind = 0; kind < HW_HISTORY_FITS; kind++)
        fits.ranker[kind].cascades = fits.ranker[kind].complete = (uint32_t)SET_WEIGHT;
}

static void print_table(void) {
    hw_ranker usual;
    hw_ranker_usual(&usual);
    printf("%.0f\n", SET_WEIGHT);
    for (int part = 0; part < HW_RANKER_PARTS; part++) {
        for (uint32_t number = 0; hw_column_at(number, NULL); number++) {
            double value[HW_HISTORY_FITS];
            bool moved = false;
            for (int kind = 0; kind < HW_HISTORY_FITS; kind++) {
                value[kind] = fits.ranker[kind].coefficient[part][number];
                moved |= fabs(value[kind] - usual.coefficient[part][number]) > 1e-6;
            }
            if (!moved)
                continue;
            printf("%s %d", hw_column_at(number, NULL)->name, part);
            for (int kind = 0; kind < HW_HISTORY_FITS; kind++)
                printf(" %f", value[kind]);
            printf("\n");
        }
    }
}

/* The set's number, then: the source's share of first place, the top probability, whether the
 * credible set holds the source, and that set's probability. */
static void score(public_set *set, int number, uint32_t cascade) {
    hw_sharer *sharers = hw_history_sharers(&context, set->scored, cascade);
    require(sharers, "out of memory");
    hw_query query = hw_query_default();
    query.active = sharers;
    query.active_count = hw_history_size(set->scored, cascade);
    query.source_listed = 1;
    query.top_k = 0;
    for (size_t i = 0; i < query.active_count; i++)
        sharers[i].time = NAN;
    hw_answer answer;
    if (hw_detect(&context, &set->network, &query, &answer) != HW_OK) {
        printf("%d 0 0 0 0\n", number);
        return;
    }
    uint32_t leaders = 0, place = answer.listed;
    for (uint32_t i = 0; i < answer.listed; i++) {
        leaders += answer.candidates[i].score == answer.candidates[0].score;
        if (hw_text_compare(answer.candidates[i].id, sharers[0].id) == 0)
            place = i;
    }
    printf("%d %f %f %d %f\n", number, place < leaders ? 1.0 / leaders : 0,
           answer.candidates[0].score, place < answer.credible_size, answer.credible_probability);
}

int main(int argc, char **argv) {
    static public_set sets[MOST_SETS];
    static hw_memory memory;
    int count = (argc - 2) / 3;
    require(count > 0 && count <= MOST_SETS && argc % 3 == 2,
            "usage: fit_public fit|score GRAPH TRAINING SCORED...");
    hw_context_init(&context, &memory);
    hw_real_cases cases;
    check(hw_real_cases_create(&context, (size_t)count * MOST_CASCADES, &cases));
    for (int i = 0; i < count; i++) {
        load(argv[2 + 3 * i], &sets[i].network.graph, NULL);
        load(argv[3 + 3 * i], NULL, &sets[i].training);
        load(argv[4 + 3 * i], NULL, &sets[i].scored);
        sets[i].first = i ? sets[i - 1].end : 0;
        add_cases(&sets[i], &cases);
    }
    if (strcmp(argv[1], "fit") == 0) {
        fit_without(sets, count, -1, &cases);
        print_table();
        return 0;
    }
    for (int i = 0; i < count; i++) {
        fit_without(sets, count, i, &cases);
        for (uint32_t cascade = 0; cascade < sets[i].scored->count; cascade++) {
            hw_mark mark = hw_scratch_mark(&context);
            score(&sets[i], i, cascade);
            hw_scratch_release(&context, mark);
        }
    }
    return 0;
}

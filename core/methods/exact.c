/* The chance that a cascade from each candidate reaches all the others, which is the paper's sum
 * over subsets of edges:
 *
 *     L(s) = sum over the sets X of edges by which s reaches all of prod_X p  prod_(not X) (1 - p).
 *
 * Let sharers try their edges one at a time, lowest number first. A state is
 * the set that has tried, and which nodes on its border have been reached and are waiting. The
 * chance of finishing from each state follows from those with one more in the set: 3^n states at
 * most, and far fewer in a sparse graph.
 *
 * Nothing is subtracted, as it would be by inclusion and exclusion, and the sums are long doubles
 * for their range. So tiny probabilities cost no accuracy. */
#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "methods/scorers.h"

enum {
    MOST_CANDIDATES = 32, /* a set is the bits of one word */
    ANY_DENSITY = 15,
    MOST_STATES = 14348907, /* 3^ANY_DENSITY */
    MOST_SETS = 1 << 17     /* four times what ANY_DENSITY candidates can need */
};

typedef struct tried_set {
    uint32_t members, border;
    uint32_t first; /* where its states start in the layer; a state's bits follow the border's */
} tried_set;

/* The sets of one size that a cascade can pass through, ascending. */
typedef struct layer {
    tried_set *sets;
    uint32_t count;
} layer;

typedef struct problem {
    uint32_t count, out[MOST_CANDIDATES];
    double weight[MOST_CANDIDATES][MOST_CANDIDATES];
    layer layers[MOST_CANDIDATES + 1];
    size_t sets, states, widest_layer, widest_set;
} problem;

static uint32_t lowest(uint32_t bits) {
    assert(bits);
    return (uint32_t)__builtin_ctz(bits);
}

static size_t subsets(uint32_t bits) {
    return (size_t)1 << __builtin_popcount(bits);
}

static int by_members(const void *left, const void *right) {
    uint32_t one = ((const tried_set *)left)->members, other = ((const tried_set *)right)->members;
    return (one > other) - (one < other);
}

static hw_status refuse(hw_context *ctx, uint32_t count) {
    return hw_fail_field(ctx, HW_ERR_UNPROCESSABLE, "too_many_candidates", "method",
                         "`exact` takes up to %d candidates, or up to %d with few edges among "
                         "them, and these %u are too much for it. Use `posterior`, which samples "
                         "the same probabilities, or `no-loops`.",
                         ANY_DENSITY, MOST_CANDIDATES, count);
}

/* Sorts a layer, drops its repeats and places its states. */
static hw_status index_layer(hw_context *ctx, problem *task, layer *made) {
    qsort(made->sets, made->count, sizeof *made->sets, by_members);
    size_t states = 0;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < made->count; i++) {
        tried_set set = made->sets[i];
        if (kept && set.members == made->sets[kept - 1].members)
            continue;
        set.first = (uint32_t)states;
        made->sets[kept++] = set;
        states += subsets(set.border);
        if (task->states + states > MOST_STATES || task->sets + kept > MOST_SETS)
            return refuse(ctx, task->count);
        if (subsets(set.border) > task->widest_set)
            task->widest_set = subsets(set.border);
    }
    made->count = kept;
    task->sets += kept;
    task->states += states;
    task->widest_layer = states > task->widest_layer ? states : task->widest_layer;
    return hw_check(ctx);
}

/* The border of the empty set is every node, since any may start. */
static hw_status list_sets(hw_context *ctx, problem *task) {
    tried_set empty = {.border = (uint32_t)((UINT64_C(1) << task->count) - 1)};
    layer smaller = {&empty, 1};
    for (uint32_t size = 1; size <= task->count; size++) {
        size_t room = 0;
        for (uint32_t i = 0; i < smaller.count; i++)
            room += (size_t)__builtin_popcount(smaller.sets[i].border);
        layer *made = &task->layers[size];
        made->sets = hw_scratch(ctx, room, sizeof *made->sets);
        if (!made->sets)
            return HW_ERR_MEMORY;
        for (uint32_t i = 0; i < smaller.count; i++) {
            tried_set set = smaller.sets[i];
            for (uint32_t rest = set.border; rest; rest &= rest - 1) {
                uint32_t members = set.members | 1U << lowest(rest);
                uint32_t border = (set.members ? set.border : 0) | task->out[lowest(rest)];
                made->sets[made->count++] = (tried_set){members, border & ~members, 0};
            }
        }
        HW_TRY(index_layer(ctx, task, made));
        smaller = *made;
    }
    return HW_OK;
}

/* Sets `mean` to the chance of finishing just before `node` tries its edges, for each subset of
 * `open` being the others who wait. `after` is the set once it has, and `chance` that set's layer.
 */
static void average(const problem *task, uint32_t node, uint32_t open, const tried_set *after,
                    const long double *chance, long double *mean) {
    size_t size = subsets(after->border), stride = 1;
    memcpy(mean, chance + after->first, size * sizeof *mean);
    for (uint32_t rest = after->border; rest; rest &= rest - 1) {
        long double hit = task->weight[node][lowest(rest)], miss = 1 - hit;
        bool kept = open >> lowest(rest) & 1;
        for (size_t block = 0; (hit > 0 || !kept) && block < size; block += 2 * stride) {
            long double *into = mean + (kept ? block : block / 2);
            for (size_t i = 0; i < stride; i++)
                into[i] = miss * mean[block + i] + hit * mean[block + stride + i];
        }
        if (kept)
            stride *= 2;
        else
            size /= 2;
    }
}

/* Fills `into` for the sets of `size` members, from `chance` for the next larger. */
static hw_status solve_layer(hw_context *ctx, const problem *task, uint32_t size,
                             const long double *chance, long double *mean, long double *into) {
    const layer *larger = &task->layers[size + 1];
    for (uint32_t i = 0; i < task->layers[size].count; i++) {
        tried_set set = task->layers[size].sets[i];
        into[set.first] = 0; /* nobody is waiting, so the cascade has died */
        size_t bit = 1;
        for (uint32_t rest = set.border; rest; rest &= rest - 1, bit *= 2) {
            uint32_t node = lowest(rest), open = rest & (rest - 1);
            tried_set key = {.members = set.members | 1U << node};
            average(task, node, open,
                    bsearch(&key, larger->sets, larger->count, sizeof key, by_members), chance,
                    mean);
            for (size_t others = 0; others < subsets(open); others++)
                into[set.first + (2 * others + 1) * bit] = mean[others];
        }
        HW_TRY(hw_check(ctx));
    }
    return HW_OK;
}

static hw_status solve(hw_context *ctx, const problem *task, double *score) {
    long double *chance = hw_scratch(ctx, task->widest_layer, sizeof *chance);
    long double *next = hw_scratch(ctx, task->widest_layer, sizeof *next);
    long double *mean = hw_scratch(ctx, task->widest_set, sizeof *mean);
    if (!chance || !next || !mean)
        return HW_ERR_MEMORY;
    chance[0] = 1;
    for (uint32_t size = task->count - 1; size > 0; size--) {
        HW_TRY(solve_layer(ctx, task, size, chance, mean, next));
        long double *spent = chance;
        chance = next;
        next = spent;
    }
    long double from[MOST_CANDIDATES], most = 0;
    for (uint32_t root = 0; root < task->count; root++) {
        average(task, root, 0, &task->layers[1].sets[root], chance, mean);
        from[root] = mean[0];
        most = fmaxl(most, mean[0]);
    }
    if (!isnormal(most))
        return refuse(ctx, task->count);
    for (uint32_t root = 0; root < task->count; root++)
        score[root] = (double)(from[root] / most);
    return HW_OK;
}

hw_status hw_score_exact(hw_context *ctx, const hw_digraph *graph, const hw_query *query,
                         hw_scores *scores, hw_answer *answer) {
    (void)query, (void)answer;
    if (graph->count > MOST_CANDIDATES)
        return refuse(ctx, graph->count);
    problem task = {.count = graph->count};
    for (uint32_t node = 0; node < graph->count; node++) {
        for (uint32_t edge = graph->start[node]; edge < graph->start[node + 1]; edge++) {
            task.out[node] |= 1U << graph->target[edge];
            task.weight[node][graph->target[edge]] = graph->weight[edge];
        }
    }
    HW_TRY(list_sets(ctx, &task));
    return solve(ctx, &task, scores->score);
}

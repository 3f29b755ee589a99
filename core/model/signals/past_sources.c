/* The accounts that started the cascades which these sharers joined before: they are candidates,
 * listed or not, since an account has much the same audience from one message to the next. So are
 * the few who have started most, whoever joined them.
 *
 * Besides plain counts, it takes a source's audience as a language model of accounts, smoothed
 * toward all shares (Jelinek and Mercer 1980). If v made n(v, s) of the N(s) shares of what s
 * started, and n(v) of all N shares, the list's log likelihood under s is, up to a constant,
 *
 *     sum over sharers v of log(1 + k (n(v, s) / N(s)) / (n(v) / N)). */
#include "base/map.h"
#include "model/activity.h"
#include "model/signals/table.h"

/* k above: the odds that a sharer comes from the source's own audience. */
#define OWN_AUDIENCE 0.25

enum {
    SHORTLIST = 80,
    MOST_SHARERS = 2000 /* the earliest; more would only confirm them */
};

typedef struct audience {
    uint32_t sharers; /* who joined any of its cascades */
    uint32_t pending; /* how often the sharer in hand joined */
    double shares;    /* N(s) */
    double joins, likelihood;
} audience;

struct hw_past_sources {
    hw_map place; /* from each source's account */
    uint32_t *account;
    audience *audiences;
};

enum {
    SHARERS,
    JOINS,
    LIKELIHOOD,
    LIKELIHOOD_SHARE
};

static const hw_column columns[] = {
    [SHARERS] = {"past_audience", HW_OF_ANY, 0},
    [JOINS] = {"past_joins", HW_OF_ANY, 0},
    [LIKELIHOOD] = {"audience_likelihood", HW_OF_ANY, 0.5},
    [LIKELIHOOD_SHARE] = {"audience_likelihood_share", HW_OF_UNLISTED, 0.2},
};

/* The cascades that the sharers joined. */
typedef struct search {
    const hw_candidates *candidates;
    struct hw_past_sources *sources;
    hw_map cascades; /* each to its place in `source` */
    uint32_t *source;
} search;

/* The place of a cascade's source, or HW_NO_NODE if it has no single one. */
static uint32_t meet_source(const search *state, uint32_t cascade) {
    const hw_activity *activity = state->candidates->activity;
    struct hw_past_sources *sources = state->sources;
    uint32_t account = activity->source[cascade], next = (uint32_t)sources->place.count;
    if (account == HW_NO_NODE)
        return HW_NO_NODE;
    uint32_t place = hw_map_add(&sources->place, account, next);
    if (place == next) {
        hw_starts starts =
            hw_activity_starts(activity, account, state->candidates->inquiry->cascade);
        sources->account[place] = account;
        sources->audiences[place] = (audience){.shares = fmax(starts.audience, 1)};
    }
    return place;
}

static void add_sharer(search *state, uint32_t sharer) {
    const hw_candidates *candidates = state->candidates;
    const hw_activity *activity = candidates->activity;
    const hw_history *history = activity->history;
    uint32_t account = candidates->account[sharer], left_out = candidates->inquiry->cascade;
    uint32_t met[HW_LATEST_APPEARANCES], met_count = 0, read = 0;
    for (uint32_t back = hw_activity_latest(activity, account); back > 0; back--) {
        hw_appearance past = activity->appearances[activity->start[account + 1] - back];
        read += past.cascade != left_out;
        if (past.cascade == left_out || past.share == history->start[past.cascade])
            continue;
        uint32_t next = (uint32_t)state->cascades.count;
        uint32_t place = hw_map_add(&state->cascades, past.cascade, next);
        if (place == next)
            state->source[place] = meet_source(state, past.cascade);
        if (state->source[place] == HW_NO_NODE)
            continue;
        audience *own = &state->sources->audiences[state->source[place]];
        if (!own->pending)
            met[met_count++] = state->source[place];
        own->pending++;
    }
    double scale = OWN_AUDIENCE * history->start[history->count] / fmax(read, 1);
    for (uint32_t i = 0; i < met_count; i++) {
        audience *own = &state->sources->audiences[met[i]];
        double term = log1p(scale * own->pending / own->shares);
        own->sharers++;
        own->joins += own->pending;
        own->likelihood += term;
        own->pending = 0;
    }
}

hw_status hw_find_past_sources(hw_context *ctx, hw_candidates *candidates) {
    const hw_activity *activity = candidates->activity;
    const uint32_t *by_time = candidates->order->by_time;
    uint32_t sharers = candidates->sharers < MOST_SHARERS ? candidates->sharers : MOST_SHARERS;
    size_t room = 0;
    for (uint32_t k = 0; k < sharers; k++)
        room += hw_activity_latest(activity, candidates->account[by_time[k]]);
    room = room < activity->history->count ? room : activity->history->count;
    struct hw_past_sources *sources = candidates->past_sources =
        hw_scratch(ctx, 1, sizeof *sources);
    if (!sources)
        return HW_ERR_MEMORY;
    HW_TRY(hw_map_scratch(ctx, room, &sources->place));
    sources->account = hw_scratch(ctx, room, sizeof *sources->account);
    sources->audiences = hw_scratch(ctx, room, sizeof *sources->audiences);
    hw_mark mark = hw_scratch_mark(ctx);
    search state = {candidates, sources, .source = hw_scratch(ctx, room, sizeof *state.source)};
    double *merit = hw_scratch(ctx, room, sizeof *merit);
    if (!sources->account || !sources->audiences || !state.source || !merit)
        return HW_ERR_MEMORY;
    HW_TRY(hw_map_scratch(ctx, room, &state.cascades));
    for (uint32_t k = 0; k < sharers; k++)
        add_sharer(&state, by_time[k]);
    for (size_t i = 0; i < sources->place.count; i++)
        merit[i] = sources->audiences[i].likelihood;
    hw_proposals met = {(uint32_t)sources->place.count, .account = sources->account,
                        .merit = merit};
    HW_TRY(hw_candidates_add_best(ctx, candidates, met, SHORTLIST));
    hw_scratch_release(ctx, mark);
    for (uint32_t i = 0; i < activity->prolific_count; i++)
        hw_candidates_add(candidates, HW_NO_NODE, activity->prolific[i]);
    return hw_check(ctx);
}

static audience audience_of(const hw_candidates *candidates, uint32_t candidate) {
    uint32_t place = hw_map_get(&candidates->past_sources->place, candidates->account[candidate]);
    return place == HW_MAP_ABSENT ? (audience){0} : candidates->past_sources->audiences[place];
}

static hw_status measure(hw_context *ctx, const hw_candidates *candidates, double *const *values) {
    double count = fmin(candidates->sharers, MOST_SHARERS);
    for (uint32_t i = 0; i < candidates->count; i++) {
        audience own = audience_of(candidates, i);
        if (!own.sharers)
            continue;
        values[SHARERS][i] = log1p(own.sharers);
        values[JOINS][i] = log1p(own.joins);
        values[LIKELIHOOD][i] = log1p(own.likelihood);
        /* Sharers are not independent, so the sum is tempered. */
        values[LIKELIHOOD_SHARE][i] = own.likelihood / sqrt(count);
    }
    hw_log_shares_of_logs(values[LIKELIHOOD_SHARE], candidates->sharers, candidates->count);
    return hw_check(ctx);
}

static void give_reasons(const hw_candidates *candidates, uint32_t candidate, hw_reasons *reasons) {
    uint32_t joined = audience_of(candidates, candidate).sharers;
    if (joined)
        hw_reason_add(reasons, "sharers_joined_before",
                      "%u of the %u sharers joined another cascade that it started.", joined,
                      candidates->sharers);
}

const hw_signal hw_signal_past_sources = {.needs = HW_HAS_HISTORY,
                                          .past = true,
                                          HW_COLUMNS(columns),
                                          .measure = measure,
                                          .give_reasons = give_reasons};

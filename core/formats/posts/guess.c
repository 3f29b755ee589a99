#include "formats/posts/guess.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "formats/text/columns.h"

enum {
    MANY_ROWS = 10,      /* fewer, skipped for various reasons, show no fault of the reading */
    BORROWED_RANK = 1000 /* added to that of a heading which a known tool does not write */
};

static bool is_free(const hw_post_survey *survey, size_t place) {
    return survey->bindings[place].slot == HW_SLOTS;
}

static bool is_own(hw_binding binding, hw_post_part part) {
    return binding.slot == HW_SLOT_OWN && binding.part == part;
}

static bool lacks(const hw_post_layout *layout, hw_post_column column, hw_post_part part) {
    return !layout->chosen[column].data && !hw_post_layout_has(layout, HW_SLOT_OWN, part);
}

/* YouTube's API nests a comment deep, and its last key tells enough. */
static hw_text key_of_comment(hw_text path) {
    const char *dot = path.length ? memrchr(path.data, '.', path.length) : NULL;
    hw_text key = dot ? (hw_text){dot + 1, path.length - (size_t)(dot + 1 - path.data)} : path;
    return hw_name_rank(key, "textoriginal textdisplay authordisplayname") >= 0 ? key : path;
}

/* Comments have a heading that says so, or each repeats the title of the post that it is under. */
static bool holds_comments(const hw_post_layout *layout) {
    const hw_post_survey *survey = &layout->survey;
    for (size_t i = 0; i < survey->count; i++) {
        if (!survey->values[i].filled)
            continue;
        if (hw_column_rank(key_of_comment(survey->paths[i]), HW_COLUMN_COMMENT) >= 0)
            return true;
        if (hw_name_rank(survey->paths[i], "videotitle submissiontitle threadtitle") >= 0 &&
            hw_census_mostly(&survey->values[i], survey->values[i].repeats + 1) &&
            survey->values[i].repeats && hw_post_layout_has(layout, HW_SLOT_OWN, HW_PART_TEXT))
            return true;
    }
    return false;
}

/* In a table of comments, the post and its address are those of what was commented on. */
static hw_binding bind_of_comment(hw_text path, hw_binding binding) {
    hw_name name = hw_name_of(key_of_comment(path));
    hw_text whole = hw_text_of(name.text);
    int rank = hw_name_rank(whole, "textoriginal comment textdisplay");
    if (rank >= 0)
        return (hw_binding){HW_SLOT_OWN, HW_PART_TEXT, (int16_t)rank};
    if (hw_name_rank(whole, "commenter authordisplayname") >= 0)
        return (hw_binding){HW_SLOT_OWN, HW_PART_HANDLE, 0};
    if (hw_text_is(whole, "commenterid"))
        return (hw_binding){HW_SLOT_OWN, HW_PART_ID, 0};
    if (hw_text_starts(whole, "comment")) {
        bool person = hw_text_starts(whole, "commenter");
        hw_binding own =
            hw_post_vocabulary(hw_text_of(name.text + strlen(person ? "commenter" : "comment")));
        if (own.slot != HW_SLOT_OWN || (person && own.part != HW_PART_HANDLE))
            return binding;
        return (hw_binding){HW_SLOT_OWN, own.part == HW_PART_LINK ? HW_PART_URL : own.part, 0};
    }
    bool of_post = (hw_text_starts(whole, "post") && !hw_text_starts(whole, "posted")) ||
                   hw_text_starts(whole, "video");
    if (of_post && hw_name_is_time(whole))
        return (hw_binding){HW_SLOT_REPLIED, HW_PART_TIME, 0};
    if (of_post && binding.slot == HW_SLOT_OWN && binding.part != HW_PART_POST &&
        binding.part <= HW_PART_TEXT)
        return (hw_binding){HW_SLOT_REPLIED, binding.part, binding.rank};
    if (is_own(binding, HW_PART_URL))
        return (hw_binding){HW_SLOT_REPLIED, HW_PART_POST, BORROWED_RANK + 1};
    if (binding.slot == HW_SLOT_RESHARED && binding.part == HW_PART_POST)
        return (hw_binding){HW_SLOT_REPLIED, HW_PART_POST, 0};
    if (is_own(binding, HW_PART_POST) && hw_name_rank(path, "id idstr uri") < 0)
        return (hw_binding){HW_SLOT_REPLIED, HW_PART_POST, BORROWED_RANK};
    if (is_own(binding, HW_PART_LINK))
        return (hw_binding){HW_SLOT_REPLIED, HW_PART_POST, BORROWED_RANK + 2};
    return binding;
}

/* A known tool's export may have been reworked, with a column under another usual name. */
static void borrow(hw_post_layout *layout, hw_post_part part) {
    hw_post_survey *survey = &layout->survey;
    for (size_t i = 0; i < survey->count; i++) {
        hw_binding binding = is_free(survey, i) ? hw_post_vocabulary(survey->paths[i]) : HW_UNBOUND;
        binding.rank += BORROWED_RANK;
        if (is_own(binding, part) && !survey->values[i].structures && !survey->values[i].truths)
            hw_post_layout_rebind(layout, i, binding);
    }
}

/* How well a column's values suit a part, or 0 if they do not. */
typedef uint64_t (*suitability)(hw_text path, const hw_census *values);

static uint64_t suits_time(hw_text path, const hw_census *values) {
    if (hw_heading_times_something_else(path))
        return 0;
    bool named = hw_name_is_time(path);
    uint32_t times = values->dates + (named ? values->unix_times : 0);
    return hw_census_mostly(values, times) ? (uint64_t)times * (1 + named) : 0;
}

static uint64_t suits_text(hw_text path, const hw_census *values) {
    static const char *const others[] = {"user",   "author",  "account", "profile",
                                         "bio",    "channel", "source",  "quot",
                                         "parent", "agent",   "note",    NULL};
    hw_name name = hw_name_of(path);
    for (const char *const *word = others; *word; word++)
        if (strstr(name.text, *word))
            return 0;
    /* Many posts are only a few words, or a link. */
    return 4 * values->prose > values->filled ? values->prose_bytes : 0;
}

static uint64_t suits_link(hw_text path, const hw_census *values) {
    static const char *const others[] = {
        "user",  "author", "account", "profil", "channel", "source",  "image", "avatar",  "photo",
        "thumb", "media",  "query",   "search", "input",   "collect", "home",  "website", NULL};
    hw_name name = hw_name_of(path);
    for (const char *const *word = others; *word; word++)
        if (strstr(name.text, *word))
            return 0;
    return values->links == values->filled && !hw_text_starts(path, "_") ? values->links : 0;
}

static uint64_t suits_handle(hw_text path, const hw_census *values) {
    hw_name name = hw_name_of(path);
    bool other = strstr(name.text, "mention") || strstr(name.text, "repl");
    return !other && values->handles == values->filled ? values->handles : 0;
}

/* Beside a text, a bare "name" is the author's. So is a heading that only ends as an account's. */
static uint64_t suits_name(hw_text path, const hw_census *values) {
    static const char *const others[] = {"mention", "repl",   "quot",      "retweet",  "forward",
                                         "tagged",  "target", "recipient", "receiver", NULL};
    hw_name name = hw_name_of(path);
    for (const char *const *word = others; *word; word++)
        if (strstr(name.text, *word))
            return 0;
    if (values->truths || values->dates || values->structures ||
        hw_census_mostly(values, values->prose))
        return 0;
    if (hw_name_ends_in(name, "username screenname handle userid author"))
        return 2 * (uint64_t)values->filled;
    return hw_name_rank(path, "name displayname from nombre nom nome naam имя") >= 0
               ? values->filled
               : 0;
}

/* The place of the unused column that suits best, or the survey's count. */
static size_t find_best(const hw_post_survey *survey, suitability suits) {
    size_t best = survey->count;
    uint64_t most = 0;
    for (size_t i = 0; i < survey->count; i++) {
        uint64_t score = is_free(survey, i) ? suits(survey->paths[i], &survey->values[i]) : 0;
        if (score > most) {
            most = score;
            best = i;
        }
    }
    return best;
}

static void bind_best(hw_post_layout *layout, hw_post_part part, suitability suits) {
    size_t best = find_best(&layout->survey, suits);
    if (best < layout->survey.count)
        hw_post_layout_rebind(layout, best,
                              (hw_binding){HW_SLOT_OWN, (uint8_t)part, HW_GUESSED_RANK});
}

/* A list of posts by their addresses names its authors in them. */
static void bind_addresses(hw_post_layout *layout) {
    hw_post_survey *survey = &layout->survey;
    for (size_t i = 0; i < survey->count && !layout->author_in_address; i++) {
        const hw_census *values = &survey->values[i];
        hw_binding binding = survey->bindings[i];
        if (!values->posts || values->posts < values->filled || values->repeats ||
            !(is_own(binding, HW_PART_LINK) || is_own(binding, HW_PART_URL)) || binding.rank < 0)
            continue;
        hw_post_layout_rebind(layout, i, (hw_binding){HW_SLOT_OWN, HW_PART_URL, HW_GUESSED_RANK});
        layout->author_in_address = true;
    }
}

static void find_author(hw_post_layout *layout) {
    borrow(layout, HW_PART_ID);
    borrow(layout, HW_PART_HANDLE);
    if (!hw_post_layout_has_author(layout))
        bind_best(layout, HW_PART_HANDLE, suits_handle);
    if (!hw_post_layout_has_author(layout))
        bind_addresses(layout);
    bool worded = hw_post_layout_has(layout, HW_SLOT_OWN, HW_PART_TEXT) ||
                  find_best(&layout->survey, suits_text) < layout->survey.count;
    if (!hw_post_layout_has_author(layout) && worded && hw_shape_is_generic(layout->shape))
        bind_best(layout, HW_PART_HANDLE, suits_name);
}

/* The id of a channel must not stand for the people who post in it. */
static void unbind_place(hw_post_layout *layout) {
    const struct hw_bound_path *own = layout->bound[HW_SLOT_OWN];
    if (!own[HW_PART_HANDLE].path[0] || own[HW_PART_HANDLE].rank >= HW_PLACE_RANK)
        return;
    hw_post_survey *survey = &layout->survey;
    bool personal = false;
    for (size_t i = 0; i < survey->count; i++)
        personal |=
            is_own(survey->bindings[i], HW_PART_ID) && survey->bindings[i].rank < HW_PLACE_RANK;
    for (size_t i = 0; !personal && i < survey->count; i++) {
        if (!is_own(survey->bindings[i], HW_PART_ID))
            continue;
        /* A page's id beside its "username" changes exactly as that does. */
        for (size_t j = 0; j < survey->count; j++)
            if (hw_text_is(survey->paths[j], own[HW_PART_HANDLE].path) &&
                survey->values[j].repeats < survey->values[i].repeats)
                hw_post_layout_rebind(layout, i, HW_UNBOUND);
    }
}

void hw_post_layout_guess(hw_post_layout *layout, bool of_accounts) {
    hw_post_survey *survey = &layout->survey;
    bool generic = hw_shape_is_generic(layout->shape);
    if (layout->shape->holds >= HW_SHAPE_RESHARERS)
        return;
    layout->comments = generic && holds_comments(layout);
    for (size_t i = 0; layout->comments && i < survey->count; i++)
        if (survey->bindings[i].rank >= 0)
            hw_post_layout_rebind(layout, i,
                                  bind_of_comment(survey->paths[i], survey->bindings[i]));
    if (!layout->chosen[HW_POST_COLUMN_ACCOUNT].data && !hw_post_layout_has_author(layout))
        find_author(layout);
    if (generic && !layout->chosen[HW_POST_COLUMN_ACCOUNT].data)
        unbind_place(layout);
    if (of_accounts || (!generic && !hw_post_layout_has_author(layout)))
        return;
    if (lacks(layout, HW_POST_COLUMN_TIME, HW_PART_TIME) && !generic)
        borrow(layout, HW_PART_TIME);
    if (lacks(layout, HW_POST_COLUMN_TIME, HW_PART_TIME))
        bind_best(layout, HW_PART_TIME, suits_time);
    if (!generic || hw_post_layout_has(layout, HW_SLOT_OWN, HW_PART_CASCADE))
        return;
    if (lacks(layout, HW_POST_COLUMN_TEXT, HW_PART_TEXT))
        bind_best(layout, HW_PART_TEXT, suits_text);
    if (lacks(layout, HW_POST_COLUMN_LINK, HW_PART_LINK) && !layout->comments &&
        !hw_post_layout_has(layout, HW_SLOT_RESHARED, HW_PART_POST))
        bind_best(layout, HW_PART_LINK, suits_link);
}

static void tell_guesses(const hw_post_layout *layout, hw_warnings *warnings) {
    static const struct {
        hw_post_part part;
        const char *name;
    } parts[] = {{HW_PART_HANDLE, "account"},
                 {HW_PART_URL, "post's own address, which names its account,"},
                 {HW_PART_TIME, "time"},
                 {HW_PART_TEXT, "text"},
                 {HW_PART_LINK, "link"}};
    char guesses[HW_POST_WORDS_BYTES] = "";
    for (size_t i = 0, used = 0; i < sizeof parts / sizeof *parts; i++) {
        const struct hw_bound_path *bound = &layout->bound[HW_SLOT_OWN][parts[i].part];
        if (bound->path[0] && bound->rank == HW_GUESSED_RANK)
            used +=
                (size_t)snprintf(guesses + used, sizeof guesses - used, "%s the %s from \"%.32s\"",
                                 used ? "," : "", parts[i].name, bound->path);
    }
    if (guesses[0])
        hw_warn(warnings, "columns_assumed",
                "Some headings are not known, so their values decided. The reading took%s. Choose "
                "the columns if that is wrong.",
                guesses);
}

static uint64_t seems_time(hw_text path, const hw_census *values) {
    uint32_t times = hw_name_is_time(path) ? values->filled : values->dates + values->unix_times;
    return hw_census_mostly(values, times) && !hw_name_is_id(path) ? times : 0;
}

static uint64_t seems_text(hw_text path, const hw_census *values) {
    return hw_column_rank(path, HW_COLUMN_PROFILE) < 0 && hw_census_mostly(values, values->prose)
               ? values->prose_bytes
               : 0;
}

static void tell_gaps(const hw_post_layout *layout, const hw_post_tally *tally,
                      hw_warnings *warnings) {
    const hw_post_survey *survey = &layout->survey;
    size_t time = find_best(survey, seems_time), text = find_best(survey, seems_text);
    if (!tally->timed && time < survey->count && !layout->chosen[HW_POST_COLUMN_TIME].data)
        hw_warn(warnings, "no_times_found",
                "No post has a time, so nothing shows who was first, though \"%.*s\" seems to hold "
                "times. Set time= to it if they are the times of posting.",
                HW_QUOTE(survey->paths[time]));
    if (!tally->worded && text < survey->count && !layout->chosen[HW_POST_COLUMN_TEXT].data &&
        !hw_post_layout_has(layout, HW_SLOT_OWN, HW_PART_CASCADE))
        hw_warn(warnings, "no_texts_found",
                "No post has a text, though \"%.*s\" seems to hold texts. Set text= to it if they "
                "are what was posted.",
                HW_QUOTE(survey->paths[text]));
}

/* A known tool's likes and notices are left out rightly, however many they are. */
static void tell_skipped(const hw_post_layout *layout, const hw_import_report *report,
                         hw_warnings *warnings) {
    static const char *const causes[HW_SKIP_REASONS] = {
        [HW_SKIP_REPLY] = "are replies or comments, which are not shares",
        [HW_SKIP_DUPLICATE] = "repeat another row's post. Check the column of posts' ids",
        [HW_SKIP_NO_ACCOUNT] = "name no account. Check the column of accounts",
        [HW_SKIP_NOT_A_POST] = "are likes, notices or the like",
        [HW_SKIP_LONG_ID] = "have an id that is too long. Check that no text is read as an id",
        [HW_SKIP_EXTRA_CELLS] =
            "have more cells than the header. Check the quotes around the texts"};
    uint64_t skipped = 0;
    size_t most = HW_SKIP_REPLY;
    for (size_t i = 0; i < HW_SKIP_REASONS; i++) {
        if (!causes[i] || (i == HW_SKIP_NOT_A_POST && !hw_shape_is_generic(layout->shape)))
            continue;
        skipped += report->skipped[i];
        most = report->skipped[i] > report->skipped[most] ? i : most;
    }
    if (report->skipped[most] > report->posts || (skipped > report->posts && skipped >= MANY_ROWS))
        hw_warn(warnings, "most_rows_skipped",
                "Only %" PRIu64 " of %" PRIu64 " rows count as shares. Of the rest, %" PRIu64
                " %s.",
                report->posts, report->posts + skipped, report->skipped[most], causes[most]);
}

void hw_post_layout_doubt(const hw_post_layout *layout, const hw_post_tally *tally,
                          const hw_import_report *report, hw_warnings *warnings) {
    if (layout->shape->holds == HW_SHAPE_RESHARERS && layout->shape->caveat)
        hw_warn(warnings, "resharers_assumed", "%s", layout->shape->caveat);
    if (layout->shape->holds >= HW_SHAPE_RESHARERS)
        return;
    tell_guesses(layout, warnings);
    tell_gaps(layout, tally, warnings);
    tell_skipped(layout, report, warnings);
}

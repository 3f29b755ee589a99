#include "cli/tables.h"

#include <math.h>
#include <string.h>

#include "cli/terminal.h"

enum {
    NAME_COLUMNS = 26,
    TEXT_COLUMNS = 200,     /* of a post's text */
    POST_LINE_COLUMNS = 64, /* that its first line usually takes, besides names */
    MOST_NEAR_MISSES = 3,
    MOST_AMPLIFIERS = 3,
    PERCENT_BYTES = 8
};
/* Below this chance, no account is put forward as the source, and no post as making a claim. */
static const double likely = 0.5;
/* A post that has this chance to be the first is always shown, and one with less than that chance
 * to match only when none does. */
static const double notable_first = 0.1, least_match = 0.05;

static hw_text text_of(const json_t *object, const char *key) {
    const json_t *value = json_object_get(object, key);
    return (hw_text){json_is_string(value) ? json_string_value(value) : "",
                     json_string_length(value)};
}

static double number_of(const json_t *object, const char *key) {
    const json_t *value = json_object_get(object, key);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

/* Rounding never makes a chance look certain or impossible. */
static const char *percent(double chance, char into[PERCENT_BYTES]) {
    if (chance > 0.99)
        return ">99%";
    if (chance < 0.01)
        return "<1%";
    snprintf(into, PERCENT_BYTES, "%.0f%%", 100 * chance);
    return into;
}

static const json_t *leader(const json_t *answer) {
    return json_array_get(json_object_get(answer, "candidates"), 0);
}

static double unknown_chance(const json_t *answer) {
    return number_of(json_object_get(answer, "source"), "unknown");
}

static bool is_tied(const json_t *answer) {
    return hw_text_is(text_of(answer, "status"), "tied");
}

static bool is_unlisted(const json_t *candidate) {
    return json_is_false(json_object_get(candidate, "observed"));
}

static const json_t *finding_of(const json_t *answer) {
    return json_object_get(answer, "finding");
}

static bool is_kind(const json_t *answer, const char *kind) {
    return hw_text_is(text_of(finding_of(answer), "kind"), kind);
}

static void print_finding(const json_t *answer) {
    hw_terminal_bold(true);
    hw_terminal_paragraph("", text_of(finding_of(answer), "message"), 0);
    hw_terminal_bold(false);
}

/* A method that was chosen by name gives no finding. */
static void print_verdict(const json_t *answer) {
    char room[PERCENT_BYTES];
    double chance = number_of(leader(answer), "probability"), unknown = unknown_chance(answer);
    if (finding_of(answer)) {
        if (is_kind(answer, "inferred") && chance < likely && unknown < likely)
            puts("The evidence does not single out one account.");
        print_finding(answer);
    } else if (isnan(unknown)) {
        fputs("Ranked by ", stdout);
        hw_terminal_print(stdout, text_of(answer, "method"));
        puts(", which takes it that a listed account started it.");
    } else if (unknown >= likely) {
        printf("It probably started with someone who is not in your data (%s).\n",
               percent(unknown, room));
    } else if (chance >= likely && !is_tied(answer)) {
        fputs("It probably started with ", stdout);
        hw_terminal_print(stdout, text_of(leader(answer), "node"));
        printf(" (%s).\n", percent(chance, room));
    } else {
        puts("The evidence does not single out one account.");
    }
}

static void print_candidate(const json_t *candidate, int width) {
    char room[PERCENT_BYTES];
    double chance = number_of(candidate, "probability");
    printf("%4.0f  ", number_of(candidate, "rank"));
    hw_terminal_pad(stdout, text_of(candidate, "node"), width);
    printf("  %6.4f", number_of(candidate, "score"));
    if (!isnan(chance))
        printf("  %6s", percent(chance, room));
    puts(is_unlisted(candidate) ? "  not on your list" : "");
    const json_t *reasons = json_object_get(candidate, "reasons");
    for (size_t i = 0; i < json_array_size(reasons); i++) {
        fputs("        ", stdout);
        hw_terminal_print(stdout, text_of(json_array_get(reasons, i), "message"));
        putchar('\n');
    }
}

static void print_starters(const json_t *starters) {
    char room[PERCENT_BYTES];
    for (size_t i = 0; i < json_array_size(starters); i++) {
        const json_t *starter = json_array_get(starters, i);
        fputs(i ? ", " : "The likeliest starters: ", stdout);
        hw_terminal_print(stdout, text_of(starter, "node"));
        printf(" (%s)", percent(number_of(starter, "probability"), room));
    }
    puts(".");
}

void hw_print_answer(const json_t *answer) {
    const json_t *starters = json_object_get(answer, "starters");
    if (json_array_size(starters) > 1)
        print_starters(starters);
    if (json_array_size(starters) <= 1 || finding_of(answer))
        print_verdict(answer);
    const json_t *candidates = json_object_get(answer, "candidates");
    int width = sizeof "account" - 1;
    for (size_t i = 0; i < json_array_size(candidates); i++) {
        int needed = hw_terminal_print(NULL, text_of(json_array_get(candidates, i), "node"));
        if (needed > width && needed <= 2 * NAME_COLUMNS)
            width = needed;
    }
    double unknown = unknown_chance(answer);
    printf("\nrank  %-*s   score%s\n", width, "account", isnan(unknown) ? "" : "  chance");
    for (size_t i = 0; i < json_array_size(candidates); i++)
        print_candidate(json_array_get(candidates, i), width);
    char room[PERCENT_BYTES];
    if (!isnan(unknown))
        printf("      %-*s  %6s\n", width + 8, "someone unnamed", percent(unknown, room));
}

void hw_print_message_heading(void) {
    printf("sharers  %-*s  chance  message\n", NAME_COLUMNS, "likeliest source");
}

/* Whom a row names, which is nobody if the finding names nobody. `*chance` may be NAN. */
static hw_text likeliest_source(const json_t *answer, double *chance) {
    const json_t *first = leader(answer);
    double own = number_of(first, "probability"), unknown = unknown_chance(answer);
    *chance = NAN;
    if (is_kind(answer, "simultaneous"))
        return hw_text_of("(several at once)");
    if (!first || unknown > own) {
        *chance = unknown;
        return hw_text_of("(not in your data)");
    }
    if (is_tied(answer))
        return hw_text_of("(a tie)");
    if (is_kind(answer, "unknown"))
        return hw_text_of("(unknown)");
    *chance = own;
    return text_of(first, "node");
}

void hw_print_message(const json_t *answer) {
    char room[PERCENT_BYTES];
    double chance;
    hw_text label = text_of(answer, "label"), finding = text_of(finding_of(answer), "message");
    label = label.length ? label : text_of(answer, "cascade");
    printf("%7.0f  ", number_of(answer, "active_count"));
    hw_terminal_bold(true);
    hw_terminal_pad(stdout, likeliest_source(answer, &chance), NAME_COLUMNS);
    hw_terminal_bold(false);
    int columns = NAME_COLUMNS + (int)strlen("sharers  ") +
                  printf("  %6s  ", isnan(chance) ? "" : percent(chance, room));
    int left = hw_terminal_width() - columns - (int)strlen("...");
    if (!hw_terminal_width()) {
        hw_terminal_print(stdout, label);
        hw_terminal_paragraph(finding.length ? "  | " : "", finding, 0);
        return;
    }
    hw_terminal_paragraph("", label, left > NAME_COLUMNS ? left : NAME_COLUMNS);
    if (finding.length)
        hw_terminal_paragraph("         ", finding, 0);
}

static void print_heading(const char *heading) {
    hw_terminal_bold(true);
    printf("\n%s\n", heading);
    hw_terminal_bold(false);
}

/* Prints "1 post" or "1,200 posts" between two strings, unless the count is 0 or absent. */
static void print_count(const char *before, double count, const char *noun, const char *after) {
    if (!(count > 0))
        return;
    char digits[32];
    int length = snprintf(digits, sizeof digits, "%.0f", fmin(count, 1e18));
    fputs(before, stdout);
    for (int i = 0; i < length; i++)
        printf(i && (length - i) % 3 == 0 ? ",%c" : "%c", digits[i]);
    printf(" %s%s%s", noun, count == 1 ? "" : "s", after);
}

static void print_named(const char *before, hw_text name) {
    if (!name.length)
        return;
    fputs(before, stdout);
    hw_terminal_print(stdout, name);
}

/* To the second, or as a date if the data gives no more. */
static void print_time(hw_text time, double span) {
    const int date = sizeof "2024-03-12" - 1, clock = sizeof "00:20:00" - 1;
    if (time.length < sizeof "2024-03-12T00:20:00")
        printf("  %-*s", date + 1 + clock, "(no time)");
    else if (span >= 24 * 60 * 60)
        printf("  %-*.*s", date + 1 + clock, date, time.data);
    else
        printf("  %.*s %.*s", date, time.data, clock, time.data + date + 1);
}

static void print_post(const json_t *post, bool explain) {
    static const char indent[] = "      ";
    char room[PERCENT_BYTES];
    hw_text account = text_of(post, "account"), text = text_of(post, "text");
    print_time(text_of(post, "time"), number_of(post, "span"));
    hw_terminal_bold(true);
    print_named("  ", account.length ? account : hw_text_of("(unknown account)"));
    hw_terminal_bold(false);
    print_named(" on ", text_of(post, "platform"));
    int names =
        hw_terminal_print(NULL, account) + hw_terminal_print(NULL, text_of(post, "platform"));
    bool fits = !hw_terminal_width() || names + POST_LINE_COLUMNS <= hw_terminal_width();
    printf("%s(match %s", fits ? "  " : "\n      ", percent(number_of(post, "match"), room));
    if (number_of(post, "first") >= 0.01 && number_of(post, "match") >= least_match)
        printf(", first %s", percent(number_of(post, "first"), room));
    print_count(", ", number_of(post, "reshares"), "reshare", "");
    if (json_object_get(post, "copy_of"))
        fputs(", a copy", stdout);
    if (json_is_true(json_object_get(post, "deleted")))
        fputs(", deleted", stdout);
    puts(")");
    if (text.length)
        hw_terminal_paragraph(indent, text, explain ? 0 : TEXT_COLUMNS);
    if (text_of(post, "url").length)
        hw_terminal_paragraph(indent, text_of(post, "url"), 0);
    if (explain)
        hw_terminal_paragraph("      key ", text_of(post, "key"), 0);
}

static bool makes_claim(const json_t *post) {
    return number_of(post, "match") >= likely;
}

static void print_matches(const json_t *posts, size_t most, bool explain) {
    size_t shown = 0, more = 0;
    for (size_t i = 0; i < json_array_size(posts); i++) {
        const json_t *post = json_array_get(posts, i);
        if (!makes_claim(post))
            continue;
        if (most && shown >= most && !(number_of(post, "first") >= notable_first)) {
            more++;
            continue;
        }
        if (!shown++)
            print_heading("Posts that make the claim, oldest first (UTC)");
        print_post(post, explain);
    }
    print_count("  ... and ", (double)more, "later post", ". --top-k 0 shows them all.\n");
}

/* Posts that may not make the claim matter if they come before all that do. The likeliest of those
 * are shown, oldest first. */
static void print_near_misses(const json_t *posts, size_t most, bool explain) {
    size_t end = 0, shown = 0;
    while (end < json_array_size(posts) && !makes_claim(json_array_get(posts, end)))
        end++;
    bool any_match = end < json_array_size(posts);
    for (size_t i = 0; i < end; i++) {
        double match = number_of(json_array_get(posts, i), "match");
        size_t better = 0;
        for (size_t other = 0; other < end; other++) {
            double theirs = number_of(json_array_get(posts, other), "match");
            better += theirs > match || (theirs == match && other < i);
        }
        bool notable = number_of(json_array_get(posts, i), "first") >= notable_first;
        if (most && !notable && (better >= MOST_NEAR_MISSES || (any_match && match < least_match)))
            continue;
        if (!shown++)
            print_heading(any_match ? "Early posts that may make the claim: read them (UTC)"
                                    : "The closest posts, which probably say something else (UTC)");
        print_post(json_array_get(posts, i), explain);
    }
}

static void print_duration(double seconds) {
    static const struct {
        const char *name;
        double seconds;
    } units[] = {{"day", 86400}, {"hour", 3600}, {"minute", 60}, {"second", 1}};
    size_t unit = 0;
    while (units[unit].seconds > 1 && seconds < 2 * units[unit].seconds)
        unit++;
    print_count("", fmax(round(seconds / units[unit].seconds), 1), units[unit].name, "");
}

static void print_spread(const json_t *answer) {
    const json_t *spread = json_object_get(answer, "spread");
    const json_t *platforms = json_object_get(answer, "platforms");
    const json_t *amplifiers = json_object_get(answer, "amplifiers");
    if (!(number_of(spread, "posts") > 1))
        return;
    print_heading("How it spread");
    print_count("  ", number_of(spread, "posts"), "post", "");
    print_count(" by ", number_of(spread, "accounts"), "account", "");
    print_count(", including ", number_of(spread, "reshares"), "reshare", "");
    print_count(number_of(spread, "reshares") > 0 ? " and " : ", including ",
                number_of(spread, "copies"), "copied text", "");
    puts(".");
    if (number_of(spread, "half_within_seconds") > 0) {
        fputs("  Half of them came within ", stdout);
        print_duration(number_of(spread, "half_within_seconds"));
        puts(".");
    }
    for (size_t i = 0; json_array_size(platforms) > 1 && i < json_array_size(platforms); i++) {
        const json_t *platform = json_array_get(platforms, i);
        hw_text name = text_of(platform, "platform");
        print_time(text_of(platform, "first_time"), 0);
        print_named("  first on ", name.length ? name : hw_text_of("an unnamed platform"));
        print_named(", by ", text_of(platform, "first_account"));
        print_count(" (", number_of(platform, "posts"), "post", " there)");
        putchar('\n');
    }
    for (size_t i = 0; i < MOST_AMPLIFIERS && i < json_array_size(amplifiers); i++) {
        const json_t *amplifier = json_array_get(amplifiers, i);
        print_named("  Amplified by ", text_of(amplifier, "account"));
        print_count(": ", number_of(amplifier, "reshares"), "reshare", "");
        print_count(", ", number_of(amplifier, "followers"), "follower", "");
        puts(".");
    }
}

static bool doubtful_post_leads(const json_t *posts) {
    const json_t *best = json_array_get(posts, 0);
    for (size_t i = 1; i < json_array_size(posts); i++)
        if (number_of(json_array_get(posts, i), "first") > number_of(best, "first"))
            best = json_array_get(posts, i);
    return !makes_claim(best);
}

void hw_print_claim(const json_t *answer, size_t most_posts, bool explain) {
    const json_t *posts = json_object_get(answer, "posts"), *gaps = json_object_get(answer, "gaps");
    print_verdict(answer);
    bool doubts_first = doubtful_post_leads(posts);
    if (doubts_first)
        print_near_misses(posts, most_posts, explain);
    print_matches(posts, most_posts, explain);
    if (!doubts_first)
        print_near_misses(posts, most_posts, explain);
    print_spread(answer);
    if (json_array_size(gaps))
        print_heading("What to collect next");
    for (size_t i = 0; i < json_array_size(gaps); i++)
        hw_terminal_paragraph("  - ", text_of(json_array_get(gaps, i), "message"), 0);
}

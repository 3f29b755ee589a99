#include "cli/tables.h"

#include <math.h>

#include "cli/terminal.h"

enum {
    NAME_COLUMNS = 26,
    PERCENT_BYTES = 8
};
/* Below this chance, no account is put forward as the source. */
static const double likely = 0.5;

static hw_text text_of(const json_t *object, const char *key) {
    const json_t *value = json_object_get(object, key);
    return (hw_text){json_string_value(value), json_string_length(value)};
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

static void print_verdict(const json_t *answer) {
    char room[PERCENT_BYTES];
    double chance = number_of(leader(answer), "probability"), unknown = unknown_chance(answer);
    if (isnan(unknown)) {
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
    else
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

void hw_print_message(const json_t *answer) {
    const json_t *first = leader(answer);
    double chance = number_of(first, "probability"), unknown = unknown_chance(answer);
    hw_text name = text_of(first, "node");
    if (!first || unknown > chance) {
        name = hw_text_of("(not in your data)");
        chance = unknown;
    } else if (is_tied(answer)) {
        name = hw_text_of("(a tie)");
        chance = NAN;
    }
    char room[PERCENT_BYTES];
    printf("%7.0f  ", number_of(answer, "active_count"));
    hw_terminal_pad(stdout, name, NAME_COLUMNS);
    printf("  %6s  ", isnan(chance) ? "" : percent(chance, room));
    hw_text label = text_of(answer, "label");
    hw_terminal_print(stdout, label.length ? label : text_of(answer, "cascade"));
    putchar('\n');
}

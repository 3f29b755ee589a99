/* The sentences of a finding. The first says what is known and how. Those after it say what that
 * does not show. */
#include <math.h>
#include <stdarg.h>
#include <stdio.h>

#include "headwater/finding.h"

/* A guess at a missing post's author is mentioned from this chance on. */
#define WORTH_MENTIONING 0.1
/* And an earlier post outside the message, from this one. */
#define WORTH_READING 0.25
/* An inferred lead is called probable from a chance that rounds to 60%, and very likely from 90%.
 */
#define PROBABLE 0.595
#define VERY_LIKELY 0.895

enum {
    MESSAGE_BYTES = 960 /* holds the longest wording, with five ids as HW_QUOTE cuts them */
};

typedef struct sentences {
    char *text;
    size_t length;
} sentences;

const char *hw_finding_kind_name(hw_finding_kind kind) {
    static const char *const names[] = {"unknown", "recorded", "earliest", "simultaneous",
                                        "inferred"};
    return names[kind];
}

const char *hw_finding_scope_name(hw_finding_scope scope) {
    static const char *const names[] = {"list", "message", "claim"};
    return names[scope];
}

HW_PRINTF(2, 3) static void say(sentences *out, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(out->text + out->length, MESSAGE_BYTES - out->length, format, arguments);
    va_end(arguments);
    out->length = (size_t)fmin((double)out->length + length, MESSAGE_BYTES - 1);
}

/* No inference is ever called certain or impossible. */
static void say_chance(sentences *out, double probability) {
    if (probability > 0.99)
        say(out, " (over 99%%)");
    else if (probability < 0.01)
        say(out, " (under 1%%)");
    else
        say(out, " (%ld%%)", lround(100 * probability));
}

/* In the largest unit of which there are at least two. */
static void say_duration(sentences *out, double seconds) {
    static const struct {
        double seconds;
        const char *name;
    } units[] = {{86400, "day"}, {3600, "hour"}, {60, "minute"}, {1, "second"}};
    size_t unit = 0;
    while (units[unit].seconds > 1 && seconds < 2 * units[unit].seconds &&
           seconds != units[unit].seconds)
        unit++;
    double count = round(seconds / units[unit].seconds);
    if (seconds < 1)
        say(out, "under a second");
    else
        say(out, "%.0f %s%s", count, units[unit].name, count == 1 ? "" : "s");
}

static void say_recorded(sentences *out, const hw_finding *finding) {
    say(out, "%.*s wrote the post that %u %s reshared. The %s that.", HW_QUOTE(finding->lead.id),
        finding->count, finding->count == 1 ? "account" : "accounts",
        finding->count == 1 ? "reshare itself records" : "reshares themselves record");
    if (finding->unlisted)
        say(out, " The post itself is not in your data.");
    say(out, " It does not show where the claim began.");
}

static void say_earliest(sentences *out, const hw_finding *finding) {
    bool claim = finding->scope == HW_SCOPE_CLAIM;
    say(out, "%.*s ", HW_QUOTE(finding->lead.id));
    if (finding->count > 1)
        say(out, "is one of %u that may be", finding->count);
    else if (claim && finding->lead.probability < VERY_LIKELY)
        say(out, finding->lead.probability < PROBABLE ? "may be" : "is probably");
    else
        say(out, "is");
    say(out, " the earliest in your data%s", claim ? " to make this claim" : "");
    if (claim && finding->lead.probability < VERY_LIKELY)
        say_chance(out, finding->lead.probability);
    if (finding->count < 2 && finding->seconds > 0) {
        say(out, ", by ");
        say_duration(out, finding->seconds);
    }
    say(out, ".");
    if (!finding->if_missing.id.length)
        say(out, " An earlier post may not have been collected.");
}

static void say_simultaneous(sentences *out, const hw_finding *finding) {
    say(out, "%u accounts posted %s ", finding->count,
        finding->scope == HW_SCOPE_CLAIM ? "this claim" : "it");
    if (finding->seconds > 0) {
        say(out, "within ");
        say_duration(out, finding->seconds);
    } else {
        say(out, "at the same time");
    }
    say(out, ". Nothing shows that one took it from another. The times do not tell who started "
             "it, and all may have had it from elsewhere.");
}

static void say_inferred(sentences *out, const hw_finding *finding) {
    double chance = finding->uncalibrated ? 0 : finding->lead.probability;
    const char *what = finding->scope == HW_SCOPE_CLAIM ? "this claim" : "it";
    if (chance >= PROBABLE)
        say(out, "%.*s %s started %s", HW_QUOTE(finding->lead.id),
            chance >= VERY_LIKELY ? "very likely" : "probably", what);
    else
        say(out, "%.*s is the best lead, but may well be wrong", HW_QUOTE(finding->lead.id));
    if (!finding->uncalibrated)
        say_chance(out, chance);
    say(out, ". This is inferred from who shared it, and is not recorded.");
    if (finding->unlisted)
        say(out, " Your data has no such post by that account.");
}

static void say_unknown(sentences *out, const hw_finding *finding) {
    if (finding->scope == HW_SCOPE_CLAIM)
        say(out, "Your data does not show who first made this claim.");
    else
        say(out, "The evidence does not show who started it.");
    if (finding->count > 1)
        say(out, " %u accounts fit it equally well.", finding->count);
}

hw_status hw_finding_word(hw_context *ctx, hw_finding *finding) {
    static void (*const wordings[])(sentences *, const hw_finding *) = {
        say_unknown, say_recorded, say_earliest, say_simultaneous, say_inferred};
    sentences out = {hw_scratch(ctx, MESSAGE_BYTES, 1), 0};
    if (!out.text)
        return HW_ERR_MEMORY;
    bool by_clock =
        finding->kind == HW_FINDING_EARLIEST || finding->kind == HW_FINDING_SIMULTANEOUS;
    if (!by_clock || !(finding->if_missing.probability >= WORTH_MENTIONING))
        finding->if_missing = (hw_lead){0};
    if (finding->did_you_mean.length)
        say(&out, "Check the spelling first: %.*s is not a known account, but %.*s is. ",
            HW_QUOTE(finding->lead.id), HW_QUOTE(finding->did_you_mean));
    wordings[finding->kind](&out, finding);
    if (finding->if_missing.id.length) {
        bool likely = !finding->uncalibrated && finding->if_missing.probability >= 0.5;
        say(&out, " If an earlier post is missing, it %s %.*s's",
            likely ? "was most likely" : "may have been", HW_QUOTE(finding->if_missing.id));
        if (!finding->uncalibrated)
            say_chance(&out, finding->if_missing.probability);
        say(&out, ".");
    }
    if (finding->earlier.id.length && finding->earlier.probability >= WORTH_READING) {
        say(&out, " An earlier post by %.*s may say the same", HW_QUOTE(finding->earlier.id));
        say_chance(&out, finding->earlier.probability);
        say(&out, ".");
    }
    finding->message = out.text;
    return HW_OK;
}

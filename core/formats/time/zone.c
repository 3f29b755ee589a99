/* A file of the zone database (TZif, RFC 8536) lists a zone's changes of offset, and ends with a
 * POSIX TZ rule for the years after the last of them. */
#include "formats/time/zone.h"

#include <endian.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "formats/text/names.h"
#include "formats/time/zone_rule.h"

enum {
    MOST_FILE_BYTES = 16 << 10, /* four times the largest in the database */
    LONGEST_NAME = 64,
    PATH_BYTES = 512,
    HEADER_BYTES = 44,
    TYPE_BYTES = 6 /* an offset, whether it is summer time, and where its abbreviation starts */
};

struct hw_zone {
    hw_zone_rule rule;
    size_t change_count, type_count, name_bytes;
    const unsigned char *changes, *change_types, *types, *names; /* within `file` */
    unsigned char file[MOST_FILE_BYTES + 1];
};

/* Abbreviations in use with one meaning. EST, CDT and PST are North America's, as in RFC 5322,
 * unless the zone that the user gives has them. CST, IST, BST and AST have several. */
static const struct {
    int minutes;
    const char *names;
} abbreviations[] = {
    {0, "utc gmt z ut wet"},
    {60, "cet west wat mez"},
    {120, "cest eet cat sast mesz"},
    {180, "eest msk eat trt idt"},
    {210, "irst"},
    {300, "pkt"},
    {345, "npt"},
    {420, "ict wib"},
    {480, "sgt hkt awst myt pht wita"},
    {540, "jst kst wit"},
    {570, "acst"},
    {600, "aest"},
    {630, "acdt"},
    {660, "aedt"},
    {720, "nzst"},
    {780, "nzdt"},
    {-120, "brst"},
    {-150, "ndt"},
    {-180, "brt art uyt clst adt"},
    {-210, "nst"},
    {-240, "edt clt vet bot"},
    {-300, "est cdt cot pet"},
    {-360, "mdt"},
    {-420, "mst pdt"},
    {-480, "pst akdt"},
    {-540, "akst"},
    {-600, "hst"},
};

static uint32_t word_at(const unsigned char *bytes) {
    uint32_t word;
    memcpy(&word, bytes, sizeof word);
    return be32toh(word);
}

static double change_time(const hw_zone *zone, size_t change) {
    uint64_t word;
    memcpy(&word, zone->changes + change * sizeof word, sizeof word);
    return (double)(int64_t)be64toh(word);
}

static int type_offset(const hw_zone *zone, size_t type) {
    return (int32_t)word_at(zone->types + type * TYPE_BYTES);
}

/* The offset once `changes` changes have happened. */
static int offset_after(const hw_zone *zone, size_t changes) {
    return type_offset(zone, changes ? zone->change_types[changes - 1] : 0);
}

/* The size of a header and its data, in which a time takes `width` bytes. */
static uint64_t block_bytes(const unsigned char *header, uint64_t width) {
    uint64_t flags = (uint64_t)word_at(header + 20) + word_at(header + 24);
    uint64_t leaps = word_at(header + 28), changes = word_at(header + 32);
    uint64_t types = word_at(header + 36), names = word_at(header + 40);
    return HEADER_BYTES + changes * (width + 1) + types * TYPE_BYTES + names + leaps * (width + 4) +
           flags;
}

/* The first block has 32-bit times, and is passed over. */
static bool parse_file(hw_zone *zone, size_t length) {
    if (length < HEADER_BYTES || memcmp(zone->file, "TZif", 4) != 0 || zone->file[4] < '2')
        return false;
    uint64_t start = block_bytes(zone->file, 4);
    if (start + HEADER_BYTES > length)
        return false;
    const unsigned char *header = zone->file + start;
    uint64_t end = start + block_bytes(header, 8);
    if (end >= length)
        return false;
    zone->change_count = word_at(header + 32);
    zone->type_count = word_at(header + 36);
    zone->name_bytes = word_at(header + 40);
    zone->changes = header + HEADER_BYTES;
    zone->change_types = zone->changes + 8 * zone->change_count;
    zone->types = zone->change_types + zone->change_count;
    zone->names = zone->types + TYPE_BYTES * zone->type_count;
    for (size_t i = 0; i < zone->change_count; i++)
        if (zone->change_types[i] >= zone->type_count)
            return false;
    if (!zone->type_count)
        return false;
    if (!hw_zone_rule_parse((const char *)zone->file + end + 1, &zone->rule))
        zone->rule = (hw_zone_rule){.standard = offset_after(zone, zone->change_count)};
    return true;
}

static void find_path(const char *name, char path[static PATH_BYTES]) {
    const char *folder = getenv("TZDIR");
    snprintf(path, PATH_BYTES, "%.400s/%s", folder ? folder : "/usr/share/zoneinfo", name);
}

/* A name has no dots and starts with a letter, so it cannot lead out of the database. */
static bool load_file(hw_zone *zone, const char *name) {
    size_t length = strlen(name);
    if (length > LONGEST_NAME || !hw_is_letter(name[0]) || strcmp(name, "localtime") == 0)
        return false;
    for (size_t i = 0; i < length; i++)
        if (!hw_is_letter(name[i]) && !hw_is_digit(name[i]) && !strchr("/_+-", name[i]))
            return false;
    char path[PATH_BYTES];
    find_path(name, path);
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    ssize_t got = read(file, zone->file, MOST_FILE_BYTES);
    close(file);
    return got > 0 && parse_file(zone, (size_t)got);
}

/* Browsers still report old names such as Asia/Calcutta, whose files newer systems keep in a
 * package apart. The database's own summary still lists each as "L Asia/Kolkata Asia/Calcutta". */
static bool load_renamed(hw_zone *zone, const char *name) {
    char path[PATH_BYTES], line[256], present[LONGEST_NAME + 1], old[LONGEST_NAME + 1];
    find_path("tzdata.zi", path);
    FILE *summary = fopen(path, "re");
    if (!summary)
        return false;
    bool found = false;
    while (!found && fgets(line, sizeof line, summary))
        found = sscanf(line, "L %64s %64s", present, old) == 2 && strcmp(old, name) == 0;
    fclose(summary);
    return found && load_file(zone, present);
}

/* As in +02:00, -0530 or UTC+2. A plus that was not escaped in a URL arrives as a space. */
static bool parse_offset(const char *text, int *offset) {
    if (strncasecmp(text, "UTC", 3) == 0 || strncasecmp(text, "GMT", 3) == 0)
        text += 3;
    int sign = *text == '-' ? -1 : 1;
    if (*text == '+' || *text == '-' || *text == ' ')
        text++;
    if (!hw_is_digit(*text))
        return false;
    char *end;
    long hours = strtol(text, &end, 10), minutes = 0;
    if (end - text > 2) {
        minutes = hours % 100;
        hours /= 100;
    } else if (*end == ':' && hw_is_digit(end[1])) {
        minutes = strtol(end + 1, &end, 10);
    }
    if (*end || hours > 14 || minutes > 59)
        return false;
    *offset = sign * (int)(hours * 3600 + minutes * 60);
    return true;
}

hw_status hw_zone_open(hw_context *ctx, const char *name, hw_zone **zone) {
    hw_zone *made = hw_alloc_zero(ctx, 1, sizeof *made);
    if (!made)
        return HW_ERR_MEMORY;
    int offset;
    if (parse_offset(name, &offset) || !(load_file(made, name) || load_renamed(made, name))) {
        if (!parse_offset(name, &offset) &&
            !hw_zone_abbreviation(NULL, hw_text_of(name), &offset)) {
            hw_free(made);
            return hw_fail_field(
                ctx, HW_ERR_INVALID, "invalid_parameter", "timezone",
                "The time zone \"%.80s\" is not known. Give an IANA name such as "
                "America/Sao_Paulo, with its capitals, or an offset such as "
                "-03:00. If the name is right, the server lacks it: install tzdata, "
                "and for an old name tzdata-legacy.",
                name);
        }
        made->change_count = made->type_count = 0;
        made->rule = (hw_zone_rule){.standard = offset};
    }
    *zone = made;
    return HW_OK;
}

int hw_zone_offset(const hw_zone *zone, double local) {
    size_t low = 0, high = zone->change_count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        int before = offset_after(zone, middle), after = offset_after(zone, middle + 1);
        if (local >= change_time(zone, middle) + (before > after ? before : after))
            low = middle + 1;
        else
            high = middle;
    }
    return low < zone->change_count ? offset_after(zone, low)
                                    : hw_zone_rule_offset(&zone->rule, local);
}

static bool type_has_name(const hw_zone *zone, size_t type, hw_text name) {
    size_t start = zone->types[type * TYPE_BYTES + 5];
    return start + name.length < zone->name_bytes && !zone->names[start + name.length] &&
           strncasecmp((const char *)zone->names + start, name.data, name.length) == 0;
}

bool hw_zone_abbreviation(const hw_zone *zone, hw_text name, int *offset) {
    /* The latest use counts, since zones have given one abbreviation to several offsets. */
    for (size_t change = zone ? zone->change_count : 0; change > 0; change--)
        if (type_has_name(zone, zone->change_types[change - 1], name)) {
            *offset = offset_after(zone, change);
            return true;
        }
    for (size_t i = 0; i < sizeof abbreviations / sizeof *abbreviations; i++)
        if (hw_name_rank(name, abbreviations[i].names) >= 0) {
            *offset = abbreviations[i].minutes * 60;
            return true;
        }
    return false;
}

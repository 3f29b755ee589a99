/* Our reading of the zone database, against the C library's. */
#include "support.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "formats/time/written.h"
#include "formats/time/zone.h"

static long offset_at(time_t moment) {
    struct tm local;
    return localtime_r(&moment, &local)->tm_gmtoff;
}

/* Each hour from 2010 to 2045, which is past the last change that a file lists. */
static void clocks_show_what_the_c_library_says(void **state) {
    static const char *const names[] = {"America/New_York",
                                        "America/Sao_Paulo",
                                        "Europe/Dublin",
                                        "Australia/Lord_Howe",
                                        "Asia/Kathmandu",
                                        "America/Nuuk",
                                        "UTC"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        hw_zone *zone;
        assert_ok(*state, hw_zone_open(*state, names[i], &zone));
        setenv("TZ", names[i], 1);
        tzset();
        for (time_t moment = 1262304000; moment < 2366841600; moment += 3599) {
            long offset = offset_at(moment),
                 found = hw_zone_offset(zone, (double)(moment + offset));
            /* A time that the clocks show twice is read as the first. */
            if (found != offset && !(found > offset && offset_at(moment + offset - found) == found))
                fail_msg("%s at %ld: %ld, not %ld", names[i], moment, found, offset);
        }
        hw_free(zone);
    }
}

static void days_are_counted_as_the_c_library_counts_them(void **state) {
    (void)state;
    for (int year = 0; year <= 9999; year++)
        for (int month = 1; month <= 12; month++) {
            struct tm last = {.tm_year = year - 1900, .tm_mon = month, .tm_mday = 0};
            assert_int_equal(hw_days_from_epoch(year, month, hw_days_in_month(year, month)) *
                                 HW_DAY_SECONDS,
                             timegm(&last));
        }
}

/* A database in which one zone has a file, and its old name only a line in the summary. */
static void an_old_name_needs_no_file_of_its_own(void **state) {
    char folder[] = "/tmp/zones-XXXXXX", file[64], summary[64];
    assert_non_null(mkdtemp(folder));
    snprintf(file, sizeof file, "%s/Kolkata", folder);
    snprintf(summary, sizeof summary, "%s/tzdata.zi", folder);
    assert_int_equal(symlink("/usr/share/zoneinfo/Asia/Kolkata", file), 0);
    FILE *out = fopen(summary, "w");
    assert_non_null(out);
    fputs("Z Kolkata 5:53:28 - LMT 1854 Jun 28\nL Kolkata Asia/Calcutta\n", out);
    fclose(out);
    setenv("TZDIR", folder, 1);
    hw_zone *zone;
    assert_ok(*state, hw_zone_open(*state, "Asia/Calcutta", &zone));
    assert_int_equal(hw_zone_offset(zone, 1.7e9), 5 * 3600 + 30 * 60);
    hw_free(zone);
    assert_fails(*state, hw_zone_open(*state, "Asia/Saigon", &zone), "invalid_parameter");
    assert_non_null(strstr(((hw_context *)*state)->error.detail, "tzdata-legacy"));
    unsetenv("TZDIR");
    assert_int_equal(unlink(file) | unlink(summary) | rmdir(folder), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        context_test(clocks_show_what_the_c_library_says),
        context_test(an_old_name_needs_no_file_of_its_own),
        context_test(days_are_counted_as_the_c_library_counts_them),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

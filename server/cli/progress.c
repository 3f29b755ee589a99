#include "cli/progress.h"

#include <math.h>
#include <stdio.h>
#include <unistd.h>

#include "headwater/context.h"

enum {
    BAR_WIDTH = 30
};
static const double seconds_between_draws = 0.1;

static double next_draw;
static int columns_drawn;

void hw_progress_bar(const char *stage, double share) {
    double now = hw_clock();
    if (now < next_draw)
        return;
    bool first = next_draw == 0;
    next_draw = now + seconds_between_draws;
    if (first || !isatty(STDERR_FILENO))
        return;
    share = fmin(share, 1);
    char bar[BAR_WIDTH + 1] = "";
    for (int i = 0; i < BAR_WIDTH; i++)
        bar[i] = i < share * BAR_WIDTH ? '#' : '.';
    columns_drawn = fprintf(stderr, "\r%-8s [%s] %3.0f%%", stage, bar, 100 * share);
}

void hw_progress_erase(void) {
    if (columns_drawn > 0)
        fprintf(stderr, "\r%*s\r", columns_drawn, "");
    columns_drawn = 0;
}

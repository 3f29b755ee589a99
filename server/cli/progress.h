/* A progress bar on standard error, if that is a terminal and the work is slow enough to need one.
 */
#ifndef HW_CLI_PROGRESS_H
#define HW_CLI_PROGRESS_H

void hw_progress_bar(const char *stage, double share);
/* Takes the bar away, so that something else can be printed. */
void hw_progress_erase(void);

#endif

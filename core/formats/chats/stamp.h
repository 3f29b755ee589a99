/* A short date and time as a phone writes it, in any of its languages: "14.03.24, 13:05",
 * "2024/3/14 下午1:05", "14.3.2024 klo 13.05" or "١٤/٣/٢٠٢٤، ١:٠٥ م". */
#ifndef HW_FORMATS_CHATS_STAMP_H
#define HW_FORMATS_CHATS_STAMP_H

#include "headwater/text.h"

enum {
    HW_STAMP_BYTES = 120 /* a longer text is none */
};

typedef struct hw_chat_stamp {
    int date[3]; /* as written */
    int year_at; /* which of those has four digits, or -1 */
    bool dotted; /* they are divided by full stops */
    int hour;    /* from 0 to 23, unless `unclear` */
    int minute, second;
    bool unclear;   /* a word that we do not know may tell the morning from the evening */
    bool whole_day; /* its hour shows a clock of 24 hours */
    bool korean;    /* it has Korea's form, "24. 3. 14.", in which a short year comes first */
} hw_chat_stamp;

/* What a file's stamps show of how all of them are written. Start it zeroed. */
typedef struct hw_stamp_habits {
    hw_chat_stamp latest;
    size_t count, first_changes, last_changes;
    bool month_first, whole_day;
} hw_stamp_habits;

bool hw_stamp_read(hw_text text, hw_chat_stamp *stamp);
void hw_stamp_habits_learn(hw_stamp_habits *habits, const hw_chat_stamp *stamp);

/* Appends it in the Gregorian calendar, as hw_times_read takes it. Where either the day or the
 * month may come first, they stay as written, for the file's other dates or the user to settle.
 * False if it cannot be told, and then nothing is appended. */
bool hw_stamp_write(hw_buffer *out, const hw_chat_stamp *stamp, const hw_stamp_habits *habits);

#endif

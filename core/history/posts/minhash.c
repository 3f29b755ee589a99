#include "history/posts/minhash.h"

#include <string.h>

#include "base/random.h"
#include "history/fold.h"

enum {
    /* A run is five letters, or about as much in another script: two Han characters, three kana.
     * That is near one word, so one changed word in fifteen leaves J at about 0.8. */
    RUN_WEIGHT = 5,
    HAN_WEIGHT = 3,
    KANA_WEIGHT = 2,
    /* About six words. Greetings and "please share this" are shorter. */
    LEAST_WEIGHT = 24,
    /* J of 0.55: four standard errors below that 0.8, and 3.5 above the 1/3 of two texts that have
     * one half in common. */
    LEAST_AGREEING = 35,
    /* A pair is compared with the chance 0.98 at J = 0.55, and 0.02 at J = 0.1. */
    BAND_ROWS = 3,
    BANDS = HW_SIGNATURE_HASHES / BAND_ROWS
};

typedef struct signer {
    uint32_t recent[RUN_WEIGHT]; /* the latest letters, newest first */
    size_t weight;               /* of all so far */
    uint32_t minima[HW_SIGNATURE_HASHES];
} signer;

static size_t weight_of(uint32_t letter) {
    if ((letter >= 0x3400 && letter <= 0x9FFF) || (letter >= 0x20000 && letter <= 0x3FFFF))
        return HAN_WEIGHT;
    return letter >= 0x3040 && letter <= 0x30FF ? KANA_WEIGHT : 1;
}

static void add_letter(signer *work, uint32_t letter) {
    memmove(work->recent + 1, work->recent, sizeof work->recent - sizeof letter);
    work->recent[0] = letter;
    work->weight += weight_of(letter);
    if (work->weight < RUN_WEIGHT)
        return;
    uint64_t run = 0;
    for (size_t i = 0, weight = 0; weight < RUN_WEIGHT; i++) {
        run = run * 0x100000001B3U + work->recent[i];
        weight += weight_of(work->recent[i]);
    }
    run = hw_mix(run);
    /* The k hashes are a + i b, scrambled (after Kirsch and Mitzenmacher 2006). */
    uint32_t first = (uint32_t)run, step = (uint32_t)(run >> 32) | 1;
    for (uint32_t i = 0; i < HW_SIGNATURE_HASHES; i++) {
        uint32_t hash = first + i * step;
        hash = (hash ^ hash >> 15) * 0x2C1B3C6DU;
        work->minima[i] = hash < work->minima[i] ? hash : work->minima[i];
    }
}

/* The length of the link or mention that starts `text`, or 0. */
static size_t ignored_length(hw_text text) {
    bool link = (text.length > 7 && memcmp(text.data, "http://", 7) == 0) ||
                (text.length > 8 && memcmp(text.data, "https://", 8) == 0);
    size_t length = 0;
    if (link || text.data[0] == '@')
        while (length < text.length && (signed char)text.data[length] > ' ')
            length++;
    return length;
}

bool hw_signature_of(hw_text text, hw_signature *signature) {
    signer work = {0};
    memset(work.minima, 0xFF, sizeof work.minima);
    while (text.length) {
        size_t ignored = ignored_length(text);
        if (ignored) {
            text = (hw_text){text.data + ignored, text.length - ignored};
            continue;
        }
        int32_t points[HW_FOLDED_POINTS];
        size_t count = hw_fold_next(&text, points);
        for (size_t i = 0; i < count; i++)
            if (hw_fold_is_letter(points[i]))
                add_letter(&work, (uint32_t)points[i]);
    }
    for (size_t i = 0; i < HW_SIGNATURE_HASHES; i++)
        signature->minima[i] = (uint16_t)work.minima[i];
    return work.weight >= LEAST_WEIGHT;
}

static unsigned count_agreeing(const hw_signature *one, const hw_signature *other) {
    unsigned agreeing = 0;
    for (size_t i = 0; i < HW_SIGNATURE_HASHES; i++)
        agreeing += one->minima[i] == other->minima[i];
    return agreeing;
}

static size_t bucket_of(const hw_signature *signature, size_t band, size_t buckets) {
    uint64_t key = band;
    for (size_t row = 0; row < BAND_ROWS; row++)
        key = key << 16 | signature->minima[band * BAND_ROWS + row];
    return hw_mix(key) % buckets;
}

/* A bucket keeps only its first leader, which bounds the work for a text at one comparison a band.
 * A leader that finds a bucket taken is still found through its other bands. */
hw_status hw_signatures_cluster(hw_context *ctx, const hw_signature *const *signatures,
                                uint32_t count, uint32_t *leaders) {
    hw_mark mark = hw_scratch_mark(ctx);
    size_t size = 3 * (size_t)BANDS * count + 1;
    uint32_t *buckets = hw_scratch_zero(ctx, size, sizeof *buckets); /* 1 + a leader, or 0 */
    if (!buckets)
        return HW_ERR_MEMORY;
    for (uint32_t text = 0; text < count; text++) {
        uint32_t *own[BANDS];
        for (size_t band = 0; band < BANDS; band++) {
            own[band] = &buckets[bucket_of(signatures[text], band, size)];
            __builtin_prefetch(own[band]);
        }
        unsigned best = LEAST_AGREEING - 1;
        leaders[text] = text;
        for (size_t band = 0; band < BANDS; band++) {
            if (!*own[band])
                continue;
            unsigned agreeing = count_agreeing(signatures[text], signatures[*own[band] - 1]);
            if (agreeing > best) {
                best = agreeing;
                leaders[text] = *own[band] - 1;
            }
        }
        for (size_t band = 0; leaders[text] == text && band < BANDS; band++)
            if (!*own[band])
                *own[band] = text + 1;
        HW_TRY(hw_check(ctx));
    }
    hw_scratch_release(ctx, mark);
    return HW_OK;
}

/* Expectation-maximisation for the Independent Cascade model with delays, after Saito et al.
 *
 * Each share is credited to the senders before it by probabilities that leave that very share out.
 * Plain EM would let a pair seen once vouch for itself, and fill the graph with edges made of
 * chance; this way an edge has to foretell other cascades. It also makes the likelihood a
 * cross-validated one, by which the shrinkage is chosen. */
#include <math.h>

#include "model/learn/inbox.h"

#define MOST_PROBABLE 0.999
#define TOLERANCE 1e-3 /* in credit moved, for each share */

static double between(double value, double least, double most) {
    return value < least ? least : value > most ? most : value;
}

static double probability_of(const hw_sender *sender, double passed, double failed) {
    return between(hw_sender_probability(sender, passed, failed), HW_LEAST_PROBABLE, MOST_PROBABLE);
}

static void count_chance(const hw_inbox *inbox, const hw_delay *delay, const hw_chance *chance,
                         double probability, hw_inbox_totals *totals) {
    totals->delays.arrived[chance->bin] += chance->passed;
    totals->delays.pending[chance->bin] +=
        probability * between(1 - chance->passed - chance->failed, 0, 1);
    totals->fit += log1p(-probability * delay->sooner[chance->bin]);
    totals->unlisted -= inbox->senders[chance->sender].uploaded ? chance->passed : 0;
}

/* Credits one share afresh, and returns how much credit moved. */
static double credit(hw_inbox *inbox, const hw_delay *delay, hw_chance *first, hw_chance *end,
                     double stray, hw_inbox_totals *totals) {
    double any = stray + 1e-300, moved = 0;
    /* Between the two loops, `failed` holds the probability that the other shares give. */
    for (hw_chance *chance = first; chance < end; chance++) {
        hw_sender *sender = &inbox->senders[chance->sender];
        sender->passed = between(sender->passed - chance->passed, 0, INFINITY);
        sender->failed = between(sender->failed - chance->failed, 0, INFINITY);
        double probability = chance->failed =
            probability_of(sender, sender->passed, sender->failed);
        any += (1 - any) * probability * delay->exactly[chance->bin] /
               (1 - probability * delay->sooner[chance->bin]);
    }
    for (hw_chance *chance = first; chance < end; chance++) {
        double probability = chance->failed, sooner = delay->sooner[chance->bin];
        double exactly = delay->exactly[chance->bin], by_now = sooner + exactly;
        double passed = probability * exactly / ((1 - probability * sooner) * any);
        moved += fabs(passed - chance->passed);
        chance->passed = passed;
        /* A message that may still have been on its way is only part of a failure. */
        chance->failed = (1 - passed) * by_now * (1 - probability) / (1 - probability * by_now);
        inbox->senders[chance->sender].passed += passed;
        inbox->senders[chance->sender].failed += chance->failed;
        if (totals)
            count_chance(inbox, delay, chance, probability, totals);
    }
    if (totals)
        totals->fit += log(any);
    return moved;
}

static double run_round(hw_inbox *inbox, const hw_delay *delay, hw_inbox_totals *totals) {
    double moved = 0;
    hw_chance *first = inbox->chances;
    for (uint32_t i = 0; i < inbox->receipt_count; i++) {
        hw_chance *end = inbox->chances + inbox->receipts[i].end;
        double before = totals ? totals->unlisted : 0;
        moved += credit(inbox, delay, first, end, inbox->receipts[i].stray, totals);
        if (totals)
            totals->unlisted = fmax(totals->unlisted + 1, before);
        first = end;
    }
    return moved;
}

hw_status hw_inbox_settle(hw_context *ctx, hw_inbox *inbox, const hw_delay *delay, uint32_t rounds,
                          hw_inbox_totals *totals) {
    for (uint32_t round = 0; round < rounds; round++) {
        HW_TRY(hw_check(ctx));
        if (run_round(inbox, delay, NULL) <= TOLERANCE * inbox->receipt_count)
            break;
    }
    if (!totals)
        return HW_OK;
    run_round(inbox, delay, totals);
    totals->receipts += inbox->receipt_count;
    for (uint32_t i = 0; i < inbox->sender_count; i++) {
        const hw_sender *sender = &inbox->senders[i];
        if (sender->unheeded > 0)
            totals->fit += sender->unheeded *
                           log1p(-probability_of(sender, sender->passed, sender->failed - 1));
    }
    return HW_OK;
}

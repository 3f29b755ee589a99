/* Expectation-maximisation for the Independent Cascade model with delays (Saito, Kimura, Ohara and
 * Motoda, ACML 2009), with a Beta prior on each edge and the delays of delay.c.
 *
 * Sender u passes a message to the receiver with probability p, after a lag that is exactly t with
 * probability f(t) and less than t with probability F(t). For a share that came t after u's:
 *
 *   hazard   h = p f / (1 - p F)
 *   any      A = 1 - (1 - b) prod(1 - h)       over the senders before it; b is the background
 *   E-step   success = h / A
 *            failure = (1 - success) (F + f) (1 - p) / (1 - p (F + f))
 *   M-step   p = (sum of successes + k w) / (sum of successes and failures + k)
 *
 * A share with `via` is a success of that sender and of no other. The rest of a trial is censored:
 * the message may still have been on its way. A cascade that u was in and the receiver was not is a
 * whole failure. The prior is k trials at probability w.
 *
 * Each share's E-step uses probabilities that leave that very share out. Plain EM would let a pair
 * seen once vouch for itself, and fill the graph with edges made of chance; this way an edge has to
 * predict other cascades. It also makes the likelihood a cross-validated one, by which k is chosen.
 */
#include "model/learn/em.h"

#include <math.h>

/* Keeps 1 - p F from 0, where one late share would have no likelihood at all. */
#define MOST_PROBABLE 0.999
/* Keeps A from 0 for a share that nothing explains. */
#define LEAST_HAZARD 1e-300
/* Far above that, so that a recorded reshare is a whole success even at a lag never seen before. */
#define LEAST_VIA_HAZARD 1e-200
/* Iterations end when a share's successes move less than this on average: far less than the
 * sampling error of an edge with thousands of trials. */
#define TOLERANCE 1e-3

static double clamp(double value, double least, double most) {
    value = value < least ? least : value;
    return value > most ? most : value;
}

static double probability_of(const hw_sender *sender, double successes, double failures) {
    return clamp(hw_sender_probability(sender, successes, failures), HW_LEAST_PROBABLE,
                 MOST_PROBABLE);
}

static void count_exposure(const hw_delay *delay, const hw_exposure *exposure, double probability,
                           hw_em_counts *counts) {
    counts->delays.arrived[exposure->bin] += exposure->success;
    counts->delays.pending[exposure->bin] +=
        probability * clamp(1 - exposure->success - exposure->failure, 0, 1);
    counts->log_likelihood += log1p(-probability * delay->sooner[exposure->bin]);
}

/* What one exposure has in the E-step. */
typedef struct trial {
    double probability, hazard;
} trial;

/* Takes one share's exposures out of their senders' counts, and returns A. */
static double leave_out(hw_sender *senders, const hw_delay *delay, const hw_exposure *exposures,
                        size_t count, const hw_activation *activation, trial *trials) {
    double any = activation->background + LEAST_HAZARD;
    for (size_t i = 0; i < count; i++) {
        const hw_exposure *exposure = &exposures[i];
        hw_sender *sender = &senders[exposure->sender];
        sender->successes = clamp(sender->successes - exposure->success, 0, INFINITY);
        sender->failures = clamp(sender->failures - exposure->failure, 0, INFINITY);
        double probability = probability_of(sender, sender->successes, sender->failures);
        double hazard = probability * delay->exactly[exposure->bin] /
                        (1 - probability * delay->sooner[exposure->bin]);
        if (activation->via != HW_NO_NODE)
            hazard = exposure->sender == activation->via ? clamp(hazard, LEAST_VIA_HAZARD, 1) : 0;
        trials[i] = (trial){probability, hazard};
        any += (1 - any) * hazard;
    }
    return any;
}

/* The E-step for one share. Returns how far its successes moved. */
static double expect(hw_receiver *receiver, const hw_delay *delay, uint32_t index, trial *trials,
                     hw_em_counts *counts) {
    const hw_activation *activation = &receiver->activations[index];
    size_t first = index ? activation[-1].end : 0, count = activation->end - first;
    hw_exposure *exposures = receiver->exposures + first;
    double any = leave_out(receiver->senders, delay, exposures, count, activation, trials);
    double moved = 0, on_graph = 0, scale = 1 / any;
    for (size_t i = 0; i < count; i++) {
        hw_exposure *exposure = &exposures[i];
        hw_sender *sender = &receiver->senders[exposure->sender];
        double probability = trials[i].probability, success = trials[i].hazard * scale;
        double by_now = delay->sooner[exposure->bin] + delay->exactly[exposure->bin];
        moved += fabs(success - exposure->success);
        exposure->success = success;
        exposure->failure = (1 - success) * by_now * (1 - probability) / (1 - probability * by_now);
        sender->successes += success;
        sender->failures += exposure->failure;
        if (counts) {
            count_exposure(delay, exposure, probability, counts);
            on_graph += sender->uploaded ? success : 0;
        }
    }
    if (counts) {
        counts->log_likelihood += log(any);
        counts->off_graph += fmax(1 - on_graph, 0);
        counts->activations++;
    }
    return moved;
}

static double iterate(hw_receiver *receiver, const hw_delay *delay, trial *trials,
                      hw_em_counts *counts) {
    double moved = 0;
    for (uint32_t i = 0; i < receiver->activation_count; i++)
        moved += expect(receiver, delay, i, trials, counts);
    return moved;
}

hw_status hw_em_iterate(hw_context *ctx, hw_receiver *receiver, const hw_delay *delay,
                        uint32_t iterations, hw_em_counts *counts) {
    trial *trials = hw_scratch(ctx, receiver->sender_count, sizeof *trials);
    if (!trials)
        return HW_ERR_MEMORY;
    for (uint32_t i = 0; i < iterations; i++) {
        HW_TRY(hw_check(ctx));
        if (iterate(receiver, delay, trials, NULL) <= TOLERANCE * receiver->activation_count)
            break;
    }
    if (!counts)
        return HW_OK;
    iterate(receiver, delay, trials, counts);
    for (uint32_t i = 0; i < receiver->sender_count; i++) {
        const hw_sender *sender = &receiver->senders[i];
        if (sender->sure_failures > 0)
            counts->log_likelihood +=
                sender->sure_failures *
                log1p(-probability_of(sender, sender->successes, sender->failures - 1));
    }
    return HW_OK;
}

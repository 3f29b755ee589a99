#include "evidence/order.h"

bool hw_order_is_after(const hw_order *order, uint32_t one, uint32_t other) {
    if (!order->earliest || one >= order->count || other >= order->count)
        return false;
    double doubt = 0;
    if (order->zoneless && order->zoneless[one] != order->zoneless[other])
        doubt = order->zoneless[one] ? HW_ZONE_AHEAD : HW_ZONE_BEHIND;
    /* A period leaves out its end, as a day does the next midnight. */
    return order->earliest[one] - doubt >= order->latest[other] &&
           order->earliest[one] > order->earliest[other];
}

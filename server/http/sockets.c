/* Apart from clients.c, because <linux/tcp.h> cannot be included beside libuv's header. */
#include "http/sockets.h"

#include <linux/sockios.h>
#include <linux/tcp.h>
#include <netinet/in.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/socket.h>

bool hw_socket_has_hung_up(int socket) {
    struct pollfd probe = {socket, POLLRDHUP, 0};
    return poll(&probe, 1, 0) > 0;
}

uint64_t hw_socket_acknowledged(int socket) {
    struct tcp_info info = {0};
    socklen_t size = sizeof info;
    return getsockopt(socket, IPPROTO_TCP, TCP_INFO, &info, &size) == 0 ? info.tcpi_bytes_acked : 0;
}

bool hw_socket_is_sending(int socket) {
    int bytes = 0;
    return ioctl(socket, SIOCOUTQ, &bytes) == 0 && bytes > 0;
}

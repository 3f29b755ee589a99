/* What the kernel knows of a TCP connection. None of these waits. */
#ifndef HW_HTTP_SOCKETS_H
#define HW_HTTP_SOCKETS_H

#include <stdbool.h>
#include <stdint.h>

bool hw_socket_has_hung_up(int socket);
/* Bytes that the peer has acknowledged over the connection's life; 0 if the kernel does not tell.
 */
uint64_t hw_socket_acknowledged(int socket);
/* Whether the send buffer holds bytes that the peer has not acknowledged. */
bool hw_socket_is_sending(int socket);

#endif

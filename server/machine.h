/* What this process may use, a container's limits included. */
#ifndef HW_SERVER_MACHINE_H
#define HW_SERVER_MACHINE_H

#include <stdint.h>

#include "headwater/context.h"

uint64_t hw_machine_cpus(void);
uint64_t hw_machine_memory(void);
/* Bytes of this process that are in RAM. */
uint64_t hw_machine_resident(void);
/* Gives freed pages back to the kernel, once in five seconds at most. Not for the event loop. */
void hw_machine_return_memory(void);
/* Raises the limit on open files as far as allowed, and returns it. */
uint64_t hw_machine_raise_files(void);

/* The budget for a process with this limit. It also keeps the resident set near the limit, whatever
 * the databases' libraries and the allocator hold. A process may have one. */
hw_memory hw_machine_budget(size_t limit);

#endif

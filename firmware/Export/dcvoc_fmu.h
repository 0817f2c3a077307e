/* What FMI 2.0 passes to a co-simulation FMU. Only the layout and the numbers are the standard's. */
#ifndef DCVOC_FMU_H
#define DCVOC_FMU_H

#include <stddef.h>

typedef enum fmi_status { FMI_OK, FMI_WARNING, FMI_DISCARD, FMI_ERROR } fmi_status;

enum { FMI_CO_SIMULATION = 1 };

typedef struct fmi_callbacks
{
    void (*log)(void *environment, const char *instance, fmi_status status, const char *category, const char *format, ...);
    void *(*allocate)(size_t count, size_t size);
    void (*release)(void *memory);
    void (*step_finished)(void *environment, fmi_status status);
    void *environment;
} fmi_callbacks;

#endif

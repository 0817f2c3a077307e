/* What the tasks share with the interrupt. */
#ifndef DCVOC_INTERRUPT_H
#define DCVOC_INTERRUPT_H

#include "dcvoc_engine.h"

extern Engine dcvoc_engine;

#define GATES Engine_get_Gates(&dcvoc_engine)

/* Everything off, and the engine as new. */
void interrupt_reset(void);

void interrupt_note_heartbeat(void);

/* Trips the converter if the interrupt has stopped, which the interrupt cannot do itself. */
void interrupt_check_alive(void);

#endif

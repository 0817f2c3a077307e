/* What the tasks share with the interrupt. */
#ifndef DCVOC_INTERRUPT_H
#define DCVOC_INTERRUPT_H

#include "dcvoc_engine.h"

extern Engine dcvoc_engine;

#define GATES Engine_get_Gates(&dcvoc_engine)

/* Everything off, and the engine as new. */
void interrupt_reset(void);

void interrupt_note_heartbeat(void);

/* If the interrupts have stopped, as when the samples do: trips the converter, and starts the tick again. */
void interrupt_check_alive(void);

#endif

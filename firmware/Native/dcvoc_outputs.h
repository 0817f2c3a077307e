/* The eight power outputs, from arming to switching. Only the interrupt calls these, or a task that has masked it. */
#ifndef DCVOC_OUTPUTS_H
#define DCVOC_OUTPUTS_H

#include "dcvoc_engine.h"

void outputs_shut_down(void);

/* Shuts down, and latches the cause if the converter is armed with real power. */
void outputs_trip(Trip cause);

/* Shuts down. A converter that is still switching trips, since it must synchronise again before its outputs rise. */
void outputs_withdraw(void);

bool outputs_are_off(void);
bool outputs_contactor_is_open(void);

/* Whether the engine still wants all that is on. A stop and a new arming can both fall between two interrupts. */
bool outputs_wanted(void);

/* Latches what the hardware has already acted on. */
void outputs_watch(void);

/* After a step: moves on by one stage at most. The hardware drops everything unless called again within so many ticks. */
void outputs_drive(uint32_t hold_ticks);

#endif

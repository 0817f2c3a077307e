/* What the board logic needs of the hardware. Esp32/ implements it, and the tests simulate it. */
#ifndef DCVOC_HW_H
#define DCVOC_HW_H

#include "dcvoc_pins.h"

#ifndef DCVOC_IRAM
#define DCVOC_IRAM
#endif

/* The carrier counts up to its peak and down again. */
#define HW_TICKS_PER_US 80

/* Start-up, in this order, on the core that will run everything. */

/* nanoFramework starts Wi-Fi whenever it starts the application, with its task on this core. */
bool hw_radio_off(void);

/* Prepares every peripheral. The power outputs are held off, apart from their timers. */
bool hw_set_up(const int32_t wiring[WIRING_COUNT]);

/* Hands the outputs to their timers, and starts the interrupt and the link task. The brake must be on. */
bool hw_run(void);

/* For the interrupt. None of these may touch flash. */

/* A free-running count, and its rate. */
uint32_t hw_cycles(void);
uint32_t hw_cycles_per_us(void);

/* The ticks since the carrier's zero. */
uint32_t hw_carrier_position(void);

/* Only with the brake on. The peak changes at the next zero. Conversions start so many ticks after each zero. */
void hw_set_timing(int32_t peak, int32_t dead_ticks, int32_t conversion_ticks);

/* A leg's high side is on while the count is below its value, from the next zero. */
void hw_set_compares(int32_t u, int32_t v, int32_t w);

/* Whether the fall of BUSY interrupts. Falls from before are forgotten. */
void hw_listen(bool on);

/* Whether the carrier's peak interrupts. Peaks from before are forgotten. */
void hw_tick(bool on);

/* Reading the ADC needs no processor between these two. */
void hw_start_read(void);

/* Waits for the eight words as they come off the wire: the first byte is the low byte of wire[0]. False on a time-out. */
bool hw_end_read(uint32_t wire[4]);

/* The ADC needs this after its power comes on. It spoils a conversion that has not been read. */
void hw_reset_adc(void);

/* Whether the fault input is active, or has been since the last call. It applies the brake by itself. */
bool hw_take_fault(void);

/* The dead man's switch. Unless this is called again within so many ticks, the hardware does hw_shut_down by itself. */
void hw_hold(uint32_t ticks);

void hw_enable_drivers(void);
void hw_close_contactor(void);
bool hw_contactor_closed(void);

/* Only with the brake on. Without them, the high sides stay off whatever the carrier does. */
void hw_use_high_sides(bool used);

/* The brake holds all six gates off. It does not lift while the contactor is open. */
void hw_brake(void);
void hw_release_gates(void);
bool hw_braked(void);

/* At once: the brake goes on, and the gate enable and the contactor go off. */
void hw_shut_down(void);

void hw_timing_pin(bool high);

/* For tasks. */

/* Keeps the other task out. */
void hw_lock(void);
void hw_unlock(void);

/* Keeps the interrupt out. Nothing between these two may run from flash while a power output is on. */
void hw_mask(void);
void hw_unmask(void);

/* Leaves the processor to others for about 10 ms at most. */
void hw_rest(void);

/* Waits about 10 ms at most for a byte, and returns how many came. */
int32_t hw_link_read(uint8_t *target, int32_t capacity);
void hw_link_write(const uint8_t *data, int32_t count);

#endif

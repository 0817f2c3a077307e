/* What the board logic needs of the hardware. Esp32/ implements it, and the tests simulate it. */
#ifndef DCVOC_HW_H
#define DCVOC_HW_H

#include <stdbool.h>
#include <stdint.h>

/* The carrier counts up to its peak and down again. Conversions start at its zero. */
#define HW_TICKS_PER_US 80

/* The order of the array in Wiring.cs. */
typedef enum
{
    PIN_U_HIGH,
    PIN_U_LOW,
    PIN_V_HIGH,
    PIN_V_LOW,
    PIN_W_HIGH,
    PIN_W_LOW,
    PIN_GATE_ENABLE,
    PIN_CONTACTOR,
    PIN_FAULT_N,
    PIN_CONVST,
    PIN_BUSY,
    PIN_SCLK,
    PIN_DOUT,
    PIN_CS,
    PIN_ADC_RESET,
    PIN_LINK_RX,
    PIN_LINK_TX,
    PIN_TIMING,
    PIN_COUNT
} Pin;

/* Start-up, in this order, on the core that will run everything. */

bool hw_pin_usable(Pin pin, int32_t gpio);

/* Prepares every peripheral. The power outputs are held low, apart from their timers. */
bool hw_set_up(const int32_t gpio[PIN_COUNT]);

/* Hands the outputs to their timers, and starts the interrupt and the link task. The brake must be on. */
bool hw_run(void);

/* For the interrupt. None of these may touch flash. */

/* A free-running count, and its rate. */
uint32_t hw_cycles(void);
uint32_t hw_cycles_per_us(void);

/* The ticks since the carrier's zero. */
uint32_t hw_carrier_position(void);

/* Only with the brake on. The peak changes at the next zero. */
void hw_set_timing(int32_t peak, int32_t dead_ticks);

/* A leg's high side is on while the count is below its value, from the next zero. */
void hw_set_compares(int32_t u, int32_t v, int32_t w);

/* Whether the fall of BUSY interrupts. Falls from before are forgotten. */
void hw_listen(bool on);

/* The ADC's seven words as they come off the wire: the first byte is the low byte of wire[0]. False on a time-out. */
bool hw_read_adc(uint32_t wire[4]);

/* Whether the fault input is active, or has been since the last call. It applies the brake by itself. */
bool hw_take_fault(void);

/* The dead man's switch. Unless this is called again within so many ticks, the hardware does hw_shut_down by itself. */
void hw_hold(uint32_t ticks);

void hw_close_contactor(void);
bool hw_contactor_closed(void);

/* Raises the gate enable and lifts the brake. */
void hw_release_gates(void);
bool hw_braked(void);

/* At once: the brake holds all six gates low, and the gate enable and the contactor fall. */
void hw_shut_down(void);

void hw_timing_pin(bool high);

/* For tasks. */

/* Keeps the other task out. */
void hw_lock(void);
void hw_unlock(void);

/* Keeps the interrupt out. */
void hw_mask(void);
void hw_unmask(void);

/* Waits about 10 ms at most for a byte, and returns how many came. */
int32_t hw_link_read(uint8_t *target, int32_t capacity);
void hw_link_write(const uint8_t *data, int32_t count);

#endif

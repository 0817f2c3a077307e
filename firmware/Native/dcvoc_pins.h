/* The signals, and the wiring that the application gives: a GPIO for each, and then the ADC's clock. */
#ifndef DCVOC_PINS_H
#define DCVOC_PINS_H

#include <stdbool.h>
#include <stdint.h>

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

/* Added to the GPIO of a signal up to PIN_FAULT_N, this swaps its two levels at the pin. */
#define PIN_INVERTED 0x100

/* The ADC's serial clock is 80 MHz over this entry. */
#define WIRING_ADC_DIVIDER PIN_COUNT
#define WIRING_COUNT (PIN_COUNT + 1)

/* For a wiring that ends with its pins: 8 MHz. */
#define USUAL_ADC_DIVIDER 10

bool pin_is_input(Pin pin);
bool pins_are_sound(const int32_t wiring[WIRING_COUNT]);

#endif

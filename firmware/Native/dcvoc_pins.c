/* Which GPIOs of the original ESP32 can carry which signal. */
#include "dcvoc_pins.h"

#define GPIO_BIT(number) (UINT64_C(1) << (number))
#define GPIO_RANGE(first, last) (GPIO_BIT((last) + 1) - GPIO_BIT(first))

#define GPIOS 40

/* Those that the chip lacks, the debugger's UART, and the flash chip. */
#define TAKEN (GPIO_BIT(20) | GPIO_BIT(24) | GPIO_RANGE(28, 31) | GPIO_BIT(1) | GPIO_BIT(3) | GPIO_RANGE(6, 11))

#define INPUT_ONLY GPIO_RANGE(34, 39)

/* Their levels at reset choose how the chip boots, and whatever is wired to one can pull it the wrong way. */
#define STRAPS (GPIO_BIT(0) | GPIO_BIT(2) | GPIO_BIT(12))

/* These are pulled up or carry a signal while the chip boots. */
#define RESTLESS (GPIO_BIT(5) | GPIO_BIT(14) | GPIO_BIT(15))

/* At 3.3 V the AD7606 takes up to 14.5 MHz. Under 2 MHz a read no longer fits the default period. */
#define LEAST_ADC_DIVIDER 6
#define MOST_ADC_DIVIDER 40

bool pin_is_input(Pin pin)
{
    return pin == PIN_FAULT_N || pin == PIN_BUSY || pin == PIN_DOUT || pin == PIN_LINK_RX;
}

static uint64_t unfit_for(Pin pin)
{
    return TAKEN | (pin_is_input(pin) ? 0 : INPUT_ONLY) | (pin == PIN_TIMING ? 0 : STRAPS)
        | (pin <= PIN_CONTACTOR ? RESTLESS : 0);
}

bool pins_are_sound(const int32_t wiring[WIRING_COUNT])
{
    uint64_t used = 0;
    for (Pin pin = 0; pin < PIN_COUNT; pin++)
    {
        int32_t gpio = pin <= PIN_FAULT_N ? wiring[pin] & ~PIN_INVERTED : wiring[pin];
        if (gpio < 0 || gpio >= GPIOS || (GPIO_BIT(gpio) & (used | unfit_for(pin))) != 0)
        {
            return false;
        }

        used |= GPIO_BIT(gpio);
    }

    return wiring[WIRING_ADC_DIVIDER] >= LEAST_ADC_DIVIDER && wiring[WIRING_ADC_DIVIDER] <= MOST_ADC_DIVIDER;
}

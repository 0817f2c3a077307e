/* What the ESP32's files share. */
#ifndef DCVOC_ESP32_H
#define DCVOC_ESP32_H

#include "dcvoc_board.h"
#include "dcvoc_hw.h"
#include "driver/gpio.h"
#include "sdkconfig.h"

#if !CONFIG_IDF_TARGET_ESP32
#error "The native library is written for the original ESP32."
#endif
#if CONFIG_FREERTOS_FPU_IN_ISR || CONFIG_FREERTOS_ISR_STACKSIZE < 3072 || CONFIG_PM_ENABLE || !CONFIG_UART_ISR_IN_IRAM \
    || CONFIG_FREERTOS_PLACE_FUNCTIONS_INTO_FLASH || CONFIG_HEAP_PLACE_FUNCTION_INTO_FLASH
#error "Append Esp32/sdkconfig.dcvoc to the target's sdkconfig file, and delete the generated sdkconfig in the root."
#endif

/* ESP-IDF's register functions are only `static inline`. A copy left out of line would be in flash. */
#define IN_INTERRUPT DCVOC_IRAM __attribute__((flatten))

extern gpio_num_t esp32_gpio[PIN_COUNT];
extern bool esp32_inverted[PIN_COUNT];

void esp32_pwm_set_up(void);
bool esp32_pwm_run(void);
bool esp32_adc_set_up(int32_t divider);
bool esp32_uart_set_up(void);
bool esp32_uart_run(void);

#endif

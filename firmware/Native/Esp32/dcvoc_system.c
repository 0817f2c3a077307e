/* Pins, the clock and locks. */
#include "dcvoc_esp32.h"
#include "esp_cpu.h"
#include "esp_rom_sys.h"
#include "freertos/FreeRTOS.h"
#include "freertos/semphr.h"
#include "hal/gpio_ll.h"

/* The debugger's UART, and the flash chip. */
#define TAKEN (BIT64(1) | BIT64(3) | BIT64(6) | BIT64(7) | BIT64(8) | BIT64(9) | BIT64(10) | BIT64(11))

/* These are strapping pins, are pulled up or carry a signal while the chip boots, so they may not switch power. */
#define RESTLESS (BIT64(0) | BIT64(2) | BIT64(5) | BIT64(12) | BIT64(14) | BIT64(15))

gpio_num_t esp32_gpio[PIN_COUNT];

static SemaphoreHandle_t engine_mutex;
static portMUX_TYPE interrupt_mask = portMUX_INITIALIZER_UNLOCKED;

static bool is_input(Pin pin)
{
    return pin == PIN_FAULT_N || pin == PIN_BUSY || pin == PIN_DOUT || pin == PIN_LINK_RX;
}

bool hw_pin_usable(Pin pin, int32_t gpio)
{
    if (gpio < 0 || gpio >= GPIO_NUM_MAX || (BIT64(gpio) & (pin <= PIN_CONTACTOR ? TAKEN | RESTLESS : TAKEN)) != 0)
    {
        return false;
    }

    return is_input(pin) ? GPIO_IS_VALID_GPIO(gpio) : GPIO_IS_VALID_OUTPUT_GPIO(gpio);
}

/* Outputs start low, and can be read back. GPIO 34 and up have no pull resistors. */
static bool set_up_pin(Pin pin)
{
    gpio_num_t gpio = esp32_gpio[pin];
    gpio_config_t config = {
        .pin_bit_mask = BIT64(gpio),
        .mode = is_input(pin) ? GPIO_MODE_INPUT : GPIO_MODE_INPUT_OUTPUT,
        .pull_down_en = is_input(pin) && GPIO_IS_VALID_OUTPUT_GPIO(gpio) ? GPIO_PULLDOWN_ENABLE : GPIO_PULLDOWN_DISABLE,
    };
    return (is_input(pin) || gpio_set_level(gpio, 0) == ESP_OK) && gpio_config(&config) == ESP_OK;
}

bool hw_set_up(const int32_t gpio[PIN_COUNT])
{
    bool sound = true;
    for (Pin pin = 0; pin < PIN_COUNT; pin++)
    {
        esp32_gpio[pin] = (gpio_num_t)gpio[pin];
        if (pin != PIN_LINK_RX && pin != PIN_LINK_TX)
        {
            sound = set_up_pin(pin) && sound;
        }
    }

    esp32_pwm_set_up();

    /* A mutex, so that the supervisor inherits the link task's priority while it keeps that task waiting. */
    engine_mutex = xSemaphoreCreateMutex();
    return sound && engine_mutex != NULL && esp32_adc_set_up() && esp32_uart_set_up();
}

bool hw_run(void)
{
    return esp32_pwm_run() && esp32_uart_run();
}

IN_INTERRUPT uint32_t hw_cycles(void)
{
    return esp_cpu_get_cycle_count();
}

uint32_t hw_cycles_per_us(void)
{
    return esp_rom_get_cpu_ticks_per_us();
}

IN_INTERRUPT void hw_timing_pin(bool high)
{
    gpio_ll_set_level(&GPIO, esp32_gpio[PIN_TIMING], high);
}

void hw_lock(void)
{
    xSemaphoreTake(engine_mutex, portMAX_DELAY);
}

void hw_unlock(void)
{
    xSemaphoreGive(engine_mutex);
}

void hw_mask(void)
{
    portENTER_CRITICAL(&interrupt_mask);
}

void hw_unmask(void)
{
    portEXIT_CRITICAL(&interrupt_mask);
}

/* The radio, pins, the clock and locks. */
#include "dcvoc_esp32.h"
#include "esp_cpu.h"
#include "esp_rom_sys.h"
#include "esp_wifi.h"
#include "freertos/FreeRTOS.h"
#include "freertos/semphr.h"
#include "freertos/task.h"
#include "hal/gpio_ll.h"

gpio_num_t esp32_gpio[PIN_COUNT];
bool esp32_inverted[PIN_COUNT];

static SemaphoreHandle_t engine_mutex;
static portMUX_TYPE interrupt_mask = portMUX_INITIALIZER_UNLOCKED;

/* Weak, so that an image without Wi-Fi links too. Bluetooth starts only if an application asks for it. */
#pragma weak esp_wifi_stop
#pragma weak esp_wifi_deinit

bool hw_radio_off(void)
{
    esp_err_t stopped = esp_wifi_stop == NULL ? ESP_ERR_WIFI_NOT_INIT : esp_wifi_stop();
    if (stopped == ESP_OK && esp_wifi_deinit != NULL)
    {
        /* This ends its task and frees its buffers. */
        return esp_wifi_deinit() == ESP_OK;
    }

    return stopped == ESP_OK || stopped == ESP_ERR_WIFI_NOT_INIT;
}

/*
 * Outputs start off, and can be read back. An input with nothing on it reads as a fault, no sample or an idle line, except
 * on GPIO 34 and up, which have no pull resistors.
 */
static bool set_up_pin(Pin pin)
{
    gpio_num_t gpio = esp32_gpio[pin];
    bool input = pin_is_input(pin);
    bool pulled = input && GPIO_IS_VALID_OUTPUT_GPIO(gpio);
    bool high = esp32_inverted[pin] || pin == PIN_LINK_RX || pin == PIN_LINK_TX;
    gpio_config_t config = {
        .pin_bit_mask = BIT64(gpio),
        .mode = input ? GPIO_MODE_INPUT : GPIO_MODE_INPUT_OUTPUT,
        .pull_up_en = pulled && high ? GPIO_PULLUP_ENABLE : GPIO_PULLUP_DISABLE,
        .pull_down_en = pulled && !high ? GPIO_PULLDOWN_ENABLE : GPIO_PULLDOWN_DISABLE,
    };
    return (input || gpio_set_level(gpio, high) == ESP_OK) && gpio_config(&config) == ESP_OK;
}

bool hw_set_up(const int32_t wiring[WIRING_COUNT])
{
    bool sound = true;
    for (Pin pin = 0; pin < PIN_COUNT; pin++)
    {
        esp32_gpio[pin] = (gpio_num_t)(wiring[pin] & ~PIN_INVERTED);
        esp32_inverted[pin] = (wiring[pin] & PIN_INVERTED) != 0;
        sound = set_up_pin(pin) && sound;
    }

    esp32_pwm_set_up();

    /* A mutex, so that the supervisor inherits the link task's priority while it keeps that task waiting. */
    engine_mutex = xSemaphoreCreateMutex();
    return sound && engine_mutex != NULL && esp32_adc_set_up(wiring[WIRING_ADC_DIVIDER]) && esp32_uart_set_up();
}

bool hw_run(void)
{
    return esp32_pwm_run() && esp32_uart_run();
}

IN_INTERRUPT uint32_t hw_cycles(void)
{
    return esp_cpu_get_cycle_count();
}

IN_INTERRUPT uint32_t hw_cycles_per_us(void)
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

void hw_rest(void)
{
    vTaskDelay(1);
}

IN_INTERRUPT void hw_mask(void)
{
    portENTER_CRITICAL(&interrupt_mask);
}

IN_INTERRUPT void hw_unmask(void)
{
    portEXIT_CRITICAL(&interrupt_mask);
}

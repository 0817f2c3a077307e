/* The AD7606, read over DOUTA. */
#include "dcvoc_esp32.h"
#include "driver/spi_master.h"
#include "esp_rom_sys.h"
#include "hal/gpio_ll.h"
#include "hal/spi_ll.h"

#define SOURCE_MHZ 80
#define BITS (8 * 16)

/* Twice the time of the transfer. */
static uint32_t timeout_cycles;

IN_INTERRUPT void hw_reset_adc(void)
{
    gpio_ll_set_level(&GPIO, esp32_gpio[PIN_ADC_RESET], 1);
    esp_rom_delay_us(1);
    gpio_ll_set_level(&GPIO, esp32_gpio[PIN_ADC_RESET], 0);
}

/* The driver blocks, so it makes only the first transfer. It keeps the bus, and the interrupt repeats that transfer. */
bool esp32_adc_set_up(int32_t divider)
{
    timeout_cycles = 2u * BITS * (uint32_t)divider * CONFIG_ESP_DEFAULT_CPU_FREQ_MHZ / SOURCE_MHZ;
    hw_reset_adc();
    spi_bus_config_t bus = {
        .mosi_io_num = -1,
        .miso_io_num = esp32_gpio[PIN_DOUT],
        .sclk_io_num = esp32_gpio[PIN_SCLK],
        .quadwp_io_num = -1,
        .quadhd_io_num = -1,
    };

    /* The clock idles high, and each bit is valid as it falls. */
    spi_device_interface_config_t adc = {
        .mode = 2,
        .clock_speed_hz = SOURCE_MHZ * 1000000 / divider,

        /* With this the driver samples at the end of each bit at every clock, so a slower clock always leaves more time. */
        .input_delay_ns = divider * 1000 / (2 * SOURCE_MHZ),
        .spics_io_num = esp32_gpio[PIN_CS],
        .queue_size = 1,
    };
    uint32_t wire[4];
    spi_transaction_t transfer = {.length = BITS, .rx_buffer = wire};
    spi_device_handle_t device;
    return spi_bus_initialize(SPI3_HOST, &bus, SPI_DMA_DISABLED) == ESP_OK
        && spi_bus_add_device(SPI3_HOST, &adc, &device) == ESP_OK
        && spi_device_acquire_bus(device, portMAX_DELAY) == ESP_OK
        && spi_device_polling_transmit(device, &transfer) == ESP_OK;
}

IN_INTERRUPT void hw_start_read(void)
{
    spi_ll_user_start(&SPI3);
}

IN_INTERRUPT bool hw_end_read(uint32_t wire[4])
{
    uint32_t started = hw_cycles();
    for (bool late = false; spi_ll_get_running_cmd(&SPI3) != 0; late = hw_cycles() - started > timeout_cycles)
    {
        if (late)
        {
            return false;
        }
    }

    for (int word = 0; word < 4; word++)
    {
        wire[word] = SPI3.data_buf[word];
    }

    return true;
}

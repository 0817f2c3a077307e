/*
 * The link: UART2 and its task. ESP-IDF's driver masks interrupts from code in flash, so it is called only on the other core,
 * by two tasks that pass the bytes through FreeRTOS's stream buffers.
 */
#include "dcvoc_esp32.h"
#include "driver/uart.h"
#include "freertos/FreeRTOS.h"
#include "freertos/semphr.h"
#include "freertos/stream_buffer.h"
#include "freertos/task.h"

#define LINK UART_NUM_2
#define BAUD 921600

/* The host has at most eight frames under way, each way. */
#define RECEIVE_BYTES 4096
#define TRANSMIT_BYTES 4096

/* Half of the hardware's buffer, which leaves the driver 0.7 ms to empty it. */
#define FIFO_THRESHOLD 64

/* Above the CLR's 5. Lockstep runs the control step on this stack. */
#define PRIORITY 10
#define STACK_BYTES 4096
#define PUMP_STACK_BYTES 3072
#define PIECE_BYTES 128

static StreamBufferHandle_t incoming, outgoing;
static SemaphoreHandle_t installed;
static bool sound;

static void pump_out(void *unused)
{
    uint8_t bytes[PIECE_BYTES];
    for (;;)
    {
        uart_write_bytes(LINK, bytes, xStreamBufferReceive(outgoing, bytes, sizeof bytes, portMAX_DELAY));
    }
}

/* The driver's interrupt stays on the core that installs it. */
static bool install(void)
{
    uart_config_t config = {
        .baud_rate = BAUD,
        .data_bits = UART_DATA_8_BITS,
        .parity = UART_PARITY_DISABLE,
        .stop_bits = UART_STOP_BITS_1,
        .flow_ctrl = UART_HW_FLOWCTRL_DISABLE,
        .source_clk = UART_SCLK_APB,
    };
    return uart_driver_install(LINK, RECEIVE_BYTES, 0, 0, NULL, ESP_INTR_FLAG_IRAM) == ESP_OK
        && uart_param_config(LINK, &config) == ESP_OK
        && uart_set_pin(LINK, esp32_gpio[PIN_LINK_TX], esp32_gpio[PIN_LINK_RX], UART_PIN_NO_CHANGE, UART_PIN_NO_CHANGE) == ESP_OK
        && uart_set_rx_full_threshold(LINK, FIFO_THRESHOLD) == ESP_OK
        && xTaskCreatePinnedToCore(pump_out, "dcvoc out", PUMP_STACK_BYTES, NULL, PRIORITY, NULL, xPortGetCoreID()) == pdPASS;
}

/* The driver waits for the whole count, so wait for one byte and then take what else is there. */
static void pump_in(void *unused)
{
    sound = install();
    xSemaphoreGive(installed);
    uint8_t bytes[PIECE_BYTES];
    while (sound)
    {
        if (uart_read_bytes(LINK, bytes, 1, portMAX_DELAY) == 1)
        {
            int more = uart_read_bytes(LINK, bytes + 1, sizeof bytes - 1, 0);
            xStreamBufferSend(incoming, bytes, more > 0 ? 1 + more : 1, portMAX_DELAY);
        }
    }

    vTaskDelete(NULL);
}

bool esp32_uart_set_up(void)
{
    BaseType_t other_core = portNUM_PROCESSORS - 1 - xPortGetCoreID();
    incoming = xStreamBufferCreate(4 * PIECE_BYTES, 1);
    outgoing = xStreamBufferCreate(TRANSMIT_BYTES, 1);
    installed = xSemaphoreCreateBinary();
    return incoming != NULL && outgoing != NULL && installed != NULL
        && xTaskCreatePinnedToCore(pump_in, "dcvoc in", PUMP_STACK_BYTES, NULL, PRIORITY, NULL, other_core) == pdPASS
        && xSemaphoreTake(installed, portMAX_DELAY) == pdTRUE
        && sound;
}

static void serve(void *unused)
{
    for (;;)
    {
        board_serve_link();
    }
}

/* On the core of the interrupt and the CLR: the engine's fences order memory for one core only. */
bool esp32_uart_run(void)
{
    return xTaskCreatePinnedToCore(serve, "dcvoc link", STACK_BYTES, NULL, PRIORITY, NULL, xPortGetCoreID()) == pdPASS;
}

int32_t hw_link_read(uint8_t *target, int32_t capacity)
{
    return xStreamBufferReceive(incoming, target, capacity, pdMS_TO_TICKS(10));
}

void hw_link_write(const uint8_t *data, int32_t count)
{
    xStreamBufferSend(outgoing, data, count, portMAX_DELAY);
}

/* The link task and the supervisor's thread. One lock keeps them from breaking into each other inside the engine. */
#include "dcvoc_board.h"
#include "dcvoc_fingerprint.h"
#include "dcvoc_hw.h"
#include "dcvoc_interrupt.h"

/* Small enough that the replies to one piece of input always fit in the engine's queue. */
#define PIECE 128

static struct
{
    bool tried;
    bool started;
    int32_t wiring[WIRING_COUNT];
} tasks;

/* The hardware is set up once, and outlives a restart of the application. */
static BoardStart start_again(const int32_t *wiring)
{
    if (!tasks.started)
    {
        return BOARD_HARDWARE_FAILED;
    }

    board_reset();
    for (int entry = 0; entry < WIRING_COUNT; entry++)
    {
        if (wiring[entry] != tasks.wiring[entry])
        {
            return BOARD_PINS_CHANGED;
        }
    }

    return BOARD_STARTED;
}

BoardStart board_start(int32_t fingerprint, const int32_t *gpio, int32_t count)
{
    if (fingerprint != DCVOC_FINGERPRINT)
    {
        return BOARD_OTHER_SOURCES;
    }

    int32_t wiring[WIRING_COUNT];
    for (int entry = 0; entry < WIRING_COUNT; entry++)
    {
        wiring[entry] = entry < count ? gpio[entry] : USUAL_ADC_DIVIDER;
    }

    if (count < PIN_COUNT || count > WIRING_COUNT || !pins_are_sound(wiring))
    {
        return BOARD_BAD_PINS;
    }

    if (!hw_radio_off())
    {
        return BOARD_HARDWARE_FAILED;
    }

    if (tasks.tried)
    {
        return start_again(wiring);
    }

    tasks.tried = true;
    for (int entry = 0; entry < WIRING_COUNT; entry++)
    {
        tasks.wiring[entry] = wiring[entry];
    }

    if (hw_set_up(wiring))
    {
        interrupt_reset();
        tasks.started = hw_run();
    }

    return tasks.started ? BOARD_STARTED : BOARD_HARDWARE_FAILED;
}

bool board_started(void)
{
    return tasks.started;
}

void board_reset(void)
{
    if (tasks.started)
    {
        hw_lock();
        interrupt_reset();
        hw_unlock();
    }
}

static void transmit(void)
{
    uint8_t bytes[PIECE];
    for (int32_t count; (count = Engine_Transmit(&dcvoc_engine, bytes, PIECE)) > 0;)
    {
        hw_link_write(bytes, count);
    }
}

void board_serve_link(void)
{
    uint8_t bytes[PIECE];
    int32_t count = hw_link_read(bytes, PIECE);
    hw_lock();
    interrupt_check_alive();
    Engine_Receive(&dcvoc_engine, bytes, count);
    transmit();
    hw_unlock();
}

static void enter(void)
{
    hw_lock();
    interrupt_note_heartbeat();
}

int32_t board_mode(void)
{
    enter();
    Mode mode = Engine_get_Mode(&dcvoc_engine);
    hw_unlock();
    return mode;
}

int32_t board_state(void)
{
    enter();
    ConverterState state = Engine_get_State(&dcvoc_engine);
    hw_unlock();
    return state;
}

int32_t board_take_request(uint8_t *target, int32_t capacity)
{
    if (capacity < Protocol_MaxFrame)
    {
        return -1;
    }

    enter();
    int32_t length = Engine_TakeRequest(&dcvoc_engine, target);
    hw_unlock();
    if (length == 0)
    {
        hw_rest();
    }

    return length;
}

bool board_send_reply(uint8_t *frame, int32_t capacity, int32_t length)
{
    if (length < 0 || length > capacity || length > Protocol_MaxFrame - Protocol_CrcSize)
    {
        return false;
    }

    enter();
    Engine_SendReply(&dcvoc_engine, frame, length);
    transmit();
    hw_unlock();
    return true;
}

bool board_configure(int32_t *words, int32_t count)
{
    Design design = { words, count };
    enter();
    bool taken = Engine_Configure(&dcvoc_engine, &design);
    hw_unlock();
    return taken;
}

void board_open_session(void)
{
    enter();
    Engine_OpenSession(&dcvoc_engine);
    hw_unlock();
}

bool board_open(int32_t mode, int32_t row_every)
{
    if (mode < Mode_Power || mode > Mode_Stream || row_every < 0)
    {
        return false;
    }

    enter();
    Engine_Open(&dcvoc_engine, (Mode)mode, row_every);
    hw_unlock();
    return true;
}

bool board_arm(void)
{
    enter();
    bool armed = Engine_Arm(&dcvoc_engine);
    hw_unlock();
    return armed;
}

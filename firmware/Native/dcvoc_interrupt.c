/* The interrupt: it steps the engine, and it alone ever turns a power output on. */
#include "dcvoc_interrupt.h"

#include "dcvoc_board.h"
#include "dcvoc_hw.h"

#ifndef DCVOC_IRAM
#define DCVOC_IRAM
#endif

/* The supervisor is interpreted, and is silent while it checks a set of parameters. */
#define HEARTBEAT_TICKS (2000000u * HW_TICKS_PER_US)

#define STALL_US 5000u

/* The time that writing the outputs may take, before the carrier's zero loads them. */
#define WRITE_US 2u

/* The periods that a new carrier, or a return to real power, takes to deliver steady samples. */
#define SETTLING_PERIODS 4

/* A compare value at either end of the count would miss one of its two events. The dead time swallows so short a pulse. */
#define COMPARE_MARGIN 2

typedef enum
{
    STAGE_OFF,

    /* The contactor is closed, so that synchronising sees the grid. */
    STAGE_CONNECTED,

    /* The first compare values wait for the carrier's zero. Gates released before it would short the grid. */
    STAGE_LOADING,
    STAGE_SWITCHING
} Stage;

/* Static, so that it is in internal RAM and the linker proves that it fits. By the time the application starts, the
   managed heap has taken the largest free block. */
Engine dcvoc_engine;

static struct
{
    Stage stage;
    int32_t peak;
    int32_t dead_ticks;
    int32_t settling;
    bool listening;

    /* The step after an overrun is left out, so that the tasks always get time to report it. */
    bool resting;

    /* In cycles: their rate, the carrier's period, the zero that started the last conversion, and the last tick. */
    uint32_t per_us;
    uint32_t period;
    uint32_t sampled_at;
    volatile uint32_t ticked_at;

    volatile uint32_t silent_ticks;
} isr;

static DCVOC_IRAM void shut_down(void)
{
    hw_shut_down();
    isr.stage = STAGE_OFF;
}

/* A fault of the real board says nothing about a simulated converter, so a HIL test goes on. */
static DCVOC_IRAM void trip(Trip cause)
{
    shut_down();
    if (Engine_get_PowerArmed(&dcvoc_engine))
    {
        Engine_Halt(&dcvoc_engine, cause);
    }
}

static DCVOC_IRAM void listen_to_adc(bool on)
{
    if (on != isr.listening)
    {
        isr.listening = on;
        hw_listen(on);
    }
}

static DCVOC_IRAM bool timing_is_current(void)
{
    return isr.peak == Engine_get_PwmPeak(&dcvoc_engine) && isr.dead_ticks == Engine_get_DeadTimeTicks(&dcvoc_engine);
}

/* Whether the outputs may stay as they are. A stop and a new arming can both fall between two interrupts. */
static DCVOC_IRAM bool outputs_allowed(void)
{
    bool wanted = isr.stage >= STAGE_LOADING ? Engine_get_GatesOn(&dcvoc_engine) : Engine_get_PowerArmed(&dcvoc_engine);
    return wanted && isr.settling == 0 && timing_is_current();
}

/* Latches what the hardware has already acted on. The fault is read last, so that its brake is never taken for an overrun. */
static DCVOC_IRAM void watch_hardware(void)
{
    bool dropped = isr.stage != STAGE_OFF && (!hw_contactor_closed() || (isr.stage == STAGE_SWITCHING && hw_braked()));
    if (hw_take_fault())
    {
        trip(Trip_FaultInput);
    }
    else if (dropped)
    {
        trip(Trip_Overrun);
    }
}

static DCVOC_IRAM int32_t within_carrier(int32_t compare)
{
    int32_t highest = isr.peak - COMPARE_MARGIN;
    return compare < COMPARE_MARGIN ? COMPARE_MARGIN : compare > highest ? highest : compare;
}

/* Moves the outputs on by one stage at most. `used` is the cycles since this period's zero. */
static DCVOC_IRAM void drive(uint32_t used)
{
    bool gates = Engine_get_GatesOn(&dcvoc_engine);
    if (gates && isr.stage == STAGE_OFF)
    {
        /* The outputs fell under a running converter. It must synchronise again before they rise. */
        trip(Trip_SamplesLost);
        return;
    }

    if (gates)
    {
        hw_set_compares(
            within_carrier(Engine_get_CompareA(&dcvoc_engine)),
            within_carrier(Engine_get_CompareB(&dcvoc_engine)),
            within_carrier(Engine_get_CompareC(&dcvoc_engine)));
    }

    /* Until the next step's deadline. */
    hw_hold((2 * isr.period - used) * HW_TICKS_PER_US / isr.per_us);
    if (isr.stage == STAGE_OFF)
    {
        hw_close_contactor();
        isr.stage = STAGE_CONNECTED;
    }
    else if (isr.stage == STAGE_CONNECTED && gates)
    {
        isr.stage = STAGE_LOADING;
    }
    else if (isr.stage == STAGE_LOADING)
    {
        hw_release_gates();

        /* Lifting the brake also forgets a fault that came just before. */
        watch_hardware();
        isr.stage = isr.stage == STAGE_LOADING ? STAGE_SWITCHING : STAGE_OFF;
    }
}

static DCVOC_IRAM bool read_adc(int16_t adc[8])
{
    uint32_t wire[4];
    if (!hw_read_adc(wire))
    {
        return false;
    }

    for (int pair = 0; pair < 4; pair++)
    {
        uint32_t word = wire[pair];
        adc[2 * pair] = (int16_t)((word << 8 & 0xFF00) | (word >> 8 & 0xFF));
        adc[2 * pair + 1] = (int16_t)((word >> 8 & 0xFF00) | word >> 24);
    }

    return true;
}

static DCVOC_IRAM void report(uint32_t cycles, bool overrun)
{
    const uint32_t most = INT32_MAX / 1000;
    Engine_ReportTiming(&dcvoc_engine, (int32_t)((cycles < most ? cycles : most) * 1000 / isr.per_us), overrun);
    isr.resting = overrun;
}

static DCVOC_IRAM void power_step(uint32_t entered, bool missed_one)
{
    int16_t adc[8];
    if (!read_adc(adc))
    {
        trip(Trip_SamplesLost);
        return;
    }

    Engine_Step(&dcvoc_engine, adc);
    watch_hardware();
    uint32_t used = hw_cycles() - isr.sampled_at;
    bool overrun = isr.settling == 0 && (missed_one || used > isr.period - WRITE_US * isr.per_us);
    if (overrun)
    {
        trip(Trip_Overrun);
    }
    else if (outputs_allowed())
    {
        drive(used);
    }
    else if (isr.stage != STAGE_OFF)
    {
        shut_down();
    }

    report(hw_cycles() - entered, overrun);
}

DCVOC_IRAM void board_on_sample(void)
{
    uint32_t entered = hw_cycles();
    uint32_t zero = entered - hw_carrier_position() * isr.per_us / HW_TICKS_PER_US;
    uint32_t half = isr.period / 2;

    /* Rounded to periods, the time since the last sample is under one for a repeat, and over one for a miss. */
    uint32_t gap = zero - isr.sampled_at + half;
    isr.sampled_at = zero;
    if (gap < isr.period)
    {
        /* Noise on BUSY, or a pin with nothing on it. It must not keep the processor busy. */
        listen_to_adc(false);
        if (isr.settling == 0)
        {
            trip(Trip_SamplesLost);
        }
    }
    else if (isr.resting)
    {
        isr.resting = false;
    }
    else if (Engine_get_Mode(&dcvoc_engine) == Mode_Power)
    {
        hw_timing_pin(true);
        power_step(entered, isr.stage != STAGE_OFF && gap >= 2 * isr.period);
        hw_timing_pin(false);
    }
}

/* Simulated time waits for a slow step, so an overrun here is counted and trips nothing. */
static DCVOC_IRAM void stream_step(uint32_t entered)
{
    if (isr.resting)
    {
        isr.resting = false;
        return;
    }

    int32_t steps = dcvoc_engine.Stepper.Steps;
    hw_timing_pin(true);
    Engine_StreamStep(&dcvoc_engine);
    hw_timing_pin(false);
    if (dcvoc_engine.Stepper.Steps != steps)
    {
        uint32_t cycles = hw_cycles() - entered;
        report(cycles, cycles > isr.period);
    }
}

static DCVOC_IRAM void watch_power(uint32_t now)
{
    watch_hardware();
    if (isr.settling > 0)
    {
        isr.settling--;
    }
    else if (now - isr.sampled_at > isr.period + isr.period / 4)
    {
        trip(Trip_SamplesLost);
    }
    else if (isr.silent_ticks >= HEARTBEAT_TICKS)
    {
        trip(Trip_HeartbeatLost);
    }
}

DCVOC_IRAM void board_on_tick(void)
{
    uint32_t now = hw_cycles();
    isr.ticked_at = now;
    if (!outputs_allowed())
    {
        shut_down();
    }

    if (Engine_get_PwmPeak(&dcvoc_engine) == 0)
    {
        /* The supervisor has not configured the engine yet. */
        return;
    }

    if (!timing_is_current())
    {
        isr.peak = Engine_get_PwmPeak(&dcvoc_engine);
        isr.dead_ticks = Engine_get_DeadTimeTicks(&dcvoc_engine);
        isr.period = 2 * (uint32_t)isr.peak * isr.per_us / HW_TICKS_PER_US;
        isr.settling = SETTLING_PERIODS;
        hw_set_timing(isr.peak, isr.dead_ticks);
        hw_set_compares(isr.peak / 2, isr.peak / 2, isr.peak / 2);
    }

    if (isr.silent_ticks < HEARTBEAT_TICKS)
    {
        isr.silent_ticks += 2 * (uint32_t)isr.peak;
    }

    Mode mode = Engine_get_Mode(&dcvoc_engine);
    listen_to_adc(mode == Mode_Power);
    if (mode == Mode_Power)
    {
        watch_power(now);
        return;
    }

    isr.settling = SETTLING_PERIODS;
    if (mode == Mode_Stream)
    {
        stream_step(now);
    }
}

void interrupt_reset(void)
{
    shut_down();
    hw_listen(false);
    isr.listening = false;
    isr.resting = false;
    isr.peak = 0;
    isr.per_us = hw_cycles_per_us();
    isr.ticked_at = hw_cycles();
    Engine_Init(&dcvoc_engine);
}

void interrupt_note_heartbeat(void)
{
    isr.silent_ticks = 0;
}

void interrupt_check_alive(void)
{
    hw_mask();
    if (hw_cycles() - isr.ticked_at > STALL_US * isr.per_us)
    {
        trip(Trip_SamplesLost);
    }

    hw_unmask();
}

/* The interrupt: it steps the engine, and checks that samples and steps come on time. */
#include "dcvoc_interrupt.h"

#include "dcvoc_board.h"
#include "dcvoc_hw.h"
#include "dcvoc_outputs.h"

/* The supervisor is interpreted, and is silent while it checks a set of parameters. */
#define HEARTBEAT_TICKS (2000000u * HW_TICKS_PER_US)

#define STALL_US 5000u

/* The time that writing the outputs may take, before the carrier's zero loads them. */
#define WRITE_US 2u

/* The periods that a new carrier, or a return to real power, takes to deliver steady samples. */
#define SETTLING_PERIODS 4

/* Nothing tells when the ADC's power comes on, so it is reset this often while the contactor is open. */
#define ADC_RESET_PERIODS 64

/* Static, so that it is in internal RAM and the linker proves that it fits. By the time the application starts, the
   managed heap has taken the largest free block. */
Engine dcvoc_engine;

static struct
{
    int32_t peak;
    int32_t dead_ticks;
    int32_t conversion_ticks;
    int32_t settling;
    uint32_t periods;
    bool listening;

    /* The step after an overrun is left out, so that the tasks always get time to report it. */
    bool resting;

    /* In cycles: their rate, the carrier's period, the zero before the last conversion, and the last tick. */
    uint32_t per_us;
    uint32_t period;
    uint32_t sampled_at;
    volatile uint32_t ticked_at;

    volatile uint32_t silent_ticks;
} isr;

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
    return isr.peak == GATES->PwmPeak && isr.dead_ticks == GATES->DeadTimeTicks
        && isr.conversion_ticks == Engine_get_ConversionDelayTicks(&dcvoc_engine);
}

static DCVOC_IRAM bool outputs_allowed(void)
{
    return outputs_wanted() && isr.settling == 0 && timing_is_current();
}

static DCVOC_IRAM uint32_t to_cycles(uint32_t ticks)
{
    return ticks * isr.per_us / HW_TICKS_PER_US;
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

/* Counted from the carrier and not from the entry, so that any wait for the interrupt shows. */
static DCVOC_IRAM void report(uint32_t cycles, bool overrun)
{
    const uint32_t most = INT32_MAX / 1000;
    Engine_ReportTiming(&dcvoc_engine, (int32_t)((cycles < most ? cycles : most) * 1000 / isr.per_us), overrun);
    isr.resting = overrun;
}

static DCVOC_IRAM void power_step(bool missed_one)
{
    int16_t adc[8];
    if (!read_adc(adc))
    {
        outputs_trip(Trip_SamplesLost);
        return;
    }

    Engine_Step(&dcvoc_engine, adc);
    outputs_watch();
    uint32_t used = hw_cycles() - isr.sampled_at;
    bool overrun = isr.settling == 0 && (missed_one || used > isr.period - WRITE_US * isr.per_us);
    if (overrun)
    {
        outputs_trip(Trip_Overrun);
    }
    else if (outputs_allowed())
    {
        /* Until the next step's deadline. */
        outputs_drive((2 * isr.period - used) * HW_TICKS_PER_US / isr.per_us);
    }
    else
    {
        outputs_withdraw();
    }

    report(hw_cycles() - isr.sampled_at, overrun);
}

DCVOC_IRAM void board_on_sample(void)
{
    uint32_t zero = hw_cycles() - to_cycles(hw_carrier_position());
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
            outputs_trip(Trip_SamplesLost);
        }
    }
    else if (isr.resting)
    {
        isr.resting = false;
    }
    else if (Engine_get_Mode(&dcvoc_engine) == Mode_Power)
    {
        hw_timing_pin(true);
        power_step(!outputs_are_off() && gap >= 2 * isr.period);
        hw_timing_pin(false);
    }
}

/* Simulated time waits for a slow step, so an overrun here is counted and trips nothing. */
static DCVOC_IRAM void stream_step(void)
{
    if (isr.resting)
    {
        isr.resting = false;
        return;
    }

    uint32_t peak = (uint32_t)isr.peak;
    uint32_t due = hw_cycles() - to_cycles((hw_carrier_position() + peak) % (2 * peak));
    int32_t steps = dcvoc_engine.Stepper.Steps;
    hw_timing_pin(true);
    Engine_StreamStep(&dcvoc_engine);
    hw_timing_pin(false);
    if (dcvoc_engine.Stepper.Steps != steps)
    {
        uint32_t cycles = hw_cycles() - due;
        report(cycles, cycles > isr.period);
    }
}

static DCVOC_IRAM void watch_power(uint32_t now)
{
    /* This period's sample has been read by now. */
    if (outputs_contactor_is_open() && ++isr.periods % ADC_RESET_PERIODS == 0)
    {
        hw_reset_adc();
    }

    outputs_watch();
    if (isr.settling > 0)
    {
        isr.settling--;
    }
    else if (now - isr.sampled_at > isr.period + isr.period / 4)
    {
        outputs_trip(Trip_SamplesLost);
    }
    else if (isr.silent_ticks >= HEARTBEAT_TICKS)
    {
        outputs_trip(Trip_HeartbeatLost);
    }
}

DCVOC_IRAM void board_on_tick(void)
{
    uint32_t now = hw_cycles();
    isr.ticked_at = now;
    if (!outputs_allowed())
    {
        outputs_withdraw();
    }

    if (GATES->PwmPeak == 0)
    {
        /* The supervisor has not configured the engine yet. */
        return;
    }

    if (!timing_is_current())
    {
        isr.peak = GATES->PwmPeak;
        isr.dead_ticks = GATES->DeadTimeTicks;
        isr.conversion_ticks = Engine_get_ConversionDelayTicks(&dcvoc_engine);
        isr.period = to_cycles(2 * (uint32_t)isr.peak);
        isr.settling = SETTLING_PERIODS;
        hw_set_timing(isr.peak, isr.dead_ticks, isr.conversion_ticks);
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
        stream_step();
    }
}

DCVOC_IRAM void interrupt_reset(void)
{
    hw_mask();
    outputs_shut_down();
    hw_listen(false);
    isr.listening = false;
    isr.resting = false;
    isr.peak = 0;
    isr.per_us = hw_cycles_per_us();
    isr.ticked_at = hw_cycles();
    Engine_Init(&dcvoc_engine);
    hw_unmask();
}

void interrupt_note_heartbeat(void)
{
    isr.silent_ticks = 0;
}

DCVOC_IRAM void interrupt_check_alive(void)
{
    hw_mask();
    if (hw_cycles() - isr.ticked_at > STALL_US * isr.per_us)
    {
        outputs_trip(Trip_SamplesLost);
    }

    hw_unmask();
}

/*
 * The interrupts: they step the engine, and check that samples and steps come on time. While samples come steadily theirs
 * is the only one, and the hardware's hold timer watches for the next. In every other case a tick runs at the carrier's peak.
 */
#include "dcvoc_interrupt.h"

#include "dcvoc_board.h"
#include "dcvoc_hw.h"
#include "dcvoc_outputs.h"

/* The supervisor is interpreted, and is silent while it checks a set of parameters. */
#define HEARTBEAT_TICKS (2000000u * HW_TICKS_PER_US)

#define STALL_US 5000u

/* The time that writing the outputs may take, before the carrier's zero loads them. */
#define WRITE_US 2u

/* A sample's interrupt begins by 0.4 of a period at the most, unless something masks it. The hold timer waits for this long. */
#define LATEST_START_TENTHS 6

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
    int32_t until_adc_reset;
    bool listening;
    bool ticking;

    /* The step after an overrun is left out, so that the tasks always get time to report it. */
    bool resting;

    /* This period's sample has come in time, and the timers are those that the engine's settings ask for. */
    bool punctual;
    bool steady;

    /* The ticks after the carrier's zero by which a sample's interrupt must have begun. */
    uint32_t latest_start;

    /* The last samples. The rest of their step runs while the next are being read. */
    union
    {
        uint32_t pairs[4];
        int16_t inputs[8];
    } adc;

    /* In cycles: their rate, the period, the zero before the last conversion, the last step's end, and the last interrupt. */
    uint32_t per_us;
    uint32_t period;
    uint32_t sampled_at;
    uint32_t used;
    volatile uint32_t served_at;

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

static DCVOC_IRAM void keep_ticking(bool on)
{
    if (on != isr.ticking)
    {
        isr.ticking = on;
        hw_tick(on);
    }
}

static DCVOC_IRAM bool timing_is_current(void)
{
    const GateSettings *gates = GATES;
    return isr.peak == gates->PwmPeak && isr.dead_ticks == gates->DeadTimeTicks
        && isr.conversion_ticks == Engine_get_ConversionDelayTicks(&dcvoc_engine);
}

/* Turns the outputs off if they may not be on. */
static DCVOC_IRAM void check_outputs(void)
{
    isr.steady = isr.settling == 0 && timing_is_current();
    if (!isr.steady || !outputs_wanted())
    {
        outputs_withdraw();
    }
}

static DCVOC_IRAM uint32_t to_cycles(uint32_t ticks)
{
    return ticks * isr.per_us / HW_TICKS_PER_US;
}

/* The ADC sends each input's high byte first. */
static DCVOC_IRAM bool take_samples(void)
{
    if (!hw_end_read(isr.adc.pairs))
    {
        return false;
    }

    for (int pair = 0; pair < 4; pair++)
    {
        uint32_t word = isr.adc.pairs[pair];
        isr.adc.pairs[pair] = (word & 0x00FF00FF) << 8 | (word >> 8 & 0x00FF00FF);
    }

    return true;
}

/* Once a period. */
static DCVOC_IRAM void listen_for_heartbeat(void)
{
    uint32_t silent = isr.silent_ticks + 2 * (uint32_t)isr.peak;
    if (silent < HEARTBEAT_TICKS)
    {
        isr.silent_ticks = silent;
    }
    else
    {
        outputs_trip(Trip_HeartbeatLost);
    }
}

/* Once a period, after its sample has been read. */
static DCVOC_IRAM void tend_adc(void)
{
    if (outputs_contactor_is_open() && --isr.until_adc_reset < 0)
    {
        isr.until_adc_reset = ADC_RESET_PERIODS;
        hw_reset_adc();
    }
}

/* Counted from the carrier and not from the entry, so that any wait for the interrupt shows. */
static DCVOC_IRAM void report(uint32_t cycles, bool overrun)
{
    const uint32_t most = INT32_MAX / 1000;
    Engine_ReportTiming(&dcvoc_engine, (int32_t)((cycles < most ? cycles : most) * 1000 / isr.per_us), overrun);
    isr.resting = overrun;
}

/* The first of a sample's three parts, which tests/xtensa counts one by one. Returns whether a read is under way. */
static DCVOC_IRAM bool start_reading(void)
{
    uint32_t position = hw_carrier_position();
    isr.served_at = hw_cycles();
    uint32_t zero = isr.served_at - to_cycles(position);

    /* Rounded to periods, the time since the last sample is under one for a repeat, and over one for a miss. */
    uint32_t gap = zero - isr.sampled_at + isr.period / 2;
    isr.sampled_at = zero;
    if (gap < isr.period || Engine_get_Mode(&dcvoc_engine) != Mode_Power)
    {
        /* Noise on BUSY, a pin with nothing on it, or a HIL test. None may keep the processor busy. */
        listen_to_adc(false);
        keep_ticking(true);
        outputs_trip(gap < isr.period && isr.settling == 0 ? Trip_SamplesLost : Trip_None);
        return false;
    }

    if (isr.resting)
    {
        isr.resting = false;
        return false;
    }

    hw_start_read();
    hw_timing_pin(true);
    isr.punctual = true;
    if (!outputs_are_off())
    {
        /* An interrupt that begins before its conversion has been kept waiting since the period before. */
        isr.punctual = position >= (uint32_t)isr.conversion_ticks && position < isr.latest_start;
        if (!isr.punctual || gap >= 2 * isr.period)
        {
            outputs_trip(isr.punctual ? Trip_SamplesLost : Trip_Overrun);
        }
        else
        {
            hw_hold(2 * (uint32_t)isr.peak - position);
        }
    }

    return true;
}

/* All that needs no new sample. */
static DCVOC_IRAM void while_reading(void)
{
    Engine_Finish(&dcvoc_engine, isr.adc.inputs);
    report(isr.used, false);
    outputs_watch();
    if (!isr.ticking)
    {
        listen_for_heartbeat();
    }

    check_outputs();
    keep_ticking(!isr.steady);
}

static DCVOC_IRAM void after_reading(void)
{
    if (!take_samples())
    {
        outputs_trip(Trip_SamplesLost);
        hw_timing_pin(false);
        return;
    }

    Engine_Drive(&dcvoc_engine, isr.adc.inputs);
    isr.used = hw_cycles() - isr.sampled_at;
    if (!isr.punctual || (isr.settling == 0 && isr.used > isr.period - WRITE_US * isr.per_us))
    {
        outputs_trip(Trip_Overrun);
        report(isr.used, true);
    }
    else if (isr.steady)
    {
        outputs_drive(2 * (uint32_t)isr.peak + isr.latest_start - isr.used * HW_TICKS_PER_US / isr.per_us);
    }

    hw_timing_pin(false);
    tend_adc();
}

DCVOC_IRAM void board_on_sample(void)
{
    if (start_reading())
    {
        while_reading();
        after_reading();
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

static DCVOC_IRAM void watch_power(void)
{
    tend_adc();
    outputs_watch();
    if (isr.settling > 0)
    {
        isr.settling--;
    }
    else if (isr.served_at - isr.sampled_at > isr.period + isr.period / 4)
    {
        outputs_trip(Trip_SamplesLost);
    }
}

DCVOC_IRAM void board_on_tick(void)
{
    isr.served_at = hw_cycles();
    check_outputs();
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
        isr.latest_start = (uint32_t)isr.peak * LATEST_START_TENTHS / 5;
        isr.settling = SETTLING_PERIODS;
        hw_set_timing(isr.peak, isr.dead_ticks, isr.conversion_ticks);
        hw_set_compares(isr.peak / 2, isr.peak / 2, isr.peak / 2);
    }

    listen_for_heartbeat();
    Mode mode = Engine_get_Mode(&dcvoc_engine);
    listen_to_adc(mode == Mode_Power);
    if (mode == Mode_Power)
    {
        watch_power();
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
    hw_tick(true);
    isr.ticking = true;
    isr.resting = false;
    isr.peak = 0;
    isr.per_us = hw_cycles_per_us();
    isr.used = 0;
    isr.served_at = hw_cycles();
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
    if (hw_cycles() - isr.served_at > STALL_US * isr.per_us)
    {
        outputs_trip(Trip_SamplesLost);
        isr.until_adc_reset = 0;
        keep_ticking(true);
    }

    hw_unmask();
}

/*
 * The board logic on simulated peripherals. Time is in ticks of the carrier, and passes only where this file says so.
 * The tests read and write the sim_ variables by name.
 */
#include <string.h>

#include "dcvoc_engine.h"
#include "dcvoc_hw.h"

#define US HW_TICKS_PER_US
#define NEVER INT64_MAX
#define CYCLES_PER_TICK 3
#define LINE_BYTES 65536

/* What the tests control. */
int64_t sim_adc_present, sim_spi_works, sim_interrupt_works, sim_set_up_works;
int64_t sim_fault_from, sim_fault_until, sim_extra_step_ticks, sim_busy_noise_ticks, sim_fault_at_release;

/* The drivers hold the fault line for so long after their enable rises. */
int64_t sim_driver_wake_ticks;

/* The ADC's power has just come on, and it converts nothing until it is reset. */
int64_t sim_adc_needs_reset;

/* How long something keeps the interrupt waiting. */
int64_t sim_masked_ticks;
int16_t sim_adc[Adc_Inputs];

/* What they observe. sim_misuses counts breaches of the rules in dcvoc_hw.h and Engine.cs. */
int64_t sim_now, sim_zero_at, sim_peak, sim_dead_ticks, sim_enabled, sim_contactor, sim_interrupt_ticks;
int64_t sim_switching_since, sim_switching_until, sim_closings, sim_misuses;
int64_t sim_conversion_ticks, sim_radio, sim_enabled_at, sim_closed_at, sim_modulating, sim_ticks, sim_adc_divider;

/* While watching, every gate that is on for 100 ns or more is noted. */
int64_t sim_watching, sim_gates_seen;
int32_t sim_compares[3], sim_first_compares[3];

static struct
{
    bool running, braked, locked, masked, listening, ticking, sample_pending, tick_pending, fault_active, fault_seen, low_only;
    int64_t next_peak, tick_at, busy_at, noise_at, hold_until, read_until;
    int32_t next_compares[3];
    int16_t converted[8];
} hw;

typedef struct
{
    uint8_t bytes[LINE_BYTES];
    uint32_t head, tail;
} Queue;

static Queue to_board, to_host;

#define LOCKED(call) (sim_misuses += !hw.locked, call)
#define Engine_Receive(...) LOCKED(Engine_Receive(__VA_ARGS__))
#define Engine_Transmit(...) LOCKED(Engine_Transmit(__VA_ARGS__))
#define Engine_TakeRequest(...) LOCKED(Engine_TakeRequest(__VA_ARGS__))
#define Engine_SendReply(...) LOCKED(Engine_SendReply(__VA_ARGS__))
#define Engine_Configure(...) LOCKED(Engine_Configure(__VA_ARGS__))
#define Engine_OpenSession(...) LOCKED(Engine_OpenSession(__VA_ARGS__))
#define Engine_Open(...) LOCKED(Engine_Open(__VA_ARGS__))
#define Engine_Arm(...) LOCKED(Engine_Arm(__VA_ARGS__))
#define Engine_Init(...) (sim_misuses += hw.running && !hw.masked, Engine_Init(__VA_ARGS__))

/* The time that the engine takes. */
static void pass(int64_t ticks);
#define Engine_Drive(...) (Engine_Drive(__VA_ARGS__), pass(6 * US + sim_extra_step_ticks))
#define Engine_Finish(...) (Engine_Finish(__VA_ARGS__), pass(5 * US))
#define Engine_StreamStep(...) (Engine_StreamStep(__VA_ARGS__), pass(8 * US + sim_extra_step_ticks))

/* Included, so that a power cycle can clear their statics. */
#include "dcvoc_interrupt.c"
#include "dcvoc_outputs.c"
#include "dcvoc_pins.c"
#include "dcvoc_tasks.c"

const int64_t sim_fingerprint = DCVOC_FINGERPRINT, sim_engine_bytes = sizeof dcvoc_engine;
const Engine *const sim_engine_address = &dcvoc_engine;

/* Without the brake, one gate of each leg is on at almost any time: even from reset, the low side. */
static void set_brake(bool on)
{
    if (hw.running && on && !hw.braked)
    {
        sim_switching_until = sim_now;
    }
    else if (hw.running && !on && hw.braked)
    {
        sim_switching_since = sim_now;
        sim_switching_until = NEVER;
        memcpy(sim_first_compares, sim_compares, sizeof sim_compares);
    }

    hw.braked = on;
    sim_modulating = !on && !hw.low_only && sim_enabled;
}

static int64_t sooner(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static int64_t fault_edge(void)
{
    return hw.fault_active ? sim_fault_until : sim_fault_from;
}

static int64_t next_event(void)
{
    int64_t carrier = sooner(sim_zero_at + 2 * sim_peak, sooner(hw.tick_at, hw.busy_at));
    return sooner(sooner(carrier, hw.noise_at), sooner(hw.hold_until, fault_edge()));
}

static void carrier_zero(void)
{
    sim_zero_at = sim_now;
    sim_peak = hw.next_peak;
    hw.tick_at = sim_now + sim_peak;
    hw.busy_at = sim_adc_present && !sim_adc_needs_reset ? sim_now + sim_conversion_ticks + 4 * US : NEVER;
    hw.noise_at = sim_busy_noise_ticks ? sooner(hw.noise_at, sim_now + sim_busy_noise_ticks) : NEVER;
    memcpy(sim_compares, hw.next_compares, sizeof sim_compares);
    memcpy(hw.converted, sim_adc, sizeof sim_adc);
}

static void happen(void)
{
    if (sim_now >= fault_edge())
    {
        hw.fault_active = !hw.fault_active;
        hw.fault_seen |= hw.fault_active;
        sim_fault_from = NEVER;
        set_brake(hw.braked || hw.fault_active);
    }
    else if (sim_now >= hw.hold_until)
    {
        hw.hold_until = NEVER;
        hw_shut_down();
    }
    else if (sim_now >= hw.tick_at)
    {
        hw.tick_at = NEVER;
        hw.tick_pending = true;
    }
    else if (sim_now >= hw.busy_at)
    {
        hw.busy_at = NEVER;
        hw.sample_pending = true;
    }
    else if (sim_now >= hw.noise_at)
    {
        hw.noise_at = sim_busy_noise_ticks ? sim_now + sim_busy_noise_ticks : NEVER;
        hw.sample_pending = true;
    }
    else
    {
        carrier_zero();
    }
}

/* Bit 2n is the high side of leg n, and bit 2n + 1 its low side. */
int32_t sim_gates(void)
{
    int64_t position = sim_now - sim_zero_at;
    int32_t gates = 0;
    for (int leg = 0; leg < 3 && hw.running && !hw.braked; leg++)
    {
        int64_t fall = sim_compares[leg];
        int64_t rise = 2 * sim_peak - fall;
        bool high = !hw.low_only && (position < fall || position >= rise + sim_dead_ticks);
        bool low = position >= fall + sim_dead_ticks && position < rise;
        gates |= (high | low << 1) << 2 * leg;
    }

    return gates;
}

/* The peripherals go on while the processor is busy. */
static void pass(int64_t ticks)
{
    int64_t end = sim_now + ticks;
    do
    {
        int64_t until = sim_watching ? sooner(end, sim_now + US / 10) : end;
        for (int64_t next; (next = next_event()) <= until;)
        {
            sim_now = next > sim_now ? next : sim_now;
            happen();
        }

        sim_now = until;
        sim_gates_seen |= sim_watching ? sim_gates() : 0;
    } while (sim_now < end);
}

static bool interrupt(void)
{
    if (!hw.running || !sim_interrupt_works || !((hw.tick_pending && hw.ticking) || (hw.sample_pending && hw.listening)))
    {
        return false;
    }

    int64_t entered = sim_now;
    pass(3 * US + sim_masked_ticks);
    bool sample = hw.sample_pending && hw.listening;
    bool tick = hw.tick_pending && hw.ticking;
    hw.sample_pending = hw.tick_pending = false;
    if (sample)
    {
        board_on_sample();
    }

    if (tick)
    {
        sim_ticks++;
        board_on_tick();
    }

    sim_interrupt_ticks += sim_now - entered;
    return true;
}

void sim_run_until(int64_t end)
{
    while (sim_now < end)
    {
        if (!interrupt())
        {
            int64_t next = sooner(next_event(), end);
            pass(next > sim_now ? next - sim_now : 0);
        }
    }
}

void sim_power_on(void)
{
    memset(&hw, 0, sizeof hw);
    memset(&isr, 0, sizeof isr);
    memset(&outputs, 0, sizeof outputs);
    memset(&tasks, 0, sizeof tasks);
    memset(sim_adc, 0, sizeof sim_adc);
    to_board.head = to_board.tail = to_host.head = to_host.tail = 0;
    sim_adc_present = sim_spi_works = sim_interrupt_works = sim_set_up_works = sim_radio = 1;
    sim_driver_wake_ticks = sim_adc_needs_reset = sim_masked_ticks = sim_conversion_ticks = sim_modulating = 0;
    sim_extra_step_ticks = sim_busy_noise_ticks = sim_fault_at_release = 0;
    sim_enabled = sim_contactor = sim_closings = sim_misuses = sim_interrupt_ticks = 0;
    sim_fault_from = sim_fault_until = sim_switching_since = sim_switching_until = hw.hold_until = hw.noise_at = NEVER;
    sim_enabled_at = sim_closed_at = NEVER;

    /* The cycle counter wraps 0.1 s into every test. */
    sim_now = (INT64_C(1) << 32) / CYCLES_PER_TICK - 100000 * US;
    hw.next_peak = 4000;
    carrier_zero();
}

static void put(Queue *queue, const uint8_t *data, int32_t count)
{
    for (int32_t index = 0; index < count; index++)
    {
        queue->bytes[queue->head++ % LINE_BYTES] = data[index];
    }
}

static int32_t take(Queue *queue, uint8_t *target, int32_t capacity)
{
    int32_t count = 0;
    for (; count < capacity && queue->tail != queue->head; count++)
    {
        target[count] = queue->bytes[queue->tail++ % LINE_BYTES];
    }

    return count;
}

void sim_send(const uint8_t *data, int32_t count) { put(&to_board, data, count); }
int32_t sim_receive(uint8_t *target, int32_t capacity) { return take(&to_host, target, capacity); }
int32_t hw_link_read(uint8_t *target, int32_t capacity) { return take(&to_board, target, capacity); }
void hw_link_write(const uint8_t *data, int32_t count) { put(&to_host, data, count); }

bool hw_radio_off(void) { return sim_radio = false, true; }
void hw_rest(void) { sim_misuses += hw.locked; }
void hw_brake(void) { set_brake(true); }
void hw_use_high_sides(bool used) { sim_misuses += !hw.braked, hw.low_only = !used; }
bool hw_set_up(const int32_t wiring[WIRING_COUNT]) { return sim_adc_divider = wiring[WIRING_ADC_DIVIDER], sim_set_up_works; }
uint32_t hw_cycles(void) { return (uint32_t)(sim_now * CYCLES_PER_TICK); }
uint32_t hw_cycles_per_us(void) { return US * CYCLES_PER_TICK; }
uint32_t hw_carrier_position(void) { return (uint32_t)(sim_now - sim_zero_at); }
void hw_hold(uint32_t ticks) { hw.hold_until = sim_now + ticks; }
bool hw_contactor_closed(void) { return sim_contactor; }
bool hw_braked(void) { return hw.braked; }
void hw_lock(void) { sim_misuses += hw.locked, hw.locked = true; }
void hw_unlock(void) { sim_misuses += !hw.locked, hw.locked = false; }
void hw_mask(void) { hw.masked = true; }
void hw_unmask(void) { hw.masked = false; }
void hw_listen(bool on) { hw.listening = on, hw.sample_pending = false; }
void hw_tick(bool on) { hw.ticking = on, hw.tick_pending = false; }
void hw_timing_pin(bool high) { }

/* A transfer cannot start while one is under way. */
void hw_start_read(void) { sim_misuses += sim_now < hw.read_until, hw.read_until = sim_now + 128 * sim_adc_divider; }

bool hw_run(void)
{
    sim_misuses += sim_radio;
    sim_switching_since = hw.braked ? NEVER : sim_now;
    return hw.running = true;
}

void hw_set_timing(int32_t peak, int32_t dead_ticks, int32_t conversion_ticks)
{
    sim_conversion_ticks = conversion_ticks;
    sim_misuses += !hw.braked;
    hw.next_peak = peak;
    sim_dead_ticks = dead_ticks;
}

void hw_set_compares(int32_t u, int32_t v, int32_t w)
{
    const int32_t values[3] = {u, v, w};
    for (int leg = 0; leg < 3; leg++)
    {
        sim_misuses += values[leg] <= 0 || values[leg] >= hw.next_peak;
        hw.next_compares[leg] = values[leg];
    }
}

/* The AD7606 sends each channel's high byte first. */
bool hw_end_read(uint32_t wire[4])
{
    memset(wire, 0, 4 * sizeof *wire);
    for (int byte = 0; byte < 2 * Adc_Inputs; byte++)
    {
        uint32_t value = (uint16_t)hw.converted[byte / 2] >> (byte % 2 == 0 ? 8 : 0) & 0xFF;
        wire[byte / 4] |= value << 8 * (byte % 4);
    }

    pass(hw.read_until > sim_now ? hw.read_until - sim_now : 0);
    return sim_spi_works;
}

/* A reset ends a conversion, and clears the last one's results. */
void hw_reset_adc(void)
{
    sim_adc_needs_reset = false;
    hw.busy_at = sim_now >= sim_zero_at + sim_conversion_ticks ? NEVER : hw.busy_at;
    memset(hw.converted, 0, sizeof hw.converted);
}

void hw_enable_drivers(void)
{
    sim_misuses += hw.hold_until == NEVER;
    sim_enabled = true;
    sim_enabled_at = sim_now;
    if (sim_driver_wake_ticks > 0)
    {
        sim_fault_from = sim_now;
        sim_fault_until = sim_now + sim_driver_wake_ticks;
    }
}

bool hw_take_fault(void)
{
    bool seen = hw.fault_seen || hw.fault_active;
    hw.fault_seen = false;
    return seen;
}

void hw_close_contactor(void)
{
    sim_misuses += hw.hold_until == NEVER;
    sim_closings++;
    sim_closed_at = sim_now;
    sim_contactor = true;
}

void hw_release_gates(void)
{
    hw.fault_seen |= sim_fault_at_release;
    set_brake(hw.fault_active || !sim_contactor);
}

void hw_shut_down(void)
{
    sim_enabled = sim_contactor = false;
    set_brake(true);
}

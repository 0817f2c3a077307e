/*
 * Both MCPWM groups, through their registers: ESP-IDF's driver takes locks, and is not in nanoFramework's image.
 *
 * Group 0 has the carrier, the three legs, the brake and the interrupt. All six of its outputs are gates, so group 1
 * makes CONVST from a twin of the carrier, and runs the dead man's switch. The groups meet only at pins: CONVST
 * aligns the carrier, and an open contactor is a second fault input.
 */
#include "dcvoc_esp32.h"
#include "dcvoc_fpu.h"
#include "esp_intr_alloc.h"
#include "esp_private/periph_ctrl.h"
#include "esp_rom_gpio.h"
#include "hal/gpio_ll.h"
#include "hal/mcpwm_ll.h"
#include "soc/gpio_sig_map.h"
#include "soc/interrupts.h"

#define BRIDGE (&MCPWM0)
#define AUXILIARY (&MCPWM1)
#define LEGS 3

/* Timers. In the auxiliary group each has the operator of the same number. */
#define CARRIER 0
#define HOLD 1

/* The generators of the hold timer. */
#define GATE_ENABLE 0
#define CONTACTOR 1

/* Fault inputs, both active low. */
#define FAULT_PIN 0
#define FAULT_OPEN 1

#define SAMPLE_EVENT MCPWM_LL_EVENT_CAPTURE(0)
#define TICK_EVENT MCPWM_LL_EVENT_TIMER_FULL(CARRIER)
#define FAULT_EVENT MCPWM_LL_EVENT_FAULT_ENTER(FAULT_PIN)

/* The hold timer drops its outputs at this count. Each hw_hold sets it back. */
#define HOLD_END 60000

/* Until the supervisor has its parameters: 10 kHz and 5 us. */
#define FIRST_PEAK 4000
#define FIRST_DEAD_TICKS 400

/* A compare value of zero would miss its event. */
#define EARLIEST_CONVERSION 2

static uint32_t carrier_peak;

static void set_up_group(int group)
{
    PERIPH_RCC_ATOMIC()
    {
        mcpwm_ll_enable_bus_clock(group, true);
        mcpwm_ll_reset_register(group);
    }

    mcpwm_dev_t *device = MCPWM_LL_GET_HW(group);
    mcpwm_ll_group_set_clock_prescale(group, 160 / HW_TICKS_PER_US);
    mcpwm_ll_group_enable_shadow_mode(device);
    mcpwm_ll_timer_set_clock_prescale(device, CARRIER, 1);
    mcpwm_ll_timer_set_count_mode(device, CARRIER, MCPWM_TIMER_COUNT_MODE_UP_DOWN);
    mcpwm_ll_timer_enable_update_period_on_tez(device, CARRIER, true);
}

static void set_up_leg(int leg)
{
    mcpwm_ll_operator_connect_timer(BRIDGE, leg, CARRIER);
    mcpwm_ll_operator_enable_update_compare_on_tez(BRIDGE, leg, 0, true);
    mcpwm_ll_generator_set_action_on_compare_event(BRIDGE, leg, 0, MCPWM_TIMER_DIRECTION_UP, 0, MCPWM_GEN_ACTION_LOW);
    mcpwm_ll_generator_set_action_on_compare_event(BRIDGE, leg, 0, MCPWM_TIMER_DIRECTION_DOWN, 0, MCPWM_GEN_ACTION_HIGH);

    /* The high side is generator 0 with a late rise. The low side is generator 0 with a late fall, inverted. */
    mcpwm_ll_operator_set_deadtime_clock_src(BRIDGE, leg, MCPWM_LL_DEADTIME_CLK_SRC_GROUP);
    mcpwm_ll_deadtime_update_delay_at_once(BRIDGE, leg);
    mcpwm_ll_deadtime_red_select_generator(BRIDGE, leg, 0);
    mcpwm_ll_deadtime_fed_select_generator(BRIDGE, leg, 0);
    mcpwm_ll_deadtime_invert_outpath(BRIDGE, leg, 1, true);

    /* Only the brake comes after that inversion. Forcing the generators low would turn the low side on. */
    for (int side = 0; side < 2; side++)
    {
        mcpwm_ll_deadtime_bypass_path(BRIDGE, leg, side, false);
        mcpwm_ll_generator_set_action_on_brake_event(
            BRIDGE, leg, side, MCPWM_TIMER_DIRECTION_UP, MCPWM_OPER_BRAKE_MODE_OST, MCPWM_GEN_ACTION_LOW);
        mcpwm_ll_generator_set_action_on_brake_event(
            BRIDGE, leg, side, MCPWM_TIMER_DIRECTION_DOWN, MCPWM_OPER_BRAKE_MODE_OST, MCPWM_GEN_ACTION_LOW);
    }

    mcpwm_ll_brake_enable_soft_ost(BRIDGE, leg, true);
    mcpwm_ll_brake_enable_oneshot_mode(BRIDGE, leg, FAULT_PIN, true);
    mcpwm_ll_brake_enable_oneshot_mode(BRIDGE, leg, FAULT_OPEN, true);
}

static void set_up_fault(int fault, Pin pin, uint32_t signal)
{
    esp_rom_gpio_connect_in_signal(esp32_gpio[pin], signal, esp32_inverted[pin]);
    mcpwm_ll_fault_set_active_level(BRIDGE, fault, false);
    mcpwm_ll_fault_enable_detection(BRIDGE, fault, true);
}

/* BUSY goes to a capture channel, because nanoFramework owns the interrupt of the GPIOs. */
static void set_up_conversion(void)
{
    mcpwm_ll_operator_connect_timer(AUXILIARY, CARRIER, CARRIER);
    mcpwm_ll_operator_enable_update_compare_on_tez(AUXILIARY, CARRIER, 0, true);
    mcpwm_ll_generator_set_action_on_compare_event(AUXILIARY, CARRIER, 0, MCPWM_TIMER_DIRECTION_UP, 0, MCPWM_GEN_ACTION_HIGH);
    mcpwm_ll_generator_set_action_on_timer_event(
        AUXILIARY, CARRIER, 0, MCPWM_TIMER_DIRECTION_DOWN, MCPWM_TIMER_EVENT_FULL, MCPWM_GEN_ACTION_LOW);

    esp_rom_gpio_connect_in_signal(esp32_gpio[PIN_CONVST], PWM0_SYNC0_IN_IDX, false);
    mcpwm_ll_timer_set_gpio_sync_input(BRIDGE, CARRIER, 0);
    mcpwm_ll_timer_set_sync_phase_direction(BRIDGE, CARRIER, MCPWM_TIMER_DIRECTION_UP);

    esp_rom_gpio_connect_in_signal(esp32_gpio[PIN_BUSY], PWM0_CAP0_IN_IDX, false);
    mcpwm_ll_capture_enable_timer(BRIDGE, true);
    mcpwm_ll_capture_set_prescale(BRIDGE, 0, 1);
    mcpwm_ll_capture_enable_negedge(BRIDGE, 0, true);
    mcpwm_ll_capture_enable_channel(BRIDGE, 0, true);
}

/* No event of the timer raises these two outputs, so once dropped they stay low. */
static void set_up_hold(void)
{
    mcpwm_ll_timer_set_clock_prescale(AUXILIARY, HOLD, 1);
    mcpwm_ll_timer_set_count_mode(AUXILIARY, HOLD, MCPWM_TIMER_COUNT_MODE_UP);
    mcpwm_ll_timer_set_peak(AUXILIARY, HOLD, MCPWM_LL_MAX_COUNT_VALUE, false);
    mcpwm_ll_timer_enable_sync_input(AUXILIARY, HOLD, true);
    mcpwm_ll_operator_connect_timer(AUXILIARY, HOLD, HOLD);
    mcpwm_ll_operator_set_compare_value(AUXILIARY, HOLD, 0, HOLD_END);
    for (int output = GATE_ENABLE; output <= CONTACTOR; output++)
    {
        mcpwm_ll_generator_set_action_on_compare_event(
            AUXILIARY, HOLD, output, MCPWM_TIMER_DIRECTION_UP, 0, MCPWM_GEN_ACTION_LOW);
    }
}

void esp32_pwm_set_up(void)
{
    set_up_group(0);
    set_up_group(1);
    for (int leg = 0; leg < LEGS; leg++)
    {
        set_up_leg(leg);
    }

    set_up_fault(FAULT_PIN, PIN_FAULT_N, PWM0_F0_IN_IDX);
    set_up_fault(FAULT_OPEN, PIN_CONTACTOR, PWM0_F1_IN_IDX);
    set_up_conversion();
    set_up_hold();
    hw_set_timing(FIRST_PEAK, FIRST_DEAD_TICKS, 0);
    mcpwm_ll_group_flush_shadow(BRIDGE);
    mcpwm_ll_group_flush_shadow(AUXILIARY);
    mcpwm_ll_timer_set_start_stop_command(BRIDGE, CARRIER, MCPWM_TIMER_START_NO_STOP);
    mcpwm_ll_timer_set_start_stop_command(AUXILIARY, CARRIER, MCPWM_TIMER_START_NO_STOP);
    mcpwm_ll_timer_set_start_stop_command(AUXILIARY, HOLD, MCPWM_TIMER_START_NO_STOP);
}

static IN_INTERRUPT __attribute__((noinline)) void serve_events(void)
{
    uint32_t events = mcpwm_ll_intr_get_status(BRIDGE);
    mcpwm_ll_intr_clear_status(BRIDGE, events);
    if (events & SAMPLE_EVENT)
    {
        board_on_sample();
    }

    if (events & TICK_EVENT)
    {
        board_on_tick();
    }
}

static DCVOC_IRAM void on_interrupt(void *unused)
{
    Fpu interrupted;
    fpu_save(&interrupted);
    serve_events();
    fpu_restore(&interrupted);
}

/* The pin inverts last of all, so the dead time and the brake act as they do for an active-high input. */
static IN_INTERRUPT void connect_output(Pin pin, uint32_t signal)
{
    esp_rom_gpio_connect_out_signal(esp32_gpio[pin], signal, esp32_inverted[pin], false);
}

bool esp32_pwm_run(void)
{
    for (int leg = 0; leg < LEGS; leg++)
    {
        if (!mcpwm_ll_ost_brake_active(BRIDGE, leg))
        {
            return false;
        }
    }

    for (Pin gate = PIN_U_HIGH; gate <= PIN_W_LOW; gate++)
    {
        connect_output(gate, PWM0_OUT0A_IDX + gate);
    }

    connect_output(PIN_CONVST, PWM1_OUT0A_IDX);
    connect_output(PIN_GATE_ENABLE, PWM1_OUT1A_IDX);
    connect_output(PIN_CONTACTOR, PWM1_OUT1B_IDX);

    /* The highest level for C. It breaks into the system's own interrupts, some of which run from flash. */
    return esp_intr_alloc(ETS_PWM0_INTR_SOURCE, ESP_INTR_FLAG_LEVEL3 | ESP_INTR_FLAG_IRAM, on_interrupt, NULL, NULL) == ESP_OK;
}

_Static_assert(PWM0_OUT0A_IDX + PIN_W_LOW == PWM0_OUT2B_IDX, "the gates' signals are in the order of their pins");

IN_INTERRUPT uint32_t hw_carrier_position(void)
{
    /* One read, so that the count and the direction belong together. */
    mcpwm_timer_status_reg_t status = {.val = BRIDGE->timer[CARRIER].timer_status.val};
    return status.timer_direction ? 2 * carrier_peak - status.timer_value : status.timer_value;
}

IN_INTERRUPT void hw_set_timing(int32_t peak, int32_t dead_ticks, int32_t conversion_ticks)
{
    /* As CONVST rises, the carrier is set to the count that its twin has then. */
    int32_t conversion = conversion_ticks < EARLIEST_CONVERSION ? EARLIEST_CONVERSION : conversion_ticks;
    mcpwm_ll_operator_set_compare_value(AUXILIARY, CARRIER, 0, conversion);
    mcpwm_ll_timer_set_sync_phase_value(BRIDGE, CARRIER, conversion);

    carrier_peak = peak;
    mcpwm_ll_timer_set_peak(BRIDGE, CARRIER, peak, true);
    mcpwm_ll_timer_set_peak(AUXILIARY, CARRIER, peak, true);
    for (int leg = 0; leg < LEGS; leg++)
    {
        mcpwm_ll_deadtime_set_rising_delay(BRIDGE, leg, dead_ticks);
        mcpwm_ll_deadtime_set_falling_delay(BRIDGE, leg, dead_ticks);
    }
}

IN_INTERRUPT void hw_set_compares(int32_t u, int32_t v, int32_t w)
{
    BRIDGE->operators[0].timestamp[0].val = u;
    BRIDGE->operators[1].timestamp[0].val = v;
    BRIDGE->operators[2].timestamp[0].val = w;
}

IN_INTERRUPT void hw_listen(bool on)
{
    mcpwm_ll_intr_clear_status(BRIDGE, SAMPLE_EVENT);
    mcpwm_ll_intr_enable(BRIDGE, SAMPLE_EVENT, on);
}

IN_INTERRUPT void hw_tick(bool on)
{
    mcpwm_ll_intr_clear_status(BRIDGE, TICK_EVENT);
    mcpwm_ll_intr_enable(BRIDGE, TICK_EVENT, on);
}

/* Polled, since the brake needs no software and a pin with nothing on it would interrupt without end. */
IN_INTERRUPT bool hw_take_fault(void)
{
    if (BRIDGE->int_raw.val & FAULT_EVENT)
    {
        mcpwm_ll_intr_clear_status(BRIDGE, FAULT_EVENT);
        return true;
    }

    return BRIDGE->fault_detect.event_f0;
}

IN_INTERRUPT void hw_hold(uint32_t ticks)
{
    mcpwm_ll_timer_set_sync_phase_value(AUXILIARY, HOLD, HOLD_END - ticks);
    mcpwm_ll_timer_trigger_soft_sync(AUXILIARY, HOLD);
}

static IN_INTERRUPT void force(int output, int level)
{
    mcpwm_ll_gen_set_noncontinue_force_level(AUXILIARY, HOLD, output, level);
    mcpwm_ll_gen_trigger_noncontinue_force_action(AUXILIARY, HOLD, output);
}

IN_INTERRUPT void hw_enable_drivers(void)
{
    force(GATE_ENABLE, 1);
}

IN_INTERRUPT void hw_close_contactor(void)
{
    force(CONTACTOR, 1);
}

IN_INTERRUPT bool hw_contactor_closed(void)
{
    return gpio_ll_get_level(&GPIO, esp32_gpio[PIN_CONTACTOR]) != esp32_inverted[PIN_CONTACTOR];
}

/* Cut off from its timer, a pin returns to the level that it was given at start-up. */
IN_INTERRUPT void hw_use_high_sides(bool used)
{
    for (Pin gate = PIN_U_HIGH; gate <= PIN_W_HIGH; gate += 2)
    {
        if (used)
        {
            connect_output(gate, PWM0_OUT0A_IDX + gate);
        }
        else
        {
            esp_rom_gpio_connect_out_signal(esp32_gpio[gate], SIG_GPIO_OUT_IDX, false, false);
        }
    }
}

IN_INTERRUPT void hw_brake(void)
{
    for (int leg = 0; leg < LEGS; leg++)
    {
        mcpwm_ll_brake_trigger_soft_ost(BRIDGE, leg);
    }
}

IN_INTERRUPT void hw_release_gates(void)
{
    /* The twins share a clock and stay aligned. From here on, noise on CONVST must not move the carrier. */
    mcpwm_ll_timer_enable_sync_input(BRIDGE, CARRIER, false);
    for (int leg = 0; leg < LEGS; leg++)
    {
        mcpwm_ll_brake_clear_ost(BRIDGE, leg);
    }
}

IN_INTERRUPT bool hw_braked(void)
{
    return mcpwm_ll_ost_brake_active(BRIDGE, 0) || mcpwm_ll_ost_brake_active(BRIDGE, 1) || mcpwm_ll_ost_brake_active(BRIDGE, 2);
}

IN_INTERRUPT void hw_shut_down(void)
{
    hw_brake();
    force(GATE_ENABLE, 0);
    force(CONTACTOR, 0);
    mcpwm_ll_timer_enable_sync_input(BRIDGE, CARRIER, true);
}

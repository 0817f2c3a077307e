/* The only code that ever turns a power output on. */
#include "dcvoc_outputs.h"

#include "dcvoc_hw.h"
#include "dcvoc_interrupt.h"

/* Three low sides on together short the grid through the filter. In this time the default inductor takes 0.004 pu. */
#define PRECHARGE_PULSE_TICKS (2 * HW_TICKS_PER_US)

typedef enum
{
    STAGE_OFF,

    /* The drivers are enabled. One that was asleep reports a fault until it is awake. */
    STAGE_WAKING,

    /* The contactor is closed, so that synchronising sees the grid. */
    STAGE_CONNECTED,

    /* Short pulses on the low sides alone fill the bootstrap capacitors, just before the high sides need them. */
    STAGE_LOADING_PULSES,
    STAGE_PRECHARGING,

    /* New compare values wait for the carrier's zero. Gates released before it would short the grid. */
    STAGE_LOADING_DUTIES,
    STAGE_SWITCHING
} Stage;

static struct
{
    Stage stage;

    /* The steps spent waking or precharging. */
    int32_t steps;

    /* The range of a compare value. */
    int32_t lowest, highest;
} outputs;

static DCVOC_IRAM void enter_stage(Stage stage)
{
    outputs.stage = stage;
    outputs.steps = 0;
}

DCVOC_IRAM void outputs_shut_down(void)
{
    hw_shut_down();
    enter_stage(STAGE_OFF);
    Engine_Hold(&dcvoc_engine, false);
}

/* A fault of the real board says nothing about a simulated converter, so a HIL test goes on. */
DCVOC_IRAM void outputs_trip(Trip cause)
{
    outputs_shut_down();
    if (cause != Trip_None && Engine_get_PowerArmed(&dcvoc_engine))
    {
        Engine_Halt(&dcvoc_engine, cause);
    }
}

DCVOC_IRAM void outputs_withdraw(void)
{
    outputs_trip(Engine_get_GatesOn(&dcvoc_engine) ? Trip_SamplesLost : Trip_None);
}

DCVOC_IRAM bool outputs_are_off(void)
{
    return outputs.stage == STAGE_OFF;
}

DCVOC_IRAM bool outputs_contactor_is_open(void)
{
    return outputs.stage < STAGE_CONNECTED;
}

DCVOC_IRAM bool outputs_wanted(void)
{
    return outputs.stage >= STAGE_LOADING_DUTIES ? Engine_get_GatesOn(&dcvoc_engine)
        : outputs.stage >= STAGE_CONNECTED       ? Engine_get_ContactorClosed(&dcvoc_engine)
                                                 : Engine_get_PowerArmed(&dcvoc_engine);
}

/* Until then the fault input is not believed. It still holds the brake on, and the contactor stays open. */
static DCVOC_IRAM bool drivers_awake(void)
{
    return outputs.stage > STAGE_WAKING || outputs.steps >= GATES->WakeSteps;
}

/* The fault is read last, so that its brake is never taken for an overrun. */
DCVOC_IRAM void outputs_watch(void)
{
    bool released = outputs.stage == STAGE_PRECHARGING || outputs.stage == STAGE_SWITCHING;
    bool dropped = outputs.stage >= STAGE_CONNECTED && (!hw_contactor_closed() || (released && hw_braked()));
    if (hw_take_fault() && drivers_awake())
    {
        outputs_trip(Trip_FaultInput);
    }
    else if (dropped)
    {
        outputs_trip(Trip_Overrun);
    }
}

/* Each switch is then on for at least the minimum pulse in every period, which also keeps a bootstrap capacitor full. */
static DCVOC_IRAM void set_compares(int32_t u, int32_t v, int32_t w)
{
    int32_t lowest = outputs.lowest;
    int32_t highest = outputs.highest;
    hw_set_compares(
        u < lowest ? lowest : u > highest ? highest : u,
        v < lowest ? lowest : v > highest ? highest : v,
        w < lowest ? lowest : w > highest ? highest : w);
}

static DCVOC_IRAM void release_gates(Stage next)
{
    hw_release_gates();

    /* Lifting the brake also forgets a fault that came just before. */
    outputs_watch();
    if (outputs.stage != STAGE_OFF)
    {
        enter_stage(next);
    }
}

static DCVOC_IRAM void wake(void)
{
    if (outputs.stage == STAGE_OFF)
    {
        if (!GATES->DriversUnplugged)
        {
            hw_enable_drivers();
        }

        outputs.lowest = GATES->CompareMargin;
        outputs.highest = GATES->PwmPeak - outputs.lowest;
        Engine_Hold(&dcvoc_engine, GATES->PrechargeSteps > 0);
        enter_stage(STAGE_WAKING);
    }
    else if (!drivers_awake())
    {
        outputs.steps++;
    }
    else if (Engine_get_ContactorClosed(&dcvoc_engine))
    {
        hw_close_contactor();
        enter_stage(STAGE_CONNECTED);
    }
}

/* The engine stays synchronising while it is held, so its current loop does not wind up meanwhile. */
static DCVOC_IRAM void precharge(void)
{
    int32_t steps = GATES->PrechargeSteps;
    if (steps == 0 || !Engine_get_Locked(&dcvoc_engine))
    {
        hw_brake();
        Engine_Hold(&dcvoc_engine, steps > 0);
        enter_stage(STAGE_CONNECTED);
    }
    else if (outputs.stage == STAGE_CONNECTED)
    {
        int32_t compare = GATES->PwmPeak - (GATES->DeadTimeTicks + PRECHARGE_PULSE_TICKS) / 2;
        hw_use_high_sides(false);
        set_compares(compare, compare, compare);
        enter_stage(STAGE_LOADING_PULSES);
    }
    else if (outputs.stage == STAGE_LOADING_PULSES)
    {
        release_gates(STAGE_PRECHARGING);
    }
    else if (++outputs.steps >= steps)
    {
        Engine_Hold(&dcvoc_engine, false);
    }
}

static DCVOC_IRAM void modulate(void)
{
    bool first = outputs.stage < STAGE_LOADING_DUTIES;
    if (first)
    {
        hw_brake();
        hw_use_high_sides(true);
    }

    set_compares(Engine_get_CompareA(&dcvoc_engine), Engine_get_CompareB(&dcvoc_engine), Engine_get_CompareC(&dcvoc_engine));
    if (first)
    {
        enter_stage(STAGE_LOADING_DUTIES);
    }
    else if (outputs.stage == STAGE_LOADING_DUTIES)
    {
        release_gates(STAGE_SWITCHING);
    }
}

DCVOC_IRAM void outputs_drive(uint32_t hold_ticks)
{
    bool gates = Engine_get_GatesOn(&dcvoc_engine);
    if (gates ? outputs.stage < STAGE_CONNECTED : !outputs_wanted())
    {
        outputs_withdraw();
        return;
    }

    hw_hold(hold_ticks);
    if (gates)
    {
        modulate();
    }
    else if (outputs.stage >= STAGE_CONNECTED)
    {
        precharge();
    }
    else
    {
        wake();
    }
}

/* From volts and amperes to the firmware's counts and back. The firmware itself is dcvoc_core.inc. */
#if defined(__GNUC__) && !defined(__clang__)
/* For a build that does not pass -ffp-contract=off, as when a simulator compiles this file. */
#pragma GCC optimize("fp-contract=off")
#endif

#include "dcvoc.h"

#include <float.h>

#define DCVOC_DRAM const
#define DCVOC_FENCE() ((void)0)
#include "dcvoc_core.inc"

#define LENGTH(array) ((int)(sizeof(array) / sizeof *(array)))

typedef char the_core_fits[sizeof(ExportedController) <= DCVOC_CORE_BYTES && Adc_Inputs == 8 ? 1 : -1];

static ExportedController *core_of(dcvoc *controller) { return (ExportedController *)(void *)&controller->core; }

static bool is_finite(double x) { return x >= -DBL_MAX && x <= DBL_MAX; }

static double size_of(double x) { return x < 0 ? -x : x; }

static double within(double x, double low, double high) { return x < low ? low : x > high ? high : x; }

/* Halves go away from zero, as in the firmware's settings. */
static int32_t rounded(double x) { return (int32_t)(x < 0 ? x - 0.5 : x + 0.5); }

/* Halves go to the even count, as in the ADC of dcvoc's own simulator. */
static int16_t counted(double x)
{
    double reading = within(x, INT16_MIN, INT16_MAX);
    int32_t count = rounded(reading);
    return (int16_t)(size_of(count - reading) == 0.5 ? count - count % 2 : count);
}

/* A parameter is a whole number of millionths before it becomes a setting. */
static int32_t setting_of(double per_unit) { return rounded(rounded(per_unit * 1e6) / 1e6 * Ints_Unit); }

/*
 * How far the set point may go from the export's own in this direction. Directions and distances are those of a square:
 * the table goes once round it, anticlockwise from the corner (1, -1), and a distance is the larger of |p| and |q|.
 */
static double reach_towards(double p, double q, double distance)
{
    static const uint16_t thousandths[] = { DCVOC_REACH };
    double side = size_of(p) >= size_of(q) ? (p > 0 ? 1 + q / distance : 5 - q / distance)
                                           : (q > 0 ? 3 - p / distance : 7 + p / distance);
    return thousandths[(int)(side / 8 * LENGTH(thousandths)) % LENGTH(thousandths)] / 1000.0;
}

void dcvoc_init(dcvoc *controller)
{
    static const int32_t words[] = { DCVOC_WORDS };
    Design design;
    design.next = words;
    design.left = LENGTH(words);
    ExportedController_Init(core_of(controller));
    ExportedController_Start(core_of(controller), &design);
    controller->p_set_w = DCVOC_P_REF_W;
    controller->q_set_var = DCVOC_Q_REF_VAR;
}

void dcvoc_stop(dcvoc *controller) { ExportedController_Stop(core_of(controller)); }

dcvoc_status dcvoc_set_point(dcvoc *controller, double p_w, double q_var)
{
    if (!is_finite(p_w) || !is_finite(q_var))
    {
        return DCVOC_NOT_FINITE;
    }

    const double own_p = DCVOC_P_REF_W / DCVOC_RATED_W, own_q = DCVOC_Q_REF_VAR / DCVOC_RATED_W;
    double p = within(p_w / DCVOC_RATED_W, DCVOC_P_RANGE_PU), q = within(q_var / DCVOC_RATED_W, DCVOC_Q_RANGE_PU);
    double distance = size_of(p - own_p) > size_of(q - own_q) ? size_of(p - own_p) : size_of(q - own_q);
    double reach = distance > 0 ? reach_towards(p - own_p, q - own_q, distance) : 0;
    if (distance > reach)
    {
        p = own_p + (p - own_p) * reach / distance;
        q = own_q + (q - own_q) * reach / distance;
    }

    bool held = size_of(p - p_w / DCVOC_RATED_W) > 1e-6 || size_of(q - q_var / DCVOC_RATED_W) > 1e-6;
    controller->p_set_w = held ? p * DCVOC_RATED_W : p_w;
    controller->q_set_var = held ? q * DCVOC_RATED_W : q_var;
    ExportedController_SetPoint(core_of(controller), setting_of(p), setting_of(q));
    return held ? DCVOC_HELD : DCVOC_OK;
}

static void read_drive(ExportedController *core, dcvoc_drive *out)
{
    out->compare[0] = ExportedController_get_CompareA(core);
    out->compare[1] = ExportedController_get_CompareB(core);
    out->compare[2] = ExportedController_get_CompareC(core);
    out->gates_on = ExportedController_get_GatesOn(core);
    out->contactor_on = ExportedController_get_ContactorOn(core);
    out->state = ExportedController_get_State(core);
    out->trip = ExportedController_get_Trip(core);
}

void dcvoc_step_counts(dcvoc *controller, const int16_t adc[8], dcvoc_drive *out)
{
    /* C# has no read-only arrays. The step does not write to this one. */
    ExportedController_Step(core_of(controller), (int16_t *)adc);
    read_drive(core_of(controller), out);
}

/* The sensors and the ADC, as the settings describe them. False if there is no reading. */
static bool convert(const dcvoc_inputs *in, int16_t adc[8])
{
    /* The sensors measure against the filter's star point, which floats. A zero sequence would look like a dead sensor. */
    double star = in->ua_v / 3 + in->ub_v / 3 + in->uc_v / 3;
    double ua = in->ua_v - star, ub = in->ub_v - star, uc = in->uc_v - star;
    double ia = in->ia_a, ib = in->ib_a, ic = in->ic_a, dc = in->dc_v;
    if (!is_finite(star) || !is_finite(ia) || !is_finite(ib) || !is_finite(ic) || !is_finite(dc))
    {
        return false;
    }

    const double readings[8] = { DCVOC_ADC_INPUTS };
    for (int input = 0; input < 8; input++)
    {
        adc[input] = counted(readings[input]);
    }

    return true;
}

dcvoc_status dcvoc_step(dcvoc *controller, const dcvoc_inputs *in, dcvoc_outputs *out)
{
    ExportedController *core = core_of(controller);
    int16_t adc[8];
    dcvoc_status status = convert(in, adc) ? dcvoc_set_point(controller, in->p_ref_w, in->q_ref_var) : DCVOC_NOT_FINITE;
    if (status == DCVOC_NOT_FINITE)
    {
        ExportedController_LoseSample(core);
    }
    else
    {
        ExportedController_Step(core, adc);
    }

    dcvoc_drive drive;
    read_drive(core, &drive);
    out->duty_a = (double)drive.compare[0] / DCVOC_PWM_PEAK;
    out->duty_b = (double)drive.compare[1] / DCVOC_PWM_PEAK;
    out->duty_c = (double)drive.compare[2] / DCVOC_PWM_PEAK;
    out->gates_on = drive.gates_on;
    out->state = drive.state;
    out->trip = drive.trip;
    out->frequency_hz = DCVOC_NOMINAL_HZ + ExportedController_get_Frequency(core) * DCVOC_HZ_PER_COUNT;
    out->p_set_w = controller->p_set_w;
    out->q_set_var = controller->q_set_var;
    return status;
}

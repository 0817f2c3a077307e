/* The controller and protection of the dcvoc firmware. Compile dcvoc.c as C99 or later: it needs no library. */
#ifndef DCVOC_H
#define DCVOC_H

#include <stdbool.h>
#include <stdint.h>

/* The step DCVOC_STEP_S, the converter's ratings, and the numbers of the states and trips. */
#include "dcvoc_settings.h"

#ifdef __cplusplus
extern "C" {
#endif

/* One controller. It holds no pointer, so a copy of it is a snapshot. */
typedef struct dcvoc
{
    union { unsigned char bytes[DCVOC_CORE_BYTES]; int64_t alignment; } core;
    double p_set_w, q_set_var;
} dcvoc;

typedef enum dcvoc_status
{
    DCVOC_OK,
    DCVOC_HELD,      /* The set point was beyond what the stability check allows, and is held inside. */
    DCVOC_NOT_FINITE /* A step has then tripped on samples_lost. A set point has been ignored. */
} dcvoc_status;

/* Starts from rest, armed. This is also the way out of a trip or a stop. */
void dcvoc_init(dcvoc *controller);

/* An ordinary stop: the next steps take the current down, and then turn the gates off. */
void dcvoc_stop(dcvoc *controller);

/* ---- In a simulator: instantaneous volts and amperes. ---- */

typedef struct dcvoc_inputs
{
    double ua_v, ub_v, uc_v;   /* At the terminal, against any common point. */
    double ia_a, ib_a, ic_a;   /* Out of the bridge. */
    double dc_v;
    double p_ref_w, q_ref_var; /* Into the grid. The export's own are DCVOC_P_REF_W and DCVOC_Q_REF_VAR. */
} dcvoc_inputs;

typedef struct dcvoc_outputs
{
    double duty_a, duty_b, duty_c; /* The part of the period for which the high side is on. */
    bool gates_on;                 /* If not, all six switches are open, whatever the duties. */
    int state, trip;               /* DCVOC_STATE_... and DCVOC_TRIP_... */
    double frequency_hz;
    double p_set_w, q_set_var;     /* The set point as it is held. */
} dcvoc_outputs;

/* Call it every DCVOC_STEP_S. The outputs are to act from the next call until the one after. */
dcvoc_status dcvoc_step(dcvoc *controller, const dcvoc_inputs *in, dcvoc_outputs *out);

/* ---- On a board: counts in and counts out, with no double in the step. ---- */

typedef struct dcvoc_drive
{
    int32_t compare[3]; /* The duties, times DCVOC_PWM_PEAK. */
    bool gates_on, contactor_on;
    int state, trip;
} dcvoc_drive;

/* The ADC's eight inputs, with 32768 for the full scale. DCVOC_ADC_INPUTS says what each one measures. */
void dcvoc_step_counts(dcvoc *controller, const int16_t adc[8], dcvoc_drive *out);

/* It computes in double, so call it from a task. dcvoc_step calls it itself. */
dcvoc_status dcvoc_set_point(dcvoc *controller, double p_w, double q_var);

#ifdef __cplusplus
}
#endif

#endif

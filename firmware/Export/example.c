/* The controller on its filter inductor and a stiff grid, which sags to 0.5 pu from 1 s to 1.2 s. */
#include <math.h>
#include <stdio.h>

#include "dcvoc.h"

#define TURN 6.283185307179586

static double grid_v(double time_s, int phase)
{
    double level = time_s >= 1 && time_s < 1.2 ? 0.5 : 1;
    return level * sqrt(2.0 / 3) * DCVOC_RATED_V * cos(TURN * (DCVOC_NOMINAL_HZ * time_s - phase / 3.0));
}

int main(void)
{
    dcvoc controller;
    dcvoc_outputs acting = { 0 }, next;
    double i[3] = { 0, 0, 0 };
    const long steps_in_a_row = (long)(0.1 / DCVOC_STEP_S + 0.5);

    dcvoc_init(&controller);
    printf("%s\n t_s  state      p_w\n", DCVOC_DESCRIPTION);
    for (long step = 0; step < 20 * steps_in_a_row; step++)
    {
        double t = step * DCVOC_STEP_S;
        dcvoc_inputs in =
        {
            grid_v(t, 0), grid_v(t, 1), grid_v(t, 2), i[0], i[1], i[2], DCVOC_DC_V, DCVOC_P_REF_W, DCVOC_Q_REF_VAR,
        };
        dcvoc_step(&controller, &in, &next);
        if (next.trip != DCVOC_TRIP_NONE)
        {
            printf("Trip %d at %.4f s. dcvoc_settings.h has its name.\n", next.trip, t);
            return 1;
        }

        if ((step + 1) % steps_in_a_row == 0)
        {
            printf("%4.1f %6d %8.0f\n", t, next.state, in.ua_v * i[0] + in.ub_v * i[1] + in.uc_v * i[2]);
        }

        /* Through this period the bridge still has the answer to the sample before. Its common voltage drives no current. */
        double duty[3] = { acting.duty_a, acting.duty_b, acting.duty_c };
        for (int phase = 0; phase < 3; phase++)
        {
            double bridge_v = (duty[phase] - (duty[0] + duty[1] + duty[2]) / 3) * DCVOC_DC_V;
            double across_v = bridge_v - grid_v(t + DCVOC_STEP_S / 2, phase) - DCVOC_FILTER_R_OHM * i[phase];
            i[phase] = acting.gates_on ? i[phase] + across_v * DCVOC_STEP_S / DCVOC_FILTER_L_H : 0;
        }

        acting = next;
    }

    return 0;
}

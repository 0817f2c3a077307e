#include "dcvoc.h"

typedef struct unit { dcvoc controller; double answer[OUTPUTS]; } unit;

static void restart(unit *self)
{
    memset(self, 0x5A, sizeof *self);
    dcvoc_init(&self->controller);
}

static unit *create(void)
{
    unit *self = malloc(sizeof *self);
    restart(self);
    return self;
}

static void *save(unit *self) { return memcpy(malloc(sizeof *self), self, sizeof *self); }

static void restore(unit *self, void *saved) { *self = *(unit *)saved; }

static dcvoc_inputs inputs_of(const double *x) { return (dcvoc_inputs){ x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7], x[8] }; }

static void step(unit *self, int k, const sample *s, double *out)
{
    dcvoc_inputs in = inputs_of(s->in);
    dcvoc_outputs y;
    CHECK(dcvoc_step(&self->controller, &in, &y) != DCVOC_NOT_FINITE);
    double answer[] = { y.duty_a, y.duty_b, y.duty_c, y.gates_on, y.state, y.trip, y.frequency_hz, y.p_set_w, y.q_set_var };
    memcpy(out, self->answer, sizeof answer);
    memcpy(self->answer, answer, sizeof answer);
}

/* As a board would. */
static void step_otherwise(unit *self, int k, const sample *s, double *out)
{
    int16_t adc[8];
    dcvoc_drive y;
    for (int n = 0; n < 8; n++)
    {
        adc[n] = (int16_t)s->counts[n];
    }

    CHECK(dcvoc_set_point(&self->controller, s->in[P_REF], s->in[P_REF + 1]) == DCVOC_OK);
    dcvoc_step_counts(&self->controller, adc, &y);
    CHECK(y.contactor_on || !y.gates_on);
    double peak = DCVOC_PWM_PEAK;
    double answer[OUTPUTS] = { y.compare[0] / peak, y.compare[1] / peak, y.compare[2] / peak, y.gates_on, y.state, y.trip };
    memcpy(out, self->answer, sizeof answer);
    memcpy(self->answer, answer, sizeof answer);
}

static void misuse(const sample *samples, int steps)
{
    unit *self = create();
    double out[OUTPUTS];
    int k = 0;
    for (; k < steps / 2; k++)
    {
        step(self, k, &samples[k], out);
    }

    CHECK(out[GATES_ON] == 1);
    for (int input = 0; input < 3 * INPUTS; input++)
    {
        dcvoc copy = self->controller;
        dcvoc_outputs y;
        sample bad = samples[k];
        bad.in[input / 3] = input % 3 == 0 ? NAN : input % 3 == 1 ? -INFINITY : 1.7e308;
        dcvoc_inputs in = inputs_of(bad.in), sound = inputs_of(samples[k].in);
        CHECK((dcvoc_step(&copy, &in, &y) == DCVOC_NOT_FINITE) == (input % 3 < 2));
        dcvoc_step(&copy, &sound, &y);
        CHECK(input % 3 == 2 || (!y.gates_on && y.trip == DCVOC_TRIP_SAMPLES_LOST));
    }

    /* The samples no longer answer the duties, so the stop may end in a trip. It must not cut the gates at once. */
    dcvoc_stop(&self->controller);
    int stopped = k;
    for (; k < steps && out[GATES_ON] == 1; k++)
    {
        step(self, k, &samples[k], out);
    }

    CHECK(k > stopped + 3 && out[GATES_ON] == 0);
}

#include "dcvoc_cigre.h"

const cigre_model *Model_GetInfo(void);
int32_t Model_FirstCall(cigre_instance *), Model_CheckParameters(cigre_instance *), Model_Initialize(cigre_instance *),
    Model_Outputs(cigre_instance *), Model_Iterate(cigre_instance *), Model_Terminate(cigre_instance *);

typedef struct unit { cigre_instance instance; double in[INPUTS], out[OUTPUTS], start_s; int32_t states[4000]; } unit;

/* As PSCAD's interface does, each call gets the states in another place. That place is aligned only for integers. */
static int call(int32_t (*function)(cigre_instance *), unit *self)
{
    static int32_t place[4008], turn;
    size_t bytes = 4 * Model_GetInfo()->int_states;
    CHECK(bytes <= sizeof self->states);
    memset(place, 0xA5, sizeof place);
    self->instance.int_states = memcpy(place + turn++ % 7, self->states, bytes);
    int status = function(&self->instance);
    memcpy(self->states, self->instance.int_states, bytes);
    CHECK(self->instance.int_states[bytes / 4] == (int32_t)0xA5A5A5A5);
    strcpy(message, status == CIGRE_ERROR ? self->instance.error : self->instance.message);
    return status;
}

static unit *allocate(void)
{
    unit *self = memset(malloc(sizeof *self), 0x5A, sizeof *self);
    self->instance.inputs = self->in;
    self->instance.outputs = self->out;
    self->instance.parameters = &self->start_s;
    self->start_s = Model_GetInfo()->parameters[0].standard;
    return self;
}

static void restart(unit *self)
{
    CHECK(call(Model_FirstCall, self) == 0 && call(Model_CheckParameters, self) == 0 && call(Model_Initialize, self) == 0);
}

static unit *create(void)
{
    unit *self = allocate();
    restart(self);
    return self;
}

/* The snapshot is taken after the end of its run. */
static void *save(unit *self)
{
    unit *copy = memcpy(malloc(sizeof *self), self, sizeof *self);
    CHECK(call(Model_Terminate, copy) == 0);
    return copy->states;
}

static void restore(unit *self, void *saved)
{
    memcpy(self->states, saved, sizeof self->states);
    CHECK(call(Model_FirstCall, self) == 0);
}

static int outputs_at(unit *self, double periods, const sample *s)
{
    self->instance.time_s = periods * Model_GetInfo()->step_s;
    memcpy(self->in, s->in, sizeof self->in);
    return call(Model_Outputs, self);
}

static void step(unit *self, int k, const sample *s, double *out)
{
    CHECK(outputs_at(self, k, s) != CIGRE_ERROR);
    memcpy(out, self->out, sizeof self->out);
}

/* Held at its start for a while, and then called by a simulator whose time is up to 0.3 of a period late. */
static void step_otherwise(unit *self, int k, const sample *s, double *out)
{
    for (int held = 0; k == 0 && held < 5; held++)
    {
        CHECK(outputs_at(self, held, s) == 0 && call(Model_Initialize, self) == 0);
    }

    CHECK(outputs_at(self, 5 + k + 0.1 * (k % 4), s) == 0 && call(Model_Iterate, self) == 0);
    memcpy(out, self->out, sizeof self->out);
}

static void misuse(const sample *samples, int steps)
{
    const cigre_model *model = Model_GetInfo();
    CHECK(model->input_count == INPUTS && model->output_count == OUTPUTS && strcmp(model->history, guid) == 0);
    CHECK(strcmp(model->inputs[DC].name, "dc_v") == 0 && strcmp(model->outputs[TRIP].name, "trip") == 0);
    CHECK(Model_Outputs(NULL) == 2 && Model_Initialize(NULL) == 2 && Model_FirstCall(NULL) == 2 && Model_Terminate(NULL) == 2);

    unit *self = allocate();
    ANSWERS(outputs_at(self, 0, samples), 2, "before Model_Initialize");
    self->start_s = NAN;
    ANSWERS(call(Model_CheckParameters, self), 2, "start_s");
    self->start_s = 3 * DCVOC_STEP_S;
    self->instance.outputs = NULL;
    ANSWERS(call(Model_Initialize, self), 2, "not allocated");
    self->instance.outputs = self->out;
    restart(self);
    for (int k = 0; k < 5; k++)
    {
        CHECK(outputs_at(self, k, &samples[k]) == 0 && self->out[STATE] == (k > 3));
    }

    ANSWERS(outputs_at(self, 4.5, samples), 2, "must be called every");
    ANSWERS(outputs_at(self, 6, samples), 2, "must be called every");
    ANSWERS(outputs_at(self, NAN, samples), 2, "must be called every");
    for (int input = 0; input < INPUTS; input++)
    {
        sample bad = samples[5];
        bad.in[input] = input % 2 ? NAN : INFINITY;
        ANSWERS(outputs_at(self, 5, &bad), 2, model->inputs[input].name);
    }

    sample greedy = samples[5];
    greedy.in[P_REF] = 9 * DCVOC_RATED_W;
    ANSWERS(outputs_at(self, 5, &greedy), 1, "stability check");
    CHECK(outputs_at(self, 6, &greedy) == 0 && self->out[P_SET] <= 1.5 * DCVOC_RATED_W);
    CHECK(call(Model_Terminate, self) == 0);
    ANSWERS(outputs_at(self, 7, samples), 2, "after Model_Terminate");
}

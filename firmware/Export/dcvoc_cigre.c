/*
 * The controller as an IEEE/CIGRE DLL. The simulator may move the states between any two calls, aligns them only as
 * integers, and need not clear them. So all is kept in the integer states, and each call works on a copy.
 */
#include <stdio.h>

#include "dcvoc_block.h"
#include "dcvoc_cigre.h"

typedef struct memory
{
    char id[sizeof DCVOC_ID]; /* Shows that Model_Initialize of this very export has made the rest. */
    bool terminated;
    double first_s, steps;
    block block;
} memory;

#define AS_SIGNAL(name, unit, start, description) { #name, description, unit, CIGRE_DOUBLE, 1 },

static const cigre_signal inputs[] = { DCVOC_INPUTS(AS_SIGNAL) };
static const cigre_signal outputs[] = { DCVOC_OUTPUTS(AS_SIGNAL) };
static const cigre_parameter start = { "start_s", "Start", DCVOC_START_HELP, "s", CIGRE_DOUBLE, 1, 0, 0, 1e6 };

static const cigre_model model =
{
    { 2, 0, 0, 0 }, "dcvoc", DCVOC_VERSION, DCVOC_DESCRIPTION, DCVOC_CHANGED_SETTINGS, "", "dcvoc export", "", "", "", DCVOC_ID,
    DCVOC_STEP_S, CIGRE_EMT, INPUTS, inputs, OUTPUTS, outputs, 1, &start, (sizeof(memory) + 3) / 4, 0, 0,
};

static int32_t refuse(cigre_instance *instance, const char *why)
{
    instance->error = why;
    return CIGRE_ERROR;
}

/* Some simulators read both messages after every call. */
static int32_t enter(cigre_instance *instance)
{
    if (instance == NULL)
    {
        return CIGRE_ERROR;
    }

    instance->error = instance->message = "";
    return CIGRE_OK;
}

static double start_of(const cigre_instance *instance) { return instance->parameters ? instance->parameters[0] : start.standard; }

static bool load(const cigre_instance *instance, memory *self)
{
    if (instance->int_states == NULL)
    {
        return false;
    }

    memcpy(self, instance->int_states, sizeof *self);
    return memcmp(self->id, DCVOC_ID, sizeof self->id) == 0;
}

/* A snapshot may be taken after the end of a run, so the end leaves a mark that the next run's first call takes away. */
static int32_t mark(cigre_instance *instance, bool terminated)
{
    memory self;
    if (instance != NULL && load(instance, &self))
    {
        self.terminated = terminated;
        memcpy(instance->int_states, &self, sizeof self);
    }

    return enter(instance);
}

DCVOC_EXPORT const cigre_model *Model_GetInfo(void) { return &model; }

DCVOC_EXPORT int32_t Model_PrintInfo(void)
{
    printf("%s It steps every %s.\n%s\n", model.description, STEP_TEXT, model.information);
    return CIGRE_OK;
}

DCVOC_EXPORT int32_t Model_FirstCall(cigre_instance *instance) { return mark(instance, false); }

DCVOC_EXPORT int32_t Model_Terminate(cigre_instance *instance) { return mark(instance, true); }

DCVOC_EXPORT int32_t Model_Iterate(cigre_instance *instance) { return enter(instance); }

DCVOC_EXPORT int32_t Model_CheckParameters(cigre_instance *instance)
{
    return enter(instance) != CIGRE_OK ? CIGRE_ERROR
        : start_of(instance) >= start.least && start_of(instance) <= start.most ? CIGRE_OK
        : refuse(instance, "The parameter start_s must be a time from 0 to 1e6 s.");
}

static int32_t check_instance(cigre_instance *instance)
{
    return Model_CheckParameters(instance) != CIGRE_OK ? CIGRE_ERROR
        : instance->inputs && instance->outputs && instance->int_states ? CIGRE_OK
        : refuse(instance, "The simulator has not allocated the inputs, the outputs and the integer states.");
}

DCVOC_EXPORT int32_t Model_Initialize(cigre_instance *instance)
{
    memory self;
    if (check_instance(instance) != CIGRE_OK)
    {
        return CIGRE_ERROR;
    }

    memset(&self, 0, sizeof self);
    memcpy(self.id, DCVOC_ID, sizeof self.id);
    block_init(&self.block);
    memcpy(instance->outputs, self.block.answer, sizeof self.block.answer);
    memcpy(instance->int_states, &self, sizeof self);
    return CIGRE_OK;
}

DCVOC_EXPORT int32_t Model_Outputs(cigre_instance *instance)
{
    memory self;
    if (check_instance(instance) != CIGRE_OK)
    {
        return CIGRE_ERROR;
    }

    if (!load(instance, &self))
    {
        return refuse(instance, "Model_Outputs came before Model_Initialize, or the snapshot is from another export.");
    }

    if (self.terminated)
    {
        return refuse(instance, "Model_Outputs came after Model_Terminate.");
    }

    /* A caller whose time never moves keeps no clock, and is taken to call once a step. */
    self.first_s = self.steps == 0 ? instance->time_s : self.first_s;
    double due_s = self.first_s + self.steps * DCVOC_STEP_S, late = (instance->time_s - due_s) / DCVOC_STEP_S;
    if (!is_number(late) || (instance->time_s != self.first_s && (late <= -0.499 || late >= 0.499)))
    {
        return refuse(instance, "Model_Outputs must be called every " STEP_TEXT ". Choose a time step that divides that.");
    }

    for (int input = 0; input < INPUTS; input++)
    {
        const char *fault = input_fault(input, instance->inputs[input]);
        if (fault != NULL)
        {
            return refuse(instance, fault);
        }
    }

    /* The simulator applies the outputs at once, so they are the answer to the sample before. */
    memcpy(instance->outputs, self.block.answer, sizeof self.block.answer);
    bool held = block_sample(&self.block, instance->inputs, due_s, start_of(instance));
    self.steps++;
    memcpy(instance->int_states, &self, sizeof self);
    instance->message = held ? HELD_TEXT : "";
    return held ? CIGRE_MESSAGE : CIGRE_OK;
}

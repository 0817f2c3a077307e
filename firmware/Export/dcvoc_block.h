/* The controller as both standards see it: a block with arrays of doubles, a time to start, and a period of delay. */
#ifndef DCVOC_BLOCK_H
#define DCVOC_BLOCK_H

#include <float.h>
#include <string.h>

#include "dcvoc.h"

#if defined(_WIN32)
#define DCVOC_EXPORT __declspec(dllexport)
#elif defined(__GNUC__)
#define DCVOC_EXPORT __attribute__((visibility("default")))
#else
#define DCVOC_EXPORT
#endif

#define QUOTED(text) #text
#define TEXT_OF(macro) QUOTED(macro)
#define STEP_TEXT TEXT_OF(DCVOC_STEP_S) " s"
#define HELD_TEXT "The set point is beyond what the stability check allows. p_set_w and q_set_var show where it is held."

#define AS_ONE(name, unit, start, description) +1
#define AS_START(name, unit, start, description) start,
#define AS_COMPLAINT(name, unit, start, description) "The input " #name " is not a finite number.",

enum { INPUTS = 0 DCVOC_INPUTS(AS_ONE), OUTPUTS = 0 DCVOC_OUTPUTS(AS_ONE) };

typedef struct block
{
    dcvoc controller;
    double answer[OUTPUTS]; /* To the last sample. It acts from the next one on. */
    bool has_held;
} block;

static bool is_number(double x) { return x >= -DBL_MAX && x <= DBL_MAX; }

/* What is wrong with this value of an input, or NULL. */
static const char *input_fault(int input, double value)
{
    static const char *const complaints[] = { DCVOC_INPUTS(AS_COMPLAINT) };
    return is_number(value) ? NULL : complaints[input];
}

static void block_init(block *self)
{
    static const double at_rest[] = { DCVOC_OUTPUTS(AS_START) };
    memset(self, 0, sizeof *self);
    dcvoc_init(&self->controller);
    memcpy(self->answer, at_rest, sizeof at_rest);
}

/* One sample, which is passed over before start_s. Returns true the first time that the set point is held. */
static bool block_sample(block *self, const double *inputs, double time_s, double start_s)
{
    dcvoc_inputs in;
    dcvoc_outputs out;
    double *answer = self->answer;
    if (time_s < start_s - DCVOC_STEP_S / 2)
    {
        return false;
    }

#define AS_READ(name, unit, start, description) in.name = *inputs++;
#define AS_WRITE(name, unit, start, description) *answer++ = out.name;
    DCVOC_INPUTS(AS_READ)
    bool is_news = dcvoc_step(&self->controller, &in, &out) == DCVOC_HELD && !self->has_held;
    DCVOC_OUTPUTS(AS_WRITE)
    self->has_held = self->has_held || is_news;
    return is_news;
}

#endif

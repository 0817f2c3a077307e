/* The records of the IEEE/CIGRE interface for controller DLLs (CIGRE brochure 958). Only their layout is the standard's. */
#ifndef DCVOC_CIGRE_H
#define DCVOC_CIGRE_H

#include <stdint.h>

enum { CIGRE_OK, CIGRE_MESSAGE, CIGRE_ERROR };
enum { CIGRE_EMT = 1, CIGRE_DOUBLE = 9 };

typedef struct cigre_signal
{
    const char *name, *description, *unit;
    int32_t type, width;
} cigre_signal;

typedef struct cigre_parameter
{
    const char *name, *group, *description, *unit;
    int32_t type, is_fixed;
    double standard, least, most; /* Each is a union of all the types, of which a double is the widest. */
} cigre_parameter;

typedef struct cigre_model
{
    uint8_t interface_version[4];
    const char *name, *version, *description, *information;
    const char *created_on, *created_by, *modified_on, *modified_by, *modified_why, *history;
    double step_s;
    uint8_t mode;
    int32_t input_count;
    const cigre_signal *inputs;
    int32_t output_count;
    const cigre_signal *outputs;
    int32_t parameter_count;
    const cigre_parameter *parameters;
    int32_t int_states, float_states, double_states;
} cigre_model;

/* The simulator owns this, and all that it points to but the two messages. */
typedef struct cigre_instance
{
    double *inputs, *outputs, *parameters;
    double time_s;
    uint8_t mode;
    const char *error, *message;
    int32_t *int_states;
    float *float_states;
    double *double_states;
} cigre_instance;

#endif

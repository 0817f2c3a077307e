/* The controller as an FMI 2.0 co-simulation FMU. A call that is refused changes nothing. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "dcvoc_block.h"
#include "dcvoc_fmu.h"

/* A simulator that compiles several FMUs into one program gives each a prefix. */
#ifndef FMI2_FUNCTION_PREFIX
#define FMI2_FUNCTION_PREFIX
#endif
#define JOINED(a, b) a##b
#define PREFIXED(prefix, name) JOINED(prefix, name)
#define FMI(type, name) DCVOC_EXPORT type PREFIXED(FMI2_FUNCTION_PREFIX, fmi2##name)

/* The value references: the inputs, the outputs, and then this parameter. */
enum { START = INPUTS + OUTPUTS, VARIABLES };

enum { INSTANTIATED = 1, INITIALISING = 2, STEPPING = 4, TERMINATED = 8, ANY_MODE = 15 };

/* All that a saved state holds. */
typedef struct memory
{
    char id[sizeof DCVOC_ID];
    int mode;
    bool has_warned;
    double time_s;
    double phase; /* The part of the present period that has passed. At 0, a sample is due. */
    double values[VARIABLES];
    block block;
} memory;

typedef struct fmu
{
    fmi_callbacks callbacks;
    memory now;
    char name[];
} fmu;

static fmi_status report(const fmi_callbacks *to, const char *name, fmi_status status, const char *text)
{
    if (to != NULL && to->log != NULL)
    {
        to->log(to->environment, name ? name : "", status, status == FMI_ERROR ? "logStatusError" : "logStatusWarning", text);
    }

    return status;
}

/* The text is formatted here, since not every simulator's logger can do that. */
static fmi_status refuse(fmu *self, const char *format, ...)
{
    char text[300];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    return self == NULL ? FMI_ERROR : report(&self->callbacks, self->name, FMI_ERROR, text);
}

static bool may_call(fmu *self, const char *function, int modes, bool has_arguments)
{
    if (self != NULL && !(self->now.mode & modes))
    {
        int mode = self->now.mode;
        refuse(self, "%s is not allowed %s.", function,
            mode == INSTANTIATED ? "before fmi2EnterInitializationMode"
            : mode == INITIALISING ? "in initialization mode"
            : mode == STEPPING ? "after fmi2ExitInitializationMode" : "after fmi2Terminate");
        return false;
    }

    if (!has_arguments)
    {
        refuse(self, "%s was given a null pointer.", function);
    }

    return self != NULL && has_arguments;
}

#define REQUIRE(modes, has_arguments) if (!may_call(self, __func__, modes, has_arguments)) return FMI_ERROR

static void start_anew(memory *now)
{
    static const double starts[VARIABLES] = { DCVOC_INPUTS(AS_START) DCVOC_OUTPUTS(AS_START) 0 };
    memset(now, 0, sizeof *now);
    memcpy(now->id, DCVOC_ID, sizeof now->id);
    memcpy(now->values, starts, sizeof starts);
    now->mode = INSTANTIATED;
    block_init(&now->block);
}

/* ---- From start to end ---- */

FMI(const char *, GetTypesPlatform)(void) { return "default"; }

FMI(const char *, GetVersion)(void) { return "2.0"; }

FMI(fmu *, Instantiate)(
    const char *name, int type, const char *guid, const char *resources, const fmi_callbacks *callbacks, int visible, int logs)
{
    (void)resources, (void)visible, (void)logs;
    const char *fault = name == NULL || callbacks == NULL ? "fmi2Instantiate needs a name and the callbacks."
        : type != FMI_CO_SIMULATION ? "This FMU is for co-simulation only."
        : guid == NULL || strcmp(guid, DCVOC_ID) != 0 ? "The model description is from another export than this binary." : NULL;
    fmu *self = fault ? NULL : calloc(1, sizeof *self + strlen(name) + 1);
    if (self == NULL)
    {
        report(callbacks, name, FMI_ERROR, fault ? fault : "There is no memory for another instance.");
        return NULL;
    }

    self->callbacks = *callbacks;
    memcpy(self->name, name, strlen(name));
    start_anew(&self->now);
    return self;
}

FMI(void, FreeInstance)(fmu *self) { free(self); }

/* There are only errors and warnings, and those are always logged. */
FMI(fmi_status, SetDebugLogging)(fmu *self, int on, size_t count, const char *const categories[])
{
    (void)on, (void)count, (void)categories;
    return self ? FMI_OK : FMI_ERROR;
}

FMI(fmi_status, SetupExperiment)(fmu *self, int has_tolerance, double tolerance, double start_s, int has_stop, double stop_s)
{
    (void)has_tolerance, (void)tolerance, (void)has_stop, (void)stop_s;
    REQUIRE(INSTANTIATED, true);
    if (!is_number(start_s))
    {
        return refuse(self, "The start time is not a finite number.");
    }

    self->now.time_s = start_s;
    return FMI_OK;
}

FMI(fmi_status, EnterInitializationMode)(fmu *self)
{
    REQUIRE(INSTANTIATED, true);
    self->now.mode = INITIALISING;
    return FMI_OK;
}

FMI(fmi_status, ExitInitializationMode)(fmu *self)
{
    REQUIRE(INITIALISING, true);
    self->now.mode = STEPPING;
    return FMI_OK;
}

FMI(fmi_status, Terminate)(fmu *self)
{
    REQUIRE(STEPPING, true);
    self->now.mode = TERMINATED;
    return FMI_OK;
}

FMI(fmi_status, Reset)(fmu *self)
{
    REQUIRE(ANY_MODE, true);
    start_anew(&self->now);
    return FMI_OK;
}

/* ---- Values ---- */

FMI(fmi_status, GetReal)(fmu *self, const unsigned references[], size_t count, double values[])
{
    REQUIRE(ANY_MODE, count == 0 || (references && values));
    for (size_t n = 0; n < count; n++)
    {
        if (references[n] >= VARIABLES)
        {
            return refuse(self, "No variable has the value reference %u.", references[n]);
        }

        values[n] = self->now.values[references[n]];
    }

    return FMI_OK;
}

FMI(fmi_status, SetReal)(fmu *self, const unsigned references[], size_t count, const double values[])
{
    REQUIRE(INSTANTIATED | INITIALISING | STEPPING, count == 0 || (references && values));
    for (size_t n = 0; n < count; n++)
    {
        const char *fault = references[n] < INPUTS ? input_fault((int)references[n], values[n])
            : references[n] != START ? "Only the inputs and start_s can be set."
            : self->now.mode == STEPPING ? "The parameter start_s cannot change after initialization."
            : is_number(values[n]) ? NULL : "The parameter start_s is not a finite number.";
        if (fault != NULL)
        {
            return refuse(self, "%s", fault);
        }
    }

    for (size_t n = 0; n < count; n++)
    {
        self->now.values[references[n]] = values[n];
    }

    return FMI_OK;
}

#define ONLY_REALS(name, type) \
    FMI(fmi_status, name)(fmu *self, const unsigned references[], size_t count, type values[]) \
    { \
        (void)references, (void)values; \
        return self && count == 0 ? FMI_OK : refuse(self, "fmi2" #name ": every variable is a Real."); \
    }

ONLY_REALS(GetInteger, int)
ONLY_REALS(GetBoolean, int)
ONLY_REALS(GetString, const char *)
ONLY_REALS(SetInteger, const int)
ONLY_REALS(SetBoolean, const int)
ONLY_REALS(SetString, const char *const)

/* ---- Steps ---- */

/* The whole number from 1 up that this is, but for rounding, or 0. */
static long whole(double x)
{
    long nearest = x > 0.5 && x < 1e9 ? (long)(x + 0.5) : 0;
    double slack = x < 1000 ? 1e-6 * x : 1e-3;
    return x - nearest < slack && nearest - x < slack ? nearest : 0;
}

/* The periods are counted, and not read from the simulator's time, whose rounding grows through a long run. */
FMI(fmi_status, DoStep)(fmu *self, double time_s, double step_s, int keeps_no_earlier_state)
{
    (void)keeps_no_earlier_state;
    REQUIRE(STEPPING, true);
    memory *now = &self->now;
    if (!(time_s - now->time_s < DCVOC_STEP_S / 100 && now->time_s - time_s < DCVOC_STEP_S / 100))
    {
        return refuse(self, "fmi2DoStep starts at %.12g s, but the FMU is at %.12g s.", time_s, now->time_s);
    }

    long periods = whole(step_s / DCVOC_STEP_S), parts = periods > 0 ? 1 : step_s > 0 ? whole(DCVOC_STEP_S / step_s) : 0;
    double phase = parts > 0 ? now->phase + 1.0 / parts : 2;
    if (phase > 1 + 1e-9)
    {
        return refuse(self, "A step of %.12g s does not fit. The controller samples every " STEP_TEXT
            ", so use that, or a whole fraction of it.", step_s);
    }

    for (long sample = 0; now->phase == 0 && sample < (periods > 0 ? periods : 1); sample++)
    {
        if (block_sample(&now->block, now->values, time_s + sample * DCVOC_STEP_S, now->values[START]))
        {
            report(&self->callbacks, self->name, FMI_WARNING, HELD_TEXT);
        }
    }

    now->time_s = time_s + step_s;
    now->phase = phase < 1 - 1e-9 ? phase : 0;
    if (now->phase == 0)
    {
        memcpy(now->values + INPUTS, now->block.answer, sizeof now->block.answer);
    }

    if (periods > 1 && !now->has_warned)
    {
        now->has_warned = true;
        return report(&self->callbacks, self->name, FMI_WARNING, "The step spans several samples, which all get the same "
            "inputs. To close a loop, step every " STEP_TEXT ".");
    }

    return FMI_OK;
}

/* ---- Saved states ---- */

/* FNV-1a. The firmware does not check its own indices, so damaged bytes must not reach it. */
static uint32_t checksum(const void *state)
{
    uint32_t sum = 2166136261u;
    for (size_t n = 0; n < sizeof(memory); n++)
    {
        sum = (sum ^ ((const unsigned char *)state)[n]) * 16777619u;
    }

    return sum;
}

#define SERIAL_BYTES (sizeof(memory) + sizeof(uint32_t))

static fmi_status keep(fmu *self, const void *bytes, void **state)
{
    *state = *state ? *state : malloc(sizeof(memory));
    if (*state == NULL)
    {
        return refuse(self, "There is no memory for a saved state.");
    }

    memcpy(*state, bytes, sizeof(memory));
    return FMI_OK;
}

FMI(fmi_status, GetFMUstate)(fmu *self, void **state)
{
    REQUIRE(ANY_MODE, state != NULL);
    return keep(self, &self->now, state);
}

FMI(fmi_status, SetFMUstate)(fmu *self, void *state)
{
    REQUIRE(ANY_MODE, state != NULL);
    if (memcmp(state, DCVOC_ID, sizeof DCVOC_ID) != 0)
    {
        return refuse(self, "The state is from another export.");
    }

    memcpy(&self->now, state, sizeof(memory));
    return FMI_OK;
}

FMI(fmi_status, FreeFMUstate)(fmu *self, void **state)
{
    REQUIRE(ANY_MODE, true);
    if (state != NULL)
    {
        free(*state);
        *state = NULL;
    }

    return FMI_OK;
}

FMI(fmi_status, SerializedFMUstateSize)(fmu *self, void *state, size_t *size)
{
    REQUIRE(ANY_MODE, state && size);
    *size = SERIAL_BYTES;
    return FMI_OK;
}

FMI(fmi_status, SerializeFMUstate)(fmu *self, void *state, char bytes[], size_t size)
{
    REQUIRE(ANY_MODE, state && bytes);
    if (size < SERIAL_BYTES)
    {
        return refuse(self, "A serialized state needs %u bytes.", (unsigned)SERIAL_BYTES);
    }

    uint32_t sum = checksum(state);
    memcpy(bytes, state, sizeof(memory));
    memcpy(bytes + sizeof(memory), &sum, sizeof sum);
    return FMI_OK;
}

FMI(fmi_status, DeSerializeFMUstate)(fmu *self, const char bytes[], size_t size, void **state)
{
    REQUIRE(ANY_MODE, bytes && state);
    uint32_t sum = size < SERIAL_BYTES ? 0 : checksum(bytes);
    if (size < SERIAL_BYTES || memcmp(bytes + sizeof(memory), &sum, sizeof sum) || memcmp(bytes, DCVOC_ID, sizeof DCVOC_ID))
    {
        return refuse(self, "The serialized state is damaged, or from another export.");
    }

    /* Unlike fmi2GetFMUstate, this need not be given a pointer that has been set. */
    *state = NULL;
    return keep(self, bytes, state);
}

/* ---- What the model description does not offer ---- */

FMI(fmi_status, GetDirectionalDerivative)(
    fmu *self, const unsigned of[], size_t of_count, const unsigned by[], size_t by_count, const double seed[], double values[])
{
    (void)of, (void)of_count, (void)by, (void)by_count, (void)seed, (void)values;
    return refuse(self, "This FMU has no derivatives.");
}

#define NO_DERIVATIVES(name, type) \
    FMI(fmi_status, name)(fmu *self, const unsigned references[], size_t count, const int orders[], type values[]) \
    { \
        (void)references, (void)orders, (void)values; \
        return self && count == 0 ? FMI_OK : refuse(self, "This FMU has no derivatives."); \
    }

NO_DERIVATIVES(SetRealInputDerivatives, const double)
NO_DERIVATIVES(GetRealOutputDerivatives, double)

FMI(fmi_status, CancelStep)(fmu *self) { return refuse(self, "fmi2CancelStep: no step of this FMU is ever pending."); }

/* A status is for a step that is pending or was discarded, and none is. */
#define NO_STATUS(name, type) \
    FMI(fmi_status, name)(fmu *self, int kind, type *value) \
    { \
        (void)kind, (void)value; \
        return self ? FMI_DISCARD : FMI_ERROR; \
    }

NO_STATUS(GetStatus, fmi_status)
NO_STATUS(GetRealStatus, double)
NO_STATUS(GetIntegerStatus, int)
NO_STATUS(GetBooleanStatus, int)
NO_STATUS(GetStringStatus, const char *)

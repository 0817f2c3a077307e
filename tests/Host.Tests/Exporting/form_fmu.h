#include "dcvoc_fmu.h"

typedef struct unit unit;

unit *fmi2Instantiate(const char *, int, const char *, const char *, const fmi_callbacks *, int, int);
void fmi2FreeInstance(unit *);
int fmi2SetupExperiment(unit *, int, double, double, int, double), fmi2DoStep(unit *, double, double, int);
int fmi2EnterInitializationMode(unit *), fmi2ExitInitializationMode(unit *), fmi2Terminate(unit *), fmi2Reset(unit *);
int fmi2GetReal(unit *, const unsigned *, size_t, double *), fmi2SetReal(unit *, const unsigned *, size_t, const double *);
int fmi2GetInteger(unit *, const unsigned *, size_t, int *), fmi2CancelStep(unit *);
int fmi2GetFMUstate(unit *, void **), fmi2SetFMUstate(unit *, void *), fmi2FreeFMUstate(unit *, void **);
int fmi2SerializedFMUstateSize(unit *, void *, size_t *), fmi2SerializeFMUstate(unit *, void *, char *, size_t);
int fmi2DeSerializeFMUstate(unit *, const char *, size_t, void **);

static const unsigned references[] = { 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19 };
static size_t state_bytes;

static void note(void *environment, const char *name, fmi_status status, const char *category, const char *text, ...)
{
    CHECK(environment == message && strcmp(name, "one") == 0 && strchr(text, '%') == NULL);
    strcpy(message, text);
}

static const fmi_callbacks callbacks = { note, NULL, NULL, NULL, message };

static void initialise(unit *self, double start_s)
{
    CHECK(fmi2SetupExperiment(self, 0, 0, start_s, 0, 0) == 0);
    CHECK(fmi2EnterInitializationMode(self) == 0 && fmi2ExitInitializationMode(self) == 0);
}

static unit *create(void)
{
    unit *self = fmi2Instantiate("one", 1, guid, NULL, &callbacks, 0, 0);
    initialise(self, 0);
    return self;
}

static void restart(unit *self)
{
    CHECK(fmi2Terminate(self) == 0 && fmi2Reset(self) == 0);
    initialise(self, 1000);
}

static void *save(unit *self)
{
    void *state = NULL;
    CHECK(fmi2GetFMUstate(self, &state) == 0 && fmi2SerializedFMUstateSize(self, state, &state_bytes) == 0);
    char *bytes = (char *)malloc(state_bytes + 1) + 1;
    CHECK(fmi2SerializeFMUstate(self, state, bytes, state_bytes) == 0 && fmi2FreeFMUstate(self, &state) == 0 && !state);
    return bytes;
}

static void restore(unit *self, void *saved)
{
    void *state = NULL;
    CHECK(fmi2DeSerializeFMUstate(self, saved, state_bytes, &state) == 0 && fmi2SetFMUstate(self, state) == 0);
}

static void step(unit *self, int k, const sample *s, double *out)
{
    CHECK(fmi2SetReal(self, references, INPUTS, s->in) == 0 && fmi2GetReal(self, references + INPUTS, OUTPUTS, out) == 0);
    CHECK(fmi2DoStep(self, k * DCVOC_STEP_S, DCVOC_STEP_S, 1) == 0);
}

/* Three steps to a period, late in a run whose time is a growing sum. Only the first step's inputs may count. */
static void step_otherwise(unit *self, int k, const sample *s, double *out)
{
    static double time_s = 1000;
    static const sample nothing;
    for (int part = 0; part < 3; part++)
    {
        double next_s = time_s + DCVOC_STEP_S / 3;
        CHECK(fmi2SetReal(self, references, INPUTS, part == 0 ? s->in : nothing.in) == 0);
        CHECK(fmi2GetReal(self, references + INPUTS, OUTPUTS, out) == 0 && fmi2DoStep(self, time_s, next_s - time_s, 1) == 0);
        time_s = next_s;
    }
}

static void misuse(const sample *samples, int steps)
{
    const double period = DCVOC_STEP_S, start_s = 2 * period, bad[] = { NAN, -INFINITY }, greedy = 9 * DCVOC_RATED_W;
    double out[OUTPUTS];
    void *state = NULL;
    ANSWERS(fmi2Instantiate("one", 1, "{other}", NULL, &callbacks, 0, 0) == NULL, 1, "another export");
    ANSWERS(fmi2Instantiate("one", 0, guid, NULL, &callbacks, 0, 0) == NULL, 1, "co-simulation only");
    CHECK(fmi2Instantiate("one", 1, guid, NULL, NULL, 0, 0) == NULL);
    CHECK(fmi2DoStep(NULL, 0, period, 1) == 3 && fmi2GetReal(NULL, references, 1, out) == 3 && fmi2CancelStep(NULL) == 3);
    fmi2FreeInstance(NULL);

    unit *self = fmi2Instantiate("one", 1, guid, NULL, &callbacks, 0, 0);
    CHECK(fmi2GetReal(self, references, INPUTS, out) == 0 && out[DC] == DCVOC_DC_V && out[P_REF] == DCVOC_P_REF_W);
    ANSWERS(fmi2DoStep(self, 0, period, 1), 3, "fmi2DoStep is not allowed before fmi2EnterInitializationMode");
    ANSWERS(fmi2ExitInitializationMode(self), 3, "not allowed before");
    ANSWERS(fmi2SetupExperiment(self, 0, 0, NAN, 0, 0), 3, "not a finite");
    CHECK(fmi2SetReal(self, references + 18, 1, &start_s) == 0);
    initialise(self, 0);
    ANSWERS(fmi2EnterInitializationMode(self), 3, "not allowed after");
    ANSWERS(fmi2SetReal(self, references + 18, 1, &start_s), 3, "cannot change");
    ANSWERS(fmi2SetReal(self, references + 1, 1, bad), 3, "ub_v is not a finite");
    ANSWERS(fmi2SetReal(self, references + 8, 1, bad + 1), 3, "q_ref_var is not a finite");
    ANSWERS(fmi2SetReal(self, references + 9, 1, &period), 3, "Only the inputs");
    ANSWERS(fmi2GetReal(self, references + 19, 1, out), 3, "value reference 19");
    ANSWERS(fmi2GetReal(self, NULL, 1, out), 3, "null pointer");
    ANSWERS(fmi2GetInteger(self, references, 1, NULL), 3, "is a Real");
    const double misfits[] = { 0, -1, 0.37, 1.001, 1.5, 1e300, NAN, INFINITY };
    for (int n = 0; n < 8; n++)
    {
        ANSWERS(fmi2DoStep(self, 0, misfits[n] * period, 1), 3, "does not fit");
    }

    ANSWERS(fmi2DoStep(self, period, period, 1), 3, "the FMU is at 0 s");
    ANSWERS(fmi2DoStep(self, NAN, period, 1), 3, "the FMU is at 0 s");
    for (int k = 0; k < 4; k++)
    {
        step(self, k, &samples[k], out);
        CHECK(out[STATE] == (k > 2));
    }

    CHECK(fmi2SetReal(self, references + P_REF, 1, &greedy) == 0);
    ANSWERS(fmi2DoStep(self, 4 * period, period, 1), 0, "stability check");
    ANSWERS(fmi2DoStep(self, 5 * period, 3 * period, 1), 1, "spans several samples");
    CHECK(fmi2DoStep(self, 8 * period, period / 2, 1) == 0);
    ANSWERS(fmi2DoStep(self, 8.5 * period, period, 1), 3, "does not fit");

    char *bytes = save(self);
    ANSWERS(fmi2DeSerializeFMUstate(self, bytes, state_bytes - 1, &state), 3, "damaged");
    bytes[state_bytes / 2] ^= 1;
    ANSWERS(fmi2DeSerializeFMUstate(self, bytes, state_bytes, &state), 3, "damaged");
    ANSWERS(fmi2SetFMUstate(self, NULL), 3, "null pointer");
    CHECK(fmi2Terminate(self) == 0);
    ANSWERS(fmi2DoStep(self, 8.5 * period, period / 2, 1), 3, "after fmi2Terminate");
    fmi2FreeInstance(self);
}

/*
 * Plays samples to an export, as a simulator would: player SAMPLES OUTPUTS GUID. It is compiled with the file of one form,
 * which drives that form and tries to misuse it. Three passes are written, each row with the outputs that act in that period:
 * beside a second instance with other inputs; from halfway, in that second instance; and in the form's other way of stepping.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "dcvoc_settings.h"

enum { INPUTS = 9, OUTPUTS = 9, DC = 6, P_REF = 7, GATES_ON = 3, STATE = 4, TRIP = 5, P_SET = 7 };

typedef struct sample { double in[INPUTS], counts[8]; } sample;

static const char *guid;
static char message[400];

#define CHECK(truth) \
    do { if (!(truth)) { printf("line %d: %s. Last message: %s\n", __LINE__, #truth, message); exit(1); } } while (0)
#define ANSWERS(call, status, words) do { message[0] = 0; CHECK((int)(call) == (status) && strstr(message, words)); } while (0)

#include FORM

int main(int count, char **arguments)
{
    static sample samples[40000];
    double out[OUTPUTS];
    CHECK(count == 4);
    guid = arguments[3];
    FILE *from = fopen(arguments[1], "rb"), *to = fopen(arguments[2], "wb");
    int steps = (int)fread(samples, sizeof *samples, 40000, from);
    unit *first = create(), *second = create();
    void *saved = NULL;
    for (int k = 0; k < steps; k++)
    {
        sample other = samples[k];
        other.in[0] *= 0.9;
        other.in[P_REF] = 0;
        saved = k == steps / 2 ? save(first) : saved;
        step(second, k, &other, out);
        step(first, k, &samples[k], out);
        fwrite(out, sizeof out, 1, to);
    }

    restore(second, saved);
    for (int k = steps / 2; k < steps; k++)
    {
        step(second, k, &samples[k], out);
        fwrite(out, sizeof out, 1, to);
    }

    restart(first);
    for (int k = 0; k < steps; k++)
    {
        step_otherwise(first, k, &samples[k], out);
        fwrite(out, sizeof out, 1, to);
    }

    fclose(to);
    misuse(samples, steps);
    printf("done");
    return 0;
}

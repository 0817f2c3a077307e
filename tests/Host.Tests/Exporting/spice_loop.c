/* Closes the loop between the exported C and ngspice: spice_loop NETLIST. It prints the time, voltages and line currents. */
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include <ngspice/sharedspice.h>

#include "dcvoc.h"

static dcvoc controller;
static dcvoc_outputs acting, next;
static long steps;

static int on_text(char *text, int id, void *user) { return fprintf(stderr, "%s\n", text) < 0; }

static int on_end(int status, bool unload, bool quit, int id, void *user) { return 0; }

static int on_vectors(pvecinfoall vectors, int id, void *user) { return 0; }

static int on_source(double *value, double time, char *name, int id, void *user)
{
    *value = name[5] == 'a' ? acting.duty_a : name[5] == 'b' ? acting.duty_b : name[5] == 'c' ? acting.duty_c : acting.gates_on;
    return 0;
}

static double read(pvecvaluesall values, const char *name)
{
    int n = 0;
    while (strcmp(values->vecsa[n]->name, name) != 0)
    {
        n++;
    }

    return values->vecsa[n]->creal;
}

static int on_point(pvecvaluesall x, int count, int id, void *user)
{
    if (read(x, "time") > (steps - 1e-6) * DCVOC_STEP_S)
    {
        dcvoc_inputs in =
        {
            read(x, "ta"), read(x, "tb"), read(x, "tc"), read(x, "lfa#branch"), read(x, "lfb#branch"), read(x, "lfc#branch"),
            DCVOC_DC_V, DCVOC_P_REF_W, DCVOC_Q_REF_VAR,
        };
        acting = next;
        dcvoc_step(&controller, &in, &next);
        printf("%.9f %f %f %f %f %f %f\n", read(x, "time"), in.ua_v, in.ub_v, in.uc_v,
            read(x, "lga#branch"), read(x, "lgb#branch"), read(x, "lgc#branch"));
        steps++;
    }

    return 0;
}

int main(int count, char **arguments)
{
    char source[1000];
    int id = 0;
    snprintf(source, sizeof source, "source %s", arguments[1]);
    dcvoc_init(&controller);
    ngSpice_Init(on_text, NULL, on_end, on_point, on_vectors, NULL, NULL);
    ngSpice_Init_Sync(on_source, NULL, NULL, &id, NULL);
    ngSpice_Command("set num_threads=1");
    ngSpice_Command(source);
    ngSpice_Command("run");
    return next.trip != 0 || steps < 100;
}

/*
 * One float step runs as a task, and a float step of a second engine interrupts it, at each of its instructions in turn.
 * The input is two running engines, each with its next sample. The output is a Tally with the FPU saved, then one without.
 */
#include <stdbool.h>

#include "Esp32/dcvoc_fpu.h"
#include "dcvoc_engine.h"

#define READ(register) ({ uint32_t value; __asm__ volatile("rsr %0, " #register : "=r"(value)); value; })
#define WRITE(register, value) __asm__ volatile("wsr %0, " #register "\n rsync" : : "r"(value) : "memory")

/* Timer 1 of the emulated core, and its level's vector. */
#define TIMER_INTERRUPT (1u << 10)
#define LEVEL_3_VECTOR 0x1C0

/* An instruction takes 40.96 ticks, so none is passed over. */
#define STRIDE_TICKS 40

#define WORDS (sizeof(Engine) / 4)

typedef struct
{
    union
    {
        Engine engine;
        uint32_t words[WORDS];
    };
    int16_t adc[8];
} Snapshot;

/* The words that an undisturbed step changes. */
typedef struct
{
    uint32_t count;
    struct
    {
        uint32_t at, before, after;
    } words[512];
} Changes;

typedef struct
{
    int32_t places, task_wrong, interrupt_wrong, fpu_left_on;
} Tally;

int simcall(int request, int file, const void *buffer, int length);
void interrupt_entry(void);

static Snapshot task, other, copy;
static Changes task_changes, other_changes;
static volatile bool saving, served;
static volatile uint32_t interrupted_at;

static __attribute__((noinline)) void step_other(void)
{
    Engine_Step(&other.engine, other.adc);
}

void on_interrupt(void)
{
    WRITE(ccompare1, READ(ccount) - 1);
    interrupted_at = READ(epc3);
    if (saving)
    {
        Fpu interrupted;
        fpu_save(&interrupted);
        step_other();
        fpu_restore(&interrupted);
    }
    else
    {
        WRITE(cpenable, 1);
        step_other();
    }

    served = true;
}

/* Whether the step ended as it does undisturbed. The engine is put back for the next one. */
static bool rewind(Snapshot *snapshot, const Changes *changes)
{
    bool same = true;
    for (uint32_t index = 0; index < changes->count; index++)
    {
        same &= snapshot->words[changes->words[index].at] == changes->words[index].after;
        snapshot->words[changes->words[index].at] = changes->words[index].before;
    }

    return same;
}

static void load(Snapshot *snapshot, Changes *changes)
{
    for (int taken = 0, count = 1; taken < (int)sizeof *snapshot && count > 0; taken += count)
    {
        count = simcall(3, 0, (char *)snapshot + taken, sizeof *snapshot - taken);
    }

    for (uint32_t at = 0; at < WORDS; at++)
    {
        ((volatile uint32_t *)copy.words)[at] = snapshot->words[at];
    }

    Engine_Step(&snapshot->engine, snapshot->adc);
    for (uint32_t at = 0; at < WORDS; at++)
    {
        if (snapshot->words[at] != copy.words[at])
        {
            changes->words[changes->count].at = at;
            changes->words[changes->count].before = copy.words[at];
            changes->words[changes->count++].after = snapshot->words[at];
        }
    }

    rewind(snapshot, changes);
}

static void interrupt_after(uint32_t ticks)
{
    served = false;
    WRITE(ccompare1, READ(ccount) + 200 + ticks);
}

static void wait_for_interrupt(void)
{
    while (!served)
    {
    }
}

static void sweep(Tally *tally)
{
    uint32_t last_place = 0;
    for (uint32_t ticks = 0, inside = true; inside; ticks += STRIDE_TICKS)
    {
        interrupt_after(ticks);
        Engine_Step(&task.engine, task.adc);
        inside = served;
        wait_for_interrupt();

        /* The emulated multiplication holds the interrupt off, so several delays lead to the same place. */
        bool new_place = interrupted_at != last_place;
        last_place = interrupted_at;
        tally->places += new_place;
        tally->task_wrong += !rewind(&task, &task_changes) && new_place;
        tally->interrupt_wrong += !rewind(&other, &other_changes);
    }

    /* FreeRTOS switches the FPU off for a task that does not own it, and must find it so afterwards. */
    WRITE(cpenable, 0);
    interrupt_after(0);
    wait_for_interrupt();
    tally->fpu_left_on = READ(cpenable);
    WRITE(cpenable, 1);
    tally->interrupt_wrong += !rewind(&other, &other_changes);
}

/* start.S leaves the vector empty, so this writes a jump there. */
static void install_interrupt(void)
{
    uint32_t vector = READ(vecbase) + LEVEL_3_VECTOR;
    *(volatile uint32_t *)vector = (((uint32_t)interrupt_entry - vector - 4) << 6 | 0x06) & 0xFFFFFF;
    WRITE(intenable, TIMER_INTERRUPT);
}

int main(void)
{
    static Tally tallies[2];
    load(&task, &task_changes);
    load(&other, &other_changes);
    install_interrupt();
    saving = true;
    sweep(&tallies[0]);
    saving = false;
    sweep(&tallies[1]);
    simcall(4, 1, tallies, sizeof tallies);
    return 0;
}

/*
 * FreeRTOS hands the FPU from task to task lazily, and saves none of it for an interrupt. With CONFIG_FREERTOS_FPU_IN_ISR an
 * interrupt may take it, but the task then goes on with the interrupt's values. So the interrupt saves it here.
 * The boolean registers that comparisons use are part of every interrupt's frame already.
 */
#ifndef DCVOC_FPU_H
#define DCVOC_FPU_H

#include <stdint.h>

typedef struct
{
    uint32_t registers[16];
    uint32_t control, status, enabled;
} Fpu;

#define ONE(op, n) op " f" #n ", %0, 4 * " #n "\n"
#define FOUR(op, a, b, c, d) ONE(op, a) ONE(op, b) ONE(op, c) ONE(op, d)
#define EACH_FLOAT_REGISTER(op) FOUR(op, 0, 1, 2, 3) FOUR(op, 4, 5, 6, 7) FOUR(op, 8, 9, 10, 11) FOUR(op, 12, 13, 14, 15)

/* The compiler does not know what these touch, so they must stand around a call that is not inlined, and nothing else. */

static inline __attribute__((always_inline)) void fpu_save(Fpu *fpu)
{
    /* Switched on here, it raises no exception, and FreeRTOS's record of its owner stays true. */
    __asm__ volatile("rsr %0, cpenable\n wsr %1, cpenable\n rsync" : "=&r"(fpu->enabled) : "r"(1) : "memory");
    __asm__ volatile("rur.fcr %0\n rur.fsr %1" : "=r"(fpu->control), "=r"(fpu->status));
    __asm__ volatile(EACH_FLOAT_REGISTER("ssi") : : "r"(fpu->registers) : "memory");
}

static inline __attribute__((always_inline)) void fpu_restore(const Fpu *fpu)
{
    __asm__ volatile(EACH_FLOAT_REGISTER("lsi") : : "r"(fpu->registers) : "memory");
    __asm__ volatile("wur.fcr %0\n wur.fsr %1" : : "r"(fpu->control), "r"(fpu->status));
    __asm__ volatile("wsr %0, cpenable\n rsync" : : "r"(fpu->enabled) : "memory");
}

#endif

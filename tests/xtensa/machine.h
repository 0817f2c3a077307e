/* What player.c needs of QEMU's Xtensa simulator: standard input and output, and a count of instructions. */
#include <stdint.h>

/* In start.S. */
int simcall(int request, int file, const void *buffer, int length);
uint32_t ticks(void *function, void *first, void *second);
void nest(int depth);
void multiply(int times);
extern volatile uint32_t products, spills;

#define read(file, buffer, length) simcall(3, file, buffer, length)
#define write(file, buffer, length) simcall(4, file, buffer, length)

static uint32_t overhead, per_product, per_spill;

/* From the function's entry to its return. The handlers that stand in for mulsh, and those that spill and reload
   register windows, are left out: the ESP32 has that instruction, and twice the registers of the emulated core. */
static uint32_t count(void *function, void *first, void *second)
{
    /* With -icount shift=10 an instruction takes 1024 ns, and CCOUNT ticks every 25 ns. */
    uint32_t all = (ticks(function, first, second) * 25 + 512) >> 10;
    return all - overhead - products * per_product - spills * per_spill;
}

#define COUNTED(function, first, second, ...) count((void *)function, (void *)(first), (void *)(second))
#define counted(...) COUNTED(__VA_ARGS__, 0, 0)

/* Learns the three costs from routines of known length, then checks them on other lengths. */
static int calibrate(void)
{
    overhead = counted(nest, 0) - 3;
    per_product = counted(multiply, 1) - 5;
    uint32_t excess = counted(nest, 8) - (3 + 6 * 8);
    per_spill = excess / spills;
    return counted(nest, 3) == 3 + 6 * 3 && counted(nest, 21) == 3 + 6 * 21 && counted(multiply, 100) == 2 + 3 * 100;
}

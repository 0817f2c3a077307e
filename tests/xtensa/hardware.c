/* Hardware on which nothing goes wrong, for counting the board's logic. Its registers are plain memory. */
#include "dcvoc_engine.h"
#include "dcvoc_hw.h"

#define CYCLES_PER_US 240

bool ticks_are_on, outputs_are_driven;

static volatile uint32_t cycles, peak = 4000, position, contactor, registers[4];

void skip_engine(Engine *self, int16_t *adc) { }
void next_period(void) { cycles += 2 * peak * (CYCLES_PER_US / HW_TICKS_PER_US); }

uint32_t hw_cycles(void) { return cycles; }
uint32_t hw_cycles_per_us(void) { return CYCLES_PER_US; }
uint32_t hw_carrier_position(void) { return position; }
void hw_set_timing(int32_t top, int32_t dead, int32_t conversion) { peak = top, position = conversion + 7 * HW_TICKS_PER_US; }
void hw_set_compares(int32_t u, int32_t v, int32_t w) { registers[0] = u, registers[1] = v, registers[2] = w; }
void hw_listen(bool on) { }
void hw_tick(bool on) { ticks_are_on = on; }
void hw_start_read(void) { registers[0] |= 1; }
void hw_reset_adc(void) { }
bool hw_take_fault(void) { return registers[3] || registers[3]; }
void hw_hold(uint32_t ticks) { registers[0] |= ticks, registers[1] ^= 1; }
void hw_enable_drivers(void) { }
void hw_close_contactor(void) { contactor = 1; }
bool hw_contactor_closed(void) { return contactor; }
void hw_use_high_sides(bool used) { }
void hw_brake(void) { outputs_are_driven = false; }
void hw_release_gates(void) { outputs_are_driven = true; }
bool hw_braked(void) { return registers[3] || registers[3] || registers[3]; }
void hw_shut_down(void) { contactor = outputs_are_driven = false; }
void hw_timing_pin(bool high) { registers[0] = high; }
void hw_mask(void) { }
void hw_unmask(void) { }

bool hw_end_read(uint32_t wire[4])
{
    for (int word = 0; word < 4; word++)
    {
        wire[word] = registers[word];
    }

    return registers[3] == 0;
}

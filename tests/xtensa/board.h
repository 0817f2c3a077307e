/* For player.c: counts the board's own logic around a step. The player has run the engine, so here it is left out. */
void skip_engine(Engine *self, int16_t *adc);
void next_period(void);
extern bool ticks_are_on, outputs_are_driven;

#define Engine_Drive skip_engine
#define Engine_Finish skip_engine
#include "dcvoc_interrupt.c"
#undef Engine_Drive
#undef Engine_Finish

#define engine dcvoc_engine

static void count_board(Outcome *outcome)
{
    next_period();
    outcome->during = outcome->to_duties = 0;
    if (isr.listening)
    {
        outcome->before = counted(start_reading, 0);
        outcome->during = counted(while_reading, 0);
        outcome->to_duties = counted(after_reading, 0);
    }

    if (ticks_are_on)
    {
        outcome->tick = counted(board_on_tick, 0);
    }

    /* Only a period in which the gates switch counts. */
    if (!outputs_are_driven)
    {
        outcome->before = outcome->during = outcome->to_duties = outcome->tick = 0;
    }
}

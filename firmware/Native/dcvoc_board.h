/* The board around the translated engine. It holds no control law, and knows the hardware only through dcvoc_hw.h. */
#ifndef DCVOC_BOARD_H
#define DCVOC_BOARD_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* NativeEngine.cs has a message for each. */
typedef enum
{
    BOARD_STARTED,
    BOARD_OTHER_SOURCES,
    BOARD_BAD_PINS,
    BOARD_PINS_CHANGED,
    BOARD_HARDWARE_FAILED
} BoardStart;

/* The supervisor's thread. Each call is a heartbeat. A false or negative result means an argument out of range. */

BoardStart board_start(int32_t fingerprint, const int32_t *gpio, int32_t count);
bool board_started(void);

/* The supervisor is going away: everything off, and the engine as new. */
void board_reset(void);

int32_t board_mode(void);
int32_t board_state(void);

/* With no request, it rests a moment. The CLR's own way to sleep masks the interrupt from code in flash. */
int32_t board_take_request(uint8_t *target, int32_t capacity);
bool board_send_reply(uint8_t *frame, int32_t capacity, int32_t length);
bool board_configure(int32_t *words, int32_t count);
void board_open_session(void);
bool board_open(int32_t mode, int32_t row_every);

/* Returns whether the converter is armed. */
bool board_arm(void);

/* The link task calls this for ever. */
void board_serve_link(void);

/* The interrupt: BUSY has fallen, or the carrier is at its peak. If both are pending, the sample goes first. */
void board_on_sample(void);
void board_on_tick(void);

#ifdef __cplusplus
}
#endif

#endif

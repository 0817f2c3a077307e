/* Reads a tape (Tape.cs) from standard input and makes its calls to the generated engine. After each it writes a digest
   of the result and of the engine's state, and the instructions that a step took. For the desktop and for QEMU. */
#include "dcvoc_engine.h"

#ifdef __XTENSA__
#include "machine.h"
#else
#include <unistd.h>
#define calibrate() 1
#define counted(function, ...) (function(__VA_ARGS__), 0)
#endif

enum Op
{
#include "ops.h"
};

/* As Outcome in Player.cs. */
typedef struct { uint32_t digest; uint16_t before, during, to_duties, tick; } Outcome;

#ifdef COUNT_BOARD
#include "board.h"
#else
Engine engine;
#endif

static union { uint8_t bytes[8192]; int16_t counts[1]; int32_t words[1]; } data;
static uint8_t input[65536];
static int input_at, input_length;
static int16_t last_counts[Adc_Inputs];
static Outcome output[2048];
static int output_length;

/* -1 at the end of the tape. */
static int next_byte(void)
{
    if (input_at == input_length)
    {
        input_at = 0;
        input_length = (int)read(0, input, sizeof input);
    }
    return input_length > 0 ? input[input_at++] : -1;
}

static uint32_t next_number(int bytes)
{
    uint32_t value = 0;
    for (int at = 0; at < bytes; at++)
    {
        value |= (uint32_t)next_byte() << 8 * at;
    }
    return value;
}

static int flush(void)
{
    int bytes = (int)sizeof *output * output_length;
    output_length = 0;
    return write(1, output, bytes) == bytes;
}

static uint32_t mix(uint32_t digest, uint32_t word) { return ((digest << 5 | digest >> 27) ^ word) * 16777619u; }

static uint32_t mix_all(uint32_t digest, const void *bytes, uint32_t length)
{
    for (uint32_t at = 0; at < length; at++)
    {
        digest = mix(digest, ((const uint8_t *)bytes)[at]);
    }
    return digest;
}

static uint32_t bits(float value) { return (union { float value; uint32_t bits; }){ value }.bits; }

static uint32_t scalars(uint32_t digest)
{
#define SCALAR(field) digest = mix(digest, _Generic(field, float: bits(field), default: (uint32_t)field));
#define ARRAY(field)
#include "fields.h"
#undef SCALAR
#undef ARRAY
    return digest;
}

static uint32_t arrays(uint32_t digest)
{
#define SCALAR(field)
#define ARRAY(field) digest = mix_all(digest, field, sizeof field);
#include "fields.h"
    return digest;
}

static uint32_t given(int32_t count) { return mix_all((uint32_t)count, data.bytes, (uint32_t)count); }

static uint32_t driven(void)
{
    uint32_t digest = mix(Engine_get_GatesOn(&engine), (uint32_t)Engine_get_CompareA(&engine));
    return mix(mix(digest, (uint32_t)Engine_get_CompareB(&engine)), (uint32_t)Engine_get_CompareC(&engine));
}

static uint32_t call(enum Op op, int32_t argument, int32_t length, Outcome *outcome)
{
    switch (op)
    {
    case Op_Step:
        outcome->during = counted(Engine_Finish, &engine, last_counts);
        outcome->to_duties = counted(Engine_Drive, &engine, data.counts);
        for (int input = 0; input < Adc_Inputs; input++)
        {
            last_counts[input] = ((volatile int16_t *)data.counts)[input];
        }
#ifdef COUNT_BOARD
        count_board(outcome);
#endif
        return driven();
    case Op_StreamStep:
        outcome->tick = counted(Engine_StreamStep, &engine);
        return driven();
    case Op_Halt: Engine_Halt(&engine, argument); return 0;
    case Op_ReportTiming: Engine_ReportTiming(&engine, argument, argument & 1); return 0;
    case Op_Receive: Engine_Receive(&engine, data.bytes, length); return 0;
    case Op_Transmit: return given(Engine_Transmit(&engine, data.bytes, argument));
    case Op_TakeRequest: return given(Engine_TakeRequest(&engine, data.bytes));
    case Op_SendReply: Engine_SendReply(&engine, data.bytes, length); return 0;
    case Op_Configure: return !Engine_Configure(&engine, &(Design){ data.words, length / 4 });
    case Op_OpenSession: Engine_OpenSession(&engine); return 0;
    case Op_Open: Engine_Open(&engine, data.bytes[0], argument); return 0;
    case Op_Arm: return Engine_Arm(&engine);
    case Op_Arrays: return arrays(0);
    }
    return 0;
}

/* Exit codes: 2 the instruction counter is wrong, 3 the output cannot be written. */
int main(void)
{
    if (!calibrate())
    {
        return 2;
    }

#ifdef COUNT_BOARD
    interrupt_reset();
#else
    Engine_Init(&engine);
#endif
    for (int op = next_byte(); op >= 0; op = next_byte())
    {
        int32_t argument = (int32_t)next_number(4);
        int32_t length = (int32_t)next_number(2);
        for (int32_t at = 0; at < length; at++)
        {
            data.bytes[at] = (uint8_t)next_byte();
        }

        Outcome *outcome = &output[output_length++];
        outcome->before = outcome->during = outcome->to_duties = outcome->tick = 0;
        outcome->digest = scalars(call(op, argument, length, outcome));
        if (output_length == sizeof output / sizeof *output && !flush())
        {
            return 3;
        }
    }
    return flush() ? 0 : 3;
}

/* The build may define these to place code and tables, and to order memory between cores. */
#ifndef DCVOC_IRAM
#define DCVOC_IRAM
#endif
#ifndef DCVOC_DRAM
#define DCVOC_DRAM
#endif

#if defined(__GNUC__) || defined(__clang__)
#ifndef DCVOC_FENCE
#define DCVOC_FENCE() __asm__ __volatile__("" ::: "memory")
#endif
#define DCVOC_INLINE static inline __attribute__((always_inline))
#define CS_NAN __builtin_nanf("")
#define CS_INFINITY __builtin_inff()
#define CS_FLOAT_METHOD __FLT_EVAL_METHOD__
#define cs_fabs __builtin_fabsf
#define CS_USUALLY_WITHIN(x, bound) __builtin_expect(__builtin_fabsf(x) < (bound), 1)

#pragma GCC diagnostic ignored "-Wunused-parameter"
#pragma GCC diagnostic ignored "-Wunused-variable"
#pragma GCC diagnostic ignored "-Wunused-but-set-variable"
#pragma GCC diagnostic ignored "-Wunused-function"
#else
/* Plain C99, which has no fence: there the build must define DCVOC_FENCE. */
#include <float.h>
#include <math.h>
#define DCVOC_INLINE static inline
#define CS_NAN NAN
#define CS_INFINITY INFINITY
#define CS_FLOAT_METHOD FLT_EVAL_METHOD
DCVOC_INLINE float cs_fabs(float x) { return x <= 0.0f ? 0.0f - x : x; }
#define CS_USUALLY_WITHIN(x, bound) ((x) < (bound) && (x) > -(bound))
#endif

/* A fused multiply-add rounds once where C# rounds twice. GCC has no such pragma: pass it -ffp-contract=off. */
#if defined(__clang__)
#pragma STDC FP_CONTRACT OFF
#elif defined(_MSC_VER)
#pragma fp_contract(off)
#endif

#if CS_FLOAT_METHOD != 0 && CS_FLOAT_METHOD != 16
#error "C# rounds each float operation to a float, and this target does not. On 32-bit x86, pass -msse2 -mfpmath=sse."
#endif
typedef char cs_needs_a_32_bit_twos_complement_int[sizeof(int) == 4 && (-2 >> 1) == -1 && (int32_t)0xFFFFFFFFu == -1 ? 1 : -1];

/* Signed arithmetic wraps in C#. In C only unsigned arithmetic does. */
#define ADD32(a, b) ((int32_t)((uint32_t)(a) + (uint32_t)(b)))
#define SUB32(a, b) ((int32_t)((uint32_t)(a) - (uint32_t)(b)))
#define MUL32(a, b) ((int32_t)((uint32_t)(a) * (uint32_t)(b)))
#define SHL32(a, n) ((int32_t)((uint32_t)(a) << (n)))
#define ADD64(a, b) ((int64_t)((uint64_t)(a) + (uint64_t)(b)))
#define SUB64(a, b) ((int64_t)((uint64_t)(a) - (uint64_t)(b)))
#define MUL64(a, b) ((int64_t)((uint64_t)(a) * (uint64_t)(b)))
#define SHL64(a, n) ((int64_t)((uint64_t)(a) << (n)))

/* Where C# would throw, an interrupt must go on: a zero divisor gives 0, and INT32_MIN / -1 wraps. */
DCVOC_INLINE int32_t cs_div(int32_t a, int32_t b) { return b == 0 ? 0 : b == -1 ? SUB32(0, a) : a / b; }
DCVOC_INLINE int32_t cs_rem(int32_t a, int32_t b) { return b == 0 || b == -1 ? 0 : a % b; }
DCVOC_INLINE uint32_t cs_udiv(uint32_t a, uint32_t b) { return b == 0 ? 0 : a / b; }
DCVOC_INLINE uint32_t cs_urem(uint32_t a, uint32_t b) { return b == 0 ? 0 : a % b; }

/* The upper half of a product. Left to itself, a compiler that knows one factor's sign may use three instructions. */
DCVOC_INLINE int32_t cs_high(int32_t a, int32_t b)
{
#ifdef __XTENSA__
    int32_t high;
    __asm__("mulsh %0, %1, %2" : "=r"(high) : "r"(a), "r"(b));
    return high;
#else
    return (int32_t)(((int64_t)a * b) >> 32);
#endif
}

DCVOC_INLINE int16_t cs_saturate(int32_t a)
{
#ifdef __XTENSA__
    int32_t limited;
    __asm__("clamps %0, %1, 15" : "=r"(limited) : "r"(a));
    if (limited < INT16_MIN || limited > INT16_MAX)
    {
        __builtin_unreachable();
    }
    return (int16_t)limited;
#else
    return (int16_t)(a < INT16_MIN ? INT16_MIN : a > INT16_MAX ? INT16_MAX : a);
#endif
}

/* The next of the words that the supervisor has worked out. */
DCVOC_INLINE int32_t cs_word(Design *design) { return design->left-- > 0 ? *design->next++ : 0; }

/* .NET saturates a float that is out of range, and turns NaN into 0. */
DCVOC_INLINE int32_t cs_to_int(float x)
{
#ifdef __XTENSA__
    /* So does the instruction, but for NaN. The result is hidden, so that the compiler concludes nothing from the cast. */
    int32_t whole = (int32_t)x;
    __asm__("" : "+r"(whole));
    return whole;
#else
    if (CS_USUALLY_WITHIN(x, 2147483648.0f))
    {
        return (int32_t)x;
    }
    return x > 0.0f ? INT32_MAX : x < 0.0f ? INT32_MIN : 0;
#endif
}

DCVOC_INLINE uint32_t cs_to_uint(float x) { return x >= 4294967296.0f ? UINT32_MAX : x > 0.0f ? (uint32_t)x : 0; }

#if defined(__clang__) && defined(__XTENSA__)
/* LLVM's Xtensa back end aborts on a choice between two float constants, which the optimiser can make of any two.
   So it is not told that they are constant. */
DCVOC_INLINE float cs_float(float x)
{
    union { float value; uint32_t bits; } pun = { x };
    __asm__("" : "+r"(pun.bits));
    return pun.value;
}

/* It reaches each field of a far object by three instructions from the outermost one, unless the address is hidden. */
DCVOC_INLINE void *cs_hidden(void *address)
{
    __asm__("" : "+r"(address));
    return address;
}
#define cs_base(object) ((__typeof__(object))cs_hidden(object))

/* And it does not know this instruction. */
DCVOC_INLINE int32_t cs_abs(int32_t a)
{
    int32_t size;
    __asm__("abs %0, %1" : "=r"(size) : "r"(a));
    return size;
}
#else
#define cs_float(x) (x)
#define cs_base(object) (object)
DCVOC_INLINE int32_t cs_abs(int32_t a) { return a < 0 ? SUB32(0, a) : a; }
#endif

// The native side of NativeBoard.cs.
#include <nanoCLR_Interop.h>
#include <nanoCLR_Runtime.h>
#include <nanoHAL.h>

#include "dcvoc_board.h"

// Each macro returns from the method with the error that the CLR is to throw.
#define REQUIRE(condition, error) \
    if (!(condition))             \
    {                             \
        return error;             \
    }
#define REQUIRE_STARTED() REQUIRE(board_started(), CLR_E_INVALID_OPERATION)
#define ARGUMENT(type, name, marshal, index) \
    type name;                               \
    REQUIRE(SUCCEEDED(Interop_Marshal_##marshal(stack, index, name)), CLR_E_INVALID_PARAMETER)

// On the ESP32 int32_t is a long, and the CLR's 32-bit integer an int.
static int32_t *Words(CLR_RT_TypedArray_INT32 &array)
{
    return reinterpret_cast<int32_t *>(array.GetBuffer());
}

static HRESULT Start___STATIC__I4__I4__SZARRAY_I4(CLR_RT_StackFrame &stack)
{
    ARGUMENT(signed int, fingerprint, INT32, 0);
    ARGUMENT(CLR_RT_TypedArray_INT32, pins, INT32_ARRAY, 1);

    // The debugger restarts the CLR without resetting the chip.
    HAL_AddSoftRebootHandler(board_reset);
    SetResult_INT32(stack, board_start(fingerprint, Words(pins), pins.GetSize()));
    return S_OK;
}

static HRESULT Mode___STATIC__I4(CLR_RT_StackFrame &stack)
{
    REQUIRE_STARTED();
    SetResult_INT32(stack, board_mode());
    return S_OK;
}

static HRESULT State___STATIC__I4(CLR_RT_StackFrame &stack)
{
    REQUIRE_STARTED();
    SetResult_INT32(stack, board_state());
    return S_OK;
}

static HRESULT TakeRequest___STATIC__I4__SZARRAY_U1(CLR_RT_StackFrame &stack)
{
    REQUIRE_STARTED();
    ARGUMENT(CLR_RT_TypedArray_UINT8, target, UINT8_ARRAY, 0);
    int32_t length = board_take_request(target.GetBuffer(), target.GetSize());
    REQUIRE(length >= 0, CLR_E_OUT_OF_RANGE);
    SetResult_INT32(stack, length);
    return S_OK;
}

static HRESULT SendReply___STATIC__VOID__SZARRAY_U1__I4(CLR_RT_StackFrame &stack)
{
    REQUIRE_STARTED();
    ARGUMENT(CLR_RT_TypedArray_UINT8, frame, UINT8_ARRAY, 0);
    ARGUMENT(signed int, length, INT32, 1);
    return board_send_reply(frame.GetBuffer(), frame.GetSize(), length) ? S_OK : CLR_E_OUT_OF_RANGE;
}

static HRESULT Configure___STATIC__VOID__SZARRAY_I4(CLR_RT_StackFrame &stack)
{
    REQUIRE_STARTED();
    ARGUMENT(CLR_RT_TypedArray_INT32, words, INT32_ARRAY, 0);
    return board_configure(Words(words), words.GetSize()) ? S_OK : CLR_E_OUT_OF_RANGE;
}

static HRESULT OpenSession___STATIC__VOID(CLR_RT_StackFrame &)
{
    REQUIRE_STARTED();
    board_open_session();
    return S_OK;
}

static HRESULT Open___STATIC__VOID__I4__I4(CLR_RT_StackFrame &stack)
{
    REQUIRE_STARTED();
    ARGUMENT(signed int, mode, INT32, 0);
    ARGUMENT(signed int, rowEvery, INT32, 1);
    return board_open(mode, rowEvery) ? S_OK : CLR_E_OUT_OF_RANGE;
}

static HRESULT Arm___STATIC__BOOLEAN(CLR_RT_StackFrame &stack)
{
    REQUIRE_STARTED();
    SetResult_bool(stack, board_arm());
    return S_OK;
}

// The CLR finds a method by its position here. InteropTests recomputes the order and the checksum from the assembly.
static const CLR_RT_MethodHandler method_lookup[] = {
    Start___STATIC__I4__I4__SZARRAY_I4,
    Mode___STATIC__I4,
    State___STATIC__I4,
    TakeRequest___STATIC__I4__SZARRAY_U1,
    SendReply___STATIC__VOID__SZARRAY_U1__I4,
    Configure___STATIC__VOID__SZARRAY_I4,
    OpenSession___STATIC__VOID,
    Open___STATIC__VOID__I4__I4,
    Arm___STATIC__BOOLEAN,
};

extern const CLR_RT_NativeAssemblyData g_CLR_AssemblyNative_Dcvoc_Interop = {
    "Dcvoc.Interop",
    0x44627A36,
    method_lookup,
    {1, 0, 0, 0},
};

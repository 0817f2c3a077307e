/* Start-up for qemu-system-xtensa -M sim -cpu de233_fpu, with the windowed ABI. No QEMU core has mulsh or muluh, so the
   illegal-instruction handler works them out, in a constant number of instructions. */
#define SIMCALL .byte 0x00, 0x51, 0x00
  .literal .Lvectors, vectors
  .literal .Lstack, stack_top
  .literal .Lps, 0x40020          /* window overflow on, user mode */
  .literal .Lmain, main
  .literal .Lsaved, saved
  .literal .Lnest, nest

/* After the sixteen saved registers. */
#define PRODUCTS 64
#define SPILLS 68

  .section .vectors, "ax"
vectors:
  .org 0x80                       /* window overflow for call8, the only call that LLVM makes */
  s32e a0,a9,-16; l32e a0,a1,-12; s32e a1,a9,-12; s32e a2,a9,-8; s32e a3,a9,-4
  s32e a4,a0,-32; s32e a5,a0,-28; s32e a6,a0,-24; s32e a7,a0,-20
  l32r a4,.Lsaved; l32i a5,a4,SPILLS; addi a5,a5,1; s32i a5,a4,SPILLS
  rfwo
  .org 0xc0                       /* window underflow */
  l32e a0,a9,-16; l32e a1,a9,-12; l32e a2,a9,-8; l32e a7,a1,-12; l32e a3,a9,-4
  l32e a4,a7,-32; l32e a5,a7,-28; l32e a6,a7,-24; l32e a7,a7,-20
  rfwu
  .org 0x300; j die
  .org 0x340; j trap
  .org 0x3c0; j die
die:                              /* exits with 100 plus the exception's cause */
  rsr a3,exccause; addi a3,a3,100; movi a2,1; SIMCALL
trap:
  wsr a0,excsave1; l32r a0,.Lsaved
  .irp n,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15
  s32i a\n,a0,4*\n
  .endr
  rsr a2,excsave1; s32i a2,a0,0
  rsr a2,exccause; bnez a2,die
  /* Decode it. The third byte is 0xa2 for muluh and 0xb2 for mulsh. */
  rsr a2,epc1; l8ui a3,a2,0; l8ui a4,a2,1; l8ui a5,a2,2; addi a2,a2,3; wsr a2,epc1
  extui a6,a3,0,4; bnez a6,die
  movi a6,0x10; or a6,a6,a5; movi a7,0xb2; bne a6,a7,die
  extui a5,a5,4,1; neg a5,a5
  srli a3,a3,4; addx4 a3,a3,a0; l32i a3,a3,0
  extui a2,a4,0,4; addx4 a2,a2,a0; l32i a2,a2,0
  srli a4,a4,4; addx4 a4,a4,a0
  /* The unsigned upper half from four 16-bit products, then the correction for the signs. */
  extui a6,a2,0,16; extui a7,a2,16,16; extui a8,a3,0,16; extui a9,a3,16,16
  mull a10,a6,a8; extui a10,a10,16,16; mull a11,a7,a8; add a11,a11,a10
  extui a10,a11,0,16; mull a12,a6,a9; add a12,a12,a10
  mull a10,a7,a9; extui a11,a11,16,16; extui a12,a12,16,16; add a10,a10,a11; add a10,a10,a12
  srai a6,a2,31; and a6,a6,a3; srai a7,a3,31; and a7,a7,a2; add a6,a6,a7; and a6,a6,a5
  sub a10,a10,a6; s32i a10,a4,0
  l32i a2,a0,PRODUCTS; addi a2,a2,1; s32i a2,a0,PRODUCTS
  .irp n,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,0
  l32i a\n,a0,4*\n
  .endr
  rfe

  .text
  .global _start, simcall, ticks, nest, multiply, products, spills
  .p2align 2
_start:
  movi a0,1; wsr a0,windowstart; movi a0,0; wsr a0,windowbase; rsync
  l32r a2,.Lvectors; wsr a2,vecbase
  movi a2,1; wsr a2,cpenable
  l32r a1,.Lstack; addi a1,a1,-32; addi a2,a1,32; addi a3,a1,-12; s32i a2,a3,0
  l32r a2,.Lps; wsr a2,ps; rsync
  movi a0,0; l32r a8,.Lmain; callx8 a8
  or a3,a10,a10; movi a2,1; SIMCALL

  .p2align 2
simcall:
  entry a1,32; SIMCALL; retw

  .p2align 2
ticks:                            /* spills the older frames first, so each spill that is counted has its reload */
  entry a1,32; movi a10,4; l32r a8,.Lnest; callx8 a8
  l32r a7,.Lsaved; movi a5,0; s32i a5,a7,PRODUCTS; s32i a5,a7,SPILLS
  or a10,a3,a3; or a11,a4,a4
  rsr a5,ccount; callx8 a2; rsr a6,ccount
  sub a2,a6,a5; retw

  .p2align 2
nest:                             /* 3 instructions, and 6 more for each level */
  entry a1,32; beqz a2,1f; addi a10,a2,-1; l32r a8,.Lnest; callx8 a8
1: retw

  .p2align 2
multiply:                         /* 2 instructions, and 3 more for each product */
  entry a1,32
1: mulsh a4,a2,a3; addi a2,a2,-1; bnez a2,1b
  retw

  .bss
  .p2align 4
saved: .space PRODUCTS
products: .space 4
spills: .space 4
  .space 65536
  .p2align 4
stack_top:

/* A level 3 interrupt for the machine of ../start.S. As FreeRTOS does on the ESP32, it keeps the integer, shift, boolean and
   loop registers for the interrupted code, and nothing of the FPU. */
  .literal .Lframe, frame
  .literal .Lrunning, 0x40023     /* window overflow on, user mode, level 3 */
  .literal .Lhandler, on_interrupt

  .text
  .global interrupt_entry
  .p2align 2
interrupt_entry:
  wsr a0,excsave3; l32r a0,.Lrunning; wsr a0,ps; rsync
  l32r a0,.Lframe
  .irp n,2,3,4,5,6,7,8,9,10,11,12,13,14,15
  s32i a\n,a0,4*\n
  .endr
  rsr a2,sar; rsr a3,br; rsr a4,lbeg; rsr a5,lend; rsr a6,lcount
  l32r a8,.Lhandler; callx8 a8
  wsr a2,sar; wsr a3,br; wsr a4,lbeg; wsr a5,lend; wsr a6,lcount
  .irp n,2,3,4,5,6,7,8,9,10,11,12,13,14,15
  l32i a\n,a0,4*\n
  .endr
  rsr a0,excsave3
  rfi 3

  .bss
  .p2align 2
frame: .space 64

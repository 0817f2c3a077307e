ENTRY(_start)
SECTIONS {
  . = 0x00100000;
  .literal : SUBALIGN(4) { *(.literal .literal.*) }  /* l32r reaches backwards only */
  .vectors ALIGN(1024) : { *(.vectors) }
  .text : { *(.text .text.*) }
  .data ALIGN(4096) : { *(.rodata* .data*) }  /* QEMU is slow to write to a page that holds code */
  .bss ALIGN(16) : { *(.bss* COMMON) }
  /DISCARD/ : { *(.eh_frame .comment .note*) }
}

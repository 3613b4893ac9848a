/* Sectors 0 to 7 hold the program; 8 and 9, and 10 and 11, are the two image slots. Only the 128 KiB of main SRAM are used. */
MEMORY {
  FLASH (rx) : ORIGIN = 0x08000000, LENGTH = 512K
  RAM (rw) : ORIGIN = 0x20000000, LENGTH = 128K
}

ENTRY(on_reset)

SECTIONS {
  .text : { KEEP(*(.vectors)) *(.text*) *(.rodata*) } > FLASH
  .ARM.exidx : { *(.ARM.exidx*) } > FLASH

  /* The stack comes first, so that overflowing it runs off the start of RAM and faults. */
  .stack (NOLOAD) : { stack_bottom = .; . += 8K; stack_top = .; } > RAM AT > RAM
  .data : ALIGN(4) { data_start = .; *(.data*) . = ALIGN(4); data_end = .; } > RAM AT > FLASH
  .bss (NOLOAD) : ALIGN(8) { bss_start = .; *(.bss*) *(COMMON) . = ALIGN(4); bss_end = .; } > RAM AT > RAM
  .noinit (NOLOAD) : { *(.noinit) } > RAM AT > RAM
  data_source = LOADADDR(.data);
}

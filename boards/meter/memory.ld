/* Everything lies in the 4 MiB of RAM at address 0, but for the stack. */
ENTRY(on_reset)

SECTIONS {
  .text 0 : { KEEP(*(.vectors)) *(.text*) *(.rodata*) }
  .ARM.exidx : { *(.ARM.exidx*) }
  .data ALIGN(4096) : { *(.data*) }
  .bss : { *(.bss*) *(COMMON) }
}

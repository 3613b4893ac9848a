/* QEMU's `virt` machine, where everything is RAM. It loads the data in place, and the rest starts as zeros. */
ENTRY(on_reset)

SECTIONS {
  .text 0x80000000 : { KEEP(*(.reset)) *(.text*) *(.rwtext) *(.rodata*) *(.srodata*) }
  .data ALIGN(4096) : { *(.data*) *(.sdata*) }
  .bss (NOLOAD) : ALIGN(8) { bss_start = .; *(.sbss*) *(.bss*) *(COMMON) bss_end = .; }
  .page (NOLOAD) : { *(.dram2_uninit) }
  .stack (NOLOAD) : ALIGN(16) { stack_bottom = .; . += 16K; stack_top = .; }
}

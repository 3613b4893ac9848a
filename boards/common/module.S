// Embeds the file MODULE_FILE, in the section MODULE_SECTION.
  .section MODULE_SECTION
  .global ecu_module, ecu_module_end
  .balign 16
ecu_module:
  .incbin MODULE_FILE
ecu_module_end:

#ifdef __linux__
  .section .note.GNU-stack, "", %progbits
#endif

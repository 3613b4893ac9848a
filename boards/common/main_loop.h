// The program that every board runs.
#pragma once

_Noreturn void main_loop(void);

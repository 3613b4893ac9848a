// The STM32F405/F407 registers that the drivers use, under ST's names. test/boards/python/test_registers.py compares
// every address and field here with ST's description of the chip. A field is its mask; FIELD puts a value into one.
#pragma once

#include <stdint.h>

#define REGISTER(address) (*(volatile uint32_t *)(address))
#define BITS(first, count) (((1u << (count)) - 1) << (first))
#define FIELD(mask, value) (((uint32_t)(value) * ((mask) & -(mask))) & (mask))
#define FIELD_OF(mask, word) (((word) & (mask)) / ((mask) & -(mask)))

#define RCC_CR REGISTER(0x40023800)
#define RCC_CR_HSEON BITS(16, 1)
#define RCC_CR_HSERDY BITS(17, 1)
#define RCC_CR_CSSON BITS(19, 1)
#define RCC_CR_PLLON BITS(24, 1)
#define RCC_CR_PLLRDY BITS(25, 1)
#define RCC_PLLCFGR REGISTER(0x40023804)
#define RCC_PLLCFGR_PLLM BITS(0, 6)
#define RCC_PLLCFGR_PLLN BITS(6, 9)
#define RCC_PLLCFGR_PLLP BITS(16, 2)
#define RCC_PLLCFGR_PLLSRC BITS(22, 1)
#define RCC_PLLCFGR_PLLQ BITS(24, 4)
#define RCC_CFGR REGISTER(0x40023808)
#define RCC_CFGR_SW BITS(0, 2)
#define RCC_CFGR_SWS BITS(2, 2)
#define RCC_CFGR_PPRE1 BITS(10, 3)
#define RCC_CFGR_PPRE2 BITS(13, 3)
#define RCC_AHB1RSTR REGISTER(0x40023810)
#define RCC_AHB2RSTR REGISTER(0x40023814)
#define RCC_APB1RSTR REGISTER(0x40023820)
#define RCC_APB2RSTR REGISTER(0x40023824)
#define RCC_AHB1ENR REGISTER(0x40023830)
#define RCC_APB1ENR REGISTER(0x40023840)
#define RCC_APB1ENR_TIM2EN BITS(0, 1)
#define RCC_APB1ENR_TIM5EN BITS(3, 1)
#define RCC_APB1ENR_USART3EN BITS(18, 1)
#define RCC_APB1ENR_CAN1EN BITS(25, 1)
#define RCC_APB1ENR_PWREN BITS(28, 1)
#define RCC_APB2ENR REGISTER(0x40023844)
#define RCC_APB2ENR_USART6EN BITS(5, 1)

#define PWR_CR REGISTER(0x40007000)
#define PWR_CR_PVDE BITS(4, 1)
#define PWR_CR_PLS BITS(5, 3)
#define PWR_CSR REGISTER(0x40007004)
#define PWR_CSR_PVDO BITS(2, 1)

// Line 16 is the supply's detector.
#define EXTI_IMR REGISTER(0x40013c00)
#define EXTI_IMR_MR16 BITS(16, 1)
#define EXTI_RTSR REGISTER(0x40013c08)
#define EXTI_RTSR_TR16 BITS(16, 1)
#define EXTI_PR REGISTER(0x40013c14)
#define EXTI_PR_PR16 BITS(16, 1)

#define FLASH_ACR REGISTER(0x40023c00)
#define FLASH_ACR_LATENCY BITS(0, 3)
#define FLASH_ACR_PRFTEN BITS(8, 1)
#define FLASH_ACR_ICEN BITS(9, 1)
#define FLASH_ACR_DCEN BITS(10, 1)
#define FLASH_ACR_DCRST BITS(12, 1)
#define FLASH_KEYR REGISTER(0x40023c04)
#define FLASH_SR REGISTER(0x40023c0c)
#define FLASH_SR_OPERR BITS(1, 1)
#define FLASH_SR_WRPERR BITS(4, 1)
#define FLASH_SR_PGAERR BITS(5, 1)
#define FLASH_SR_PGPERR BITS(6, 1)
#define FLASH_SR_PGSERR BITS(7, 1)
#define FLASH_SR_BSY BITS(16, 1)
#define FLASH_CR REGISTER(0x40023c10)
#define FLASH_CR_PG BITS(0, 1)
#define FLASH_CR_SER BITS(1, 1)
#define FLASH_CR_SNB BITS(3, 4)
#define FLASH_CR_PSIZE BITS(8, 2)
#define FLASH_CR_STRT BITS(16, 1)
#define FLASH_CR_LOCK BITS(31, 1)

#define IWDG_KR REGISTER(0x40003000)
#define IWDG_PR REGISTER(0x40003004)
#define IWDG_RLR REGISTER(0x40003008)
#define IWDG_SR REGISTER(0x4000300c)

// Port 0 is A.
#define GPIO_MODER(port) REGISTER(0x40020000 + 0x400 * (port))
#define GPIO_OSPEEDR(port) REGISTER(0x40020008 + 0x400 * (port))
#define GPIO_PUPDR(port) REGISTER(0x4002000c + 0x400 * (port))
#define GPIO_IDR(port) REGISTER(0x40020010 + 0x400 * (port))
#define GPIO_BSRR(port) REGISTER(0x40020018 + 0x400 * (port))
#define GPIO_AFRL(port) REGISTER(0x40020020 + 0x400 * (port))
#define GPIO_AFRH(port) REGISTER(0x40020024 + 0x400 * (port))

#define TIM2_BASE 0x40000000
#define TIM5_BASE 0x40000c00
#define TIM_CR1(base) REGISTER((base) + 0x00)
#define TIM_CR1_CEN BITS(0, 1)
#define TIM_EGR(base) REGISTER((base) + 0x14)
#define TIM_EGR_UG BITS(0, 1)
#define TIM_CNT(base) REGISTER((base) + 0x24)
#define TIM_PSC(base) REGISTER((base) + 0x28)
#define TIM_ARR(base) REGISTER((base) + 0x2c)

#define USART3_BASE 0x40004800
#define USART6_BASE 0x40011400
#define USART_SR(base) REGISTER((base) + 0x00)
#define USART_SR_ORE BITS(3, 1)
#define USART_SR_RXNE BITS(5, 1)
#define USART_SR_TXE BITS(7, 1)
#define USART_DR(base) REGISTER((base) + 0x04)
#define USART_BRR(base) REGISTER((base) + 0x08)
#define USART_CR1(base) REGISTER((base) + 0x0c)
#define USART_CR1_RE BITS(2, 1)
#define USART_CR1_TE BITS(3, 1)
#define USART_CR1_RXNEIE BITS(5, 1)
#define USART_CR1_TXEIE BITS(7, 1)
#define USART_CR1_UE BITS(13, 1)

#define CAN_MCR REGISTER(0x40006400)
#define CAN_MCR_INRQ BITS(0, 1)
#define CAN_MCR_TXFP BITS(2, 1)
#define CAN_MSR REGISTER(0x40006404)
#define CAN_MSR_INAK BITS(0, 1)
#define CAN_TSR REGISTER(0x40006408)
#define CAN_TSR_RQCP0 BITS(0, 1)
#define CAN_TSR_ABRQ0 BITS(7, 1)
#define CAN_TSR_RQCP1 BITS(8, 1)
#define CAN_TSR_ABRQ1 BITS(15, 1)
#define CAN_TSR_RQCP2 BITS(16, 1)
#define CAN_TSR_ABRQ2 BITS(23, 1)
#define CAN_TSR_TME0 BITS(26, 1)
#define CAN_RF0R REGISTER(0x4000640c)
#define CAN_RF0R_FMP0 BITS(0, 2)
#define CAN_RF0R_FOVR0 BITS(4, 1)
#define CAN_RF0R_RFOM0 BITS(5, 1)
#define CAN_IER REGISTER(0x40006414)
#define CAN_IER_TMEIE BITS(0, 1)
#define CAN_IER_FMPIE0 BITS(1, 1)
#define CAN_ESR REGISTER(0x40006418)
#define CAN_ESR_BOFF BITS(2, 1)
#define CAN_BTR REGISTER(0x4000641c)
#define CAN_BTR_BRP BITS(0, 10)
#define CAN_BTR_TS1 BITS(16, 4)
#define CAN_BTR_TS2 BITS(20, 3)
#define CAN_BTR_SJW BITS(24, 2)
#define CAN_TI0R(mailbox) REGISTER(0x40006580 + 0x10 * (mailbox))
#define CAN_TI0R_TXRQ BITS(0, 1)
#define CAN_TI0R_RTR BITS(1, 1)
#define CAN_TI0R_IDE BITS(2, 1)
#define CAN_TI0R_STID BITS(21, 11)
#define CAN_TDT0R(mailbox) REGISTER(0x40006584 + 0x10 * (mailbox))
#define CAN_TDL0R(mailbox) REGISTER(0x40006588 + 0x10 * (mailbox))
#define CAN_TDH0R(mailbox) REGISTER(0x4000658c + 0x10 * (mailbox))
#define CAN_RI0R REGISTER(0x400065b0)
#define CAN_RDT0R REGISTER(0x400065b4)
#define CAN_RDT0R_DLC BITS(0, 4)
#define CAN_RDL0R REGISTER(0x400065b8)
#define CAN_RDH0R REGISTER(0x400065bc)
#define CAN_FMR REGISTER(0x40006600)
#define CAN_FMR_FINIT BITS(0, 1)
#define CAN_FS1R REGISTER(0x4000660c)
#define CAN_FA1R REGISTER(0x4000661c)
#define CAN_F0R1(bank) REGISTER(0x40006640 + 8 * (bank))
#define CAN_F0R2(bank) REGISTER(0x40006644 + 8 * (bank))

#define IRQ_PVD 1
#define IRQ_CAN1_TX 19
#define IRQ_CAN1_RX0 20
#define IRQ_USART3 39
#define IRQ_USART6 71

// The Cortex-M4's own.
#define CORE_SYST_CSR REGISTER(0xe000e010)
#define CORE_SYST_CSR_RUN 7u // enabled, with its interrupt, on the processor's clock
#define CORE_SYST_RVR REGISTER(0xe000e014)
#define CORE_NVIC_ISER(irq) REGISTER(0xe000e100 + 4 * ((irq) / 32))
#define CORE_NVIC_ICER(word) REGISTER(0xe000e180 + 4 * (word))
#define CORE_NVIC_ICPR(word) REGISTER(0xe000e280 + 4 * (word))
#define CORE_ICSR REGISTER(0xe000ed04)
#define CORE_ICSR_PENDSTCLR BITS(25, 1)
#define CORE_VTOR REGISTER(0xe000ed08)
#define CORE_AIRCR REGISTER(0xe000ed0c)
#define CORE_AIRCR_RESET 0x05fa0004u
#define CORE_CPACR REGISTER(0xe000ed88)
#define CORE_CPACR_FPU BITS(20, 4)

static inline void enable_irq(int irq) {
  CORE_NVIC_ISER(irq) = 1u << (irq % 32);
}

// Returns what `unmask_irqs` needs to put things back.
static inline uint32_t mask_irqs(void) {
  uint32_t before;
  __asm__ volatile("mrs %0, primask\n cpsid i" : "=r"(before)::"memory");
  return before;
}

static inline void unmask_irqs(uint32_t before) {
  __asm__ volatile("msr primask, %0" ::"r"(before) : "memory");
}

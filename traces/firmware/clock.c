/* Tells simavr and vpanel the clock rate, in the section and the form that simavr's AVR_MCU macro
 * uses: a tag, a length and the value. It takes no flash. */
#include <stdint.h>

const struct {
    uint8_t tag, length;
    uint32_t hz;
} simulator_clock __attribute__((section(".mmcu"), used)) = {2, sizeof(uint32_t), F_CPU};

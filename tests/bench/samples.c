/* Writes bytes from standard input as raw samples of a saturated bus: SCK in bit 0, MOSI in bit 1,
 * and CS and RS, both low, in bits 2 and 3.
 *
 *   bench_samples CLOCK_HZ SAMPLE_HZ */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    if (argc != 3)
        return 2;
    uint64_t half_periods_per_second = 2 * strtoull(argv[1], NULL, 10);
    uint64_t sample_hz = strtoull(argv[2], NULL, 10);
    uint64_t phase = 0;
    for (int i = 0; i < 100; i++)
        putchar(1 << 2);
    for (int byte = 0; (byte = getchar()) != EOF;) {
        for (int half = 0; half < 16; half++) {
            for (; phase < sample_hz; phase += half_periods_per_second)
                putchar(half % 2 | (byte >> (7 - half / 2) & 1) << 1);
            phase -= sample_hz;
        }
    }
    for (int i = 0; i < 100; i++)
        putchar(i < 50 ? 0 : 1 << 2);
    return fclose(stdout) != 0;
}

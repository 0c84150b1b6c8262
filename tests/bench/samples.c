/* Writes bytes from standard input as raw samples of a saturated bus: SCK in bit 0, MOSI in bit 1,
 * CS low in bit 2, and RS in bit 3.
 *
 *   bench_samples CLOCK_HZ SAMPLE_HZ RS */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    if (argc != 4)
        return 2;
    uint64_t half_periods_per_second = 2 * strtoull(argv[1], NULL, 10);
    uint64_t sample_hz = strtoull(argv[2], NULL, 10);
    uint64_t phase = 0;
    int rs = argv[3][0] == '1' ? 1 << 3 : 0;
    for (int byte = 0; (byte = getchar()) != EOF;) {
        for (int half = 0; half < 16; half++) {
            for (; phase < sample_hz; phase += half_periods_per_second)
                putchar_unlocked(rs | half % 2 | (byte >> (7 - half / 2) & 1) << 1);
            phase -= sample_hz;
        }
    }
    return fclose(stdout) != 0;
}

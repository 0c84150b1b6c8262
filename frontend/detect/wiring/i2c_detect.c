#include "frontend/detect/wiring/i2c_detect.h"

#include "emu/bus/framing.h"
#include "frontend/detect/wiring/activity.h"

enum {
    ADDRESS_BITS = 7,
    CLOCKS_PER_BYTE = 9,
    GIVE_UP_MARGIN = 32 /* give up at so many more broken transfers than whole ones */
};

/* What has followed a START. */
typedef struct transfer {
    bool is_open;
    size_t clocks, nacks, ones;
    uint8_t address;
} transfer;

typedef struct transfer_counts {
    size_t whole, broken, most_answered;
    uint8_t address, display_address;
} transfer_counts;

/* A line that nobody drives is pulled up. */
static uint32_t high_lanes(const vp_change *change)
{
    return change->levels | change->unknown;
}

static uint32_t moved_lanes(const vp_change *change)
{
    return high_lanes(change) ^ high_lanes(change - 1);
}

static void add_bit(transfer *current, bool bit)
{
    if (++current->clocks <= ADDRESS_BITS)
        current->address = (uint8_t)(current->address * 2 + bit);
    current->nacks += bit && current->clocks % CLOCKS_PER_BYTE == 0;
    current->ones += bit;
}

/* In SPI mode 3, CS too falls and rises while the clock is high, but it spells nothing but zeros. A
 * general call has address 0 too, and counts neither way. */
static void count_transfer(transfer_counts *seen, const transfer *ended, bool is_whole)
{
    size_t answered = ended->clocks / CLOCKS_PER_BYTE - ended->nacks;
    if (is_whole && ended->address == 0 && ended->ones)
        return;
    /* A NACK ends a transfer, unless no device is there and the master ignores that. */
    if (!is_whole || ended->address == 0 || (ended->nacks > 1 && answered)) {
        seen->broken++;
        return;
    }
    if (vp_is_oled_address(ended->address) && ended->clocks / CLOCKS_PER_BYTE > 1)
        seen->display_address = ended->address;
    if (seen->whole++ == 0 || answered > seen->most_answered) {
        seen->most_answered = answered;
        seen->address = ended->address;
    }
}

static bool is_bus(vp_changes changes, vp_i2c_bus *bus)
{
    transfer_counts seen = {0};
    transfer current = {0};
    for (size_t i = 1; i < changes.count && seen.broken < seen.whole + GIVE_UP_MARGIN; i++) {
        uint32_t high = high_lanes(&changes.items[i]);
        uint32_t moved = moved_lanes(&changes.items[i]);
        if ((high & moved) >> bus->scl & 1) {
            add_bit(&current, high >> bus->sda & 1);
        } else if ((high >> bus->scl & 1) && (moved >> bus->sda & 1)) {
            /* The clock rises once more for a STOP or a repeated START. */
            if (current.is_open && current.clocks)
                count_transfer(&seen, &current,
                               current.clocks > 1 && current.clocks % CLOCKS_PER_BYTE == 1);
            current = (transfer){.is_open = !(high >> bus->sda & 1)};
        }
    }
    /* A transfer with no STOP counts only if it has many bytes, all acknowledged. */
    if (current.is_open && current.clocks / CLOCKS_PER_BYTE >= 8 && current.ones >= 16 &&
        !current.nacks)
        count_transfer(&seen, &current, true);
    bus->has_display = seen.display_address;
    bus->address = bus->has_display ? seen.display_address : seen.address;
    return seen.whole > seen.broken * 2;
}

uint32_t vp_find_i2c(vp_changes changes, uint32_t lanes, vp_i2c_bus *bus)
{
    uint32_t moving = 0;
    for (size_t i = 1; i < changes.count; i++)
        moving |= moved_lanes(&changes.items[i]);
    uint32_t found = 0;
    for (int scl = 0; scl < VP_LANES; scl++) {
        for (int sda = 0; sda < VP_LANES; sda++) {
            uint32_t pair = 1U << scl | 1U << sda;
            vp_i2c_bus trial = {scl, sda};
            if (scl == sda || (pair & lanes & moving & ~found) != pair || !is_bus(changes, &trial))
                continue;
            if (!found || (trial.has_display && !bus->has_display))
                *bus = trial;
            found |= pair;
        }
    }
    return found;
}

bool vp_runs_without_start(vp_changes changes, int scl, int sda)
{
    size_t clocks = 0;
    size_t data_moves = 0;
    for (size_t i = 1; i < changes.count; i++) {
        uint32_t high = high_lanes(&changes.items[i]);
        uint32_t moved = moved_lanes(&changes.items[i]);
        if (((high & ~moved) >> scl & 1) && ((moved & ~high) >> sda & 1) &&
            !(changes.items[i - 1].unknown & changes.items[i - 1].levels))
            return false;
        clocks += moved >> scl & 1;
        data_moves += moved >> sda & 1;
    }
    return clocks >= VP_FEWEST_CLOCK_EDGES && data_moves > 1;
}

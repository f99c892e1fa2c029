/* Which bits of a register an instruction is after. A load takes all eight, so the code that follows it must tell. */
#include "runner.h"

#include <stdlib.h>

enum { ALL = 0xFF, NO_REGISTER = 32, MOST_STEPS = 64, RET = 0x9508 };
enum { RESULT_REGISTER = 24, X = 26, Y = 28, Z = 30 };

/* What becomes of the byte that one instruction loads. */
typedef struct {
    uint8_t is_known;
    uint8_t bits;
    /* It holds further bits, at the time of the load. */
    uint8_t mask_register;
    /* The other bits are not known to be lost. */
    uint8_t may_keep_rest;
} usage;

/* One way through the code. */
typedef struct {
    avr_flashaddr_t address;
    /* The register that holds the byte, and how far the byte has been turned to the right. */
    unsigned holder, turns;
    /* The bits that are still in it, in their first places. */
    uint8_t remaining;
    /* A bit for each register that has changed since the load. */
    uint32_t changed;
    int is_tested;
} path;

static unsigned destination_of(unsigned opcode) { return opcode >> 4 & 31; }
static unsigned source_of(unsigned opcode) { return (opcode >> 5 & 16) | (opcode & 15); }
static unsigned upper_register_of(unsigned opcode) { return 16 + (opcode >> 4 & 15); }
static unsigned constant_of(unsigned opcode) { return (opcode >> 4 & 0xF0) | (opcode & 15); }
static int offset_of(unsigned field, unsigned sign) { return 2 * ((int)(field & (sign - 1)) - (int)(field & sign)); }

static int is_and(unsigned opcode) { return (opcode & 0xFC00) == 0x2000; }
static int is_andi(unsigned opcode) { return (opcode & 0xF000) == 0x7000; }
static int is_in(unsigned opcode) { return (opcode & 0xF800) == 0xB000; }
static int is_branch(unsigned opcode) { return (opcode & 0xF800) == 0xF000; }
static int is_lds_or_sts(unsigned opcode) { return (opcode & 0xFC0F) == 0x9000; }
static int is_load_or_store(unsigned opcode) { return (opcode & 0xD000) == 0x8000 || (opcode & 0xFC00) == 0x9000; }
static int is_sbi_or_cbi(unsigned opcode) { return (opcode & 0xFD00) == 0x9800; }
static int is_sbic_or_sbis(unsigned opcode) { return (opcode & 0xFD00) == 0x9900; }

static avr_flashaddr_t after(avr_flashaddr_t address) {
    const unsigned opcode = opcode_at(address);
    const int is_jmp_or_call = (opcode & 0xFE0C) == 0x940C;
    return address + (is_lds_or_sts(opcode) || is_jmp_or_call ? 4 : 2);
}

/* Where these bits of the holder were at first. */
static uint8_t first_places(const path *way, unsigned bits) {
    return (uint8_t)(bits << way->turns % 8 | bits >> (8 - way->turns % 8)) & way->remaining;
}

static void use(path *way, unsigned bits, usage *found) {
    found->bits |= first_places(way, bits);
    way->is_tested = 1;
}

static void use_masked(path *way, unsigned mask_register, usage *found) {
    const int is_first = found->mask_register == NO_REGISTER || found->mask_register == mask_register;
    const int is_plain = way->turns == 0 && mask_register != way->holder && !(way->changed >> mask_register & 1);
    if (is_first && is_plain) {
        found->mask_register = (uint8_t)mask_register;
        way->is_tested = 1;
    } else {
        use(way, ALL, found);
    }
}

static void overwrite(path *way, unsigned target) {
    way->changed |= 1u << target;
    if (target == way->holder) way->remaining = 0;
}

/* For an instruction that takes all of a register, and may change it. */
static void compute(path *way, unsigned target, usage *found) {
    if (target == way->holder) use(way, ALL, found);
    overwrite(way, target);
}

/* A byte that has been tested is taken to be left over. */
static void give_up(path *way, usage *found) {
    if (!way->is_tested) use(way, ALL, found);
    found->may_keep_rest = 1;
    way->remaining = 0;
}

static void trace(path way, usage *found, int *steps);

static void branch(path way, avr_flashaddr_t address, usage *found, int *steps) {
    way.address = address;
    trace(way, found, steps);
}

static void trace_pair(path *way, unsigned opcode, usage *found, int *steps) {
    const unsigned target = destination_of(opcode), source = source_of(opcode);
    const int is_mov = (opcode & 0xFC00) == 0x2C00, is_clr = (opcode & 0xFC00) == 0x2400 && source == target;
    if (is_and(opcode)) {
        if (target == way->holder) use_masked(way, source, found);
        if (source == way->holder) use_masked(way, target, found);
        overwrite(way, target);
    } else if (is_mov || is_clr) {
        path copy = *way;
        overwrite(way, target);
        copy.holder = target;
        copy.changed = way->changed;
        if (is_mov && source == way->holder) {
            trace(copy, found, steps);
            way->is_tested = 1;
        }
    } else {
        if (source == way->holder) use(way, ALL, found);
        compute(way, target, found);
    }
    const int is_cpse = (opcode & 0xFC00) == 0x1000;
    if (is_cpse) branch(*way, after(way->address), found, steps);
}

static void trace_constant(path *way, unsigned opcode, usage *found) {
    const int is_ori = (opcode & 0xF000) == 0x6000;
    if (upper_register_of(opcode) == way->holder && (is_andi(opcode) || is_ori)) {
        way->remaining = first_places(way, is_ori ? constant_of(opcode) ^ ALL : constant_of(opcode));
    }
    compute(way, upper_register_of(opcode), found);
}

static void trace_single(path *way, unsigned opcode, usage *found) {
    enum { COM = 0, SWAP = 2, LSR = 6 };
    const unsigned operation = opcode & 15;
    const int is_held = destination_of(opcode) == way->holder;
    if (is_held && (operation == COM || operation == LSR)) {
        /* These set the flags from all of it. */
        found->may_keep_rest = 1;
        if (is_branch(opcode_at(way->address))) use(way, ALL, found);
    }
    if (is_held && operation == SWAP) {
        way->turns += 4;
    } else if (is_held && operation == LSR) {
        const unsigned next = opcode_at(way->address);
        const int ignores_carry = next == opcode || is_andi(next);
        if (!ignores_carry) use(way, 1, found);
        way->remaining = first_places(way, ALL - 1);
        way->turns++;
    } else if (!is_held || operation != COM) {
        compute(way, destination_of(opcode), found);
    }
}

/* The low register of the pair that holds a load's or a store's address. */
static unsigned pointer_of(unsigned opcode) {
    const unsigned form = opcode & 15;
    const int has_displacement = !(opcode & 0x1000);
    if (has_displacement) return form & 8 ? Y : Z;
    if (form == 0 || form == 15) return NO_REGISTER;
    return form >= 12 ? X : form >= 8 ? Y : Z;
}

/* A bit for each register that a load or a store counts up or down. */
static uint32_t stepped_by(unsigned opcode) {
    const int is_stepped = (opcode & 0xFC00) == 0x9000 && opcode & 3 && pointer_of(opcode) != NO_REGISTER;
    return is_stepped ? 3u << pointer_of(opcode) : 0;
}

static void trace_words(path *way, unsigned opcode, usage *found) {
    const int is_movw = opcode >> 8 == 1;
    const unsigned target = is_movw ? 2 * (opcode >> 4 & 15) : 24 + 2 * (opcode >> 4 & 3);
    const unsigned source = is_movw ? 2 * (opcode & 15) : target;
    if (way->holder / 2 == source / 2) give_up(way, found);
    overwrite(way, target);
    overwrite(way, target + 1);
}

static void trace_transfer(path *way, unsigned opcode, usage *found) {
    const int is_store = opcode & 0x0200;
    if (way->holder / 2 == pointer_of(opcode) / 2) use(way, ALL, found);
    way->changed |= stepped_by(opcode);
    if (is_store) {
        compute(way, destination_of(opcode), found);
    } else {
        overwrite(way, destination_of(opcode));
    }
}

/* Follows every way until the byte is gone. */
static void trace(path way, usage *found, int *steps) {
    while (way.remaining & ~found->bits) {
        const unsigned opcode = opcode_at(way.address);
        way.address = after(way.address);
        if (++*steps > MOST_STEPS) {
            give_up(&way, found);
        } else if (opcode >= 0x0400 && opcode < 0x3000) {
            trace_pair(&way, opcode, found, steps);
        } else if (opcode >= 0x3000 && opcode < 0x8000) {
            trace_constant(&way, opcode, found);
        } else if ((opcode & 0xFE08) == 0x9400) {
            trace_single(&way, opcode, found);
        } else if (opcode >> 8 == 1 || (opcode & 0xFE00) == 0x9600) { /* MOVW, ADIW, SBIW */
            trace_words(&way, opcode, found);
        } else if (is_load_or_store(opcode)) {
            trace_transfer(&way, opcode, found);
        } else if (is_in(opcode)) {
            overwrite(&way, destination_of(opcode));
        } else if ((opcode & 0xF800) == 0xB800) { /* OUT */
            compute(&way, destination_of(opcode), found);
        } else if ((opcode & 0xF000) == 0xE000) { /* LDI */
            overwrite(&way, upper_register_of(opcode));
        } else if ((opcode & 0xF000) == 0xC000) { /* RJMP */
            way.address += offset_of(opcode, 0x800);
        } else if (is_branch(opcode)) {
            branch(way, way.address + offset_of(opcode >> 3, 0x40), found, steps);
        } else if ((opcode & 0xFE00) == 0xF800) { /* BLD */
            compute(&way, destination_of(opcode), found);
        } else if (opcode >= 0xFA00) { /* BST, SBRC, SBRS */
            if (destination_of(opcode) == way.holder) use(&way, 1 << (opcode & 7), found);
            if (opcode >= 0xFC00) branch(way, after(way.address), found, steps);
        } else if (is_sbic_or_sbis(opcode)) {
            branch(way, after(way.address), found, steps);
        } else if (opcode == RET && way.holder == RESULT_REGISTER) {
            compute(&way, way.holder, found);
        } else if (!is_sbi_or_cbi(opcode)) {
            give_up(&way, found);
        }
    }
}

static usage usage_at(avr_flashaddr_t address) {
    const unsigned opcode = opcode_at(address), holder = destination_of(opcode);
    usage found = {.is_known = 1, .mask_register = NO_REGISTER};
    int steps = 0;
    if (is_sbic_or_sbis(opcode)) {
        found.bits = (uint8_t)(1 << (opcode & 7));
    } else if (is_in(opcode) || is_load_or_store(opcode)) {
        const uint32_t changed = 1u << holder | stepped_by(opcode);
        trace((path){.address = after(address), .holder = holder, .remaining = ALL, .changed = changed}, &found, &steps);
    } else if (!is_sbi_or_cbi(opcode)) {
        found.bits = ALL;
    }
    return found;
}

read_bits bits_of_read(void) {
    static usage *usages;
    if (!usages && !(usages = calloc(avr->flashend / 2 + 1, sizeof *usages))) exit(EXIT_FAILURE);
    usage *known = &usages[avr->pc / 2];
    if (!known->is_known) *known = usage_at(avr->pc);
    const uint8_t wanted = known->bits | (known->mask_register == NO_REGISTER ? 0 : avr->data[known->mask_register]);
    return (read_bits){.wanted = wanted, .visible = known->may_keep_rest ? ALL : wanted};
}

uint8_t bits_of_write(void) {
    const unsigned opcode = opcode_at(avr->pc);
    return is_sbi_or_cbi(opcode) ? (uint8_t)(1 << (opcode & 7)) : ALL;
}

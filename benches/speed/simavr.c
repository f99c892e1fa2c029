/* Usage: simavr FIRMWARE SECONDS. Runs it on an Uno's processor, with nothing on the pins. */
#include <simavr/sim_avr.h>
#include <simavr/sim_elf.h>
#include <stdlib.h>

int main(int count, char **arguments) {
    static elf_firmware_t firmware;
    if (count != 3 || elf_read_firmware(arguments[1], &firmware) != 0) return EXIT_FAILURE;
    avr_t *avr = avr_make_mcu_by_name("atmega328p");
    avr_init(avr);
    firmware.frequency = 16000000;
    avr_load_firmware(avr, &firmware);
    const avr_cycle_count_t end = (avr_cycle_count_t)atoi(arguments[2]) * firmware.frequency;
    while (avr->cycle < end) avr_run(avr);
}

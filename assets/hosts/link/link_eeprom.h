/* The part of link.c that has vpanel keep the EEPROM. A copy shows what has changed, however the program wrote it. */

static struct {
    const unsigned char *cells;
    size_t size;
    unsigned char told[VPANEL_EEPROM_BYTES];
} eeprom;

static void report_stores_of(const unsigned char *cells, size_t size) {
    if (size == 0 || memcmp(cells, eeprom.told, size) == 0) return;
    for (size_t address = 0; address < size; address++) {
        if (cells[address] == eeprom.told[address]) continue;
        eeprom.told[address] = cells[address];
        request("store ", "", "");
        append_number(address);
        append(" ");
        append_number(cells[address]);
        append("\n");
    }
}

static void report_stores(void) { report_stores_of(eeprom.cells, eeprom.size); }

int vpanel_recall(unsigned char *cells, unsigned size) {
    static char answer[2 * VPANEL_EEPROM_BYTES + 2];
    unsigned byte;
    lock();
    ask("recall", "", answer, sizeof answer);
    memset(eeprom.told, 0xFF, sizeof eeprom.told);
    for (unsigned address = 0; address < size && answer[2 * address]; address++) {
        if (sscanf(answer + 2 * address, "%2x", &byte) == 1) cells[address] = eeprom.told[address] = (unsigned char)byte;
    }
    unlock();
    return answer[0] != 0;
}

void vpanel_store(const unsigned char *cells, unsigned size) {
    lock();
    report_stores_of(cells, size < sizeof eeprom.told ? size : sizeof eeprom.told);
    unlock();
}

void vpanel_keep_storing(const unsigned char *cells, unsigned size) {
    eeprom.cells = cells;
    eeprom.size = size < sizeof eeprom.told ? size : sizeof eeprom.told;
}

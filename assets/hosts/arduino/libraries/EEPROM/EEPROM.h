/* EEPROM, in an AVR's style and in that of boards that keep it in flash. */
#ifndef EEPROM_h
#define EEPROM_h

#include <Arduino.h>

#if defined(VPANEL_ESP) || defined(ARDUINO_ARCH_RP2040)
#define VPANEL_EEPROM_IN_FLASH 1
#elif !defined(E2END)
#define E2END 1023
#endif

class EEPROMClass {
  public:
    uint8_t read(int address) { return (*this)[address]; }
    void write(int address, uint8_t value) {
        (*this)[address] = value;
#ifdef VPANEL_UNO
        /* An AVR writes in the background, and the next access waits. */
        ready_at = vpanel_clock() + 3400000;
#endif
    }
    void update(int address, uint8_t value) {
        if (read(address) != value) write(address, value);
    }

    template <class T> T &get(int address, T &value) {
        return note_width<T>(), readBytes(address, &value, sizeof value), value;
    }
    template <class T> const T &put(int address, const T &value) {
        return note_width<T>(), writeBytes(address, &value, sizeof value), value;
    }

    uint8_t &operator[](int address) {
        if (ready_at > vpanel_clock()) vpanel_wait_ns(ready_at - vpanel_clock());
#ifdef VPANEL_EEPROM_IN_FLASH
        static uint8_t outside;
        if (address >= 0 && address < length()) return getDataPtr()[address];
        VPANEL_NOTE_ONCE("EEPROM address %d is outside the %d bytes given to EEPROM.begin()", address, length());
        return outside = 0;
#else
        if (address < 0 || address >= length()) {
            VPANEL_NOTE_ONCE("EEPROM address %d wraps round, as in an Uno's %d bytes", address, length());
        }
        return getDataPtr()[static_cast<unsigned>(address) % length()];
#endif
    }

    uint16_t length() { return size; }
    uint8_t *begin() { return getDataPtr(); }
#ifdef VPANEL_EEPROM_IN_FLASH
    bool end() { return commit(); }
#else
    uint8_t *end() { return getDataPtr() + length(); }
#endif
    bool begin(size_t wanted) { return size = static_cast<uint16_t>(constrain(wanted, 1, sizeof cells)), wanted > 0; }
    bool commit() { return vpanel_store(getDataPtr(), size), size > 0; }

    uint8_t *getDataPtr() {
        if (is_recalled) return cells;
        is_recalled = true;
        memset(cells, 0xFF, sizeof cells);
        if (!vpanel_recall(cells, sizeof cells)) vpanel_note("the EEPROM is erased: every byte is 255");
#ifndef VPANEL_EEPROM_IN_FLASH
        vpanel_keep_storing(cells, sizeof cells);
#endif
        return cells;
    }
    const uint8_t *getConstDataPtr() { return getDataPtr(); }

    size_t readBytes(int address, const volatile void *buffer, size_t count) {
        uint8_t *bytes = static_cast<uint8_t *>(const_cast<void *>(buffer));
        for (size_t at = 0; at < count; at++) bytes[at] = read(address++);
        return count;
    }
    size_t writeBytes(int address, const volatile void *buffer, size_t count) {
        for (size_t at = 0; at < count; at++) update(address++, static_cast<const volatile uint8_t *>(buffer)[at]);
        return count;
    }
    String readString(int address) {
        String text;
        while (address < length() && read(address)) text += static_cast<char>(read(address++));
        return text;
    }
    size_t writeString(int address, const String &text) {
        return writeBytes(address, text.c_str(), text.length() + 1) - 1;
    }

#define VPANEL_TYPED(Name, Type)    \
    Type read##Name(int address) {  \
        Type value;                 \
        return get(address, value); \
    }                               \
    size_t write##Name(int address, Type value) { return put(address, value), sizeof value; }
    VPANEL_TYPED(Bool, bool)
    VPANEL_TYPED(Byte, uint8_t)
    VPANEL_TYPED(Char, int8_t)
    VPANEL_TYPED(UChar, uint8_t)
    VPANEL_TYPED(Short, int16_t)
    VPANEL_TYPED(UShort, uint16_t)
    VPANEL_TYPED(Int, int32_t)
    VPANEL_TYPED(UInt, uint32_t)
    VPANEL_TYPED(Long, int32_t)
    VPANEL_TYPED(ULong, uint32_t)
    VPANEL_TYPED(Float, float)
    VPANEL_TYPED(Double, double)
#undef VPANEL_TYPED

  private:
    template <class T> static void note_width() {
#ifdef VPANEL_UNO
        using Plain = std::remove_cv_t<T>;
        if (std::is_same<Plain, int>::value || std::is_same<Plain, unsigned>::value) {
            VPANEL_NOTE_ONCE("an int takes 4 bytes of EEPROM here, and 2 with "
                             VPANEL_HOST_SETTING("board to uno") ": values may overlap");
        }
#endif
    }

    uint8_t cells[VPANEL_EEPROM_BYTES] = {};
    bool is_recalled = false;
    vpanel_ns ready_at = 0;
#ifdef VPANEL_EEPROM_IN_FLASH
    uint16_t size = 0;
#else
    uint16_t size = VPANEL_MIN(E2END + 1, sizeof cells);
#endif
};

inline EEPROMClass EEPROM;

#endif

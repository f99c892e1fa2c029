/* The serial ports. */

namespace vpanel_core {

static const int SEND_BUFFER_BYTES = 64;
static bool has_serial_begun;

static void note_spare_port() {
    VPANEL_NOTE_ONCE("only `Serial` is connected: the other serial ports show nothing and receive nothing");
}

}  // namespace vpanel_core

VPANEL_REPLACEABLE_DATA HardwareSerial Serial;
#ifndef VPANEL_TAKEN_Serial1
VPANEL_REPLACEABLE_DATA HardwareSerial Serial1(1);
#endif
#ifndef VPANEL_TAKEN_Serial2
VPANEL_REPLACEABLE_DATA HardwareSerial Serial2(2);
#endif
#ifndef VPANEL_TAKEN_Serial3
VPANEL_REPLACEABLE_DATA HardwareSerial Serial3(3);
#endif
#ifndef VPANEL_TAKEN_SerialUSB
VPANEL_REPLACEABLE_DATA HardwareSerial &SerialUSB = Serial;
#endif

void HardwareSerial::start(unsigned long rate) {
    baud = rate ? rate : baud;
    vpanel_core::has_serial_begun |= port == 0;
    arrives_at = VPANEL_MAX(arrives_at, vpanel_clock());
}

void HardwareSerial::end() {
    flush();
    waiting = 0;
}

size_t HardwareSerial::write(uint8_t character) {
    vpanel_spend_call(1);
    const vpanel_ns buffer_ns = vpanel_core::SEND_BUFFER_BYTES * byte_ns();
    all_sent_at = VPANEL_MAX(all_sent_at, vpanel_clock()) + byte_ns();
    if (all_sent_at > vpanel_clock() + buffer_ns) vpanel_wait_ns(all_sent_at - vpanel_clock() - buffer_ns);
    if (port == 0) {
        if (!vpanel_core::has_serial_begun) VPANEL_NOTE_ONCE("`Serial` prints before `Serial.begin`; a board would send nothing");
        vpanel_print(static_cast<char>(character));
    } else {
        vpanel_core::note_spare_port();
    }
    return 1;
}

int HardwareSerial::availableForWrite() {
    vpanel_poll();
    const int queued = all_sent_at > vpanel_clock() ? static_cast<int>((all_sent_at - vpanel_clock()) / byte_ns()) : 0;
    return VPANEL_MAX(vpanel_core::SEND_BUFFER_BYTES - 1 - queued, 0);
}

void HardwareSerial::flush() {
    if (all_sent_at > vpanel_clock()) vpanel_sleep_ns(all_sent_at - vpanel_clock());
}

/* Takes in what has arrived since the last look. Nothing was read meanwhile, so the same bytes overflow. */
void HardwareSerial::receive() {
    for (;; arriving = -1) {
        if (arriving < 0) {
            vpanel_ns sent_at;
            if ((arriving = vpanel_receive(&sent_at)) < 0) return;
            arrives_at = VPANEL_MAX(arrives_at, sent_at) + byte_ns();
        }
        if (arrives_at > vpanel_clock()) return;
        if (waiting < capacity) {
            received[(oldest + waiting++) % sizeof received] = static_cast<uint8_t>(arriving);
        } else {
            VPANEL_NOTE_ONCE("serial input was lost, as on a board: %u bytes were waiting to be read", unsigned(waiting));
        }
    }
}

int HardwareSerial::available() {
    vpanel_poll();
    if (port == 0) {
        receive();
    } else {
        vpanel_core::note_spare_port();
    }
    return static_cast<int>(waiting);
}

int HardwareSerial::read() {
    const int next = HardwareSerial::peek();
    if (next >= 0) {
        oldest = (oldest + 1) % sizeof received;
        waiting--;
    }
    return next;
}

size_t HardwareSerial::read(void *buffer, size_t room) {
    const size_t ready = static_cast<size_t>(available());
    return readBytes(buffer, VPANEL_MIN(room, ready));
}

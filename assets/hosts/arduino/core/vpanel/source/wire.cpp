/* The I2C buses. Their calls take time, since sketches retry until a device answers. */

VPANEL_REPLACEABLE_DATA TwoWire Wire;
#ifndef VPANEL_TAKEN_Wire1
VPANEL_REPLACEABLE_DATA TwoWire Wire1;
#endif

void TwoWire::go_unanswered() {
    VPANEL_NOTE_ONCE("no I2C device answers, so what the sketch reads from a clock or a sensor there is not real");
    vpanel_poll();
}

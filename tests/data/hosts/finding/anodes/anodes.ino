// Common anodes, with the pins in no order. The points are not wired, and pin 13 has another job.
const uint8_t DIGITS[] = {12, 9, 8, 6}, SEGMENTS[] = {11, 7, 4, 2, A0, 10, 5};
const uint8_t SHOWN[] = {0x5B, 0x3F, 0x5B, 0x07};

void setup() {
  pinMode(13, OUTPUT);
  for (uint8_t pin : DIGITS) pinMode(pin, OUTPUT);
  for (uint8_t pin : SEGMENTS) pinMode(pin, OUTPUT);
}

void loop() {
  for (int digit = 0; digit < 4; digit++) {
    for (int segment = 0; segment < 7; segment++) digitalWrite(SEGMENTS[segment], !bitRead(SHOWN[digit], segment));
    digitalWrite(DIGITS[digit], HIGH);
    delay(3);
    digitalWrite(DIGITS[digit], LOW);
  }
}

// Common anodes with their resistors on the digits' pins, so it is the segments that take turns.
const uint8_t SHOWN[] = {0xF7, 0x80, 0x7C, 0xB9};

void setup() {
  for (int pin = 2; pin <= 13; pin++) {
    pinMode(pin, OUTPUT);
    digitalWrite(pin, pin >= 6);
  }
}

void loop() {
  for (int segment = 0; segment < 8; segment++) {
    for (int digit = 0; digit < 4; digit++) digitalWrite(2 + digit, bitRead(SHOWN[digit], segment));
    digitalWrite(6 + segment, LOW);
    delay(2);
    digitalWrite(6 + segment, HIGH);
  }
}

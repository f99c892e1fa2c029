// Sends one byte, once.
void setup() {
  for (int pin = 8; pin <= 13; pin++) pinMode(pin, OUTPUT);
  digitalWrite(13, HIGH);
  shiftOut(11, 12, MSBFIRST, 0x4D);
  digitalWrite(8, HIGH);
}

void loop() {}

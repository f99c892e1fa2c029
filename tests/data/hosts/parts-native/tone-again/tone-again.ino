// Asks for its note on every round, as a piano sketch does while a key is held.
void setup() {}

void loop() {
  tone(8, millis() < 200 ? 262 : 440);
  delay(1);
}

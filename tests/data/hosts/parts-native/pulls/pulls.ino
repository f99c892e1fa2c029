// One key closes to ground and one to the supply. Neither has a resistor on the board.
#ifndef LOW_PIN
#define LOW_PIN 4
#endif
void setup() {
  Serial.begin(115200);
#ifdef BY_WRITING
  digitalWrite(LOW_PIN, HIGH);
#else
  pinMode(LOW_PIN, INPUT_PULLUP);
#endif
  pinMode(5, INPUT_PULLDOWN);
}
void loop() {
  Serial.print("levels ");
  Serial.print(digitalRead(LOW_PIN));
  Serial.println(digitalRead(5));
  delay(20);
}

#ifndef BEEP
#define BEEP 9
#endif
void setup() {
#ifdef HERTZ
  analogWriteFreq(HERTZ);
#endif
  analogWrite(BEEP, 128);
  analogWrite(10, 51);
  delay(300);
  digitalWrite(BEEP, LOW);
}
void loop() {}

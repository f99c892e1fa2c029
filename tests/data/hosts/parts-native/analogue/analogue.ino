void say(long value) {
  Serial.print(" ");
  Serial.print(value);
}
void setup() {
  Serial.begin(115200);
  delay(5);
  Serial.print("read");
  say(analogRead(A0));
#ifdef ESP32
  say(analogReadMilliVolts(A0));
  analogReadResolution(9);
  say(analogRead(A0));
#else
  say(analogRead(0));
#endif
#ifndef ESP8266
  say(analogRead(A3));
#endif
  Serial.println();
}
void loop() {}

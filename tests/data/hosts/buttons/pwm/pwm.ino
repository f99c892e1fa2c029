void setup() {
  analogWrite(5, 128);
}

void loop() {}

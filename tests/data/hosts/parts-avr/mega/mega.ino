volatile int edges;
ISR(PCINT2_vect) { edges++; }

void setup() {
  Serial.begin(115200);
  PCMSK2 = 1;
  PCICR = 1 << PCIE2;
  delay(10);
  Serial.println(analogRead(A15));
  Serial.println(edges);
}

void loop() {}

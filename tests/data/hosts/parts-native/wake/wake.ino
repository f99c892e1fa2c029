// A closed key carries the sketch's own edge to the pin that has the interrupt.
volatile int falls;
void fall() { falls++; }
void setup() {
  Serial.begin(115200);
  pinMode(2, INPUT_PULLUP);
  digitalWrite(6, HIGH);
  pinMode(6, OUTPUT);
  attachInterrupt(digitalPinToInterrupt(2), fall, FALLING);
  for (int round = 0; round < 10; round++) {
    delay(10);
    digitalWrite(6, LOW);
    digitalWrite(6, HIGH);
  }
  Serial.print("falls ");
  Serial.println(falls);
}
void loop() {}

void setup() {
  Serial.begin(115200);
  Serial.println(analogRead(A0));
  Serial.println(analogRead(A1));
  Serial.println(analogRead(A6));
  analogReference(INTERNAL);
  Serial.println(analogRead(A0));
}

void loop() {}

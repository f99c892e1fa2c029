void setup() {
  ledcSetup(0, 5000, 10);
  ledcAttachPin(25, 0);
  ledcWrite(0, 256);
  ledcAttach(26, 2000, 8);
  ledcWriteTone(26, 660);
  delay(200);
  ledcWriteNote(26, NOTE_A, 4);
}
void loop() {}

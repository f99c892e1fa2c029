// Reads a pin through a pointer, as the Encoder library does.
volatile uint32_t *inputs;
void setup() {
  Serial.begin(115200);
  pinMode(33, INPUT_PULLUP);
  inputs = portInputRegister(digitalPinToPort(33));
}
void loop() {
  Serial.println(*inputs & digitalPinToBitMask(33) ? "up" : "down");
  delay(20);
}

// Counts each step of the Gray code, so a bounce cancels out only if none of its edges is lost.
volatile int steps, edges;
uint8_t phase;

void moved() {
  const uint8_t pins = PIND;
  const uint8_t a = !(pins & 4), b = !(pins & 8), now = b << 1 | (a ^ b), turn = (now - phase) & 3;
  steps += (turn == 1) - (turn == 3);
  edges++;
  phase = now;
}

void setup() {
  Serial.begin(115200);
  attachInterrupt(0, moved, CHANGE);
  attachInterrupt(1, moved, CHANGE);
  delay(700);
  Serial.print(steps);
  Serial.println(edges > 28 ? " with bounces" : " without bounces");
}

void loop() {}

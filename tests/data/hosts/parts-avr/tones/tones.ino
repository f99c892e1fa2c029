void setup() { tone(8, 1000); }

void loop() {}

// Counts presses, with no delay between its reads.
const int BUTTON = 2;
unsigned presses;
int level_before = HIGH;

void setup() {
  Serial.begin(115200);
  pinMode(BUTTON, INPUT_PULLUP);
}

void loop() {
  const int level = digitalRead(BUTTON);
  if (level < level_before) Serial.println(++presses);
  level_before = level;
}

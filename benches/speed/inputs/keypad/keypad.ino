// Scans a column of keys and lights a digit in each step, with no delay. It shows the numbers of the last four keys.
const uint8_t FIGURES[] = {0x3F, 0x06, 0x5B, 0x4F, 0x66, 0x6D, 0x7D, 0x07, 0x7F, 0x6F};
const uint8_t ROWS[] = {2, 3, 4, 5}, COLUMNS[] = {6, 7, 8, 9};
const uint8_t SEGMENTS[] = {10, 11, 12, 13, A0, A1, A2}, CATHODES[] = {A3, A4, A5, 0};
uint8_t shown[] = {1, 2, 3, 4};
bool was_down[16];

void setup() {
  for (uint8_t pin : ROWS) pinMode(pin, INPUT_PULLUP);
  for (uint8_t pin : SEGMENTS) pinMode(pin, OUTPUT);
  for (uint8_t pin : CATHODES) {
    digitalWrite(pin, HIGH);
    pinMode(pin, OUTPUT);
  }
}

void scan(uint8_t column) {
  pinMode(COLUMNS[column], OUTPUT);
  for (uint8_t row = 0; row < 4; row++) {
    const uint8_t key = 4 * row + column;
    const bool is_down = digitalRead(ROWS[row]) == LOW;
    if (is_down && !was_down[key]) {
      memmove(shown, shown + 1, 3);
      shown[3] = key % 10;
    }
    was_down[key] = is_down;
  }
  pinMode(COLUMNS[column], INPUT);
}

void loop() {
  for (uint8_t step = 0; step < 4; step++) {
    for (uint8_t segment = 0; segment < 7; segment++) digitalWrite(SEGMENTS[segment], FIGURES[shown[step]] >> segment & 1);
    digitalWrite(CATHODES[step], LOW);
    scan(step);
    digitalWrite(CATHODES[step], HIGH);
  }
}

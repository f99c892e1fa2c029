// Scans a keypad whose columns all start low, and shows each key's number on a TM1637.
const uint8_t ROWS[] = {9, 8, 7, 6}, COLUMNS[] = {5, 4, 3, 2}, CLK = 10, DIO = 11;
const uint8_t FIGURES[] = {0x3F, 0x06, 0x5B, 0x4F, 0x66, 0x6D, 0x7D, 0x07, 0x7F, 0x6F};

void put(uint8_t pin, bool is_high) {
  pinMode(pin, is_high ? INPUT : OUTPUT);
  delayMicroseconds(5);
}

void send(const uint8_t *bytes, int count) {
  put(DIO, LOW);
  for (int bit = 0; bit < 9 * count; bit++) {
    put(CLK, LOW);
    put(DIO, bit % 9 == 8 || bitRead(bytes[bit / 9], bit % 9));
    put(CLK, HIGH);
  }
  put(CLK, LOW);
  put(DIO, LOW);
  put(CLK, HIGH);
  put(DIO, HIGH);
}

void show(int number) {
  const uint8_t frames[] = {0x40, 0xC0, 0, 0, FIGURES[number / 10], FIGURES[number % 10], 0x8F};
  send(frames, 1);
  send(frames + 1, 5);
  send(frames + 6, 1);
}

void setup() {
  for (uint8_t pin : ROWS) pinMode(pin, INPUT_PULLUP);
  for (uint8_t pin : COLUMNS) pinMode(pin, OUTPUT);
  show(99);
}

void loop() {
  for (int column = 0; column < 4; column++) {
    digitalWrite(COLUMNS[column], LOW);
    for (int row = 0; row < 4; row++) {
      if (!digitalRead(ROWS[row])) show(4 * row + column);
    }
    digitalWrite(COLUMNS[column], HIGH);
  }
  delay(10);
}

volatile unsigned long changed_at[2];
volatile int changes, falls, lows;

void change() { changed_at[changes++ % 2] = micros(); }
void fall() { falls++; }
void low() { lows++; }
void until(unsigned long us) { delayMicroseconds(us - micros()); }

void say(const char *name, long value) {
  Serial.print(name);
  Serial.println(value);
}

void setup() {
  Serial.begin(1000000);
  attachInterrupt(digitalPinToInterrupt(2), change, CHANGE);
  until(15000);
  say("fell at ", changed_at[0]);
  say("rose at ", changed_at[1]);

  attachInterrupt(digitalPinToInterrupt(2), fall, FALLING);
  noInterrupts();
  until(25000);
  const int while_off = falls;
  interrupts();
  say("while off ", while_off);
  say("afterwards ", falls);

  attachInterrupt(digitalPinToInterrupt(3), low, LOW);
  until(35000);
  const int while_low = lows;
  until(38000);
  say("while low ", while_low);
  say("once high ", lows - while_low);

  say("pulse ", pulseIn(2, LOW));
}
void loop() {}

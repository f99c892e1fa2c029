// The front panel of an oven: a thermostat with a timer. See README.md.

#include <EEPROM.h>

#include "board.h"
#include "config.h"
#include "keys.h"

enum Mode : uint8_t { IDLE, EDIT_TEMP, EDIT_TIME, MENU, BAKING, DONE };
enum MenuItem : uint8_t { MENU_BEEP, MENU_UNIT, MENU_BRIGHTNESS, MENU_ITEMS };
enum { MAGIC = 0xA7, MIN_C = 50, MAX_C = 280, STEP_C = 5, HYSTERESIS_C = 3, CUT_OUT_C = 295 };
enum { CLICK_MS = 30, BLINK_MS = 500, EDIT_TIMEOUT_MS = 10000 };

struct Settings {
  uint8_t magic, beep, fahrenheit, brightness;
  int16_t targetC;
};

static Settings settings;
static Mode mode = IDLE;
static uint8_t menuItem, minutes = 10;
static uint16_t secondsLeft;
static int16_t ovenC;
static bool locked, lampOn, heating, beeping;
static uint16_t beepMs;
static uint32_t beepAt, touchedAt, tickedAt, measuredAt;

static void beep(uint16_t ms) {
  if (!settings.beep) return;
  boardBeep(true);
#if BUG == 2
  delay(ms + 220);
  boardBeep(false);
#else
  beeping = true;
  beepAt = millis();
  beepMs = ms;
#endif
}

static void loadSettings() {
  EEPROM.get(0, settings);
  if (settings.magic != MAGIC) settings = {MAGIC, 1, 0, 5, 180};
}

static void finishEditing() {
  EEPROM.put(0, settings);
  mode = IDLE;
}

static void adjust(int8_t by) {
  if (mode == EDIT_TEMP) settings.targetC = constrain(settings.targetC + by * STEP_C, (int)MIN_C, (int)MAX_C);
  if (mode == EDIT_TIME) minutes = constrain(minutes + by, 1, 99);
  if (mode != MENU) return;
  if (menuItem == MENU_BEEP) settings.beep = !settings.beep;
  if (menuItem == MENU_UNIT) settings.fahrenheit = !settings.fahrenheit;
  if (menuItem == MENU_BRIGHTNESS) settings.brightness = constrain(settings.brightness + by, 0, 7);
}

static void nextField() {
  if (mode == IDLE) {
    mode = EDIT_TEMP;
  } else if (mode == EDIT_TEMP) {
    mode = EDIT_TIME;
  } else if (mode == EDIT_TIME || (mode == MENU && ++menuItem == MENU_ITEMS)) {
    finishEditing();
  }
}

static void onKey(Event event) {
  static const char *const KINDS[] = {"", "down", "short", "long", "repeat", "chord"};
  static const char *const KEYS[] = {"SET", "UP", "DOWN", "START", "STOP", "LIGHT"};
  Serial.print(KINDS[event.kind]);
  Serial.print(' ');
  Serial.println(event.kind == EVENT_CHORD ? "SET+STOP" : KEYS[event.key]);
  touchedAt = millis();

  if (event.kind == EVENT_CHORD) {
    locked = !locked;
    beep(200);
  }
  if (locked) return;

  const bool down = event.kind == EVENT_DOWN;
  if (down || event.kind == EVENT_REPEAT) {
    if (event.key == KEY_UP) adjust(1);
    if (event.key == KEY_DOWN) adjust(-1);
  }
  if (down && event.key == KEY_LIGHT) lampOn = !lampOn;
  if (down && event.key == KEY_STOP) finishEditing();
  if (down && event.key == KEY_START && mode != BAKING && mode != MENU) {
    finishEditing();
    mode = BAKING;
    secondsLeft = minutes * 60;
    tickedAt = millis();
  }
  if (event.kind == EVENT_SHORT && event.key == KEY_SET) nextField();
  if (event.kind == EVENT_LONG && event.key == KEY_SET && mode == IDLE) {
    mode = MENU;
    menuItem = 0;
  }
  if (down) beep(CLICK_MS);
}

static uint8_t glyph(char c) {
  static const char CHARACTERS[] = "0123456789bCdEFInoPrtUL-";
  static const uint8_t MASKS[] = {0x3F, 0x06, 0x5B, 0x4F, 0x66, 0x6D, 0x7D, 0x07, 0x7F, 0x6F, 0x7C, 0x39,
                                  0x5E, 0x79, 0x71, 0x30, 0x54, 0x5C, 0x73, 0x50, 0x78, 0x3E, 0x38, 0x40};
  const char *found = c ? strchr(CHARACTERS, c) : nullptr;
  return found ? MASKS[found - CHARACTERS] : 0;
}

static void draw(uint32_t now) {
  char text[24];
  const bool dark = (now - touchedAt) / BLINK_MS % 2;
  const int celsius = mode == EDIT_TEMP || mode == EDIT_TIME ? settings.targetC : ovenC;
  const int degrees = settings.fahrenheit ? celsius * 9 / 5 + 32 : celsius;
  const char unit = settings.fahrenheit ? 'F' : 'C';
  const unsigned seconds = mode == BAKING ? secondsLeft : minutes * 60;
  bool colon = mode != MENU && mode != DONE;

  snprintf(text, sizeof text, "%3d%c%02u%02u", degrees, unit, seconds / 60, seconds % 60);
  if (mode == EDIT_TEMP && dark) memset(text, ' ', 3);
  if (mode == EDIT_TIME && dark) memset(text + 4, ' ', 2);
  if (mode == DONE) strcpy(text + 4, " End");
  if (mode == MENU && menuItem == MENU_BEEP) strcpy(text, settings.beep ? "bEEP  on" : "bEEP oFF");
  if (mode == MENU && menuItem == MENU_UNIT) snprintf(text, sizeof text, "UnIt   %c", unit);
  if (mode == MENU && menuItem == MENU_BRIGHTNESS) snprintf(text, sizeof text, "brI    %d", settings.brightness);
  if (ovenC >= CUT_OUT_C) strcpy(text, "Err    1"), colon = false;

  Screen screen;
  for (uint8_t n = 0; n < 8; n++) screen.digits[n] = glyph(text[n]);
  screen.icons = (mode == BAKING ? ICON_RUN : 0) | (heating ? ICON_HEAT : 0) | (locked ? ICON_LOCK : 0) |
                 (lampOn ? ICON_LIGHT : 0) | (colon ? ICON_COLON : 0);
  screen.brightness = settings.brightness;

  static Screen shown;
  if (memcmp(&screen, &shown, sizeof screen)) boardShow(shown = screen);
}

// The sensor gives 0 to 300 degrees over the converter's range.
static void measure() { ovenC = (analogRead(PIN_SENSOR) * 300L + 511) / 1023; }

static void regulate() {
  if (mode != BAKING || ovenC >= CUT_OUT_C || ovenC >= settings.targetC) {
    heating = false;
  } else if (ovenC <= settings.targetC - HYSTERESIS_C) {
    heating = true;
  }
  digitalWrite(PIN_HEATER, heating);
  digitalWrite(PIN_OVEN_LAMP, lampOn);
}

void setup() {
  Serial.begin(115200);
  pinMode(PIN_HEATER, OUTPUT);
  pinMode(PIN_OVEN_LAMP, OUTPUT);
  loadSettings();
  boardInit();
  measure();
  draw(millis());
  delay(20);  // the key scanner's first scan
  keysInit(millis());
}

void loop() {
  keysPoll(millis(), onKey);
  const uint32_t now = millis();

  if (beeping && now - beepAt >= beepMs) {
    beeping = false;
    boardBeep(false);
  }
  if (now - measuredAt >= 250) {
    measuredAt = now;
    measure();
  }
  if (mode == BAKING && now - tickedAt >= 1000) {
    tickedAt += 1000;
    if (--secondsLeft == 0) {
      mode = DONE;
      beep(1500);
    }
  }
  if (mode >= EDIT_TEMP && mode <= MENU && now - touchedAt >= EDIT_TIMEOUT_MS) finishEditing();

  regulate();
  draw(now);
  delay(1);
}

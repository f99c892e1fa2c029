// Build options and pins.
#pragma once

// 0 is the correct firmware. README.md says what 1 to 8 plant.
#ifndef BUG
#define BUG 0
#endif

enum {
  // The LED board, with a TM1638.
  PIN_STB = 4, PIN_CLK = 6, PIN_DIO = 7, PIN_BEEPER = 9,
  // The LCD board, with an HT1621, which also sounds the beeper.
  PIN_CS = 4, PIN_WR = 6, PIN_DATA = 7,
  // Both.
  PIN_HEATER = 8, PIN_OVEN_LAMP = 13,
};
#define PIN_SENSOR A0
#define LCD_KEY_PINS {2, 3, 5, 10, 11, 12}  // in the order of Key

//! The boards whose names the native core can take on.

use std::collections::HashSet;

use crate::host::program::pins::Naming;

#[derive(PartialEq)]
pub struct Family {
    /// As in "built as an ESP32".
    pub title: &'static str,
    /// As a library's `architectures` has it.
    pub architecture: &'static str,
    /// What the core is told. `--define` with the first chooses the family.
    pub macros: &'static [&'static str],
    /// As PlatformIO's `platform` has it.
    platform: &'static str,
    /// Words that suggest a sketch is for it. One that ends in `*` is the start of a word.
    signs: &'static str,
    pub naming: Naming,
}

/// No board in particular, with an Uno's pin names.
pub static PLAIN: Family =
    Family { title: "", architecture: "avr", macros: &[], platform: "", signs: "", naming: Naming::Arduino };

pub static FAMILIES: [Family; 6] = [
    Family {
        title: "an ESP8266",
        architecture: "esp8266",
        macros: &["ESP8266", "ARDUINO_ARCH_ESP8266"],
        platform: "espressif8266",
        signs: "ESP8266* ARDUINO_ARCH_ESP8266 ESP WiFi os_timer_* Ticker D0 D1 D2 D3 D4 D5 D6 D7 D8",
        naming: Naming::Esp8266,
    },
    Family {
        title: "an ESP32",
        architecture: "esp32",
        macros: &["ESP32", "ARDUINO_ARCH_ESP32"],
        platform: "espressif32",
        signs: "ESP32* ARDUINO_ARCH_ESP32 ESP ESP_* esp_* WiFi GPIO_NUM_* ledc* xTask* vTask* \
            hw_timer_t touchRead VSPI HSPI RTC_DATA_ATTR Preferences log_*",
        naming: Naming::Free,
    },
    Family {
        title: "an STM32",
        architecture: "stm32",
        macros: &["ARDUINO_ARCH_STM32"],
        platform: "ststm32",
        signs: "ARDUINO_ARCH_STM32 STM32* PA0 PA1* PA2 PA3 PA4 PA5 PA6 PA7 PA8 PA9 PB* PC1*",
        naming: Naming::Arduino,
    },
    Family {
        title: "an RP2040",
        architecture: "rp2040",
        macros: &["ARDUINO_ARCH_RP2040"],
        platform: "raspberrypi",
        signs: "ARDUINO_ARCH_RP2040 rp2040 setSCK setTX setSDA",
        naming: Naming::Free,
    },
    Family {
        title: "a SAMD",
        architecture: "samd",
        macros: &["ARDUINO_ARCH_SAMD"],
        platform: "atmelsam",
        signs: "ARDUINO_ARCH_SAMD",
        naming: Naming::Arduino,
    },
    Family {
        title: "an AVR without its registers",
        architecture: "avr",
        macros: &["ARDUINO_ARCH_AVR"],
        platform: "atmelavr",
        signs: "ARDUINO_ARCH_AVR ARDUINO_AVR_*",
        naming: Naming::Arduino,
    },
];

impl Family {
    /// The one that a `-D` flag names.
    pub fn defined_by(flag: &str) -> Option<&'static Family> {
        let name = flag.strip_prefix("-D")?.split('=').next()?;
        FAMILIES.iter().find(|family| family.macros.contains(&name))
    }

    pub fn of_platform(platform: &str) -> Option<&'static Family> {
        FAMILIES.iter().find(|family| platform.contains(family.platform))
    }

    pub fn is_avr(&self) -> bool {
        self.architecture == PLAIN.architecture
    }

    pub fn is_suggested_by(&self, words: &HashSet<String>) -> bool {
        self.signs.split_whitespace().any(|sign| match sign.strip_suffix('*') {
            Some(start) => words.iter().any(|word| word.starts_with(start)),
            None => words.contains(sign),
        })
    }
}

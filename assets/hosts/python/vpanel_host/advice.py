"""Tells a program that cannot be used from one that failed, and gives advice that would work."""

from __future__ import annotations

import os

from . import imports, sources
from .link import setting

# They are part of a board's firmware, or drive hardware by ways that vpanel does not see.
HARDWARE_MODULES = {
    *("bluetooth", "btree", "dht", "ds18x20", "esp", "esp32", "espnow", "microbit", "neopixel", "onewire", "pyb"),
    *("pycom", "rp2", "stm", "ubluetooth", "uctypes", "umqtt", "webrepl"),
    *("alarm", "countio", "displayio", "keypad", "pulseio", "rotaryio", "rp2pio", "rtc", "socketpool", "storage"),
    *("terminalio", "touchio", "usb_cdc", "usb_hid", "wifi"),
    *("Adafruit_BBIO", "Adafruit_DHT", "CHIP_IO", "Jetson", "OPi", "RPIO", "bcm2835", "mraa", "periphery", "pyA20"),
    *("picamera", "picamera2", "rpi_ws281x", "sense_hat", "w1thermsensor"),
}
# Modules whose package on PyPI has another name.
PACKAGES = {
    "PIL": "pillow",
    "bs4": "beautifulsoup4",
    "cv2": "opencv-python",
    "dateutil": "python-dateutil",
    "dotenv": "python-dotenv",
    "mpd": "python-mpd2",
    "paho": "paho-mqtt",
    "serial": "pyserial",
    "yaml": "pyyaml",
}
SETTINGS_FILES = {"config", "credentials", "secret", "settings"}
PYTHON_2_MODULES = {"ConfigParser", "Queue", "StringIO", "Tkinter", "commands", "httplib", "thread", "urllib2"}
PYTHON_2_NAMES = ("basestring", "long", "raw_input", "unichr", "unicode", "xrange")
PYTHON_2_ADVICE = "it seems to be Python 2, and was not translated; that needs lib2to3, or: pip install fissix"


def _advice_for_missing(name: str) -> str:
    top = name.partition(".")[0]
    if top in HARDWARE_MODULES or imports.is_supplied(top):
        return "it needs hardware or a network that vpanel does not emulate; take out its use, or put a stand-in beside the program"
    if top in SETTINGS_FILES:
        return f"the program expects you to write {top}.py beside it"
    if sources.is_micropython():
        return f"put its .py source beside the program, or name its folder with {setting('libraries')}"
    if top.startswith("adafruit_"):
        package = "adafruit-circuitpython-" + top.removeprefix("adafruit_").replace("_", "-")
    elif top == "luma":
        package = "luma.core" if name == top else ".".join(name.split(".")[:2])
    else:
        package = PACKAGES.get(top, top)
    return f"name its folder with {setting('libraries')} or, if it is on PyPI, try: python3 -m pip install {package}"


def _is_python_2(error: Exception) -> bool:
    if isinstance(error, NameError):
        return str(error).startswith(tuple(f"name '{name}'" for name in PYTHON_2_NAMES))
    if isinstance(error, ModuleNotFoundError):
        import traceback

        # Only Python 2 looks for a module beside the one that imports it.
        folders = (os.path.dirname(frame.filename) for frame in traceback.extract_tb(error.__traceback__))
        siblings = (os.path.join(folder, f"{error.name}.py") for folder in folders if sources.is_own(folder + os.sep))
        return error.name in PYTHON_2_MODULES or (any(map(os.path.exists, siblings)) and not sources.is_micropython())
    return False


def why_unusable(error: Exception) -> str | None:
    if isinstance(error, SyntaxError) and error.lineno is None:
        return f"{error.msg}; save the file in the UTF-8 encoding"
    if isinstance(error, SyntaxError):
        place = f"{os.path.basename(error.filename or 'the program')}, line {error.lineno}"
        is_python_2 = "Missing parentheses in call" in error.msg
        return f"{place}: {type(error).__name__}: {PYTHON_2_ADVICE if is_python_2 else error.msg}"
    if _is_python_2(error):
        return f"{error}: {PYTHON_2_ADVICE}"
    if isinstance(error, ModuleNotFoundError):
        return f"there is no module `{error.name}`: {_advice_for_missing(error.name)}" if error.name else str(error)
    if isinstance(error, ImportError) and (error.path or "").startswith(sources.SHIMS):
        return f"{str(error).partition(' (')[0]}: vpanel does not emulate that part of the module"
    return None

import sys

if sys.platform == "pyboard":
    from no_such_driver import level
elif sys.platform in ("esp8266", "esp32"):
    from by_platform_esp import level
else:
    print("unknown board")

print("level", level())

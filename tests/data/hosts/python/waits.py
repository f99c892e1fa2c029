import asyncio
import datetime
import logging
import sched
import select
import signal
import subprocess
import sys
import time


def say(word):
    print(word, round(time.monotonic()))


select.select([], [], [], 10)
say("select")
select.poll().poll(10_000)
say("poll")
agenda = sched.scheduler()
agenda.enter(10, 0, say, ["sched"])
agenda.run()
signal.signal(signal.SIGALRM, lambda *_: say("alarm"))
signal.alarm(10)
signal.pause()
asyncio.run(asyncio.sleep(10))
say("asyncio")
asyncio.run(asyncio.to_thread(time.sleep, 10))
say(
    subprocess.run(
        [sys.executable, "-c", "import time; time.sleep(0.6); print('child')"],
        capture_output=True,
        text=True,
        timeout=30,
        check=True,
    ).stdout.strip()
)
logging.basicConfig(stream=sys.stdout, format="%(asctime)s", datefmt="logged %Y")
logging.getLogger().warning("")
print(repr(datetime.datetime.now(datetime.timezone.utc).date()), datetime.date.today().year, time.asctime()[-4:])

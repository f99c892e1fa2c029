async def _sample():
    pass


Coroutine = type(_sample())


def load(name):
    return __import__(name, None, None, True, 1)

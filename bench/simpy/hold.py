"""The hold model of hold.ts, with a process for each pending event."""

import itertools
import json
import math
import sys
import time

import simpy


def draw_delays():
    word = 1
    for _ in range(65_536):
        word = word * 48_271 % 2_147_483_647
        yield 1 + math.floor(-1_000_000 * math.log(word / 2_147_483_647))


def holder(env, delays):
    while True:
        yield env.timeout(next(delays))


def main(size, holds):
    delays = itertools.cycle(list(draw_delays()))
    started = time.perf_counter()
    env = simpy.Environment()
    for _ in range(size):
        env.process(holder(env, delays))
    # The start of each process is a step too.
    for _ in range(size + holds):
        env.step()
    print(json.dumps({"clock": env.now, "perSecond": holds / (time.perf_counter() - started)}))


main(int(sys.argv[1]), int(sys.argv[2]))

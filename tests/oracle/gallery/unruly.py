"""Programs that misbehave as processes. Most do so only when two men have the same first choice."""

import ctypes
import functools
import os
import subprocess
import sys
import time

from right import queue_of_names


def on_conflict(misbehave):
    @functools.wraps(misbehave)
    def program(men, women):
        if len({row[0] for row in men.values()}) < len(men):
            misbehave()
        return queue_of_names(men, women)

    return program


@on_conflict
def exits():
    sys.exit(0)


@on_conflict
def exits_abruptly():
    os._exit(0)


@on_conflict
def segfaults():
    ctypes.string_at(0)


@on_conflict
def reads_input():
    input("Who wins? ")


@on_conflict
def sleeps():
    time.sleep(1000)


@on_conflict
def floods_its_output():
    while True:
        print("x" * 1000)
        print("y" * 1000, file=sys.stderr)


@on_conflict
def hoards_memory():
    hoard = []
    while True:
        hoard.append(b"x" * 10**7)


@on_conflict
def raises_markup():
    raise RuntimeError("]]></failure>\x00\x1b[2J\ud800\uffff&")


@on_conflict
def leaves_a_daemon_and_hangs():
    daemon = subprocess.Popen(["sleep", "1000"], start_new_session=True)
    with open("pids", "a") as file:
        print(os.getpid(), daemon.pid, file=file)
    time.sleep(1000)


def leaves_a_daemon(men, women):
    daemon = subprocess.Popen(["sleep", "1000"], start_new_session=True)
    with open("pids", "a") as file:
        print(daemon.pid, file=file)
    return queue_of_names(men, women)

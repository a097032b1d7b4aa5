"""A job shop under first come, first served, from the same two tables that Twinyard reads."""

import csv
import json
import sys
from collections import defaultdict
from pathlib import Path

import simpy


def rows_of(path):
    with open(path, newline="") as file:
        yield from csv.DictReader(file)


def job(env, order, routing, leads):
    for machine, seconds in routing:
        with machine.request() as request:
            yield request
            yield env.timeout(seconds)
    leads.append((env.now - float(order["start_date"]), env.now > float(order["stop_date"])))


def source(env, orders, routings, leads):
    for order in orders:
        yield env.timeout(max(0, float(order["start_date"]) - env.now))
        env.process(job(env, order, routings[order["article_number"]], leads))


def main(folder):
    env = simpy.Environment()
    machines = defaultdict(lambda: simpy.Resource(env))
    routings = defaultdict(list)
    for row in rows_of(folder / "operations.csv"):
        step = (machines[row["resource_number"]], float(row["cycle_time"]))
        routings[row["article_number"]].append(step)

    leads = []
    env.process(source(env, rows_of(folder / "orders.csv"), routings, leads))
    env.run()
    kpis = {
        "completedOrders": len(leads),
        "lateOrders": sum(is_late for _, is_late in leads),
        "makespanSeconds": env.now,
        "meanLeadSeconds": sum(lead for lead, _ in leads) / len(leads),
    }
    print(json.dumps(kpis))


main(Path(sys.argv[1]))

"""A factory dispatcher in Python: shortest processing time first, served over gRPC.

    protoc -I PATH/TO/twinyard/proto --python_out=. twinyard/v1/{controller,factory}.proto
    python3 dispatcher.py 50051
    twinyard run factory --set controllers.dispatcher.via=grpc://127.0.0.1:50051

It saves no checkpoints, so a run restores it from its history. It does not recover from faults.
"""
import math
import sys
from concurrent.futures import ThreadPoolExecutor

import grpc
from google.protobuf import json_format
from twinyard.v1 import controller_pb2, factory_pb2

PROTOCOL_VERSION = 1
IMPLEMENTATION = "python-spt"


def priority(order, step, alternative):
    """The rule. The lowest wins, and the earlier row among equals."""
    done = order.progress.items_done if step == order.progress.step else 0
    setup_micros = 0 if done else alternative.setup_micros
    return setup_micros + math.floor((order.quantity - done) * alternative.item_micros + 0.5)


class Stores:
    """Sets components aside for orders, first come first served, and buys more."""

    def __init__(self, setup, command):
        self.command = command
        self.articles = {each.id: each for each in setup.layout.articles}
        self.free = {each.id: each.stock for each in setup.layout.articles}
        self.position = {each.id: each.stock + each.expected for each in setup.layout.articles}
        self.bought = dict.fromkeys(self.articles, 0)
        self.claims = {article: [] for article in self.articles}
        self.purchases = list(setup.purchases)
        self.missing = {}
        self.supplied = []

    def claim(self, order):
        article = self.articles.get(order.article, factory_pb2.Article())
        self.missing[order.id] = len(article.components)
        if not article.components:
            self.supplied.append(order)
        for component in article.components:
            amount = round(order.quantity * component.quantity, 6)
            self.position[component.article] -= amount
            self.claims[component.article].append((order, amount))
            self.receive(component.article, 0)

    def receive(self, article, quantity):
        self.free[article] += quantity
        claims = self.claims[article]
        while claims and claims[0][1] <= round(self.free[article], 6):
            order, amount = claims.pop(0)
            self.free[article] -= amount
            self.missing[order.id] -= 1
            if self.missing[order.id] == 0:
                self.supplied.append(order)

    def replenish(self, now_micros):
        totals = {}
        while self.purchases and self.purchases[0].at_micros <= now_micros:
            purchase = self.purchases.pop(0)
            totals[purchase.article] = purchase.total
        for article in self.articles.values():
            if article.HasField("purchasing"):
                self.buy(article, totals.get(article.id, 0) - self.bought[article.id])
                self.buy(article, article.purchasing.reorder_point - self.position[article.id])

    def buy(self, article, amount):
        amount, lot = round(amount, 6), article.purchasing.lot_size
        if amount > 0:
            quantity = math.ceil(amount / lot - 1e-9) * lot if lot else amount
            self.position[article.id] += quantity
            self.bought[article.id] += quantity
            self.command(buy_material={"article": article.id, "quantity": quantity})


class Dispatcher:
    def __init__(self, setup):
        self.routings = setup.layout.routings
        self.idle = {each.id: list(range(each.machines)) for each in setup.layout.resources}
        self.queues = {resource: {} for resource in self.idle}
        self.off_shift = set()
        self.orders = {}
        self.steps = {}
        self.first_choices = []
        self.stores = Stores(setup, self.command)
        self.timer = None
        self.result = None

    def take_turn(self, turn):
        self.result = controller_pb2.TurnResult()
        for mail in turn.mail:
            if mail.HasField("observation"):
                self.observe(factory_pb2.FactoryObservation.FromString(mail.observation))
            elif not mail.HasField("timer"):
                raise RuntimeError(f"it cannot recover from {mail.WhichOneof('body')} mail")
        self.stores.replenish(turn.now_micros)
        self.wake_for_next_purchase(turn.now_micros)
        while self.stores.supplied:
            order = self.stores.supplied.pop(0)
            self.command(release_order={"order": order.id})
            self.enqueue(order)
        # An alternative takes only what the first choice has left.
        for resource in [*self.first_choices, *self.queues]:
            while self.queues[resource] and self.idle[resource] and resource not in self.off_shift:
                self.start_best(resource)
        self.first_choices.clear()
        return self.result

    def observe(self, observation):
        kind = observation.WhichOneof("observation")
        news = getattr(observation, kind)
        if kind == "order_received":
            order = self.orders[news.order.id] = news.order
            self.steps[order.id] = order.progress.step
            if order.HasField("progress"):
                self.enqueue(order)
            else:
                self.stores.claim(order)
        elif kind == "operation_ended":
            self.idle[news.resource].append(news.machine)
            self.steps[news.order] += 1
            self.enqueue(self.orders[news.order])
        elif kind == "material_received":
            self.stores.receive(news.article, news.quantity)
        elif kind == "shift_changed" and news.on_shift:
            self.off_shift -= set(news.resources)
        elif kind == "shift_changed":
            self.off_shift |= set(news.resources)
        elif kind == "order_cancelled":
            raise RuntimeError("it cannot recover from a cancelled order")

    def wake_for_next_purchase(self, now_micros):
        if self.stores.purchases and self.timer != self.stores.purchases[0].at_micros:
            self.timer = self.stores.purchases[0].at_micros
            self.result.timers.add(serial=self.timer, delay_micros=self.timer - now_micros)

    def enqueue(self, order):
        step, steps = self.steps[order.id], self.routings[order.routing].steps
        if step == len(steps):
            del self.orders[order.id], self.steps[order.id]
            return
        self.first_choices.append(steps[step].alternatives[0].resource)
        for each in steps[step].alternatives:
            self.queues[each.resource][order.id] = (priority(order, step, each), order.row)

    def start_best(self, resource):
        order = min(self.queues[resource], key=self.queues[resource].get)
        for queue in self.queues.values():
            queue.pop(order, None)
        start = {"order": order, "step": self.steps[order], "resource": resource}
        self.command(start_operation={**start, "machine": self.idle[resource].pop(0)})

    def command(self, **command):
        self.result.commands.append(factory_pb2.FactoryCommand(**command).SerializeToString())


class Refusal(Exception):
    pass


def start_dispatcher(start):
    if start.kind != "factory" or start.was_on not in ("", IMPLEMENTATION):
        raise Refusal(f"it cannot be {start.actor}, or not from where another program left it")
    setup = json_format.Parse(start.setup_json, factory_pb2.DispatcherSetup(), True)
    if setup.layout.keep_setup or any(each.machines == 0 for each in setup.layout.resources):
        raise Refusal("it knows no kept setups and no outsourcing")
    dispatcher = Dispatcher(setup)
    for turn in start.history:
        dispatcher.take_turn(turn)
    return dispatcher


def session(requests, _context):
    dispatcher = None
    for request in requests:
        response = controller_pb2.SessionResponse(
            protocol_version=PROTOCOL_VERSION,
            sequence=request.sequence,
            implementation=IMPLEMENTATION,
        )
        try:
            if request.protocol_version != PROTOCOL_VERSION:
                raise Refusal(f"it speaks protocol version {PROTOCOL_VERSION}")
            for start in request.starts:
                dispatcher = start_dispatcher(start)
            response.results.extend([dispatcher.take_turn(turn) for turn in request.turns])
        except Refusal as refusal:
            response.refusal = str(refusal)
        except RuntimeError as error:
            response.error.actor, response.error.message = "dispatcher", str(error)
        yield response


def main():
    method = grpc.stream_stream_rpc_method_handler(
        session,
        request_deserializer=controller_pb2.SessionRequest.FromString,
        response_serializer=controller_pb2.SessionResponse.SerializeToString,
    )
    name = "twinyard.v1.ControllerService"
    service = grpc.method_handlers_generic_handler(name, {"Session": method})
    options = [("grpc.max_receive_message_length", -1), ("grpc.so_reuseport", 0)]
    server = grpc.server(ThreadPoolExecutor(16), [service], options=options)
    port = server.add_insecure_port(f"127.0.0.1:{sys.argv[1] if len(sys.argv) > 1 else 50051}")
    server.start()
    print(f"Serving a dispatcher on grpc://127.0.0.1:{port}", flush=True)
    server.wait_for_termination()


if __name__ == "__main__":
    main()

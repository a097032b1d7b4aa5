"""A factory dispatcher in Python: shortest processing time first, served over gRPC.

    protoc -I PATH/TO/twinyard/proto --python_out=. twinyard/v1/controller.proto twinyard/v1/factory.proto
    python3 dispatcher.py 50051
    twinyard run SCENARIO --set controllers.dispatcher.via=grpc://127.0.0.1:50051

It knows shifts and parallel machines, and uses each step's first-choice resource. It refuses a
factory with a bill of materials. It saves no checkpoints, so a run restores it from its history.
"""
import json
import math
import sys
from concurrent.futures import ThreadPoolExecutor

import grpc
from twinyard.v1 import controller_pb2, factory_pb2

PROTOCOL_VERSION = 1
IMPLEMENTATION = "python-spt"


class Dispatcher:
    def __init__(self, layout):
        self.routings = [routing["steps"] for routing in layout["routings"]]
        self.idle = {each["id"]: list(range(each["machines"])) for each in layout["resources"]}
        self.queues = {resource: [] for resource in self.idle}
        self.off_shift = set()
        self.orders = {}
        self.steps = {}

    def take_turn(self, turn):
        commands = []
        for mail in turn.mail:
            if mail.WhichOneof("body") != "observation":
                raise RuntimeError(f"it cannot recover from {mail.WhichOneof('body')} mail")
            self.observe(factory_pb2.FactoryObservation.FromString(mail.observation), commands)
        for resource, queue in self.queues.items():
            while queue and self.idle[resource] and resource not in self.off_shift:
                commands.append(self.start_shortest(resource, queue))
        return controller_pb2.TurnResult(commands=[each.SerializeToString() for each in commands])

    def observe(self, observation, commands):
        kind = observation.WhichOneof("observation")
        news = getattr(observation, kind)
        if kind == "order_received":
            order = self.orders[news.order.id] = news.order
            self.steps[order.id] = order.progress.step
            if not order.HasField("progress"):
                commands.append(factory_pb2.FactoryCommand(release_order={"order": order.id}))
            self.enqueue(order)
        elif kind == "operation_ended":
            self.idle[news.resource].append(news.machine)
            self.steps[news.order] += 1
            self.enqueue(self.orders[news.order])
        elif kind == "shift_changed" and news.on_shift:
            self.off_shift -= set(news.resources)
        elif kind == "shift_changed":
            self.off_shift |= set(news.resources)

    def enqueue(self, order):
        step, routing = self.steps[order.id], self.routings[order.routing]
        if step == len(routing):
            del self.orders[order.id], self.steps[order.id]
            return
        choice = routing[step]["alternatives"][0]
        done = order.progress.items_done if step == order.progress.step else 0
        setup = 0 if done else choice["setupMicros"]
        micros = setup + math.floor((order.quantity - done) * choice["itemMicros"] + 0.5)
        self.queues[choice["resource"]].append((micros, order.row, order.id))

    def start_shortest(self, resource, queue):
        _, _, order = queue.pop(queue.index(min(queue)))
        machine = self.idle[resource].pop(0)
        start = {"order": order, "step": self.steps[order], "resource": resource, "machine": machine}
        return factory_pb2.FactoryCommand(start_operation=start)


def refusal_of(request):
    if request.protocol_version != PROTOCOL_VERSION:
        return f"it speaks protocol version {PROTOCOL_VERSION}"
    for start in request.starts:
        if start.role != "dispatcher" or start.was_on not in ("", IMPLEMENTATION):
            return f"it cannot be {start.actor}, or not from where another program left it"
        layout = json.loads(start.setup_json)["layout"]
        if layout["articles"] or any(each["machines"] == 0 for each in layout["resources"]):
            return "it knows no bill of materials and no suppliers"
    return ""


def session(requests, _context):
    dispatcher = None
    for request in requests:
        response = controller_pb2.SessionResponse(
            protocol_version=PROTOCOL_VERSION,
            sequence=request.sequence,
            implementation=IMPLEMENTATION,
            refusal=refusal_of(request),
        )
        if not response.refusal:
            try:
                for start in request.starts:
                    dispatcher = Dispatcher(json.loads(start.setup_json)["layout"])
                    for turn in start.history:
                        dispatcher.take_turn(turn)
                response.results.extend([dispatcher.take_turn(turn) for turn in request.turns])
            except RuntimeError as error:
                response.error.actor, response.error.message = "dispatcher", str(error)
        yield response


def main():
    method = grpc.stream_stream_rpc_method_handler(
        session,
        request_deserializer=controller_pb2.SessionRequest.FromString,
        response_serializer=controller_pb2.SessionResponse.SerializeToString,
    )
    service = grpc.method_handlers_generic_handler("twinyard.v1.ControllerService", {"Session": method})
    server = grpc.server(ThreadPoolExecutor(16), [service], options=[("grpc.max_receive_message_length", -1)])
    port = server.add_insecure_port(f"127.0.0.1:{sys.argv[1] if len(sys.argv) > 1 else 50051}")
    server.start()
    print(f"Serving a dispatcher on grpc://127.0.0.1:{port}", flush=True)
    server.wait_for_termination()


if __name__ == "__main__":
    main()

/** The smallest plant that exercises the runtime: ovens that bake until enough is done. */
import protobuf from 'protobufjs';
import { createMachine } from 'xstate';
import { defineController } from '../../controllers/index.ts';
import { definePlant, refuse } from '../../plant/index.ts';
import { protocolOf } from '../../services/codec/protocol.ts';
import { Run } from '../../services/runtime/run.ts';

const PROTO = `
  syntax = "proto3";
  message ToyCommand { oneof command { Bake bake = 1; } }
  message ToyObservation { oneof observation { Baked baked = 1; } }
  message ToyNote { oneof note { Ping ping = 1; } }
  message Bake { string oven = 1; uint32 seconds = 2; string tell = 3; }
  message Baked { string oven = 1; }
  message Ping { string from = 1; }`;

const plant = definePlant({
  start: (loaves) => ({ loaves, busy: new Set() }),
  commands: {
    Bake(state, { oven, seconds, tell }, simulation) {
      if (state.busy.has(oven)) refuse(`${oven} is busy`);
      state.busy.add(oven);
      simulation.schedule(seconds * 1e6, { type: 'done', oven, tell });
    },
  },
  events: {
    done(state, { oven, tell }, simulation) {
      state.busy.delete(oven);
      state.loaves--;
      simulation.emit(tell, { type: 'Baked', oven });
    },
  },
  workLeft: (state) => state.loaves,
  describeWorkLeft: (state) => [`${state.loaves} loaves`],
  kpis: () => ({}),
});

export function bake(turn, oven, seconds) {
  turn.command({ type: 'Bake', oven, seconds, tell: turn.actor });
}

/** A controller that has only the parts given. A candidate is sent as the command that it is. */
export function controllerWith(chart, parts = {}) {
  return defineController({
    chart: createMachine(chart),
    model: () => ({}),
    maintain: {},
    candidates: () => [],
    solvers: { first: (candidates) => candidates[0] },
    defineTask: (turn, command) => turn.command(command),
    ...parts,
  });
}

export function runToy(loaves, controllers, settings = {}) {
  const actors = Object.entries(controllers).map(([name, controller]) => {
    return { name, role: name, controller, setup: null };
  });
  const protocol = protocolOf(protobuf.parse(PROTO).root, 'Toy');
  const run = new Run(
    { plant, config: loaves, protocol, actors },
    { seed: 1, replication: 0, ...settings },
  );
  for (;;) {
    const ending = run.step(settings.untilMicros);
    if (ending) return ending;
  }
}

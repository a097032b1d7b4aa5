/**
 * Reads what is to be synthesised: from the section `synthesis`, from the scenario's plant, or from
 * both.
 */
import { sum } from 'd3-array';
import { z } from 'zod';
import { formatVersion } from '../../../scenario/common-keys.ts';
import { readDocument, type ScenarioDocument } from '../../../scenario/document.ts';
import { applyOverrides } from '../../../scenario/load-scenario.ts';
import { type Overrides } from '../../../scenario/scenario.ts';
import { validate } from '../../../scenario/validate.ts';
import { InputError } from '../../../text/errors.ts';
import { quote } from '../../../text/format.ts';
import { suggest } from '../../../text/suggest.ts';
import { readNetwork } from '../network.ts';
import { readRules } from '../rules.ts';
import { flowSchema } from '../schema.ts';
import type { Candidate, Problem } from './problem.ts';
import {
  DEFAULT_SOURCE,
  MAX_MACHINES,
  NO_MACHINE_KEYS,
  synthesisSchema,
  type SynthesisKeys,
} from './schema.ts';
import { derive, type Derived, type Keys, type Surroundings } from './surroundings.ts';
import { union, type Labels } from './term.ts';

const DEFAULT_SECONDS = 30;

export interface SynthesisInput {
  readonly document: ScenarioDocument;
  readonly keys: SynthesisKeys;
  readonly problem: Problem;
  /**
   * The keys for each machine's component, keyed by its name. A variant sets `type` and `makes`.
   */
  readonly machineKeys: ReadonlyMap<string, Keys>;
  readonly surroundings: Surroundings;
}

export async function readBrief(
  source: string,
  overrides: Overrides,
  warn: (warning: string) => void,
): Promise<SynthesisInput> {
  const document = await readDocument(source);
  applyOverrides(document, overrides);
  const head = z
    .looseObject({
      kind: z.literal('flow', 'must be `flow`, as only such a network has variants.'),
    })
    .optional();
  const { synthesis: keys, plant } = validate(
    document,
    z.looseObject({ twinyard: formatVersion, synthesis: synthesisSchema, plant: head }),
  );
  const refuse = (path: readonly string[], cause: string): never => {
    throw new InputError(document.problem(['synthesis', ...path], cause));
  };

  let derived: Derived | undefined;
  if (plant) {
    const flow = validate(document, z.looseObject(flowSchema));
    const network = readNetwork(flow.plant, { document, warn });
    derived = derive(
      network,
      readRules(flow.controllers.router, network, document),
      keys.part,
      document,
    );
    if (keys.source) {
      refuse(
        ['source'],
        'is for a file without a plant. Here the plant’s own sources feed the variants.',
      );
    }
  } else if (keys.part) {
    refuse(['part'], 'needs a plant to be part of.');
  }
  const target =
    keys.target ??
    derived?.target ??
    refuse(
      ['target'],
      'is missing. Give `consumes` and `produces`, or a flow network to take them from.',
    );

  const names = [...new Set([...(derived?.machines.keys() ?? []), ...Object.keys(keys.machines)])];
  if (names.length > MAX_MACHINES) {
    refuse(['machines'], `are more than the limit of ${MAX_MACHINES}.`);
  }
  for (const [key, listed] of Object.entries({
    require: keys.require,
    forbid: keys.forbid,
    alternatives: keys.alternatives.flat(),
  })) {
    for (const name of listed) {
      if (!names.includes(name)) {
        refuse([key], `there is no machine ${quote(name)}. ${suggest(name, names)}`);
      }
    }
  }
  const described = names.map((name) => {
    const own = Object.hasOwn(keys.machines, name) ? keys.machines[name]! : NO_MACHINE_KEYS;
    const known = derived?.machines.get(name);
    const [consumes, produces] = (['consumes', 'produces'] as const).map(
      (key) => own[key] ?? known?.[key] ?? refuse(['machines', name, key], 'is missing.'),
    ) as [string[], string[]];
    if (/[<>(){},]|\.\./.test(name)) {
      refuse(['machines', name], 'a name cannot have brackets, commas or two full stops in it.');
    }
    if (new Set(consumes).size < consumes.length) {
      refuse(['machines', name, 'consumes'], 'has an object twice.');
    }
    if (produces.length !== consumes.length && produces.length !== 1) {
      refuse(
        ['machines', name, 'produces'],
        'must have an object for each that is consumed, or one that is assembled from all.',
      );
    }
    return { name, ...own, consumes, produces, written: known?.keys };
  });

  const labels = [
    ...new Set(
      [target, ...described].flatMap(({ consumes, produces }) => [...consumes, ...produces]),
    ),
  ].sort();
  const setOf = (some: readonly string[]): Labels =>
    union(some.map((label) => 1n << BigInt(labels.indexOf(label))));
  const machines = described.map(({ name, consumes, produces, cost, count }): Candidate => {
    const min = Math.max(count?.min ?? 0, Number(keys.require.includes(name)));
    const max = keys.forbid.includes(name) ? 0 : (count?.max ?? Infinity);
    if (min > max) refuse(['machines', name], 'is both required and ruled out.');
    const whole = { consumes: setOf(consumes), produces: setOf(produces) };
    const steps =
      produces.length < consumes.length
        ? [whole]
        : consumes.map((label, index) => ({
            consumes: setOf([label]),
            produces: setOf([produces[index]!]),
          }));
    return { name, ...whole, steps, min, max, cost };
  });
  const problem: Problem = {
    labels,
    machines,
    target: { consumes: setOf(target.consumes), produces: setOf(target.produces) },
    alternatives: keys.alternatives,
    conveyorCost: keys.conveyor.cost,
    switchCost: keys.switch.cost,
    maxCost: keys.maxCost ?? Infinity,
    maxConveyors: keys.maxConveyors ?? Infinity,
    maxSize:
      keys.maxSize ?? 2 * sum(machines, ({ min, max }) => Math.min(max, Math.max(1, min))) + 4,
    maxSteps: keys.maxSteps,
  };
  const machineKeys = new Map(
    described.map(({ name, time, failures, written }) => [
      name,
      {
        ...written,
        time: time ?? written?.time ?? DEFAULT_SECONDS,
        failures: failures ?? written?.failures,
      },
    ]),
  );
  return {
    document,
    keys,
    problem,
    machineKeys,
    surroundings: derived ?? bareEnds(target.consumes, keys),
  };
}

function bareEnds(
  inputs: readonly string[],
  { source = DEFAULT_SOURCE }: SynthesisKeys,
): Surroundings {
  const jobTypes = Object.fromEntries(inputs.map((type) => [type, 1]));
  const components = { in: { type: 'source', jobTypes, ...source }, out: { type: 'sink' } };
  return { components, links: [], feeders: ['in'], outlet: 'out', replaced: new Set() };
}

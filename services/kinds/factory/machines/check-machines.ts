/**
 * Checks each machine's conformance to OPC 10031-4. Without `--move`, the test job order is stored
 * but never started.
 */
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { FactoryConfig } from '../../../../plant/factory/config.ts';
import { machineNames } from '../../../../plant/factory/state.ts';
import type { Via } from '../../../access/endpoint.ts';
import type { ConformanceChecks } from '../../../live/findings.ts';
import { RETURN_BITS, type JobOrder } from '../../../mes/job.ts';
import { describeReply, type MachineClient } from '../../../mes/opcua/machine-client.ts';
import type { JobState, JobOrderMethod } from '../../../mes/statechart.ts';
import type { Scenario } from '../../../scenario/scenario.ts';
import { formatNames } from '../../../text/format.ts';
import { MachineServers } from './machine-servers.ts';
import { operationOrder } from './operations.ts';

/** The methods that the driver calls. `PROBED` are those that only this check calls. */
const NEEDED = ['StoreAndStart', 'Abort', 'Clear'];
const PROBED = ['Store', 'Cancel'];

export async function checkMachines(
  scenario: Scenario,
  endpoint: Via,
  mayMove: boolean,
  findings: ConformanceChecks,
): Promise<void> {
  const { signal } = new AbortController();
  const servers = await MachineServers.open(
    scenario,
    { ...endpoint, waitMillis: 0 },
    signal,
    () => {},
  );
  try {
    const { missing } = servers;
    await findings.check(
      'Each machine has a job order receiver, in or below an object of its name',
      () => missing.length > 0 && `there is none for ${formatNames(missing, 20)}`,
    );
    for (const machine of servers.names) {
      const client = servers.clientOf(machine);
      const order = sampleFor(scenario.twin.config as FactoryConfig, machine);
      if (client) {
        await new Trial(client, machine, order, findings).run(mayMove, endpoint.waitMillis);
      }
    }
  } finally {
    await servers.close();
  }
}

/** Returns a test job order for one item, of an article that the machine works on if any. */
function sampleFor({ layout, routingOf }: FactoryConfig, machine: string): JobOrder {
  const { id } = layout.resources.find((resource) => machineNames(resource).includes(machine))!;
  const [article = 'conformance'] =
    [...routingOf].find(([, routing]) =>
      layout.routings[routing]!.steps.some(({ alternatives }) =>
        alternatives.some(({ resource }) => resource === id),
      ),
    ) ?? [];
  return operationOrder(`conformance/${randomUUID().slice(0, 8)}`, article, 1, 1);
}

class Trial {
  readonly #client: MachineClient;
  readonly #machine: string;
  readonly #order: JobOrder;
  readonly #findings: ConformanceChecks;

  constructor(
    client: MachineClient,
    machine: string,
    order: JobOrder,
    findings: ConformanceChecks,
  ) {
    this.#client = client;
    this.#machine = machine;
    this.#order = order;
    this.#findings = findings;
  }

  async run(mayMove: boolean, waitMillis: number): Promise<void> {
    const { id } = this.#order;
    const { receiver, provider } = this.#client.machines.get(this.#machine)!;
    const lacking = (methods: readonly string[]): string[] =>
      methods.filter((name) => !receiver.parts.has(name));
    await this.#check(
      `It has ${NEEDED.join(', ')}`,
      () => lacking(NEEDED).length > 0 && `it lacks ${lacking(NEEDED).join(', ')}`,
    );
    await this.#check('An unknown job order gets bit 1 and Uncertain', () =>
      this.#expect('Abort', 'UnknownJobOrder'),
    );
    if (lacking(PROBED).length > 0) {
      this.#findings.skip(
        `${this.#machine}: A job order is stored and cancelled`,
        `it lacks ${lacking(PROBED).join(', ')}`,
      );
    } else {
      await this.#check('Store returns 1', () => this.#expect('Store', 'Success'));
      await this.#check('The job list shows a stored order as NotAllowedToStart', () =>
        this.#expectState('NotAllowedToStart'),
      );
      await this.#check('Clear of a stored order gets bit 3 and Uncertain', () =>
        this.#expect('Clear', 'InvalidStatus'),
      );
      await this.#check('Cancel removes the order', async () => {
        await this.#client.call(this.#machine, 'Cancel', id);
        return this.#expectState('Removed');
      });
    }
    const rule = 'A job order runs to its end, has a response and can be cleared';
    if (!mayMove) {
      return this.#findings.skip(`${this.#machine}: ${rule}`, '--move would have it make one item');
    }
    await this.#check(rule, async () => {
      const reply = await this.#client.call(this.#machine, 'StoreAndStart', this.#order);
      const endMillis = performance.now() + waitMillis;
      const isActive = async (): Promise<boolean> =>
        ['AllowedToStart', 'Running'].includes(String(await this.#state()));
      while ((await isActive()) && performance.now() < endMillis) await sleep(100);
      const response = await this.#client.stateOf(this.#machine, id);
      const fault = response === 'Ended' ? false : await this.#expectState('Ended');
      if (await isActive()) await this.#client.call(this.#machine, 'Abort', id);
      await this.#client.call(this.#machine, 'Clear', id);
      if (fault) return `${fault}. StoreAndStart was answered with ${describeReply(reply)}`;
      if (response !== 'Ended') {
        return provider
          ? `its response says ${response ?? 'nothing'}`
          : 'it has no response provider';
      }
      return this.#expectState('Removed');
    });
  }

  #check(rule: string, trial: Parameters<ConformanceChecks['check']>[1]): Promise<boolean> {
    return this.#findings.check(`${this.#machine}: ${rule}`, trial);
  }

  async #expect(method: JobOrderMethod, bit: keyof typeof RETURN_BITS): Promise<string | false> {
    const reply = await this.#client.call(
      this.#machine,
      method,
      method === 'Store' ? this.#order : this.#order.id,
    );
    const status = bit === 'Success' ? 'Good' : 'Uncertain';
    const isRight = reply.returnStatus === 2 ** RETURN_BITS[bit] && reply.status.startsWith(status);
    return !isRight && `${method} was answered with ${describeReply(reply)}`;
  }

  async #expectState(expected: JobState): Promise<string | false> {
    const state = await this.#state();
    if (state === expected) return false;
    return state === 'Removed'
      ? 'it is not in the job list'
      : `the job list has it as ${state ?? 'none of the six states'}`;
  }

  async #state(): Promise<JobState | undefined> {
    const [list] = await this.#client.jobsOf([this.#machine]);
    return list!.has(this.#order.id) ? list!.get(this.#order.id) : 'Removed';
  }
}

/** Checks that an endpoint conforms to plant.proto, with commands that move nothing. */
import { randomInt, randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { PlantTypes } from '../../../plant/kernel/define-plant.ts';
import type { Message, Refused } from '../../../proto/message.ts';
import { toSeconds } from '../../../proto/time.ts';
import type { ControlResponse } from '../../../proto/twinyard/v1/plant.ts';
import type { Via } from '../../access/endpoint.ts';
import { bytesOf } from '../../links/wire.ts';
import { joinAtCensus } from '../../run/join.ts';
import type { Letter } from '../../runtime/envelope.ts';
import type { Probes } from '../../scenario/live-options.ts';
import type { Scenario } from '../../scenario/scenario.ts';
import { messageOf } from '../../system/environment-error.ts';
import { formatClock, formatNames, formatNumber, quote } from '../../text/format.ts';
import type { ConformanceChecks } from '../findings.ts';
import { PlantClient, type ControlStream } from './plant-client.ts';
import { PLANT_PROTOCOL_VERSION } from './plant-service.ts';
import { faultOfWelcome, letterOf } from './read-response.ts';

const WATCH_MILLIS = 2000;
const MAX_SILENCE_MILLIS = 1500;
/**
 * How far the measured speed may be from the stated one. It is generous, because over so short a
 * time the network's jitter is a good part of what is measured.
 */
const SPEED_TOLERANCE = 0.2;

/** One Control stream under test, with all that has been received on it. */
class Probe {
  readonly control: ControlStream;
  readonly responses: { readonly response: ControlResponse; readonly wallMillis: number }[] = [];
  readonly letters: Letter[] = [];
  readonly faults: string[] = [];
  readonly #scenario: Scenario;

  constructor(client: PlantClient, scenario: Scenario, run: string) {
    this.control = client.control({
      protocolVersion: PLANT_PROTOCOL_VERSION,
      kind: scenario.kindName,
      run,
    });
    this.#scenario = scenario;
  }

  async next(): Promise<ControlResponse> {
    const response = await this.control.next();
    this.responses.push({ response, wallMillis: performance.now() });
    for (const message of response.messages) {
      try {
        this.letters.push(letterOf(message, this.#scenario.twin));
      } catch (error) {
        this.faults.push(messageOf(error));
      }
    }
    return response;
  }

  /**
   * Sends a command, and returns the first message that passes `test`, or `undefined` if none does
   * within `millis`.
   */
  async ask(
    actor: string,
    command: Message,
    test: (letter: Letter) => boolean,
    millis: number,
  ): Promise<Letter | undefined> {
    const [from, endMillis] = [this.letters.length, performance.now() + millis];
    this.control.send([{ actor, command: bytesOf(this.#scenario.twin.protocol.command, command) }]);
    while (performance.now() < endMillis && !this.letters.slice(from).some(test)) await this.next();
    return this.letters.slice(from).find(test);
  }
}

export async function checkPlant(
  scenario: Scenario,
  endpoint: Via,
  findings: ConformanceChecks,
): Promise<void> {
  const client = new PlantClient(endpoint);
  const { probes } = scenario.kind;
  const run = randomUUID();
  let probe = new Probe(client, scenario, run);
  try {
    // A plant that is unreachable or in use has not been checked, so this throws and fails no rule.
    const first = await probe.next();
    if (
      !(await findings.check('A hello gets a welcome', () =>
        faultOfWelcome(first, scenario.kindName),
      ))
    ) {
      return;
    }
    await checkClock(probe, findings);
    if (probes) await checkCommands(probe, probes, endpoint.timeoutMillis, findings);
    else findings.skip('Commands are answered', 'no harmless command is known for this kind');
    await findings.check(
      'Every message can be read, and is for an actor of the scenario',
      () => probe.faults[0],
    );
    await checkState(client, scenario, probe.responses.at(-1)!.response.nowMicros, findings);

    await findings.check('A second run is turned away with FAILED_PRECONDITION', async () => {
      const rival = new Probe(client, scenario, randomUUID());
      const outcome = await rival.next().then(() => 'it got a response', messageOf);
      rival.control.cancel();
      return !outcome.includes('FAILED_PRECONDITION') && outcome;
    });
    await findings.check('A run that comes back finds the plant where it was', async () => {
      const before = probe.responses.at(-1)!.response.nowMicros;
      probe.control.cancel();
      probe = new Probe(client, scenario, run);
      const again = await probe.next();
      const isReset = again.nowMicros < before;
      return (
        faultOfWelcome(again, scenario.kindName) ??
        (isReset && `its clock is back at ${formatClock(again.nowMicros)}`)
      );
    });
  } finally {
    await probe.control.finish();
    client.close();
  }
}

async function checkClock(probe: Probe, findings: ConformanceChecks): Promise<void> {
  const { responses } = probe;
  const isHeard = await findings.check('A response comes at least every second', async () => {
    for (const endMillis = performance.now() + WATCH_MILLIS; performance.now() < endMillis;) {
      await probe.next();
    }
    const gaps = responses
      .slice(1)
      .map(({ wallMillis }, index) => wallMillis - responses[index]!.wallMillis);
    const longest = gaps.reduce((a, b) => Math.max(a, b));
    return longest > MAX_SILENCE_MILLIS && `it was silent for ${formatNumber(longest / 1000, 1)} s`;
  });
  const rule = 'The clock goes forward, at the speed of the welcome';
  const [first, last] = [responses[0]!, responses.at(-1)!];
  if (!isHeard || last.response.workLeft === 0) {
    return findings.skip(rule, 'it was not at work for long enough');
  }
  await findings.check(rule, () => {
    const times = responses.map(({ response }) => response.nowMicros);
    if (times.some((time, index) => time < (times[index - 1] ?? 0))) return 'it has gone back';
    const speed =
      toSeconds(times.at(-1)! - times[0]!) / ((last.wallMillis - first.wallMillis) / 1000);
    const said = first.response.welcome!.speed;
    return (
      Math.abs(speed / said - 1) > SPEED_TOLERANCE &&
      `it runs at ${formatNumber(speed, 3)}, and says ${said}`
    );
  });
}

async function checkCommands(
  probe: Probe,
  probes: Probes<PlantTypes>,
  millis: number,
  findings: ConformanceChecks,
): Promise<void> {
  const { actor, impossible } = probes;
  const request = randomInt(1, 2 ** 40);
  const report = probes.report(request);
  await findings.check(`${report.type} gets a report with the request's number`, async () => {
    const letter = await probe.ask(actor, report, ({ message }) => 'request' in message, millis);
    if (!letter) return 'no report has come';
    const { request: given } = letter.message as Message & { request: number };
    if (given !== request) return `it has ${given} in place of ${request}`;
    return (
      letter.recipient !== actor && `it is for ${quote(letter.recipient)}, not ${quote(actor)}`
    );
  });
  await findings.check(
    `An impossible ${impossible.type} goes back to its sender, with a reason`,
    async () => {
      const letter = await probe.ask(
        actor,
        impossible,
        ({ channel }) => channel === 'refusal',
        millis,
      );
      if (!letter) return 'it was not refused';
      const { command, reason } = letter.message as Refused;
      if (!isDeepStrictEqual(command, impossible)) return 'the refusal holds another command';
      if (letter.recipient !== actor) {
        return `the refusal is for ${quote(letter.recipient)}, not ${quote(actor)}`;
      }
      return reason.trim() === '' && 'it gives no reason';
    },
  );
}

async function checkState(
  client: PlantClient,
  scenario: Scenario,
  sinceMicros: number,
  findings: ConformanceChecks,
): Promise<void> {
  let state: Awaited<ReturnType<PlantClient['getState']>> | undefined;
  await findings.check(
    'GetState gives the kind, the time and the KPIs that the scenario expects',
    async () => {
      const { kind, nowMicros, kpis } = (state = await client.getState(true));
      if (kind !== scenario.kindName) return `it gives the kind ${quote(kind)}`;
      if (nowMicros < sinceMicros) return 'its time is before that of the stream';
      const lacking = scenario.expectations
        .map(({ kpi }) => kpi)
        .filter((kpi) => !kpis.some(({ name }) => name === kpi));
      return lacking.length > 0 && `it lacks ${formatNames(lacking)}`;
    },
  );
  const rule = 'A simulated plant can start from its census, as a forecast needs';
  if (!state || !scenario.kind.census) return findings.skip(rule, 'there is none to try');
  const { census, nowMicros } = state;
  await findings.check(rule, () => {
    if (census.length === 0) return 'it gives none';
    joinAtCensus(scenario, { nowMicros, census }, 'It');
    return undefined;
  });
}

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import filler from '../../../examples/filler/twin.ts';
import { factoryInvariants } from '../../../plant/factory/invariants.ts';
import { hubInvariants } from '../../../plant/hub/invariants.ts';
import { eventually, SECOND } from '../../../plant/index.ts';
import { run } from '../../../services/index.ts';
import { Run } from '../../../services/runtime/run.ts';
import { simulate } from '../../../services/testing/index.ts';
import { openPage } from '../../support/browser.ts';
import { loadScenario } from '../../support/catalog.ts';
import { twinyard } from '../../support/cli.ts';
import { fileWith, folderWith } from '../../support/files.ts';

describe('an invariant', () => {
  test('from a module fails the run, with the chain of messages that led there and no others', async () => {
    const code = `export default {
      'no stack holds two': ({ racks }) => racks.every((rack) => !rack.destination || rack.manifest.length < 2),
    };`;
    const { failure } = await run('cell', { set: { invariants: fileWith('invariants.ts', code) } });
    expect(failure).toMatchObject({ kind: 'invariant', invariant: 'no stack holds two' });
    const chain = failure.message.match(/(?<=→ \S+ )\w+/g).join(' ');
    expect(chain).toMatch(
      /^RackArrived UnloadRack RackUnloaded FetchEmptyRack RackPlaced CarryRack RackDocked (MoveTote ToteMoved ){2}MoveTote$/,
    );
  });

  test.each([
    [() => 'too full', 'too full'],
    [() => expect(1).toBe(2), 'expected 1 to be 2'],
    [() => 0, 'must return true, false, a reason or nothing'],
    [(plant, { actor }) => actor('line').model.isFilling !== plant.isFilling, 'it returned false'],
  ])('%# says why it fails', async (rule, reason) => {
    const twin = await simulate(filler, { invariants: { rule } });
    expect(() => twin.step()).toThrow(reason);
  });

  test('of liveness fails only when the time has passed', async () => {
    const filling = (seconds) => ({
      soon: eventually(seconds * SECOND, ({ isFilling }) => (isFilling ? ['the bottle'] : [])),
    });
    const plant = { bottles: 1 };
    expect((await simulate(filler, { plant, invariants: filling(8) })).run().isComplete).toBe(true);
    const hasty = await simulate(filler, { plant, invariants: filling(7.9) });
    expect(() => hasty.run()).toThrow('the bottle has been pending since 00:00:00');
  });

  test('can be skipped by its name', async () => {
    const options = (name) => ({
      invariants: { never: () => false },
      set: { 'invariants.skip': [name] },
    });
    expect((await simulate(filler, options('never'))).run().isComplete).toBe(true);
    await expect(simulate(filler, options('no-refusals'))).rejects.toThrow(
      'Did you mean "no-refusal"?',
    );
  });

  const full = (state) => [...state.racks.values()].find((rack) => rack.place && rack.slots[0]);
  test.each([
    ['cell', 'totes-are-conserved', (state) => (full(state).slots[0] = null)],
    ['cell', 'one-rack-to-a-place', (state) => (full(state).place.rack = null)],
    ['cell', 'totes-match-their-rack', (state) => (full(state).label = 'elsewhere')],
    ['factory', 'orders-are-conserved', (state) => state.resources.get('SAW').queue.value++],
    ['factory', 'stock-is-not-negative', (state) => (state.stocks.get('RAIL').onHand = -1)],
    ['factory', 'no-overbuying', (state) => (state.stocks.get('MOTOR').bought = 9999)],
  ])('of the %s, %s, notices damage to the state', async (example, name, damage) => {
    const scenario = await loadScenario(example, []);
    const running = new Run(scenario.twin, scenario);
    while (!running.step(120 * SECOND));
    const holds = { ...hubInvariants, ...factoryInvariants }[name];
    expect(holds(running.plantState)).toBe(true);
    damage(running.plantState);
    expect(holds(running.plantState)).toEqual(expect.any(String));
  });
});

describe('expect', () => {
  const runWith = (expectations, ...flags) =>
    twinyard(['run', 'cell', '--set', `expect=${expectations}`, ...flags]);

  test.each([
    ['{ lateTotes: { max: 0 }, shippedTotes: 96, finishSeconds: { max: 2h } }', 0, ''],
    ['{ shippedTotes: { min: 97 } }', 1, 'Expected shippedTotes at least 97, but it is 96.'],
    ['{ lateTote: 0 }', 2, 'Did you mean "lateTotes"?'],
    ['{ lateTotes: { max: 1h } }', 2, 'is no time'],
    ['{ lateTotes: {} }', 2, 'needs `min` or `max`'],
  ])('%s ends with status %i', (expectations, status, message) => {
    expect(runWith(expectations)).toMatchObject({
      status,
      stderr: expect.stringContaining(message),
    });
  });

  test("is written as JUnit, which a browser's XML parser reads", async (context) => {
    const folder = folderWith({ 'page.html': '' });
    const path = join(folder, 'reports/junit.xml');
    runWith('{ lateTotes: 0, shippedTotes: 5 }', '--junit', path);
    const { page } = await openPage(context, join(folder, 'page.html'));
    const cases = await page.evaluate(
      (xml) => {
        const suite = new DOMParser().parseFromString(xml, 'text/xml').querySelector('testsuite');
        return [...suite.children].map((each) => [
          each.getAttribute('name'),
          each.textContent.trim(),
        ]);
      },
      readFileSync(path, 'utf8'),
    );
    expect(cases).toEqual([
      ['the run does not fail', ''],
      ['lateTotes of 0', ''],
      ['shippedTotes of 5', 'Expected shippedTotes of 5, but it is 96.'],
    ]);
  });
});

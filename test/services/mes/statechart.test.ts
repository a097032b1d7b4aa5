import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { METHODS, STATES, step } from '../../../services/mes/statechart.ts';

const { nodesets } = createRequire(import.meta.url)('node-opcua-nodesets');
const nodes = [
  ...readFileSync(nodesets.isa95JobControl, 'utf8').matchAll(
    /<(UA(?:Object|Method|Variable)) ([^]*?)<\/\1>/g,
  ),
].map(([, kind, text]) => ({
  kind,
  text,
  id: /^[^>]*?\bNodeId="([^"]*)/.exec(text)[1],
  name: /BrowseName="(?:1:)?([^"]*)/.exec(text)[1],
  parent: /ParentNodeId="([^"]*)/.exec(text)?.[1],
}));
const ofReceiver = nodes.filter(({ parent }) => parent === 'ns=1;i=1002');
const target = ({ text }, reference) =>
  nodes.find(({ id }) => id === new RegExp(`ReferenceType="${reference}">([^<]*)`).exec(text)?.[1])
    ?.name;
const standard = ofReceiver
  .filter((node) => target(node, 'FromState'))
  .map(
    (node) =>
      `${target(node, 'FromState')} ${target(node, 'HasCause') ?? 'began'} ${target(node, 'ToState')}`,
  );

const transitionsOn = (events) =>
  [...Object.keys(STATES), 'Removed'].flatMap((from) =>
    events.flatMap((event) =>
      step(from, event) ? `${from} ${event} ${step(from, event).state}` : [],
    ),
  );

test('between the six states, the chart has the transitions of the nodeset and no others', () => {
  const own = transitionsOn([...METHODS, 'began']).filter((each) => !each.includes('Removed'));
  expect(standard).toHaveLength(13);
  expect(own.toSorted()).toEqual(standard.toSorted());
});

test('what the floor tells takes only paths that the nodeset has', () => {
  const pathOf = (transition) => transition.replace(/ \w+ /, ' ');
  const own = transitionsOn(['finished', 'failed']).map(pathOf);
  expect(own).toHaveLength(3);
  expect(standard.map(pathOf)).toEqual(expect.arrayContaining(own));
});

test('the methods and the numbers of the states are those of the nodeset', () => {
  const methods = ofReceiver.filter(({ kind }) => kind === 'UAMethod').map(({ name }) => name);
  const numbers = ofReceiver.flatMap(({ id, name }) => {
    const number = nodes.find((node) => node.parent === id && node.name === 'StateNumber');
    return number ? [[name, Number(/UInt32[^>]*>(\d+)/.exec(number.text)[1])]] : [];
  });
  expect(METHODS.toSorted()).toEqual(methods.toSorted());
  expect(STATES).toEqual(Object.fromEntries(numbers));
});

test('orders come by Store, and go by Cancel before they start or by Clear when they are over', () => {
  expect(transitionsOn(METHODS).filter((each) => each.includes('Removed'))).toEqual([
    'NotAllowedToStart Cancel Removed',
    'AllowedToStart Cancel Removed',
    'Ended Clear Removed',
    'Aborted Clear Removed',
    'Removed Store NotAllowedToStart',
    'Removed StoreAndStart AllowedToStart',
  ]);
});

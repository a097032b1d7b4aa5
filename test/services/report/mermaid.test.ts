import { expect, test } from 'vitest';
import { createMachine } from 'xstate';
import { mermaidOf } from '../../../services/report/mermaid.ts';
import { twinyard } from '../../support/cli.ts';

test('a chart is drawn with its regions, guards and delays, and its names stay text', () => {
  const chart = createMachine({
    initial: 'on',
    states: {
      on: {
        type: 'parallel',
        states: { arm: { initial: 'up', states: { up: { after: { 500: 'up' } } } }, lamp: {} },
        on: { 'a;b': { guard: 'isSafe', target: '"end"' } },
      },
      '"end"': { type: 'final' },
    },
  });
  expect(mermaidOf(chart)).toMatchInlineSnapshot(`
    "stateDiagram-v2
      state "on" as s1 {
        state "arm" as s2 {
          state "up" as s3
          [*] --> s3
        }
        --
        state "lamp" as s4
      }
      state "#34;end#34;" as s5
      s5 --> [*]
      [*] --> s1
      s1 --> s5: a#59;b [isSafe]
      s3 --> s3: after 500 ms"
  `);
});

test('the command prints one role as a diagram, and several as Markdown', () => {
  expect(twinyard(['chart', 'cell', '--role', 'cell']).stdout).toMatch(
    /^stateDiagram-v2\n[^]*PickFailed/,
  );
  expect(twinyard(['chart', 'cell']).stdout.match(/^## \w+\n\n```mermaid$/gm)).toHaveLength(2);
});

import { toteOutcomes, type ToteOutcome } from '../../../plant/hub/outcome.ts';
import type { HubState } from '../../../plant/hub/state.ts';
import { meanLevel } from '../../../plant/kernel/level.ts';
import { HOUR, MINUTE } from '../../../proto/time.ts';
import type { Chart } from '../../report/chart-data.ts';

export function hubCharts(state: HubState, endMicros: number): Chart[] {
  const outcomes = [...toteOutcomes(state)].filter(
    ({ enteredMicros }) => enteredMicros <= endMicros,
  );
  const slackMinutes = outcomes.flatMap(({ tote, enteredMicros, shippedMicros }) =>
    shippedMicros === undefined || enteredMicros < state.tally.fromMicros
      ? []
      : (tote.departureMicros - shippedMicros) / MINUTE,
  );
  const hasWarmup = state.tally.fromMicros > 0;
  return [
    totesInHub(outcomes, endMicros),
    {
      form: 'bars',
      title: 'Robot utilisation by cell',
      caption: `The share of the ${hasWarmup ? 'run after the warm-up' : 'whole run'} for which each cell’s robot had a move to make, a breakdown included.`,
      xLabel: 'Shuffle cell',
      yLabel: 'Busy (%)',
      yMax: 100,
      bars: [...state.robots.values()].map(({ busy }, index) => ({
        label: String(index + 1),
        value: 100 * meanLevel(busy, endMicros),
      })),
    },
    {
      form: 'histogram',
      title: 'Slack at departure',
      caption: `How long before its departure each tote${hasWarmup ? ' that came after the warm-up' : ''} was loaded. Below zero it was late.`,
      xLabel: 'Slack (minutes)',
      yLabel: 'Totes',
      values: slackMinutes,
      legend: { below: 'Late', above: 'On time' },
    },
  ];
}

function totesInHub(outcomes: readonly ToteOutcome[], endMicros: number): Chart {
  const [unit, unitMicros] = endMicros < 3 * HOUR ? ['minutes', MINUTE] : ['hours', HOUR];
  const changes = outcomes.flatMap(({ enteredMicros, shippedMicros }) => [
    { x: enteredMicros / unitMicros, by: 1 },
    ...(shippedMicros === undefined ? [] : [{ x: shippedMicros / unitMicros, by: -1 }]),
  ]);
  return {
    form: 'level',
    title: 'Totes in the hub',
    caption: 'From a rack’s arrival in the yard until its totes are loaded.',
    yLabel: 'Totes',
    x: { from: 0, to: endMicros / unitMicros, label: `Time since the start (${unit})` },
    changes,
  };
}

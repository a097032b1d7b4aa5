/**
 * The hold model: take the next event, and put it back some time later. It runs in a process of its
 * own, bundled as the package is, and prints the clock at the end and the holds a second.
 */
import { definePlant } from '../plant/kernel/define-plant.ts';
import { Kernel } from '../plant/kernel/kernel.ts';
import { createStreams } from '../plant/kernel/random.ts';

const DELAYS = 65_536;

/** Drawn ahead, as in simpy/hold.py, so that only the calendar is timed. */
function drawDelays(): () => number {
  let word = 1;
  const delays = Int32Array.from({ length: DELAYS }, () => {
    word = (word * 48_271) % 2_147_483_647;
    return 1 + Math.floor(-1_000_000 * Math.log(word / 2_147_483_647));
  });
  let drawn = 0;
  return () => delays[drawn++ % DELAYS]!;
}

/** The limit: times and numbers in typed arrays, with no order among equals and no handlers. */
function bareHeap(size: number, holds: number, delay: () => number): number {
  const [times, ids] = [new Float64Array(size), new Int32Array(size)];
  const push = (end: number, time: number, id: number): void => {
    let at = end;
    for (let parent; at > 0 && times[(parent = (at - 1) >> 1)]! > time; at = parent) {
      times[at] = times[parent]!;
      ids[at] = ids[parent]!;
    }
    times[at] = time;
    ids[at] = id;
  };
  const pop = (last: number): void => {
    const time = times[last]!;
    let at = 0;
    for (let child = 1; child < last; at = child, child = 2 * at + 1) {
      if (child + 1 < last) child += Number(times[child + 1]! < times[child]!);
      if (times[child]! >= time) break;
      times[at] = times[child]!;
      ids[at] = ids[child]!;
    }
    times[at] = time;
    ids[at] = ids[last]!;
  };

  for (let id = 0; id < size; id++) push(id, delay(), id);
  let now = 0;
  for (let hold = 0; hold < holds; hold++) {
    now = times[0]!;
    const id = ids[0]!;
    pop(size - 1);
    push(size - 1, now + delay(), id);
  }
  return now;
}

interface HoldTypes {
  config: null;
  state: null;
  command: never;
  observation: never;
  event: { readonly type: 'held'; readonly id: number };
}

function kernel(size: number, holds: number, delay: () => number): number {
  const plant = definePlant<HoldTypes>({
    start(_, simulation) {
      for (let id = 0; id < size; id++) simulation.schedule(delay(), { type: 'held', id });
      return null;
    },
    commands: {},
    events: { held: (_, event, simulation) => void simulation.schedule(delay(), event) },
    workLeft: () => Infinity,
    kpis: () => ({}),
  });
  const subject = new Kernel(plant, createStreams(1, 0), { emit() {}, completeTask() {} });
  subject.start(null);
  for (let hold = 0; hold < holds; hold++) {
    subject.advanceTo(subject.peek());
    subject.step();
  }
  return subject.nowMicros;
}

const [name, size, holds] = process.argv.slice(2);
const delay = drawDelays();
const startedMillis = performance.now();
const clock = (name === 'heap' ? bareHeap : kernel)(Number(size), Number(holds), delay);
const perSecond = (1000 * Number(holds)) / (performance.now() - startedMillis);
console.log(JSON.stringify({ clock, perSecond }));

/** What the page can ask about a run and its fork. */
import { basename, resolve } from 'node:path';
import { faultTargets } from '../../plant/kernel/faults.ts';
import type { Overrides } from '../scenario/scenario.ts';
import { messageOf } from '../system/environment-error.ts';
import { InputError } from '../text/errors.ts';
import type { Frame, Info, Status } from './api.ts';
import { decisionsOf } from './decisions.ts';
import { diagramOf } from './diagram.ts';
import { floorOf } from './floor-of.ts';
import { changeSchema, labelOf, overridesOf, saveScenario } from './fork.ts';
import { actorNamed, historyOf, viewActor } from './inspect.ts';
import { kpiPlots } from './kpi-plots.ts';
import { reportPlots } from './plots.ts';
import { refocused } from './refocus.ts';
import type { Query, Routes } from './server.ts';
import type { SketchEditor, SketchEditors } from './sketch-editor.ts';
import type { RunSource } from './source.ts';
import { statusOf } from './status-of.ts';
import { Tape, type TapeInput } from './tape.ts';
import { familiesOf, taskPlots } from './task-plots.ts';

const KPIS_SHOWN = 4;
const MAIN_LABEL = 'As it runs';

interface Side {
  readonly label: string;
  readonly tape: Tape;
  readonly stop: AbortController;
  readonly forkMicros: number | undefined;
  readonly baseline: Tape | undefined;
  /** The cached status, which is set once the run has ended and it can no longer change. */
  status?: Status;
}

export async function runRoutes(source: RunSource, editors: SketchEditors): Promise<Routes> {
  const sides: Side[] = [];
  const begin = (
    label: string,
    input: TapeInput,
    fork?: { atMicros: number; baseline?: TapeInput },
  ): void => {
    const stop = new AbortController();
    const record = (each: TapeInput): Tape => {
      const tape = new Tape(each);
      tape.record(stop.signal).catch((error: unknown) => tape.abandon(messageOf(error)));
      return tape;
    };
    const baseline = fork?.baseline && record(fork.baseline);
    sides.push({ label, tape: record(input), stop, forkMicros: fork?.atMicros, baseline });
  };
  const dropFrom = (side: number): void => sides.splice(side).forEach(({ stop }) => stop.abort());
  /** The overrides for the sketch or the focus that the user has set on the page. */
  let design: Overrides = [];
  const load = (overrides: Overrides, reach?: 'ahead'): Promise<TapeInput> =>
    source.load(overrides, reach).catch((error: unknown) => {
      // The page has no `--set` flag, so its error messages should not mention one.
      throw error instanceof InputError
        ? new InputError(error.message.replace(/^--set [^:]*?\.?(\w+): /gm, '$1: '))
        : error;
    });
  const drawn = (body: unknown): Overrides => {
    if (!editor) throw new InputError('The sketch cannot be read.');
    return editor.overridesOf(main().scenario, body);
  };
  const restart = async (overrides: Overrides): Promise<void> => {
    if (!source.isOpenToDesign) throw new InputError('This run is shown as it was.');
    const input = await load(overrides);
    design = overrides;
    dropFrom(0);
    begin(MAIN_LABEL, input);
  };
  begin(MAIN_LABEL, await source.load([]));
  const main = (): Tape => sides[0]!.tape;
  const { kindName } = main().scenario;
  const editor =
    source.isOpenToDesign && Object.hasOwn(editors, kindName)
      ? await editors[kindName]!()
      : undefined;
  const tapeOf = (query: Query): Tape => (sides[query.number('side', 0)] ?? sides[0]!).tape;

  return {
    get: {
      info: () => infoOf(source, main(), editor),
      status: () => sides.map((side) => side.status ?? newStatus(source, side)),
      frame(query): Frame {
        const atMicros = Math.max(...sides.map(({ tape }) => tape.clamp(query.number('at'))));
        const [actor, open] = [
          query.text('actor'),
          query.list('open').map((path) => path.split('\n')),
        ];
        return {
          atMicros,
          actor: actor === '' ? undefined : viewActor(tapeOf(query), actor, atMicros, open),
          floors: sides.map(({ tape }) => floorOf(tape.scenario.twin, tape.at(atMicros))),
        };
      },
      step(query) {
        const [micros, direction] = [query.number('at'), query.number('by') < 0 ? -1 : 1] as const;
        const found = sides.flatMap(({ tape }) => tape.instantBeside(micros, direction) ?? []);
        return found.length > 0 ? Math[direction > 0 ? 'min' : 'max'](...found) : micros;
      },
      diagram: (query) => diagramOf(actorNamed(main(), query.text('actor')).controller.chart),
      decisions: (query) => decisionsOf(tapeOf(query), query.text('actor'), query.number('at')),
      history: (query) => historyOf(tapeOf(query), query.text('id'), query.number('at')),
      'kpi-plots': (query) => kpiPlots(sides, query.list('kpi')),
      'task-plots': (query) =>
        taskPlots(tapeOf(query), query.text('family'), query.number('from'), query.number('to')),
      'report-plots': (query) => reportPlots(tapeOf(query)),
      choices() {
        const kpis =
          main().scenario.kind.trendKpis ??
          Object.keys(statusOf(main(), '').kpis).slice(0, KPIS_SHOWN);
        return { kpis, families: familiesOf(main()) };
      },
    },
    post: {
      async fork(body) {
        const change = changeSchema.safeParse(body).data;
        if (!change || source.whyNoFork) {
          throw new InputError(source.whyNoFork ?? 'The change cannot be read.');
        }
        const input = await load([...design, ...overridesOf(main().scenario, change)], 'ahead');
        const baseline = source.speed ? await source.load([], 'ahead') : undefined;
        dropFrom(1);
        begin(labelOf(change), input, { atMicros: change.atMicros, baseline });
      },
      'drop-fork': () => dropFrom(1),
      design: (body) => restart(drawn(body)),
      focus: (body) => restart(refocused(main().scenario, body)),
      'save-run': () =>
        resolve(saveScenario(main().scenario, 'focus', 'With the focus of `twinyard ui`')),
      async 'save-design'(body) {
        const { scenario } = await load(drawn(body));
        return resolve(saveScenario(scenario, scenario.kindName, 'Drawn in `twinyard ui`'));
      },
      'save-fork'() {
        const [, fork] = sides;
        if (!fork || source.whyNoSave) {
          throw new InputError(source.whyNoSave ?? 'There is no fork.');
        }
        return resolve(saveScenario(fork.tape.scenario, 'fork', fork.label));
      },
    },
    close: () => dropFrom(0),
  };
}

function newStatus(source: RunSource, side: Side): Status {
  const { tape, label, forkMicros, baseline } = side;
  const status = { ...statusOf(tape, label), forkMicros, speed: source.speed };
  if (!tape.ending) return status;
  if (baseline && !baseline.ending) return { ...status, phase: 'running' };
  const difference = forkMicros === undefined && source.differenceOf?.(tape);
  return (side.status = {
    ...status,
    warnings: difference ? [...status.warnings, difference] : status.warnings,
    baseline: baseline && statusOf(baseline, '').kpis,
  });
}

function infoOf(
  { name, whyNoFork, whyNoSave, isOpenToDesign }: RunSource,
  { scenario }: Tape,
  editor: SketchEditor | undefined,
): Info {
  const { kind, twin, facts, timeline } = scenario;
  const roles = new Map(twin.actors.map((actor) => [actor.role, actor]));
  return {
    mode: 'run',
    name: name === '.' ? basename(resolve(name)) : name,
    kind: kind.name,
    facts,
    actors: twin.actors.map((actor) => actor.name),
    roles: [...roles].map(([role, { solver, controller }]) => ({
      role,
      solver: solver!,
      solvers: Object.keys(controller.solvers),
    })),
    targets: faultTargets(twin.plant, twin.config).get('breakdown')?.() ?? [],
    whyNoFork,
    whyNoSave,
    design: editor?.designOf(scenario),
    focusable: isOpenToDesign ? kind.detail?.focusable(twin.config) : undefined,
    clock: timeline.start && timeline.wallClock(),
  };
}

import type { RandomStreams } from '../../plant/kernel/random.ts';
import type { WallTime } from '../tables/dates.ts';
import type { InputDocument } from '../tables/input-document.ts';
import type { Epoch } from './timeline.ts';

/** Who plays a role, as the scenario says. */
export interface RoleChoice {
  readonly solver: string;
  /** The file that the scenario names for the role, with a solver or a whole controller. */
  readonly module: string | undefined;
}

/** What a twin may use while it turns a scenario into a plant. */
export interface BuildContext<Settings = unknown> {
  /** The values of the twin's `settings`, by role. */
  readonly settings: Settings;
  /** The solver and the module of each role, for checks and warnings. A fork may change them. */
  readonly roles: Readonly<Record<string, RoleChoice>>;
  /** The scenario, for finding the files that it names and for saying where a key is wrong. */
  readonly document: InputDocument;
  /** The scenario's `start` and `timeZone`. */
  readonly epoch: Epoch;
  /** The random numbers of this seed and replication, for demand that is generated in advance. */
  readonly streams: RandomStreams;
  /** The scenario's `warmup`. */
  readonly warmupMicros: number;
  /** Tells the user of what is legal but probably not meant, or of an assumption about the input. */
  readonly warn: (warning: string) => void;
  /** Sets the date of time zero, for a twin whose data says when the run starts. */
  readonly startAt: (start: WallTime | undefined) => void;
}

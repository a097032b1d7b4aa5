import type { PlantTypes, Task } from '../../plant/kernel/define-plant.ts';
import { Kernel } from '../../plant/kernel/kernel.ts';
import { createStreams } from '../../plant/kernel/random.ts';
import type { Message } from '../../proto/message.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { PacedClock } from './paced-clock.ts';

/** The most instants that one `catchUp` runs, however far behind its clock the plant is. */
const MAX_INSTANTS = 1000;

export interface PlantNews {
  readonly observations: { readonly actor: string; readonly message: Message }[];
  readonly tasks: Task[];
}

/**
 * A simulated plant without controllers, on the paced clock. Like a real one, it waits for nobody.
 */
export class BarePlant {
  readonly clock: PacedClock;
  readonly #kernel: Kernel<PlantTypes>;
  readonly #workLeft: () => number;
  #news: PlantNews = { observations: [], tasks: [] };

  constructor({ twin, seed, replication }: Scenario, speed: number) {
    this.#kernel = new Kernel(twin.plant, createStreams(seed, replication), {
      emit: (actor, message) => this.#news.observations.push({ actor, message }),
      completeTask: ({ resource, kind, subject, startMicros }) =>
        this.#news.tasks.push({ resource, kind, subject, startMicros }),
    });
    this.#workLeft = () => twin.plant.workLeft(this.state);
    this.#kernel.start(twin.config, twin.warmupMicros);
    while (this.#kernel.step());
    this.clock = new PacedClock(speed);
  }

  get state(): unknown {
    return this.#kernel.state.plant;
  }

  get nowMicros(): number {
    return this.#kernel.nowMicros;
  }

  get nextMicros(): number {
    return this.#kernel.peek();
  }

  get workLeft(): number {
    return this.#workLeft();
  }

  /**
   * Runs the plant up to the paced clock. Time stands still once the work is done, so that the KPIs
   * are those of the end.
   */
  catchUp(): void {
    const kernel = this.#kernel;
    const nowMicros = Math.max(1, this.clock.nowMicros);
    for (let instants = 0; instants < MAX_INSTANTS && this.workLeft > 0; instants++) {
      kernel.advanceTo(Math.min(kernel.peek(), nowMicros));
      if (!kernel.step()) return;
      while (kernel.step());
    }
  }

  /** Gives the plant a command. Returns the reason if it refuses, and otherwise `undefined`. */
  command(command: Message): string | undefined {
    this.clock.wake();
    return this.#kernel.command(command);
  }

  /** Returns the observations and completed tasks since the last call. */
  takeNews(): PlantNews {
    const news = this.#news;
    this.#news = { observations: [], tasks: [] };
    return news;
  }
}

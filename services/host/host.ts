/** What a process that serves controllers has to offer, whichever link it is on. */
import { basename, resolve } from 'node:path';
import type { Module, Start } from '../../proto/twinyard/v1/controller.ts';
import type { Protocol } from '../codec/protocol.ts';
import { BUNDLED } from '../links/transport.ts';
import { bundledKind, type Catalog } from '../scenario/catalog.ts';
import { ownKindOf } from '../scenario/plant-kind.ts';
import { asController, withSolver, type AnyController } from '../scenario/roles.ts';
import { importDefault, moduleOf } from '../scenario/user-module.ts';
import type { Telemetry } from '../telemetry/telemetry.ts';
import { InputError } from '../text/errors.ts';
import { quote } from '../text/format.ts';
import { withUserFrames } from '../text/user-frames.ts';
import { RunSession } from './session.ts';

/** A link on which a host can be reached. */
export interface HostListener {
  readonly name: string;
  readonly isConnected: boolean;
  /** Rejects when the listener can no longer serve, and never resolves. */
  readonly failure: Promise<never>;
  close(): Promise<void>;
}

export interface HostedRole {
  readonly controller: AnyController;
  readonly protocol: Protocol;
}

export class Host {
  readonly log: (line: string) => void;
  readonly telemetry: Telemetry | undefined;
  readonly #catalog: Catalog;
  /** The path of each `--module` file, by the hash of its content. No other file is ever loaded. */
  readonly #files: ReadonlyMap<string, string>;

  /** Creates a host. It loads each module once now, so that the operator sees any mistake in it. */
  static async of(
    catalog: Catalog,
    files: readonly string[],
    log: Host['log'],
    telemetry: Telemetry | undefined,
  ): Promise<Host> {
    for (const file of files) {
      try {
        await importDefault(catalog, resolve(file));
      } catch (error) {
        throw new InputError(`--module: cannot use ${file}: ${withUserFrames(error)}`);
      }
    }
    return new Host(
      catalog,
      new Map(files.map((file) => [moduleOf(file).sha256, resolve(file)])),
      log,
      telemetry,
    );
  }

  private constructor(
    catalog: Catalog,
    files: ReadonlyMap<string, string>,
    log: Host['log'],
    telemetry: Telemetry | undefined,
  ) {
    this.#catalog = catalog;
    this.#files = files;
    this.log = log;
    this.telemetry = telemetry;
  }

  get offers(): string[] {
    return [BUNDLED, ...this.#files.keys()];
  }

  openSession(): RunSession {
    return new RunSession(this);
  }

  /**
   * Returns the controller and protocol for an actor's role. Modules are read anew, so that their
   * variables carry nothing from one run into another.
   */
  async roleFor({ kind: kindName, role, modules }: Start): Promise<HostedRole> {
    const left = [...modules];
    const bundled = await bundledKind(this.#catalog, kindName);
    if (!bundled && left.length === 0) throw new Error(`there is no kind ${quote(kindName)}`);
    const kind = bundled ?? ownKindOf(this.#catalog, await this.#load(left.shift()!));
    if (!Object.hasOwn(kind.roles, role)) {
      throw new Error(`a ${kindName} has no role ${quote(role)}`);
    }

    const [usual, module] = [kind.roles[role]!, left[0]];
    const exported = module && (await this.#load(module));
    const controller = !module
      ? usual
      : typeof exported === 'function'
        ? withSolver(usual, module.name, exported)
        : asController(exported);
    return { controller, protocol: kind.protocol };
  }

  #load({ name, sha256 }: Module): Promise<unknown> {
    const file = this.#files.get(sha256);
    if (file === undefined) {
      const isOther = [...this.#files.values()].some((each) => basename(each) === name);
      throw new Error(
        isOther
          ? `its ${quote(name)} differs from the run's`
          : `it was not started with --module ${quote(name)}`,
      );
    }
    if (moduleOf(file).sha256 !== sha256) {
      throw new Error(`its ${quote(name)} has changed since it started`);
    }
    return importDefault(this.#catalog, file);
  }
}

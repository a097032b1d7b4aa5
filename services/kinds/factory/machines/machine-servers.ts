import type { FactoryConfig } from '../../../../plant/factory/config.ts';
import { machineNames } from '../../../../plant/factory/state.ts';
import type { Via } from '../../../access/endpoint.ts';
import { patiently } from '../../../live/patience.ts';
import { MachineClient } from '../../../mes/opcua/machine-client.ts';
import { securityOf, type Security } from '../../../mes/opcua/security.ts';
import type { Scenario } from '../../../scenario/scenario.ts';

/** The servers of an endpoint, among which a factory's machines are spread. */
export class MachineServers {
  readonly names: ReadonlySet<string>;
  /** The session with each server, in the order of the endpoint's URLs. */
  readonly clients: MachineClient[] = [];
  readonly #endpoint: Via;
  readonly #security: Security;

  static async open(
    { twin }: Scenario,
    endpoint: Via,
    signal: AbortSignal,
    notify: (notice: string) => void,
  ): Promise<MachineServers> {
    const names = new Set((twin.config as FactoryConfig).layout.resources.flatMap(machineNames));
    const servers = new MachineServers(names, endpoint, await securityOf(endpoint));
    try {
      for (const index of endpoint.urls.keys()) {
        await servers.connect(index, endpoint.waitMillis, signal, notify);
      }
      return servers;
    } catch (error) {
      await servers.close();
      throw error;
    }
  }

  private constructor(names: ReadonlySet<string>, endpoint: Via, security: Security) {
    this.names = names;
    this.#endpoint = endpoint;
    this.#security = security;
  }

  get missing(): string[] {
    return [...this.names].filter((name) => !this.clientOf(name));
  }

  clientOf(machine: string): MachineClient | undefined {
    return this.clients.find(({ machines }) => machines.has(machine));
  }

  /** Opens a session with the server at this index, in place of any earlier one. */
  async connect(
    index: number,
    waitMillis: number,
    signal: AbortSignal,
    notify: (notice: string) => void,
  ): Promise<void> {
    const name = this.#endpoint.urls[index]!;
    await this.clients[index]?.close();
    this.clients[index] = await patiently({ name, waitMillis }, signal, notify, () =>
      MachineClient.open(name, this.#endpoint, this.#security, this.names),
    );
  }

  async close(): Promise<void> {
    await Promise.all(this.clients.map((client) => client.close()));
    await this.#security.close();
  }
}

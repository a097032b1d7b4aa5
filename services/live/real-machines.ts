/** How a kind of plant has its work done by real machines, at an `opc.tcp://` endpoint. */
import type { Via } from '../access/endpoint.ts';
import type { Scenario } from '../scenario/scenario.ts';
import { InputError } from '../text/errors.ts';
import type { ConformanceChecks } from './findings.ts';
import type { EndpointDriver, Pacing, ServiceSettings } from './go-live.ts';
import { ENDPOINT } from './plant-endpoint.ts';

export interface RealMachines {
  connect(
    scenario: Scenario,
    endpoint: Via,
    pacing: Pacing,
    service?: ServiceSettings,
  ): Promise<EndpointDriver>;
  /**
   * Checks that the machines conform to the standard. With `moves`, each of them makes one item.
   */
  check(
    scenario: Scenario,
    endpoint: Via,
    moves: boolean,
    findings: ConformanceChecks,
  ): Promise<void>;
}

/** The adapters, by kind. Each is loaded only when it is used. */
export type MachinesByKind<Adapter extends RealMachines = RealMachines> = Readonly<
  Partial<Record<string, () => Promise<Adapter>>>
>;

/**
 * Loads the adapter for the scenario's kind. Throws `InputError` if it cannot drive real machines.
 */
export function machinesOf(
  adapters: MachinesByKind,
  { kindName, document }: Scenario,
): Promise<RealMachines> {
  if (Object.hasOwn(adapters, kindName)) return adapters[kindName]!();
  const kinds = Object.keys(adapters).join(' or a ');
  const cause = `opc.tcp:// is for the machines of a ${kinds}. A ${kindName} takes grpc://.`;
  throw new InputError(document.problem(ENDPOINT, cause));
}

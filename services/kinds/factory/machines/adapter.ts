/**
 * A factory's machines over OPC UA. The optional peer loads only when a real machine is reached.
 */
import type { FactoryConfig } from '../../../../plant/factory/config.ts';
import type { MachineAdapter } from '../../../mes/machine-adapter.ts';
import { importPeer } from '../../../system/optional-peer.ts';
import { simulatedMachines } from './simulated-machine.ts';

function withOpcua<Module>(load: () => Promise<Module>): Promise<Module> {
  return importPeer('node-opcua', 'OPC UA', load);
}

export const factoryMachines: MachineAdapter = {
  async connect(scenario, endpoint, { signal, notify }, service) {
    const { MachineDriver } = await withOpcua(() => import('./machine-driver.ts'));
    return MachineDriver.connect(scenario, endpoint, signal, notify, service);
  },
  async check(scenario, endpoint, moves, findings) {
    const { checkMachines } = await withOpcua(() => import('./check-machines.ts'));
    return checkMachines(scenario, endpoint, moves, findings);
  },
  simulate: (config, clock, dates) =>
    simulatedMachines({ config: config as FactoryConfig, clock, dates }),
};

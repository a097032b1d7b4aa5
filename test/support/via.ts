/** The values that send every role of a scenario, or of an example, to `via`. */
export function everyRoleVia(scenario, via) {
  const isFactory = (scenario.plant?.kind ?? scenario) === 'factory';
  const roles = isFactory ? ['dispatcher'] : ['hub', 'cell'];
  return Object.fromEntries(roles.map((role) => [`controllers.${role}.via`, via]));
}

export const asFlags = (set) =>
  Object.entries(set).flatMap(([path, value]) => ['--set', `${path}=${JSON.stringify(value)}`]);
